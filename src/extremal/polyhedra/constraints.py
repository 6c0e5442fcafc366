"""Reads the linear constraints of an optimisation problem."""

import math
from collections.abc import Sized
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from extremal._core import arithmetic
from extremal.errors import InputError
from extremal.exact import display, packed
from extremal.exact.numbers import Vector, as_bounds, rational_column, rational_rows, rereadable
from extremal.exact.packed import Packed

Bounds = tuple[Fraction | float, ...]

_ZERO = Fraction(0)


class Multipliers(NamedTuple):
    """One number for each row of `A`, each row of `A_eq`, each lower and each upper bound.

    All but `equations` are nonnegative. Together they combine the constraints into
    `(A'inequalities + A_eq'equations - lower + upper) x <= ` the same sum of the right sides.
    """

    inequalities: Vector
    equations: Vector
    lower: Vector
    upper: Vector

    def _repr_html_(self) -> str:
        return display.table("Multipliers", (row for row in zip(self._fields, self) if row[1]))


@dataclass(frozen=True, eq=False)
class ConstraintRows:
    """`A x <= b`, `A_eq x == b_eq` and `lb <= x <= ub`, as one list of rows.

    The rows are the equations, the inequalities, the lower bounds and the upper bounds, in that
    order. Bounds that say nothing have no row. A right side of +inf has become `0 <= 1`, and one
    that nothing can satisfy has become `0 <= -1`.
    """

    #: Rational rows (denominator, b, -a) for `b - a x >= 0`, or `== 0`.
    rational: Packed
    equations: int
    inequalities: int
    #: The variables that have a row for their lower, and their upper, bound.
    lower: tuple[int, ...]
    upper: tuple[int, ...]
    #: The bounds of every variable; infinities are floats.
    lb: Bounds
    ub: Bounds

    @property
    def variables(self) -> int:
        return len(self.lb)

    @cached_property
    def rows(self) -> Packed:
        """The rows in integers: each of `rational` times its denominator."""
        return np.ascontiguousarray(self.rational[:, 1:])

    def split(self, by_row: dict[int, Fraction]) -> Multipliers:
        """Sorts the nonzero multipliers of the `rational` rows by the kind of constraint."""
        values = [_ZERO] * len(self.rational)
        for row, value in by_row.items():
            values[row] = value
        end = self.equations + self.inequalities
        lower, upper = [_ZERO] * self.variables, [_ZERO] * self.variables
        for j, value in zip(self.lower, values[end:]):
            lower[j] = value
        for j, value in zip(self.upper, values[end + len(self.lower) :]):
            upper[j] = value
        return Multipliers(
            tuple(values[self.equations : end]),
            tuple(values[: self.equations]),
            tuple(lower),
            tuple(upper),
        )


def read_constraints(
    variables: int,
    A: Any = None,
    b: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    lb: Any = None,
    ub: Any = None,
) -> ConstraintRows:
    """Checks a user's constraints. A bound is a number or a vector, with None or inf for none."""
    equations = _block(variables, A_eq, b_eq, "A_eq", "b_eq")
    inequalities = _block(variables, A, b, "A", "b")
    lows = _bounds(variables, lb, "lb", -math.inf)
    highs = _bounds(variables, ub, "ub", math.inf)
    lower, lower_rows = _bound_rows(lows, 1)
    upper, upper_rows = _bound_rows(highs, -1)
    rational = packed.concatenate([equations, inequalities, lower_rows, upper_rows])
    return ConstraintRows(rational, len(equations), len(inequalities), lower, upper, lows, highs)


def _block(variables: int, A: Any, b: Any, matrix_name: str, side_name: str) -> Packed:
    if A is None and b is None:
        return packed.zeros(0, variables + 2)
    if A is None or b is None:
        given, missing = (side_name, matrix_name) if A is None else (matrix_name, side_name)
        raise InputError(f"{given} is given without {missing}")
    matrix, b = rational_rows(A, matrix_name, variables), rereadable(b)
    try:
        right = rational_column(b, side_name, len(matrix))
    except InputError:
        sides = as_bounds(b, side_name, len(matrix))
        if side_name != "b":  # No equation has an infinite solution.
            sides = tuple(-math.inf if isinstance(side, float) else side for side in sides)
        matrix, right = _without_infinities(matrix, sides)
    rows = arithmetic.join_rational(right, matrix).copy()
    rows[:, 2:] = packed.negated(rows[:, 2:])
    return rows


def _without_infinities(matrix: Packed, b: Bounds) -> tuple[Packed, Packed]:
    matrix = matrix.copy()
    matrix[[isinstance(value, float) for value in b], 1:] = 0
    finite = [math.copysign(1, value) if isinstance(value, float) else value for value in b]
    return matrix, rational_column(finite, "b")


def _bounds(variables: int, data: Any, name: str, default: float) -> Bounds:
    if data is None:
        return (default,) * variables
    data = rereadable(data)
    if isinstance(data, str) or not isinstance(data, Sized) or getattr(data, "ndim", 1) == 0:
        return as_bounds([data], name) * variables
    if isinstance(data, list | tuple) or getattr(data, "dtype", None) == np.dtype(object):
        data = [default if value is None else value for value in data]  # type: ignore[attr-defined]
    return as_bounds(data, name, variables)


def _bound_rows(bounds: Bounds, sign: int) -> tuple[tuple[int, ...], Packed]:
    """Rows for `sign * (x[j] - bounds[j]) >= 0`."""
    bounded, entries = [], []
    for j, value in enumerate(bounds):
        if not isinstance(value, float):
            entries.append((value.denominator, -sign * value.numerator, sign * value.denominator))
        elif sign * value > 0:
            entries.append((1, -1, 0))
        else:
            continue
        bounded.append(j)
    if not bounded:
        return (), packed.zeros(0, len(bounds) + 2)
    short = packed.pack(entries, 3)
    rows = np.zeros((len(bounded), len(bounds) + 2, short.shape[2]), np.int64)
    rows[:, :2] = short[:, :2]
    rows[np.arange(len(bounded)), np.add(bounded, 2)] = short[:, 2]
    return tuple(bounded), rows
