"""An immutable matrix of exact rationals."""

import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, Self, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from extremal._core import arithmetic
from extremal.errors import InputError
from extremal.exact import display, packed
from extremal.exact.numbers import Vector, as_vector, rational_rows
from extremal.exact.packed import Packed
from extremal.exact.text import format_number

_ROWS_PER_BATCH = 1024


class RationalMatrix(Sequence[Vector]):
    """A sequence of rows, each a tuple of `Fraction`. `np.asarray` gives the nearest floats.

    It holds packed integers, and makes Python objects only of the rows that are asked for.

    >>> M = RationalMatrix([[1, "1/3"], [0.1, 2]])
    >>> M.shape, M[1]
    ((2, 2), (Fraction(1, 10), Fraction(2, 1)))
    """

    # Rows of (positive denominator, numerators...), not always in lowest terms.
    __slots__ = ("_packed",)
    _packed: Packed

    def __init__(self, rows: Any) -> None:
        self._packed = rational_rows(rows, "the matrix")

    @classmethod
    def _of(cls, rational: Packed) -> Self:
        matrix = object.__new__(cls)
        matrix._packed = rational
        return matrix

    @classmethod
    def _of_integers(cls, integers: Packed) -> Self:
        return cls._of(packed.with_leading(1, integers))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._packed), self._packed.shape[1] - 1

    def __len__(self) -> int:
        return len(self._packed)

    def __iter__(self) -> Iterator[Vector]:
        for start in range(0, len(self), _ROWS_PER_BATCH):
            for denominator, *row in packed.unpack(self._packed[start : start + _ROWS_PER_BATCH]):
                if denominator == 1:
                    yield tuple(map(Fraction, row))
                else:
                    yield tuple([Fraction(numerator, denominator) for numerator in row])

    @overload
    def __getitem__(self, index: int) -> Vector: ...
    @overload
    def __getitem__(self, index: slice | list[int] | NDArray[Any]) -> Self: ...
    @overload
    def __getitem__(self, index: tuple[int, int]) -> Fraction: ...
    def __getitem__(self, index: Any) -> Any:
        """A row, an entry `[i, j]`, or a matrix of the rows and columns picked."""
        if isinstance(index, tuple):
            rows, columns = index
            picked = np.arange(1, self.shape[1] + 1)[columns]
            part = self._of(self._packed[rows][..., np.append(0, picked), :])
            if part._packed.ndim == 2:
                row = self._of(part._packed[np.newaxis])[0]
                return row if picked.ndim else row[0]
            return part if picked.ndim else tuple(row[0] for row in part)
        if isinstance(index, slice | list) or np.ndim(index):
            return self._of(self._packed[index])
        return next(iter(self._of(self._packed[operator.index(index)][np.newaxis])))

    def __contains__(self, row: object) -> bool:
        return bool(self._matches(row).any())

    def count(self, value: Any) -> int:
        """How many rows equal this one, read by the rules for numbers."""
        return int(self._matches(value).sum())

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """The first row that equals this one, read by the rules for numbers."""
        places = np.arange(len(self))[start:stop][self._matches(value)[start:stop]]
        if not len(places):
            raise ValueError("the row is not in the matrix")
        return int(places[0])

    def _matches(self, row: object) -> NDArray[np.bool_]:
        try:
            wanted = packed.pack([(1, *as_vector(row, "row", self.shape[1]))], self.shape[1] + 1)
        except InputError:
            return np.zeros(len(self), bool)
        rows = packed.primitive(self._packed)
        if wanted.shape[2] > rows.shape[2]:
            return np.zeros(len(self), bool)
        return np.asarray((rows == packed.widened(wanted, rows.shape[2])).all(axis=(1, 2)))

    def tolist(self) -> list[list[Fraction]]:
        return [list(row) for row in self]

    def normalized(self) -> NDArray[np.float64]:
        """The rows as floats of unit length, however large their exact entries are."""
        result = np.empty(self.shape)
        arithmetic.unit_rows(self._packed[:, 1:], result)
        return result

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a RationalMatrix holds no array of floats to share")
        if dtype is not None and np.dtype(dtype).kind in "Oiu":
            exact = np.array(self.tolist(), object).reshape(self.shape)
            return exact.astype(dtype, copy=False)
        result = np.empty(self.shape)
        arithmetic.round_rows(self._packed, result)
        if self._packed.shape[2] > 15 and not np.isfinite(result).all():
            raise OverflowError(
                "an entry is beyond the range of a float; normalized() gives rows of unit length"
            )
        return result if dtype is None else result.astype(dtype, copy=False)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, list | tuple):
            try:
                other = self._of(rational_rows(other, "the matrix", self.shape[1]))
            except InputError:
                return False
        if not isinstance(other, RationalMatrix):
            return NotImplemented
        if self.shape != other.shape:
            return False
        mine, theirs = packed.primitive(self._packed), packed.primitive(other._packed)
        width = max(mine.shape[2], theirs.shape[2])
        return np.array_equal(packed.widened(mine, width), packed.widened(theirs, width))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._packed,)

    def __repr__(self) -> str:
        rows, columns = self.shape
        if 0 < rows * columns * self._packed.shape[2] <= 40:
            body = ", ".join(f"[{', '.join(map(_literal, row))}]" for row in self)
            if len(body) <= 200:
                return f"RationalMatrix([{body}])"
        return f"<RationalMatrix {rows} x {columns}>"

    def _repr_html_(self) -> str:
        return display.table(
            "RationalMatrix {} x {}".format(*self.shape), enumerate(self), len(self)
        )


def as_matrix(data: Any, name: str, columns: int | None = None) -> RationalMatrix:
    """A user's matrix, read by the rules for numbers. `name` names it in an error."""
    return RationalMatrix._of(rational_rows(data, name, columns))


def _literal(value: Fraction) -> str:
    return format_number(value) if value.denominator == 1 else repr(format_number(value))
