"""The global optimum of a quadratic program, and all its KKT points, exactly."""

import math
from dataclasses import replace
from fractions import Fraction
from operator import mul
from typing import Any

from extremal._core import TimeUp
from extremal.errors import InputError
from extremal.exact.numbers import Vector
from extremal.models.programs import integers
from extremal.models.programs.convexity import is_convex
from extremal.models.programs.global_search import GlobalSearch
from extremal.models.programs.kkt import KKTPoint, KKTPoints, list_points
from extremal.models.programs.monotone import falling_direction, stationary_point
from extremal.models.programs.program import Finding, Program, constrained, read_objective
from extremal.models.programs.results import QPResult
from extremal.polyhedra.constraints import ConstraintRows, Multipliers, read_constraints
from extremal.polyhedra.lp import optimize
from extremal.run.control import Run, check_choice
from extremal.run.progress import ProgressOption
from extremal.status import Status

__all__ = ["METHODS", "KKTPoint", "KKTPoints", "QPResult", "kkt_points", "solve_qp"]

METHODS = ("auto", "pivoting", "branch-and-bound", "tone")


def solve_qp(
    Q: Any,
    c: Any = None,
    A: Any = None,
    b: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    lb: Any = None,
    ub: Any = None,
    *,
    maximize: bool = False,
    method: str = "auto",
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> QPResult:
    """Minimise `x'Qx/2 + c x` subject to `A x <= b`, `A_eq x == b_eq` and `lb <= x <= ub`.

    The optimum is global and exact, for any square Q. `x` is free unless bounds are given.
    `method` is "pivoting" (convex problems only), "branch-and-bound", "tone" (the best of all KKT
    points) or "auto", which is the first if it applies and else the second. At `time_limit` the
    status is `limit`, with the best point, a proven `bound` and the `gap`.

    >>> result = solve_qp([[1, 1], [1, -1]], [2, -3], [[1, 1], [1, -1], [-1, 1]], [2, 1, 1], lb=0)
    >>> result, result.x
    (<QPResult optimal, value -15/4>, (Fraction(1, 2), Fraction(3, 2)))
    >>> solve_qp([[-2]], [0], lb=0).ray
    (Fraction(1, 1),)
    """
    check_choice("method", method, METHODS)
    with Run("quadratic program", threads, time_limit, progress) as run:
        objective = read_objective(Q, c, maximize)
        constraints = read_constraints(objective.variables, A, b, A_eq, b_eq, lb, ub)
        result = _minimise(objective, constraints, method, run)
    if not maximize:
        return result
    value = None if result.value is None else -result.value
    return replace(result, value=value, bound=None if result.bound is None else -result.bound)


def kkt_points(
    Q: Any,
    c: Any = None,
    A: Any = None,
    b: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    lb: Any = None,
    ub: Any = None,
    *,
    maximize: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> KKTPoints:
    """Every KKT point of the problem that `solve_qp` takes, the best first.

    The best is the optimum only if the objective is bounded. At `time_limit` this raises
    `LimitReached`, whose `partial` holds the points found.

    >>> [(str(point.x[0]), str(point.value)) for point in kkt_points([[-2]], [0], lb=-1, ub=2)]
    [('2', '-4'), ('-1', '-1'), ('0', '0')]
    """
    with Run("KKT points", threads, time_limit, progress) as run:
        objective = read_objective(Q, c, maximize)
        constraints = read_constraints(objective.variables, A, b, A_eq, b_eq, lb, ub)
        points = list_points(objective, constraints, -1 if maximize else 1, run)
        if not points.is_complete:
            raise run.limit_reached(points)
        return points


def _minimise(objective: Program, constraints: ConstraintRows, method: str, run: Run) -> QPResult:
    # What is returned if the time runs out at this moment.
    known = QPResult(Status.LIMIT, bound=-math.inf)
    try:
        convex = is_convex(objective.hessian, run.control)
        if method == "pivoting" and not convex:
            raise InputError("the method 'pivoting' needs a convex problem, and this one is not")
        known = replace(known, convex=convex)
        start = optimize((Fraction(0),) * objective.variables, constraints, run)
        if start.x is None:
            return QPResult(Status.INFEASIBLE, farkas=start.farkas, convex=convex)
        known = _at(known, objective, start.x)
        if convex and method in ("auto", "pivoting"):
            return _pivot(known, objective, constraints, run)
        search = GlobalSearch(run, tone=method == "tone", pivoting=method == "auto")
        found = search.minimise(*constrained(objective, constraints))
        known = _improved(replace(known, nodes=search.nodes), objective, constraints, found)
        if found.status is not Status.OPTIMAL:
            return known
        multipliers = _multipliers(known, objective, constraints, run)
        return replace(known, status=Status.OPTIMAL, multipliers=multipliers)
    except TimeUp:
        return known


def _at(result: QPResult, objective: Program, x: Vector) -> QPResult:
    return replace(result, x=x, value=objective.value(integers.homogeneous(x)))


def _pivot(known: QPResult, objective: Program, constraints: ConstraintRows, run: Run) -> QPResult:
    found = stationary_point(objective.form[1:], 2 * objective.scale, constraints, run)
    if found is None:
        ray = integers.coordinates(falling_direction(objective.form, constraints, run))
        return QPResult(Status.UNBOUNDED, known.x, ray=ray, convex=True)
    best = _at(known, objective, found[0])
    return replace(best, status=Status.OPTIMAL, multipliers=found[1], bound=best.value)


def _improved(
    known: QPResult, objective: Program, constraints: ConstraintRows, found: Finding
) -> QPResult:
    """What the search found, checked by substitution. An optimum still has the status `limit`."""
    if found.point is None:
        return replace(known, bound=found.bound)
    rows = integers.unpacked(constraints.rows)
    for vector in (found.point, found.ray):
        slacks = rows @ (found.point if vector is None else vector)
        if (slacks < 0).any() or slacks[: constraints.equations].any():
            raise AssertionError("the search gave a point or a ray that is not feasible")
    x = integers.coordinates(found.point)
    if found.ray is not None:
        slope = objective.form @ found.ray
        if (slope @ found.ray, slope @ found.point) >= (0, 0):
            raise AssertionError("the search gave a ray along which the objective is bounded")
        ray = integers.coordinates(found.ray)
        return replace(known, status=Status.UNBOUNDED, x=x, value=None, ray=ray, bound=None)
    best = _at(known, objective, x)
    assert known.value is not None and best.value is not None
    if found.status is Status.OPTIMAL:
        return replace(best, bound=best.value)
    return replace(best if best.value < known.value else known, bound=found.bound)


def _multipliers(
    best: QPResult, objective: Program, constraints: ConstraintRows, run: Run
) -> Multipliers | None:
    """A minimiser also minimises its own gradient, and that linear program's duals serve."""
    assert best.x is not None
    point = integers.homogeneous(best.x)
    unit = 2 * objective.scale / point[0]
    gradient = tuple(unit * entry for entry in objective.form[1:] @ point)
    linear = optimize(gradient, constraints, run)
    if linear.value != sum(map(mul, gradient, best.x)):
        raise AssertionError("the search gave an optimum that is no KKT point")
    return linear.duals
