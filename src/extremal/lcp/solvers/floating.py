"""Solving a problem in floating point, with exact arithmetic to fall back on."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from extremal._core import Control
from extremal.exact.numbers import as_vector
from extremal.lcp.solvers import inputs
from extremal.lcp.solvers.block_pivoting import NOISE, block_pivoting, resting_state
from extremal.lcp.solvers.exact import solve_exact
from extremal.lcp.solvers.float_checks import is_accurate, proved_farkas
from extremal.lcp.solvers.guesses import guesses
from extremal.lcp.solvers.problem import Options, Outcome, Problem
from extremal.lcp.solvers.proofs import prove
from extremal.lcp.solvers.sparse_z import solve_sparse_z
from extremal.run.control import Run

#: Up to this order, whatever floating point leaves open is decided exactly.
EXACT_ORDER = 150
#: The same after a ray on a feasible problem, where deciding takes exponential time.
SEARCH_ORDER = 60
_SPARSE_ROUNDS = 500
_SPARSE_METHODS = ("auto", "chandrasekaran", "chandrasekaran-plain")
_RELAXATION = 1e-9


def solve_floating(
    problem: Problem, exactly: Callable[[], Problem], options: Options, run: Run
) -> Outcome:
    """A checked outcome. If its vector holds exact numbers, it is one of `exactly()`."""
    n, last = len(problem), Outcome(options.method, "inaccurate")
    if (
        problem.is_sparse
        and problem.is_z
        and options.method in _SPARSE_METHODS
        and not options.path
    ):
        last = solve_sparse_z(problem, options, run.control)
        if n > EXACT_ORDER and (last.vector is not None or problem.is_one_sided):
            return last
        if last.ending == "infeasible":
            return last
        if last.vector is not None and is_accurate(
            problem, last.vector, options.tolerance, row_by_row=True
        ):
            return last
    for last in _attempts(problem, options, run.control):
        if (checked := _checked(problem, exactly, last, options, run.control)) is not None:
            return checked
    if n <= (SEARCH_ORDER if last.ending == "ray" else EXACT_ORDER):
        d = options.covering
        covering = None if d is None else inputs.objects(as_vector(d, "covering"))
        return solve_exact(exactly(), replace(options, covering=covering, start=None), run)
    if last.ending == "ray" and options.method != "auto":
        return last
    if last.ending == "not P" and n > EXACT_ORDER:
        return last
    return replace(last, ending="inaccurate", vector=None)


def _attempts(problem: Problem, options: Options, control: Control) -> Iterator[Outcome]:
    if problem.is_sparse:
        if not options.path and options.method == "auto":
            state = resting_state(problem, None if problem.is_z else options.start)
            yield block_pivoting(problem, *state, _SPARSE_ROUNDS, control)
            if len(problem) > inputs.MAX_DENSE_ORDER:
                return
        inputs.check_densifiable(len(problem), "a path of single pivots")
        problem = replace(problem, M=problem.M.toarray())
    yield from guesses(problem, options, control)


def _checked(
    problem: Problem,
    exactly: Callable[[], Problem],
    guess: Outcome,
    options: Options,
    control: Control,
) -> Outcome | None:
    if guess.vector is None:
        return None
    is_small = len(problem) <= EXACT_ORDER
    if guess.ending == "solved":
        # In a degenerate basis, what should rest on a bound is off by rounding.
        z = guess.vector
        noise = NOISE * abs(z).max(initial=0)
        snapped = np.where(z - problem.lower <= noise, problem.lower, z)
        snapped = np.where(problem.upper - z <= noise, problem.upper, snapped)
        for candidate in (snapped, z):
            if is_accurate(problem, candidate, options.tolerance, row_by_row=is_small):
                return replace(guess, vector=candidate)
    elif not is_small and (proved := _strict_certificate(problem, guess, control)) is not None:
        return proved
    if (guess.ending == "solved" and not is_small) or len(problem) > inputs.MAX_DENSE_ORDER:
        return None
    try:
        exact = exactly()
        if guess.ending == "infeasible":
            guess = replace(guess, vector=guess.vector / exact.row_scales.astype(float))
        return prove(exact, guess, control)
    except OverflowError:
        return None


def _strict_certificate(problem: Problem, guess: Outcome, control: Control) -> Outcome | None:
    """A Farkas vector with room to spare for rounding: that of a slightly easier problem."""
    assert guess.vector is not None
    y = proved_farkas(problem, guess.vector)
    if y is None and not problem.is_sparse:
        easier = replace(problem, M=problem.M + _RELAXATION * problem.magnitudes)
        again = next(guesses(easier, Options("lemke"), control))
        if again.ending == "infeasible" and again.vector is not None:
            y = proved_farkas(problem, again.vector)
    return None if y is None else replace(guess, vector=y)
