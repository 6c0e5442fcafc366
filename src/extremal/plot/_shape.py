"""A polyhedron of up to three dimensions as polygons, edges and arrows, in floats."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from extremal.plot._canvas import outline
from extremal.polyhedra import facts, lattice
from extremal.polyhedra.approximation import Approximation
from extremal.polyhedra.merging import Floats, float_points
from extremal.polyhedra.polyhedron import Polyhedron
from extremal.run.control import Run


@dataclass(frozen=True)
class Shape:
    dim: int
    vertices: Floats
    #: The rays, and then each line both ways, at unit length.
    directions: Floats
    line_count: int
    #: For each vertex and then each direction, the facets that it lies on.
    facets_at: list[frozenset[int]]

    @classmethod
    def of(cls, P: Polyhedron | Approximation) -> Self:
        if isinstance(P, Approximation):
            incidence = P._incidence
        else:
            both = facts.lattice_of(P, run := Run("picture"))
            incidence = lattice.incidence(both.generators, both.facets, run)
        facets_at = [frozenset(incidence.indices[i:j]) for i, j in pairwise(incidence.indptr)]
        facets_at += [frozenset(range(len(P.facets)))] * (2 * len(P.lines))
        lines = P.lines.normalized()
        directions = np.vstack([P.rays.normalized(), lines, -lines])
        return cls(P.dim, float_points(P.vertices), directions, len(lines), facets_at)

    @property
    def size(self) -> float:
        """A length that suits the picture."""
        return float(np.ptp(self.vertices, axis=0).max() or max(1, np.abs(self.vertices).max() / 2))

    def polygons(self, reach: float) -> Iterator[tuple[Floats, list[Floats]]]:
        """Each two-dimensional face, cut off at `reach`, with those sides that are true edges.

        A set of lower dimension is its own one polygon.
        """
        count = len(self.vertices)
        for members in self._faces():
            corners = [(v, v) for v in members if v < count]
            corners += [(v, d) for v, _ in corners for d in members if d >= count]
            if not corners:
                continue
            points = np.array([self._point(v, d, reach) for v, d in corners])
            on = [self.facets_at[v] & self.facets_at[d] for v, d in corners]
            if (between := self._between(members)) is not None:
                points = np.vstack([points, points[0] + reach * between])
                on.append(frozenset())
            ring = outline(points)
            sides = zip(ring, ring[1:] + ring[:1])
            edges = [points[[i, j]] for i, j in sides if len(on[i] & on[j]) >= self.dim - 1]
            yield points[ring], edges

    def arrows(self) -> Iterator[tuple[Floats, Floats]]:
        """The start and the direction of each unbounded edge."""
        count, needed = len(self.vertices), self.dim - self.line_count - 1
        for direction, along in zip(self.directions, self.facets_at[count:]):
            for vertex, around in zip(self.vertices, self.facets_at):
                if len(along & around) >= needed:
                    yield vertex, direction

    def _faces(self) -> list[list[int]]:
        if self.dim < 3:
            return [list(range(len(self.facets_at)))]
        members: dict[int, list[int]] = {}
        for generator, facets in enumerate(self.facets_at):
            for facet in facets:
                members.setdefault(facet, []).append(generator)
        return list(members.values())

    def _point(self, vertex: int, direction: int, reach: float) -> Any:
        count = len(self.vertices)
        step = self.directions[direction - count] if direction >= count else 0
        return self.vertices[vertex] + reach * step

    def _between(self, members: list[int]) -> Floats | None:
        """The middle of an obtuse angle of rays, where their chord would leave only a sliver."""
        count = len(self.vertices)
        rays = self.directions[[d - count for d in members if d >= count]]
        if len(rays) != 2 or rays[0] @ rays[1] >= 0 or not rays.sum(axis=0).any():
            return None
        middle: Floats = rays.sum(axis=0)
        return middle / float(np.linalg.norm(middle))
