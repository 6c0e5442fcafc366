"""The least solution for a sparse Z-matrix, or a Farkas vector, without a dense matrix.

A solution is the least one if M is a nonsingular M-matrix on its support. So any method may find
it, and that fact is proved afterwards. Where multigrid fails, Chandrasekaran's method decides.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from extremal._core import Control
from extremal.lcp.solvers.block_pivoting import NOISE, block_pivoting, is_violated, resting_state
from extremal.lcp.solvers.factors import Solver, factorize
from extremal.lcp.solvers.float_checks import (
    is_accurate,
    is_at_rounding_level,
    is_m_matrix_witness,
    proved_farkas,
)
from extremal.lcp.solvers.multigrid import Hierarchy, iterate
from extremal.lcp.solvers.problem import Array, Mask, Options, Outcome, Problem

# Below this order, a few sparse factorisations cost less than a hierarchy.
_MULTIGRID_ORDER = 200
_RESTART_ORDER, _RESTART_ROUNDS = 5000, 5
# SciPy's reordering takes time quadratic in the length of a row.
_LONG_ROW = 2000
# Adding this share of the diagonal makes a singular M-matrix nonsingular.
_SHIFT = 1e-11
_MAX_SWEEPS = 64
_POWER_ROUNDS, _POWER_STEPS = 16, 15


def solve_sparse_z(problem: Problem, options: Options, control: Control) -> Outcome:
    """A checked outcome, which may be "inaccurate"."""
    if options.start is not None and options.method == "auto" and len(problem) <= _RESTART_ORDER:
        restarted = _restart(problem, options, control)
        if restarted is not None:
            return restarted
    order = _nearby_order(problem.M)
    start = None if options.start is None else options.start[order]
    outcome = _solve(_part(problem, order), replace(options, start=start), control)
    if outcome.vector is None:
        return outcome
    vector = np.empty(len(problem))
    vector[order] = outcome.vector
    return replace(outcome, vector=vector)


def _restart(problem: Problem, options: Options, control: Control) -> Outcome | None:
    """In time stepping, the last step's basis is often a factorisation or two from the next."""
    state = resting_state(problem, options.start)
    outcome = block_pivoting(problem, *state, _RESTART_ROUNDS, control)
    z = outcome.vector
    if z is None or not is_accurate(problem, z, options.tolerance, row_by_row=True):
        return None
    support = z > problem.lower
    is_least = (
        not problem.is_one_sided
        or is_m_matrix_witness(problem, support, support.astype(float))
        or _m_matrix_solver(problem, support, control) is not None
    )
    return outcome if is_least else None


def _nearby_order(M: Any) -> Array:
    """An order in which neighbours are near in memory, which makes every later step faster."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    if max(M.getnnz(axis=0).max(), M.getnnz(axis=1).max()) > _LONG_ROW:
        return np.arange(M.shape[0])
    return np.asarray(reverse_cuthill_mckee(M, symmetric_mode=True))


def _part(problem: Problem, indices: Array) -> Problem:
    M = problem.M[indices][:, indices]
    M.sort_indices()
    vectors = problem.q, problem.lower, problem.upper, problem.row_scales
    return Problem(M, *(vector[indices] for vector in vectors))


def _solve(problem: Problem, options: Options, control: Control) -> Outcome:
    if not problem.is_one_sided:
        return _solve_box(problem, options, control)
    if options.method == "auto" and len(problem) >= _MULTIGRID_ORDER:
        for outcome in _quick_attempts(problem, options, control):
            if outcome.vector is not None:
                return outcome
    return _chandrasekaran(problem, np.zeros(len(problem), bool), options.tolerance, control)


def _solve_box(problem: Problem, options: Options, control: Control) -> Outcome:
    if len(problem) >= _MULTIGRID_ORDER and (problem.M.diagonal() > 0).all():
        found = iterate(problem, options.start, options.tolerance, control)
        if found is not None:
            z, is_proved = found
            if is_accurate(problem, z, options.tolerance, row_by_row=False) or (
                is_proved and is_at_rounding_level(problem, z, options.tolerance)
            ):
                free = (z > problem.lower) & (z < problem.upper)
                return Outcome("multigrid", "solved", int(free.sum()), z)
    return Outcome("multigrid", "inaccurate")


def _quick_attempts(problem: Problem, options: Options, control: Control) -> Iterator[Outcome]:
    # If M conserves the total of w, as a Laplacian without fixed nodes does, q may lack it.
    yield _infeasible("multigrid", 0, proved_farkas(problem, np.ones(len(problem))))
    tolerance = options.tolerance
    for start in [None] if options.start is None else [options.start, None]:
        z = _by_multigrid(problem, start, tolerance, control)
        if z is not None:
            basic = z > problem.lower
            if _holds(problem, z, tolerance):
                yield Outcome("multigrid", "solved", int(basic.sum()), z)
            yield _chandrasekaran(problem, basic, tolerance, control)
    yield _infeasible("multigrid", 0, _perron_certificate(problem, control))
    # A larger diagonal lowers the least solution, so its support is a place to begin.
    shifted = _shifted(problem.M, _SHIFT)
    q = problem.q - _SHIFT * problem.M.diagonal() * problem.lower
    z = _by_multigrid(replace(problem, M=shifted, q=q), None, tolerance, control)
    if z is not None:
        yield _chandrasekaran(problem, z > problem.lower, tolerance, control)


def _perron_certificate(problem: Problem, control: Control) -> Array | None:
    """Where M consumes more than it yields, the left Perron vector often proves infeasibility."""
    diagonal = abs(problem.M.diagonal())
    rates = 0.5 / np.where(diagonal > 0, diagonal, abs(problem.M.data).max(initial=1))
    y = problem.violations(problem.lower, problem.M @ problem.lower + problem.q)
    for _ in range(_POWER_ROUNDS):
        control.poll()
        for _ in range(_POWER_STEPS):
            y = y - rates * (y @ problem.M)
            y /= y.max()
        # Entries that tend to zero never get there by themselves.
        pruned = y
        for _ in range(_POWER_STEPS):
            pruned = pruned * (pruned @ problem.M <= 0)
        if (proved := proved_farkas(problem, pruned)) is not None:
            return proved
    return None


def _by_multigrid(
    problem: Problem, start: Array | None, tolerance: float, control: Control
) -> Array | None:
    """The least solution of the rows with a positive diagonal. No other variable can rise."""
    z, movable = problem.lower.copy(), np.flatnonzero(problem.M.diagonal() > 0)
    if not movable.size:
        return z
    part = problem
    if len(movable) < len(problem):
        z[movable] = 0
        part = _part(replace(problem, q=problem.q + problem.M @ z), movable)
    found = iterate(part, None if start is None else start[movable], tolerance, control)
    if found is None or not found[1]:
        return None
    z[movable] = found[0]
    return z


def _chandrasekaran(problem: Problem, basic: Mask, tolerance: float, control: Control) -> Outcome:
    """Chandrasekaran's method from this basis, with many pivots to each factorisation."""
    name, hierarchy = "chandrasekaran", Hierarchy(problem, control)
    z = _basic_solution(problem, basic, control)
    if z is None:
        y = _farkas_vector(problem, np.zeros_like(basic), np.flatnonzero(basic), control)
        return _infeasible(name, 0, y)
    sweeps = 0
    while (entering := ~basic & is_violated(problem, z, problem.M @ z + problem.q)).any():
        # Relaxation stays below the least solution, so whatever it raises must enter as well.
        ahead = z.copy()
        margin = NOISE * (problem.magnitudes @ abs(z) + abs(problem.q))
        hierarchy.relax(ahead, problem.q + margin, sweeps)
        larger = basic | entering | (ahead > problem.lower)
        if (higher := _basic_solution(problem, larger, control)) is not None:
            z, basic, sweeps = higher, larger, min(2 * sweeps + 1, _MAX_SWEEPS)
        elif sweeps:
            sweeps = 0
        else:
            y = _farkas_vector(problem, basic, np.flatnonzero(entering), control)
            return _infeasible(name, int(basic.sum()), y)
    z = np.maximum(z, problem.lower)
    if _holds(problem, z, tolerance):
        return Outcome(name, "solved", int(basic.sum()), z)
    return Outcome(name, "inaccurate", int(basic.sum()))


