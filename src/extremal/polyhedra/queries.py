"""Questions about a polyhedron that a few linear programs answer, from whichever side is known."""

from fractions import Fraction

import numpy as np

from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed
from extremal.polyhedra import akgul, repair
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.constraints import ConstraintRows
from extremal.polyhedra.described import Described
from extremal.polyhedra.forms import (
    are_points,
    direction_of,
    lifted,
    one_sided,
    point_of,
    row_sum,
    satisfies,
    stacked,
    violators,
)
from extremal.polyhedra.lp import LPResult, optimize
from extremal.run.control import Run
from extremal.status import Status


def dim(P: Described, run: Run) -> int:
    if P._is_empty(run):
        return -1
    if P._known_halfspaces is not None:
        return P.ambient_dim - len(P._known_halfspaces.equations)
    if P._has_generators:
        return len(packed.independent_rows(stacked(P._any_generators(run)), run.control)) - 1
    return len(P._interior(run).span) - 1


def is_bounded(P: Described, run: Run) -> bool:
    if P._is_empty(run):
        return True
    if (known := P._known_generators) is not None:
        return len(known.rays) + len(known.lines) == 0
    rows, linear = P._given
    if P._from_generators:
        return not linear.any() and not rows[~are_points(rows)].any()
    if len(packed.null_space(stacked(P._given), run.control)):
        return False
    # Without lines, the sum of the rows rises along every ray.
    directions = Cone(*(packed.with_leading(0, part[:, 1:]) for part in P._given))
    return not len(violators(directions, packed.negated(row_sum(directions.rows)), run))


def interior_point(P: Described, run: Run) -> Vector | None:
    if P._is_empty(run):
        return None
    return point_of(row_sum(P._given.rows) if P._from_generators else P._interior(run).point)


def has_point(P: Described, point: Packed, run: Run) -> bool:
    return _holds_generators(P, Cone(point, point[:0]), run)


def is_subset(P: Described, Q: Described, run: Run) -> bool:
    """Only inequalities within generators need a conversion: that question is co-NP-complete."""
    if P is Q or P._is_empty(run):
        return True
    if P._has_generators:
        return _holds_generators(Q, P._any_generators(run), run)
    return not len(violators(P._given, one_sided(Q._any_inequalities(run)), run))


def _holds_generators(P: Described, generators: Cone, run: Run) -> bool:
    if P._has_inequalities:
        return satisfies(generators, P._any_inequalities(run), run)
    return not len(violators(lifted(P._given), packed.with_leading(0, one_sided(generators)), run))


def inside(P: Described, point: Packed, tolerance: Fraction, name: str, run: Run) -> Packed:
    """The point, repaired if need be; or an `InputError`."""
    check = repair.inside_generators if P._from_generators else repair.inside_inequalities
    return check(P._given, point, tolerance, name, run)


def decompose(P: Described, point: Packed, run: Run) -> akgul.Decomposition:
    if P._from_generators:
        return akgul.decompose_in_generators(P._generators(run).cone(), point, run)
    return akgul.decompose(P._given, point, run)


def find_vertex(
    P: Described, start: Packed, c: Vector, stay_in_face: bool, run: Run
) -> akgul.VertexResult:
    if P._from_generators:
        return akgul.best_vertex(decompose(P, start, run), c)
    return akgul.find_vertex(P._given, start, packed.pack([(0, *c)], len(c) + 1), stay_in_face, run)


def optimum(P: Described, c: Vector, maximize: bool, run: Run) -> LPResult:
    if P._from_generators:
        generators = P._given if is_bounded(P, run) else P._generators(run).cone()
        return _best_generator(generators, c, -1 if maximize else 1, run)
    rows, count = stacked(P._given)[:-1], len(P._given.linear)
    rational = packed.concatenate([_scales(P, rows), rows], axis=1)
    free = (float("inf"),) * len(c)
    constraints = ConstraintRows(
        rational, count, len(rows) - count, (), (), tuple(-v for v in free), free
    )
    return optimize(c, constraints, run, maximize=maximize)


def _scales(P: Described, rows: Packed) -> Packed:
    """What each of the user's rows was multiplied by. Duals belong to the rows as they were."""
    scales = [1] * len(rows)
    if "matrices" in P._facts:
        given = (row for matrix in P._facts["matrices"] for row in packed.unpack(matrix))
        for i, ((denominator, *theirs), ours) in enumerate(zip(given, packed.unpack(rows[:, 1:]))):
            scales[i] = next((-a * denominator // b for a, b in zip(ours, theirs) if a), 1)
    return packed.pack(([scale] for scale in scales), 1)


def _best_generator(generators: Cone, c: Vector, sign: int, run: Run) -> LPResult:
    if not len(generators.rows):
        return LPResult(Status.INFEASIBLE)
    rows = one_sided(generators)
    objective = packed.pack([(0, *(sign * value for value in c))], len(c) + 1)
    costs, is_point = packed.products(rows, objective, run.control), are_points(rows)
    points = rows[is_point]
    if len(downhill := np.flatnonzero(~is_point & (costs[:, 0, -1] < 0))):
        return LPResult(Status.UNBOUNDED, point_of(points), ray=direction_of(rows[downhill[:1]]))
    values = list(RationalMatrix._of(packed.concatenate([points[:, :1], costs[is_point]], axis=1)))
    least = min(values)
    # Of the optimal points the lexicographically least is not between two others.
    x = min(RationalMatrix._of(points[[value == least for value in values]]))
    return LPResult(Status.OPTIMAL, x, sum((a * b for a, b in zip(c, x)), Fraction(0)))
