"""The one form to which every problem with complementary pairs is brought."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from extremal._core import arithmetic, complementary
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.numbers import rational_column, rational_rows
from extremal.exact.packed import Packed
from extremal.lcp.rays import checked_pairs


@dataclass(frozen=True, eq=False)
class PairedSystem:
    """x >= 0 and s = rows (1, x) >= 0, where no pair has both its variables positive.

    The first `equations` entries of s must be zero. Pairs index (x, s) from 0.
    A point is a row (denominator, x), and a direction is a row (0, x).
    """

    rows: Packed
    equations: int
    pairs: tuple[tuple[int, int], ...]

    @classmethod
    def of_lcp(cls, M: Any, q: Any) -> Self:
        """The system of w = M z + q, from a user's data."""
        matrix = rational_rows(M, "M")
        order, columns = len(matrix), matrix.shape[1] - 1
        if order != columns:
            raise InputError(f"M is {order} x {columns}, but must be square")
        rows = _whole_rows(rational_column(q, "q", order), matrix)
        return cls(rows, 0, tuple((i, order + i) for i in range(order)))

    @classmethod
    def of_equations(cls, A: Any, b: Any, pairs: Any) -> Self:
        """The system of A x = b, from a user's data."""
        matrix = rational_rows(A, "A")
        rows = _whole_rows(rational_column(b, "b", len(matrix)), matrix)
        rows = packed.concatenate([rows[:, :1], packed.negated(rows[:, 1:])], axis=1)
        return cls(rows, len(rows), tuple(checked_pairs(pairs, matrix.shape[1] - 1)))

    @property
    def unknowns(self) -> int:
        return int(self.rows.shape[1]) - 1

    @property
    def is_cone(self) -> bool:
        """Whether no row has a constant, so that the origin is the only vertex."""
        return not np.count_nonzero(self.rows[:, 0])

    def with_equations(self, rows: Packed) -> Self:
        """The system in which `rows` (1, x) = 0 as well."""
        unknowns, added = self.unknowns, len(rows)
        pairs = tuple(
            (u + added * (u >= unknowns), v + added * (v >= unknowns)) for u, v in self.pairs
        )
        return type(self)(packed.concatenate([rows, self.rows]), self.equations + added, pairs)

    def with_zeros(self, variables: Iterable[int]) -> Self:
        """The system in which these variables are zero: each is paired with itself."""
        return replace(self, pairs=(*self.pairs, *((v, v) for v in variables)))

    def complementary_to(self, solution: Packed) -> Self:
        """The system in which the partners of all that is positive in `solution` are zero."""
        positive = self.signs(solution)[0] > 0
        return self.with_zeros(
            v for pair in self.pairs for u, v in (pair, pair[::-1]) if positive[u]
        )

    def signs(self, generators: Packed) -> NDArray[np.int8]:
        """The signs of (x, s) at each point, or of their change along each direction."""
        slacks = packed.signs(packed.products(generators, self.rows))
        return np.hstack([packed.signs(generators[:, 1:]), slacks])

    def is_solved_by(self, signs: NDArray[np.int8]) -> bool:
        """Whether a point at which (x, s) has these signs is a solution."""
        return (
            bool((signs >= 0).all())
            and not signs[self.unknowns : self.unknowns + self.equations].any()
            and not any(signs[u] and signs[v] for u, v in self.pairs)
        )

    def split(self) -> list[tuple[list[int], Self]]:
        """The systems that share no row or pair, each with the indices of its part of x."""
        groups = complementary.group_variables(self.rows, self.pairs)
        if max(groups, default=0) == 0:
            return [(list(range(self.unknowns)), self)]
        members: list[list[int]] = [[] for _ in range(max(groups) + 1)]
        new_index = []
        for variable, group in enumerate(groups):
            new_index.append(len(members[group]))
            members[group].append(variable)
        pairs: list[list[tuple[int, int]]] = [[] for _ in members]
        for u, v in self.pairs:
            pairs[groups[u]].append((new_index[u], new_index[v]))
        return [self._restricted(*group) for group in zip(members, pairs)]

    def _restricted(
        self, variables: list[int], pairs: list[tuple[int, int]]
    ) -> tuple[list[int], Self]:
        columns = [v for v in variables if v < self.unknowns]
        kept = [v - self.unknowns for v in variables[len(columns) :]]
        rows = self.rows[kept][:, [0, *(j + 1 for j in columns)]]
        return columns, type(self)(rows, sum(i < self.equations for i in kept), tuple(pairs))


def is_vertex(generators: Packed) -> NDArray[np.bool_]:
    """Which rows are points, and not directions."""
    return np.asarray(generators[:, 0].any(axis=1))


def _whole_rows(constants: Packed, matrix: Packed) -> Packed:
    """[constants | matrix], each row scaled to coprime integers."""
    return packed.primitive(arithmetic.join_rational(constants, matrix)[:, 1:])
