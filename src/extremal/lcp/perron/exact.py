"""Exact answers: by elimination for small blocks, and by iterative refinement for large ones."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count

import numpy as np

from extremal._core import Control
from extremal.lcp.perron import floating
from extremal.lcp.perron.entries import Entries, Integers, Undecided, whole
from extremal.lcp.solvers.linear import solve_exactly

#: Up to this order, elimination takes a moment.
SMALL_ORDER = 100
_DENSE_ORDER = 500
_BITS_PER_STEP = 50
_MOST_BITS_IN_ALL = 1 << 28
_TOO_CLOSE = "a large block is too close to singular"


def eliminate(block: Entries, control: Control) -> tuple[int, Integers]:
    """The sign and its vector. The block may be reducible if it is in K."""
    from flint import fmpz_mat

    if block.order > _DENSE_ORDER:
        raise Undecided(_TOO_CLOSE)
    table, ones = block.dense(), np.ones(block.order, object)
    if (x := _solve_dense(table, ones, control)) is not None:
        return (1, whole(x)) if (x > 0).all() else (-1, whole(np.maximum(-x, 0)))
    kernel, _ = fmpz_mat(table.tolist()).nullspace()
    x = np.array([int(kernel[i, 0]) for i in range(block.order)], object)
    if (x > 0).all() or (x < 0).all():
        return 0, whole(abs(x))
    # The block is outside K0, and so is the block plus a small multiple of the identity.
    weight = 2
    while True:
        x = _solve_dense(table * weight + np.diag(ones), ones, control)
        if x is not None and (x < 0).any():
            return -1, whole(np.maximum(-x, 0))
        weight *= weight


def _solve_dense(table: Integers, b: Integers, control: Control) -> Integers | None:
    """The solution, in fractions. None if the matrix is singular."""
    found = solve_exactly(table, b[:, np.newaxis], control)
    return None if found is None else found[0][:, 0] * Fraction(1, found[1])


def solve(A: Entries, b: Integers, control: Control) -> Integers:
    """The solution, in fractions, of the scaled rows of a K-matrix times x = b."""
    if A.order > SMALL_ORDER:
        for x, scale, _ in _refinements(A, b, control):
            guess, denominator = _nearby_fractions(x, scale)
            if (A.times(guess) == b * denominator).all():
                return np.asarray(guess * Fraction(1, denominator))
    if A.order > _DENSE_ORDER or (solution := _solve_dense(A.dense(), b, control)) is None:
        raise Undecided("the exact solution of a large linear system is too long")
    return solution


def refine(block: Entries, control: Control, most_bits: int | None) -> tuple[int, Integers]:
    """The sign and its vector, for a block that is singular or nearly so.

    Fix the last entry of x and solve the other rows ever more closely, until the last row shows
    its sign or x is recognised as an exact null vector.
    """
    last = block.order - 1
    A = block.principal(np.arange(last))
    if (floats := A.rounded()) is None:
        return eliminate(block, control)
    (sign,), proof = floating.search(floats, np.zeros(last, np.intp), control)
    if sign < 0:
        return -1, np.append(whole(proof), 0)
    if sign > 0:
        unit = np.append(np.zeros(last, object), 1)
        # Rows of A have other factors than those of the block, which has one more column.
        ratios = (block.scaled[1][:last] // A.scaled[1]).astype(object)
        common = np.lcm.reduce(ratios)
        b = -block.times(unit)[:last] * (common // ratios)
        push = whole(proof)
        slack = A.times(push)
        for x, scale, residual in _refinements(A, b, control):
            margin = (abs(residual) * 2**64 // slack).max() + 1
            for sign in (1, -1):
                y = np.append(x * 2**64 + sign * margin * push, unit[last:] * scale * common << 64)
                if (y > 0).all() and (sign * block.times(y) > 0).all():
                    return sign, y
            guess, denominator = _nearby_fractions(x, scale)
            y = np.append(guess, unit[last:] * denominator * common)
            if (y > 0).all() and not block.times(y).any():
                return 0, whole(y)
            if most_bits is not None and scale.bit_length() > most_bits:
                break
    return eliminate(block, control)


def _refinements(
    A: Entries, b: Integers, control: Control
) -> Iterator[tuple[Integers, int, Integers]]:
    """Triples (x, scale, scale b - A x), with about twice as many right bits each time."""
    if (floats := A.rounded()) is None:
        return
    diagonal = np.zeros(A.order, object)
    np.add.at(diagonal, A.rows[A.rows == A.columns], A.scaled[0][A.rows == A.columns])
    for solver in floating.solvers(floats, control):
        x, scale, residual = np.zeros(A.order, object), 1, b
        size = math.inf
        for step in count(1):
            control.poll()
            # The residual over the diagonal is free of the factors of the rows.
            relative = (residual << 64) // diagonal
            bits = int(abs(relative).max()).bit_length()
            previous, size = size, bits - scale.bit_length()
            change = solver((relative / (1 << bits)).astype(float) * floats.diagonal())
            if not np.isfinite(change).all() or size > previous - 4:
                break
            shift = max(0, _BITS_PER_STEP + 64 - bits)
            rounded = np.array([int(v) for v in np.ldexp(change, _BITS_PER_STEP)], object)
            correction = rounded << (bits + shift - 64 - _BITS_PER_STEP)
            x, scale = (x << shift) + correction, scale << shift
            residual = (residual << shift) - A.times(correction)
            if step.bit_count() == 1 or not residual.any():
                yield x, scale, residual
            if not residual.any() or scale.bit_length() * A.order > _MOST_BITS_IN_ALL:
                return


def _nearby_fractions(x: Integers, scale: int) -> tuple[Integers, int]:
    """Numerators and a short common denominator close to x / scale, if there are any."""
    longest = 1 << (scale.bit_length() // 3)
    denominator = 1
    for value in x.tolist():
        remainder = value * denominator % scale
        if min(remainder, scale - remainder) * longest > scale:
            denominator *= Fraction(remainder, scale).limit_denominator(longest).denominator
            if denominator > longest:
                break
    return (2 * denominator * x + scale) // (2 * scale), denominator
