"""One call's work on a matrix: it applies the inclusions first, and then a class's own rule."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from extremal._core import Control
from extremal.exact.numbers import Vector
from extremal.lcp.blocks import ZGraph
from extremal.lcp.classes.inclusions import subclasses, superclasses
from extremal.lcp.classes.subject import Subject
from extremal.lcp.classes.verdict import Verdict
from extremal.lcp.perron.entries import Undecided
from extremal.run.control import Run

Rule: TypeAlias = Callable[["Inquiry"], Verdict]

_POLYNOMIAL = ("Z", "Z_bar", "K", "K0", "K0_bar", "dominant", "PD", "PSD", "S")
_POLYNOMIAL_FOR_Z = ("P", "P0", "semimonotone", "strictly_semimonotone", "R0")
# An inclusion would lose their witness, or cost more than their own rule.
_BY_OWN_RULE = ("Z", "Z_bar", "K", "K0", "K0_bar", "S", "S0", "PSD")
# Up to this order, all the minors take a few hundredths of a second.
_QUICK_MINORS = 22


@dataclass(frozen=True)
class Inquiry:
    M: Subject
    #: The vector of Garcia's and Todd's classes; None stands for all ones.
    d: Vector | None
    rules: Mapping[str, Rule]
    #: The verdicts so far, which outlive the call.
    known: dict[str, Verdict]
    run: Run
    _given_up: dict[str, str] = field(default_factory=dict)

    @property
    def control(self) -> Control:
        return self.run.control

    def graph(self, of: str = "M") -> ZGraph:
        return self.M.graph(self.control, of)

    def __getitem__(self, key: str) -> Verdict:
        """The verdict, however long it takes. Raises `TimeUp` at the limit."""
        if key not in self.known and key not in self._given_up:
            try:
                self.known[key] = self._decide(key)
            except Undecided as error:
                self._given_up[key] = str(error)
        return self.fallback(key, self._given_up.get(key, ""))

    def same_as(self, key: str) -> Verdict:
        """The verdict of a class that is, for this matrix, the same question."""
        if (verdict := self[key]).holds is None:
            raise Undecided(verdict.reason)
        return verdict

    def at_hand(self, key: str) -> Verdict:
        """The verdict if it is known or quick to find, and otherwise an undecided one."""
        return self[key] if self._is_quick(key) else self._implied(key)

    def refutation(self, *keys: str) -> Verdict | None:
        """A "no" that is at hand for one of these wider classes."""
        return next((v for v in map(self.at_hand, keys) if v.holds is False), None)

    def all_of(self, *keys: str) -> Verdict:
        """The verdict for an intersection of classes."""
        for look in (self.at_hand, self.__getitem__):
            verdicts = []
            for key in keys:
                verdicts.append(look(key))
                if verdicts[-1].holds is False:
                    return resting_on(key, verdicts[-1])
        for verdict in verdicts:
            if verdict.holds is None:
                raise Undecided(verdict.reason)
        return Verdict(True, reason=f"it is {' and '.join(keys)}")

    def fallback(self, key: str, reason: str) -> Verdict:
        """What the known verdicts say about a class that its own rule left open."""
        if key in self.known:
            return self.known[key]
        for other, verdict in list(self.known.items()):
            if verdict.holds and other in subclasses(key):
                return _inside(other)
            if verdict.holds is False and other in superclasses(key):
                return resting_on(other, verdict)
        return Verdict(None, reason=reason)

    def _is_quick(self, key: str) -> bool:
        return (
            key in self.known
            or key in _POLYNOMIAL
            or (key in _POLYNOMIAL_FOR_Z and self.M.is_z)
            or (key == "P" and self.M.order <= _QUICK_MINORS)
        )

    def _decide(self, key: str) -> Verdict:
        has_own_rule = key in _BY_OWN_RULE or (key in _POLYNOMIAL_FOR_Z and self.M.is_z)
        implied = Verdict(None) if has_own_rule else self._implied(key)
        return implied if implied.holds else self.rules[key](self)

    def _implied(self, key: str) -> Verdict:
        if self.M.is_z and key == "Q0":
            return _inside("Z")
        # What is known goes before what is only quick.
        for other in sorted(subclasses(key), key=lambda other: other not in self.known):
            if self._is_quick(other) and self[other].holds:
                return _inside(other)
        return Verdict(None)


def resting_on(key: str, verdict: Verdict) -> Verdict:
    """Another class's verdict, taken over with its witness."""
    return replace(verdict, via=None if verdict.witness is None else verdict.via or key)


def _inside(key: str) -> Verdict:
    if key == "dominant":
        return Verdict(True, reason="its diagonal is positive and, after scaling, dominant")
    return Verdict(True, reason=f"it is {key}")
