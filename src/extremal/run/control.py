"""The threads, time limit and progress of one public call."""

import math
import numbers
import os
import time
from collections.abc import Callable, Collection, Sequence
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from extremal._core import Control, TimeUp
from extremal.errors import InputError, LimitReached
from extremal.run.memory import checked_memory_limit
from extremal.run.progress import Bar, Gauge, Progress, ProgressOption

if TYPE_CHECKING:
    from extremal.exact.packed import Packed
    from extremal.run.long_run import LongRun

CheckpointOption: TypeAlias = str | os.PathLike[str] | None

_MAX_THREADS = 1024


class Run:
    """Checks a call's common options, and holds the `control` that the core's functions take.

    Python loops call `control.poll()`. At the time limit that, like the core, raises `TimeUp`.
    One that leaves the `with` block becomes a `LimitReached` with no partial result.
    """

    def __init__(
        self,
        task: str,
        threads: int | None = None,
        time_limit: float | None = None,
        progress: ProgressOption = None,
        memory_limit: float | None = None,
    ) -> None:
        self.memory_limit = checked_memory_limit(memory_limit)
        #: What `auto` may spend before it turns to a method that streams, where one would do.
        self.allowance = self.memory_limit
        self.threads = _checked_threads(threads)
        self.time_limit = _checked_seconds(time_limit)
        self._started = started = time.monotonic()
        self._bar = Bar() if progress is True else None
        listener = self._bar or _checked_listener(progress)
        self._is_watched = listener is not None
        #: Set by `prolong`.
        self.long: LongRun | None = None

        # No reference to `self`: a cycle through the core could never be collected.
        def report(fraction: float, found: int, gap: float) -> None:
            assert listener is not None
            done = min(fraction, 1.0) if fraction >= 0 else None
            elapsed = time.monotonic() - started
            listener(Progress(task, elapsed, done, found, gap if gap >= 0 else None))

        self.control = Control(self.threads, self.time_limit, None if listener is None else report)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.time_limit - (time.monotonic() - self._started))

    @property
    def untimed(self) -> Control:
        """For short work on results that are in hand, which the time limit should not lose."""
        return Control(self.threads, math.inf, None)

    def trial(self, seconds: float) -> "Run":
        """A silent run within this one, which stops after `seconds` at the latest."""
        seconds = max(0, min(seconds, self.seconds_left))
        trial = Run("", self.threads, seconds, None, self.memory_limit)
        trial.allowance = self.allowance
        return trial

    def gauge(self, total_work: Callable[[Control], float | None]) -> Gauge:
        """`total_work` estimates until its control's time is up. Only a watched run calls it."""

        def estimate(seconds: float) -> float | None:
            return total_work(self.trial(seconds).control)

        return Gauge(self.control, estimate if self._is_watched else None)

    def prolong(
        self,
        checkpoint: object,
        client: object,
        method: str,
        task: str,
        problem: "Callable[[], Sequence[Packed | str]]",
    ) -> None:
        """Have the tree searches of this run use a checkpoint or a cluster, if either is given.

        A checkpoint must have been made for this `task`, and for what `problem` returns.
        """
        if checkpoint is None and client is None:
            return
        if method not in ("auto", "search", "reverse-search"):
            wanted = "use a cluster" if checkpoint is None else "keep a checkpoint"
            raise InputError(f"the method {method!r} cannot {wanted}; only a tree search can")
        from extremal.run.long_run import LongRun

        self.long = LongRun(checkpoint, client, task, problem())

    def limit_reached(self, partial: Any = None) -> LimitReached:
        message = f"the time limit of {self.time_limit:g} s was reached"
        if self.long is not None and self.long.checkpoint is not None:
            message += f"; run it again to go on from {self.long.checkpoint.path}"
        return LimitReached(message, partial)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        if self._bar is not None:
            self._bar.close()
        if self.long is not None:
            self.long.close()
        if isinstance(error, TimeUp):
            raise self.limit_reached() from None


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}, but must be one of {', '.join(map(repr, choices))}")


def _checked_threads(threads: object) -> int:
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if isinstance(threads, bool) or not isinstance(threads, numbers.Integral) or int(threads) < 1:
        raise InputError(f"threads is {threads!r}, but must be a positive whole number")
    return min(int(threads), _MAX_THREADS)


def _checked_seconds(seconds: object) -> float:
    if seconds is None:
        return math.inf
    if (
        isinstance(seconds, bool)
        or not isinstance(seconds, numbers.Real)
        or not float(seconds) >= 0
    ):
        raise InputError(f"time_limit is {seconds!r}, but must be a number of seconds, 0 or more")
    return float(seconds)


def _checked_listener(progress: ProgressOption) -> Callable[[Progress], object] | None:
    if callable(progress):
        return progress
    if progress not in (None, False):
        raise InputError(f"progress is {progress!r}, but must be True, False or a function")
    return None
