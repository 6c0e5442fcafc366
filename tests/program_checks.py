"""Plain oracles for optimisation problems. They use nothing of the library."""

from fractions import Fraction
from itertools import combinations

import numpy as np
from flint import fmpq, fmpq_mat


def exact(values, *shape):
    flat = [Fraction(v if isinstance(v, Fraction | str) else int(v)) for v in np.ravel(values)]
    return np.array(flat, object).reshape(shape or np.shape(values))


def solve_square(M, rhs):
    """None if M is singular."""
    n = len(rhs)
    left, right = ([fmpq(v.numerator, v.denominator) for v in np.ravel(part)] for part in (M, rhs))
    try:
        solution = fmpq_mat(n, n, left).solve(fmpq_mat(n, 1, right))
    except ZeroDivisionError:
        return None
    return np.array([Fraction(int(v.p), int(v.q)) for v in solution.entries()], object)


def random_constraints(random, n, *, bounded=False):
    """Small numbers, so that ties, flat sets and redundant rows are common."""
    m, e = random.integers(0, 4), int(random.random() < 0.25)
    lb = [
        int(random.integers(-2, 1)) if bounded or random.random() < 0.7 else None for _ in range(n)
    ]
    ub = [
        int(random.integers(0, 4)) if bounded or random.random() < 0.3 else None for _ in range(n)
    ]
    A, b = random.integers(-2, 3, (m, n)), random.integers(-1, 5, m)
    if m and random.random() < 0.15:
        A, b = np.vstack([A, -A[0]]), np.append(b, -b[0])
    thirds = Fraction(1, int(random.choice([1, 1, 3])))
    A_eq, b_eq = random.integers(-2, 3, (e, n)), random.integers(-1, 2, e)
    return {"A": exact(A) * thirds, "b": exact(b), "A_eq": A_eq, "b_eq": b_eq, "lb": lb, "ub": ub}


def as_inequalities(n, A=(), b=(), A_eq=(), b_eq=(), lb=None, ub=None):
    A, A_eq = exact(A, len(b), n), exact(A_eq, len(b_eq), n)
    rows, sides = [*A, *A_eq, *-A_eq], [*b, *b_eq, *(-v for v in b_eq)]
    for sign, bounds in ((-1, lb), (1, ub)):
        for j, bound in enumerate(bounds or ()):
            if bound is not None:
                rows.append(sign * np.eye(n, dtype=int)[j])
                sides.append(sign * bound)
    return exact(rows, len(rows), n), exact(sides, len(rows))


def is_feasible(x, constraints, *, direction=False):
    A, b = as_inequalities(len(x), **constraints)
    return bool((A @ exact(x) <= (0 if direction else b)).all())


def combination(multipliers, constraints):
    """The inequality `a x <= beta` that the multipliers make, as (a, beta)."""
    y, v, lower, upper = (exact(part) for part in multipliers)
    n = len(lower)
    assert all(value >= 0 for part in (y, lower, upper) for value in part)
    a, beta = upper - lower, Fraction(0)
    for weights, matrix, side in ((y, "A", "b"), (v, "A_eq", "b_eq")):
        if len(weights):
            a = a + weights @ exact(constraints[matrix], len(weights), n)
            beta += weights @ exact(constraints[side])
    for weights, name, sign in ((lower, "lb", -1), (upper, "ub", 1)):
        beta += sum(sign * w * constraints[name][j] for j, w in enumerate(weights) if w)
    return a, beta


def assert_farkas(multipliers, constraints):
    a, beta = combination(multipliers, constraints)
    assert not a.any() and beta < 0


def assert_minimises(gradient, x, multipliers, constraints):
    """The multipliers prove that x minimises a linear function."""
    a, beta = combination(multipliers, constraints)
    assert is_feasible(x, constraints)
    assert list(a) == list(-exact(gradient)) and beta == a @ exact(x)


def stationary_points(Q, c, A, b):
    """(x, multipliers) for every face of {A x <= b} that has just one stationary point."""
    n = len(c)
    for size in range(n + 1):
        for tight in map(list, combinations(range(len(b)), size)):
            M = np.block([[Q, A[tight].T], [A[tight], exact(np.zeros((size, size)))]])
            z = solve_square(M, np.concatenate([-c, b[tight]]))
            if z is not None and (A @ z[:n] <= b).all():
                yield z[:n], z[n:]


def least_value(Q, c, constraints, radius):
    """The minimum with |x| <= radius where a bound is missing, or None if nothing is feasible."""
    boxed = dict(constraints)
    for name, far in (("lb", -radius), ("ub", radius)):
        boxed[name] = [far if v is None else v for v in constraints.get(name) or [None] * len(c)]
    points = stationary_points(Q, c, *as_inequalities(len(c), **boxed))
    return min((x @ Q @ x / 2 + c @ x for x, _ in points), default=None)
