"""One solution of a linear complementarity problem, or the proof that there is none."""

import math
import numbers
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from extremal._core import TimeUp
from extremal.errors import InputError, check_flag
from extremal.exact.numbers import as_vector, rereadable
from extremal.lcp.solvers import inputs
from extremal.lcp.solvers.exact import solve_exact
from extremal.lcp.solvers.floating import EXACT_ORDER, solve_floating
from extremal.lcp.solvers.problem import (
    METHODS,
    TOLERANCE,
    Z_METHODS,
    Array,
    Options,
    Outcome,
    Problem,
)
from extremal.lcp.solvers.reductions import with_cap
from extremal.lcp.solvers.result import LCPResult, make_result
from extremal.run.control import Run, check_choice
from extremal.run.progress import ProgressOption

__all__ = ["METHODS", "TOLERANCE", "LCPResult", "solve_lcp"]


def solve_lcp(
    M: Any,
    q: Any,
    method: str = "auto",
    exact: bool | None = None,
    *,
    box: tuple[Any, Any] | None = None,
    require_at_most: Any = None,
    covering: Any = None,
    start: Any = None,
    path: bool = False,
    tolerance: float = TOLERANCE,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> LCPResult:
    """Find z >= 0 with w = M z + q >= 0 and w'z = 0.

    `solved` has been checked, and `infeasible` comes with a Farkas vector. On exact input "auto"
    always decides. For a Z-matrix it returns the least solution.

    Args:
        method: "auto"; "lemke"; "cottle-dantzig", for a P-matrix; or, for a Z-matrix,
            "chandrasekaran" (with Saigal's rule), "chandrasekaran-plain", "mohan" or "lp".
        exact: By default, floats and sparse matrices are solved in floating point.
        box: (lower, upper) in place of z >= 0. Then w_i >= 0 where z_i is at its lower bound,
            w_i <= 0 at its upper bound, and w_i = 0 between. None or an infinity is no bound.
        require_at_most: Accept only solutions with z <= this. Still w >= 0.
        covering: The covering vector d of "lemke" and "mohan", by default all ones.
        start: A guess at z, to speed up "auto" in floating point.
        path: Whether to record the pivots.
        tolerance: The relative residual that a floating-point solution must reach.

    >>> solve_lcp([[2, 1], [1, 2]], [-5, -6], "lemke")
    <LCPResult solved, z=(4/3, 7/3), 3 pivots by lemke>
    >>> solve_lcp([[1, -1], [-1, 1]], [-2, 1]).certificate
    (Fraction(1, 1), Fraction(1, 1))
    """
    check_choice("method", method, METHODS)
    check_flag("path", path)
    _check_options(exact, tolerance, box, require_at_most)
    M, q, require_at_most = map(rereadable, (M, q, require_at_most))
    box = tuple(map(rereadable, box)) if isinstance(box, tuple) else box
    with Run("solving the LCP", threads, time_limit, progress) as run, np.errstate(all="ignore"):
        exact = not inputs.wants_floats(M, q) if exact is None else bool(exact)
        exactly = cache(lambda: inputs.exact_problem(M, q, box))
        problem = exactly() if exact else inputs.float_problem(M, q, box)
        _check_method(problem, method)
        n = len(problem)
        guess = None if start is None else inputs.float_vector(start, "start", n)
        d = None if covering is None else _covering(covering, problem, method)
        options = Options(method, d, bool(path), float(tolerance), None if exact else guess)
        cap = None if require_at_most is None else _cap(require_at_most, n, exact)
        try:
            outcome = _solve(problem, exactly, options, run)
            if cap is not None and _breaks(outcome, cap):
                capped = cache(lambda: with_cap(exactly(), _cap(require_at_most, n, True)))
                again = Options(tolerance=options.tolerance)
                outcome = _uncapped(
                    outcome, _solve(with_cap(problem, cap), capped, again, run), cap
                )
        except TimeUp:
            outcome = Outcome(method, "limit")
        if outcome.ending == "not P":
            doubt = "" if exact or n <= EXACT_ORDER else " (to within rounding)"
            raise InputError(
                f"M is not a P-matrix{doubt}, as pivot {outcome.pivots + 1} of 'cottle-dantzig' "
                "shows; use the method 'auto' or 'lemke'"
            )
        return make_result(problem, exactly, outcome, options.path)


def _solve(problem: Problem, exactly: Callable[[], Problem], options: Options, run: Run) -> Outcome:
    if not len(problem):
        return Outcome(options.method, "solved", vector=problem.q)
    if problem.is_exact:
        return solve_exact(problem, options, run)
    return solve_floating(problem, exactly, options, run)


def _breaks(outcome: Outcome, cap: Array) -> bool:
    """Whether the cap could change the answer."""
    if outcome.ending == "solved":
        return bool((outcome.vector > cap).any())
    return outcome.ending == "unsolvable"


def _uncapped(first: Outcome, second: Outcome, cap: Array) -> Outcome:
    """The second verdict, with the pivots and the path of the method that was asked for."""
    vector = None if second.vector is None else second.vector[: len(cap)]
    if vector is not None and vector.dtype != object and second.ending == "solved":
        vector = np.minimum(vector, cap)  # It was met only to within the tolerance.
    return replace(first, ending=second.ending, vector=vector)


def _cap(data: Any, n: int, exact: bool) -> Array:
    cap = inputs.bounds(data, "require_at_most", n, math.inf, exact)
    if (cap < 0).any():
        raise InputError(f"require_at_most[{int((cap < 0).argmax())}] is negative, but z is not")
    return cap


def _check_options(exact: object, tolerance: object, box: object, cap: object) -> None:
    if exact is not None and not isinstance(exact, bool | np.bool_):
        raise InputError(f"exact is {exact!r}, but must be True, False or None")
    if not isinstance(tolerance, numbers.Real) or not 0 < float(tolerance) < 1:
        raise InputError(f"tolerance is {tolerance!r}, but must be a number between 0 and 1")
    if box is not None and cap is not None:
        raise InputError("box and require_at_most state different problems; give only one")


def _check_method(problem: Problem, method: str) -> None:
    if method in Z_METHODS and problem.positive_off_diagonal is not None:
        i, j = problem.positive_off_diagonal
        raise InputError(f"the method {method!r} needs a Z-matrix, but M[{i}][{j}] is positive")
    if method not in ("auto", "lemke") and not problem.is_one_sided:
        raise InputError(
            f"the method {method!r} takes finite lower bounds only; for a box use 'auto' or 'lemke'"
        )


def _covering(data: Any, problem: Problem, method: str) -> Array:
    if method not in ("auto", "lemke", "mohan"):
        raise InputError(f"the method {method!r} has no covering vector")
    d = inputs.objects(as_vector(data, "covering", len(problem)))
    wrong = d <= 0
    if method == "lemke" and problem.is_one_sided and not problem.lower.any():
        wrong &= (d < 0) | (problem.q < 0)  # A row that holds already need not be covered.
    if wrong.any():
        i = int(wrong.argmax())
        raise InputError(f"covering[{i}] is {Fraction(d[i])}, but must be positive")
    return d if problem.is_exact else inputs.float_vector(d, "covering", len(problem))
