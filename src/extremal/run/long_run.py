"""A call that has a checkpoint, a cluster, or both."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from extremal.exact.packed import Packed
from extremal.run import subtrees
from extremal.run.checkpoint import Checkpoint, State
from extremal.run.search import Search, Step, digest

if TYPE_CHECKING:
    from extremal.run.control import Run

# As much as an interruption loses.
_SECONDS_PER_ROUND = 0.2
_JOBS_PER_THREAD = 32


class LongRun:
    """`task` and `problem` are what a checkpoint must have been made for."""

    def __init__(
        self, checkpoint: object, client: object, task: str, problem: Sequence[Packed | str]
    ) -> None:
        self.checkpoint: Checkpoint | None = None
        self.client: object = None
        with ExitStack() as stack:
            if client is not None:
                from extremal.run import cluster

                self.client = stack.enter_context(cluster.connected(client))
            if checkpoint is not None:
                opened = Checkpoint(checkpoint, task, digest(*problem))
                self.checkpoint = stack.enter_context(closing(opened))
            self._open = stack.pop_all()

    def close(self) -> None:
        self._open.close()

    def batches(self, search: Search, run: "Run") -> Iterator[Packed]:
        """All the rows of the search, each as often as one unbroken search would find it."""
        if self.checkpoint is not None:
            yield from self.checkpoint.batches(search)
        yield from self.new_batches(search, run)

    def new_batches(self, search: Search, run: "Run") -> Iterator[Packed]:
        """Go on with the search. Each batch is in the checkpoint by the time it is yielded."""
        state = self.checkpoint.state(search) if self.checkpoint else State([search.first_jobs])
        pending = [job for jobs in state.pending for job in jobs]
        found, work, gauge = state.found, state.work, run.gauge(search.total_work)
        for step in self._open.enter_context(closing(self._steps(search, pending, run))):
            if self.checkpoint is not None:
                self.checkpoint.record(search, step)
            findings = step[0]
            found, work = found + findings.found, work + findings.work
            yield findings.rows
            gauge.show(work, found)

    def _steps(
        self, search: Search, pending: list[subtrees.Job], run: "Run"
    ) -> Generator[Step, None, None]:
        if self.client is not None:
            from extremal.run import cluster

            yield from cluster.steps(self.client, search, pending, run.control)
            return
        crowd = max(subtrees.JOBS_PER_ROUND, _JOBS_PER_THREAD * run.threads)
        pace = {"threads": run.threads, "crowd": crowd}
        for findings in subtrees.paced_walk(
            search, pending, search.budget, run.control, seconds=_SECONDS_PER_ROUND, **pace
        ):
            yield findings, [list(pending)]
