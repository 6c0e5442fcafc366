"""From one description of a polyhedron to the other."""

from collections.abc import Iterator

from extremal._core import TimeUp
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.polyhedra import cones
from extremal.polyhedra.cones import Cone, Section
from extremal.polyhedra.descriptions import (
    Constraints,
    Generators,
    Halfspaces,
    empty_halfspaces,
    split_generators,
    without_infinity,
)
from extremal.run.control import Run


def to_generators(inequalities: Cone, run: Run, method: str = "auto") -> Generators:
    """At a limit, the partial result is a RationalMatrix of vertices."""
    try:
        section = Section(inequalities, run)
        rays = cones.gather(section.ray_batches(run, method), section.columns, run)
    except TimeUp:
        raise run.limit_reached(RationalMatrix._of(inequalities.rows[:0])) from None
    except LimitReached as limit:
        limit.partial = RationalMatrix._of(limit.partial[limit.partial[:, 0].any(axis=1)])
        raise
    return split_generators(rays, section.lines)


def to_halfspaces(generators: Cone, run: Run, method: str = "auto") -> Halfspaces:
    """At a limit, the partial result is the Constraints of some facets."""
    if len(generators.rows) == 0:
        return empty_halfspaces(generators.rows.shape[1])
    try:
        facets, equations = cones.dual(generators, run, method, orthogonal=False)
    except TimeUp:
        raise run.limit_reached(Constraints(generators.rows[:0])) from None
    except LimitReached as limit:
        limit.partial = Constraints(without_infinity(limit.partial))
        raise
    return Halfspaces(without_infinity(facets), packed.negated(equations))


def stream_vertices(inequalities: Cone, run: Run) -> Iterator[Vector]:
    with run:
        section = Section(inequalities, run)
        batches = section.ray_batches(run, "reverse-search")
        if run.long is not None and section.is_long(run):
            from extremal.polyhedra.long_search import RaySearch

            batches = run.long.batches(RaySearch(section, run.control, only_count=False), run)
        for rays in batches:
            yield from RationalMatrix._of(rays[rays[:, 0].any(axis=1)])
