"""Vertex finding and decomposition, in polynomial time.

M. Akgül, "An Algorithmic Proof of the Polyhedral Decomposition Theorem".
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from extremal._core import lp
from extremal.exact import display, packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.descriptions import orthogonal_part
from extremal.polyhedra.forms import are_points, direction_of, dot, point_of, stacked
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run
from extremal.status import Status


@dataclass(frozen=True, repr=False)
class VertexResult:
    """Where a walk towards a vertex ended."""

    #: `solved`; `unbounded`, with a `ray`; or `undefined`, with a `line`, as there is no vertex.
    status: Status
    #: The feasible point that it started from: the one given, unless that was repaired.
    start: Vector
    #: The feasible point that it reached, which is no worse than `start`.
    point: Vector
    pivots: int
    #: A direction in which `point` stays feasible, and the objective improves, without end.
    ray: Vector | None = None
    #: A direction in which the polyhedron goes on both ways.
    line: Vector | None = None

    @property
    def vertex(self) -> Vector | None:
        """`point`, unless a ray or a line was met."""
        return self.point if self.status is Status.SOLVED else None

    def __repr__(self) -> str:
        found = "a ray" if self.ray else "a line" if self.line else "a vertex"
        return f"<VertexResult: {found} after {display.counted(self.pivots, 'pivot')}>"

    def _repr_html_(self) -> str:
        return display.vectors(self, "start", "point", "ray", "line")


@dataclass(frozen=True, repr=False)
class Decomposition:
    """`point` as the weighted sum of vertices, extreme rays and lines.

    `weights` are positive and add up to 1, and `ray_weights` are positive. `lines` is a basis of
    all the polyhedron's lines, and the vertices and rays are orthogonal to them.
    """

    #: The point given, unless a tolerance let it be repaired.
    point: Vector
    vertices: RationalMatrix
    weights: Vector
    rays: RationalMatrix
    ray_weights: Vector
    lines: RationalMatrix
    line_weights: Vector
    pivots: int

    def __repr__(self) -> str:
        vertices = display.counted(len(self.vertices), "vertex", "vertices")
        rays, lines = map(display.counted, (len(self.rays), len(self.lines)), ("ray", "line"))
        return f"<Decomposition: {vertices}, {rays}, {lines}>"

    def _repr_html_(self) -> str:
        kinds = ("vertex", self.vertices), ("ray", self.rays), ("line", self.lines)
        terms = ((kind, row) for kind, rows in kinds for row in rows)
        weights = self.weights + self.ray_weights + self.line_weights
        rows = ((kind, (weight, row)) for (kind, row), weight in zip(terms, weights))
        return display.table(repr(self), rows, len(weights), ("weight", "of"))


def find_vertex(
    inequalities: Cone, start: Packed, objective: Packed, stay_in_face: bool, run: Run
) -> VertexResult:
    point, ray, lines, pivots = lp.find_vertex(
        stacked(inequalities), len(inequalities.linear), start, objective, stay_in_face, run.control
    )
    if len(ray) and not packed.products(ray, inequalities.rows, run.control).any():
        lines = ray
    status = Status.UNBOUNDED if len(ray) else Status.UNDEFINED if len(lines) else Status.SOLVED
    directions = [direction_of(rows[:1]) if len(rows) else None for rows in (ray, lines)]
    return VertexResult(status, point_of(start), point_of(point), pivots, *directions)


def best_vertex(parts: Decomposition, objective: Vector) -> VertexResult:
    """Vertex finding from generators: the best vertex of a decomposition is no worse than it."""
    line = next(iter(parts.lines), None)
    for direction in parts.lines:
        if slope := dot(objective, direction):
            ray = tuple(-value if slope > 0 else value for value in direction)
            return VertexResult(Status.UNBOUNDED, parts.point, parts.point, 0, ray, ray)
    for ray in parts.rays:
        if dot(objective, ray) < 0:
            return VertexResult(Status.UNBOUNDED, parts.point, parts.point, 0, ray, line)
    best = min(parts.vertices, key=lambda vertex: dot(objective, vertex))
    status = Status.SOLVED if line is None else Status.UNDEFINED
    return VertexResult(status, parts.point, best, 0, None, line)


def decompose(inequalities: Cone, point: Packed, run: Run) -> Decomposition:
    rows = stacked(inequalities)
    lines = packed.null_space(rows, run.control)
    rest, line_weights = _split_off(lines, point)
    # Equations, like all tight rows, stay tight.
    rows = packed.concatenate([lines, rows])
    generators, weights, pivots = lp.decompose(rows, rest, run.control)
    scale = packed.unpack(rest)[0][0]
    multiples = [Fraction(top, bottom * scale) for bottom, top in packed.unpack(weights)]
    return _assembled(point, generators, multiples, lines, line_weights, pivots)


def decompose_in_generators(minimal: Cone, point: Packed, run: Run) -> Decomposition:
    """A basic solution of one LP. The generators must be orthogonal to the lines."""
    rest, line_weights = _split_off(minimal.linear, point)
    rows = packed.with_leading(0, minimal.rows)
    answer = minimize(rows, 0, packed.with_leading(0, rest), run, vertex=False)
    scale = packed.unpack(rest)[0][0] * answer.denominator
    used, multiples = zip(*((row, Fraction(y, scale)) for row, y in sorted(answer.multipliers)))
    generators = minimal.rows[list(used)]
    return _assembled(
        point, generators, list(multiples), minimal.linear, line_weights, answer.pivots
    )


def _split_off(lines: Packed, point: Packed) -> tuple[Packed, Vector]:
    """The part of the point orthogonal to the lines, and the weights of the lines."""
    if not len(lines):
        return point, ()
    import flint

    L, (denominator, *numerators) = flint.fmpz_mat(packed.unpack(lines)), packed.unpack(point)[0]
    solution = (L * L.transpose()).solve(L * flint.fmpz_mat([[0, *numerators]]).transpose())
    weights = tuple(Fraction(int(w.p), int(w.q) * denominator) for w in solution.entries())
    return orthogonal_part(point, lines), weights


def _assembled(
    point: Packed,
    generators: Packed,
    multiples: list[Fraction],
    lines: Packed,
    line_weights: Vector,
    pivots: int,
) -> Decomposition:
    is_point = are_points(generators)
    denominators = packed.unpack(generators[:, :1])
    return Decomposition(
        point_of(point),
        RationalMatrix._of(generators[is_point]),
        tuple(multiples[i] * denominators[i][0] for i in np.flatnonzero(is_point)),
        RationalMatrix._of_integers(generators[~is_point, 1:]),
        tuple(multiples[i] for i in np.flatnonzero(~is_point)),
        RationalMatrix._of_integers(lines[:, 1:]),
        line_weights,
        pivots,
    )
