"""Convex quadratic and linear-fractional programs, as one monotone LCP that pivoting decides."""

import math
from fractions import Fraction

import numpy as np

from extremal.exact import packed
from extremal.exact.numbers import Vector
from extremal.lcp.solvers.exact import solve_exact
from extremal.lcp.solvers.inputs import exact_problem
from extremal.lcp.solvers.problem import Options
from extremal.models.programs import integers
from extremal.models.programs.integers import Integers
from extremal.polyhedra.constraints import ConstraintRows, Multipliers
from extremal.polyhedra.lp_answer import Answer
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run


def stationary_point(
    field: Integers, scale: Fraction, constraints: ConstraintRows, run: Run
) -> tuple[Vector, Multipliers] | None:
    """A feasible x that minimises g y over the feasible y, for g = `scale * field (1, x)`.

    `field[:, 1:]` must be positive semidefinite, though not symmetric, and the constraints
    feasible. The multipliers combine the constraints into `-g y <= -g x`.
    """
    n, equations = constraints.variables, constraints.equations
    m = equations + constraints.inequalities
    if n == 0:
        return (), constraints.split({})
    rows = integers.unpacked(constraints.rational[:m])
    M = np.block([[field[:, 1:], -rows[:, 2:].T], [rows[:, 2:], integers.zeros(m, m)]])
    q = np.concatenate([field[:, 0], rows[:, 1]])
    lower = [*constraints.lb, *[-math.inf] * equations, *[0] * constraints.inequalities]
    upper = [*constraints.ub, *[math.inf] * m]
    outcome = solve_exact(exact_problem(M, q, (lower, upper)), Options(), run)
    if outcome.ending != "solved":
        return None
    assert outcome.vector is not None
    z = tuple(map(Fraction, outcome.vector))
    point = integers.homogeneous(z)
    w = [scale * Fraction(v, point[0]) for v in M[:n] @ point[1:] + q[:n] * point[0]]
    by_row = tuple(scale * y * denominator for y, denominator in zip(z[n:], rows[:, 0]))
    zero = Fraction(0)
    bounds = tuple(max(v, zero) for v in w), tuple(max(-v, zero) for v in w)
    return z[:n], Multipliers(by_row[equations:], by_row[:equations], *bounds)


def best_direction(
    cost: Integers, conditions: Integers, constraints: ConstraintRows, run: Run
) -> Answer:
    """Minimises `cost (1, r)` over the recession directions r with `conditions (1, r) == 0`."""
    cone = constraints.rows.copy()
    cone[:, 0] = 0
    rows = packed.concatenate([integers.pack(conditions), cone])
    equations = len(conditions) + constraints.equations
    return minimize(rows, equations, integers.pack(cost[np.newaxis]), run, vertex=False)


def falling_direction(form: Integers, constraints: ConstraintRows, run: Run) -> Integers:
    """The ray of a convex program that has no minimum: the objective is linear along it."""
    flat = form[1:].copy()
    flat[:, 0] = 0
    answer = best_direction(form[0], flat, constraints, run)
    return integers.unpacked(answer.ray)[0]  # type: ignore[no-any-return]
