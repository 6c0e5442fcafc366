"""Exact checks of an answer, and exact answers from floating-point guesses."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from extremal._core import Control
from extremal.exact import packed
from extremal.lcp.solvers.linear import has_independent_columns, solve_exactly
from extremal.lcp.solvers.pivoting import whole
from extremal.lcp.solvers.problem import Array, Mask, Outcome, Problem

# A column counts as tight under a guessed Farkas vector if its terms cancel to this share.
_TIGHT = 1e-9


def product(M: Array, x: Array) -> Array:
    """M x for a whole M, with one division for each entry."""
    support = np.flatnonzero(x)
    numerators, common = whole(x[support])
    return np.array([Fraction(value, common) for value in M[:, support] @ numerators], object)


def is_solution(problem: Problem, z: Array) -> bool:
    if (z < problem.lower).any() or (z > problem.upper).any():
        return False
    return not problem.violations(z, product(problem.M, z) + problem.q).any()


def is_farkas(problem: Problem, y: Array) -> bool:
    """Whether y'w is negative throughout the box, though no solution allows that."""
    if ((y > 0) & problem.has_upper).any() or ((y < 0) & problem.has_lower).any():
        return False
    slopes = product(problem.M.T, y)
    moving = slopes != 0
    worst = np.where(slopes > 0, problem.upper, problem.lower)[moving]
    if any(isinstance(bound, float) for bound in worst):
        return False
    return bool(y @ problem.q + slopes[moving] @ worst < 0)


def prove(problem: Problem, guess: Outcome, control: Control) -> Outcome | None:
    """The exact outcome that a floating-point one points to, if it holds."""
    vector = None
    if guess.ending == "solved":
        assert guess.basic is not None and guess.raised is not None
        vector = _basic_solution(problem, guess.basic, guess.raised, control)
    elif guess.ending == "infeasible":
        assert guess.vector is not None
        vector = _farkas_vector(problem, guess.vector, control)
    return None if vector is None else replace(guess, vector=vector)


def _basic_solution(problem: Problem, basic: Mask, raised: Mask, control: Control) -> Array | None:
    z = np.where(basic, 0, np.where(raised, problem.upper, problem.corner))
    q, common = whole((product(problem.M, z) + problem.q)[basic])
    # If B x = 1 has a solution x > 0, the Z-matrix B has a nonnegative inverse. Then z is least.
    must_be_least = problem.is_z and problem.is_one_sided
    sides = np.column_stack([-q, np.ones_like(q)] if must_be_least else [-q])
    solved = solve_exactly(problem.M[np.ix_(basic, basic)], sides, control)
    if solved is None or (solved[0][:, 1:] <= 0).any():
        return None
    z[basic] = [Fraction(value, solved[1] * common) for value in solved[0][:, 0]]
    return z if is_solution(problem, z) else None


def _farkas_vector(problem: Problem, guess: Array, control: Control) -> Array | None:
    """The vector with the support of the guess on which the same columns are exactly tight."""
    support = np.flatnonzero(guess)
    if not support.size or not np.isfinite(guess).all():
        return None
    rows, weights = problem.M[support], guess[support] / abs(guess).max()
    rounded = rows.astype(float)
    tight = abs(weights @ rounded) <= _TIGHT * (abs(weights) @ abs(rounded))
    equations = rows[:, tight & rounded.any(axis=0) & ~(problem.has_lower & problem.has_upper)].T
    values = _null_vector(equations, weights, control)
    y = np.zeros(len(problem), object)
    y[support] = values
    return y if is_farkas(problem, y) else None


def _null_vector(equations: Array, near: Array, control: Control) -> Array:
    if len(equations) == len(near) - 1:  # The usual case: the vector is unique up to its scale.
        solved = solve_exactly(equations[:, 1:], -equations[:, :1], control)
        if solved is not None:
            vector = np.array([solved[1], *solved[0][:, 0]], object)
            return vector if near[0] > 0 else -vector
    if has_independent_columns(equations):
        return np.zeros(len(near), object)
    basis = packed.unpack(packed.null_space(packed.pack(equations.tolist(), len(near)), control))
    vector = np.zeros(len(near), object)
    alone = np.count_nonzero(np.array(basis, object).reshape(-1, len(near)), axis=0) == 1
    for row in basis:
        j = next(j for j, value in enumerate(row) if value and alone[j])
        vector += np.array(row, object) * (Fraction(near[j]) / row[j])
    return vector
