"""The answer to a question of yes or no, with its evidence."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from extremal.errors import LimitReached
from extremal.exact import display
from extremal.exact.numbers import Vector
from extremal.lcp.perron.entries import whole

OUT_OF_TIME = "the time limit was reached"

_SHOWN_ENTRIES = 12


@dataclass(frozen=True, repr=False, eq=False)
class Verdict:
    """`holds` is True, False, or None if undecided; `bool()` then raises `LimitReached`.

    >>> verdict = ex.classify([[1, 2], [2, 1]])["P"]
    >>> bool(verdict), verdict.witness, verdict.reason
    (False, (0, 1), 'a principal minor is not positive')
    """

    holds: bool | None
    #: Evidence that can be checked on its own, or None. The manual gives its form for each class.
    witness: Any = None
    reason: str = ""
    #: If the witness is that of another class, on which this verdict rests: the key of that class.
    via: str | None = None

    def __bool__(self) -> bool:
        if self.holds is None:
            raise LimitReached(f"undecided: {self.reason}")
        return self.holds

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Verdict):
            return NotImplemented
        mine, theirs = (
            tuple(w.tolist()) if isinstance(w, np.ndarray) else w
            for w in (self.witness, other.witness)
        )
        return (self.holds, mine, self.via) == (other.holds, theirs, other.via)

    def __hash__(self) -> int:
        return hash((self.holds, self.via))

    def __repr__(self) -> str:
        witness = "" if self.witness is None else f", witness={brief(self.witness)}"
        return f"Verdict({self.holds}{witness}{f', via={self.via!r}' if self.via else ''})"

    def _repr_html_(self) -> str:
        return display.table(repr(self), [("reason", [self.reason])] if self.reason else [])


def direction(x: Iterable[Any]) -> Vector:
    """A witness whose length does not matter, as coprime integers."""
    return tuple(map(Fraction, whole(np.array(list(x), object))))


def brief(value: Any) -> str:
    """A number, or nested tuples of them, cut short if long."""
    if isinstance(value, tuple | np.ndarray):
        more = [f"... {len(value)} in all"] if len(value) > _SHOWN_ENTRIES else []
        return f"({', '.join([*map(brief, value[: 4 if more else None]), *more])})"
    return display.short_number(value)
