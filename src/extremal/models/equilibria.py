"""The results of solving a game."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import overload

from extremal._core import Control
from extremal.errors import LimitReached
from extremal.exact import display, packed
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed
from extremal.lcp.compatibility import Compatibility
from extremal.models.bimatrix import Bimatrix


@dataclass(frozen=True, repr=False)
class Equilibrium:
    """Mixed strategies `x` of the row player and `y` of the column player, and what each earns."""

    x: Vector
    y: Vector
    payoffs: tuple[Fraction, Fraction]

    def __repr__(self) -> str:
        x, y, payoffs = map(display.short_vector, (self.x, self.y, self.payoffs))
        return f"Equilibrium(x={x}, y={y}, payoffs={payoffs})"

    def _repr_html_(self) -> str:
        return display.table("Equilibrium", vars(self).items())


@dataclass(frozen=True, eq=False, repr=False)
class Equilibria(Sequence[Equilibrium]):
    """A sequence of extreme equilibria, those with the smallest supports first."""

    _game: Bimatrix
    # Solutions of the game's LCP, which become Python objects on first use.
    _points: Packed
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
        return len(self._points)

    def __iter__(self) -> Iterator[Equilibrium]:
        return iter(self._members)

    @overload
    def __getitem__(self, index: int) -> Equilibrium: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Equilibrium, ...]: ...
    def __getitem__(self, index: int | slice) -> Equilibrium | tuple[Equilibrium, ...]:
        return self._members[index]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Equilibria):
            return NotImplemented
        return (self._members, self.is_complete) == (other._members, other.is_complete)

    def __hash__(self) -> int:
        return hash(self._members)

    def __repr__(self) -> str:
        note = "" if self.is_complete else ", cut short by a limit"
        return f"<{len(self)} extreme {'equilibrium' if len(self) == 1 else 'equilibria'}{note}>"

    def _repr_html_(self) -> str:
        first = map(self._game.outcome, packed.unpack(self._points[: display.MOST_ROWS]))
        return display.table(repr(self), enumerate(first), len(self), ("x", "y", "payoffs"))

    @cached_property
    def _members(self) -> tuple[Equilibrium, ...]:
        return tuple([Equilibrium(*self._game.outcome(p)) for p in packed.unpack(self._points)])

    def _groups(self, control: Control, *, convex: bool) -> list[list[int]]:
        if not self.is_complete:
            raise LimitReached("a limit cut this list short: only its equilibria are known")
        graph = Compatibility(self._game.system(), self._points, len(self), control.poll)
        return graph.pieces() if convex else graph.components()

    def _part(self, indices: list[int]) -> "Equilibria":
        return Equilibria(self._game, self._points[indices])
