"""Systems of linear inequalities in nonnegative unknowns, and the classes S and S0."""

from fractions import Fraction

import numpy as np

from extremal.exact import packed
from extremal.lcp.classes import z_rules
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.subject import pack
from extremal.lcp.classes.verdict import Verdict, direction
from extremal.lcp.perron.entries import Integers, as_integers, whole
from extremal.lcp.perron.exact import SMALL_ORDER
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run
from extremal.status import Status


def cone_point(strict: Integers, weak: Integers | None, run: Run) -> Integers | None:
    """Integers x >= 0 with `strict` x > 0 and `weak` x >= 0, or None if there are none."""
    run.control.poll()
    n = strict.shape[1]
    rows = np.vstack([identity(n), strict, *([] if weak is None else [weak])])
    constants = np.zeros(len(rows), object)
    constants[n : n + len(strict)] = -1
    system = pack(np.column_stack([constants, rows]))
    answer = minimize(system, 0, packed.zeros(1, n + 1), run, vertex=False)
    return None if answer.status is Status.INFEASIBLE else whole(as_integers(answer.point)[0, 1:])


def semipositive_point(weak: Integers, run: Run) -> Integers | None:
    """An x >= 0, not zero, with `weak` x >= 0."""
    return cone_point(np.ones((1, weak.shape[1]), object), weak, run)


def identity(order: int) -> Integers:
    return np.eye(order, dtype=int).astype(object)


def is_feasible(M: Integers, q: Integers, run: Run, *, strictly: bool) -> bool:
    """Whether some z >= 0 has Mz + q >= 0, or > 0."""
    rows, scale = np.column_stack([M, q]), identity(len(q) + 1)[-1:]
    if strictly:
        return cone_point(np.vstack([rows, scale]), None, run) is not None
    return cone_point(scale, rows, run) is not None


def s(c: Inquiry) -> Verdict:
    if c.M.is_z:
        return z_rules.s(c)
    ones = np.ones(c.M.order, object)
    x = ones if (c.M.entries.times(ones) > 0).all() else cone_point(c.M.integers, None, c.run)
    if x is not None:
        return Verdict(True, tuple(map(Fraction, x)), "some x >= 0 has Mx > 0")
    y = semipositive_point(-c.M.integers.T, c.run)
    assert y is not None
    return Verdict(False, direction(y), "some nonzero y >= 0 has M'y <= 0")


def s0(c: Inquiry) -> Verdict:
    if c.M.is_z and c.M.order > SMALL_ORDER:
        return z_rules.s0(c)
    ones = np.ones(c.M.order, object)
    x = ones if (c.M.entries.times(ones) >= 0).all() else semipositive_point(c.M.integers, c.run)
    if x is not None:
        return Verdict(True, direction(x), "some nonzero x >= 0 has Mx >= 0")
    y = cone_point(-c.M.integers.T, None, c.run)
    assert y is not None
    return Verdict(False, direction(y), "some y >= 0 has M'y < 0")


def minus_transpose_s(c: Inquiry) -> Verdict:
    """Exactly one of this and S0 holds."""
    verdict = c.same_as("S0")
    return Verdict(not verdict.holds, verdict.witness, verdict.reason)
