"""What a long call says while it works."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

_QUIET_SECONDS = 1.0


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
        self._bar.set_postfix_str(note)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
