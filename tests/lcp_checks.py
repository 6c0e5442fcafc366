"""Plain checks of LCP answers, which share no code with the solvers."""

import itertools
import math
from fractions import Fraction

import flint
import numpy as np


def fractions(data):
    return np.vectorize(Fraction, otypes=[object])(np.array(data, object))


def floats(data):
    return fractions(data).astype(float)


def random_problem(random, kind, n, size=2):
    """Small integers, so that ties and singular submatrices are common."""
    M = random.integers(-size, size + 1, (n, n))
    if kind == "Z":
        M = -abs(M) * (random.random((n, n)) < 0.5)
        np.fill_diagonal(M, 0)
        np.fill_diagonal(M, -M.sum(axis=1) + random.integers(-1, 3, n))
    elif kind == "PSD":
        factor = random.integers(-size, size + 1, (n, n // 2 + 1))
        M = factor @ factor.T + (M - M.T) * random.integers(2)
    elif kind == "P":
        M = M @ M.T + np.eye(n, dtype=int) + M - M.T
        if random.integers(2):
            M = np.triu(M)
    return M, random.integers(-size, size + 1, n)


def _solve(A, b):
    def exact(rows):
        return flint.fmpq_mat([[flint.fmpq(str(v)) for v in r] for r in rows])

    if not len(b):
        return []
    try:
        return [Fraction(int(v.p), int(v.q)) for v in exact(A).solve(exact(b[:, None])).entries()]
    except ZeroDivisionError:
        return None


def vertices(M, q):
    """Those of {z >= 0 : M z + q >= 0}, by trying every basis."""
    M, q, n = fractions(M), fractions(q), len(q)
    found = set()
    for size in range(n + 1):
        subsets = [list(subset) for subset in itertools.combinations(range(n), size)]
        for rows, columns in itertools.product(subsets, repeat=2):
            values = _solve(M[np.ix_(rows, columns)], -q[rows])
            if values is not None and all(value >= 0 for value in values):
                z = np.zeros(n, object)
                z[columns] = values
                if (M @ z + q >= 0).all():
                    found.add(tuple(z))
    return found


def verdict(M, q):
    """A solvable LCP has a solution at a vertex."""
    points = vertices(M, q)
    if any((fractions(M) @ z + fractions(q)) @ z == 0 for z in points):
        return "solved"
    return "unsolvable" if points else "infeasible"


def least_element(M, q):
    points = vertices(M, q)
    return tuple(map(min, zip(*points))) if points else None


def check(result, M, q, lower=0, upper=math.inf):
    """The result's solution or certificate holds, exactly or to rounding."""
    convert = fractions if result.exact else floats
    M, q = convert(M), convert(q)
    lower, upper = (np.broadcast_to(np.array(b, q.dtype), q.shape) for b in (lower, upper))
    share = 0 if result.exact else 1e-9
    if result.status == "solved":
        z = np.array(result.z)
        w, slack = M @ z + q, share * (abs(M) @ abs(z) + abs(q))
        assert (abs(w - result.w) <= slack).all()
        assert (lower <= z).all() and (z <= upper).all()
        assert (w >= -slack)[z < upper].all() and (w <= slack)[z > lower].all()
    elif result.status == "infeasible":
        y = np.array(result.certificate)
        assert (y >= 0)[lower > -math.inf].all() and (y <= 0)[upper < math.inf].all()
        check_negative_on_box(y, M, q, lower, upper, share)
    else:
        assert result.z is None and result.certificate is None


def check_negative_on_box(y, M, q, lower, upper, share=0):
    slopes = np.where(abs(y @ M) > share * (abs(y) @ abs(M)), y @ M, 0)
    best = [g * (high if g > 0 else low) for g, low, high in zip(slopes, lower, upper) if g]
    assert y @ q + sum(best) < 0
