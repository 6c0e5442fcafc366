"""The shape of a feasible set {x : rows (1, x) >= 0}: its interior, and a cube around it."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from extremal._core import Control, quadratic
from extremal.exact import packed
from extremal.models.programs import integers
from extremal.models.programs.integers import Integers
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run

# A computed end of a variable's range is rounded outwards by at most 2^-this of the range.
_END_BITS = 4


class Cube(NamedTuple):
    #: The points (1, u) basis, for u in the unit cube, cover the set.
    basis: Integers
    #: A point (1, u) well inside the set, in floats.
    inside: list[float]


def interior(rows: Integers, run: Run) -> tuple[Integers, Integers]:
    """A point of the nonempty set, and some rows that are tight all over it.

    If there are no such rows, the point is interior.
    """
    n = rows.shape[1] - 1
    # Maximise a margin, of at most 1, by which every row holds.
    widened = integers.zeros(len(rows) + 1, n + 2)
    widened[:-1, :-1] = rows
    widened[:-1, -1] = -abs(rows[:, 1:]).max(axis=1, initial=0)
    widened[-1, [0, -1]] = 1, -1
    objective = packed.pack([[0] * (n + 1) + [-1]], n + 2)
    answer = minimize(integers.pack(widened), 0, objective, run, vertex=False)
    *point, margin = packed.unpack(answer.point)[0]
    tight = [] if margin > 0 else [row for row, _ in answer.multipliers]
    if tight:  # Opposite rows, as of fixed variables, need no further round each.
        opposites = set(map(tuple, -rows))
        tight += [i for i, row in enumerate(rows) if tuple(row) in opposites]
    return np.array(point, object), rows[tight]


def enclosing_cube(rows: Integers, point: Integers, control: Control) -> Cube | None:
    """None if the set is unbounded. It must hold no line, and `point` must be interior."""
    n = rows.shape[1] - 1
    axes = packed.identity(n + 1)[1:]
    extremes = integers.unpacked(quadratic.extreme_points(integers.pack(rows), axes, control))
    if (extremes[:, 0] == 0).any():
        return None
    # A bound that is a constraint stays a side of the cube, since the search treats those best.
    simple = rows[(rows[:, 1:] != 0).sum(axis=1) == 1]
    corner, widths = [], []
    for j in range(1, n + 1):
        low, high = (Fraction(end[j], end[0]) for end in extremes[2 * j - 2 : 2 * j])
        given = {Fraction(-row[0], row[j]) for row in simple[simple[:, j] != 0]}
        span = high - low
        bits = span.numerator.bit_length() - span.denominator.bit_length()
        unit = Fraction(2) ** (bits - 1 - _END_BITS)
        corner.append(low if low in given else math.floor(low / unit) * unit)
        widths.append((high if high in given else math.ceil(high / unit) * unit) - corner[-1])
    whole = integers.homogeneous([*corner, *widths])
    basis = np.diag(np.concatenate([whole[:1], whole[n + 1 :]]))
    basis[0] = whole[: n + 1]
    points = np.vstack([point, extremes])
    shifted = points[:, 1:] * whole[0] - points[:, :1] * whole[1 : n + 1]
    in_cube = (shifted / (points[:, :1] * whole[n + 1 :])).astype(float)
    return Cube(basis, [1.0, *((in_cube[0] + in_cube[1:].mean(axis=0)) / 2).tolist()])
