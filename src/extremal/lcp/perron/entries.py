"""A square matrix as the list of its nonzero entries, both exact and rounded."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import rational_column
from extremal.exact.packed import Packed

Indices: TypeAlias = NDArray[np.intp]
Floats: TypeAlias = NDArray[np.float64]
#: An array of Python integers.
Integers: TypeAlias = NDArray[Any]


class Undecided(Exception):
    """No method here settles the question. The message says why."""


@dataclass(frozen=True, eq=False)
class Entries:
    """Sorted by row. Two entries may share a place, and are then added."""

    order: int
    rows: Indices
    columns: Indices
    #: One row (denominator, numerator) for each entry.
    values: Packed

    @classmethod
    def of_dense(cls, matrix: RationalMatrix) -> Self:
        rational = matrix._packed
        rows, columns = np.nonzero(rational[:, 1:].any(axis=2))
        values = np.stack([rational[rows, 0], rational[rows, columns + 1]], axis=1)
        return cls(len(matrix), rows, columns, values)

    @classmethod
    def of_sparse(cls, matrix: Any) -> Self:
        table = matrix.tocsr(copy=True)
        table.sum_duplicates()
        table.eliminate_zeros()
        rows = np.repeat(np.arange(table.shape[0]), np.diff(table.indptr))
        columns = table.indices.astype(np.intp)
        if table.dtype.kind not in "iubf":
            raise InputError(f"M holds {table.dtype}, but must hold real numbers")
        for k in np.flatnonzero(~np.isfinite(table.data))[:1]:
            place = f"M[{rows[k]}][{columns[k]}]"
            raise InputError(f"{place} is {table.data[k]}, but must be a finite number")
        return cls(table.shape[0], rows, columns, rational_column(table.data, "M"))

    @cached_property
    def signs(self) -> NDArray[np.int8]:
        return packed.signs(self.values)[:, 1]

    @cached_property
    def diagonal_signs(self) -> NDArray[np.int8]:
        signs, on_diagonal = np.zeros(self.order, np.int8), self.rows == self.columns
        signs[self.rows[on_diagonal]] = self.signs[on_diagonal]
        return signs

    @cached_property
    def positive_off_diagonal(self) -> tuple[int, int] | None:
        for k in np.flatnonzero((self.signs > 0) & (self.rows != self.columns))[:1]:
            return int(self.rows[k]), int(self.columns[k])
        return None

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether the entries mirror one another. False may also mean unlike denominators."""
        by_row, by_column = (
            np.lexsort((self.columns, self.rows)),
            np.argsort(self.columns, kind="stable"),
        )
        same_places = np.array_equal(self.columns[by_row], self.rows[by_column]) and np.array_equal(
            self.rows[by_row], self.columns[by_column]
        )
        return same_places and np.array_equal(self.values[by_row], self.values[by_column])

    def where(self, kept: NDArray[Any]) -> Self:
        return type(self)(self.order, self.rows[kept], self.columns[kept], self.values[kept])

    def transposed(self) -> Self:
        return replace(self, rows=self.columns, columns=self.rows)._sorted()

    def plus_transpose(self) -> Self:
        rows, columns = np.append(self.rows, self.columns), np.append(self.columns, self.rows)
        return type(self)(self.order, rows, columns, np.tile(self.values, (2, 1, 1)))._sorted()

    def comparison(self) -> Self:
        """The Z-matrix in which each positive entry off the diagonal is negated."""
        values, flipped = self.values.copy(), (self.signs > 0) & (self.rows != self.columns)
        values[flipped, 1:] = packed.negated(values[flipped, 1:])
        return replace(self, values=values)

    def principal(self, indices: Indices) -> Self:
        """The principal submatrix, with its indices in this order."""
        place = np.full(self.order, -1)
        place[indices] = np.arange(len(indices))
        moved = type(self)(len(indices), place[self.rows], place[self.columns], self.values)
        return moved.where((moved.rows >= 0) & (moved.columns >= 0))._sorted()

    def diagonal_blocks(self, sizes: Indices) -> Iterator[Self]:
        """The blocks of a block diagonal matrix."""
        start = first = 0
        for stop in np.cumsum(sizes).tolist():
            last = int(self.rows.searchsorted(stop))
            rows, columns = self.rows[first:last] - start, self.columns[first:last] - start
            yield type(self)(stop - start, rows, columns, self.values[first:last])
            start, first = stop, last

    def _sorted(self) -> Self:
        return self.where(np.argsort(self.rows, kind="stable"))

    def graph(self) -> Any:
        """With an arc i -> j for each entry (i, j)."""
        return self._table(np.ones(len(self.rows)))

    def components(self) -> tuple[int, Indices]:
        """The number of irreducible blocks, and the block of each index."""
        from scipy.sparse.csgraph import connected_components

        count, labels = connected_components(self.graph(), connection="strong")
        return count, labels.astype(np.intp)

    def rounded(self) -> Any:
        """A SciPy matrix, scaled to entries below 1. None if floats cannot hold their range."""
        try:
            floats = np.asarray(RationalMatrix._of(self.values))[:, 0]
        except OverflowError:
            return None
        least, most = float(abs(floats).min(initial=np.inf)), float(abs(floats).max(initial=0))
        if least < max(1e-300, most * 1e-250):
            return None
        return self._table(np.ldexp(floats, -np.frexp(most)[1]))

    def _table(self, data: Floats) -> Any:
        from scipy.sparse import csr_matrix

        return csr_matrix((data, (self.rows, self.columns)), shape=(self.order, self.order))

    @cached_property
    def scaled(self) -> tuple[Integers, Integers]:
        """The entries made whole, and the positive factor by which that multiplied each row."""
        denominators, numerators = as_integers(self.values).T
        factors = np.ones(self.order, object)
        if (denominators != 1).any():
            np.lcm.at(factors, self.rows, denominators)
            numerators = numerators * (factors[self.rows] // denominators)
        return numerators, factors

    def times(self, x: Integers) -> Integers:
        """The product of the scaled rows with x."""
        product = np.zeros(self.order, object)
        starts = np.flatnonzero(np.diff(self.rows, prepend=-1))
        product[self.rows[starts]] = np.add.reduceat(self.scaled[0] * x[self.columns], starts)
        return product

    def dense(self) -> Integers:
        """The scaled rows."""
        table = np.zeros((self.order, self.order), object)
        np.add.at(table, (self.rows, self.columns), self.scaled[0])
        return table


def as_integers(matrix: Packed) -> Integers:
    if matrix.shape[2] == 1:
        return matrix[:, :, 0].astype(object)
    return np.array(packed.unpack(matrix), object).reshape(matrix.shape[:2])


def whole(x: NDArray[Any]) -> Integers:
    """Coprime integers in exactly the direction of a vector of floats, fractions or integers."""
    ratios = np.array([value.as_integer_ratio() for value in x.tolist()], object).reshape(-1, 2)
    numerators = ratios[:, 0] * (np.lcm.reduce(ratios[:, 1], initial=1) // ratios[:, 1])
    result: Integers = numerators // max(np.gcd.reduce(numerators, initial=0), 1)
    return result
