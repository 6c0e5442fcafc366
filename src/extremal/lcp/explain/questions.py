"""Questions about one q."""

from fractions import Fraction
from itertools import chain

import numpy as np

from extremal._core import TimeUp
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.lcp.classes import faces
from extremal.lcp.classes.covering import homogeneous_rays, slacks, vertices
from extremal.lcp.classes.inequalities import is_feasible
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.verdict import Verdict
from extremal.lcp.perron.entries import Integers, whole
from extremal.lcp.solve import solve_lcp
from extremal.status import Status

OUTSIDE, BOUNDARY, INTERIOR = "outside", "boundary", "interior"


def feasible_position(c: Inquiry, q: Vector) -> str:
    """Where q lies in the cone of feasible vectors. For a Q0-matrix that cone is D(M)."""
    if min(q) > 0 or c.at_hand("S").holds:
        return INTERIOR
    point = whole(np.array(q, object))
    if c.M.is_z and c.graph().signs.tolist() == [0]:
        # The cone is a half-space, whose normal is the left null vector.
        side = c.graph().block_vector(np.arange(c.M.order), c.control, None, left=True) @ point
        return INTERIOR if side > 0 else BOUNDARY if side == 0 else OUTSIDE
    if is_feasible(c.M.integers, point, c.run, strictly=True):
        return INTERIOR
    return BOUNDARY if is_feasible(c.M.integers, point, c.run, strictly=False) else OUTSIDE


def position(c: Inquiry, q: Vector) -> str:
    place = feasible_position(c, q)
    if place == OUTSIDE or min(q) > 0 or c.at_hand("Q0").holds:
        return place
    if one_solution(c, q) is None:
        return OUTSIDE
    return INTERIOR if place == INTERIOR and faces.is_interior(c, q) else BOUNDARY


def one_solution(c: Inquiry, q: Vector) -> Vector | None:
    if min(q) >= 0:
        return (Fraction(0),) * len(q)
    result = solve_lcp(
        c.M.exact, q, exact=True, threads=c.run.threads, time_limit=c.run.seconds_left
    )
    if result.status is Status.LIMIT:
        raise TimeUp
    return None if result.status in (Status.INFEASIBLE, Status.UNSOLVABLE) else tuple(result.z)


def nondegenerate(c: Inquiry, q: Vector) -> Verdict:
    """A set of solutions with more than one point has degenerate vertices, so test only those."""
    first = one_solution(c, q)
    if first is None:
        return Verdict(True, reason="there is no solution")
    # For a P0-matrix, a nondegenerate solution is the only one.
    for z in chain([first], () if c.at_hand("P0").holds else vertices(c, q)):
        if ((np.array(z, object) == 0) & (slacks(c, z, q) == 0)).any():
            return Verdict(False, z, "a solution has z_i = w_i = 0")
    return Verdict(True, reason="every solution has z + w > 0")


def has_ray(c: Inquiry, q: Vector) -> Verdict:
    """A ray that leaves any solution also leaves a vertex."""
    if c.at_hand("R0").holds:
        return Verdict(False, reason="M is R0")
    if rays := [(v, slacks(c, v)) for v in homogeneous_rays(c)]:
        for z in vertices(c, q):
            w = slacks(c, z, q)
            for v, slopes in rays:
                if _attaches(z, w, v, slopes):
                    return Verdict(True, (z, v), "z + t v is a solution for all t >= 0")
    return Verdict(False, reason="the solutions form a bounded set")


def rays_at(c: Inquiry, q: Vector, z: Vector) -> RationalMatrix:
    w = slacks(c, z, q)
    for i, (value, slack) in enumerate(zip(z, w)):
        if value < 0 or slack < 0 or (value and slack):
            fault = "z is negative" if value < 0 else "w is negative" if slack < 0 else "z w > 0"
            raise InputError(f"z is not a solution: {fault} at index {i}")
    candidates = () if c.at_hand("R0").holds else homogeneous_rays(c)
    rays = sorted(v for v in candidates if _attaches(z, w, v, slacks(c, v)))
    return RationalMatrix._of_integers(packed.pack(rays, len(q)))


def _attaches(z: Vector, w: Integers, v: Vector, slopes: Integers) -> bool:
    """For a solution v of LCP(M, 0) with `slopes` = Mv: whether v'w = 0 and z'Mv = 0."""
    return not any(a and b for a, b in chain(zip(v, w), zip(z, slopes)))
