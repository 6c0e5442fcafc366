"""What is known of a polyhedron so far, and the cheapest way to each of its descriptions."""

from collections.abc import Callable
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.polyhedra import cones, conversion, point_hull, redundancy
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.descriptions import (
    Generators,
    Halfspaces,
    empty_halfspaces,
    orthogonal_part,
    split_generators,
)
from extremal.polyhedra.forms import are_points, one_sided, stacked
from extremal.polyhedra.lp_answer import Answer
from extremal.polyhedra.point_hull import Cloud, PointHull
from extremal.polyhedra.redundancy import Interior, Irredundant
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run
from extremal.status import Status

_T = TypeVar("_T")


class Described:
    """The state behind `Polyhedron`."""

    __slots__ = ("_facts", "_from_generators", "_input", "_known_generators", "_known_halfspaces")
    #: A cloud of floats becomes a Cone when something needs all of it exactly.
    _input: Cone | Cloud
    _from_generators: bool
    _known_generators: Generators | None
    _known_halfspaces: Halfspaces | None
    #: Whatever else has been computed or noted, by name.
    _facts: dict[str, Any]

    @classmethod
    def _of(cls, given: Cone | Cloud, *, from_generators: bool) -> Self:
        polyhedron = object.__new__(cls)
        polyhedron._input = given
        polyhedron._from_generators = from_generators
        polyhedron._known_generators = polyhedron._known_halfspaces = None
        polyhedron._facts = {}
        return polyhedron

    @property
    def ambient_dim(self) -> int:
        """The number of coordinates."""
        given = self._input
        return int((given.rows if isinstance(given, Cone) else given).shape[1]) - 1

    @property
    def _given(self) -> Cone:
        given = self._input
        if not isinstance(given, Cone):
            given = Cone(point_hull.exact_rows(given), packed.zeros(0, given.shape[1]))
            self._input = given
        return given

    def _point_hull(self, run: Run) -> PointHull | None:
        """The short way to both descriptions of many points in few dimensions."""
        given = self._input
        if isinstance(given, Cone) and (
            len(given.linear) or not point_hull.is_worthwhile(given.rows)
        ):
            return None
        points = given.rows if isinstance(given, Cone) else given
        return self._fact("point_hull", lambda: point_hull.point_hull(points, run))

    def _fact(self, name: str, find: Callable[[], _T]) -> _T:
        if name not in self._facts:
            self._facts[name] = find()
        fact: _T = self._facts[name]
        return fact

    @property
    def _has_generators(self) -> bool:
        return self._from_generators or self._known_generators is not None

    @property
    def _has_inequalities(self) -> bool:
        return not self._from_generators or self._known_halfspaces is not None

    def _any_generators(self, run: Run) -> Cone:
        """Perhaps with redundant ones."""
        if self._from_generators and self._known_generators is None:
            return self._given
        return self._generators(run).cone()

    def _any_inequalities(self, run: Run) -> Cone:
        """Those given, or else the facets. The last row is t >= 0."""
        return self._halfspaces(run).cone() if self._from_generators else self._given

    def _generators(self, run: Run | None = None, method: str = "auto") -> Generators:
        if self._known_generators is None:
            run = run or Run("vertices")
            if self._from_generators and (hull := self._point_hull(run)):
                found = _vertices_of(hull, run)
            elif self._from_generators:
                needed = self._irredundant(run)
                lines = needed.linear_rows(self._given)
                rows = orthogonal_part(self._given.rows[list(needed.kept)], lines)
                found = split_generators(rows, lines)
            elif method == "auto" and "before_cut" in self._facts:
                generators, inequalities, cuts = self._facts["before_cut"]
                found = _refined(generators, inequalities, cuts, run)
            else:
                found = conversion.to_generators(self._given, run, method)
            self._known_generators = found
            self._facts.pop("before_cut", None)
        return self._known_generators

    def _halfspaces(self, run: Run | None = None, method: str = "auto") -> Halfspaces:
        if self._known_halfspaces is None:
            run = run or Run("facets")
            if self._from_generators and method == "auto" and (hull := self._point_hull(run)):
                found = hull.halfspaces
            elif self._from_generators:
                found = conversion.to_halfspaces(self._given, run, method)
            elif self._is_empty(run):
                found = empty_halfspaces(self.ambient_dim + 1)
            else:
                needed = self._irredundant(run)
                facets = packed.primitive(self._given.rows[list(needed.kept)])
                found = Halfspaces(facets, needed.linear_rows(self._given))
            self._known_halfspaces = found
        return self._known_halfspaces

    def _feasibility(self, run: Run) -> Answer:
        """One LP on the inequalities given."""
        rows, nothing = stacked(self._given), packed.zeros(1, self.ambient_dim + 1)
        count = len(self._given.linear)
        return self._fact("feasibility", lambda: minimize(rows, count, nothing, run, vertex=False))

    def _is_empty(self, run: Run) -> bool:
        if not isinstance(self._input, Cone):
            return False
        if self._has_generators:
            generators = self._known_generators
            return len(generators.points if generators else self._given.rows) == 0
        return self._feasibility(run).status is Status.INFEASIBLE

    def _interior(self, run: Run) -> Interior:
        """Of the cone of the rows given, read as inequalities."""
        return self._fact("interior", lambda: redundancy.relative_interior(self._given, run))

    def _irredundant(self, run: Run) -> Irredundant:
        order = np.arange(len(self._given.rows))
        return self._fact("irredundant", lambda: self._needed_rows(order, run))

    def _needed_rows(self, order: NDArray[np.intp], run: Run) -> Irredundant:
        """Of rows that are equal in effect, the first in `order` is kept."""
        given, last = self._given, len(self._given.rows) - 1
        if self._is_empty(run):
            return self._contradiction(run)
        if not self._from_generators:
            # First comes t >= 0, so that no other row is kept for the face at infinity.
            order = np.append(last, order[order != last])
        # Up to three dimensions a hull is about as large as its input, and takes time n log n.
        is_cheap = self.ambient_dim <= 3 and last > 200
        if self._from_generators and (is_cheap or self._has_inequalities):
            return redundancy.by_incidence(given, self._halfspaces(run).cone().rows, order, run)
        if not self._from_generators and (is_cheap or self._has_generators):
            needed = redundancy.by_incidence(given, self._generators(run).cone().rows, order, run)
        else:
            needed = redundancy.by_programs(given, self._interior(run), order, run)
        if self._from_generators:
            return needed
        return needed._replace(kept=tuple(i for i in needed.kept if i != last))

    def _contradiction(self, run: Run) -> Irredundant:
        """Rows of an empty set that contradict one another, and would not with one left out."""
        if self._from_generators:
            return Irredundant((), (), (), ())
        count = len(self._given.linear)
        rows = sorted(row for row, _ in self._feasibility(run).multipliers)
        inequalities = tuple(row - count for row in rows if row >= count)
        return Irredundant(inequalities, (), tuple(row for row in rows if row < count), ())


def _vertices_of(hull: PointHull, run: Run) -> Generators:
    points, none = hull.boundary, hull.boundary[:0]
    if not hull.is_simplicial:
        facets, order = hull.halfspaces.facets, np.arange(len(points))
        points = points[list(redundancy.by_incidence(Cone(points, none), facets, order, run).kept)]
    return Generators(points, none, none)


def _refined(generators: Generators, inequalities: Cone, cuts: Cone, run: Run) -> Generators:
    """Double description steps from known generators, whose lines the cuts must leave whole."""
    lines = generators.lines
    section = Cone(inequalities.rows, packed.concatenate([inequalities.linear, lines]))
    try:
        rays = cones.refined_rays(generators.cone().rows, one_sided(section), one_sided(cuts), run)
    except LimitReached as limit:
        limit.partial = RationalMatrix._of(limit.partial[are_points(limit.partial)])
        raise
    return split_generators(rays, lines)
