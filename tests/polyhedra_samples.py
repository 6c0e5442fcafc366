"""Small random polyhedra of every kind, and plain-fraction tools to check answers about them."""

import itertools
import random
from fractions import Fraction

import flint
import numpy as np

from extremal import Polyhedron


def dot(x, y):
    return sum(a * b for a, b in zip(x, y, strict=True))


def rank(rows):
    rows = [[flint.fmpq(Fraction(v).numerator, Fraction(v).denominator) for v in r] for r in rows]
    return flint.fmpq_mat(rows).rank() if rows and rows[0] else 0


def matrix(rows, n):
    return np.array(rows, object).reshape(len(rows), n)


def random_rows(rng, count, n, size=2):
    return [
        [rng.randint(-size, size) * (rng.random() < 0.8) for _ in range(n)] for _ in range(count)
    ]


def random_system(rng, n=None):
    """(A, b, A_eq, b_eq): often degenerate, flat, unbounded or empty; now and then huge."""
    n = rng.randint(1, 4) if n is None else n
    size = rng.choice([1, 1, 2, 2, 10**25])
    A = random_rows(rng, rng.randint(0, 2 * n + 3), n, size)
    b = [Fraction(rng.choice([0, 0, 1, 1, 2, 3, 5, 5, -1]), rng.choice([1, 1, 2])) for _ in A]
    if A and rng.random() < 0.3:
        sign = rng.choice([-1, 2])
        A.append([sign * a for a in A[0]])
        b.append(sign * b[0])
    A_eq = random_rows(rng, rng.choice([0, 0, 0, 1]), n)
    return matrix(A, n), b, matrix(A_eq, n), [rng.randint(0, 1) for _ in A_eq]


def random_generators(rng, n=None):
    n = rng.randint(1, 4) if n is None else n
    counts = rng.randint(1, 2 * n + 3), rng.choice([0, 0, 1, 3]), rng.choice([0, 0, 0, 1])
    points, rays, lines = (matrix(random_rows(rng, count, n), n) for count in counts)
    return points * Fraction(1, rng.choice([1, 3])), rays, lines


def random_maker(rng, n=None):
    """A function that makes the same polyhedron afresh, with nothing computed."""
    if rng.random() < 0.5:
        system = random_system(rng, n)
        return lambda: Polyhedron.from_inequalities(*system)
    generators = random_generators(rng, n)
    return lambda: Polyhedron.from_generators(*generators)


def makers(seed, count):
    rng = random.Random(seed)
    return [random_maker(rng) for _ in range(count)]


def random_point(rng, P):
    """A point of a nonempty polyhedron, often on a proper face."""
    weights = [rng.choice([0, 0, 1, 2]) for _ in P.vertices]
    weights[rng.randrange(len(weights))] += 1
    terms = [(Fraction(w, sum(weights)), v) for w, v in zip(weights, P.vertices)]
    terms += [(rng.choice([0, 0, 3]), r) for r in P.rays]
    terms += [(rng.randint(-2, 2), line) for line in P.lines]
    return tuple(sum(w * v[j] for w, v in terms) for j in range(P.ambient_dim))


def listing(P):
    """Equal exactly for equal sets."""
    lines = flint.fmpq_mat([[int(v) for v in line] for line in P.lines]).rref()[0].tolist()
    return sorted(P.vertices), sorted(P.rays), lines


def cube(n):
    return Polyhedron.from_inequalities(np.vstack([np.eye(n), -np.eye(n)]), [1] * n + [0] * n)


def birkhoff(n):
    cells = list(itertools.product(range(n), repeat=2))
    sums = [[int(cell[side] == k) for cell in cells] for side in (0, 1) for k in range(n)]
    return Polyhedron.from_standard_form(sums, [1] * 2 * n)
