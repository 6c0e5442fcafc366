"""Results in brief: short numbers for a repr, and small HTML tables for notebooks.

All HTML is escaped here, and nowhere else.
"""

from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from itertools import islice
from typing import Any

from extremal.exact.text import format_number

MOST_ROWS, MOST_COLUMNS = 10, 12
_LONGEST_TEXT, _LONGEST_VECTOR = 80, 100


def number_text(value: Fraction | float, width: int = 15, digits: int = 6, mark: str = "≈") -> str:
    """Exact if that fits in `width` characters, and otherwise rounded and marked so.

    >>> number_text(Fraction(1, 3)), number_text(Fraction(10**400, 3))
    ('1/3', '≈3.33333e+399')
    """
    if not isinstance(value, int | Fraction):
        return rounded(value, digits)
    bits = max(part.bit_length() for part in value.as_integer_ratio())
    if bits <= 4 * width and len(text := format_number(value)) <= width:
        return text
    return mark + rounded(value, digits)


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun.

    >>> counted(1, "ray"), counted(8, "vertex", "vertices")
    ('1 ray', '8 vertices')
    """
    return f"{format_number(count)} {singular if count == 1 else plural or singular + 's'}"


def short_number(value: Fraction | float) -> str:
    """For a repr or a message, which are plain ASCII."""
    return number_text(value, 60, mark="about ")


def short_vector(values: Sequence[Fraction]) -> str:
    """
    >>> short_vector([Fraction(1, 2), Fraction(0)]), short_vector([Fraction(1, 3)] * 99)
    ('(1/2, 0)', '<99 values, 99 nonzero>')
    """
    if len(text := ", ".join(map(short_number, values[:_LONGEST_VECTOR]))) <= _LONGEST_VECTOR:
        return f"({text})"
    return f"<{len(values)} values, {sum(map(bool, values))} nonzero>"


def rounded(value: Fraction | float, digits: int = 4) -> str:
    """To so many digits, also beyond the range of a float."""
    if not isinstance(value, int | Fraction) or not value or 1e-300 < abs(value) < 1e300:
        return f"{float(value):.{digits}g}"
    numerator, denominator = value.as_integer_ratio()
    # Only the leading bits matter, and a million digits take long to convert.
    up, down = (max(0, part.bit_length() - 100) for part in (numerator, denominator))
    wide = Context(30, Emin=MIN_EMIN, Emax=MAX_EMAX)
    ratio = wide.multiply(
        wide.divide(numerator >> up, denominator >> down), wide.power(2, up - down)
    )
    return f"{ratio:.{digits}g}"


def table(
    caption: str,
    rows: Iterable[tuple[object, Iterable[Any]]] = (),
    count: int = 0,
    header: Iterable[str] | None = None,
) -> str:
    """The first of `count` rows, each a label and its cells. No more are taken from `rows`."""
    body = [] if header is None else [_row("", header, "th")]
    shown = [_row(label, cells, "td") for label, cells in islice(rows, MOST_ROWS)]
    if count > len(shown):
        shown.append(f'<tr><th>⋮</th><td colspan="99">{count - len(shown):,} more</td></tr>')
    # The classes keep MathJax from reading a label as a formula.
    start = '<div class="tex2jax_ignore mathjax_ignore">'
    content = f"<table>{''.join(body + shown)}</table>" if shown else ""
    return f"{start}<b>{_escaped(caption.strip('<>'))}</b>{content}</div>"


def matrices(caption: str, parts: Sequence[tuple[str, Any]]) -> str:
    """Matrices one above another, each row labelled with its kind. Each kind gets a share."""
    parts = [(kind, rows) for kind, rows in parts if len(rows)]
    share = MOST_ROWS // max(1, len(parts))
    labelled = ((kind, row) for kind, rows in parts for row in rows[:share])
    return table(caption, labelled, sum(len(rows) for _, rows in parts))


def vectors(result: object, *names: str) -> str:
    """A result's repr, above those of the named vectors that it has."""
    rows = [(name, row) for name in names if (row := getattr(result, name)) is not None]
    return table(repr(result), rows)


def _escaped(text: str) -> str:
    from html import escape

    return escape(text)


def _row(label: object, cells: Iterable[Any], tag: str) -> str:
    texts = [_text(cell) for cell in islice(cells, MOST_COLUMNS + 1)]
    texts[MOST_COLUMNS:] = "…" * (len(texts) > MOST_COLUMNS)
    return f"<tr><th>{_text(label)}</th>{''.join(f'<{tag}>{x}</{tag}>' for x in texts)}</tr>"


def _text(cell: Any) -> str:
    if isinstance(cell, tuple):
        parts = [*map(number_text, cell[:MOST_COLUMNS]), *"…" * (len(cell) > MOST_COLUMNS)]
        return f"({', '.join(parts)})"
    text = cell if isinstance(cell, str) else number_text(cell)
    return _escaped(text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…")
