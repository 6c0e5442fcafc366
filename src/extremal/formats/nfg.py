"""Gambit's files of games in strategic form, with a list of payoffs or with outcomes."""

import re
from fractions import Fraction
from typing import TypeAlias

from extremal.errors import InputError
from extremal.exact.matrix import as_matrix
from extremal.exact.text import parse_number, quote
from extremal.formats.game_file import GameFile, players_error
from extremal.formats.text import line_error, line_of

_Payoffs: TypeAlias = tuple[int | Fraction, int | Fraction]

# A string, perhaps left open; a brace; or a word. Commas only separate.
_TOKEN = re.compile(r'(?s)"(?:[^"\\]++|\\.)*+(?P<closed>")?|[{}]|[^\s,{}"]++')


def looks_like_gambit(text: str) -> bool:
    return bool(re.match(r"(?i)\s*[NE]FG\s", text))


def parse_nfg(text: str) -> GameFile:
    """The game in the text.

    >>> parse_nfg('NFG 1 R "" { "Ann" "Bo" } { 2 1 }  1 2  3 4').A
    RationalMatrix([[1], [3]])
    """
    # A word processor turns every quotation mark into a typographic one.
    tokens = _Tokens(text if '"' in text else re.sub("[“”„]", '"', text))
    players = _header(tokens)
    tokens.expect("{")
    rows = columns = None
    if tokens.next_is("{"):
        rows, columns = tokens.strings(), tokens.strings()
        m, n = len(rows), len(columns)
    else:
        m, n = tokens.whole("a number of strategies"), tokens.whole("a number of strategies")
    if m == 0 or n == 0:
        raise tokens.error("each player needs a strategy")
    tokens.expect("}")
    if tokens.next_is('"'):
        tokens.string()
    profiles = _outcomes(tokens, m * n) if tokens.next_is("{") else _payoff_list(tokens, m * n)
    tokens.expect_end(f"a {m} x {n} game")
    # The first player's strategy changes fastest.
    A, B = ([[pair[k] for pair in profiles[i::m]] for i in range(m)] for k in (0, 1))
    return GameFile(as_matrix(A, "A"), as_matrix(B, "B"), players, rows, columns)


class _Tokens:
    def __init__(self, text: str) -> None:
        self._text = text
        self._matches = _TOKEN.finditer(text)
        self._next = next(self._matches, None)
        self._offset = 0

    def next_is(self, start: str) -> bool:
        return self._next is not None and self._next[0].startswith(start)

    def error(self, cause: str) -> InputError:
        """At the token that was taken last."""
        return line_error(line_of(self._text, self._offset), cause)

    def take(self, wanted: str) -> str:
        match = self._next
        if match is None:
            raise self.error(f"expected {wanted}, but the file ends")
        self._offset, self._next = match.start(), next(self._matches, None)
        if match[0].startswith('"') and not match["closed"]:
            raise self.error("a quotation mark is never closed")
        return match[0]

    def matching(self, pattern: str, wanted: str) -> str:
        token = self.take(wanted)
        if not re.fullmatch(pattern, token):
            raise self.error(f"expected {wanted}, not {quote(token)}")
        return token

    def expect(self, brace: str) -> None:
        self.matching(re.escape(brace), repr(brace))

    def expect_end(self, game: str) -> None:
        if self._next is not None:
            token = self.take("the end")
            raise self.error(f"{game} is complete, but {quote(token)} follows it")

    def string(self) -> str:
        return re.sub(r'\\(["\\])', r"\1", self.matching('(?s)".*', "a name in quotes")[1:-1])

    def strings(self) -> tuple[str, ...]:
        self.expect("{")
        strings = []
        while not self.next_is("}"):
            strings.append(self.string())
        self.expect("}")
        return tuple(strings)

    def whole(self, wanted: str) -> int:
        return int(self.matching(r"\+?[0-9]{1,18}", wanted))

    def payoffs(self) -> _Payoffs:
        return self._number(), self._number()

    def _number(self) -> int | Fraction:
        token = self.take("a payoff")
        try:
            return parse_number(token)
        except InputError as error:
            raise self.error(f"expected a payoff: {error}") from None


def _header(tokens: _Tokens) -> tuple[str, ...]:
    """The names of the two players."""
    if tokens.matching("(?i)[NE]FG", "'NFG'").upper() == "EFG":
        raise tokens.error("a game in extensive form is not supported: export it as .nfg")
    tokens.matching("1", "the format's version, 1")
    tokens.matching("(?i)[RD]", "'R' or 'D'")
    tokens.string()
    players = tokens.strings()
    if len(players) != 2:
        raise players_error(len(players))
    return players


def _payoff_list(tokens: _Tokens, count: int) -> list[_Payoffs]:
    return [tokens.payoffs() for _ in range(count)]


def _outcomes(tokens: _Tokens, count: int) -> list[_Payoffs]:
    outcomes: list[_Payoffs] = [(0, 0)]
    tokens.expect("{")
    while not tokens.next_is("}"):
        tokens.expect("{")
        tokens.string()
        outcomes.append(tokens.payoffs())
        tokens.expect("}")
    tokens.expect("}")
    profiles = []
    for _ in range(count):
        index = tokens.whole("the number of an outcome")
        if index >= len(outcomes):
            raise tokens.error(f"there is no outcome {index}: the file lists {len(outcomes) - 1}")
        profiles.append(outcomes[index])
    return profiles
