"""The size of a basis graph, from random walks on it.

The share of a walk's nodes that lie on one facet is the ratio of that facet's size to the whole.
So the walks move to ever smaller faces, as in M. Jerrum, L. Valiant and V. Vazirani's reduction
of counting to sampling, until they meet so often that their meetings give the size of the face.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control, TimeUp
from extremal._core.enumeration import BasisGraph
from extremal.exact.packed import Packed

# Scouts choose each facet, and the other walks measure it. A walk that did both would find its
# own neighbourhood popular.
_WALKS, _SCOUTS = 16, 4
_FIRST_STEPS, _SOUND_STEPS, _MOST_STEPS = 32, 256, 4096
_ENOUGH_MEETINGS = 300
_EXAMPLES = 64


class Census(NamedTuple):
    #: The natural logarithm of the number of bases.
    log_bases: float
    #: The factor by which that may well be off.
    spread: float
    #: How many bases were drawn, and the cobases of some of those that stand for a ray.
    drawn: int
    hits: int
    examples: list[list[int]]

    @property
    def bases(self) -> float:
        return math.exp(min(self.log_bases, 700))

    @property
    def rays(self) -> float:
        return self.bases * max(self.hits, 0.5) / self.drawn


def is_tall(rows: Packed) -> bool:
    """With so many rows the graph is long and thin, and pivoting through it is slow."""
    return len(rows) > 200 * int(rows.shape[1])


def expected_rays(graph: BasisGraph, control: Control) -> float | None:
    """The best estimate by the control's time limit; None if no ray was met."""
    rays = None
    with suppress(TimeUp):
        for census in censuses(graph, control):
            rays = census.rays if census.hits else None
    return rays


def censuses(graph: BasisGraph, control: Control) -> Iterator[Census]:
    """Ever better estimates, without end, for a graph that has a root."""
    starts = [graph.first_jobs()[0][2:]] * _WALKS
    census, total_weight = Census(0, math.inf, 0, 0, []), 0
    for repeat in count():
        steps = min(_FIRST_STEPS << repeat, _MOST_STEPS)
        visits = _walks(graph, starts, [], 2 * steps, repeat, control)[:, steps // 2 :]
        starts = visits[:, -1, 1:].tolist()
        hits = visits[visits[:, :, 0] == 1, 1:]
        census = census._replace(
            drawn=census.drawn + _WALKS * visits.shape[1],
            hits=census.hits + len(hits),
            examples=(hits[:: 1 + len(hits) // _EXAMPLES].tolist() + census.examples)[:_EXAMPLES],
        )
        if (size := _log_size(graph, visits[:, :, 1:], steps, repeat, control)) is not None:
            # Short walks stay near their start and see too little, so they count for much less.
            total_weight += steps**2
            change = (size - census.log_bases) * steps**2 / total_weight
            spread = max(2, (_SOUND_STEPS / steps) ** 2)
            census = census._replace(log_bases=census.log_bases + change, spread=spread)
            yield census


def _log_size(
    graph: BasisGraph, visits: NDArray[np.int64], steps: int, repeat: int, control: Control
) -> float | None:
    """`visits[walk, step]` is a cobasis. None if the walks were too short to find each other."""
    kept: list[int] = []
    log_ratio = 0.0
    while True:
        scouts, others = (part.reshape(-1, visits.shape[2]) for part in np.split(visits, [_SCOUTS]))
        meetings = _meetings(scouts, others)
        if meetings >= _ENOUGH_MEETINGS or len(kept) == visits.shape[2]:
            return log_ratio + math.log(len(scouts) * len(others) / meetings)
        popularity = np.bincount(scouts.ravel())
        popularity[kept] = 0
        kept.append(int(popularity.argmax()))
        scouts, on_facet = (part[(part == kept[-1]).any(axis=1)] for part in (scouts, others))
        if not len(on_facet):
            return None
        log_ratio += math.log(len(others) / len(on_facet))
        starts = _spread(scouts, _SCOUTS) + _spread(on_facet, _WALKS - _SCOUTS)
        visits = _walks(graph, starts, kept, steps, repeat, control)[:, :, 1:]


def _spread(nodes: NDArray[np.int64], count: int) -> list[list[int]]:
    chosen: list[list[int]] = nodes[(2 * np.arange(count) + 1) * len(nodes) // (2 * count)].tolist()
    return chosen


def _walks(
    graph: BasisGraph,
    starts: list[list[int]],
    kept: list[int],
    steps: int,
    repeat: int,
    control: Control,
) -> NDArray[np.int64]:
    visits = graph.random_walks(starts, kept, steps, repeat << 32 | len(kept), control)
    return visits.reshape(_WALKS, steps, -1)


def _meetings(some: NDArray[np.int64], others: NDArray[np.int64]) -> int:
    """The pairs of equal rows, one from each."""
    # The products wrap round, which makes a hash.
    factors = np.cumprod(np.full(some.shape[1], 0x5851F42D4C957F2D))
    known, sought = np.sort(some @ factors), others @ factors
    return int((known.searchsorted(sought, "right") - known.searchsorted(sought)).sum())
