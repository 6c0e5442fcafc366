"""The cells of a table: how they are separated, and how their numbers are spelt."""

import csv
import re
import warnings
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from extremal.errors import InputError
from extremal.exact.text import PLAIN_SIGNS, parse_number, quote
from extremal.formats.text import line_error

RELATIONS = {
    **dict.fromkeys(("<=", "=<", "≤", "≦", "⩽"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "≧", "⩾"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}

# A line such as (1, 2).
_POINT = re.compile(r"(?m)^ *+\((?=[^()\n]*[,;])([^()\n]*+)\),? *+$")
_THIN_SPACES = "\u00a0\u202f\u2009"
# Looser than a number: a faulty value must end in an error, and not pass for a name.
_VALUE = re.compile(
    rf"\(?(?:[+-] ?)?[.,]?\d(?:\d|[.,'{_THIN_SPACES}](?=\d))*+\.?"
    r"(?:[eE][+-]?\d++| ?/ ?-?\d++)?[-)%]?"
    r"|(?i:[+-]?(?:nan|inf|infinity|∞)|#?n/a|null|#(?:div/0!|value!|ref!|num!|name\?))"
)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{groups}'{_THIN_SPACES}]\d{{3}})++(?:[{mark}]\d*+)?")
    for mark, groups in ((".", ","), (",", "."))
}


class Row(NamedTuple):
    """The trimmed cells of a line, without the empty ones at its end."""

    line: int
    cells: list[str]


def is_value(cell: str) -> bool:
    """Whether the cell was meant as a number, be it a faulty or a missing one."""
    return bool(_VALUE.fullmatch(cell if cell.isascii() else cell.translate(PLAIN_SIGNS)))


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter: a space stands for any white space."""
    lines = (_POINT.sub(r"\1", text) if "(" in text else text).split("\n")
    if declared := re.fullmatch(r'(?i)"?sep=([,;\t| ])"?', lines[0]):
        delimiter, lines[0] = declared[1], ""
    else:
        filled = [line for line in lines if line.strip(" \t,;")]
        sample = filled[:: len(filled) // 50 + 1]
        delimiter = max(";\t,| ", key=lambda candidate: _score(sample, candidate))
        if delimiter == " " and _is_tabbed(sample):
            delimiter = "\t"
        if _score(sample, delimiter) == 0:
            delimiter = ";" if any(";" in line for line in sample) else ","
    return _split(lines, delimiter), delimiter


def restore_minus_signs(rows: list[Row]) -> None:
    """Rewrite `(12)` and `12-` as `-12`, in a table that has no ordinary minus sign."""
    marked = [
        (row, j)
        for row in rows
        for j, cell in enumerate(row.cells)
        if cell[-1:] in (")", "-") and is_value(cell) and (cell[0] == "(") == (cell[-1] == ")")
    ]
    if not marked:
        return
    cells = [cell.translate(PLAIN_SIGNS) for row in rows for cell in row.cells if is_value(cell)]
    # Brackets also number columns, as in (1), (2), or rows, and enclose points.
    numbering = [f"({k})" for k in (1, 2)]
    if (
        len(marked) == len(cells)
        or any(cell.lstrip("(")[0] in "+-" for cell in cells)
        or [row.cells[j] for row, j in marked[:2]] == numbering
    ):
        return
    first = marked[0][0].cells[marked[0][1]]
    warnings.warn(f"numbers such as {quote(first)} are taken as negative", stacklevel=4)
    for row, j in marked:
        row.cells[j] = "-" + row.cells[j].strip("()-")


def number_reader(rows: list[Row], delimiter: str) -> Callable[[str], int | Fraction]:
    """A parser for these rows' cells, which knows whether their decimal mark is "." or ","."""
    values = [cell for row in rows for cell in row.cells if "," in cell and is_value(cell)]
    if values:
        values += [cell for row in rows for cell in row.cells if "." in cell and is_value(cell)]
    values = [cell.translate(PLAIN_SIGNS) for cell in values]
    # "1,234" and "1.234" fit either mark, so only the other values are evidence.
    evidence = {mark for cell in values if (mark := _decimal_mark(cell))}
    mark = "," if evidence == {","} or (values and not evidence and delimiter == ";") else "."
    other = "," if mark == "." else "."
    has_thousands = evidence == {mark}
    grouped = [cell for cell in values if other in cell]
    if has_thousands and grouped and not any(map(_decimal_mark, grouped)):
        cause = f"{other!r} is taken to group thousands, as other cells have the decimal {mark!r}"
        warnings.warn(f"in {quote(grouped[0])}, {cause}", stacklevel=4)

    def read(cell: str) -> int | Fraction:
        if cell.isascii() and mark == "." and "," not in cell and "'" not in cell:
            return parse_number(cell)
        plain = cell.translate(PLAIN_SIGNS)
        if (has_thousands or other not in cell) and _GROUPED[mark].fullmatch(plain):
            plain = re.sub(f"[{other}'{_THIN_SPACES}]", "", plain)
        if not is_value(cell):
            raise InputError(f"{quote(cell)} is not a number")
        if other in plain:
            raise InputError(
                f"{quote(cell)} is ambiguous: is {other!r} a decimal mark or does it group "
                "thousands? Use one decimal mark throughout, and no grouping"
            )
        return parse_number(plain.replace(",", "."))

    return read


def _decimal_mark(cell: str) -> str | None:
    fits = [
        mark
        for mark, other in (".,", ",.")
        if _GROUPED[mark].fullmatch(cell) or (other not in cell and cell.count(mark) == 1)
    ]
    return fits[0] if len(fits) == 1 else None


def _score(sample: list[str], delimiter: str) -> int:
    """How well the delimiter cuts lines into values."""
    score = 0
    for line in sample:
        try:
            rows = _split([line], delimiter)
        except InputError:
            continue
        cells = [cell for row in rows for cell in row.cells if cell]
        values = sum(is_value(cell) or cell in RELATIONS for cell in cells)
        if len(cells) > 1 and values:
            score += 3 if values == len(cells) else 2 if values == len(cells) - 1 else 1
    return score


def _is_tabbed(sample: list[str]) -> bool:
    """Whether tabs cut all rows of numbers, so that spaces would only cut titles."""
    rows = [line for line in sample if _score([line], " ") == 3]
    return bool(rows) and _score(rows, "\t") == 3 * len(rows) and "\t" not in sample[0]


def _split(lines: Iterable[str], delimiter: str) -> list[Row]:
    if delimiter == " ":
        lines = (" ".join(line.split()) for line in lines)
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(reader.line_num, cells))
    except csv.Error:
        limit = csv.field_size_limit()
        raise line_error(reader.line_num, f"a cell has over {limit:,} characters") from None
    return rows
