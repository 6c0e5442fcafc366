"""What a long call would find, and what it would cost."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Self, TypeVar

from extremal._core import TimeUp
from extremal.run.control import Run

_SECONDS_TO_SPEND = 5.0

_Sample = TypeVar("_Sample")


@dataclass(frozen=True)
class Estimate:
    """A forecast from a short sample. It is no bound, unless `is_exact`."""

    #: The number of results, and a range in which it very probably lies.
    count: int
    low: int
    high: int
    #: The size of the results as text.
    bytes: int
    #: What the tree search needs to find and write them, on the threads that were asked for.
    seconds: float
    #: The run was so short that it was carried out. All figures are then measured.
    is_exact: bool

    @classmethod
    def _measured(cls, count: int, size: int, seconds: float) -> Self:
        return cls(count, count, count, size, seconds, True)

    @classmethod
    def _sampled(
        cls, count: float, hits: float, row_bytes: float, seconds: float, spread: float = 2
    ) -> Self:
        """`count` was scaled up from `hits` results in the sample, or from half of one.

        The scale itself is seldom off by more than the factor `spread`.
        """
        root = math.sqrt(hits)
        low, high = (
            count * max(0, root + shift) ** 2 / max(hits, 0.5) for shift in (-1, 1 + (hits < 2))
        )
        bounds = math.floor(low / spread), math.ceil(high * spread)
        return cls(round(count), *bounds, round(count * row_bytes), seconds, False)

    def __repr__(self) -> str:
        return f"<Estimate: {self._phrase('results')}>"

    def _phrase(self, results: str) -> str:
        cost = f"{_size(self.bytes)}, {_duration(self.seconds)}"
        if self.is_exact:
            return f"exactly {self.count:,} {results}, {cost}"
        count, low, high = map(_two_digits, (self.count, self.low, self.high))
        if self.low == 0:  # The sample met hardly any.
            return f"probably fewer than {high} {results}, {_duration(self.seconds)}"
        return f"about {count} {results} (likely {low} to {high}), {cost}"


def seconds_to_spend(run: Run) -> float:
    return min(_SECONDS_TO_SPEND, 0.9 * run.seconds_left)


def last_by(deadline: float, samples: Iterator[_Sample]) -> _Sample:
    """Draw while another sample should fit. The first is awaited even if it is late."""
    started = time.monotonic()
    last = next(samples)
    with suppress(TimeUp):
        # Each takes up to twice as long as the one before.
        while (now := time.monotonic()) + 2 * (now - started) < deadline:
            started, last = now, next(samples)
    return last


def _two_digits(number: int) -> str:
    digits = len(str(number))
    if digits > 12:
        return f"{number / 10 ** (digits - 1):.1f}e{digits - 1}"
    return f"{round(number, 2 - digits):,}"


def _size(count: int) -> str:
    power = min((len(str(count)) - 1) // 3, 5)
    if power == 0 or count >= 10**18:
        return f"{count if power == 0 else _two_digits(count)} bytes"
    return f"{count / 1000**power:.{int(count < 10 * 1000**power)}f} {' kMGTP'[power]}B"


def _duration(seconds: float) -> str:
    for unit, length in (
        ("years", 31_557_600),
        ("days", 86_400),
        ("hours", 3_600),
        ("minutes", 60),
    ):
        if seconds >= 2 * length:
            return f"{_two_digits(round(seconds / length))} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"
