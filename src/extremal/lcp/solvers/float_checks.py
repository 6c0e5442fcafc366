"""What a floating-point answer must pass. No test depends on the units of M or of q."""

import math
from fractions import Fraction

import numpy as np

from extremal.exact.numbers import as_vector
from extremal.lcp.solvers.pivoting import whole
from extremal.lcp.solvers.problem import Array, Mask, Problem

EPSILON = float(np.finfo(float).eps)
_UNDERFLOW = 1e-300
_MAX_DENOMINATOR = 10_000


def initial_violations(problem: Problem) -> Array:
    """The violations at the point of the box nearest to 0, which residuals are measured against."""
    z = np.clip(0.0, problem.lower, problem.upper)
    return problem.violations(z, problem.M @ z + problem.q if z.any() else problem.q)


def residual(problem: Problem, z: Array, w: Array) -> float:
    worst = float(problem.violations(z, w).max(initial=0))
    if worst == 0:
        return 0.0
    scale = initial_violations(problem).max() or (problem.magnitudes @ abs(z)).max()
    return worst / float(scale) if scale else math.inf


def is_accurate(problem: Problem, z: Array, tolerance: float, *, row_by_row: bool) -> bool:
    """Whether the residual is small, and each violation is small for its own row as well."""
    w = problem.M @ z + problem.q
    if not np.isfinite(w).all() or (z < problem.lower).any() or (z > problem.upper).any():
        return False
    sizes = abs(z) if row_by_row else np.full(len(z), abs(z).max(initial=0))
    allowed = tolerance * (problem.magnitudes @ sizes + abs(problem.q))
    return residual(problem, z, w) <= tolerance and bool(
        (problem.violations(z, w) <= allowed).all()
    )


def is_at_rounding_level(problem: Problem, z: Array, tolerance: float) -> bool:
    """Whether each violation is within the tolerance, or no more than rounding z would cause."""
    w = problem.M @ z + problem.q
    rounding = min(tolerance, 16 * EPSILON) * (problem.magnitudes @ abs(z) + abs(problem.q))
    first = initial_violations(problem).max()
    rows = problem.magnitudes @ np.full(len(z), abs(z).max()) + abs(problem.q)
    allowed = np.maximum(rounding, tolerance * np.minimum(first, rows))
    return bool(np.isfinite(w).all() and (problem.violations(z, w) <= allowed).all())


def is_m_matrix_witness(problem: Problem, chosen: Mask, x: Array) -> bool:
    """Whether x, zero elsewhere, is positive with M x positive in the chosen rows of a Z-matrix."""
    error = rounding_share(problem) * (problem.magnitudes @ abs(x)) + _UNDERFLOW
    return bool(((x > 0) & (problem.M @ x > error))[chosen].all())


def rounding_share(problem: Problem) -> float:
    """A bound on the error of an entry of M x or y'M, as a share of the sum of its terms' sizes.

    It includes the difference between a float and the number that it stands for.
    """
    terms = len(problem)
    if problem.is_sparse:
        terms = max(problem.M.getnnz(axis=axis).max(initial=0) for axis in (0, 1))
    return float(terms + 4) * EPSILON


def proved_farkas(problem: Problem, guess: Array) -> Array | None:
    """The guess, or small whole numbers near a multiple of it, if that proves infeasibility."""
    if not np.isfinite(guess).all() or not guess.any():
        return None
    y = guess / abs(guess).max()
    if _is_farkas(problem, y, whole_numbers=False):
        return np.asarray(y)
    # Only an exact null vector proves anything about a singular matrix.
    common = 1
    while common <= _MAX_DENOMINATOR**2:
        errors = abs(y * common - np.rint(y * common))
        if errors.max() <= 1e-6:
            y = np.rint(y * common)
            return y if _is_farkas(problem, y, whole_numbers=True) else None
        factor = Fraction(y[errors.argmax()] * common).limit_denominator(_MAX_DENOMINATOR)
        if factor.denominator == 1:
            break
        common *= factor.denominator
    return None


def _is_farkas(problem: Problem, y: Array, *, whole_numbers: bool) -> bool:
    """As `proofs.is_farkas`, by rigorous bounds on the rounding errors."""
    if ((y > 0) & problem.has_upper).any() or ((y < 0) & problem.has_lower).any():
        return False
    slopes = y @ problem.M
    errors = rounding_share(problem) * (abs(y) @ problem.magnitudes)
    errors += _UNDERFLOW * ((y != 0).astype(float) @ problem.magnitudes > 0)
    if not np.isfinite(errors).all():
        return False
    if whole_numbers:
        doubtful = (abs(slopes) <= errors) & (errors > 0)
        signs = _exact_signs(problem, y, doubtful)
        # Those slopes lie between 0 and twice the error, on the side that is now known.
        slopes[doubtful], errors[doubtful] = signs * errors[doubtful], abs(signs) * errors[doubtful]
    low, high = slopes - errors, slopes + errors
    if ((high > 0) & ~problem.has_upper).any() or ((low < 0) & ~problem.has_lower).any():
        return False
    ends = problem.corner, np.where(problem.has_upper, problem.upper, problem.corner)
    worst = np.max([slope * end for slope in (low, high) for end in ends], axis=0)
    terms = np.concatenate([y * problem.q, worst])
    return bool(terms.sum() + (len(terms) + 8) * EPSILON * abs(terms).sum() + _UNDERFLOW < 0)


def _exact_signs(problem: Problem, y: Array, columns: Mask) -> Array:
    """The signs of y'M in these columns, for whole y."""
    from scipy import sparse

    support = y != 0
    block = sparse.coo_matrix(problem.M[support][:, columns])
    values, places = np.unique(block.data, return_inverse=True)
    entries = whole(np.array(as_vector(values, "M"), object))[0][places]
    sums = np.zeros(block.shape[1], object)
    np.add.at(sums, block.col, entries * y[support].astype(np.int64).astype(object)[block.row])
    return np.asarray((sums > 0).astype(float) - (sums < 0))
