"""JSON in and out, with exact numbers."""

import json
import math
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any

from extremal.errors import InputError
from extremal.exact.matrix import RationalMatrix
from extremal.exact.packed import format_rows
from extremal.exact.text import PLAIN_SIGNS, format_number, parse_number, quote
from extremal.formats.text import FilePath, line_error, line_of, naming, read_text

#: Stands in every result. It goes up when a reader of older results would misread a new one.
FORMAT_VERSION = 1
MAX_NESTING = 100

# The closing quote is optional, so that an open string is scanned only once.
_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_COMMENT = r"(?://|#).*+|/\*(?s:.*?)(?:\*/|\Z)"


@dataclass(frozen=True)
class Column:
    """A matrix of one column that `json_chunks` writes as a flat list: for very long vectors."""

    matrix: RationalMatrix


def read_json(path: FilePath) -> Any:
    """The value in a JSON file, as `parse_json` gives it."""
    with naming(path):
        return parse_json(read_text(path))


def looks_like_json(text: str) -> bool:
    """Whether the text, after any comments, is meant as an object or a list of JSON."""
    start = re.match(rf'(?:\s++|(?>{_COMMENT}))*+(\{{\s*+["“„/#}}]|\[)', text)
    return start is not None and (start[1] != "[" or text.rstrip().endswith("]"))


def parse_json(text: str) -> Any:
    """A JSON value whose numbers are `int` or `Fraction`, exactly as written.

    `Infinity` and `-Infinity`, which can stand for a missing bound, become floats. What people
    type is taken too: comments, a last comma, typographic signs, and `1/3` or `.5` as strings.

    >>> parse_json('{"q": [0.1, 2e1, "1/3", 1/4,]}  // prices')
    {'q': [Fraction(1, 10), 20, '1/3', '1/4']}
    """
    with suppress(json.JSONDecodeError):
        return _parse_strictly(text)
    try:
        return _parse_strictly(_as_strict_json(text))
    except json.JSONDecodeError as error:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        raise line_error(error.lineno, f"not valid JSON: {cause}", column=error.colno) from None


def _as_strict_json(text: str) -> str:
    """Lines keep their numbers. Nothing within a string changes."""

    def blank(match: re.Match[str]) -> str:
        if match[0].startswith('"'):
            return match[0]
        return " " if match[0].isspace() else re.sub(".", " ", match[0])

    def plain(match: re.Match[str]) -> str:
        if not match["word"]:
            return " " if match[0] == "," else match[0]
        word = match[0].translate(PLAIN_SIGNS)
        is_loose = re.fullmatch(r"[+-]?(?:\d++/\d++|\.\d++|\d++\.)|\+[\d.]++", word)
        return f'"{word}"' if is_loose else word

    if '"' not in text:  # A word processor turns every quotation mark into a typographic one.
        text = re.sub("[“”„]", '"', text)
    text = re.sub(rf"{_STRING}|{_COMMENT}|[^\S\n ]", blank, text)
    return re.sub(rf'{_STRING}|,(?=\s*+[]}}])|(?P<word>[^][{{}}",:\s]++)', plain, text)


def _parse_strictly(text: str) -> Any:
    brackets = re.sub(rf'{_STRING}|[^][{{}}"]++', "", text)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > MAX_NESTING for depth in depths):
        raise InputError(f"the JSON is nested more than {MAX_NESTING} deep")

    def number(token: str) -> int | Fraction | float:
        try:
            return float(token) if token.endswith("Infinity") else parse_number(token)
        except InputError as error:
            raise line_error(line_of(text, text.find(token)), str(error)) from None

    return json.loads(
        text,
        parse_int=number,
        parse_float=number,
        parse_constant=number,
        object_pairs_hook=_without_repeats,
    )


def select_keys(
    document: object, required: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, Any]:
    """The named entries of a JSON object. Any other entry gets a warning.

    A key may be in the other letter case where that cannot be confused.

    >>> select_keys({"m": [[1]], "q": [2]}, ["M", "q"], ["lb"])
    {'M': [[1]], 'q': [2]}
    """
    if not isinstance(document, dict):
        raise InputError(f"expected a JSON object with the keys {', '.join(required or optional)}")
    known = [*required, *optional]
    selected, unused = {}, []
    for key, value in document.items():
        alike = [name for name in known if name.lower() == key.lower() and name not in document]
        if key in known:
            selected[key] = value
        elif len(alike) == 1 and alike[0] not in selected:
            selected[alike[0]] = value
        else:
            unused.append(key)
    if missing := [name for name in required if name not in selected]:
        raise InputError(f"the key {missing[0]!r} is missing (needed: {', '.join(required)})")
    for key in unused:
        warnings.warn(f"the key {quote(key)} is ignored", stacklevel=2)
    return selected


def json_chunks(kind: str, fields: Mapping[str, object]) -> Iterator[str | bytes]:
    """A result as JSON text, in pieces for `write_output`.

    A `Fraction` becomes a string; an `int` (a count, an index) and a finite float stay numbers.
    Matrices, arrays and any other iterables become lists, and are written as they are walked.

    >>> print(*json_chunks("lp", {"x": [Fraction(1, 2), Fraction(3)], "pivots": 2}), sep="")
    {
      "format_version": 1,
      "kind": "lp",
      "x": ["1/2", "3"],
      "pivots": 2
    }
    <BLANKLINE>
    """
    yield f'{{\n  "format_version": {FORMAT_VERSION},\n  "kind": {json.dumps(kind)}'
    for key, value in fields.items():
        yield f",\n  {json.dumps(key)}: "
        yield from _encode(value, spread=True)
    yield "\n}\n"


def _encode(value: object, *, spread: bool = False) -> Iterator[str | bytes]:
    """With `spread`, each list or object within a list gets its own line."""
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Column):
        yield from _packed_list(value.matrix, ', "', '"', "]")
    elif isinstance(value, RationalMatrix) and spread and all(value.shape):
        yield from _packed_list(value, ',\n    ["', '"]', "\n  ]")
    elif isinstance(value, Mapping):
        yield "{"
        for index, (key, item) in enumerate(value.items()):
            yield f"{', ' if index else ''}{json.dumps(str(key), ensure_ascii=False)}: "
            yield from _encode(item, spread=spread)
        yield "}"
    elif _is_nested(value):
        assert isinstance(value, Iterable)
        yield "["
        own_line = False
        for index, item in enumerate(
            sorted(value) if isinstance(value, set | frozenset) else value
        ):
            own_line = spread and _is_nested(item)
            yield ("," if index else "") + ("\n    " if own_line else " " if index else "")
            yield from _encode(item)
        yield "\n  ]" if own_line else "]"
    else:
        yield _scalar(value)


def _packed_list(
    matrix: RationalMatrix, prefix: str, suffix: str, end: str
) -> Iterator[str | bytes]:
    """Rows through the compiled formatter. The first loses the comma with which `prefix` begins."""
    chunks = filter(None, format_rows(matrix._packed, prefix, '", "', suffix, rational=True))
    yield b"[" + next(chunks, b"")[1:].lstrip(b" ")
    yield from chunks
    yield end


def _is_nested(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _scalar(value: object) -> str:
    if isinstance(value, Fraction):
        return f'"{format_number(value)}"'
    if isinstance(value, float) and not math.isfinite(value):
        return f'"{value}"'
    if type(value) is int:
        return format_number(value)
    return json.dumps(value, ensure_ascii=False)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"the key {quote(key)} occurs twice in one object")
        entries[key] = value
    return entries
