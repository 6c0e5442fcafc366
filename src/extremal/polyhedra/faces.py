"""The smallest face that holds a point."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from extremal.exact import display, packed
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.forms import direction_of, row_sum, stacked
from extremal.polyhedra.redundancy import relative_interior
from extremal.run.control import Run

if TYPE_CHECKING:
    from extremal.polyhedra.polyhedron import Polyhedron


@dataclass(frozen=True, repr=False)
class Face:
    """A nonempty face of a polyhedron. Faces are equal if they are the same set."""

    dim: int
    #: The points of the polyhedron that minimise `objective` are exactly those of the face.
    objective: Vector = field(compare=False)
    polyhedron: "Polyhedron"
    _whole: "Polyhedron" = field(compare=False)
    _point: Packed = field(compare=False)

    @cached_property
    def equality_set(self) -> tuple[int, ...]:
        """The inequalities that are tight on the whole face, as indices from 0.

        They count the rows that were given; for a set given by generators, its `facets`.
        """
        rows = self._whole._any_inequalities(Run("facets")).rows
        return tuple(_tight(rows, self._point).tolist())

    def __repr__(self) -> str:
        return f"<Face of dimension {self.dim}>"

    def _repr_html_(self) -> str:
        return display.vectors(self, "objective")


def smallest_face(P: "Polyhedron", point: Packed, run: Run) -> Face:
    """The point must lie in P."""
    rows, linear = P._given
    if P._from_generators:
        # Of the valid inequalities tight at the point, one that is tight on the least else.
        exposing = relative_interior(Cone(rows, packed.concatenate([linear, point])), run)
        face, normal = Cone(rows[exposing.is_implicit], linear), exposing.point
        dim = len(packed.independent_rows(stacked(face), run.control)) - 1
    else:
        tight = rows[_tight(rows, point)]
        face, normal = Cone(rows, packed.concatenate([linear, tight])), row_sum(tight)
        dim = P.ambient_dim - len(packed.independent_rows(face.linear, run.control))
    polyhedron = P._of(face, from_generators=P._from_generators)
    return Face(dim, direction_of(normal), polyhedron, P, point)


def _tight(rows: Packed, point: Packed) -> Packed:
    return np.flatnonzero(~packed.products(rows, point).any(axis=(1, 2)))
