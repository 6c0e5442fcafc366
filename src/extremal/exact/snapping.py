"""Rounded numbers, snapped back to simple fractions."""

from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact.matrix import RationalMatrix, as_matrix
from extremal.exact.numbers import as_bounds, to_fraction


def rationalize(data: Any, tolerance: Any) -> Any:
    """Replace each number x by the fraction r of least denominator with `|r - x| <= tolerance`.

    Of several whole numbers the nearest is taken. A number gives a `Fraction`, a vector a tuple,
    and a matrix a `RationalMatrix`. Infinities in a vector stay, since they may be bounds.

    >>> rationalize([[0.333333, 0.666667], [1e-9, 2.4999999]], 1e-6)
    RationalMatrix([['1/3', '2/3'], [0, '5/2']])
    """
    radius = to_fraction(tolerance, "tolerance")
    if radius < 0:
        raise InputError(f"tolerance is {tolerance}, but must not be negative")
    snap = cache(lambda x: _simplest(x, radius))
    if _is_number(data):
        return snap(to_fraction(data, "data"))
    if not hasattr(data, "shape"):
        data = data.tolist() if hasattr(data, "tolist") else list(data)
    if len(data.shape) < 2 if hasattr(data, "shape") else _is_number(next(iter(data), 0)):
        return tuple(x if isinstance(x, float) else snap(x) for x in as_bounds(data, "data"))
    matrix = as_matrix(data, "data")
    return RationalMatrix([list(map(snap, row)) for row in matrix]) if len(matrix) else matrix


def _is_number(data: Any) -> bool:
    return isinstance(data, str | bytes) or not np.iterable(data)


def _simplest(x: Fraction, radius: Fraction) -> Fraction:
    """Expand both ends of the interval as continued fractions, until they part."""
    if abs(round(x) - x) <= radius:
        return Fraction(round(x))
    (a, b), (c, d) = (x - radius).as_integer_ratio(), (x + radius).as_integer_ratio()
    p, q, p_before, q_before = 1, 0, 0, 1
    while (ceiling := -(-a // b)) * d > c:
        term = ceiling - 1
        p, q, p_before, q_before = term * p + p_before, term * q + q_before, p, q
        a, b, c, d = d, c - term * d, b, a - term * b
    return Fraction(ceiling * p + p_before, ceiling * q + q_before)
