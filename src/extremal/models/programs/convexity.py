"""Exact tests of a symmetric integer matrix's curvature. Floating point suggests the proofs."""

import numpy as np

from extremal._core import Control
from extremal.exact import packed
from extremal.models.programs import integers
from extremal.models.programs.integers import Integers

_GUESS_BITS = 30


def is_convex(hessian: Integers, control: Control) -> bool:
    """Whether the matrix is positive semidefinite."""
    if not hessian.any():
        return True
    if (hessian.diagonal() < 0).any():
        return False
    axes = _axes(hessian)
    if axes[0] @ hessian @ axes[0] < 0:
        return False
    if _is_dominant(hessian, axes, control):
        return True
    # The rows of a basis mark a nonsingular block, which has all the curvature there is.
    basis = packed.independent_rows(integers.pack(hessian), control)
    return weak_direction(hessian[np.ix_(basis, basis)], control) is None


def weak_direction(hessian: Integers, control: Control) -> Integers | None:
    """A nonzero d with d'Hd <= 0, or None if H is positive definite."""
    axes = _axes(hessian)
    if axes[0] @ hessian @ axes[0] <= 0:
        return axes[0]  # type: ignore[no-any-return]
    if _is_dominant(hessian, axes, control):
        return None
    # Bareiss's elimination gives the leading minors, one after another.
    rest, previous = hessian.copy(), 1
    for k in range(len(hessian)):
        if rest[k, k] <= 0:
            direction = integers.zeros(len(hessian))
            direction[: k + 1] = integers.null_space(hessian[:k, : k + 1], control)[0]
            return direction
        for i in range(k + 1, len(hessian)):
            control.poll()
            rest[i, i:] = (rest[k, k] * rest[i, i:] - rest[k, i] * rest[k, i:]) // previous
        previous = rest[k, k]
    return None


def _axes(hessian: Integers) -> Integers:
    """Roughly the eigenvectors, as rows of integers, the least eigenvalue's first."""
    vectors = np.linalg.eigh(integers.approximately(hessian))[1]
    return np.array(np.rint(np.ldexp(vectors.T, _GUESS_BITS)).astype(np.int64), object)


def _is_dominant(hessian: Integers, axes: Integers, control: Control) -> bool:
    """Strict diagonal dominance in some coordinates proves a form positive definite."""
    form = integers.restricted(hessian, axes, control)
    return bool((2 * form.diagonal() > abs(form).sum(axis=1)).all())
