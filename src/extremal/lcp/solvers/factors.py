"""LU factors of a principal submatrix, dense or sparse."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from extremal._core import Control
from extremal.lcp.attending import attended
from extremal.lcp.solvers.problem import Array, Mask

Solver: TypeAlias = Callable[[Array], Array]

# The reciprocal of a condition number at which a solution has no correct digit left.
_SINGULAR = 1e-15
# Up to this order, factoring takes well under a second.
_QUICK_ORDER = 1500


def factorize(M: Any, chosen: Mask, control: Control) -> Solver | None:
    """What solves systems in the chosen rows and columns of M, or None if they are singular."""
    control.poll()
    if isinstance(M, np.ndarray):
        work, block = _dense, M[chosen].compress(chosen, axis=1)
    else:
        work, block = _sparse, M[chosen][:, chosen]
    return work(block) if block.shape[0] <= _QUICK_ORDER else attended(lambda: work(block), control)


def diagonal_factors(M: Any, threshold: float) -> Any:
    """Sparse LU that pivots on the diagonal, unless that is below this share of its column."""
    from scipy.sparse.linalg import splu

    options = {"SymmetricMode": True}
    return splu(M.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=threshold, options=options)


def _dense(block: Any) -> Solver | None:
    from scipy.linalg import lapack

    # LAPACK stores by columns, so it gets the transpose without a copy.
    norm = lapack.dlange("1", block.T)
    factors, order, info = lapack.dgetrf(block.T, overwrite_a=True)
    if info or not lapack.dgecon(factors, norm)[0] > _SINGULAR:
        return None
    return lambda side: np.asarray(lapack.dgetrs(factors, order, side, trans=1)[0])


def _sparse(block: Any) -> Solver | None:
    from scipy.sparse.linalg import splu

    if not (np.diff(block.indptr).all() and block.getnnz(axis=0).all()):
        return None
    try:
        # An M-matrix needs no row exchanges, and without them the factors are sparser.
        if (block.diagonal() > 0).all() and np.count_nonzero(block.data > 0) == block.shape[0]:
            factors = diagonal_factors(block, 0)
        else:
            factors = splu(block.tocsc())
    except RuntimeError:
        return None
    return lambda side: np.asarray(factors.solve(side))
