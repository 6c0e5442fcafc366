"""Square systems of integers, solved exactly."""

import math
from typing import Any

import numpy as np

from extremal._core import Control
from extremal.lcp.solvers.problem import Array

_PRIME = 2**61 - 1
# FLINT's solver cannot be interrupted. Up to this order^3 * bits it takes well under a second.
_SHORT_WORK = 2e8


def solve_exactly(A: Array, B: Array, control: Control) -> tuple[Array, int] | None:
    """(X, d) with A X = d B and d > 0, or None if A is singular."""
    import flint

    if not B.size:
        return B, 1
    control.poll()
    matrix, sides = flint.fmpz_mat(A.tolist()), flint.fmpz_mat(B.tolist())
    bits = max(abs(A).max(), abs(B).max()).bit_length()
    if len(A) ** 3 * bits * max(1, bits / 64) > _SHORT_WORK:
        try:
            return _lift(matrix, sides, flint.nmod_mat(matrix, _PRIME).inv(), control)
        except ZeroDivisionError:
            if matrix.rank() < len(A):
                return None
    try:
        numerators, denominator = matrix.solve(sides).numer_denom()
    except ZeroDivisionError:
        return None
    return _integers(numerators), int(denominator)


def has_independent_columns(A: Array) -> bool:
    """A quick test modulo a prime. Only True is certain."""
    import flint

    rows, columns = A.shape
    return rows >= columns and bool(flint.nmod_mat(A.tolist(), _PRIME).rank() == columns)


def _lift(A: Any, B: Any, inverse: Any, control: Control) -> tuple[Array, int]:
    """Dixon, "Exact solution of linear equations using p-adic expansions"."""
    import flint

    rest, modulus, total = B, flint.fmpz(1), B * 0
    steps, next_try = 0, 8
    while True:
        control.poll()
        digits = (inverse * flint.nmod_mat(rest, _PRIME)).entries()
        step = flint.fmpz_mat(B.nrows(), B.ncols(), list(map(int, digits)))
        rest = (rest - A * step) / _PRIME
        total += step * modulus
        modulus *= _PRIME
        steps += 1
        if steps == next_try:
            next_try += steps // 4
            found = _reconstruct(total.entries(), modulus, control)
            if found is not None:
                X = flint.fmpz_mat(B.nrows(), B.ncols(), found[0])
                if B * found[1] == A * X:
                    return _integers(X), int(found[1])


def _reconstruct(residues: list[Any], modulus: Any, control: Control) -> tuple[Any, Any] | None:
    """Small numerators and one small denominator whose quotients have these residues."""
    bound = math.isqrt(int(modulus)) >> 32
    denominator = modulus**0
    for residue in residues:
        high, low, old, new = modulus, residue * denominator % modulus, 0, 1
        while low > bound:
            control.poll()
            quotient, remainder = divmod(high, low)
            high, low, old, new = low, remainder, new, old - quotient * new
        denominator *= abs(new)
        if denominator > bound:
            return None
    half = modulus // 2
    return [(residue * denominator + half) % modulus - half for residue in residues], denominator


def _integers(matrix: Any) -> Array:
    values = np.array(list(map(int, matrix.entries())), object)
    return values.reshape(matrix.nrows(), matrix.ncols())
