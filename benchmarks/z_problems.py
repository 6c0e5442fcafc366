"""Sparse Z-matrix problems on a square grid, with the unknowns in no useful order."""

import numpy as np
from scipy import sparse


def laplacian(side: int, drift: float = 0.0) -> sparse.csr_matrix:
    """-u'' + drift u' along each axis of the unit square, upwind, with u = 0 on its edge."""
    h = 1 / (side + 1)
    line = sparse.diags([-1 - drift * h, 2 + drift * h, -1], [-1, 0, 1], (side, side)) / h**2
    return sparse.kronsum(line, line, format="csr")


def membrane(side: int, drift: float = 0.0) -> tuple[sparse.csr_matrix, np.ndarray]:
    """(M, q) for the gap z between a membrane and a paraboloid below it."""
    x, y = np.meshgrid(*[np.arange(1, side + 1) / (side + 1)] * 2)
    obstacle = 0.3 - 2 * ((x - 0.5) ** 2 + (y - 0.5) ** 2).ravel()
    M = laplacian(side, drift)
    return shuffled(M, M @ obstacle)


def shuffled(M: sparse.csr_matrix, q: np.ndarray) -> tuple[sparse.csr_matrix, np.ndarray]:
    order = np.random.default_rng(0).permutation(len(q))
    return M[order][:, order].sorted_indices(), q[order]
