"""What a long call says while it works."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from extremal._core import Control

_QUIET_SECONDS = 1.0
_FIRST_ESTIMATE_SECONDS = 0.3


@dataclass(frozen=True)
class Progress:
    """What a `progress` callback is given, several times a second."""

    task: str
    #: Seconds since the call began.
    elapsed: float
    #: An estimate between 0 and 1, or None where there is none.
    fraction_done: float | None
    #: Results so far; for an incremental method, those of its present stage.
    found: int
    #: In an optimisation, the distance from the best value to the proven bound.
    gap: float | None


#: True for a bar on standard error, or a function to call.
ProgressOption: TypeAlias = bool | Callable[[Progress], object] | None


class Bar:
    """A progress bar on standard error, which appears only once the work proves long."""

    def __init__(self) -> None:
        self._bar: Any = None
        #: The first report with a fraction, which after a checkpoint need not be near 0.
        self._first: Progress | None = None

    def __call__(self, progress: Progress) -> None:
        if progress.elapsed < _QUIET_SECONDS:
            return
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(desc=progress.task, total=1, file=sys.stderr, leave=False)
            self._bar.start_t = time.time() - progress.elapsed
        known = progress.fraction_done is not None
        gauge = "{percentage:3.0f}%|{bar}| " if known else ""
        self._bar.bar_format = "{desc}: " + gauge + "{elapsed}{postfix}"
        self._bar.n = progress.fraction_done or 0
        note = f"{progress.found:,} found" if progress.gap is None else f"gap {progress.gap:.4g}"
        if (seconds := self._seconds_left(progress)) is not None:
            note = f"about {self._bar.format_interval(seconds)} left, {note}"
        self._bar.set_postfix_str(note)

    def _seconds_left(self, now: Progress) -> float | None:
        if now.fraction_done is None:
            return None
        self._first = first = self._first or now
        gained, spent = now.fraction_done - (first.fraction_done or 0), now.elapsed - first.elapsed
        return (1 - now.fraction_done) * spent / gained if gained > 0 and spent > 1 else None

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


class Gauge:
    """Turns the work done into a fraction, by an estimate that improves as the run goes on.

    `estimate` is given seconds to spend, and is None where nobody watches.
    """

    def __init__(self, control: Control, estimate: Callable[[float], float | None] | None) -> None:
        self._control, self._estimate = control, estimate
        self._started, self._due = time.monotonic(), _FIRST_ESTIMATE_SECONDS
        self._total: float | None = None
        self._work = self._fraction = 0.0

    def show(self, work: int, found: int) -> None:
        elapsed = time.monotonic() - self._started
        if self._estimate is not None and elapsed >= self._due:
            self._total = self._estimate(min(0.1 + elapsed / 20, 20)) or self._total
            self._due = elapsed * (4 if self._total else 2)
        if self._total is not None and work > self._work:
            # Each step takes its share of what is left, so a new estimate never sets the bar back.
            step, left = work - self._work, max(self._total - work, work / 10)
            self._fraction += (1 - self._fraction) * step / (step + left)
            self._work = work
        self._control.set_progress(-1 if self._total is None else self._fraction, found, -1)
