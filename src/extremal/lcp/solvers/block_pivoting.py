"""Block principal pivoting in floating point: exchange every variable of the wrong sign at once.

After Júdice and Pires, "A block principal pivoting algorithm for large-scale strictly monotone
linear complementarity problems". From z = 0 on a Z-matrix it is Chandrasekaran's method.
"""

import numpy as np

from extremal._core import Control
from extremal.lcp.solvers.factors import factorize
from extremal.lcp.solvers.problem import Array, Mask, Outcome, Problem

#: A sum that cancels to this share of its terms may be rounding error.
NOISE = 1e-13


def resting_state(problem: Problem, start: Array | None = None) -> tuple[Mask, Mask]:
    """Which variables are basic, and which at their upper bound, at `start` or at the corner."""
    z = problem.corner if start is None else start
    raised = z >= problem.upper
    return (z > problem.lower) & ~raised, raised


def block_pivoting(
    problem: Problem, basic: Mask, raised: Mask, rounds: int, control: Control
) -> Outcome:
    """A solution within so many linear solves, or else "inaccurate"."""
    pivots, seen, cycled = 0, set(), False
    for _ in range(rounds):
        z = _basic_solution(problem, basic, raised, control)
        if z is None:
            break
        inside = np.clip(z, problem.lower, problem.upper)
        wrong = abs(z - inside) > NOISE * abs(z).max(initial=0)
        wrong |= ~basic & is_violated(problem, z, problem.M @ z + problem.q)
        if not wrong.any():
            return Outcome("block-pivoting", "solved", pivots, inside, basic, raised)
        state = hash((basic.tobytes(), raised.tobytes()))
        cycled |= state in seen
        seen.add(state)
        if cycled:  # Murty's least-index rule, which ends for every P-matrix.
            wrong[wrong.argmax() + 1 :] = False
        raised = np.where(wrong, z > problem.upper, raised)
        basic = basic ^ wrong
        pivots += int(wrong.sum())
    return Outcome("block-pivoting", "inaccurate", pivots)


def is_violated(problem: Problem, z: Array, w: Array) -> Mask:
    """The rows whose sign is wrong by more than rounding."""
    return np.asarray(
        problem.violations(z, w) > NOISE * (problem.magnitudes @ abs(z) + abs(problem.q))
    )


def _basic_solution(problem: Problem, basic: Mask, raised: Mask, control: Control) -> Array | None:
    z = np.where(basic, 0.0, np.where(raised, problem.upper, problem.corner))
    if not basic.any():
        return z
    solve = factorize(problem.M, basic, control)
    if solve is None:
        return None
    for _ in range(2):  # The second step makes the residual small in every row.
        z[basic] -= solve((problem.M @ z + problem.q)[basic])
    return z if np.isfinite(z).all() else None
