"""Finds a cone from the inside: hold the hull of the rays found, and test its facets by LP.

D. Bremner, K. Fukuda and A. Marzetta, "Primal-dual methods for vertex and facet enumeration";
C. Lassez and J.-L. Lassez, "Quantifier elimination for conjunctions of linear constraints via a
convex hull algorithm". The work follows the size of the result, however degenerate the input.
"""

from collections.abc import Callable, Iterable

import numpy as np

from extremal._core import TimeUp, arithmetic, lp
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra import cones
from extremal.run.control import Run

#: Tests inequalities on a cone. It returns the indices of those that hold, and members of the cone
#: that violate all the others. It may draw on finitely many members only.
Oracle = Callable[[Packed], tuple[list[int], Packed]]


def primal_dual_rays(rows: Packed, run: Run) -> Packed:
    """The primitive extreme rays of {x : rows x >= 0}, for rows of full column rank.

    At a limit it raises `LimitReached`, whose `partial` holds the rays found so far.
    """
    columns = rows.shape[1]
    found = [packed.zeros(0, columns)]
    # The sum of the rows is positive on the cone, so it cuts out a polytope.
    total = packed.products(np.ones((1, len(rows), 1), np.int64), rows.swapaxes(0, 1))
    cut = packed.with_leading(1, packed.negated(total))
    polytope = packed.concatenate([cut, packed.with_leading(0, rows)])

    def oracle(tests: Packed) -> tuple[list[int], Packed]:
        valid, vertices = lp.separate(polytope, 1, packed.with_leading(0, tests), run.control)
        found.append(vertices[:, 1:])
        return valid, found[-1]

    try:
        _, point, *_ = lp.minimize(polytope, 1, packed.zeros(1, columns + 1), [], True, run.control)
        found.append(point[:, 1:])
        if not len(point):
            return found[0]
        rays, _ = grow_hull(point[:, 1:], oracle, packed.primitive(rows, run.control), run)
    except TimeUp:
        raise run.limit_reached(packed.concatenate(found)) from None
    except LimitReached as limit:
        limit.partial = packed.concatenate(found)
        raise
    return rays[arithmetic.sorted_distinct_rows(rays)]


def grow_hull(first: Packed, oracle: Oracle, valid: Packed, run: Run) -> tuple[Packed, Packed]:
    """Generators of a cone, and one inequality for each of its facets, all primitive.

    `first` holds a member that is not zero, and `valid` primitive inequalities known to hold.
    """
    try:
        return _completed(_spanning(packed.primitive(first), oracle, run), oracle, valid, run)
    except LimitReached as limit:
        # What was cut short is a list of facets of some inner hull, which is no part of the result.
        limit.partial = None
        raise


def _completed(found: Packed, oracle: Oracle, valid: Packed, run: Run) -> tuple[Packed, Packed]:
    columns = found.shape[1]
    # On these coordinates the cone has full dimension, so the cone of its facets is pointed.
    kept = packed.independent_rows(found.swapaxes(0, 1), run.control)
    proved = set(_keys(valid))
    facets = cones.gather(cones.pointed_ray_batches(found[:, kept], run), len(kept), run)
    while True:
        facets = packed.primitive(facets, run.control)
        whole = np.zeros((len(facets), columns, facets.shape[2]), np.int64)
        whole[:, kept] = facets
        keys = list(_keys(whole))
        doubtful = [i for i, key in enumerate(keys) if key not in proved]
        holding, new = oracle(whole[doubtful])
        if not len(new):
            return found, whole
        proved.update(keys[doubtful[i]] for i in holding)
        new = packed.primitive(new, run.control)
        facets = cones.refined_rays(facets, found[:, kept], new[:, kept], run)
        found = packed.concatenate([found, new])
        run.control.set_progress(-1, len(found), -1)


def _spanning(found: Packed, oracle: Oracle, run: Run) -> Packed:
    """Adds members until every equation of theirs holds on the whole cone."""
    while True:
        equations = packed.null_space(found, run.control)
        _, new = oracle(packed.concatenate([equations, packed.negated(equations)]))
        if not len(new):
            return found
        found = packed.concatenate([found, packed.primitive(new)])


def _keys(rows: Packed) -> Iterable[tuple[int, ...]]:
    return map(tuple, packed.unpack(rows))
