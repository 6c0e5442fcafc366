"""R0, and the classes of Garcia and Todd: conditions on the solutions of LCP(M, 0) and LCP(M, d).

Each condition only gets easier as the supports of z and w grow. So it is enough to test the
vertices of LCP(M, d), and the extreme rays of LCP(M, 0).
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from extremal._core import TimeUp
from extremal._core import classes as core
from extremal.errors import LimitReached
from extremal.exact.numbers import Vector
from extremal.lcp.classes import z_rules
from extremal.lcp.classes.inequalities import identity, semipositive_point
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.subject import determinant_sign, pack_rows
from extremal.lcp.classes.verdict import Verdict, direction
from extremal.lcp.perron.entries import Integers, whole
from extremal.lcp.solutions import iter_complementary_solutions, iter_lcp_solutions
from extremal.lcp.solvers.linear import solve_exactly


def vertices(c: Inquiry, q: Vector) -> Iterator[Vector]:
    """The vertices of the solution set of LCP(M, q), as they are found."""
    stream = iter_lcp_solutions(c.M.exact, q, threads=c.run.threads, time_limit=c.run.seconds_left)
    return _until_time_up(stream)


def homogeneous_rays(c: Inquiry) -> Iterator[Vector]:
    """The extreme rays among the solutions of LCP(M, 0), as they are found."""
    if c.M.is_z:
        return map(direction, c.graph().null_rays(c.control))
    n = c.M.order
    A = [*np.hstack([c.M.integers, -identity(n)]).tolist(), [1] * n + [0] * n]
    pairs = [(i, n + i) for i in range(n)]
    stream = iter_complementary_solutions(
        A, [0] * n + [1], pairs, threads=c.run.threads, time_limit=c.run.seconds_left
    )
    return (direction(x[:n]) for x in _until_time_up(stream))


def _until_time_up(stream: Iterator[Vector]) -> Iterator[Vector]:
    try:
        yield from stream
    except LimitReached:
        raise TimeUp from None


def slacks(c: Inquiry, z: Vector, q: Vector | None = None) -> Integers:
    """w = Mz + q, up to a positive factor for each entry."""
    one, *numerators = whole(np.array([1, *z], object))
    products = c.M.entries.times(np.array(numerators, object))
    return products if q is None else products + np.array(q, object) * c.M.entries.scaled[1] * one


def r0(c: Inquiry) -> Verdict:
    if c.M.is_z:
        return z_rules.r0(c)
    if c.at_hand("PSD").holds:  # Then x'Mx = 0 is the linear condition (M + M')x = 0.
        rows = np.vstack([c.M.integers, c.M.symmetric, -c.M.symmetric])
        x = semipositive_point(rows, c.run)
        z = None if x is None else direction(x)
    else:
        z = next(homogeneous_rays(c), None)
    if z is None:
        return Verdict(True, reason="z = 0 alone solves LCP(M, 0)")
    return Verdict(False, z, "a nonzero z solves LCP(M, 0)")


def e_zero(c: Inquiry) -> Verdict:
    for z in homogeneous_rays(c):
        if not _meets_garcia(c, z, slacks(c, z)):
            return Verdict(False, z, "a solution of LCP(M, 0) fails Garcia's condition")
    return Verdict(True, reason="each nonzero solution of LCP(M, 0) meets Garcia's condition")


def e(c: Inquiry, *, ones: bool = False, garcia: bool = False, todd: bool = False) -> Verdict:
    """Whether each nonzero solution of LCP(M, d) meets one of the chosen conditions."""
    d = (Fraction(1),) * c.M.order if ones or c.d is None else c.d
    problem = f"LCP(M, {'1' if ones else 'd'})"
    names = " or ".join(["Garcia's"] * garcia + ["Todd's"] * todd)
    for z in vertices(c, d):
        w = slacks(c, z, d)
        if not any(z) or (todd and _meets_todd(c, z, w)) or (garcia and _meets_garcia(c, z, w)):
            continue
        without = f" without meeting {names} condition" if names else ""
        return Verdict(False, z, f"a nonzero z solves {problem}{without}")
    if names:
        return Verdict(True, reason=f"each nonzero solution of {problem} meets {names} condition")
    return Verdict(True, reason=f"z = 0 alone solves {problem}")


def _meets_garcia(c: Inquiry, z: Vector, w: Integers) -> bool:
    """Some nonzero x >= 0 within the support of z has y = -M'x >= 0 within that of w."""
    columns = c.M.integers[np.flatnonzero(np.array(z, object))].T
    return semipositive_point(np.vstack([-columns, columns[w == 0]]), c.run) is not None


def _meets_todd(c: Inquiry, z: Vector, w: Integers) -> bool:
    """Every set between the support of z and the zeros of w has a positive minor."""
    M, positive = c.M.integers, np.array(z, object) > 0
    inside, tied = np.flatnonzero(positive), np.flatnonzero(~positive & (w == 0))
    if determinant_sign(M[np.ix_(inside, inside)]) <= 0:
        return False
    if not len(tied):
        return True
    solved = solve_exactly(M[np.ix_(inside, inside)], M[np.ix_(inside, tied)], c.control)
    assert solved is not None
    complement = M[np.ix_(tied, tied)] * solved[1] - M[np.ix_(tied, inside)] @ solved[0]
    return not core.find_minor(pack_rows(complement), True, True, c.control)
