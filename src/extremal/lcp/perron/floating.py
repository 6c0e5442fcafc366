"""Floating point looks for the vector, and a rigorous bound on the rounding errors checks it."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control
from extremal.lcp.attending import attended
from extremal.lcp.perron.entries import Floats, Indices
from extremal.lcp.solvers.factors import Solver, diagonal_factors

_PRUNING_ROUNDS = 12
_NARROW_BAND = 40
_QUICK_ORDER = 2000


def search(A: Any, groups: Indices, control: Control) -> tuple[NDArray[np.int8], Floats]:
    """The sign for each group of indices, or 0 where none was proved, and the vectors that do so.

    `A` is a SciPy Z-matrix with a positive diagonal, and no entry between two groups.
    """
    signs, proofs = np.zeros(groups.max() + 1, np.int8), np.zeros(len(groups))
    check = _Check(A, groups)
    with np.errstate(all="ignore"):
        for x in _candidates(A, groups, control):
            # If Ax > 0 and x has negative entries, they alone make a vector for the sign -1.
            for sign, vector in ((1, x), (-1, check.pruned(x)), (-1, check.pruned(-x))):
                proved = check.proves(sign, vector) & (signs == 0)
                signs[proved] = sign
                np.copyto(proofs, vector, where=proved[groups])
            if signs.all():
                break
    return signs, proofs


def back_substitution(A: Any, labels: Indices, control: Control) -> Floats | None:
    """A checked x > 0 with Ax > 0, for a reducible K-matrix. `labels` gives the blocks."""
    from scipy.sparse.linalg import splu

    groups = np.zeros(len(labels), np.intp)
    if np.bincount(labels).max() > _NARROW_BAND:
        (sign,), x = search(A, groups, control)
        return x if sign > 0 else None
    # SciPy numbers the blocks in triangular order, so these factors have hardly any fill.
    order, x = np.argsort(labels, kind="stable"), np.ones(len(labels))
    check = _Check(A, groups)
    with np.errstate(all="ignore"), suppress(RuntimeError):
        factors = splu(A[order][:, order].tocsc(), "NATURAL", diag_pivot_thresh=0)
        # Where x grows fast, rounding swamps a constant right side, but not one that grows too.
        for share in (0, 1e-9, 1e-9):
            control.poll()
            x[order] = factors.solve((A.diagonal() * (1 + share * x))[order])
            if check.proves(1, x)[0]:
                return x
    return None


class _Check:
    def __init__(self, A: Any, groups: Indices) -> None:
        self._A, self._sizes, self._groups = A, abs(A), groups
        # The spare units cover the rounding of the entries, and reading x as decimals.
        self._rounding = (np.diff(A.indptr) + 6) * 2.0**-52

    def _rows(self, sign: int, x: Floats) -> NDArray[np.bool_]:
        """Where x > 0 and Ax certainly has this sign."""
        error = self._rounding * (self._sizes @ abs(x)) + 1e-300
        sure: NDArray[np.bool_] = (x > 0) & (sign * (self._A @ x) > error)
        return sure

    def _some(self, rows: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return np.bincount(self._groups, rows) > 0

    def proves(self, sign: int, x: Floats) -> NDArray[np.bool_]:
        sure = self._rows(sign, x)
        return self._some(sure) & ~self._some(~sure if sign > 0 else ~sure & (x != 0))

    def pruned(self, x: Floats) -> Floats:
        """Zeros in place of the entries at which Ax is not negative."""
        x = np.where(x > 0, x, 0)
        for _ in range(_PRUNING_ROUNDS):
            kept = self._rows(-1, x)
            settled = not kept.any() or np.array_equal(kept, x > 0)
            x = np.where(kept, x, 0)
            if settled:
                break
        return x


def _candidates(A: Any, groups: Indices, control: Control) -> Iterator[Floats]:
    diagonal = A.diagonal()

    def powers(x: Floats, steps: int) -> Floats:
        for _ in range(steps):
            control.poll()
            x = 2 * x - (A @ x) / diagonal
            x /= x.max()
        return x

    yield (x := np.ones(len(diagonal)))
    yield (x := powers(x, 30))
    for k, solve in enumerate(solvers(A, control, int(np.bincount(groups).max()))):
        yield solve(diagonal)
        if k == 1:  # Multigrid fails far outside K0, where the power method is at its best.
            for steps in (100, 400):
                yield (x := powers(x, steps))


def solvers(A: Any, control: Control, largest_block: int | None = None) -> Iterator[Solver]:
    """Ways to solve A x = b roughly, the cheapest first. One that fails gives NaN."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    # This order keeps neighbours close in memory, and shows a narrow band where there is one.
    order = reverse_cuthill_mckee(abs(A))
    A = A[order][:, order]
    bandwidth = abs(np.subtract(*A.nonzero())).max(initial=0)
    is_easy = (largest_block or len(order)) <= _QUICK_ORDER or bandwidth <= _NARROW_BAND
    for prepare in (_factored,) if is_easy else (_jacobi, _multigrid, _factored):
        yield _guarded(prepare, A, order, control)


def _guarded(prepare: Callable[[Any], Solver], A: Any, order: Indices, control: Control) -> Solver:
    prepared: list[Solver] = []
    place = np.argsort(order)

    def solve(b: Floats) -> Floats:
        try:
            with np.errstate(all="ignore"):
                prepared[:] = prepared or [prepare(A)]
                return prepared[0](b[order])[place]
        except (RuntimeError, ValueError, ArithmeticError):  # Singular, or so it seemed.
            return np.full(len(b), np.nan)

    def solve_quietly(b: Floats) -> Floats:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return solve(b) if len(b) <= _QUICK_ORDER else attended(lambda: solve(b), control)

    return solve_quietly


def _factored(A: Any) -> Solver:
    solve: Solver = diagonal_factors(A, 1e-3).solve
    return solve


def _jacobi(A: Any) -> Solver:
    from scipy.sparse import diags

    return _krylov(A, diags(1 / A.diagonal()), 40)


def _multigrid(A: Any) -> Solver:
    from pyamg import ruge_stuben_solver

    levels = ruge_stuben_solver(A, interpolation="direct", max_coarse=300, coarse_solver="splu")
    return _krylov(A, levels.aspreconditioner(), 15)


def _krylov(A: Any, preconditioner: Any, steps: int) -> Solver:
    from scipy.sparse.linalg import bicgstab

    def solve(b: Floats) -> Floats:
        x: Floats = bicgstab(A, b, M=preconditioner, rtol=1e-9, maxiter=steps)[0]
        return x

    return solve
