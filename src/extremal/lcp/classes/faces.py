"""Where the faces of the complementary cones lie in D(M), the set of solvable q."""

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from extremal.exact import packed
from extremal.exact.numbers import Vector
from extremal.lcp.blocks import IndexSet
from extremal.lcp.classes import cones, z_rules
from extremal.lcp.classes.covering import homogeneous_rays, slacks, vertices
from extremal.lcp.classes.inequalities import identity, is_feasible
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.solvability import need_small_order
from extremal.lcp.classes.subject import pack
from extremal.lcp.classes.verdict import Verdict, direction
from extremal.lcp.perron.entries import Integers, as_integers, whole
from extremal.lcp.solvers.linear import solve_exactly


def supports_at(c: Inquiry, z: Vector, q: Vector | None = None) -> Iterator[IndexSet]:
    """The supports of the cones that hold a solution."""
    inside = [i for i, value in enumerate(z) if value]
    tied = [i for i in np.flatnonzero(slacks(c, z, q) == 0).tolist() if not z[i]]
    for extra in cones.subsets(tied):
        c.control.poll()
        yield tuple(sorted([*inside, *extra]))


def supports_holding(c: Inquiry, q: Vector) -> list[IndexSet]:
    supports = {support for z in vertices(c, q) for support in supports_at(c, z, q)}
    return sorted(supports, key=lambda support: (len(support), support))


def is_interior(c: Inquiry, q: Vector) -> bool:
    """Whether all points near q are solvable."""
    point, n = whole(np.array(q, object)), c.M.order
    if not is_feasible(c.M.integers, point, c.run, strictly=True):
        return False
    if c.at_hand("Q0").holds:
        return True
    for z in vertices(c, q):
        if np.count_nonzero(np.array(z, object)) + np.count_nonzero(slacks(c, z, q)) == n:
            return True  # A nondegenerate vertex puts q inside a solid cone.
    solid = cones.facet_normals(c.M, supports_holding(c, q), c.run)
    near = [cone[cone @ point == 0] for cone in solid]
    return cones.uncovered_point(np.hstack([identity(n), -identity(n)]), near, c.run) is None


def regular(c: Inquiry) -> Verdict:
    """Saigal's class: each face of dimension n - 1 is on the boundary or parts its two cones."""
    need_small_order(c, (8, 12))
    n = c.M.order
    solid = cache(lambda: cones.facet_normals(c.M, cones.subsets(range(n)), c.run))
    for support, i in product(cones.subsets(range(n)), range(n)):
        c.control.poll()
        if i in support:
            continue
        face = np.delete(cones.generators(c.M, support), i, axis=1)
        normals = as_integers(packed.null_space(pack(face.T)))
        if len(normals) > 1 or not _cones_overlap(face, normals[0], i, -c.M.integers[:, i]):
            continue
        q = face @ np.ones(n - 1, object)
        if not is_feasible(c.M.integers, q, c.run, strictly=True):
            continue
        found = q if c.at_hand("Q0").holds else _covered_on_both_sides(c, face, normals[0], solid())
        if found is not None:
            reason = "two cones overlap beyond a common face that is not on the boundary of D(M)"
            return Verdict(False, (support, i, direction(found)), reason)
    return Verdict(True, reason="each face is on the boundary of D(M), or parts its two cones")


def _cones_overlap(face: Integers, normal: Integers, i: int, column: Integers) -> bool:
    """Whether adding the unit vector i, and adding `column`, give cones that share more."""
    sides = normal[i], normal @ column
    if any(sides):
        return bool(sides[0] * sides[1] > 0)
    # Both are flat. They overlap if they reach out beyond the same side of the face.
    ends = np.column_stack([identity(len(face))[:, i], column])
    solved = solve_exactly(np.column_stack([face, normal]), ends, packed.unlimited())
    return solved is not None and bool((solved[0] < 0).all(axis=1).any())


def _covered_on_both_sides(
    c: Inquiry, face: Integers, normal: Integers, solid: list[Integers]
) -> Integers | None:
    sides: dict[int, list[list[Integers]]] = {1: [], -1: []}
    for cone in solid:
        parallel = ~(cone @ face != 0).any(axis=1)
        crossing = list(cone[~parallel])
        if cones.inner_point(face, crossing, c.run) is not None:
            for side in sides:
                if (side * cone[parallel] @ normal > 0).all():
                    sides[side].append(crossing)
    for first, second in product(*sides.values()):
        if (q := cones.inner_point(face, [*first, *second], c.run)) is not None:
            return q
    return None


def interior_ray(c: Inquiry) -> Verdict:
    """Whether some q in the interior of D(M) has a solution ray."""
    if c.M.is_z:
        return z_rules.interior_ray(c)
    for key in ("R0", "copositive_plus"):
        if c[key].holds:
            return Verdict(False, reason=f"it is {key}")
    for support in dict.fromkeys(s for v in homogeneous_rays(c) for s in supports_at(c, v)):
        if (q := _interior_point(c, cones.generators(c.M, support))) is not None:
            return Verdict(True, q, "a cone that holds a solution ray meets the interior of D(M)")
    return Verdict(False, reason="each cone that holds a solution ray is on the boundary of D(M)")


def _interior_point(c: Inquiry, span: Integers) -> Vector | None:
    """A point of a flat cone that is interior to D(M): try one in each cell that facets cut."""
    centre = span.sum(axis=1)
    if not is_feasible(c.M.integers, centre, c.run, strictly=True):
        return None
    if is_interior(c, direction(centre)):
        return direction(centre)
    need_small_order(c)
    solid = cones.facet_normals(c.M, cones.subsets(range(c.M.order)), c.run)
    walls = {max(tuple(a), tuple(-a)) for cone in solid for a in cone if (a @ span).any()}
    cells: list[list[Integers]] = [[]]
    for wall in np.array(sorted(walls), object):
        halves = ([*cell, side * wall] for cell in cells for side in (1, -1))
        cells = [half for half in halves if cones.inner_point(span, half, c.run) is not None]
    for cell in cells:
        if (q := cones.inner_point(span, cell, c.run)) is not None and is_interior(c, direction(q)):
            return direction(q)
    return None
