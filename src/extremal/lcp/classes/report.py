"""What the verdicts on a matrix mean, in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from extremal.exact.matrix import RationalMatrix
from extremal.lcp.blocks import Blocks
from extremal.lcp.classes.verdict import OUT_OF_TIME, Verdict, brief

_LISTED = 8
_ANSWERS = {True: "yes", False: "no", None: "undecided"}

# For each topic, the first line that applies: (class, verdict, sentence).
_TOPICS = (
    (
        ("P", True, "There is exactly one solution for every q."),
        ("Q", True, "There is a solution for every q."),
        ("Q0", True, "There is a solution whenever q is feasible."),
        ("Q0", False, "A feasible q can have no solution, such as q = {witness}."),
    ),
    (("S", False, "Some q are infeasible, such as every q < 0."),),
    (
        ("P", True, ""),
        ("column_sufficient", True, "The solutions for any one q form a convex set."),
        ("nondegenerate", True, "No q has infinitely many solutions."),
        ("nondegenerate", False, "Some q have infinitely many solutions."),
    ),
    (("P", False, "Some q have more than one solution."),),
    (
        ("P", True, ""),
        ("K0", True, "An interior q has one solution, and a boundary q has infinitely many."),
        ("P0", True, "A nondegenerate q has at most one solution."),
        ("eaves_L", True, "A solvable, nondegenerate q has an odd number of solutions."),
        ("minus_transpose_S", True, "A nondegenerate q has an even number of solutions."),
        ("R0", True, "The number of solutions has the same parity for all nondegenerate q."),
    ),
    (
        ("nondegenerate", True, ""),
        ("R0", True, "The solutions for any one q form a bounded set."),
        ("copositive_plus", True, "The solutions are unbounded just if q is on the boundary."),
        ("R0", False, "Some q have a ray of solutions, such as q = 0."),
    ),
    (
        ("eaves_L_star", True, "Lemke's method solves it for every q."),
        ("Z", True, "Lemke's method solves it or proves it infeasible."),
        ("eaves_L", True, "Lemke's method solves it or proves it infeasible."),
        ("row_sufficient", True, "Lemke's method solves it or proves it infeasible."),
        ("todd_L_star_d", True, "Lemke's method with the covering vector d solves it for every q."),
        (
            "todd_L_d",
            True,
            "Lemke's method with the covering vector d solves it or proves it infeasible.",
        ),
        (
            "todd_L_d",
            False,
            "Lemke's method has no guarantee here: a ray may prove nothing. "
            'The method "auto" decides all the same.',
        ),
    ),
    (("P", True, "Cottle and Dantzig's principal pivoting solves it for every q."),),
    (
        (
            "Z",
            True,
            "A feasible q has a least solution, which Chandrasekaran's method finds in at most "
            "n pivots.",
        ),
    ),
)


def consequences(verdicts: Mapping[str, Verdict]) -> list[str]:
    unknown, sentences = Verdict(None), []
    for topic in _TOPICS:
        for key, holds, sentence in topic:
            if (verdict := verdicts.get(key, unknown)).holds is holds:
                witness = brief(verdict.witness) if "{witness}" in sentence else ""
                sentences += [sentence.format(witness=witness)] if sentence else []
                break
    return sentences


@dataclass(frozen=True)
class Findings:
    """What a report on a matrix holds."""

    order: int
    #: By the keys of the classes. In a whole report also "interior_ray".
    verdicts: dict[str, Verdict]
    #: None if the matrix is not Z, or time ran out.
    blocks: Blocks | None = None
    null_rays: RationalMatrix | None = None

    @property
    def classes(self) -> dict[str, Verdict]:
        return {key: verdict for key, verdict in self.verdicts.items() if key != "interior_ray"}

    @property
    def has_structure(self) -> bool:
        return "interior_ray" in self.verdicts

    @property
    def ran_out_of_time(self) -> bool:
        return any(verdict.reason == OUT_OF_TIME for verdict in self.verdicts.values())

    def lines(self) -> Iterator[str]:
        yield f"M has order {self.order}. Indices count from 0."
        yield from section("What follows for LCP(M, q)", consequences(self.verdicts))
        if self.has_structure:
            yield from section("Structure", list(self._structure()))
        width = max(map(len, self.classes))
        rows = [f"{key:<{width}}  {answer(verdict)}" for key, verdict in self.classes.items()]
        yield from section("Classes", rows)

    def _structure(self) -> Iterator[str]:
        if (blocks := self.blocks) is not None:
            yield f"singular blocks: {listed(blocks.singular)}"
            yield f"distinguished blocks: {listed(blocks.distinguished)}"
            yield f"K-part: {brief(blocks.k_part) if blocks.k_part else 'none'}"
            yield f"tail: {brief(blocks.tail) if blocks.tail else 'none'}"
        rays = "undecided" if self.null_rays is None else listed(self.null_rays)
        yield f"nonnegative null rays: {rays}"
        yield f"solution ray at some interior q? {answer(self.verdicts['interior_ray'])}"


def section(title: str, lines: Sequence[str]) -> list[str]:
    return ["", title, *(f"  {line}" for line in lines)] if lines else []


def answer(verdict: Verdict) -> str:
    witness = "" if verdict.witness is None else f"; witness {brief(verdict.witness)}"
    return f"{_ANSWERS[verdict.holds]}: {verdict.reason}{witness}"


def listed(items: Sequence[Any]) -> str:
    more = [f"... {len(items)} in all"] if len(items) > _LISTED else []
    return ", ".join([*map(brief, items[:_LISTED]), *more]) or "none"
