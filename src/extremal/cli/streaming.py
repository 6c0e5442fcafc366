"""A plain conversion, written as it is found. It needs none of the operations of `Polyhedron`."""

from typing import TYPE_CHECKING

from extremal.exact import packed
from extremal.formats.cdd import CddFile
from extremal.formats.listing import Batches, Style, facet_stream, generator_stream
from extremal.formats.output import Chunks
from extremal.polyhedra.cones import Cone, Section
from extremal.polyhedra.descriptions import homogenized, without_infinity
from extremal.run.control import Run

if TYPE_CHECKING:
    from extremal.run.estimate import Estimate

# Reverse search slows with each row of the input, so each makes more memory worth spending.
_LEAST_ALLOWANCE = 256e6
_ALLOWANCE_PER_ROW = 1.5e6


def given_cone(file: CddFile) -> Cone:
    """The rows as `Polyhedron` would hold them."""
    rows, linear = file.rows, [file.rows[i] for i in sorted(file.linearity)]
    if linear:
        rows = [row for i, row in enumerate(rows) if i not in file.linearity]
    columns = file.dimension + 1
    if not file.is_generators and not file.nonnegative:
        return homogenized(packed.pack(rows, columns), packed.pack(linear, columns))
    if file.is_generators and rows and not linear and all(row[0] == 1 for row in rows):
        return Cone(packed.pack(rows, columns), packed.zeros(0, columns))
    from extremal.formats.polyhedron import to_polyhedron

    return to_polyhedron(file)._given


def allowance(given: Cone) -> float:
    """The bytes that `auto` may spend on a result that reverse search could stream instead."""
    return max(_LEAST_ALLOWANCE, _ALLOWANCE_PER_ROW * len(given.rows))


def conversion_chunks(
    given: Cone, verb: str, method: str, style: Style, counts: dict[str, int], run: Run
) -> Chunks:
    """The text of the result. `counts` is complete once the text is."""
    section = Section(given, run, orthogonal=verb == "vertices")
    return _chunks(section.ray_slices(run, method), section, verb, style, counts, run)


def estimate(
    given: Cone, verb: str, method: str, style: Style, only_count: bool, run: Run
) -> "Estimate":
    """For the text in this style, before any compression."""
    from extremal.polyhedra.estimate import of_section

    section = Section(given, run, orthogonal=verb == "vertices")

    def write(batches: Batches) -> tuple[int, int]:
        counts: dict[str, int] = {}
        size = sum(map(len, _chunks(batches, section, verb, style, counts, run)))
        return counts[verb] + counts.get("rays", 0), size

    return of_section(section, method, write, run, only_count=only_count)


def _chunks(
    batches: Batches, section: Section, verb: str, style: Style, counts: dict[str, int], run: Run
) -> Chunks:
    if verb == "vertices":
        return generator_stream(batches, section.lines, style, counts)
    facets = (without_infinity(packed.primitive(rows, run.untimed)) for rows in batches)
    return facet_stream(facets, packed.negated(section.lines), style, counts)
