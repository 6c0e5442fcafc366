"""Floating-point attempts at a dense problem, for the caller to check or to prove."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from extremal._core import Control, TimeUp
from extremal.lcp.solvers.block_pivoting import block_pivoting, resting_state
from extremal.lcp.solvers.pivoting import pivot
from extremal.lcp.solvers.problem import Array, Options, Outcome, Problem

_BLOCK_ROUNDS = 30
_POLISH_ROUNDS = 4
_COVERING_VECTORS = 4


def guesses(problem: Problem, options: Options, control: Control) -> Iterator[Outcome]:
    """Outcomes, the cheapest first. They are found in units in which all rows are alike."""
    scaled, rows, columns = _equilibrated(problem)
    start = None if options.start is None else options.start / columns
    for outcome in _attempts(scaled, replace(options, start=start), control):
        if outcome.ending == "limit":
            raise TimeUp
        if outcome.vector is None:
            yield outcome
        else:
            units = columns if outcome.ending == "solved" else rows
            yield replace(outcome, vector=outcome.vector * units)


def default_method(problem: Problem) -> str:
    return "chandrasekaran-plain" if problem.is_z and problem.is_one_sided else "lemke"


def _attempts(problem: Problem, options: Options, control: Control) -> Iterator[Outcome]:
    if options.method != "auto":
        yield _polished(problem, options.method, options.covering, options.path, control)
        return
    method = default_method(problem)
    if method == "lemke" and not options.path:
        state = resting_state(problem, options.start)
        yield block_pivoting(problem, *state, _BLOCK_ROUNDS, control)
    random = np.random.default_rng(0)
    covering = 1 / problem.row_scales if options.covering is None else options.covering
    for _ in range(_COVERING_VECTORS if method == "lemke" else 1):
        outcome = _polished(problem, method, covering, options.path, control)
        yield outcome
        if outcome.ending == "infeasible":
            return
        covering = random.lognormal(size=len(problem)) / problem.row_scales


def _polished(
    problem: Problem, method: str, covering: Array | None, path: bool, control: Control
) -> Outcome:
    """Rounding builds up over many pivots, so the last basis is solved afresh."""
    outcome = pivot(problem, method, covering, path, control)
    if outcome.ending != "solved":
        return outcome
    assert outcome.basic is not None and outcome.raised is not None
    fresh = block_pivoting(problem, outcome.basic, outcome.raised, _POLISH_ROUNDS, control)
    if fresh.ending != "solved":
        return outcome
    return replace(outcome, vector=fresh.vector, basic=fresh.basic, raised=fresh.raised)


def _equilibrated(problem: Problem) -> tuple[Problem, Array, Array]:
    """The problem with rows and columns multiplied by powers of two, and those powers."""
    largest = problem.magnitudes.max(axis=1, initial=0)
    rows = _reciprocal(np.where(largest > 0, largest, abs(problem.q)))
    M = problem.M * rows[:, None]
    columns = _reciprocal(np.maximum(M.max(axis=0, initial=0), -M.min(axis=0, initial=0)))
    M *= columns
    lower, upper = problem.lower / columns, problem.upper / columns
    return Problem(M, problem.q * rows, lower, upper, problem.row_scales * rows), rows, columns


def _reciprocal(sizes: Array) -> Array:
    return np.asarray(np.ldexp(1.0, np.clip(-np.frexp(sizes)[1], -1000, 1000)))
