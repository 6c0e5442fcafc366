"""A two-player game, and the polytopes whose complementary vertices are its equilibria."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import as_matrix
from extremal.exact.packed import Packed
from extremal.lcp.paired_system import PairedSystem

_ZERO = Fraction(0)
_SMALL = 1 << 60
_COMPARISONS_PER_STEP = 1 << 20


@dataclass(frozen=True, eq=False)
class Player:
    """A player's payoffs less `offset`, which makes them positive, with a row for each strategy.

    The array holds machine integers where it can, and otherwise fractions.
    """

    payoffs: NDArray[Any]
    offset: int | Fraction

    @classmethod
    def of(cls, payoffs: NDArray[Any]) -> Self:
        if payoffs.dtype == object:
            least = payoffs.min()
            offset = least - Fraction(1, (payoffs.max() - least).denominator)
        else:
            offset = int(payoffs.min()) - 1
        return cls(payoffs - offset, offset)

    def best_reply_rows(self, own: list[int], other: list[int]) -> Packed:
        """The polytope in which none of `own` earns more than 1 against weights on `other`."""
        rows = np.ones((len(own), len(other) + 1), self.payoffs.dtype)
        rows[:, 1:] = -self.payoffs[own][:, other]
        if rows.dtype == object:
            return packed.pack(rows.tolist(), len(other) + 1)
        return rows[:, :, np.newaxis]

    def ranks(self) -> NDArray[Any]:
        """Machine integers in the order of the payoffs."""
        if self.payoffs.dtype != object:
            return self.payoffs
        return np.unique(self.payoffs, return_inverse=True)[1].reshape(self.payoffs.shape)


@dataclass(frozen=True, eq=False)
class Bimatrix:
    """A game in which only the strategies `rows` and `columns` are still in play."""

    row_player: Player
    column_player: Player
    rows: list[int]
    columns: list[int]

    @classmethod
    def of(cls, A: Any, B: Any) -> Self:
        """From a user's data."""
        first, second = _payoff_array(A, "A"), _payoff_array(B, "B")
        m, n = first.shape
        if second.shape != (m, n):
            raise InputError(
                f"A is {m} x {n} and B is {len(second)} x {second.shape[1]}, but both must have "
                "a row for each strategy of the first player and a column for each of the second"
            )
        if m == 0 or n == 0:
            raise InputError(f"A is {m} x {n}, but each player needs a strategy")
        return cls(Player.of(first), Player.of(second.T), list(range(m)), list(range(n)))

    @property
    def is_constant_sum(self) -> bool:
        total = self.row_player.payoffs + self.column_player.payoffs.T
        return bool((total == total[0, 0]).all())

    def undominated(self, control: Control) -> Self:
        """Without the strategies that another one beats against all that remain, repeatedly."""
        first, second = self.row_player.ranks(), self.column_player.ranks()
        rows, columns = self.rows, self.columns
        while True:
            rows = [rows[i] for i in _undominated(first[rows][:, columns], control)]
            kept = _undominated(second[columns][:, rows], control)
            if len(kept) == len(columns):
                return type(self)(self.row_player, self.column_player, rows, columns)
            columns = [columns[j] for j in kept]

    def polytopes(self) -> tuple[Packed, Packed]:
        """The rows that bound x, and those that bound y."""
        return (
            self.column_player.best_reply_rows(self.columns, self.rows),
            self.row_player.best_reply_rows(self.rows, self.columns),
        )

    def system(self) -> PairedSystem:
        """The LCP in (x, y). Its solutions but 0 are the equilibria, each half scaled."""
        x_rows, y_rows = self.polytopes()
        m, order = len(y_rows), len(y_rows) + len(x_rows)
        width = max(x_rows.shape[2], y_rows.shape[2])
        x_rows, y_rows = packed.widened(x_rows, width), packed.widened(y_rows, width)
        rows = np.zeros((order, order + 1, width), np.int64)
        rows[:m, 0], rows[:m, m + 1 :] = y_rows[:, 0], y_rows[:, 1:]
        rows[m:, : m + 1] = x_rows
        return PairedSystem(rows, 0, tuple((i, order + i) for i in range(order)))

    def strategies(self, point: list[int]) -> tuple[tuple[Fraction, ...], tuple[Fraction, ...]]:
        """The mixed strategies, in the whole game, of a solution (denominator, x, y)."""
        m, n = self.row_player.payoffs.shape
        split = len(self.rows) + 1
        return _mixed(point[1:split], self.rows, m), _mixed(point[split:], self.columns, n)

    def payoffs(self, point: list[int]) -> tuple[Fraction, Fraction]:
        """A best reply earns 1 against the other's weights, before they are scaled to sum to 1."""
        split = len(self.rows) + 1
        return (
            Fraction(point[0], sum(point[split:])) + self.row_player.offset,
            Fraction(point[0], sum(point[1:split])) + self.column_player.offset,
        )


def _payoff_array(data: Any, name: str) -> NDArray[Any]:
    matrix = as_matrix(data, name)
    rows = matrix._packed
    if rows.shape[2] == 1 and (rows[:, 0] == 1).all() and abs(rows).max(initial=0) < _SMALL:
        return rows[:, 1:, 0]
    return np.array(matrix, object)


def _undominated(payoffs: NDArray[Any], control: Control) -> list[int]:
    step = _COMPARISONS_PER_STEP // payoffs.size + 1
    beaten: list[bool] = []
    for start in range(0, len(payoffs), step):
        control.poll()
        some = payoffs[start : start + step, np.newaxis]
        loses = np.asarray((some < payoffs).all(axis=2))
        beaten += np.asarray(loses.any(axis=1)).tolist()
    return [i for i, is_beaten in enumerate(beaten) if not is_beaten]


def _mixed(weights: list[int], strategies: list[int], count: int) -> tuple[Fraction, ...]:
    total, mixed = sum(weights), [_ZERO] * count
    for strategy, weight in zip(strategies, weights):
        if weight:
            mixed[strategy] = Fraction(weight, total)
    return tuple(mixed)
