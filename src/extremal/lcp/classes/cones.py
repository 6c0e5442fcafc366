"""Complementary cones, and whether they cover a region."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import as_vector
from extremal.lcp.blocks import IndexSet
from extremal.lcp.classes.inequalities import cone_point, identity
from extremal.lcp.classes.subject import Subject, determinant_sign
from extremal.lcp.perron.entries import Integers, whole
from extremal.lcp.solvers.linear import solve_exactly
from extremal.run.control import Run


@dataclass(frozen=True, eq=False)
class ComplementaryCone:
    """The q that have a solution with z zero outside `support`, and w zero on it.

    `q in cone` tests a vector exactly.
    """

    support: IndexSet
    _M: Subject = field(repr=False)

    @cached_property
    def generators(self) -> RationalMatrix:
        """Row j is minus column j of M if j is in the support, and otherwise the unit vector."""
        M, n = self._M.exact.tolist(), self._M.order
        return RationalMatrix(
            [[-row[j] for row in M] if j in self.support else self._M.unit(j) for j in range(n)]
        )

    @cached_property
    def is_singular(self) -> bool:
        """Whether the generators are dependent, so that the cone has no interior."""
        return determinant_sign(self._M.integers[np.ix_(self.support, self.support)]) == 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ComplementaryCone):
            return NotImplemented
        return self.support == other.support and self.generators == other.generators

    def __hash__(self) -> int:
        return hash(self.support)

    def __contains__(self, q: Any) -> bool:
        target = whole(np.array(as_vector(q, "q", self._M.order), object))
        rows = np.column_stack([generators(self._M, self.support), -target])
        scale = identity(len(target) + 1)[-1:]
        return cone_point(scale, np.vstack([rows, -rows]), Run("cone")) is not None


def subsets(indices: Iterable[int]) -> Iterator[IndexSet]:
    pool = list(indices)
    for size in range(len(pool) + 1):
        yield from combinations(pool, size)


def generators(M: Subject, support: Sequence[int]) -> Integers:
    """As columns, each up to a positive factor."""
    columns = identity(M.order)
    columns[:, list(support)] = -M.integers[:, list(support)]
    return columns


def facet_normals(M: Subject, supports: Iterable[IndexSet], run: Run) -> list[Integers]:
    """For each cone that is not singular, the rows a that state it as a q >= 0."""
    cones = []
    for support in supports:
        if inverse := solve_exactly(generators(M, support), identity(M.order), run.control):
            cones.append(inverse[0] // np.gcd.reduce(inverse[0], axis=1, keepdims=True))
    return cones


def inner_point(span: Integers, normals: Sequence[Any], run: Run) -> Integers | None:
    """A positive combination q of the columns of `span`, with a q > 0 for each normal a."""
    rows = np.array(normals, object).reshape(-1, len(span)) @ span
    weights = cone_point(np.vstack([identity(span.shape[1]), rows]), None, run)
    return None if weights is None else span @ weights


def uncovered_point(span: Integers, cones: list[Integers], run: Run) -> Integers | None:
    """An inner point of the cone of `span` that none of the solid `cones` holds, if there is one.

    Each open cell finds a cone that meets it, and what that cone leaves is cut into new cells.
    """
    cells: list[tuple[list[tuple[int, ...]], list[Integers]]] = [([], cones)]
    while cells:
        cell, candidates = cells.pop()
        if (q := inner_point(span, cell, run)) is None:
            continue
        holder = next((cone for cone in candidates if (cone @ q >= 0).all()), None)
        if holder is None:
            return q
        others = [cone for cone in candidates if cone is not holder]
        for normal in holder:
            if tuple(normal) not in cell:
                cells.append(([*cell, tuple(-normal)], others))
                cell = [*cell, tuple(normal)]
    return None
