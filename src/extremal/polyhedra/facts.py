"""How each property of a polyhedron is computed, so that `compute` can do so within a run."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact.numbers import Vector
from extremal.polyhedra import lattice, queries, volume
from extremal.polyhedra.described import Described
from extremal.polyhedra.lattice import Lattice
from extremal.run.control import Run


def get(P: Described, name: str, run: Run | None = None) -> Any:
    return P._fact(name, lambda: FINDERS[name](P, run or Run(name)))


def lattice_of(P: Described, run: Run) -> Lattice:
    # The conversion comes first, since it makes removing redundant rows cheap.
    (P._halfspaces if P._from_generators else P._generators)(run)
    (points, rays, lines), facets = P._generators(run), P._halfspaces(run).facets
    return Lattice(points, rays, facets, len(lines), get(P, "dim", run))


def _volume(P: Described, run: Run) -> Fraction | float:
    if get(P, "dim", run) < P.ambient_dim:
        return Fraction(0)
    if not get(P, "is_bounded", run):
        return math.inf
    both = lattice_of(P, run)
    return volume.volume(both.vertices, both.facets, run)


def _centroid(P: Described, run: Run) -> Vector:
    if P._is_empty(run) or not get(P, "is_bounded", run):
        raise InputError("only a bounded set that is not empty has a centroid")
    both = lattice_of(P, run)
    return volume.centroid(both.vertices, both.facets, P._halfspaces(run).equations, run)


def _triangulation(P: Described, run: Run) -> Any:
    if not get(P, "is_bounded", run):
        raise InputError("only a bounded set has a triangulation")
    if P._is_empty(run):
        return np.zeros((0, 0), np.int64)
    return volume.triangulation(P._generators(run).points, run)


def _incidence(P: Described, run: Run) -> Any:
    both = lattice_of(P, run)
    return lattice.incidence(both.vertices, both.facets, run)


def _vertex_graph(P: Described, run: Run) -> Any:
    both = lattice_of(P, run)
    return lattice.generator_graph(both, run)[: len(both.vertices), : len(both.vertices)]


FINDERS: dict[str, Callable[[Described, Run], Any]] = {
    **dict.fromkeys(("vertices", "rays", "lines"), lambda P, run: P._generators(run)),
    **dict.fromkeys(("facets", "equations"), lambda P, run: P._halfspaces(run)),
    "is_empty": lambda P, run: P._is_empty(run),
    "is_bounded": queries.is_bounded,
    "dim": queries.dim,
    "interior_point": queries.interior_point,
    "irredundant": lambda P, run: P._irredundant(run),
    "incidence": _incidence,
    "vertex_graph": _vertex_graph,
    "facet_graph": lambda P, run: lattice.facet_graph(lattice_of(P, run), run),
    "f_vector": lambda P, run: (
        () if P._is_empty(run) else lattice.f_vector(lattice_of(P, run), run)
    ),
    "volume": _volume,
    "centroid": _centroid,
    "triangulation": _triangulation,
}
