"""The results of solving a game."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import overload

from extremal._core import Control
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.numbers import Vector
from extremal.exact.text import format_number
from extremal.lcp.factors import Factor


@dataclass(frozen=True, repr=False)
class Equilibrium:
    """Mixed strategies `x` of the row player and `y` of the column player, and what each earns."""

    x: Vector
    y: Vector
    payoffs: tuple[Fraction, Fraction]

    def __repr__(self) -> str:
        x, y, payoffs = map(_brief, (self.x, self.y, self.payoffs))
        return f"Equilibrium(x={x}, y={y}, payoffs={payoffs})"


@dataclass(frozen=True, repr=False)
class Equilibria(Sequence[Equilibrium]):
    """A sequence of extreme equilibria, those with the smallest supports first."""

    _members: tuple[Equilibrium, ...]
    # The same equilibria in the same order, as solutions of the game's LCP.
    _factor: Factor = field(compare=False)
    #: False for the `partial` of a `LimitReached`, which has no subsets or components.
    is_complete: bool = True

    @cached_property
    def maximal_subsets(self) -> "tuple[Equilibria, ...]":
        """The maximal Nash subsets, whose union is the set of all equilibria.

        In each, any mixture of its `row_strategies` is in equilibrium with any mixture of its
        `column_strategies`.
        """
        return tuple(map(self._part, self._groups(packed.unlimited(), convex=True)))

    @cached_property
    def components(self) -> "tuple[Equilibria, ...]":
        """The extreme equilibria of each connected component of the set of all equilibria."""
        return tuple(map(self._part, self._groups(packed.unlimited(), convex=False)))

    @property
    def is_finite(self) -> bool:
        """Whether the extreme equilibria are the only ones."""
        return len(self.components) == len(self)

    @property
    def row_strategies(self) -> tuple[Vector, ...]:
        """The distinct values of `x`."""
        return tuple(dict.fromkeys(member.x for member in self))

    @property
    def column_strategies(self) -> tuple[Vector, ...]:
        """The distinct values of `y`."""
        return tuple(dict.fromkeys(member.y for member in self))

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[Equilibrium]:
        return iter(self._members)

    @overload
    def __getitem__(self, index: int) -> Equilibrium: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Equilibrium, ...]: ...
    def __getitem__(self, index: int | slice) -> Equilibrium | tuple[Equilibrium, ...]:
        return self._members[index]

    def __repr__(self) -> str:
        note = "" if self.is_complete else ", cut short by a limit"
        return f"<{len(self)} extreme {'equilibrium' if len(self) == 1 else 'equilibria'}{note}>"

    def _groups(self, control: Control, *, convex: bool) -> list[list[int]]:
        if not self.is_complete:
            raise LimitReached("a limit cut this list short: only its equilibria are known")
        graph = self._factor.compatibility(control)
        return graph.pieces() if convex else graph.components()

    def _part(self, indices: list[int]) -> "Equilibria":
        return Equilibria(tuple(self._members[i] for i in indices), self._factor.part(indices))


def _brief(values: Vector) -> str:
    text = ", ".join(map(format_number, values))
    if len(text) <= 100:
        return f"({text})"
    return f"<{len(values)} values, {sum(map(bool, values))} nonzero>"
