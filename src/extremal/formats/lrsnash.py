"""The game files of lrsnash: m and n, then the m x n matrices A and B by rows."""

import re
import warnings
from fractions import Fraction

from extremal.errors import InputError
from extremal.exact.matrix import as_matrix
from extremal.exact.text import parse_number, quote
from extremal.formats.cells import is_value
from extremal.formats.game_file import GameFile
from extremal.formats.text import line_error

_COMMENT = re.compile(r"^\s*[*%].*|#.*")


def parse_lrsnash(text: str) -> GameFile:
    """The game in the text. Decimals are read exactly, and comments are allowed.

    >>> parse_lrsnash("1 2  3 0.5  0 1/3").B
    RationalMatrix([[0, '1/3']])
    """
    if re.search(r"(?m)^[ \t]*+begin[ \t]*+$", text):
        raise InputError("this is a polyhedron, not a game; give m n and the two payoff matrices")
    words = [
        (number, word)
        for number, line in enumerate(text.split("\n"), 1)
        for word in _COMMENT.sub("", line).split()
    ]
    m, n = _size(words)
    needed, body = 2 * m * n, words[2:]
    values = [_number(line, word) for line, word in body[:needed]]
    expected = f"a {m} x {n} game has {needed} payoffs"
    if len(values) < needed:
        raise line_error(words[-1][0], f"{expected}, but the file ends after {len(values)}")
    for line, word in body[needed : needed + 1]:
        if is_value(word):
            raise line_error(line, f"{expected}, but {quote(word)} follows them")
        warnings.warn(f"line {line}: the text after the payoffs is ignored", stacklevel=2)
    rows = [values[start : start + n] for start in range(0, needed, n)]
    return GameFile(as_matrix(rows[:m], "A"), as_matrix(rows[m:], "B"))


def _size(words: list[tuple[int, str]]) -> tuple[int, int]:
    size = [word for _, word in words[:2]]
    if len(size) == 2 and all(re.fullmatch(r"\+?0*[1-9][0-9]{0,8}", word) for word in size):
        return int(size[0]), int(size[1])
    raise line_error(
        words[0][0] if words else 1,
        f"expected the numbers of rows and columns of a game, not {quote(' '.join(size))}",
    )


def _number(line: int, word: str) -> int | Fraction:
    try:
        return parse_number(word)
    except InputError as error:
        raise line_error(line, str(error)) from None
