"""The compiled pivoting methods, run on a dense problem."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from extremal._core import Control, lcp_pivoting
from extremal.exact import packed
from extremal.lcp.solvers.problem import Array, Outcome, Problem
from extremal.lcp.solvers.reductions import BoxReduction


def pivot(
    problem: Problem, method: str, covering: Array | None, path: bool, control: Control
) -> Outcome:
    """`covering` is in the units that the rows had before scaling. None stands for ones."""
    reduction = BoxReduction(problem)
    d = problem.row_scales if covering is None else problem.row_scales * covering
    run = _pivot_exactly if problem.is_exact else _pivot_in_floats
    standard = reduction.standard
    ending, pivots, steps, vector, basis = run(
        standard, method, reduction.covering(d), path, control
    )
    basic = np.zeros(len(standard), bool)
    basic[basis] = True
    outcome = Outcome(
        method,
        "inaccurate" if ending == "stalled" else ending,
        pivots,
        vector if ending in ("solved", "infeasible") else None,
        basic,
        path=tuple(steps),
        order=len(standard),
    )
    return reduction.restore(outcome)


def whole(values: Array) -> tuple[Array, int]:
    """Exact numbers as integers over their least common denominator."""
    common = math.lcm(*(value.denominator for value in values))
    return np.array([v.numerator * (common // v.denominator) for v in values], object), common


def _pivot_exactly(
    problem: Problem, method: str, d: Array, path: bool, control: Control
) -> tuple[Any, ...]:
    q, q_scale = whole(problem.q)
    rows = _dictionary(problem.M, whole(d)[0], q, method).tolist()
    ending, pivots, steps, values, denominator, basis = lcp_pivoting.pivot_exactly(
        packed.pack(rows, len(problem) + 2), method, _units(problem), path, control
    )
    scale = denominator * q_scale if ending == "solved" else 1
    return ending, pivots, steps, np.array([Fraction(v, scale) for v in values], object), basis


def _pivot_in_floats(
    problem: Problem, method: str, d: Array, path: bool, control: Control
) -> tuple[Any, ...]:
    # Rounding can defeat the lexicographic rule, so the run must be cut off somewhere.
    max_pivots = 10_000 + 50 * len(problem)
    rows = _dictionary(problem.M, d / d.max(initial=0), problem.q, method)
    ending, pivots, steps, values, _, basis = lcp_pivoting.pivot_in_floats(
        rows, method, _units(problem), path, max_pivots, control
    )
    return ending, pivots, steps, np.array(values), basis


def _dictionary(M: Array, d: Array, q: Array, method: str) -> Array:
    n = len(q)
    rows = np.zeros((n + (method == "lp"), n + 2), q.dtype)
    rows[:n, :n], rows[:n, n], rows[:n, n + 1] = M, d, q
    rows[n:, :n] = 1
    return rows


def _units(problem: Problem) -> list[float]:
    return [1 / scale for scale in problem.row_scales.tolist()]
