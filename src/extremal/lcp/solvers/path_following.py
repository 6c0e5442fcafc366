"""Following the solution of LCP(M, q + alpha p) from one breakpoint to the next.

At a breakpoint the slope solves a small LCP of its own, in the pairs with z_i = w_i = 0. Its matrix
is a Schur complement of M, so it is a Z-matrix or a P-matrix as M is.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from extremal._core import TimeUp
from extremal.errors import InputError
from extremal.exact.numbers import Vector
from extremal.lcp.solvers.exact import solve_exact
from extremal.lcp.solvers.linear import solve_exactly
from extremal.lcp.solvers.pivoting import whole
from extremal.lcp.solvers.problem import Array, Options, Outcome, Problem
from extremal.lcp.solvers.proofs import product
from extremal.run.control import Run

_NOT_P = "M must be a Z-matrix or a P-matrix, but it is not Z and a pivot shows that it is not P"


class Piece(NamedTuple):
    """Where a linear piece begins. The slope is None if there is no solution beyond."""

    alpha: Fraction
    z: Vector
    slope: Vector | None


def pieces(problem: Problem, p: Array, run: Run) -> Iterator[Piece]:
    method = "chandrasekaran-plain" if problem.is_z else "cottle-dantzig"
    first = _first_solution(problem, p, method, run)
    if first is None:
        return
    alpha, z = first
    w = product(problem.M, z) + problem.q + alpha * p
    while True:
        run.control.poll()
        slope = _slope(problem.M, p, z, w, method, run)
        yield Piece(alpha, _vector(z), None if slope is None else _vector(slope))
        if slope is None:
            return
        rates = product(problem.M, slope) + p
        steps = [-value / rate for value, rate in zip([*z, *w], [*slope, *rates]) if rate < 0]
        if not steps:
            return
        step = min(steps)
        alpha, z, w = alpha + step, z + step * slope, w + step * rates


def _first_solution(
    problem: Problem, p: Array, method: str, run: Run
) -> tuple[Fraction, Array] | None:
    """The least solvable alpha. Each Farkas vector rules out all up to its own root."""
    alpha = Fraction(0)
    while True:
        outcome = _solve(replace(problem, q=problem.q + alpha * p), method, run)
        assert outcome.vector is not None
        if outcome.ending == "solved":
            return alpha, outcome.vector
        rate = sum(outcome.vector * p)
        if rate <= 0:
            return None
        alpha = Fraction(-sum(outcome.vector * problem.q), rate)


def _slope(M: Array, p: Array, z: Array, w: Array, method: str, run: Run) -> Array | None:
    basic, tied = z > 0, (z == 0) & (w == 0)
    rates, common = whole(p)
    sides = np.column_stack([M[:, tied], rates])
    solved = solve_exactly(M[np.ix_(basic, basic)], sides[basic], run.control)
    if solved is None:
        raise InputError(_NOT_P)
    eliminated, denominator = solved
    schur = sides[tied] * denominator - M[np.ix_(tied, basic)] @ eliminated
    outcome = _solve(Problem.standard(schur[:, :-1], schur[:, -1]), method, run)
    if outcome.ending == "infeasible":
        return None
    assert outcome.vector is not None
    slope = np.full(len(z), Fraction(0), object)
    slope[tied] = outcome.vector
    slope[basic] = -product(eliminated, np.append(outcome.vector, 1)) / denominator
    return np.asarray(slope / common)


def _solve(problem: Problem, method: str, run: Run) -> Outcome:
    outcome = solve_exact(problem, Options(method), run)
    if outcome.ending == "limit":
        raise TimeUp
    if outcome.ending == "not P":
        raise InputError(_NOT_P)
    return outcome


def _vector(values: Array) -> Vector:
    return tuple(map(Fraction, values))
