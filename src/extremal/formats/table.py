"""Tables of numbers (`.csv`, `.tsv`, `.txt`), as people and spreadsheets save them."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from extremal.errors import InputError
from extremal.exact.text import quote
from extremal.formats.cells import (
    RELATIONS,
    Row,
    is_value,
    number_reader,
    restore_minus_signs,
    split_rows,
)
from extremal.formats.text import FilePath, line_error, naming, read_text

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")

_STRICT = ("<", ">")
# The names of columns that may be empty, and of a first column that only numbers the rows.
_TEXT_COLUMN = re.compile(r"(?i)(?:name|label|id|note|comment|remark|description)s?")
_INDEX_NAME = re.compile(r"(?i)id|name|label|unnamed: 0")
# The numbers in these formats can line up as a table, which would mean something else.
_OTHER_FORMATS = {
    "a game of Gambit": r"\A\s*+[NE]FG \d [RD] ",
    "a Matrix Market file": r"\A\s*+%%?MatrixMarket\b",
    "a cdd/lrs file": r"^[ \t]*+begin[ \t]*+\n[^\n]*(?:integer|rational|real)[ \t]*+$",
}
_TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|sum|summe|gesamt|somme|suma|totale):?")


@dataclass(frozen=True)
class Table:
    """The numeric columns of a table. There is at least one row, and all are equally long."""

    rows: list[list[int | Fraction]]
    #: One for each numeric column, if there is a header.
    names: tuple[str, ...] | None = None
    #: "<=", ">=" or "=" for each row, if a column holds those.
    relations: tuple[str, ...] | None = None
    #: How many numeric columns stand to the left of the relations.
    relation_column: int | None = None
    #: The first column of text, if there is one, and its name in the header.
    labels: tuple[str, ...] | None = None
    label_name: str = ""
    #: Each row's line in the file.
    lines: tuple[int, ...] = ()


def read_table(path: FilePath) -> Table:
    """The table in a file."""
    with naming(path):
        return parse_table(read_text(path))


def parse_table(text: str) -> Table:
    """The table in a text. Titles, comments, empty rows and a column of row numbers are left out.

    >>> table = parse_table("Prices\\n\\nx;y\\n0,5;2\\n;\\n1;-3\\n")
    >>> table.names, table.rows
    (('x', 'y'), [[Fraction(1, 2), 2], [1, -3]])
    """
    for name, sign in _OTHER_FORMATS.items():
        if re.search(f"(?im){sign}", text[:10_000]):
            raise InputError(f"this is {name}, which is not read for this kind of problem")
    rows, delimiter = split_rows(text)
    above, body = _split_preamble(rows)
    restore_minus_signs(body)
    _drop_totals(body, delimiter)
    width = _pad(body)
    columns = list(zip(*(row.cells for row in body)))
    if above and len(above[-1].cells) == width - 1 and _has_unnamed_index(text, columns[0]):
        above[-1].cells.insert(0, "")
    relation = next((j for j in range(width) if _holds_relations(columns[j])), None)
    labels = [j for j in range(width) if j != relation and _holds_labels(columns[j])]
    numeric = [j for j in range(width) if j != relation and j not in labels and any(columns[j])]
    header = _header(above, body[0].line, width, numeric, relation is not None, delimiter)
    if header:
        # A named column without values is a fault. An unnamed first one is pandas' or R's index.
        named = [j for j in range(width) if header[j] and not _TEXT_COLUMN.fullmatch(header[j])]
        numeric = sorted({*numeric, *(j for j in named if not any(columns[j]))})
        if len(numeric) > 1 and [j for j in numeric if not header[j]] == [0]:
            warnings.warn("column 1 has no name and is taken as row labels", stacklevel=2)
            numeric.pop(0)
        elif len(numeric) > 1 and numeric[0] == 0 and _INDEX_NAME.fullmatch(header[0]):
            warnings.warn(f"column 1, {quote(header[0])}, is taken as row labels", stacklevel=2)
            numeric.pop(0)
    if not numeric:
        raise InputError("no column holds numbers")
    for j in labels:
        if j > 0:
            warnings.warn(f"column {j + 1} holds text, not numbers", stacklevel=2)
    return Table(
        rows=_numbers(body, numeric, delimiter),
        names=tuple(_unguarded(header[j]) for j in numeric) if header else None,
        relations=None if relation is None else _relations(body, relation),
        relation_column=None if relation is None else sum(j < relation for j in numeric),
        labels=columns[labels[0]] if labels else None,
        label_name=header[labels[0]] if header and labels else "",
        lines=tuple(row.line for row in body),
    )


def header_line(names: Iterable[str], delimiter: str = ",") -> str:
    """A row of names in which none can act as a spreadsheet formula.

    >>> header_line(["x", "=1+1", "a,b"])
    'x,\\'=1+1,"a,b"\\n'
    """
    line = io.StringIO()
    # A spreadsheet may split at another delimiter than ours, so guard after those too.
    guarded = (re.sub(r"(^|[,;\t\n\r])(?=[\s\"]*+[-+=@])", r"\1'", name) for name in names)
    csv.writer(line, delimiter=delimiter, lineterminator="\n").writerow(guarded)
    return line.getvalue()


def _unguarded(name: str) -> str:
    return re.sub(r"(^|[,;\t\n\r])'(?=[\s\"]*+[-+=@])", r"\1", name)


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "%", "//")) and not is_value(row.cells[0])


def _split_preamble(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The titles and headers, and the rows of data."""
    lengths = Counter(len(row.cells) for row in rows[-200:] if any(map(is_value, row.cells)))
    width = max(lengths, key=lambda length: (lengths[length], length), default=0)
    titles = _count_titles(rows)
    above = []
    for start, row in enumerate(rows):
        if _is_comment(row) or not _is_data(row.cells, width) or _numbers_columns(rows, start):
            above.append(row)
        elif start < titles:
            warnings.warn(f"line {row.line} is taken as a title", stacklevel=3)
        else:
            return above, [row for row in rows[start:] if not _is_comment(row)]
    raise InputError("there are no rows of numbers")


