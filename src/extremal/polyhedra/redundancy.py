"""Implicit equations and redundant rows of a cone {x : rows x >= 0, equations x == 0}, by LP.

Given a polyhedron's generators as rows and its lines as equations, the same steps find the hidden
lines and the generators that are not extreme.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from extremal._core import faces, lp
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run
from extremal.status import Status


class Interior(NamedTuple):
    #: One row: a point at which every row is positive that can be.
    point: Packed
    #: Which rows are zero on the whole cone.
    is_implicit: NDArray[np.bool_]
    #: A basis of the cone's span.
    span: Packed
    #: A positive multiple of the point, in that basis.
    coordinates: Packed


def relative_interior(cone: Cone, run: Run) -> Interior:
    """Asks for a point with every row at least 1. Each proof that there is none shows equations."""
    rows, equations = cone
    while True:
        span = packed.null_space(equations, run.control)
        reduced = _in_span(rows, span, run)
        is_implicit = np.logical_not(reduced.any(axis=(1, 2)))
        others = np.flatnonzero(~is_implicit)
        minus_ones = np.full((len(others), 1, 1), -1, np.int64)
        system = packed.concatenate([minus_ones, reduced[others]], axis=1)
        answer = minimize(system, 0, packed.zeros(1, len(span) + 1), run, vertex=False)
        if answer.status is not Status.INFEASIBLE:
            coordinates = packed.primitive(answer.point[:, 1:])
            point = packed.products(coordinates, span.transpose(1, 0, 2), run.control)
            return Interior(packed.primitive(point), is_implicit, span, coordinates)
        found = others[[row for row, _ in answer.multipliers]]
        equations = packed.concatenate([equations, rows[found]])


class Irredundant(NamedTuple):
    """The part of a description that is needed, as indices from 0.

    For inequalities they count the rows of `A` and of `A_eq`. For generators they count the
    points and then the rays, and the lines.
    """

    #: One row for each facet, or for each vertex and extreme ray; of equal ones, the first.
    kept: tuple[int, ...]
    #: The inequalities that hold with equality on the whole set, or the rays that lie in lines.
    implicit: tuple[int, ...]
    #: The given equations, or lines, that do not follow from earlier ones.
    linear: tuple[int, ...]
    #: The implicit rows that complete those to a basis.
    implicit_kept: tuple[int, ...]

    def linear_rows(self, cone: Cone) -> Packed:
        parts = [cone.linear[list(self.linear)], cone.rows[list(self.implicit_kept)]]
        return packed.primitive(packed.concatenate(parts))


def by_programs(cone: Cone, interior: Interior, order: NDArray[np.intp], run: Run) -> Irredundant:
    """Clarkson's method. Of rows that define one facet, the first in `order` is kept."""
    others = order[~interior.is_implicit[order]]
    reduced = packed.primitive(_in_span(cone.rows[others], interior.span, run), run.control)
    found = lp.facet_rows(reduced, interior.coordinates, run.control) if len(others) else []
    return _sorted(cone, others[found], np.flatnonzero(interior.is_implicit), run)


def by_incidence(cone: Cone, rays: Packed, order: NDArray[np.intp], run: Run) -> Irredundant:
    """The same from the cone's extreme rays: a facet's row is zero on a maximal set of them."""
    lists = faces.zero_products(cone.rows[order], rays, run.control)
    maximal, full = faces.maximal_lists(lists, run.control)
    return _sorted(cone, order[maximal], np.sort(order[full]), run)


def _sorted(
    cone: Cone, kept: NDArray[np.intp], implicit: NDArray[np.intp], run: Run
) -> Irredundant:
    count = len(cone.linear)
    linear = packed.concatenate([cone.linear, cone.rows[implicit]])
    basis = packed.independent_rows(linear, run.control)
    return Irredundant(
        tuple(sorted(kept.tolist())),
        tuple(implicit.tolist()),
        tuple(i for i in basis if i < count),
        tuple(int(implicit[i - count]) for i in basis if i >= count),
    )


def _in_span(rows: Packed, span: Packed, run: Run) -> Packed:
    return rows if len(span) == rows.shape[1] else packed.products(rows, span, run.control)
