"""The block structure of a Z-matrix.

Mohan ("The linear complementarity problem with a Z-matrix") finds these blocks among the minors.
They are also the strong components of the graph with an arc i -> j where m_ij is not zero.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control
from extremal.exact import display
from extremal.lcp.perron import exact, signs
from extremal.lcp.perron.entries import Entries, Indices, Integers, whole

IndexSet: TypeAlias = tuple[int, ...]
Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True, repr=False)
class Blocks:
    """The indices of a Z-matrix, from 0, parted into `singular` blocks, `k_part` and `tail`."""

    #: The least singular principal submatrices outside the tail.
    singular: tuple[IndexSet, ...]
    #: The singular blocks that no other one reaches. Each gives one nonnegative null ray.
    distinguished: tuple[IndexSet, ...]
    #: The rest, a K-matrix.
    k_part: IndexSet
    #: All that is reached from a block outside K0. Its rows are zero in the other columns.
    tail: IndexSet

    def __repr__(self) -> str:
        if len(self.k_part) + len(self.tail) + sum(map(len, self.singular)) <= 20:
            return f"Blocks({', '.join(f'{name}={part}' for name, part in vars(self).items())})"
        return (
            f"<Blocks: {len(self.singular)} singular ({len(self.distinguished)} distinguished), "
            f"K-part of order {len(self.k_part)}, tail of order {len(self.tail)}>"
        )

    def _repr_html_(self) -> str:
        return display.table("Blocks", vars(self).items())


class ZGraph:
    """The irreducible blocks of a Z-matrix with their signs, and the paths between them."""

    def __init__(self, matrix: Entries, control: Control) -> None:
        self.matrix = matrix
        self.count, self.labels = matrix.components()
        #: 1 for a block in K, 0 for another in K0, and -1 for the rest.
        self.signs, self._vector = signs.block_signs(matrix, self.labels, control)
        sources, targets = self.labels[matrix.rows], self.labels[matrix.columns]
        self._sources, self._targets = sources[sources != targets], targets[sources != targets]

    def reach(self, start: Mask, *, backward: bool = False) -> Mask:
        """The blocks at the end of a path from one of these, by at least one arc."""
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import breadth_first_order

        tails, heads = (self._sources, self._targets)[:: -1 if backward else 1]
        root = self.count
        arcs = (np.ones(len(tails)), (np.where(start[tails], root, tails), heads))
        graph = csr_matrix(arcs, shape=(root + 1, root + 1))
        reached = np.zeros(root, bool)
        reached[breadth_first_order(graph, root, return_predecessors=False)[1:]] = True
        return reached

    @cached_property
    def tail(self) -> Mask:
        return (self.signs < 0) | self.reach(self.signs < 0)

    @cached_property
    def singular(self) -> Mask:
        singular: Mask = (self.signs == 0) & ~self.tail
        return singular

    @cached_property
    def distinguished(self) -> Mask:
        return self.singular & ~self.reach(self.singular)

    def indices(self, blocks: Mask) -> Indices:
        return np.flatnonzero(blocks[self.labels])

    def smallest(self, blocks: Mask) -> Indices:
        """The indices of the smallest of these blocks."""
        label = np.where(blocks, np.bincount(self.labels), self.matrix.order + 1).argmin()
        return np.flatnonzero(self.labels == label)

    def index_sets(self, blocks: Mask) -> tuple[IndexSet, ...]:
        members: dict[int, list[int]] = {}
        indices = self.indices(blocks)
        for index, label in zip(indices.tolist(), self.labels[indices].tolist()):
            members.setdefault(label, []).append(index)
        return tuple(map(tuple, members.values()))

    def partition(self) -> Blocks:
        return Blocks(
            self.index_sets(self.singular),
            self.index_sets(self.distinguished),
            tuple(self.indices(~self.singular & ~self.tail).tolist()),
            tuple(self.indices(self.tail).tolist()),
        )

    def block_vector(
        self, block: Indices, control: Control, most_bits: int | None, *, left: bool = False
    ) -> NDArray[Any]:
        """The vector that proves the sign of a block, or of its transpose, padded with zeros."""
        if self._vector is not None and (not left or self.matrix.is_symmetric):
            return self._vector.copy()
        part = self.matrix.principal(block)
        _, values = signs.proof(part.transposed() if left else part, control, most_bits)
        x = np.zeros(self.matrix.order, values.dtype)
        x[block] = values
        return x

    def positive_vector(self, control: Control) -> NDArray[Any]:
        """For a K-matrix, an x > 0 with Mx > 0."""
        if self.count == 1:
            return self.block_vector(np.arange(self.matrix.order), control, None)
        return signs.positive_vector(self.matrix, self.labels, control)

    def null_ray(self, block: Indices, control: Control, most_bits: int | None) -> Integers:
        """The extreme ray of {x >= 0 : Mx = 0} that belongs to a distinguished block."""
        x = self.block_vector(block, control, most_bits)
        start = np.arange(self.count) == self.labels[block[0]]
        upstream = self.indices(self.reach(start, backward=True))
        if len(upstream):
            A = self.matrix.principal(upstream)
            ratios = self.matrix.scaled[1][upstream] // A.scaled[1]
            common = np.lcm.reduce(ratios)
            b = -self.matrix.times(x)[upstream] * (common // ratios)
            x = x * common
            x[upstream] = exact.solve(A, b, control)
        return whole(x)

    def null_rays(self, control: Control) -> Iterator[Integers]:
        for block in self.index_sets(self.distinguished):
            control.poll()
            yield self.null_ray(np.array(block), control, None)
