"""Linear algebra on arrays of Python integers. The core does the long steps.

A point is a vector (t, x) with t > 0 that stands for x / t, and a direction is (0, d).
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control
from extremal.exact import packed
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed

Integers: TypeAlias = NDArray[Any]


def zeros(*shape: int) -> Integers:
    return np.zeros(shape, object)


def identity(order: int) -> Integers:
    return np.eye(order, dtype=object)


def unpacked(matrix: Packed) -> Integers:
    return np.array(packed.unpack(matrix), object).reshape(matrix.shape[:2])


def pack(matrix: Integers) -> Packed:
    if matrix.size == 0:
        return packed.zeros(*matrix.shape)
    return np.ascontiguousarray(packed.pack(matrix.tolist(), matrix.shape[1]))


def product(left: Integers, right: Integers, control: Control) -> Integers:
    if left.size == 0 or right.size == 0:
        return zeros(len(left), right.shape[1])
    if _is_identity(left) or _is_identity(right):
        return right if _is_identity(left) else left
    return unpacked(packed.products(pack(left), pack(right.T), control))


def _is_identity(matrix: Integers) -> bool:
    order = len(matrix)
    is_square = matrix.shape == (order, order)
    return is_square and all(matrix.diagonal() == 1) and np.count_nonzero(matrix) == order


def restricted(form: Integers, basis: Integers, control: Control) -> Integers:
    """A quadratic form on the span of the rows of `basis`."""
    return product(product(basis, form, control), basis.T, control)


def null_space(matrix: Integers, control: Control) -> Integers:
    """A basis. Each row's first nonzero entry is positive, and alone in its column."""
    if matrix.size == 0:
        return identity(matrix.shape[1])
    return unpacked(packed.null_space(pack(matrix), control))


def primitive(array: Integers) -> Integers:
    """Divided by the gcd of all its entries."""
    return array // (math.gcd(*array.flat) or 1)


def homogeneous(x: Iterable[int | Fraction]) -> Integers:
    values = (1, *x)
    return unpacked(packed.pack([values], len(values)))[0]  # type: ignore[no-any-return]


def coordinates(vector: Integers) -> Vector:
    """The fractions that a point stands for, or a direction in coprime integers."""
    leading, *rest = primitive(vector)
    return tuple([Fraction(entry, leading or 1) for entry in rest])


def approximately(matrix: Integers) -> NDArray[np.float64]:
    """Floats in about the same proportions, however large the entries are."""
    surplus = max(0, int(abs(matrix).max(initial=0)).bit_length() - 500)
    return (matrix >> surplus).astype(float)
