"""LCPs whose solution set is convex, so that one solution settles the pairs for all.

The search could take exponential time to learn this. A P-matrix has just one solution. For a
positive semidefinite one, two solutions have 0 <= (z - y)'M(z - y) = -z'w(y) - y'w(z) <= 0.
"""

import numpy as np

from extremal._core import TimeUp
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.lcp.paired_system import PairedSystem
from extremal.run.control import Run
from extremal.status import Status

#: Below this order the search is quicker than the tests of the matrix.
_LEAST_ORDER = 20
#: Equations bring large numbers, which a few open pairs do not repay.
_MANY_OPEN_PAIRS = 8


def narrowed(system: PairedSystem, M: RationalMatrix, q: Vector, run: Run) -> PairedSystem:
    """A system with the same solutions as `system`, which is that of M and q."""
    order = len(q)
    if order < _LEAST_ORDER or (packed.signs(system.rows[:, 1:]).diagonal() < 0).any():
        return system
    is_unique, is_monotone = _classes(M, run)
    if not (is_unique or is_monotone):
        return system
    z = _one_solution(M, q, run)
    if z is None:
        return system
    point = packed.pack([(1, *z)], order + 1)
    is_zero = system.signs(point)[0] == 0
    if is_unique:
        return system.with_zeros(np.flatnonzero(is_zero).tolist())
    system = system.complementary_to(point)
    if (is_zero[:order] & is_zero[order:]).sum() < _MANY_OPEN_PAIRS:
        return system
    # All solutions share (M + M')z and q'z, and each feasible point that does is a solution.
    entries = np.array(M, object)
    forms = np.vstack([entries + entries.T, np.array(q)])
    rows = packed.pack(np.column_stack([-forms @ np.array(z), forms]).tolist(), order + 1)
    return system.with_equations(rows[packed.independent_rows(rows, run.control)])


def _classes(M: RationalMatrix, run: Run) -> tuple[bool, bool]:
    """Whether quick tests show M to be a P-matrix, and whether it is positive semidefinite."""
    from extremal.lcp.classes.inquiry import Inquiry
    from extremal.lcp.classes.rules import RULES
    from extremal.lcp.classes.subject import Subject

    inquiry = Inquiry(Subject(M), None, RULES, {}, run)
    is_p = bool(inquiry.at_hand("P").holds)
    return is_p, not is_p and bool(inquiry.at_hand("PSD").holds)


def _one_solution(M: RationalMatrix, q: Vector, run: Run) -> Vector | None:
    """None if the problem is infeasible, which the search sees at its root."""
    from extremal.lcp.solve import solve_lcp

    result = solve_lcp(M, q, exact=True, threads=run.threads, time_limit=run.seconds_left)
    if result.status == Status.LIMIT:
        raise TimeUp
    return tuple(result.z) if result.status == Status.SOLVED else None
