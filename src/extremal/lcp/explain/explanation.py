"""`explain_lcp`, and the object that it returns."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from extremal.errors import LimitReached
from extremal.exact import display
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector, as_vector
from extremal.lcp.classes import Classification, Verdict, classify, faces, report
from extremal.lcp.classes.cones import ComplementaryCone
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.subject import DENSE_ORDER
from extremal.lcp.classes.verdict import OUT_OF_TIME, brief
from extremal.lcp.explain import predictions, questions
from extremal.lcp.explain.predictions import Prediction
from extremal.run.progress import ProgressOption

_PLACES = {
    questions.OUTSIDE: "outside D(M), the set of solvable q",
    questions.BOUNDARY: "on the boundary of D(M), the set of solvable q",
    questions.INTERIOR: "inside D(M), the set of solvable q",
    None: "undecided",
}
_LISTED_CONES = 8


def explain_lcp(
    M: Any,
    q: Any,
    *,
    d: Any = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> "Explanation":
    """What is known about w = M z + q, w >= 0, z >= 0, w'z = 0, and why.

    Each attribute is worked out when it is asked for. The options are those of `classify`.

    >>> problem = explain_lcp([[1, -1], [-1, 1]], [-1, 1])
    >>> problem.position, [prediction.claim for prediction in problem.predictions]
    ('boundary', ['solvable', 'infinite', 'ray', 'convex'])
    >>> problem.rays_at([1, 0])
    RationalMatrix([[1, 1]])
    """
    classes = classify(M, d=d, threads=threads, time_limit=time_limit, progress=progress)
    return Explanation(classes, as_vector(q, "q", classes._M.order))


@dataclass(frozen=True, repr=False, eq=False)
class Explanation:
    """One LCP and its structure. `print` gives a report in plain words."""

    #: The classes and the structure of M.
    classes: Classification
    q: Vector

    @cached_property
    def position(self) -> str | None:
        """Of q in the set of solvable vectors: outside, boundary or interior. None if undecided."""
        return self.classes._try(partial(questions.position, q=self.q), self.classes._time_limit)

    @cached_property
    def nondegenerate(self) -> Verdict:
        """Whether every solution has z + w > 0. The witness is a solution z that has not."""
        return self._verdict(questions.nondegenerate, self.classes._time_limit)

    @cached_property
    def has_ray(self) -> Verdict:
        """Whether z + t v is a solution for all t >= 0, for some z and v. The witness is (z, v)."""
        return self._verdict(questions.has_ray, self.classes._time_limit)

    @cached_property
    def cones(self) -> tuple[ComplementaryCone, ...]:
        """The complementary cones that hold q."""
        return self.classes._ask("cones", self._cones, self.classes._time_limit)

    @cached_property
    def predictions(self) -> tuple[Prediction, ...]:
        """What follows from the classes of M and from whether q is feasible, or strictly so."""
        seconds = self.classes._report_seconds
        verdicts = self.classes._survey(predictions.PREMISES, seconds / 2)
        return self._predict(verdicts, seconds / 2)

    def rays_at(self, z: Any) -> RationalMatrix:
        """The extreme directions v for which z + t v is a solution for all t >= 0."""
        question = partial(questions.rays_at, q=self.q, z=as_vector(z, "z", len(self.q)))
        return self.classes._ask("solution rays", question, self.classes._time_limit)

    def __str__(self) -> str:
        return "\n".join(self._findings().lines())

    def __repr__(self) -> str:
        return f"<Explanation of an LCP of order {len(self.q)}>"

    def _repr_html_(self) -> str:
        return display.vectors(self, "q")

    def _verdict(self, question: Callable[..., Verdict], seconds: float | None) -> Verdict:
        try:
            return self.classes._ask("explaining", partial(question, q=self.q), seconds)
        except LimitReached as error:
            return Verdict(None, reason=OUT_OF_TIME if "time limit" in str(error) else str(error))

    def _cones(self, c: Inquiry) -> tuple[ComplementaryCone, ...]:
        return tuple(ComplementaryCone(J, c.M) for J in faces.supports_holding(c, self.q))

    def _predict(self, verdicts: dict[str, Verdict], seconds: float) -> tuple[Prediction, ...]:
        place = self.classes._try(partial(questions.feasible_position, q=self.q), seconds / 2)
        is_apart = self.classes._try(predictions.tail_is_apart, seconds / 2)
        return predictions.predict(verdicts, place, min(self.q) >= 0, bool(is_apart))

    def _findings(self) -> "Findings":
        """Everything, within the time of one report."""
        classes, deadline = self.classes, time.monotonic() + self.classes._report_seconds

        def share(parts: int) -> float:
            return max(0.0, deadline - time.monotonic()) / parts

        matrix = classes._findings(share(2))
        return Findings(
            matrix,
            self._predict(matrix.verdicts, share(2)),
            classes._try(partial(questions.position, q=self.q), share(2)),
            self._verdict(questions.nondegenerate, share(3)),
            self._verdict(questions.has_ray, share(2)),
            classes._try(self._cones, share(2)),
        )


@dataclass(frozen=True)
class Findings:
    """What a report on one problem holds. None stands for undecided."""

    matrix: report.Findings
    predictions: tuple[Prediction, ...]
    position: str | None
    nondegenerate: Verdict
    has_ray: Verdict
    cones: tuple[ComplementaryCone, ...] | None

    @property
    def ran_out_of_time(self) -> bool:
        reasons = (self.nondegenerate.reason, self.has_ray.reason)
        is_dense = self.matrix.order <= DENSE_ORDER  # Then nothing else leaves a question open.
        is_cut = is_dense and (self.position is None or self.cones is None)
        return is_cut or OUT_OF_TIME in reasons or self.matrix.ran_out_of_time

    def lines(self) -> Iterator[str]:
        heading, *rest = self.matrix.lines()
        yield heading
        yield from report.section("What the theorems predict", list(map(str, self.predictions)))
        lines = [
            f"position: {_PLACES[self.position]}",
            f"nondegenerate? {report.answer(self.nondegenerate)}",
            f"solution ray? {report.answer(self.has_ray)}",
            f"cones that hold it: {'undecided' if self.cones is None else len(self.cones)}",
        ]
        for cone in (self.cones or ())[:_LISTED_CONES]:
            lines.append(f"  support {brief(cone.support)}{', singular' * cone.is_singular}")
        if len(self.cones or ()) > _LISTED_CONES:
            lines.append("  ...")
        yield from report.section("This q", lines)
        yield from rest
