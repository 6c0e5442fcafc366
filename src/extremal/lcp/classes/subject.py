"""The matrix under study, in the forms that the tests take."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix, as_matrix
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed
from extremal.lcp.blocks import ZGraph
from extremal.lcp.classes.verdict import direction
from extremal.lcp.perron.entries import Entries, Integers, Undecided, as_integers

#: A sparse matrix of a higher order is never made dense.
DENSE_ORDER = 1000


class Subject:
    """A square matrix. Each form is made on first use, then kept."""

    def __init__(self, M: Any) -> None:
        self.is_sparse = hasattr(M, "tocsr")
        given = M if self.is_sparse else as_matrix(M, "M")
        if len(given.shape) != 2 or given.shape[0] != given.shape[1]:
            raise InputError(f"M is {' x '.join(map(str, given.shape))}, but must be square")
        self.order: int = given.shape[0]
        if self.order == 0:
            raise InputError("M is empty, but must have at least one row")
        self.entries = Entries.of_sparse(given) if self.is_sparse else Entries.of_dense(given)
        self._dense = given if not self.is_sparse else None
        self._graphs: dict[str, ZGraph] = {}

    @property
    def is_z(self) -> bool:
        return self.entries.positive_off_diagonal is None

    @property
    def exact(self) -> RationalMatrix:
        if self._dense is None:
            if self.order > DENSE_ORDER:
                raise Undecided(f"no test here suits a sparse matrix of order over {DENSE_ORDER}")
            rows = np.column_stack([self.entries.scaled[1], self.entries.dense()])
            self._dense = RationalMatrix._of(pack(rows))
        return self._dense

    @cached_property
    def scale(self) -> int:
        """The common denominator of the entries."""
        return int(np.lcm.reduce(as_integers(self.exact._packed[:, :1])[:, 0]))

    @cached_property
    def integers(self) -> Integers:
        """The matrix times `scale`, which is in the same classes."""
        rows = as_integers(self.exact._packed)
        result: Integers = rows[:, 1:] * (self.scale // rows[:, :1])
        return result

    @cached_property
    def symmetric(self) -> Integers:
        """A positive multiple of M + M'."""
        total = self.integers + self.integers.T
        result: Integers = total // max(1, np.gcd.reduce(total.ravel()))
        return result

    def graph(self, control: Control, of: str = "M") -> ZGraph:
        """The blocks of "M", or of its "symmetric" part, "comparison" matrix or both in turn."""
        if of == "symmetric" and self.entries.is_symmetric:
            of = "M"
        if of not in self._graphs:
            matrix = self.entries.plus_transpose() if "symmetric" in of else self.entries
            self._graphs[of] = ZGraph(
                matrix.comparison() if "comparison" in of else matrix, control
            )
        return self._graphs[of]

    def unit(self, index: int) -> Vector:
        zero = Fraction(0)
        return (*[zero] * index, Fraction(1), *[zero] * (self.order - index - 1))

    def witness(self, x: NDArray[Any]) -> Vector | NDArray[np.float64]:
        """Checked floats stay floats if the matrix is sparse."""
        if x.dtype == object or not self.is_sparse:
            return direction(x.tolist())
        x.flags.writeable = False
        return x


def pack(table: Integers) -> Packed:
    return packed.pack(table.tolist(), table.shape[1])


def pack_rows(table: Integers) -> Packed:
    """With each row divided by its gcd, for tests that positive row factors do not affect."""
    return packed.primitive(pack(table))


def determinant_sign(table: Integers) -> int:
    from flint import fmpz_mat

    determinant = fmpz_mat(table.tolist()).det() if len(table) else 1
    return int(determinant > 0) - int(determinant < 0)
