"""The solid that rounded data stand for: a polyhedron without its features below a tolerance."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from extremal.errors import InputError
from extremal.exact import display, packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import to_fraction
from extremal.exact.packed import Packed
from extremal.polyhedra import facts, lattice, merging, operations
from extremal.polyhedra.described import Described
from extremal.polyhedra.descriptions import Constraints, Halfspaces, known_rows
from extremal.run.control import Run

#: Distances are measured in floats, which resolve little below this.
LEAST_TOLERANCE = 1e-14


@dataclass(frozen=True, repr=False)
class Approximation:
    """What `Polyhedron.approximate` leaves of the vertices and the facets.

    The two lists agree only within the tolerance, so this is not a `Polyhedron`.
    """

    exact: ClassVar[bool] = False

    tolerance: float
    #: Some of the exact vertices, and some of the exact rays.
    vertices: RationalMatrix
    rays: RationalMatrix
    lines: RationalMatrix
    #: Inequalities that hold exactly on the polyhedron.
    facets: Constraints
    #: They hold within the tolerance.
    equations: Constraints
    # Of the vertices and then the rays.
    _incidence: Any = field(compare=False)

    @property
    def ambient_dim(self) -> int:
        """The number of coordinates."""
        return self.vertices.shape[1]

    @property
    def dim(self) -> int:
        """The dimension, without directions in which the set is thin; -1 for the empty set."""
        return self.ambient_dim - len(self.equations) if len(self.vertices) else -1

    @property
    def incidence(self) -> Any:
        """A boolean `scipy.sparse.csr_array`: whether `vertices[i]` is near `facets[j]`."""
        return self._incidence[: len(self.vertices)].copy()

    def __repr__(self) -> str:
        rays = f", {len(self.rays)} rays" if len(self.rays) else ""
        counts = f"{len(self.vertices)} vertices{rays}, {len(self.facets)} facets"
        return f"<Approximation within {self.tolerance:g}: {counts}>"

    def _repr_html_(self) -> str:
        generators = ("vertex", self.vertices), ("ray", self.rays), ("line", self.lines)
        halfspaces = Halfspaces(self.facets._rows, self.equations._rows)
        return display.matrices(repr(self), [*generators, *known_rows(None, halfspaces)])


def checked_tolerance(tolerance: Any) -> float:
    value = to_fraction(tolerance, "tolerance")
    if not (0 < value < 1 and float(value) >= LEAST_TOLERANCE):
        raise InputError(
            f"tolerance is {tolerance}, but must be at least {LEAST_TOLERANCE:g} and less than 1"
        )
    return float(value)


def approximate(P: Described, tolerance: float, run: Run) -> Approximation:
    both = facts.lattice_of(P, run)
    lines, equations = P._generators(run).lines, P._halfspaces(run).equations
    generators, facets, count = both.generators, both.facets, len(both.vertices)
    if count:
        cloud = merging.Cloud.of(both.vertices, both.rays, tolerance)
        spanning, basis = cloud.flat(lines)
        if len(basis) < both.dim:
            equations = packed.null_space(packed.concatenate([lines, generators[spanning]]))
            facets = _rim(P, merging.widest_coordinates(basis), run)
        incidence = lattice.incidence(generators, facets, run)
        kept, kept_facets, incidence = merging.merge(cloud, facets, basis, incidence, run)
        generators, facets, count = generators[kept], facets[kept_facets], int(kept[:count].sum())
    else:
        incidence = lattice.incidence(generators, facets, run)
    return Approximation(
        tolerance,
        RationalMatrix._of(generators[:count]),
        RationalMatrix._of_integers(generators[count:, 1:]),
        RationalMatrix._of_integers(lines[:, 1:]),
        Constraints(facets),
        Constraints(equations),
        incidence,
    )


def _rim(P: Described, coordinates: list[int], run: Run) -> Packed:
    """The facets of a thin set's shadow, as inequalities in all the variables."""
    shadow = operations.project(P, coordinates, run)._halfspaces(run).facets
    rows = packed.widened(packed.zeros(len(shadow), P.ambient_dim + 1), shadow.shape[2])
    rows[:, [0, *(j + 1 for j in coordinates)]] = shadow
    return rows
