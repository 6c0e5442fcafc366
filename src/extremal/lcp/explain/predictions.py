"""What the theorems say about the solutions of LCP(M, q), without listing them.

They are those of Mohan, "The linear complementarity problem with a Z-matrix", chapters 1, 3 and 4,
as far as they hold.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.verdict import Verdict
from extremal.lcp.explain.questions import BOUNDARY, INTERIOR, OUTSIDE

#: The verdicts that the theorems ask for.
PREMISES = [
    *("Z", "K", "K0", "K0_bar", "P", "P0", "S", "R0", "nondegenerate", "semimonotone"),
    *("copositive_plus", "column_sufficient", "garcia_E_star_ones", "eaves_L", "Q0"),
    "interior_ray",
]

_WORDS = {
    "none": "there is no solution",
    "solvable": "there is a solution",
    "unique": "there is exactly one solution",
    "at_most_one": "there is at most one solution",
    "finite": "there are finitely many solutions",
    "infinite": "there are infinitely many solutions",
    "odd": "the number of solutions is odd",
    "even": "the number of solutions is even",
    "convex": "the solutions form a convex set",
    "ray": "some solution has a ray",
    "no_ray": "no solution has a ray",
}


@dataclass(frozen=True)
class Prediction:
    """A claim about the solutions. `str` gives it as a sentence."""

    #: One of none, solvable, unique, at_most_one, finite, infinite, odd, even, convex, ray, no_ray.
    claim: str
    reason: str
    #: Whether the claim is made only for a nondegenerate q.
    if_nondegenerate: bool = False

    def __str__(self) -> str:
        words = "if q is nondegenerate, " * self.if_nondegenerate + _WORDS[self.claim]
        return f"{words[0].upper()}{words[1:]}, because {self.reason}."


def predict(
    verdicts: Mapping[str, Verdict], place: str | None, nonnegative: bool, tail_is_apart: bool
) -> tuple[Prediction, ...]:
    """`place` is that of q in the cone of feasible vectors, if it is known."""
    yes = {key for key, verdict in verdicts.items() if verdict.holds}
    no = {key for key, verdict in verdicts.items() if verdict.holds is False}
    if place == OUTSIDE:
        return (Prediction("none", "q is infeasible"),)
    if "P" in yes:
        return (Prediction("unique", "M is P"),)
    if "K0" in yes and place == INTERIOR:
        return (Prediction("unique", "M is K0 and q is interior"),)
    solvable = nonnegative or ("Q0" in yes and place is not None)
    found = list(_size(yes, no, place))
    if solvable:
        found.insert(
            0, Prediction("solvable", "q >= 0" if nonnegative else "it is feasible and M is Q0")
        )
    if not any(prediction.claim in ("infinite", "ray") for prediction in found):
        found += _parity(yes, no, solvable, tail_is_apart)
    return tuple(found)


def _size(yes: set[str], no: set[str], place: str | None) -> Iterator[Prediction]:
    if place == BOUNDARY and "copositive_plus" in yes:
        yield Prediction("infinite", "M is copositive-plus and q is on the boundary")
        yield Prediction("ray", "M is copositive-plus and q is on the boundary")
    elif place == BOUNDARY and "K0" in yes:
        yield Prediction("infinite", "M is K0 and q is on the boundary")
        if "K0_bar" in yes:
            yield Prediction("ray", "M is K0-bar and q is on the boundary")
    elif "nondegenerate" in yes:
        yield Prediction("finite", "no principal minor is zero")
    elif "R0" in yes:
        yield Prediction("no_ray", "M is R0")
    elif place == INTERIOR and "Q0" in yes and "interior_ray" in no:
        yield Prediction("no_ray", "q is interior, and for this M no interior q has one")
    if "column_sufficient" in yes:
        yield Prediction("convex", "M is column sufficient")


def _parity(yes: set[str], no: set[str], solvable: bool, tail_is_apart: bool) -> list[Prediction]:
    theorems = (
        ("P0" in yes, "unique" if solvable else "at_most_one", "M is P0"),
        ("eaves_L" in yes and solvable, "odd", "M is in Eaves' class L"),
        ("R0" in yes and "garcia_E_star_ones" in yes, "odd", "M is R0 and q = 1 has one solution"),
        ("R0" in yes and "S" in no, "even", "M is R0 and some q are infeasible"),
        (tail_is_apart, "even", "M is Z with a tail, which no singular block reaches"),
        ("nondegenerate" not in yes, "finite", "any infinite set of them has a degenerate one"),
    )
    return [Prediction(claim, why, True) for applies, claim, why in theorems if applies][:1]


def tail_is_apart(c: Inquiry) -> bool:
    if not c.M.is_z:
        return False
    graph = c.graph()
    return bool(graph.tail.any() and not (graph.reach(graph.singular) & graph.tail).any())
