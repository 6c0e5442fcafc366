"""A forecast of a conversion."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from extremal._core import TimeUp
from extremal._core.enumeration import BasisGraph, OutOfRoom
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra import engines, sampling
from extremal.polyhedra.cones import Cone, Section
from extremal.polyhedra.descriptions import without_infinity
from extremal.run.control import Run
from extremal.run.estimate import Estimate, last_by, seconds_to_spend

#: Turns the rays of the section into text, and returns the number of results and of bytes.
Writer: TypeAlias = Callable[[Iterable[Packed]], tuple[int, int]]


def of_conversion(given: Cone, of_halfspaces: bool, run: Run) -> Estimate:
    """With the results as plain rows of numbers."""
    if of_halfspaces and not len(given.rows):
        return Estimate._measured(1, 0, 0.0)  # The one row that says that the set is empty.

    def write(batches: Iterable[Packed]) -> tuple[int, int]:
        control, count, size, is_empty = run.untimed, 0, 0, not of_halfspaces
        for rows in batches:
            is_empty = is_empty and not rows[:, 0].any()
            if of_halfspaces:
                rows = without_infinity(packed.primitive(rows, control))
            points = rows[:, 0].any(axis=1) & (not of_halfspaces)
            for part, rational in ((rows[points], True), (rows[~points], False)):
                size += sum(map(len, packed.format_rows(part, rational=rational, control=control)))
            count += len(rows)
        return (0, 0) if is_empty else (count, size)

    return of_section(Section(given, run, orthogonal=not of_halfspaces), "auto", write, run)


def of_section(
    section: Section, method: str, write: Writer, run: Run, *, only_count: bool = False
) -> Estimate:
    """Try the conversion itself; failing that, sample the bases and time reverse search."""
    seconds, started = seconds_to_spend(run), time.monotonic()
    with suppress(TimeUp, OutOfRoom, LimitReached):
        trial = run.trial(0.3 * seconds)
        count, size = write(_polled(section.ray_slices(trial, method), trial))
        return Estimate._measured(count, size, time.monotonic() - started)
    run.control.poll()
    if sampling.is_tall(section.rows) and (
        estimate := _extrapolated(section, write, run.trial(started + seconds - time.monotonic()))
    ):
        return estimate
    graph = BasisGraph(engines.tidied(section.rows, run.control), run.control)
    if not graph.first_jobs():
        return Estimate._measured(0, 0, time.monotonic() - started)
    node_seconds, rays = _time_per_node(graph, 0.15 * seconds, run)
    census = last_by(started + seconds, sampling.censuses(graph, run.control))
    places = [[0, -1, *cobasis] for cobasis in census.examples]
    examples = graph.explore(places, 0, False, run.untimed)[0] if places else rays
    row_bytes, _ = _cost_per_row(section.embedded(examples, run), write)
    _, row_seconds = _cost_per_row(section.embedded(rays, run), write)
    total = census.bases * node_seconds / run.threads + (
        0 if only_count else census.rays * row_seconds
    )
    return Estimate._sampled(census.rays, census.hits, row_bytes, total, census.spread)


def _extrapolated(section: Section, write: Writer, run: Run) -> Estimate | None:
    """Convert ever larger random parts of the rows while time lasts, and extend the trend."""
    size, columns, _ = section.rows.shape
    order = np.random.default_rng(0).permutation(size)
    trend: list[tuple[int, int, float]] = []
    with suppress(TimeUp, OutOfRoom, LimitReached):
        for power in range((size // (4 * columns)).bit_length() - 1, 0, -1):
            started, rows = time.monotonic(), section.rows[order[: size >> power]]
            part = Section(Cone(rows, rows[:0]), run)
            rays = (section.embedded(batch, run) for batch in part.ray_slices(run))
            count, length = write(_polled(rays, run))
            trend.append((count, length, time.monotonic() - started))
            doublings_left = power
    if len(trend) < 3 or not trend[-3][0] * trend[-1][0]:
        return None
    count, length, seconds = trend[-1]
    growth = max(1, count / trend[-3][0]) ** (doublings_left / 2)
    seconds *= max(growth, 2**doublings_left)
    return Estimate._sampled(count * growth, count, length / count, seconds)


def _polled(batches: Iterable[Packed], run: Run) -> Iterator[Packed]:
    for batch in batches:
        run.control.poll()
        yield batch


def _time_per_node(graph: BasisGraph, seconds: float, run: Run) -> tuple[float, Packed]:
    """On one thread. The second value is some of the rays."""
    jobs, budget, nodes, spent, found = graph.first_jobs(), 4, 0, 0.0, []
    while jobs and (not nodes or spent < seconds / 2):
        started = time.monotonic()
        rays, jobs = graph.explore(jobs, budget, False, run.control)
        spent, nodes, budget = spent + time.monotonic() - started, nodes + budget, 2 * budget
        found.append(rays[:10_000].copy())
    return spent / nodes, packed.concatenate(found)[-10_000:]


def _cost_per_row(rays: Packed, write: Writer) -> tuple[float, float]:
    """Bytes and seconds."""
    frame, started = write([])[1], time.monotonic()
    size, count = max(0, write([rays])[1] - frame), max(1, len(rays))
    return size / count, (time.monotonic() - started) / count
