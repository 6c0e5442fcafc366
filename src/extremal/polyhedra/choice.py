"""How `method="auto"` picks an engine.

A short random walk shows whether the polytope is nearly simple or degenerate. The engine that
usually wins on that kind starts, and as its work doubles, rivals that fail on other inputs get a
small share. Which result is returned, and in what order, never depends on timing or threads.
"""

import math
import time
from collections.abc import Iterator
from itertools import count

import numpy as np

from extremal._core import TimeUp
from extremal._core.enumeration import BasisGraph, DoubleDescription, OutOfRoom, Quickhull
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra import engines
from extremal.run.control import Run

# Up to these sizes Quickhull is quick whatever the degeneracy.
_FEW_FACETS = 3_000
_FEW_COLUMNS = 4
# Past this many words a tableau is too slow even to probe.
_HUGE_TABLEAU = 2_000_000
# Up to so many entries of so many bits, a tableau pivots faster than Quickhull fetches from memory.
_SMALL_TABLEAUX = ((12_000, 26), (1_200, 62))
# Below this share of distinct vertices among the bases, triangulating costs too much.
_NEARLY_SIMPLE = 0.35
# Quickhull does this many times the work of a probe, or of reverse search beside it.
_LEAD = 30
# Rivals of double description race by the clock, so results up to this size are sorted, and
# larger ones are not taken from them.
_SMALL_RESULT = 20_000


def auto(rows: Packed, run: Run) -> Iterator[Packed]:
    size, columns, width = rows.shape
    try:
        if columns <= _FEW_COLUMNS or _most_facets(size, columns - 1) <= _FEW_FACETS:
            yield from engines.quickhull(rows, run)
        elif size * columns * (columns * width) ** 2 // 8 > _HUGE_TABLEAU:
            yield from _huge(rows, run)
        else:
            yield from _probed(engines.tidied(rows, run.control), run)
    except OutOfRoom:
        pass
    else:
        return
    # Out here the engine that gave up has been freed. It yielded nothing.
    yield from engines.reverse_search(rows, run)


def _probed(rows: Packed, run: Run) -> Iterator[Packed]:
    size, columns, _ = rows.shape
    steps = min(8 * columns, 160)
    hull = None
    # Long numbers make the probe dear, and reverse search no favourite.
    if (bits := _likely_minor_bits(rows)) > 70:
        hull = Quickhull(rows, run.control)
        if _is_done_while_simple(hull, _LEAD * 2 * steps * _facets_per_node(rows, bits), run):
            yield hull.take_rays(run.untimed)
            return
    graph = BasisGraph(rows, run.control)
    simple_share, bits = graph.sample_yield(steps, run.control)
    if simple_share < _NEARLY_SIMPLE:
        del hull
        yield from _degenerate(rows, graph, run)
    elif any(size * columns <= entries and bits <= most for entries, most in _SMALL_TABLEAUX):
        del hull
        yield from engines.search_tree(graph, run)
    else:
        yield from _nearly_simple(rows, graph, bits, run, hull)


