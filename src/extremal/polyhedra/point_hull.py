"""Hulls of many points in few dimensions, where most points need never be read exactly."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from extremal._core import TimeUp, arithmetic
from extremal._core.enumeration import OutOfRoom, Quickhull
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra import engines
from extremal.polyhedra.descriptions import Constraints, Halfspaces
from extremal.run.control import Run

#: Rows (1, x) of floats.
Cloud: TypeAlias = NDArray[np.float64]

MAX_DIMENSION = 3
_MANY_POINTS = 200


class PointHull(NamedTuple):
    halfspaces: Halfspaces
    #: The points on the triangulated boundary, in the order given. They include the vertices.
    boundary: Packed
    #: Whether every facet is a simplex. Then those points are exactly the vertices.
    is_simplicial: bool


def as_cloud(points: Any) -> Cloud | None:
    """A copy of the points, if they are many floats of ordinary size in few dimensions."""
    if type(points) is not np.ndarray or points.dtype != np.float64 or points.ndim != 2:
        return None
    if len(points) < _MANY_POINTS or not 1 <= points.shape[1] <= MAX_DIMENSION:
        return None
    if not -1e30 < points.min() <= points.max() < 1e30:
        return None
    cloud = np.empty((len(points), points.shape[1] + 1))
    cloud[:, 0] = 1
    cloud[:, 1:] = points
    return cloud


def exact_rows(cloud: Cloud) -> Packed:
    return arithmetic.meant_rows(np.ascontiguousarray(cloud[:, 1:]))


def is_worthwhile(points: Packed) -> bool:
    """Whether these generators are many, all points, and in few dimensions."""
    few_dimensions = 2 <= points.shape[1] <= MAX_DIMENSION + 1
    return few_dimensions and len(points) >= _MANY_POINTS and bool(points[:, 0].any(axis=1).all())


def point_hull(points: Cloud | Packed, run: Run) -> PointHull | None:
    """None where the general way is needed: the points may be flat, or memory is short."""
    given: Any = points
    is_cloud = points.ndim == 2
    none = packed.zeros(0, points.shape[1])
    try:
        first = exact_rows(given[:_MANY_POINTS]) if is_cloud else given
        if len(packed.null_space(first, run.control)):
            return None
        control = run.control
        hull = Quickhull(given, _MANY_POINTS, control) if is_cloud else Quickhull(given, control)
        engines.advance_hull(hull, engines.NO_LIMIT, run)
    except OutOfRoom:
        return None
    except TimeUp:
        raise run.limit_reached(Constraints(none)) from None
    boundary = given[hull.boundary_rows()]
    return PointHull(
        Halfspaces(packed.primitive(hull.take_rays(run.untimed), run.untimed), none),
        exact_rows(boundary) if is_cloud else boundary,
        hull.coplanar == 0,
    )
