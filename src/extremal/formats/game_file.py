"""What every reader of games returns."""

from dataclasses import dataclass

from extremal.errors import InputError
from extremal.exact.matrix import RationalMatrix


@dataclass(frozen=True)
class GameFile:
    """The payoffs of the row player and of the column player, and names where the file has them."""

    A: RationalMatrix
    B: RationalMatrix
    players: tuple[str, ...] | None = None
    row_labels: tuple[str, ...] | None = None
    column_labels: tuple[str, ...] | None = None


def players_error(count: int) -> InputError:
    players = {1: "one player", 3: "three players"}.get(count, f"{count} players")
    return InputError(f"a game of {players} is not supported: only two-player games are")
