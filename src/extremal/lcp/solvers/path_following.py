"""Following the solution of LCP(M, q + alpha p) from one breakpoint to the next.

At a breakpoint the slope solves a small LCP of its own, in the pairs with z_i = w_i = 0. Its matrix
is a Schur complement of M, so it is a Z-matrix or a P-matrix as M is.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from extremal._core import TimeUp
from extremal.errors import InputError
from extremal.lcp.solvers.exact import solve_exact
from extremal.lcp.solvers.linear import solve_exactly
from extremal.lcp.solvers.pivoting import whole
from extremal.lcp.solvers.problem import Array, Options, Outcome, Problem
from extremal.lcp.solvers.proofs import product
from extremal.run.control import Run

_NOT_P = "M must be a Z-matrix or a P-matrix, but it is not Z and a pivot shows that it is not P"


class Piece(NamedTuple):
    """Where a linear piece begins. The slope is None if there is no solution beyond.

    A vector is its denominator and then its numerators: a gcd for each entry would cost more than
    all the rest.
    """

    alpha: Fraction
    z: list[int]
    slope: list[int] | None


def pieces(problem: Problem, p: Array, run: Run) -> Iterator[Piece]:
    method = "chandrasekaran-plain" if problem.is_z else "cottle-dantzig"
    first = _first_solution(problem, p, method, run)
    if first is None:
        return
    (alpha, z), n = first, len(problem)
    # z and w together, over one denominator; and so for their rates of change.
    values, scale = whole(np.concatenate([z, product(problem.M, z) + problem.q + alpha * p]))
    while True:
        run.control.poll()
        found = _rates(problem.M, p, values[:n], values[n:], method, run)
        if found is None:
            yield Piece(alpha, [scale, *values[:n]], None)
            return
        rates, per = found
        slope, denominator = _reduced(rates[:n], per)
        yield Piece(alpha, [scale, *values[:n]], [denominator, *slope])
        value, fall = 1, 0
        for i in np.flatnonzero(rates < 0):
            if values[i] * fall < value * -rates[i]:
                value, fall = values[i], -rates[i]
        if fall == 0:
            return
        alpha += Fraction(value * per, fall * scale)
        values, scale = _reduced(values * fall + rates * value, scale * fall)


def _reduced(numerators: Array, denominator: int) -> tuple[Array, int]:
    common = math.gcd(denominator, *numerators)
    return numerators // common, denominator // common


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


def _rates(
    M: Array, p: Array, z: Array, w: Array, method: str, run: Run
) -> tuple[Array, int] | None:
    """How z and w change as alpha rises, over a common denominator."""
    basic, tied = z > 0, (z == 0) & (w == 0)
    drift, drift_scale = whole(p)
    sides = np.column_stack([M[:, tied], drift])
    solved = solve_exactly(M[np.ix_(basic, basic)], sides[basic], run.control)
    if solved is None:
        raise InputError(_NOT_P)
    eliminated, denominator = solved
    schur = sides[tied] * denominator - M[np.ix_(tied, basic)] @ eliminated
    outcome = _solve(Problem.standard(schur[:, :-1], schur[:, -1]), method, run)
    if outcome.ending == "infeasible":
        return None
    assert outcome.vector is not None
    rising, scale = whole(outcome.vector)
    dz, dw = np.zeros((2, len(z)), object)
    dz[tied] = rising * denominator
    dz[basic] = -(eliminated @ np.array([*rising, scale], object))
    moving = basic | tied
    dw[~basic] = M[np.ix_(~basic, moving)] @ dz[moving] + drift[~basic] * (scale * denominator)
    return np.concatenate([dz, dw]), scale * denominator * drift_scale


def _solve(problem: Problem, method: str, run: Run) -> Outcome:
    outcome = solve_exact(problem, Options(method), run)
    if outcome.ending == "limit":
        raise TimeUp
    if outcome.ending == "not P":
        raise InputError(_NOT_P)
    return outcome
