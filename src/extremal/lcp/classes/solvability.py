"""Q and Q0: whether every q, or every feasible q, has a solution."""

import math
import random
from fractions import Fraction
from itertools import count

import numpy as np

from extremal.lcp.classes import cones
from extremal.lcp.classes.covering import slacks, vertices
from extremal.lcp.classes.inequalities import identity
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.subject import determinant_sign
from extremal.lcp.classes.verdict import Verdict, direction
from extremal.lcp.perron.entries import Integers, Undecided

#: The cones are compared with one another up to the first order, or with a time limit the second.
EXHAUSTIVE_ORDERS = (6, 10)
# Above this order, neither the theorems' exponential tests nor trial values of q are of use.
_HOPELESS_ORDER = 60
_TRIALS = 60
_UNSOLVABLE = "some feasible q has no solution"


def q(c: Inquiry) -> Verdict:
    if not c.same_as("S"):
        return Verdict(False, (Fraction(-1),) * c.M.order, "it is not S, so q < 0 is infeasible")
    verdict = c.same_as("Q0")
    return Verdict(True, reason="it is S and Q0") if verdict.holds else verdict


def q0(c: Inquiry) -> Verdict:
    if c.M.entries.signs.min(initial=0) >= 0:
        return _nonnegative(c)
    if c.M.order > _HOPELESS_ORDER and c.run.time_limit == math.inf:
        raise Undecided("no quick theorem applies, and the order is too high for a search")
    for key in ("P", "strictly_semimonotone", "copositive_plus", "row_sufficient", "todd_L_d"):
        if c[key].holds:
            return Verdict(True, reason=f"it is {key}")
    generator = random.Random(0)
    if c["R0"].holds and (degree := _degree(c, generator)):
        return Verdict(True, reason=f"it is R0, and its degree is {degree}, not 0")
    for trial in range(_TRIALS if c.M.order > 3 else 0):
        if _is_unsolvable(c, point := _near_face(c, generator, 3 + trial**2)):
            return Verdict(False, direction(point), _UNSOLVABLE)
    return _exhaustive(c, generator)


def need_small_order(c: Inquiry, orders: tuple[int, int] = EXHAUSTIVE_ORDERS) -> None:
    if c.M.order > orders[c.run.time_limit < math.inf]:
        raise Undecided("no theorem applies, and the order is too high to compare all the cones")


def _nonnegative(c: Inquiry) -> Verdict:
    """A nonnegative matrix is Q0 just if each row with a zero on the diagonal is zero."""
    entries = c.M.entries
    for i in entries.rows[entries.diagonal_signs[entries.rows] == 0][:1].tolist():
        # Then w_j > 0 and so z_j = 0 for every other j, and z_i cannot raise w_i.
        point = tuple(Fraction(-1 if j == i else 1) for j in range(c.M.order))
        return Verdict(False, point, _UNSOLVABLE)
    return Verdict(True, reason="no entry is negative, and a row with a zero diagonal is zero")


def _degree(c: Inquiry, generator: random.Random) -> int:
    """The solutions at a nondegenerate q, counted with the signs of their minors.

    For an R0-matrix that sum is the same at all such q, so none is without a solution unless it
    is 0 (Cottle, Pang and Stone, "The linear complementarity problem", chapter 6).
    """
    while True:
        point = tuple(Fraction(generator.randint(-(10**6), 10**6)) for _ in range(c.M.order))
        degree = 0
        for z in vertices(c, point):
            support = np.flatnonzero(np.array(z, object))
            if len(support) + np.count_nonzero(slacks(c, z, point)) < c.M.order:
                break
            degree += determinant_sign(c.M.integers[np.ix_(support, support)])
        else:
            return degree


def _feasible_span(c: Inquiry) -> Integers:
    return np.hstack([identity(c.M.order), -c.M.integers])


def _weights(size: int, generator: random.Random, most: int) -> Integers:
    return np.array([generator.randint(0, most) for _ in range(size)], object)


def _near_face(c: Inquiry, generator: random.Random, closeness: int) -> Integers:
    """A feasible q beside a face of a cone, where any gap between the cones must begin."""
    n = c.M.order
    weights = _weights(n, generator, 5) * closeness
    weights[generator.randrange(n)] = 0
    support = [j for j in range(n) if generator.random() < 0.5]
    push = _feasible_span(c) @ _weights(2 * n, generator, 1)
    point: Integers = cones.generators(c.M, support) @ weights + push
    return point


def _is_unsolvable(c: Inquiry, point: Integers) -> bool:
    return next(vertices(c, direction(point)), None) is None


def _exhaustive(c: Inquiry, generator: random.Random) -> Verdict:
    need_small_order(c)
    span = _feasible_span(c)
    solid = cones.facet_normals(c.M, cones.subsets(range(c.M.order)), c.run)
    if (gap := cones.uncovered_point(span, solid, c.run)) is None:
        return Verdict(True, reason="the complementary cones cover all feasible q")
    # The gap is open, so it has points outside the singular cones too.
    point = gap
    for step in count(1):
        if _is_unsolvable(c, point):
            break
        point = gap * 4**step + span @ _weights(span.shape[1], generator, 2**step)
    return Verdict(False, direction(point), _UNSOLVABLE)
