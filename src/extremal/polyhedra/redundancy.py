"""Implicit equations and redundant rows of a cone {x : rows x >= 0, equations x == 0}, by LP.

Given a polyhedron's generators as rows and its lines as equations, the same steps find the hidden
lines and the generators that are not extreme.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from extremal._core import lp
from extremal.exact import packed
from extremal.exact.packed import Packed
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


def relative_interior(rows: Packed, equations: Packed, run: Run) -> Interior:
    """Asks for a point with every row at least 1. Each proof that there is none shows equations."""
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


def facet_rows(rows: Packed, interior: Interior, run: Run) -> list[int]:
    """The rows that define facets, the first one for each, by Clarkson's method."""
    others = np.flatnonzero(~interior.is_implicit)
    if len(others) == 0:
        return []
    reduced = packed.primitive(_in_span(rows[others], interior.span, run), run.control)
    found = lp.facet_rows(reduced, interior.coordinates, run.control)
    indices: list[int] = others[found].tolist()
    return indices


def _in_span(rows: Packed, span: Packed, run: Run) -> Packed:
    return rows if len(span) == rows.shape[1] else packed.products(rows, span, run.control)
