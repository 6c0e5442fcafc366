"""Which vertices and rays of a solution set may be combined.

A combination of generators is a solution exactly when the union of their supports violates no
pair (see Theorem 2 of K. Tone's paper on complementary extremal rays, whose converse needs this
condition). That is decided two generators at a time, so the maximal convex pieces are the maximal
cliques of a graph. Sets of generators are the bits of Python integers.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import reduce
from operator import or_

import numpy as np

from extremal.exact.packed import Packed
from extremal.lcp.paired_system import PairedSystem


class Compatibility:
    """The graph on the vertices, then the rays. `poll` is called in every long loop."""

    def __init__(
        self, system: PairedSystem, generators: Packed, vertex_count: int, poll: Callable[[], None]
    ) -> None:
        self._positive = system.signs(generators) > 0
        self._vertex_count, self._poll = vertex_count, poll
        self._all = (1 << len(generators)) - 1
        holders = [
            int.from_bytes(column.tobytes(), "little")
            for column in np.packbits(self._positive, axis=0, bitorder="little").T
        ]
        # For each variable, the generators that are positive at one of its partners.
        self._opposed = [0] * len(holders)
        for u, v in system.pairs:
            self._opposed[u] |= holders[v]
            self._opposed[v] |= holders[u]

    def neighbours(self, generator: int) -> int:
        """The generators that it may be combined with, itself among them."""
        self._poll()
        support = np.flatnonzero(self._positive[generator]).tolist()
        return self._all ^ reduce(or_, map(self._opposed.__getitem__, support), 0)

    def is_attached(self, ray: int) -> bool:
        """Whether the direction leaves some solution. If so, it also leaves a vertex."""
        return bool(self.neighbours(ray) & ((1 << self._vertex_count) - 1))

    def all_isolated(self) -> bool:
        return all(self.neighbours(g).bit_count() == 1 for g in range(len(self._positive)))

    def components(self) -> list[list[int]]:
        """The generators of each connected component. Pieces that meet share a vertex."""
        unseen = (1 << self._vertex_count) - 1
        components = []
        while unseen:
            reached = waiting = unseen & -unseen
            while waiting:
                unseen ^= waiting
                reached |= reduce(or_, map(self.neighbours, members(waiting)))
                waiting = reached & unseen
            components.append(list(members(reached)))
        return components

    def pieces(self) -> list[list[int]]:
        """The generators of each maximal convex piece, in order."""
        pieces = []
        # Generators with the same neighbours lie in the same pieces, and one can stand for all.
        twins: dict[int, list[int]] = defaultdict(list)
        for generator in range(len(self._positive)):
            neighbours = self.neighbours(generator)
            if neighbours.bit_count() == 1:
                pieces.append([generator])
            else:
                twins[neighbours].append(generator)
        classes = {group[0]: group for group in twins.values()}
        adjacent = {group[0]: neighbours ^ (1 << group[0]) for neighbours, group in twins.items()}
        for clique in _maximal_cliques(adjacent, self._poll):
            pieces.append(sorted(g for first in members(clique) for g in classes[first]))
        return sorted(piece for piece in pieces if piece[0] < self._vertex_count)


def members(bits: int) -> Iterator[int]:
    """The positions of the ones, in order."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def _maximal_cliques(adjacent: dict[int, int], poll: Callable[[], None]) -> Iterator[int]:
    """Bron and Kerbosch, "Finding all cliques of an undirected graph", with a pivot."""
    stack = [(0, sum(1 << node for node in adjacent), 0)] if adjacent else []
    while stack:
        poll()
        clique, candidates, excluded = stack.pop()
        if not candidates | excluded:
            yield clique
            continue
        pivot = max(
            members(candidates | excluded), key=lambda v: (adjacent[v] & candidates).bit_count()
        )
        for node in members(candidates & ~adjacent[pivot]):
            bit = 1 << node
            stack.append((clique | bit, candidates & adjacent[node], excluded & adjacent[node]))
            candidates ^= bit
            excluded |= bit
