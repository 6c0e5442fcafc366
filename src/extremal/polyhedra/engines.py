"""The enumeration engines behind one signature.

Each takes rows of full column rank, and yields the extreme rays of {x : rows x >= 0} in batches,
each ray once, at any scale. At the time limit it yields what is certain and raises `TimeUp`.
"""

import math
import time
from collections.abc import Iterator, Sequence

import numpy as np

from extremal._core import Control, TimeUp, arithmetic
from extremal._core.enumeration import BasisGraph, DoubleDescription, OutOfRoom, Quickhull
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.run import subtrees
from extremal.run.control import Run

NO_LIMIT = 1 << 62
_NODES_PER_JOB = 512
_SECONDS_TO_SALVAGE = 0.2
_ENTRIES_TO_SALVAGE = 2_000_000
_PROBE_FACETS = 100_000


def tidied(rows: Packed, control: Control) -> Packed:
    """Distinct, nonzero, primitive rows in lexicographic order.

    That order suits double description, and makes the work independent of the order given.
    """
    rows = packed.primitive(rows, control)
    rows = rows[arithmetic.sorted_distinct_rows(rows)]
    return rows[rows.any(axis=(1, 2))]


def double_description(rows: Packed, run: Run) -> Iterator[Packed]:
    rows = tidied(rows, run.control)
    yield from finish(DoubleDescription(rows, (), run.control), rows, run)


def finish(
    cone: DoubleDescription, rows: Packed, run: Run, pairs: Sequence[tuple[int, int]] = ()
) -> Iterator[Packed]:
    """Run a double description to its end."""
    try:
        cone.advance(math.inf, run.memory_limit, run.control)
    except TimeUp:
        yield from salvage(cone, rows, run, pairs)
        raise
    yield cone.rays(run.untimed)


def quickhull(rows: Packed, run: Run) -> Iterator[Packed]:
    hull = Quickhull(rows, run.control)
    if advance_hull(hull, NO_LIMIT, run) == "done":
        yield hull.take_rays(run.untimed)
    else:
        yield from double_description(rows, run)


def advance_hull(hull: Quickhull, max_created: int, run: Run) -> str:
    # Past a probe, only a nearly simple input gets a budget, and there reverse search will do.
    has_rival = _PROBE_FACETS < max_created < NO_LIMIT
    return hull.advance(max_created, run.allowance if has_rival else run.memory_limit, run.control)


def graph_walk(rows: Packed, run: Run) -> Iterator[Packed]:
    graph = BasisGraph(tidied(rows, run.control), run.control)
    rays, complete = graph.walk(run.memory_limit, run.control)
    yield rays
    if not complete:
        raise TimeUp


def reverse_search(rows: Packed, run: Run) -> Iterator[Packed]:
    yield from search_tree(BasisGraph(tidied(rows, run.control), run.control), run)


def search_tree(graph: BasisGraph, run: Run) -> Iterator[Packed]:
    def expected_rays(control: Control) -> float | None:
        from extremal.polyhedra import sampling

        return sampling.expected_rays(graph, control)

    found, gauge = 0, run.gauge(expected_rays)
    for rays in subtrees.walk(graph, graph.first_jobs(), _NODES_PER_JOB, run.control):
        found += len(rays)
        yield rays
        gauge.show(found, found)


def primal_dual(rows: Packed, run: Run) -> Iterator[Packed]:
    # Imported here, since it calls the other engines for the hull that it grows.
    from extremal.polyhedra.primal_dual import primal_dual_rays

    try:
        rays = primal_dual_rays(tidied(rows, run.control), run)
    except LimitReached as limit:
        yield tidied(limit.partial, run.untimed)
        raise (OutOfRoom if run.seconds_left else TimeUp) from None
    yield rays


def salvage(
    cone: DoubleDescription, rows: Packed, run: Run, pairs: Sequence[tuple[int, int]] = ()
) -> Iterator[Packed]:
    """Of the rays of a larger cone, those that satisfy every row: they are extreme here too."""
    deadline = time.monotonic() + _SECONDS_TO_SALVAGE
    rays = cone.rays(run.untimed, 1 + _ENTRIES_TO_SALVAGE // rows.shape[1])
    step = 1 + 2_000_000 // (rows.size * rays.shape[2] ** 2)
    first, second = np.array(pairs, int).reshape(-1, 2).T
    for start in range(0, len(rays), step):
        if time.monotonic() > deadline:
            return
        batch = rays[start : start + step]
        signs = packed.signs(packed.products(batch, rows))
        clashes = signs[:, first] & signs[:, second]
        yield batch[(signs >= 0).all(axis=1) & ~clashes.any(axis=1)]