def _count_titles(rows: list[Row]) -> int:
    """Titles, such as "Table 1", may hold numbers if a header or an empty line sets them off."""
    shapes = Counter(_shape(row) for row in rows[-200:])
    usual = max(reversed(shapes), key=lambda shape: (bool(shape), shapes[shape]), default=())
    start = next((i for i, row in enumerate(rows) if _shape(row) == usual), 0)
    if start == 0:
        return 0
    last, (first, *rest) = rows[start - 1], rows[start : start + 2]
    if not _shape(last):
        return start - 1 if len(last.cells) >= len(usual) - 1 and not _is_comment(last) else 0
    is_apart = last.line + 1 < first.line and any(row.line == first.line + 1 for row in rest)
    return start if start == 1 and is_apart and any(map(_is_word, last.cells)) else 0


def _shape(row: Row) -> tuple[int, ...]:
    """The columns that hold numbers."""
    return tuple(j for j, cell in enumerate(row.cells) if is_value(cell))


def _is_data(cells: list[str], width: int) -> bool:
    values = sum(map(is_value, cells))
    words = sum(bool(cell) and cell not in RELATIONS for cell in cells) - values
    return is_value(cells[0]) or (values > 0 and words <= values and len(cells) >= width)


def _numbers_columns(rows: list[Row], start: int) -> bool:
    """Whether a row is pandas' header for unnamed columns, and not data with an empty cell."""
    cells = rows[start].cells
    if len(cells) < 2 or cells != ["", *map(str, range(len(cells) - 1))]:
        return False
    if start and len(rows[start - 1].cells) == len(cells):
        return False
    index = [row.cells[0] for row in rows[start + 1 :] if not _is_comment(row)]
    return len(set(index)) == len(index) and all(k.isdigit() or not is_value(k) for k in index)


def _drop_totals(body: list[Row], delimiter: str) -> None:
    """A last row that is called a total, and is one up to rounding, is no data."""
    line, last = body[-1]
    if len(body) < 3 or not any(map(_TOTAL.fullmatch, last)) or _holds_relations(tuple(last)):
        return
    columns = list(_shape(body[-1]))
    if any(len(row.cells) <= j for row in body for j in columns[-1:]):
        return
    with warnings.catch_warnings(action="ignore"):  # They come again when the rest is read.
        *rows, totals = _numbers(body, columns, delimiter)
    if all(100 * abs(sum(x) - total) <= sum(map(abs, x)) for *x, total in zip(*rows, totals)):
        warnings.warn(f"line {line} holds the totals of the columns, and is left out", stacklevel=3)
        body.pop()
    else:
        warnings.warn(f"line {line} is read as data, since it does not hold the sums", stacklevel=3)