def _basic_solution(problem: Problem, basic: Mask, control: Control) -> Array | None:
    z = np.where(basic, 0.0, problem.lower)
    solve = _m_matrix_solver(problem, basic, control)
    if solve is None:
        return None
    for _ in range(2):
        z[basic] -= solve((problem.M @ z + problem.q)[basic])
    return z


def _m_matrix_solver(problem: Problem, chosen: Mask, control: Control) -> Solver | None:
    """Factors of these rows and columns, if they are proved to be a nonsingular M-matrix."""
    if not chosen.any():
        return lambda side: side
    diagonal = problem.M.diagonal()[chosen]
    solve = factorize(problem.M, chosen, control) if (diagonal > 0).all() else None
    if solve is None:
        return None
    x = np.zeros(len(problem))
    x[chosen] = solve(diagonal)
    if not is_m_matrix_witness(problem, chosen, x):
        # Where x spans many orders of magnitude, each row needs a margin of its own size.
        x[chosen] = solve(diagonal * abs(x[chosen]))
    return solve if is_m_matrix_witness(problem, chosen, x) else None


def _farkas_vector(
    problem: Problem, basic: Mask, entering: Array, control: Control
) -> Array | None:
    """The tableau's row for the first entering variable whose pivot would not be positive."""
    entering = entering[np.argsort(problem.M.diagonal()[entering] > 0, kind="stable")]

    def prefix(count: int) -> Mask:
        chosen = basic.copy()
        chosen[entering[:count]] = True
        return chosen

    # The last one closes a singular block, and is tried first.
    good, bad = 0, len(entering)
    middle = bad - 1
    while bad - good > 1:
        if _m_matrix_solver(problem, prefix(middle), control) is None:
            bad = middle
        else:
            good = middle
        middle = (good + bad) // 2
    chosen, y = prefix(good), np.zeros(len(problem))
    y[entering[good]] = 1
    side = -(y @ problem.M)[chosen]
    # A shift leaves room for rounding. A singular block has no room, and needs the exact vector.
    for shift in (_SHIFT / 1000, 0, _SHIFT):
        solve = (
            factorize(_shifted(problem.M, shift).T.tocsr(), chosen, control) if side.any() else None
        )
        if solve is not None:
            y[chosen] = np.maximum(solve(side), 0)
        if (proved := proved_farkas(problem, y)) is not None:
            return proved
    return None


def _shifted(M: Any, share: float) -> Any:
    from scipy import sparse

    return (M + sparse.diags(share * M.diagonal())).tocsr()


def _holds(problem: Problem, z: Array, tolerance: float) -> bool:
    """On a basis that is proved nonsingular, a residual as small as floats allow will do."""
    return is_accurate(problem, z, tolerance, row_by_row=False) or is_at_rounding_level(
        problem, z, tolerance
    )


def _infeasible(method: str, pivots: int, y: Array | None) -> Outcome:
    return Outcome(method, "inaccurate" if y is None else "infeasible", pivots, y)
