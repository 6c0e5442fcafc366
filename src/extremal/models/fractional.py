"""Linear-fractional programs, exactly."""

from dataclasses import replace
from fractions import Fraction
from operator import mul
from typing import Any

import numpy as np

from extremal._core import TimeUp
from extremal.errors import check_flag
from extremal.exact.numbers import Vector, as_vector, to_fraction
from extremal.models.programs import integers
from extremal.models.programs.monotone import best_direction, stationary_point
from extremal.models.programs.results import FractionalResult
from extremal.polyhedra.constraints import ConstraintRows, Multipliers, read_constraints
from extremal.polyhedra.lp import LPResult, optimize
from extremal.run.control import Run
from extremal.run.progress import ProgressOption
from extremal.status import Status

# Below, an affine function is the vector of its constant and its coefficients.


def solve_fractional(
    c: Any,
    alpha: Any,
    d: Any,
    beta: Any,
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
) -> FractionalResult:
    """Minimise `(c x + alpha) / (d x + beta)` under the constraints that `solve_lp` takes.

    The denominator may be positive or negative on the feasible set; if it is zero anywhere there,
    the status is `undefined`. The method is the LCP of the first appendix of Mohan, "The Linear
    Complementarity Problem with a Z-Matrix".

    >>> solve_fractional([3, 1], 1, [1, 2], 2, [[1, 1], [1, -1]], [4, 2], lb=0, maximize=True)
    <FractionalResult optimal, value 7/4>
    >>> solve_fractional([1], 0, [1], 1, lb=0, maximize=True)
    <FractionalResult not_attained, value 1>
    """
    check_flag("maximize", maximize)
    with Run("fractional program", threads, time_limit, progress) as run:
        top = (to_fraction(alpha, "alpha"), *as_vector(c, "c"))
        bottom = (to_fraction(beta, "beta"), *as_vector(d, "d", len(top) - 1))
        constraints = read_constraints(len(top) - 1, A, b, A_eq, b_eq, lb, ub)
        try:
            result = _minimise(_negated(top) if maximize else top, bottom, constraints, run)
        except TimeUp:
            return FractionalResult(Status.LIMIT)
    return replace(result, value=-result.value) if maximize and result.value is not None else result


def _minimise(
    top: Vector, bottom: Vector, constraints: ConstraintRows, run: Run
) -> FractionalResult:
    start = optimize((Fraction(0),) * constraints.variables, constraints, run)
    if start.x is None:
        return FractionalResult(Status.INFEASIBLE, farkas=start.farkas)
    if _at(bottom, start.x) < 0:
        top, bottom = _negated(top), _negated(bottom)
    zero = _zero_of(bottom, start.x, optimize(bottom[1:], constraints, run))
    if zero is not None:
        return FractionalResult(Status.UNDEFINED, zero)

    # The ratio's gradient times the squared denominator is affine, and its matrix is skew.
    (top_unit, *p), (bottom_unit, *q) = map(integers.homogeneous, (top, bottom))
    pair = np.array([p, q], object)
    field = (np.outer(pair[0], pair[1]) - np.outer(pair[1], pair[0]))[1:]
    found = stationary_point(field, Fraction(1, top_unit * bottom_unit), constraints, run)
    if found is not None:
        x, scaled = found
        denominator = _at(bottom, x)
        multipliers = Multipliers(*(tuple(y / denominator for y in part) for part in scaled))
        return FractionalResult(Status.OPTIMAL, x, _at(top, x) / denominator, None, multipliers)

    # The infimum is approached along a ray: the denominator stays as it is, or else grows.
    pair[1, 0] = 0
    level = best_direction(pair[0], pair[1:], constraints, run)
    if level.status is Status.UNBOUNDED:
        ray = integers.coordinates(integers.unpacked(level.ray)[0])
        return FractionalResult(Status.UNBOUNDED, start.x, ray=ray)
    pair[1, 0] = -1
    direction = integers.unpacked(best_direction(pair[0], pair[1:], constraints, run).point)[0]
    direction[0] = 0
    ray = integers.coordinates(direction)
    value = (_at(top, ray) - top[0]) / (_at(bottom, ray) - bottom[0])
    excess = tuple(u - value * v for u, v in zip(top[1:], bottom[1:]))
    duals = optimize(excess, constraints, run).duals
    return FractionalResult(Status.NOT_ATTAINED, start.x, value, ray, duals)


def _zero_of(function: Vector, x: Vector, lowest: LPResult) -> Vector | None:
    """A feasible point where the function vanishes, given that it is not negative at `x`."""
    assert lowest.x is not None
    if _at(function, x) == 0:
        return x
    if lowest.ray is not None:
        direction = lowest.ray
    elif _at(function, lowest.x) <= 0:
        direction = tuple(end - start for end, start in zip(lowest.x, x))
    else:
        return None
    step = _at(function, x) / (function[0] - _at(function, direction))
    return tuple(start + step * change for start, change in zip(x, direction))


def _at(function: Vector, x: Vector) -> Fraction:
    return sum(map(mul, function[1:], x), function[0])


def _negated(function: Vector) -> Vector:
    return tuple(-entry for entry in function)
