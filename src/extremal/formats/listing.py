"""The generators or the facets of a polyhedron as text, in each output format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

from extremal._core import Control
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.packed import Packed
from extremal.formats.cdd import cdd_chunks
from extremal.formats.json_io import Column, json_chunks
from extremal.formats.output import Chunks
from extremal.formats.table import header_line
from extremal.formats.text import FilePath, suffix
from extremal.polyhedra.polyhedron import Polyhedron

_ROWS_PER_CHUNK = 4096


@dataclass(frozen=True)
class Style:
    """How a listing is written."""

    #: "cdd", "json", "csv" or "tsv".
    format: str = "cdd"
    names: Sequence[str] | None = None
    #: Further entries of a JSON result.
    extra: Mapping[str, object] = field(default_factory=dict)
    #: The threads that turn numbers into digits.
    control: Control | None = None


def format_of(path: FilePath) -> str:
    """The output format that a file's name asks for."""
    return {".json": "json", ".csv": "csv", ".tsv": "tsv"}.get(suffix(path), "cdd")


def generator_chunks(polyhedron: Polyhedron, style: Style) -> Chunks:
    """The vertices, rays and lines, for `write_output`."""
    vertices, rays, lines = polyhedron.vertices, polyhedron.rays, polyhedron.lines
    dimension = vertices.shape[1]
    if style.format == "json":
        fields = {"vertices": vertices, "rays": rays, "lines": lines}
        return _json("vertices", dimension, fields, style)
    text = partial(packed.format_rows, rational=True, control=style.control)
    if style.format == "cdd":
        parts = (("0 ", lines), ("1 ", vertices), ("0 ", rays))
        return cdd_chunks(
            chain.from_iterable(text(rows._packed, lead) for lead, rows in parts),
            is_generators=True,
            count=len(lines) + len(vertices) + len(rays),
            dimension=dimension,
            linear=len(lines),
        )
    gap, names = _delimiter(style), _names(style, dimension)
    if not len(rays) and not len(lines):
        return chain([header_line(names, gap)], text(vertices._packed, "", gap))
    parts = (("vertex", vertices), ("ray", rays), ("line", lines))
    body = (text(rows._packed, kind + gap, gap) for kind, rows in parts)
    return chain([header_line(["type", *names], gap)], chain.from_iterable(body))


def facet_chunks(polyhedron: Polyhedron, style: Style) -> Chunks:
    """The facets and equations, for `write_output`."""
    facets, equations = polyhedron.facets._rows, polyhedron.equations._rows
    dimension = facets.shape[1] - 1
    if style.format == "json":
        fields = {"facets": _sides(facets), "equations": _sides(equations)}
        return _json("facets", dimension, fields, style)
    if not len(facets) and not len(equations):
        # The whole space. lrs refuses a matrix without rows, so state that 1 >= 0.
        facets = packed.with_leading(1, packed.zeros(1, dimension))
    if style.format == "cdd":
        text = partial(packed.format_rows, control=style.control)
        return cdd_chunks(
            chain(text(equations), text(facets)),
            is_generators=False,
            count=len(equations) + len(facets),
            dimension=dimension,
            linear=len(equations),
        )
    gap = _delimiter(style)
    header = header_line([*_names(style, dimension), "relation", "rhs"], gap)
    return chain([header], _table_rows(equations, "=", gap), _table_rows(facets, "<=", gap))


def _json(kind: str, dimension: int, fields: Mapping[str, object], style: Style) -> Chunks:
    names = {} if style.names is None else {"names": style.names}
    return json_chunks(kind, {"ambient_dimension": dimension, **names, **fields, **style.extra})


def _sides(rows: Packed) -> dict[str, object]:
    """A and b of the rows (b, -A)."""
    whole = RationalMatrix._of_integers
    return {"A": whole(packed.negated(rows[:, 1:])), "b": Column(whole(rows[:, :1]))}


def _table_rows(rows: Packed, relation: str, gap: str) -> Iterator[bytes]:
    for start in range(0, len(rows), _ROWS_PER_CHUNK):
        chunk = rows[start : start + _ROWS_PER_CHUNK]
        left = packed.format_rows(packed.negated(chunk[:, 1:]), "", gap, f"{gap}{relation}\n")
        right = packed.format_rows(chunk[:, :1], gap)
        halves = zip(b"".join(left).splitlines(), b"".join(right).splitlines(keepends=True))
        yield b"".join(chain.from_iterable(halves))


def _delimiter(style: Style) -> str:
    return "\t" if style.format == "tsv" else ","


def _names(style: Style, dimension: int) -> Sequence[str]:
    return [name or f"x{j}" for j, name in enumerate(style.names or [""] * dimension, 1)]
