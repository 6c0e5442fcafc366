"""Units for the variables of an unbounded region, which has no size to take them from."""

import numpy as np
from numpy.typing import NDArray

from extremal.models.programs.integers import Integers
from extremal.models.programs.program import Program

_SWEEPS = 60
# Units that differ by fewer bits than this do the search no harm.
_HARMLESS_BITS = 4


def balanced_basis(program: Program) -> Integers:
    """A diagonal basis of powers of two, in which the program's entries are of like size.

    The logarithms are fitted in the 1-norm, so that a few tiny entries do not set the units.
    """
    logs = np.vstack([_bits(program.rows), _bits(program.form)])
    used, m = (logs > 0).astype(np.float64), len(program.rows)
    units, shifts, weights = np.zeros(logs.shape[1]), np.zeros(len(logs)), used
    for sweep in range(_SWEEPS):
        # Each constraint has a factor of its own. The objective has one, and units on both sides.
        shifts[:m] = -_mean(logs[:m] + units, weights[:m], 1)
        shifts[m:] = units - _mean(logs[m:] + units + units[:, None], weights[m:], None)
        errors = logs + units + shifts[:, None]
        if sweep >= _SWEEPS // 3:
            weights = used / (1 + abs(errors))
        units -= _mean(errors, weights, 0) / 2
    exponents = np.round(units - units.min()).astype(int)
    if exponents.max() < _HARMLESS_BITS:
        exponents[:] = 0
    return np.diag(np.array([1 << exponent for exponent in exponents.tolist()], object))


def _bits(matrix: Integers) -> NDArray[np.float64]:
    return np.array([entry.bit_length() for entry in matrix.flat], float).reshape(matrix.shape)


def _mean(
    values: NDArray[np.float64], weights: NDArray[np.float64], axis: int | None
) -> NDArray[np.float64]:
    return np.asarray((values * weights).sum(axis) / np.maximum(weights.sum(axis), 1e-300))
