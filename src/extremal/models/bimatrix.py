"""A two-player game, as the polytopes whose complementary vertices are its equilibria."""

from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np

from extremal._core import Control, complementary
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.numbers import Vector, rational_rows
from extremal.exact.packed import Packed
from extremal.lcp.paired_system import PairedSystem

_ZERO = Fraction(0)


class Player(NamedTuple):
    """The strategies still in play, out of `total`, and a row for each.

    For weights y >= 0 on the other's strategies, rows (1, y) >= 0 says that none earns more than 1
    above `floor / denominator`, which is less than every payoff.
    """

    total: int
    strategies: list[int]
    rows: Packed
    floor: int
    denominator: int

    def mixed(self, weights: list[int]) -> Vector:
        scale, mixed = sum(weights), [_ZERO] * self.total
        for strategy, weight in zip(self.strategies, weights):
            if weight:
                mixed[strategy] = Fraction(weight, scale)
        return tuple(mixed)

    def payoff(self, one: int, other_weights: list[int]) -> Fraction:
        """What a best reply earns, once the other's weights, over `one`, are scaled to sum to 1."""
        scale = sum(other_weights)
        return Fraction(one * self.denominator + self.floor * scale, scale * self.denominator)


class Bimatrix(NamedTuple):
    """The player who picks a row, with weights x, and the one who picks a column, with y."""

    first: Player
    second: Player
    is_constant_sum: bool

    @classmethod
    def of(cls, A: Any, B: Any, control: Control, *, undominated: bool) -> Self:
        """From a user's data. `undominated` removes strictly dominated strategies, repeatedly."""
        A, B = rational_rows(A, "A"), rational_rows(B, "B")
        m, n = len(A), A.shape[1] - 1
        if B.shape[:2] != A.shape[:2]:
            raise InputError(
                f"A is {m} x {n} and B is {len(B)} x {B.shape[1] - 1}, but both must have a row "
                "for each strategy of the first player and a column for each of the second"
            )
        if m == 0 or n == 0:
            raise InputError(f"A is {m} x {n}, but each player needs a strategy")
        first, second, is_constant_sum = complementary.best_replies(A, B, undominated, control)
        return cls(Player(m, *first), Player(n, *second), is_constant_sum)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of strategies still in play."""
        return len(self.first.strategies), len(self.second.strategies)

    def system(self) -> PairedSystem:
        """The LCP in (x, y). Its solutions but 0 are the equilibria, each half scaled."""
        m, n = self.shape
        width = max(self.first.rows.shape[2], self.second.rows.shape[2])
        upper = packed.widened(self.first.rows, width)
        rows = np.zeros((m + n, m + n + 1, width), np.int64)
        rows[:m, 0], rows[:m, m + 1 :] = upper[:, 0], upper[:, 1:]
        rows[m:, : m + 1] = packed.widened(self.second.rows, width)
        return PairedSystem(rows, 0, tuple(enumerate(range(m + n, 2 * (m + n)))))

    def outcome(self, point: list[int]) -> tuple[Vector, Vector, tuple[Fraction, Fraction]]:
        """The strategies in the whole game, and the payoffs, of a solution (denominator, x, y)."""
        split = len(self.first.strategies) + 1
        one, x, y = point[0], point[1:split], point[split:]
        payoffs = self.first.payoff(one, y), self.second.payoff(one, x)
        return self.first.mixed(x), self.second.mixed(y), payoffs
