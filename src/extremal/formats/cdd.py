"""The format of cddlib and lrs (`.ine`, `.ext`): its text as rows of numbers."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from extremal.errors import InputError
from extremal.exact.text import PLAIN_SIGNS, parse_number, quote
from extremal.formats.cdd_options import COMMENT, Option, options_after, options_before
from extremal.formats.output import Chunks
from extremal.formats.text import line_error, line_of

MAX_ROWS = 1_000_000_000
MAX_DIMENSION = 10_000

_DEFINING = ("linearity", "hull", "nonnegative")

# The word `begin`, alone at the end of its line or followed by the size. Comments are consumed.
_BEGIN = re.compile(
    rf"(?im){COMMENT.pattern}|(?P<word>^[^\S\n]*+begin(?=[^\S\n]*+$|\s++[*%#])"
    r"|(?<!\S)begin(?=\s++(?:\d++|\*++)\s++\d++\s++(?:integer|rational|real)\b))"
)
_SIZE = re.compile(
    r"(?:\s++|(?!\*++[^\S\n]++\d++[^\S\n]++(?i:integer|rational|real))[*%#].*+)*+"
    r"(\S*+)\s*+(\S*+)\s*+(\S*+)"
)
_END = re.compile(r"(?i)[*%#].*|(?P<word>e(?<!\Se)nd(?!\S))")
# What lrs prints among the rows for `printcobasis`, `incidence` and `printslack`.
_LRS_NOTE = re.compile(r"(?m)^(?:[VF]#|slack ineq:).*")


@dataclass(frozen=True)
class CddFile:
    """An H row `b, a` means b + a.x >= 0. A V row `t, v` is the point v/t, or for t = 0 a ray."""

    is_generators: bool
    dimension: int
    rows: list[list[int | Fraction]]
    #: The rows, from 0, that are equations or lines.
    linearity: frozenset[int]
    #: Whether x >= 0 holds too.
    nonnegative: bool = False
    #: The options that ask for a task, and do not define the set.
    options: tuple[Option, ...] = ()
    #: The variables' names, where the rows came from a format that has them.
    names: tuple[str, ...] | None = None


def looks_like_cdd(text: str) -> bool:
    """Whether a text has the `begin` of this format."""
    return _find_word(_BEGIN, text, 0) is not None


def parse_cdd(text: str) -> CddFile:
    """The content of a cdd/lrs file, or of the output of either program.

    >>> parse_cdd("begin 2 2 rational  0 1  1/2 -1 end").rows
    [[0, 1], [Fraction(1, 2), -1]]
    """
    if not text.isascii():
        text = text.translate(PLAIN_SIGNS)
    begin = _find_word(_BEGIN, text, 0)
    if begin is None:
        raise line_error(_last_line(text), "there is no 'begin' line before the matrix")
    size = _SIZE.match(text, begin.end())
    assert size is not None
    count, width = _size(size, line_of(text, size.start(1)))
    end = _find_word(_END, text, size.end())
    body = _Body(text[size.end() : end.start() if end else None], line_of(text, size.end()))
    numbers = body.numbers()
    if end is None:
        raise line_error(_last_line(text), "the file stops before 'end'")
    body.check_count(len(numbers), count, width)
    rows = [numbers[start : start + width] for start in range(0, len(numbers), width)]
    before = options_before(text[: begin.start()])
    after = options_after(text[end.end() :], line_of(text, end.end()))
    is_generators = _is_generators(before, after)
    if is_generators:
        body.check_leading_signs(rows)
    # For an empty set, lrs announces lines and then prints no rows.
    lists = [
        option for option in before + after if option.name == "linearity" and (rows or count == 0)
    ]
    return CddFile(
        is_generators,
        width - 1,
        rows,
        frozenset(index for option in lists for index in option.indices(len(rows), "row")),
        nonnegative=not is_generators and any(option.name == "nonnegative" for option in before),
        options=_tasks(before, after, is_generators),
    )


def cdd_chunks(
    rows: Chunks, *, is_generators: bool, count: int, dimension: int, linear: int
) -> Iterator[str | bytes]:
    """A file round `count` rows of text, of which the first `linear` are equations or lines."""
    yield "V-representation\n" if is_generators else "H-representation\n"
    if linear:
        yield f"linearity {linear} {' '.join(map(str, range(1, linear + 1)))}\n"
    yield f"begin\n{count} {dimension + 1} rational\n"
    yield from rows
    yield "end\n"


class _Body:
    """The text of the matrix. Its line ends mean nothing, and are counted for errors only."""

    def __init__(self, text: str, first_line: int) -> None:
        if any(mark in text for mark in "*%!#:"):
            text = COMMENT.sub("", _LRS_NOTE.sub("", text))
        self.text = text
        self.first_line = first_line

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        return enumerate(map(str.split, self.text.split("\n")), self.first_line)

    def numbers(self) -> list[int | Fraction]:
        # `int` is many times faster, but would also take "1_0", other scripts and any length.
        if self.text.isascii() and not re.search(r"[_./]|(?<!\d)\d{600}", self.text):
            with suppress(ValueError):
                return list(map(int, self.text.split()))
        numbers: list[int | Fraction] = []
        for line, words in self.lines():
            try:
                numbers += map(parse_number, words)
            except InputError as error:
                raise line_error(line, str(error)) from None
        return numbers

    def check_count(self, found: int, count: int | None, width: int) -> None:
        if found % width == 0 and count in (None, found // width):
            return
        lengths = [(line, len(words)) for line, words in self.lines() if words]
        odd = [(line, length) for line, length in lengths if length != width]
        if odd and 2 * len(odd) <= len(lengths):
            line, length = odd[0]
            raise line_error(line, f"the row has {length} numbers, but {width} are declared")
        declared = f"{'' if count is None else f'{count} '}rows of {width} numbers are declared"
        if len(odd) == len(lengths) > 0 and len({length for _, length in odd}) == 1:
            held = f"{len(odd)} lines of {odd[0][1]}"
        else:
            held = f"{found} numbers" if found % width else f"{found // width} rows"
        raise line_error(self.first_line, f"{declared}, but the matrix holds {held}")

    def check_leading_signs(self, rows: list[list[int | Fraction]]) -> None:
        index = next((index for index, row in enumerate(rows) if row[0] < 0), None)
        if index is None:
            return
        left = index * len(rows[0])
        for line, words in self.lines():
            left -= len(words)
            if left < 0:
                cause = "a generator begins with 1 (a point) or 0 (a ray), not a negative number"
                raise line_error(line, cause)


def _find_word(pattern: re.Pattern[str], text: str, start: int) -> re.Match[str] | None:
    return next((match for match in pattern.finditer(text, start) if match["word"]), None)


def _last_line(text: str) -> int:
    return line_of(text, len(text.rstrip()))


def _size(size: re.Match[str], line: int) -> tuple[int | None, int]:
    """The numbers of rows and columns. lrs streams its rows, and writes stars for their number."""
    count, width, number_type = size.groups()
    if not re.fullmatch(r"([0-9]+|\*+) [0-9]+", f"{count} {width}"):
        found = quote(" ".join(size.groups()).strip())
        raise line_error(line, f"expected the size, such as '6 4 rational', not {found}")
    if number_type.lower() not in ("integer", "rational", "real"):
        cause = f"expected integer, rational or real after the size, not {quote(number_type)}"
        raise line_error(line, cause)
    if count[0] != "*" and (len(count) > 20 or int(count) > MAX_ROWS):
        raise line_error(line, f"{quote(count)} rows are declared; the limit is {MAX_ROWS:,}")
    if len(width) > 20 or not 1 <= int(width) <= MAX_DIMENSION + 1:
        limits = f"there must be 1 to {MAX_DIMENSION + 1:,}"
        raise line_error(line, f"{quote(width)} columns are declared; {limits}")
    return None if count[0] == "*" else int(count), int(width)


def _is_generators(before: list[Option], after: list[Option]) -> bool:
    stated = [option for option in before if option.name.endswith("-representation")]
    for option in stated:
        if option.name != stated[0].name:
            raise line_error(option.line, "both H-representation and V-representation are given")
    hull = any(option.name == "hull" for option in before + after)
    return hull or (bool(stated) and stated[0].name == "v-representation")


def _tasks(before: list[Option], after: list[Option], is_generators: bool) -> tuple[Option, ...]:
    """The options left for the command. One that stands where it cannot act gets a warning."""
    for option in before:
        if option.name == "nonnegative" and is_generators:
            _warn(option, "it applies to inequalities only")
        elif option.name == "nonnegative in a sentence":
            _warn(option, "it needs a line of its own")
        elif option.name not in (*_DEFINING, "h-representation", "v-representation", "digits"):
            _warn(option, "it must stand after 'end'")
    for option in after:
        if option.name == "nonnegative":
            _warn(option, "it must stand before 'begin'")
    unneeded = [option for option in before if option.name == "digits"]
    return (*unneeded, *(option for option in after if option.name not in _DEFINING))


def _warn(option: Option, reason: str) -> None:
    name = option.name.split()[0]
    warnings.warn(f"line {option.line}: {quote(name)} is ignored: {reason}", stacklevel=4)
