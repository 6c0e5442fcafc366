"""Vectors on the command line, and in its text output."""

import os
import re
from collections.abc import Sequence
from fractions import Fraction

from extremal.errors import InputError
from extremal.exact.numbers import Vector, as_vector
from extremal.exact.text import format_number, parse_number
from extremal.formats.table import read_table

VECTOR_HELP = "numbers such as 1/2,0.25,3, or a file with a table of them, taken row by row"


def read_vector(words: Sequence[str], flag: str, length: int) -> Vector:
    """The value of an option that takes `nargs="+"`."""
    if len(words) == 1 and not re.fullmatch(r"[-+\d./]*", words[0]) and os.path.exists(words[0]):
        return as_vector([x for row in read_table(words[0]).rows for x in row], flag, length)
    try:
        values = [parse_number(word) for word in re.findall(r"[^\s,;()\[\]]+", " ".join(words))]
    except InputError as error:
        raise InputError(f"{flag} takes numbers or the name of a file: {error}") from None
    return as_vector(values, flag, length)


def vector_text(values: Sequence[Fraction], names: Sequence[str] | None = None) -> str:
    if names is None:
        return " ".join(map(format_number, values))
    shown = ("".join(c if c.isprintable() else "?" for c in name) for name in names)
    return " ".join(f"{name}={format_number(value)}" for name, value in zip(shown, values))
