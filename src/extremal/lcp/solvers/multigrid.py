"""An active-set iteration over algebraic multigrid, for a sparse Z-matrix of positive diagonal.

A linear step on the variables that are off their bounds converges fast, but frees only one layer of
variables. A projected cycle frees many, so the two take turns. All rounds share one hierarchy.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from extremal._core import Control, multigrid
from extremal.lcp.solvers.float_checks import EPSILON, initial_violations, is_m_matrix_witness
from extremal.lcp.solvers.problem import Array, Mask, Problem

_STRONG = 0.25
_NEARLY_DOMINANT = 0.02
_COARSEST = 8
# The coarse levels together hold at most this many times the entries of the matrix.
_MAX_FILL = 4
_PROJECTED_CYCLES = 2
_MAX_ROUNDS = 200
# Rounds without a new least residual, after which the iteration is given up.
_PATIENCE = 25
_KRYLOV_STEPS = 20


def iterate(
    problem: Problem, start: Array | None, tolerance: float, control: Control
) -> tuple[Array, bool] | None:
    """A likely solution, and whether M is proved a nonsingular M-matrix where it is off bounds."""
    scaled, units = _balanced(problem)
    hierarchy = Hierarchy(scaled, control)
    if scaled is not problem:
        tolerance /= 1000  # It will be judged in other units.
    x = hierarchy.solve(None if start is None else start / units, tolerance)
    if x is None:
        return None
    is_low, is_high = x <= scaled.lower, x >= scaled.upper
    inside = np.clip(x * units, problem.lower, problem.upper)
    z = np.where(is_low, problem.lower, np.where(is_high, problem.upper, inside))
    return z, hierarchy.has_positive_inverse(~is_low & ~is_high)


def _balanced(problem: Problem) -> tuple[Problem, Array]:
    """Multigrid needs units in which the diagonal nearly dominates both rows and columns."""
    M, diagonal, ones = problem.M, problem.M.diagonal(), np.ones(len(problem))

    def shortfall(units: tuple[Array, Array]) -> float:
        rows, columns = units
        sums = np.minimum(M @ columns / columns, 0) + np.minimum(rows @ M / rows, 0)
        return float(-(sums / diagonal).mean())

    given = shortfall((ones, ones))
    if given < _NEARLY_DOMINANT:
        return problem, ones
    choices = [(diagonal**-power, diagonal ** (power - 1)) for power in (0.0, 0.5, 1.0)]
    rows, columns = best = min(choices, key=shortfall)
    if not shortfall(best) < given / 2:
        return problem, ones
    scaled = M.copy()
    scaled.data *= np.repeat(rows, np.diff(M.indptr)) * columns[M.indices]
    lower, upper = problem.lower / columns, problem.upper / columns
    return Problem(scaled, problem.q * rows, lower, upper, rows), columns


class Hierarchy:
    """The levels for one problem. Coarse ones are made only if relaxation alone is slow."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self._problem, self._control = problem, control
        self._box = problem.q, problem.lower, problem.upper
        self._levels = multigrid.Multigrid(problem.M.indptr, problem.M.indices, problem.M.data)
        self._row_sizes = problem.magnitudes @ np.ones(len(problem))
        first = initial_violations(problem)
        largest = first.max(initial=0)
        # Violations below a share of this are small in the 2-norm as well as in the maximum norm.
        self._typical = largest and largest * np.sqrt(np.mean((first / largest) ** 2))
        self._has_levels = False

    def relax(self, z: Array, q: Array, sweeps: int) -> None:
        for _ in range(sweeps):
            self._control.poll()
            self._levels.relax(z, q, *self._box[1:])

    def solve(self, start: Array | None, tolerance: float) -> Array | None:
        """A point whose violations are within the tolerance or within rounding, if one is found."""
        problem = self._problem
        z = np.clip(0.0 if start is None else start, problem.lower, problem.upper)
        if self._relax_while_fast(z, tolerance):
            return z
        self._add_levels()
        for _ in range(_PROJECTED_CYCLES if start is None else 0):
            self._levels.projected_cycle(z, *self._box, self._control)
        free, least, stalled = np.zeros(len(z), bool), np.inf, 0
        for count in range(_MAX_ROUNDS):
            w, allowed, excess = self._measure(z, tolerance)
            if excess <= 1:
                return z
            least, stalled = (excess, 0) if excess < least else (least, stalled + 1)
            if stalled > _PATIENCE or not np.isfinite(excess):
                break
            before = free
            free = ((z > problem.lower) & (z < problem.upper)) | (
                problem.violations(z, w) > allowed
            )
            # While the set moves, an accurate step is wasted.
            is_moving = not np.array_equal(free, before)
            steps = 1 + count // 5 if is_moving else _KRYLOV_STEPS
            z += self._step(free, -w * free, min(steps, _KRYLOV_STEPS), allowed / 2)
            np.clip(z, problem.lower, problem.upper, out=z)
            if count >= 2 and is_moving:
                self._levels.projected_cycle(z, *self._box, self._control)
            else:
                self.relax(z, problem.q, 1)
        return None

    def has_positive_inverse(self, chosen: Mask) -> bool:
        """Whether these rows and columns are proved to be a nonsingular M-matrix."""
        if is_m_matrix_witness(self._problem, chosen, chosen.astype(float)):
            return True
        self._add_levels()
        self._levels.restrict_to(chosen, self._control)
        side = self._problem.M.diagonal() * chosen
        return any(
            (rest < side)[chosen].all() and is_m_matrix_witness(self._problem, chosen, x)
            for x, rest in islice(self._iterates(chosen, side), _KRYLOV_STEPS)
        )

    def _relax_while_fast(self, z: Array, tolerance: float) -> bool:
        before = np.inf
        while 1 < (excess := self._measure(z, tolerance)[2]) < before / 4:
            self.relax(z, self._problem.q, 2)
            before = excess
        return excess <= 1

    def _measure(self, z: Array, tolerance: float) -> tuple[Array, Array, float]:
        """w, the violation allowed in each row, and the largest share of that which is taken."""
        problem, sizes = self._problem, abs(z)
        w = problem.M @ z + problem.q
        goal = np.minimum(self._typical, self._row_sizes * sizes.max() + abs(problem.q))
        rounding = 4 * EPSILON * (problem.magnitudes @ sizes + abs(problem.q))
        allowed = np.maximum(tolerance / 2 * goal, rounding) + np.finfo(float).tiny
        excess = (problem.violations(z, w) / allowed).max()
        return w, allowed, float(excess) if np.isfinite(w).all() else np.inf

    def _step(self, free: Mask, side: Array, steps: int, allowed: Array) -> Array:
        self._levels.restrict_to(free, self._control)
        x = np.zeros(len(side))
        if steps == 1:
            self._levels.cycle(side, x)
            return x
        for x, rest in islice(self._iterates(free, side), steps):
            if (abs(rest) <= allowed).all():
                return x
        return x

    def _iterates(self, chosen: Mask, side: Array) -> Iterator[tuple[Array, Array]]:
        """Iterates and residuals by generalised conjugate residuals, as M may be unsymmetric."""
        scale = abs(side).max()
        x, rest = np.zeros(len(side)), side / scale
        earlier: list[tuple[Array, Array]] = []
        while True:
            self._control.poll()
            direction = np.empty(len(side))
            self._levels.cycle(rest, direction)
            image = self._problem.M @ direction * chosen
            for old_direction, old_image in earlier:
                overlap = image @ old_image
                direction -= overlap * old_direction
                image -= overlap * old_image
            length = np.linalg.norm(image)
            if not 0 < length < np.inf:
                return
            direction /= length
            image /= length
            earlier.append((direction, image))
            weight = rest @ image
            x += weight * direction
            rest -= weight * image
            yield x * scale, rest * scale

    def _add_levels(self) -> None:
        from scipy import sparse

        if self._has_levels:
            return
        self._has_levels = True
        A = sparse.csr_matrix(self._problem.M)
        room = _MAX_FILL * A.nnz
        while A.shape[0] > _COARSEST:
            P = _interpolation(A, self._control)
            size = P.shape[1]
            if not 0 < size < 0.9 * A.shape[0]:
                return
            if not self._levels.coarsen(P.indptr, P.indices, P.data, size, room, self._control):
                return
            A = sparse.csr_matrix(self._levels.coarsest(), (size, size))
            room -= A.nnz


def _interpolation(A: Any, control: Control) -> Any:
    """Ruge and Stüben's choice of coarse variables, and the weights by which they give the rest."""
    from pyamg.classical.interpolate import classical_interpolation
    from pyamg.classical.split import RS
    from pyamg.strength import classical_strength_of_connection

    # PyAMG takes entries below about 1e-15 for zeros, whatever the units.
    A = A * (1 / abs(A.data).max())
    strong = classical_strength_of_connection(A, _STRONG, norm="min")
    control.poll()
    is_coarse = RS(strong, second_pass=True)
    control.poll()
    P = classical_interpolation(A, strong, is_coarse)
    P.data[~np.isfinite(P.data)] = 0
    return P
