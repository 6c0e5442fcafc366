"""The shape of a feasible set {x : rows (1, x) >= 0}: its interior, and a cube around it."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control, quadratic
from extremal.exact import packed
from extremal.models.programs import integers
from extremal.models.programs.integers import Integers
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run

# A computed end of a variable's range is rounded outwards by about 2^-this of the range.
_END_BITS = 5
# With more variables than this, exact ranges cost too much where bounds are given.
_MOST_SURVEYED = 60

_Range = tuple[Fraction | None, Fraction | None]


class Cube(NamedTuple):
    #: The points (1, u) basis, for u in the unit cube, cover the set.
    basis: Integers
    #: An interior point (t, u), and a more central u in floats.
    point: Integers
    inside: NDArray[np.float64]


def interior(rows: Integers, run: Run) -> tuple[Integers, Integers]:
    """A point of the nonempty set, and some rows that are tight all over it.

    If there are no such rows, the point is interior.
    """
    n = rows.shape[1] - 1
    bounds, is_box = _given_bounds(rows)
    if is_box and all(low != high for low, high in bounds):
        return integers.homogeneous(np.array(bounds, object).sum(axis=1) / 2), rows[:0]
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


def lines(rows: Integers, control: Control) -> Integers:
    """A basis of the directions (0, d) along which no row changes."""
    used = rows[:, 1:] != 0
    free = np.flatnonzero(~used[used.sum(axis=1) == 1].any(axis=0)) + 1
    basis = integers.null_space(rows[:, free], control)
    result = integers.zeros(len(basis), rows.shape[1])
    result[:, free] = basis
    return result


def enclosing_cube(rows: Integers, point: Integers, control: Control) -> Cube | None:
    """None if the set is unbounded. It must hold no line, and `point` must be interior."""
    n = rows.shape[1] - 1
    bounds, is_box = _given_bounds(rows)
    ranges, points = bounds, point[np.newaxis]
    if not is_box and (n <= _MOST_SURVEYED or any(None in ends for ends in bounds)):
        axes = packed.identity(n + 1)[1:]
        extremes = integers.unpacked(quadratic.extreme_points(integers.pack(rows), axes, control))
        if (extremes[:, 0] == 0).any():
            return None
        ends = [Fraction(end[1 + k // 2], end[0]) for k, end in enumerate(extremes)]
        ranges = list(map(_rounded_range, ends[::2], ends[1::2], bounds))
        points = np.vstack([point, extremes])
    corner, far = (np.array(side, object) for side in zip(*ranges))
    whole = integers.homogeneous([*corner, *(far - corner)])
    basis = np.diag(np.concatenate([whole[:1], whole[n + 1 :]]))
    basis[0] = whole[: n + 1]
    shifted = points[:, 1:] * whole[0] - points[:, :1] * whole[1 : n + 1]
    scales = points[:, :1] * whole[n + 1 :]
    in_cube = (shifted / scales).astype(float)
    exact = integers.homogeneous(map(Fraction, shifted[0], scales[0]))
    return Cube(basis, exact, (in_cube[0] + in_cube.mean(axis=0)) / 2)


def _given_bounds(rows: Integers) -> tuple[list[_Range], bool]:
    """The bounds that rows on one variable set, and whether the set is just that finite box."""
    used = rows[:, 1:] != 0
    simple = used.sum(axis=1) == 1
    bounds: list[_Range] = []
    for j in range(1, rows.shape[1]):
        pairs = rows[:, [0, j]][simple & used[:, j - 1]]
        low = max((Fraction(-b, a) for b, a in pairs if a > 0), default=None)
        bounds.append((low, min((Fraction(-b, a) for b, a in pairs if a < 0), default=None)))
    return bounds, bool(simple.all()) and not any(None in ends for ends in bounds)


def _rounded_range(low: Fraction, high: Fraction, given: _Range) -> _Range:
    """Short numbers, but a bound that is a constraint stays: the search treats those best."""
    span = high - low
    unit = Fraction(2) ** (span.numerator.bit_length() - span.denominator.bit_length() - _END_BITS)
    return (
        low if low == given[0] else math.floor(low / unit) * unit,
        high if high == given[1] else math.ceil(high / unit) * unit,
    )
