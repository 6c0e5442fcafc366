"""Seeded polyhedra of the kinds on which enumeration codes differ."""

import math
import random
from collections.abc import Callable
from itertools import combinations, product

from extremal.formats.cdd import CddFile

Rows = list[list[int]]


def cube(d: int) -> Rows:
    """Simple, with tiny numbers: the time goes into output."""
    return [[1, *(sign * (j == i) for j in range(d))] for i in range(d) for sign in (1, -1)]


def cross(d: int) -> Rows:
    """Many inequalities, and few vertices that are very degenerate."""
    return [[1, *signs] for signs in product((1, -1), repeat=d)]


def permutahedron(n: int) -> Rows:
    """Simple, with many rows. The first is an equation."""
    return [
        [-size * (size + 1) // 2, *(int(j in subset) for j in range(n))]
        for size in (n, *range(1, n))
        for subset in combinations(range(n), size)
    ]


def metric(n: int) -> Rows:
    """The triangle inequalities on n points: degenerate."""
    edges = list(combinations(range(n), 2))
    signs = [(2, -1, -1, -1), (0, -1, 1, 1), (0, 1, -1, 1), (0, 1, 1, -1)]
    return [
        [b, *(dict(zip(combinations(triangle, 2), a)).get(edge, 0) for edge in edges)]
        for triangle in combinations(range(n), 3)
        for b, *a in signs
    ]


def sphere(m: int, d: int, radius: int) -> Rows:
    """Random points near a sphere, or the planes that touch it: simple, with long numbers."""
    generator = random.Random(1)
    normals = [[generator.gauss(0, 1) for _ in range(d)] for _ in range(m)]
    return [[radius, *(round(radius * x / math.hypot(*a)) for x in a)] for a in normals]


def cyclic(n: int, d: int) -> Rows:
    """Points on the moment curve: the most facets possible."""
    return [[(t - n // 2) ** power for power in range(d + 1)] for t in range(n)]


def cut(n: int) -> Rows:
    """The cuts of the complete graph: very degenerate."""
    sides = [(0, *bits) for bits in product((0, 1), repeat=n - 1)]
    return [[1, *(a ^ b for a, b in combinations(side, 2))] for side in sides]


def zero_one(m: int, d: int) -> Rows:
    """Random corners of a cube."""
    corners = random.Random(1).sample(range(2**d), m)
    return [[1, *(corner >> j & 1 for j in range(d))] for corner in corners]


#: As in real files, `.ine` holds inequalities and `.ext` points.
#: `metric-6` and `cut-6` are so small that they mostly measure the start of the process.
GENERATED: dict[str, Callable[[], Rows]] = {
    "cube-18.ine": lambda: cube(18),
    "cross-13.ine": lambda: cross(13),
    "permutahedron-9.ine": lambda: permutahedron(9),
    "metric-6.ine": lambda: metric(6),
    "tangent-55-9.ine": lambda: sphere(55, 9, 10**4),
    "long-digits-50-8.ine": lambda: sphere(50, 8, 10**17),
    "cyclic-28-14.ext": lambda: cyclic(28, 14),
    "cut-6.ext": lambda: cut(6),
    "zero-one-42-13.ext": lambda: zero_one(42, 13),
    "sphere-1500-4.ext": lambda: sphere(1500, 4, 10**6),
}


def generate(name: str) -> CddFile:
    """The input of that name in `GENERATED`."""
    rows = GENERATED[name]()
    equations = frozenset([0] if name.startswith("permutahedron") else [])
    return CddFile(name.endswith(".ext"), len(rows[0]) - 1, rows, equations)
