"""The generators or the facets of a polyhedron as text, in each output format.

Rows are written as they come. Those that belong further down wait in a spool.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import TYPE_CHECKING, TypeAlias

from extremal._core import Control
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.formats.cdd import cdd_chunks
from extremal.formats.output import Chunks, Heading
from extremal.formats.text import FilePath, suffix
from extremal.run.spool import Spool, sliced

if TYPE_CHECKING:
    from extremal.polyhedra.polyhedron import Polyhedron

Batches: TypeAlias = Iterable[Packed]
_Text: TypeAlias = Iterator[str | bytes]

# Stands in a JSON result for a list that is written as it is found. No name can hold a NUL.
_HOLE, _HOLE_AS_JSON = "\0", '"\\u0000"'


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
    #: Where rows may wait; by default with the system's temporary files.
    folder: str | None = None

    def text(self, batches: Batches, *marks: str, rational: bool = False) -> Iterator[bytes]:
        """`marks` are what stands before, between and after the entries of a row."""
        for rows in batches:
            yield from packed.format_rows(rows, *marks, rational=rational, control=self.control)


def format_of(path: FilePath) -> str:
    """The output format that a file's name asks for."""
    return {".json": "json", ".csv": "csv", ".tsv": "tsv"}.get(suffix(path), "cdd")


def generator_chunks(polyhedron: "Polyhedron", style: Style) -> Chunks:
    """The vertices, rays and lines, for `write_output`."""
    points, rays, lines = polyhedron._generators()
    return generator_stream(sliced([points, rays]), lines, style, {})


def facet_chunks(polyhedron: "Polyhedron", style: Style) -> Chunks:
    """The facets and equations, for `write_output`."""
    facets, equations = polyhedron._halfspaces()
    return facet_stream(sliced([facets]), equations, style, {})


def generator_stream(
    batches: Batches, lines: Packed, style: Style, counts: dict[str, int]
) -> Chunks:
    """Points and rays in any order and at any scale. `counts` is filled in as they pass."""
    dimension = lines.shape[1] - 1
    counts.update(vertices=0, rays=0, lines=0)
    with closing(Spool(style.folder)) as waiting:
        points = _points(batches, waiting, style, counts)
        points, rays = chain(list(islice(points, 1)), points), waiting.drain()
        if not counts["vertices"]:  # An empty set has no directions either.
            lines, rays = lines[:0], iter(())
            counts["rays"] = 0
        counts["lines"] = len(lines)
        if style.format == "json":
            directions = ((rows[:, 1:] for rows in part) for part in (rays, [lines]))
            lists = [_json_rows(points, dimension, style, rational=True)]
            lists += [_json_rows(part, dimension, style) for part in directions]
            yield from _json("vertices", dimension, dict.fromkeys(counts, _HOLE), lists, style)
        elif style.format == "cdd":
            body = style.text([lines]), style.text(points, "1 ", rational=True), style.text(rays)
            yield from _cdd(chain(*body), True, lines, counts)
        else:
            yield from _generator_table(points, rays, lines, style, counts)


def facet_stream(
    batches: Batches, equations: Packed, style: Style, counts: dict[str, int]
) -> Chunks:
    """Primitive facets, without the one at infinity. `counts` is filled in as they pass."""
    dimension = equations.shape[1] - 1
    counts.update(facets=0, equations=len(equations))
    facets = _counting(batches, counts, "facets")
    if style.format == "json":
        fields = {name: {"A": _HOLE, "b": _HOLE} for name in counts}
        with closing(Spool(style.folder)) as first, closing(Spool(style.folder)) as second:
            lists = _sides(facets, dimension, first, style)
            lists += _sides([equations], dimension, second, style)
            yield from _json("facets", dimension, fields, lists, style)
        return
    facets = chain(list(islice(facets, 1)), facets)
    if not any(counts.values()):
        # The whole space. lrs refuses a matrix without rows, so state that 1 >= 0.
        facets, counts = iter([packed.with_leading(1, packed.zeros(1, dimension))]), {"rows": 1}
    if style.format == "cdd":
        yield from _cdd(style.text(chain([equations], facets)), False, equations, counts)
        return
    yield _header([*_names(style, dimension), "relation", "rhs"], style)
    yield from _constraint_table([equations], "=", style)
    yield from _constraint_table(facets, "<=", style)


