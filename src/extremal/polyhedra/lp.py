"""Exact linear programming."""

from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any

from extremal._core import TimeUp
from extremal.errors import check_flag
from extremal.exact import display, packed
from extremal.exact.numbers import Vector, as_vector
from extremal.polyhedra.constraints import ConstraintRows, Multipliers, read_constraints
from extremal.polyhedra.simplex import METHODS, minimize
from extremal.run.control import Run, check_choice
from extremal.run.progress import ProgressOption
from extremal.status import Status


@dataclass(frozen=True, repr=False)
class LPResult:
    """How a linear program ended, with the proof. What does not apply is None."""

    #: `optimal`, `infeasible`, `unbounded` or `limit`.
    status: Status
    #: An optimal point, which is a vertex if there are any; if unbounded, a feasible point.
    x: Vector | None = None
    value: Fraction | None = None
    #: If optimal: they combine the constraints into `-c x <= -value` (for a maximum, into
    #: `c x <= value`).
    duals: Multipliers | None = None
    #: If infeasible: they combine the constraints into `0 x <= ` a negative number.
    farkas: Multipliers | None = None
    #: If unbounded: `x + t ray` is feasible for all `t >= 0`, and improves without end.
    ray: Vector | None = None
    pivots: int = 0

    def __repr__(self) -> str:
        if self.value is None:
            return f"<LPResult {self.status}>"
        return f"<LPResult optimal, value {display.short_number(self.value)}>"

    def _repr_html_(self) -> str:
        return display.vectors(self, "x", "ray")


def solve_lp(
    c: Any,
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
) -> LPResult:
    """Minimise `c x` subject to `A x <= b`, `A_eq x == b_eq` and `lb <= x <= ub`, exactly.

    `x` is free unless bounds are given. A bound is one number or a vector, with None or an
    infinity for no bound. Every answer is checked by substitution before it is returned.
    `method` is "simplex" (exact pivots), "guided" (a basis found in floating point, then proved
    or repaired) or "auto".

    >>> result = solve_lp([-1, -1], [[2, 1], [1, 3]], [4, 6], lb=0)
    >>> result
    <LPResult optimal, value -14/5>
    >>> result.x, result.duals.inequalities
    ((Fraction(6, 5), Fraction(8, 5)), (Fraction(2, 5), Fraction(1, 5)))
    """
    check_choice("method", method, METHODS)
    check_flag("maximize", maximize)
    with Run("linear program", threads, time_limit, progress) as run:
        costs = as_vector(c, "c")
        constraints = read_constraints(len(costs), A, b, A_eq, b_eq, lb, ub)
        try:
            return optimize(costs, constraints, run, maximize=maximize, method=method)
        except TimeUp:
            return LPResult(Status.LIMIT)


def optimize(
    c: Vector,
    constraints: ConstraintRows,
    run: Run,
    *,
    maximize: bool = False,
    method: str = "auto",
) -> LPResult:
    """`solve_lp` on input already read, within a caller's run. Raises `TimeUp` at its limit."""
    scaled = packed.pack([(1, *c)], len(c) + 1)
    objective = packed.negated(scaled) if maximize else scaled
    answer = minimize(constraints.rows, constraints.equations, objective, run, method)
    scale, *costs = packed.unpack(scaled)[0]

    def multipliers(denominator: int) -> Multipliers:
        used = constraints.rational[:, :1].take([row for row, _ in answer.multipliers], axis=0)
        pairs = zip(answer.multipliers, packed.unpack(used))
        return constraints.split({row: Fraction(y * d, denominator) for (row, y), (d,) in pairs})

    if answer.status is Status.INFEASIBLE:
        return LPResult(answer.status, farkas=multipliers(answer.denominator), pivots=answer.pivots)
    denominator, *numerators = packed.unpack(answer.point)[0]
    x = tuple([Fraction(numerator, denominator) for numerator in numerators])
    if answer.status is Status.UNBOUNDED:
        ray = tuple(map(Fraction, packed.unpack(answer.ray)[0][1:]))
        return LPResult(answer.status, x, ray=ray, pivots=answer.pivots)
    value = Fraction(sum(map(mul, costs, numerators)), denominator * scale)
    duals = multipliers(answer.denominator * scale)
    return LPResult(answer.status, x, value, duals, pivots=answer.pivots)
