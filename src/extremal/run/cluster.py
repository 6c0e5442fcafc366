"""A search on the workers of a Dask cluster.

A task takes some jobs, works on them for a slice of time, and returns what it found together
with the jobs that are left. It has no other effect, and one answer is taken for each, so it does
not matter how often Dask has to start it.
"""

import math
import pickle
import time
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from extremal import __version__
from extremal._core import Control
from extremal.errors import InputError, LimitReached
from extremal.exact import packed
from extremal.run.search import Findings, Search, Step
from extremal.run.subtrees import Job, paced_walk

#: One runs while the answer of the other travels.
TASKS_PER_THREAD = 2
#: A task splits its jobs while it has fewer than this.
CROWD = 32
_BYTES_PER_TASK = 16 << 20
_POLL_SECONDS = 0.05
_CENSUS_SECONDS = 1.0
_CONNECT_SECONDS = 10
_ATTEMPTS = 3


@dataclass(frozen=True)
class Task:
    #: The pickle of a `Search`, made by the client.
    search: bytes
    jobs: list[Job]
    seconds: float
    version: str = __version__

    def __call__(self) -> tuple[Findings, list[Job]]:
        """What a worker does. The rows come back compact."""
        if self.version != __version__:
            raise RuntimeError(f"it has extremal {__version__}, and the client {self.version}")
        search, pending, parts = _unpickled(self.search), list(self.jobs), []
        deadline, size = time.monotonic() + self.seconds, 0
        pace = {"threads": 1, "crowd": CROWD}
        for findings in paced_walk(
            search, pending, search.budget, packed.unlimited(), seconds=self.seconds / 4, **pace
        ):
            parts.append(findings)
            size += findings.rows.nbytes
            if size > _BYTES_PER_TASK or time.monotonic() > deadline:
                break
        rows, found, work = zip(*parts)
        return Findings(packed.compact(packed.concatenate(rows)), sum(found), sum(work)), pending


@lru_cache(maxsize=4)
def _unpickled(data: bytes) -> Search:
    """A worker builds the compiled part of a search once."""
    search: Search = pickle.loads(data)
    return search


def slice_seconds(elapsed: float, threads: int) -> float:
    """Short at first, to spread the work, and then long enough to spare the scheduler."""
    return min(0.05 + elapsed / 20, max(1.0, threads / 50))


def dealt(jobs: list[Job], running: int, threads: int) -> list[list[Job]]:
    """The jobs of the tasks to add to those that are running."""
    hands = min(TASKS_PER_THREAD * threads - running, len(jobs))
    # Most jobs cost less than the scheduler spends on a task, so the busier it is, the more go
    # into one. What a crowded task leaves still makes two, so that the work goes on spreading.
    while hands > 1 and hands * min((running + hands) // 2, CROWD // 2) > len(jobs):
        hands -= 1
    # Neighbours in the list tend to be alike in size, so they go to different hands.
    return [jobs[k::hands] for k in range(hands)]


@contextmanager
def connected(client: object) -> Iterator[Any]:
    """The `distributed.Client` given, or one of its own for a scheduler's address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'extremal[cluster]'") from None
    if isinstance(client, Client):
        if client.asynchronous or client.status != "running":
            raise InputError("client must be connected, and not asynchronous")
        yield client
        return
    if not isinstance(client, str) or not client.strip():
        raise InputError(
            f"client is {client!r}, but must be a Dask Client or a scheduler's address"
        )
    try:
        own = Client(client, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {client}: {error}") from None
    try:
        yield own
    finally:
        with suppress(OSError):
            own.close(timeout=1)


def steps(
    client: Any, search: Search, pending: list[Job], control: Control
) -> Generator[Step, None, None]:
    """Tasks are handed out only as steps are asked for, so a slow reader holds the cluster back."""
    executor, data = client.get_executor(pure=False), pickle.dumps(search)
    running: dict[Future[Any], list[Job]] = {}
    started, counted, threads, failures = time.monotonic(), -math.inf, 1, 0
    try:
        while pending or running:
            control.poll()
            with _reporting():
                if (now := time.monotonic()) > counted + _CENSUS_SECONDS:
                    threads, counted = max(1, sum(client.nthreads().values())), now
                if hands := dealt(pending, len(running), threads):
                    seconds, pending = slice_seconds(now - started, threads), []
                    for jobs in hands:
                        running[_submit(executor, Task(data, jobs, seconds))] = jobs
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                jobs = running.pop(future)
                if (
                    _has_lost_its_workers(future)
                    and (failures := failures + 1) < _ATTEMPTS * threads
                ):
                    pending = pending + jobs
                    continue
                with _reporting():
                    findings, leftovers = future.result()
                pending, failures = pending + leftovers, 0
                rows = findings.rows.astype("int64")
                yield findings._replace(rows=rows), [pending, *running.values()]
    finally:
        with suppress(Exception):  # The scheduler may be gone.
            executor.shutdown(wait=False)


def _submit(executor: Executor, task: Task) -> Future[tuple[Findings, list[Job]]]:
    return executor.submit(_perform, task)


def _perform(task: Task) -> tuple[Findings, list[Job]]:
    return task()


def _has_lost_its_workers(future: Future[Any]) -> bool:
    """Dask gives up on a task that has seen a few workers die, whatever killed them."""
    from distributed import KilledWorker

    return not future.cancelled() and isinstance(future.exception(), KilledWorker)


@contextmanager
def _reporting() -> Iterator[None]:
    try:
        yield
    except (MemoryError, LimitReached):
        raise
    except (CancelledError, OSError):
        raise LimitReached("the connection to the cluster was lost") from None
    except Exception as error:
        raise LimitReached(f"the cluster failed: {type(error).__name__}: {error}") from error