def _points(
    batches: Batches, rays: Spool, style: Style, counts: dict[str, int]
) -> Iterator[Packed]:
    """The points, in batches that are not empty. The rays go to the spool."""
    for rows in batches:
        is_point = rows[:, 0].any(axis=1)
        if not is_point.all():
            rays.append(packed.primitive(rows[~is_point], style.control))
            rows, counts["rays"] = rows[is_point], rays.count
        yield from _counting([rows], counts, "vertices")


def _counting(batches: Batches, counts: dict[str, int], name: str) -> Iterator[Packed]:
    for rows in filter(len, batches):
        counts[name] += len(rows)
        yield rows


def _cdd(body: _Text, is_generators: bool, linear: Packed, counts: Mapping[str, int]) -> Chunks:
    def frame() -> list[str]:
        count, dimension = sum(counts.values()), linear.shape[1] - 1
        parts = cdd_chunks(
            (), is_generators=is_generators, count=count, dimension=dimension, linear=len(linear)
        )
        return [str(part) for part in parts]

    yield Heading(lambda: "".join(frame()[:-1]))
    yield from body
    yield frame()[-1]


def _generator_table(
    points: Batches, rays: Batches, lines: Packed, style: Style, counts: Mapping[str, int]
) -> _Text:
    gap, names = _delimiter(style), _names(style, lines.shape[1] - 1)
    with closing(Spool(style.folder)) as waiting:
        # The first ray shows that rows need a type. Until then none can be written.
        points = iter(points)
        while not counts["rays"] + counts["lines"] and (rows := next(points, None)) is not None:
            waiting.append(rows)
        points = chain(waiting.drain(), points)
        has_types = counts["rays"] + counts["lines"] > 0
        yield _header(["type"] * has_types + list(names), style)
        yield from style.text(points, ("vertex" + gap) * has_types, gap, rational=True)
        for kind, part in (("ray", rays), ("line", [lines])):
            yield from style.text((rows[:, 1:] for rows in part), kind + gap, gap)


def _constraint_table(batches: Batches, relation: str, style: Style) -> _Text:
    gap = _delimiter(style)
    for rows in batches:
        left = style.text([packed.negated(rows[:, 1:])], "", gap, f"{gap}{relation}\n")
        right = style.text([rows[:, :1]], gap)
        halves = zip(b"".join(left).splitlines(), b"".join(right).splitlines(keepends=True))
        yield b"".join(chain.from_iterable(halves))


def _json(
    kind: str, dimension: int, fields: Mapping[str, object], lists: list[_Text], style: Style
) -> _Text:
    from extremal.formats.json_io import json_chunks

    names = {} if style.names is None else {"names": [n.strip(_HOLE) for n in style.names]}
    document = {"ambient_dimension": dimension, **names, **fields, **style.extra}
    for chunk in json_chunks(kind, document):
        yield from lists.pop(0) if chunk == _HOLE_AS_JSON else [chunk]


def _sides(batches: Batches, dimension: int, constants: Spool, style: Style) -> list[_Text]:
    """A and b of the rows (b, -A)."""

    def coefficients() -> Iterator[Packed]:
        for rows in batches:
            constants.append(rows[:, :1])
            yield packed.negated(rows[:, 1:])

    b = _json_list(style.text(constants.drain(), ', "', "", '"'), "]")
    return [_json_rows(coefficients(), dimension, style), b]


def _json_rows(batches: Batches, dimension: int, style: Style, *, rational: bool = False) -> _Text:
    mark = '"' if dimension else ""
    rows = style.text(batches, f",\n    [{mark}", '", "', f"{mark}]", rational=rational)
    return _json_list(rows, "\n  ]")


def _json_list(items: Iterator[bytes], end: str) -> _Text:
    """Each item begins with a comma, which the first loses."""
    first = next(filter(None, items), b"")
    yield b"[" + first[1:].lstrip(b" ")
    yield from items
    yield end if first else "]"


def _header(names: list[str], style: Style) -> str:
    from extremal.formats.table import header_line

    return header_line(names, _delimiter(style))


def _delimiter(style: Style) -> str:
    return "\t" if style.format == "tsv" else ","


def _names(style: Style, dimension: int) -> Sequence[str]:
    return [name or f"x{j}" for j, name in enumerate(style.names or [""] * dimension, 1)]
