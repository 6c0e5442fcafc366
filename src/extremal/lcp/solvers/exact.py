"""Solving an exact problem. Every outcome that leaves here has been checked."""

from dataclasses import replace

import numpy as np

from extremal.lcp.solvers.guesses import default_method, guesses
from extremal.lcp.solvers.pivoting import pivot
from extremal.lcp.solvers.problem import Options, Outcome, Problem
from extremal.lcp.solvers.proofs import is_farkas, is_solution, prove
from extremal.lcp.solvers.reductions import BoxReduction
from extremal.run.control import Run

# From this order on, the basis is sought in floating point first.
_GUIDED_ORDER = 50
# Above this order, other starts for Lemke's method cost less than the search.
_QUICK_SEARCH_ORDER = 20


def solve_exact(problem: Problem, options: Options, run: Run) -> Outcome:
    n = 0 if options.path else len(problem)  # A path must be exact in every step.
    if n >= _GUIDED_ORDER and (proved := _guided(problem, options, run)) is not None:
        return proved
    method = default_method(problem) if options.method == "auto" else options.method
    outcome = pivot(problem, method, options.covering, options.path, run.control)
    if outcome.ending == "ray" and options.method == "auto":
        proved = _guided(problem, options, run) if _QUICK_SEARCH_ORDER < n < _GUIDED_ORDER else None
        outcome = proved or _search(problem, outcome, run)
    if outcome.vector is not None:
        holds = is_solution if outcome.ending == "solved" else is_farkas
        if not holds(problem, outcome.vector):
            raise RuntimeError(f"the answer of {outcome.method} failed its check")
    return outcome


def _guided(problem: Problem, options: Options, run: Run) -> Outcome | None:
    parts = problem.M, problem.q, problem.lower, problem.upper, problem.row_scales
    try:
        rounded = Problem(*(part.astype(float) for part in parts))
        covering = None if options.covering is None else options.covering.astype(float)
    except OverflowError:
        return None
    for guess in guesses(rounded, replace(options, covering=covering), run.control):
        if (proved := prove(problem, guess, run.control)) is not None:
            return proved
    return None


def _search(problem: Problem, ray: Outcome, run: Run) -> Outcome:
    """The complementary search, which decides where a ray has proved nothing."""
    from extremal.lcp.paired_system import PairedSystem
    from extremal.lcp.solutions import first_solution

    reduction = BoxReduction(problem)
    system = PairedSystem.of_lcp(reduction.standard.M, reduction.standard.q)
    z = first_solution(system, run.control)
    if z is None:
        return replace(ray, method="search", ending="unsolvable")
    found = replace(ray, method="search", ending="solved", vector=np.array(z, object), basic=None)
    return reduction.restore(found)