def _likely_minor_bits(rows: Packed) -> int:
    _, columns, width = map(int, rows.shape)
    if width > 1:
        return 64 * (width - 1) * (columns - 1)
    sizes = np.sort(np.abs(rows), axis=None)
    return int(sizes[len(sizes) // 2]).bit_length() * (columns - 1)


def _is_done_while_simple(hull: Quickhull, budget: float, run: Run) -> bool:
    state = "paused"
    while state == "paused" and not hull.coplanar and hull.created < budget:
        state = engines.advance_hull(hull, 2 * hull.created + 100, run)
    return state == "done"


def _facets_per_node(rows: Packed, bits: int) -> float:
    """What a pivot costs, in facets of Quickhull. The times are rough, in nanoseconds."""
    size, columns, _ = map(int, rows.shape)
    entry = 2 + 1.2 * (bits // 64 + 1) ** 2
    return (1_000 + size * columns * entry) / (500 + 2 * columns * entry)


def _most_facets(points: int, dimension: int) -> int:
    """McMullen's upper bound."""
    if points <= dimension + 1:
        return points
    low, high = dimension // 2, (dimension + 1) // 2
    return math.comb(points - high, low) + math.comb(points - low - 1, high - 1)


def _huge(rows: Packed, run: Run) -> Iterator[Packed]:
    """Quickhull is its own probe: most new facets lie beside coplanar ones, or they do not."""
    hull = Quickhull(rows, run.control)
    budget = 20_000 + 20 * len(rows)
    state = engines.advance_hull(hull, min(budget, 100_000), run)
    if state == "done":
        yield hull.take_rays(run.untimed)
        return
    degenerate = state == "flat" or hull.coplanar > hull.created / 4
    if not degenerate and engines.advance_hull(hull, 5 * budget, run) == "done":
        yield hull.take_rays(run.untimed)
        return
    rows = engines.tidied(rows, run.control)
    if degenerate:
        del hull
        yield from _degenerate(rows, None, run)
    else:
        bits = _likely_minor_bits(rows)
        yield from _nearly_simple(rows, BasisGraph(rows, run.control), bits, run, hull)


def _nearly_simple(
    rows: Packed, graph: BasisGraph, bits: int, run: Run, hull: Quickhull | None
) -> Iterator[Packed]:
    """Quickhull, unless its hulls swell far beyond the result, as reverse search would show."""
    hull = hull or Quickhull(rows, run.control)
    jobs, found = graph.first_jobs(), [rows[:0]]
    try:
        for doubling in count():
            budget = 4_000 << doubling
            state = engines.advance_hull(hull, budget, run)
            if state == "done":
                yield hull.take_rays(run.untimed)
                return
            if state == "flat":
                found = []
                yield from engines.search_tree(graph, run)
                return
            nodes = math.ceil(budget / _facets_per_node(rows, bits) / _LEAD)
            rays, jobs = graph.explore(jobs, nodes, False, run.control)
            found.append(rays)
            if not jobs:
                break
    except TimeUp:
        yield from found
        raise
    yield from found


def _degenerate(rows: Packed, graph: BasisGraph | None, run: Run) -> Iterator[Packed]:
    cone = DoubleDescription(rows, (), run.control)
    try:
        rays = _race(cone, rows, graph, run)
    except TimeUp:
        yield from engines.salvage(cone, rows, run)
        raise
    yield engines.tidied(rays, run.untimed) if len(rays) <= _SMALL_RESULT else rays


def _race(cone: DoubleDescription, rows: Packed, graph: BasisGraph | None, run: Run) -> Packed:
    """Double description in lexicographic order, beside other orders and other methods."""
    others: list[DoubleDescription] = []
    started = time.monotonic()
    cap = max(4_000, 16 * len(rows))
    while not cone.advance(math.inf, run.memory_limit, run.control, cap):
        spent = time.monotonic() - started
        # So many rays with most rows still to come: the result is likely to be small or hopeless.
        swollen = cone.rows_left > max(len(rows) / 2, 3 * rows.shape[1])
        if (rays := _small_result(rows, graph, spent if swollen else spent / 40, run)) is not None:
            return rays
        if cap >= 32_000:
            others = others or [DoubleDescription(r, (), run.control) for r in _other_orders(rows)]
            for other in others:
                limit = cap // (2 if swollen else 16)
                if other.advance(math.inf, run.memory_limit / 4, run.control, limit):
                    return other.rays(run.untimed)
        cap *= 2
    return cone.rays(run.untimed)


def _other_orders(rows: Packed) -> list[Packed]:
    by_last_column = np.lexsort(rows.reshape(len(rows), -1).T)
    return [rows[::-1], rows[by_last_column]]


def _small_result(
    rows: Packed, graph: BasisGraph | None, seconds: float, run: Run
) -> Packed | None:
    """Every ray, if there are few and an output-sensitive method finds them in time."""
    rivals = (
        [engines.primal_dual] if graph is None else [engines.primal_dual, engines.reverse_search]
    )
    for rival, share in zip(rivals, (1, 1 / 4)):
        if seconds * share < 0.005:
            continue
        attempt = Run(
            "", run.threads, min(seconds * share, run.seconds_left), None, run.memory_limit
        )
        try:
            rays = packed.concatenate([rows[:0], *rival(rows, attempt)])
        except (TimeUp, OutOfRoom, LimitReached):
            continue
        if len(rays) <= _SMALL_RESULT:
            return rays
    return None
