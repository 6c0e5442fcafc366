"""A conversion by reverse search, with a checkpoint or on a cluster."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from extremal._core import Control, TimeUp
from extremal._core.enumeration import BasisGraph, OutOfRoom
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra import engines, sampling
from extremal.polyhedra.cones import Section
from extremal.polyhedra.counting import tally
from extremal.run.checkpoint import Checkpoint
from extremal.run.control import Run
from extremal.run.search import Findings, Search
from extremal.run.subtrees import Job

_NODES_PER_JOB = 512
# Where a node costs much, a job has fewer.
_ENTRIES_PER_JOB = 10_000_000
_FIRST_TURN_SECONDS = 0.5
# Reverse search seldom wins below this share of vertices among its bases.
_NEARLY_SIMPLE = 0.35


class RaySearch(Search):
    """Finds the primitive rays of a section in the cone's coordinates, or only their `tally`."""

    def __init__(self, section: Section, control: Control, *, only_count: bool) -> None:
        self._rows = rows = engines.tidied(section.rows, control)
        self._embedding, self._only_count = section._embedding, only_count
        self._graph: BasisGraph | None = None
        self.first_jobs = self.graph(control).first_jobs()
        self.budget = min(_NODES_PER_JOB, 2 * rows.shape[1] + _ENTRIES_PER_JOB // rows.size)

    def definition(self) -> Sequence[Packed | str]:
        embedding = [] if self._embedding is None else [self._embedding]
        return [f"reverse search {self.first_jobs} {self._only_count}", self._rows, *embedding]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_graph": None}

    def graph(self, control: Control) -> BasisGraph:
        self._graph = self._graph or BasisGraph(self._rows, control)
        return self._graph

    def explore(
        self, jobs: Sequence[Job], budget: int, split: bool, control: Control, /
    ) -> tuple[Findings, list[Job]]:
        rays, leftovers = self.graph(control).explore(jobs, budget, split, control)
        if self._embedding is not None:
            rays = packed.products(rays, self._embedding, control)
        return self.findings(rays, control), leftovers

    def findings(self, rays: Packed, control: Control) -> Findings:
        rows = tally(rays) if self._only_count else packed.primitive(rays, control)
        return Findings(rows, len(rays), len(rays))

    def total_work(self, control: Control, /) -> float | None:
        return sampling.expected_rays(self.graph(control), control)

    def is_promising(self, control: Control) -> bool:
        if sampling.is_tall(self._rows):
            return False
        steps = min(8 * self._rows.shape[1], 160)
        return self.graph(control).sample_yield(steps, control)[0] >= _NEARLY_SIMPLE


def ray_batches(
    section: Section, run: Run, method: str, *, only_count: bool = False, partial: bool = False
) -> Iterator[Packed]:
    """As `RaySearch` finds them. From a checkpoint they come only once it is complete, so that a
    short run spends its time on new ones; with `partial`, also before a limit is raised.
    """
    assert run.long is not None
    search = RaySearch(section, run.control, only_count=only_count)
    checkpoint, batches = run.long.checkpoint, run.long.new_batches(search, run)
    if checkpoint is None:
        yield from batches
        return
    try:
        if method == "auto" and run.long.client is None:
            _take_turns(search, batches, section, checkpoint, run)
        else:
            for _ in batches:
                pass
    except (TimeUp, LimitReached):
        if partial:
            yield from checkpoint.batches(search)
        raise
    checkpoint.save()
    yield from checkpoint.batches(search)


def _take_turns(
    search: RaySearch, batches: Iterator[Packed], section: Section, checkpoint: Checkpoint, run: Run
) -> None:
    """The other engines cannot resume, but may be a thousand times faster. So they get turns."""
    turn, started = _FIRST_TURN_SECONDS, time.monotonic()
    for _ in batches:
        if time.monotonic() - started < turn or not any(checkpoint.state(search).pending):
            continue
        share = 1 / 16 if search.is_promising(run.control) else 2
        attempt = run.trial(min(turn * share, run.seconds_left / 2))
        with suppress(TimeUp, OutOfRoom, LimitReached):
            whole = section.ray_slices(attempt)
            checkpoint.settle(search, (search.findings(rays, run.untimed) for rays in whole))
            return
        turn, started = 4 * turn, time.monotonic()