def _pad(body: list[Row]) -> int:
    """Give all rows one length, and return it. Only a last column of notes may have gaps."""
    usual = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    width = max(len(row.cells) for row in body)
    notes = all(_is_word(row.cells[-1]) for row in body if len(row.cells) == width)
    for line, cells in body:
        if notes and len(cells) >= width - 1 > 0:
            cells += [""] * (width - len(cells))
        elif len(cells) != usual:
            found = f"1 cell, {quote(cells[0])}," if len(cells) == 1 else f"{len(cells)} cells"
            cause = f"the row has {found} where others have {usual}"
            raise line_error(line, cause, column=min(len(cells), usual) + 1)
        elif notes and usual < width:
            longest = max(body, key=lambda row: len(row.cells))
            raise line_error(longest.line, f"the row has {width} cells where others have {usual}")
    return width


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and not is_value(cell)


def _holds_relations(column: tuple[str, ...]) -> bool:
    return not {*RELATIONS, *_STRICT}.isdisjoint(column)


def _holds_labels(column: tuple[str, ...]) -> bool:
    """Whether most is words, and nothing a number. In one row, a word is likelier a mistake."""
    if len(column) == 1:
        return column[0].lower() in ("vertex", "point")
    cells = [cell for cell in column if cell]
    return not any(map(is_value, cells)) and 2 * sum(map(_is_word, cells)) >= len(cells) > 0


def _has_unnamed_index(text: str, column: tuple[str, ...]) -> bool:
    """As R writes a table and pandas prints one: the header has no cell for the row numbers."""
    if not re.match(r'".*+\n"1"\W[^"]| ++\S.*+\n0 ', text):
        return False
    return all(cell == str(k) for k, cell in enumerate(column, int(column[0] == "1")))


def _header(
    above: list[Row], line: int, width: int, numeric: list[int], constraints: bool, delimiter: str
) -> list[str] | None:
    """A name for each of the `width` columns. The data begins on `line`."""
    candidates = []
    for row in above:
        cells = [row.cells[0].lstrip("#% ") if _is_comment(row) else row.cells[0], *row.cells[1:]]
        if _is_comment(row) and (delimiter == " " and not cells[0]):
            cells.pop(0)
        while len(cells) > width and _TEXT_COLUMN.fullmatch(cells[-1]):
            cells.pop()
        if len(cells) == width:
            candidates.append(Row(row.line, cells))
        elif len(cells) > 1 and len(cells) in (len(numeric), len(numeric) - constraints):
            named = dict(zip(numeric, cells))
            if row is above[-1]:
                candidates.append(Row(row.line, [named.get(j, "") for j in range(width)]))
    if not candidates:
        last = above[-1] if above else Row(0, [])
        if last.line == line - 1 and len(last.cells) > 1 and delimiter != " ":
            if _is_comment(last):
                return None
            cause = f"the header has {len(last.cells)} names but the rows have {width} cells"
            if len(last.cells) > width:
                cause += f", so the column {quote(last.cells[width])} is empty"
            raise line_error(last.line, cause + " (if it is a title, put an empty line below it)")
        return None
    # Rows of units or of group names repeat themselves, have gaps or stand in brackets.
    best = max(
        reversed(candidates),
        key=lambda row: len({cell for cell in row.cells if cell and cell[0] not in "(["}),
    )
    if len(candidates) > 1 and width > 1:
        warnings.warn(f"the column names are taken from line {best.line}", stacklevel=3)
    return best.cells


def _numbers(body: list[Row], numeric: list[int], delimiter: str) -> list[list[int | Fraction]]:
    read = number_reader(body, delimiter)
    rows = []
    for line, cells in body:
        row = []
        for j in numeric:
            try:
                row.append(read(cells[j]))
            except InputError as error:
                cause = str(error) if cells[j] else "the cell is empty"
                raise line_error(line, cause, column=j + 1) from None
        rows.append(row)
    return rows


def _relations(body: list[Row], column: int) -> tuple[str, ...]:
    for line, cells in body:
        if cells[column] not in RELATIONS:
            cause = f"expected <=, >= or =, not {quote(cells[column])}"
            raise line_error(line, cause, column=column + 1)
    return tuple(RELATIONS[cells[column]] for _, cells in body)
