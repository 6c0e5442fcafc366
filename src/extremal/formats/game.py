"""Files that state a two-player game: Gambit's .nfg, lrsnash's, and JSON."""

from typing import Any

from extremal.errors import InputError
from extremal.exact.matrix import as_matrix
from extremal.formats.game_file import GameFile, players_error
from extremal.formats.json_io import looks_like_json, parse_json, select_keys
from extremal.formats.lrsnash import parse_lrsnash
from extremal.formats.nfg import looks_like_gambit, parse_nfg
from extremal.formats.text import FilePath, naming, read_text, suffix


def read_game(path: FilePath) -> GameFile:
    """The game in a file of Gambit (.nfg) or lrsnash, or in JSON with the keys A and B."""
    text = read_text(path)
    with naming(path):
        if looks_like_gambit(text):
            return parse_nfg(text)
        if suffix(path) == ".json" or looks_like_json(text):
            return _from_json(parse_json(text))
        return parse_nfg(text) if suffix(path) == ".nfg" else parse_lrsnash(text)


def _from_json(document: Any) -> GameFile:
    if isinstance(document, dict):
        _check_two_players(document)
    entries = select_keys(document, ["A", "B"], ["players", "row_labels", "column_labels"])
    A, B = as_matrix(entries["A"], "A"), as_matrix(entries["B"], "B")
    return GameFile(
        A,
        B,
        _names(entries, "players", 2),
        _names(entries, "row_labels", A.shape[0]),
        _names(entries, "column_labels", A.shape[1]),
    )


def _check_two_players(document: dict[str, Any]) -> None:
    """A payoff table has an axis for each player."""
    entry, axes = document.get("A", document.get("a")), 0
    while isinstance(entry, list) and entry:
        entry, axes = entry[0], axes + 1
    players = document.get("players")
    count = max(axes, len(players) if isinstance(players, list) else 0, 3 * ("C" in document))
    if count > 2:
        raise players_error(count)


def _names(entries: dict[str, Any], key: str, count: int) -> tuple[str, ...] | None:
    names = entries.get(key)
    if names is None:
        return None
    if not isinstance(names, list) or len(names) != count:
        raise InputError(f"{key} must be a list of {count} names")
    return tuple(map(str, names))
