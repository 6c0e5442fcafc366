"""Vertices and rays by trying every basis. Shares no code with the engines."""

import math
from fractions import Fraction
from itertools import combinations

import flint


def dot(x, y):
    return sum(a * b for a, b in zip(x, y))


def primitive(vector):
    scale = math.lcm(*(Fraction(x).denominator for x in vector))
    whole = [int(x * scale) for x in vector]
    return tuple(x // (math.gcd(*whole) or 1) for x in whole)


def null_space(rows, columns):
    entries = [x for row in rows for x in primitive(row)]
    basis, count = flint.fmpz_mat(len(rows), columns, entries).nullspace()
    return [primitive([int(basis[i, j]) for i in range(columns)]) for j in range(count)]


def extreme_rays(rows, equations, columns):
    """The rays, orthogonal to the lines, and the lines of {rows x >= 0, equations x = 0}."""
    lines = null_space([*rows, *equations], columns)
    fixed = [*equations, *lines]
    size = len(null_space(fixed, columns)) - 1
    rays = set()
    for tight in combinations(rows, size) if size >= 0 else ():
        directions = null_space([*tight, *fixed], columns)
        if len(directions) == 1:
            both = [directions[0], tuple(-x for x in directions[0])]
            rays.update(ray for ray in both if all(dot(row, ray) >= 0 for row in rows))
    return rays, lines


def generators(A, b, A_eq, b_eq, dimension):
    """The sets of vertices and of rays, and the number of lines."""
    rows = [(1, *[0] * dimension)] + [(bound, *(-x for x in a)) for a, bound in zip(A, b)]
    equations = [(bound, *(-x for x in a)) for a, bound in zip(A_eq, b_eq)]
    rays, lines = extreme_rays(rows, equations, dimension + 1)
    vertices = {tuple(Fraction(x, t) for x in ray) for t, *ray in rays if t}
    if not vertices:
        return set(), set(), 0
    return vertices, {tuple(ray) for t, *ray in rays if not t}, len(lines)
