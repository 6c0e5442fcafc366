"""The words of a cdd/lrs file that stand before `begin` and after `end`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from extremal.errors import InputError
from extremal.exact.text import parse_number, quote
from extremal.formats.text import line_error

#: A comment runs from a word that begins with one of these marks to the end of its line.
COMMENT = re.compile(r"(?<!\S)(?:[*%!]|#(?!incidence\b)).*")

_SYNONYMS = {
    "equality": "linearity",
    "partial_enum": "linearity",
    "maximise": "maximize",
    "minimise": "minimize",
}
_KINDS = ("h-representation", "v-representation")
_KNOWN = {
    *_KINDS,
    *re.findall(
        r"\S+",
        """linearity nonnegative hull digits maximize minimize debug project eliminate incidence
        #incidence adjacency redund redund_list noredundcheck volume triangulation voronoi extract
        lponly lponly_d lponly_b lponly_r lponly_rd bound dualperturb seed printcobasis verbose
        printslack allbases geometric countonly maxdepth mindepth maxoutput maxcobases truncate
        estimates subtreesize cache startingcobasis restart integervertices checkpoint""",
    ),
}
_NUMERIC = re.compile(r"[+-]?\.?\d")


@dataclass(frozen=True)
class Option:
    """A keyword, in lower case, with the numbers that follow it."""

    name: str
    values: tuple[int | Fraction, ...]
    line: int

    def indices(self, limit: int, noun: str) -> list[int]:
        """The list `k i1 ... ik` of numbers from 1 to `limit`, as indices from 0."""
        count, *listed = self.values or (None,)
        if count != len(listed):
            cause = f"{self.name} must be followed by a count and then that many {noun} numbers"
            raise line_error(self.line, cause)
        if not all(isinstance(index, int) and 1 <= index <= limit for index in listed):
            raise line_error(self.line, f"{self.name} names a {noun} outside 1 to {limit}")
        return [int(index) - 1 for index in listed]


def options_before(text: str) -> list[Option]:
    """The keywords in the free text before `begin`.

    Words in a comment never act. In a sentence, such as a title, only those act that cannot be
    chance: `linearity` with its numbers, and a representation if no line of its own gives one.
    """
    mentioned: list[Option] = []
    pending: list[tuple[int, str]] = []
    in_list = False  # The numbers of `linearity` may go on in the next lines.
    for line, words in _lines(text, 1):
        if not all(word in _KNOWN or _NUMERIC.match(word) for word in words):
            mentioned += [Option(word, (), line) for word in words if word in _KINDS]
            words, in_list = _within_sentence(words, line), False
        for word in words:
            if not _NUMERIC.match(word):
                in_list = word == "linearity"
            elif not in_list:
                continue
            pending.append((line, word))
    options = _grouped(pending)
    if not any(option.name in (*_KINDS, "hull") for option in options):
        options += mentioned
    return options


def options_after(text: str, first_line: int) -> list[Option]:
    """The options after `end`. An unknown word counts as one, and hides the rest of its line."""
    pending: list[tuple[int, str]] = []
    for line, words in _lines(text, first_line):
        if "begin" in words[:1]:
            raise line_error(line, "a second matrix begins; a file may hold only one")
        if words == ["no", "feasible", "solution"]:  # As lrs ends the output of an empty set.
            continue
        for word in words:
            if not pending and _NUMERIC.match(word):
                raise line_error(line, f"the number {quote(word)} stands after 'end'")
            pending.append((line, word))
            if word not in _KNOWN and not _NUMERIC.match(word):
                break
    return _grouped(pending)


def _lines(text: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    for line, content in enumerate(COMMENT.sub("", text).lower().split("\n"), first_line):
        if "linearity" in content or "equality" in content or "partial_enum" in content:
            content = content.replace(",", " ")
        if words := [word.rstrip(",:") for word in content.split() if word.rstrip(",:")]:
            yield line, [_SYNONYMS.get(word, word) for word in words]


def _within_sentence(words: list[str], line: int) -> list[str]:
    """The part of a sentence that acts."""
    for start, word in enumerate(words[:-2]):
        if word == "linearity" and all(map(_NUMERIC.match, words[start + 1 : start + 3])):
            rest = words[start:]
            if wrong := [word for word in rest if word not in _KNOWN and not _NUMERIC.match(word)]:
                raise line_error(line, f"linearity takes row numbers, not {quote(wrong[0])}")
            return rest
    if words[0] == "linearity" and _NUMERIC.match(words[1]):
        raise line_error(line, "linearity takes a count and then that many row numbers")
    return ["nonnegative in a sentence"] if "nonnegative" in words else []


def _grouped(words: list[tuple[int, str]]) -> list[Option]:
    groups: list[tuple[str, list[int | Fraction], int]] = []
    for line, word in words:
        if not _NUMERIC.match(word):
            groups.append((word, [], line))
        elif groups[-1][0] in _KNOWN:
            try:
                groups[-1][1].append(parse_number(word))
            except InputError as error:
                raise line_error(line, f"in {groups[-1][0]}, {error}") from None
    return [Option(name, tuple(values), line) for name, values, line in groups]
