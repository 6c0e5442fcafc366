"""Integer matrices of any magnitude as NumPy arrays: the form in which the core takes them.

A packed matrix has the shape (rows, columns, width). Each entry is `width` 64-bit words in two's
complement, least significant first, with a bit to spare so that it can be negated. Rows and
columns are picked by ordinary indexing.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control, arithmetic

Packed: TypeAlias = NDArray[np.int64]

_WORDS_PER_CHUNK = 1 << 18


def unlimited() -> Control:
    """For a short call to the core: one thread, no time limit, but Ctrl-C is heard."""
    return Control(1, math.inf, None)


def zeros(rows: int, columns: int) -> Packed:
    return np.zeros((rows, columns, 1), np.int64)


def identity(order: int) -> Packed:
    return np.eye(order, dtype=np.int64)[:, :, np.newaxis]


def pack(rows: Iterable[Iterable[int | Fraction]], columns: int) -> Packed:
    """Pack the rows, each multiplied by the least positive number that makes it whole."""
    return arithmetic.pack_rational(rows, columns, _plain_fraction)[:, 1:]


def _plain_fraction(value: Fraction, _row: int, _column: int) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def unpack(matrix: Packed) -> list[list[int]]:
    if matrix.shape[2] == 1:
        rows: list[list[int]] = matrix[:, :, 0].tolist()
        return rows
    return arithmetic.unpack(matrix)


def signs(matrix: Packed) -> NDArray[np.int8]:
    """-1, 0 or 1 for each entry."""
    result = np.array(matrix.any(axis=-1), np.int8)
    result[matrix[..., -1] < 0] = -1
    return result


def negated(matrix: Packed) -> Packed:
    result = -matrix
    if matrix.shape[-1] > 1:
        # A word borrows when any word below it is nonzero.
        result[..., 1:] -= np.logical_or.accumulate(matrix[..., :-1] != 0, axis=-1)
    return result


def compact(matrix: Packed) -> NDArray[np.signedinteger]:
    """The words in the shortest little-endian type that holds them, to be stored or sent."""
    bits = max(int(matrix.max(initial=0)), ~int(matrix.min(initial=0))).bit_length() + 1
    size = next(size for size in (1, 2, 4, 8) if bits <= 8 * size)
    return matrix.astype(f"<i{size}", copy=False)


def widened(matrix: Packed, width: int) -> Packed:
    if matrix.shape[2] >= width:
        return matrix
    result = np.empty((*matrix.shape[:2], width), np.int64)
    result[:] = matrix[:, :, -1:] >> 63
    result[:, :, : matrix.shape[2]] = matrix
    return result


def concatenate(parts: Sequence[Packed], axis: int = 0) -> Packed:
    """One above another, or side by side for `axis=1`."""
    parts = [part for part in parts if part.shape[axis]] or parts[:1]
    if len(parts) == 1:
        return parts[0]
    width = max(part.shape[2] for part in parts)
    return np.concatenate([widened(part, width) for part in parts], axis=axis)


def with_leading(value: int, matrix: Packed) -> Packed:
    """The matrix after a first column that holds 0 or 1 throughout."""
    result = np.zeros((len(matrix), matrix.shape[1] + 1, matrix.shape[2]), np.int64)
    result[:, 0, 0] = value
    result[:, 1:] = matrix
    return result


def primitive(matrix: Packed, control: Control | None = None) -> Packed:
    """Each row divided by the gcd of its entries."""
    return arithmetic.primitive_rows(matrix, control or unlimited())


def products(left: Packed, right: Packed, control: Control | None = None) -> Packed:
    """The dot product of each row of `left` with each row of `right`."""
    if left.shape[1] != right.shape[1]:
        raise ValueError(f"rows of lengths {left.shape[1]} and {right.shape[1]}")
    return arithmetic.multiply_transposed(left, right, control or unlimited())


def independent_rows(matrix: Packed, control: Control | None = None) -> list[int]:
    """The first rows that form a basis of the row space."""
    return arithmetic.independent_rows(matrix, control or unlimited())


def null_space(matrix: Packed, control: Control | None = None) -> Packed:
    """Primitive rows that span {x : matrix x = 0}.

    Each is alone in being nonzero at one coordinate, and is positive there. Those coordinates
    are in order, and as early as they can be.
    """
    return arithmetic.null_space(matrix, control or unlimited())


def format_rows(
    matrix: Packed,
    prefix: str = "",
    separator: str = " ",
    suffix: str = "\n",
    *,
    rational: bool = False,
    control: Control | None = None,
) -> Iterator[bytes]:
    """The rows as decimal text, in chunks of whole rows.

    With `rational`, a row is (denominator, numerators...) and its fractions are written.
    """
    control = control or unlimited()
    step = max(1, _WORDS_PER_CHUNK // max(1, matrix.shape[1] * matrix.shape[2] ** 2))
    for start in range(0, len(matrix), step):
        chunk = matrix[start : start + step]
        yield from arithmetic.format_rows(chunk, prefix, separator, suffix, rational, control)
