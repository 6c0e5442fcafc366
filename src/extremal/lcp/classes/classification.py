"""`classify`, and the mapping that it returns."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NoReturn, TypeVar

from extremal._core import TimeUp
from extremal.errors import InputError, LimitReached
from extremal.exact import display, packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector, as_vector, is_index
from extremal.lcp.blocks import Blocks
from extremal.lcp.classes import report
from extremal.lcp.classes.cones import ComplementaryCone, subsets
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.rules import CLASSES, RULES
from extremal.lcp.classes.subject import Subject
from extremal.lcp.classes.verdict import OUT_OF_TIME, Verdict
from extremal.lcp.perron.entries import Undecided
from extremal.run.control import Run
from extremal.run.progress import ProgressOption

T = TypeVar("T")

#: What a report may take in all, if no time limit was given.
REPORT_SECONDS = 10.0


def classify(
    M: Any,
    *,
    d: Any = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> "Classification":
    """The classes of a square matrix that bear on the LCP w = M z + q, w >= 0, z >= 0, w'z = 0.

    The result maps keys such as "P", "K0" and "copositive" to a `Verdict`. Each is worked out
    when it is asked for, within `time_limit`, and `holds` is None if that did not decide it.
    `d` > 0 is the vector of Garcia's and Todd's classes, by default all ones.

    >>> classes = classify([[1, -1], [-2, 2]])
    >>> classes["K0"], classes["P"], classes["R0"]
    (Verdict(True), Verdict(False, witness=(0, 1)), Verdict(False, witness=(1, 1)))
    """
    Run("classifying", threads, time_limit, None if progress is True else progress)
    subject = Subject(M)
    vector = None if d is None else as_vector(d, "d", subject.order)
    for i, value in enumerate(vector or ()):
        if value <= 0:
            raise InputError(f"d[{i}] is {value}, but must be positive")
    return Classification(subject, vector, threads, time_limit, progress)


class Classification(Mapping[str, Verdict]):
    """The verdicts on one matrix, and its structure. `print` gives a report in plain words."""

    _M: Subject
    _d: Vector | None
    _threads: int | None
    _time_limit: float | None
    _progress: ProgressOption
    _known: dict[str, Verdict]
    #: The undecided verdicts, each with the seconds that it was given.
    _open: dict[str, tuple[Verdict, float]]

    def __init__(
        self,
        M: Subject,
        d: Vector | None,
        threads: int | None,
        time_limit: float | None,
        progress: ProgressOption,
    ) -> None:
        vars(self).update(_M=M, _d=d, _threads=threads, _time_limit=time_limit, _progress=progress)
        vars(self).update(_known={}, _open={})

    def __getitem__(self, key: str) -> Verdict:
        if key not in CLASSES:
            raise KeyError(f"{key!r} is not a class; the keys are {', '.join(CLASSES)}")
        return self._verdict(key, self._time_limit)

    def __contains__(self, key: object) -> bool:
        return key in CLASSES

    def __iter__(self) -> Iterator[str]:
        return iter(CLASSES)

    def __len__(self) -> int:
        return len(CLASSES)

    @cached_property
    def blocks(self) -> Blocks | None:
        """The block structure of a Z-matrix; None for any other."""
        return self._ask("blocks", find_blocks, self._time_limit)

    @cached_property
    def null_rays(self) -> RationalMatrix:
        """The extreme rays of {x >= 0 : Mx = 0}, as coprime integers."""
        return self._ask("null rays", find_null_rays, self._time_limit)

    @property
    def interior_ray(self) -> Verdict:
        """Whether some q in the interior of the solvable set has a solution ray; such a q."""
        return self._verdict("interior_ray", self._time_limit)

    def cone(self, support: Iterable[int]) -> ComplementaryCone:
        """The complementary cone that takes these columns, counted from 0, from -M."""
        indices: list[Any] = list(support) if isinstance(support, Iterable) else [None]
        if not all(is_index(j, self._M.order) for j in indices):
            raise InputError(f"the support must list indices from 0 to {self._M.order - 1}")
        self._ask("cones", lambda c: c.M.exact, None)
        return ComplementaryCone(tuple(sorted(set(map(int, indices)))), self._M)

    def cones(self) -> Iterator[ComplementaryCone]:
        """All 2^n complementary cones, by the size of the support."""
        return map(self.cone, subsets(range(self._M.order)))

    def __str__(self) -> str:
        return "\n".join(self._findings(self._report_seconds).lines())

    def __repr__(self) -> str:
        held = [key for key in CLASSES if key in self._known and self._known[key].holds]
        known = f"; so far {', '.join(held[:6])}{', ...' * (len(held) > 6)}" if held else ""
        return f"<Classification of order {self._M.order}{known}>"

    def _repr_html_(self) -> str:
        """Shows what is known already, and computes nothing."""
        known = [(key, self._known[key].holds) for key in CLASSES if key in self._known]
        groups = (("in", True), ("not in", False))
        rows = [(label, [key for key, holds in known if holds is kind]) for label, kind in groups]
        return display.table(repr(self), (row for row in rows if row[1]))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Classification cannot be changed")

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_progress": self._progress is True}

    @property
    def _report_seconds(self) -> float:
        return REPORT_SECONDS if self._time_limit is None else float(self._time_limit)

    def _inquiry(self, run: Run) -> Inquiry:
        return Inquiry(self._M, self._d, RULES, self._known, run)

    def _ask(self, task: str, question: Callable[[Inquiry], T], seconds: float | None) -> T:
        """Raises `LimitReached` if there is no answer."""
        with Run(task, self._threads, seconds, self._progress) as run:
            try:
                return question(self._inquiry(run))
            except Undecided as error:
                raise LimitReached(str(error)) from None

    def _verdict(self, key: str, seconds: float | None) -> Verdict:
        allowed = math.inf if seconds is None else float(seconds)
        with Run(f"testing {key}", self._threads, seconds, self._progress) as run:
            inquiry = self._inquiry(run)
            if key not in self._known and key in self._open and allowed <= self._open[key][1]:
                return inquiry.fallback(key, self._open[key][0].reason)
            try:
                verdict = inquiry[key]
            except TimeUp:
                verdict = inquiry.fallback(key, OUT_OF_TIME)
        if verdict.holds is None:
            self._open[key] = verdict, allowed
        return verdict

    def _survey(self, keys: list[str], seconds: float) -> dict[str, Verdict]:
        """Many verdicts in a shared time, such that no hard one starves the easy ones."""
        deadline = time.monotonic() + seconds
        verdicts = dict.fromkeys(keys, Verdict(None, reason=OUT_OF_TIME))
        for is_first in (True, False):
            waiting = [key for key in keys if verdicts[key].reason == OUT_OF_TIME]
            for done, key in enumerate(waiting):
                left = max(0.0, deadline - time.monotonic())
                share = left / (len(waiting) - done) / (1 + is_first)
                # These take polynomial time, and most others wait for them.
                verdicts[key] = self._verdict(key, left / 2 if key in ("K", "PD") else share)
        # A late verdict may settle an earlier one.
        with Run("classifying") as run:
            settle = self._inquiry(run).fallback
            return {k: settle(k, v.reason) if v.holds is None else v for k, v in verdicts.items()}

    def _findings(self, seconds: float) -> report.Findings:
        """Everything, in about this time."""
        deadline = time.monotonic() + seconds
        blocks = self._try(find_blocks, seconds / 2)
        verdicts = self._survey([*CLASSES, "interior_ray"], 0.9 * (deadline - time.monotonic()))
        rays = self._try(find_null_rays, max(0.0, deadline - time.monotonic()))
        return report.Findings(self._M.order, verdicts, blocks, rays)

    def _try(self, question: Callable[[Inquiry], T], seconds: float | None) -> T | None:
        try:
            return self._ask("structure", question, seconds)
        except LimitReached:
            return None


def find_blocks(c: Inquiry) -> Blocks | None:
    return c.graph().partition() if c.M.is_z else None


def find_null_rays(c: Inquiry) -> RationalMatrix:
    from extremal.polyhedra.polyhedron import Polyhedron

    if c.M.is_z or c.at_hand("R0").holds:
        rays = [ray.tolist() for ray in c.graph().null_rays(c.control)] if c.M.is_z else []
        return RationalMatrix._of_integers(packed.pack(rays, c.M.order))
    cone = Polyhedron.from_standard_form(c.M.exact, [0] * c.M.order)
    return cone.convert(threads=c.run.threads, time_limit=c.run.seconds_left).rays
