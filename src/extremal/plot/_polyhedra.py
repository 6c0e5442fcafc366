"""Polyhedra in two and three dimensions, and decompositions of their points."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact.matrix import RationalMatrix
from extremal.plot import _canvas as canvas
from extremal.plot._shape import Shape
from extremal.polyhedra.akgul import Decomposition
from extremal.polyhedra.approximation import Approximation
from extremal.polyhedra.merging import Floats, float_points
from extremal.polyhedra.polyhedron import Polyhedron

# In the plane, an unbounded set is filled to this many times the length of its arrows.
_FAR = 10_000
_LIGHT = np.array([0.55, -0.25, 0.8])


def polyhedron(
    P: Polyhedron | Approximation,
    *,
    ax: Any = None,
    names: Sequence[str] | None = None,
    color: Any = None,
) -> Any:
    """Draw a set in R^2 or R^3. Dots are its vertices, and arrows its rays and lines.

    `names` label the coordinates. For R^3, `ax` needs `projection="3d"`.

    >>> quadrant = ex.Polyhedron.from_inequalities([[-1, 0], [0, -1], [-1, -2]], [0, 0, -2])
    >>> polyhedron(quadrant, names=["bread", "milk"]).figure.savefig("diet.png")
    """
    canvas.check_kind(P, "P", Polyhedron, Approximation)
    if P.ambient_dim not in (2, 3):
        advice = "; project it first" if P.ambient_dim > 3 else ""
        raise InputError(f"a picture needs 2 or 3 coordinates, not {P.ambient_dim}{advice}")
    titles = canvas.labels(names, "names", canvas.indexed("x", P.ambient_dim))
    shape, ax = Shape.of(P), canvas.axes(ax, P.ambient_dim)
    ax.set(**dict(zip(("xlabel", "ylabel", "zlabel"), titles)))
    if shape.dim < 0:
        ax.set_title("The set is empty")
    else:
        _draw(ax, shape, canvas.color(0) if color is None else color)
    return ax


def decomposition(
    P: Polyhedron, parts: Decomposition, *, ax: Any = None, names: Sequence[str] | None = None
) -> Any:
    """Draw P, and in it the result of `P.decompose(x)`: the point, its vertices and their weights.

    Arrows lead from the mixture of the vertices to the point, along the rays and lines used.

    >>> square = ex.Polyhedron.from_generators([[0, 0], [0, 4], [4, 0], [4, 4]])
    >>> decomposition(square, square.decompose([1, 2])).figure.savefig("parts.png")
    """
    canvas.check_kind(P, "P", Polyhedron)
    canvas.check_kind(parts, "parts", Decomposition)
    if len(parts.point) != P.ambient_dim:
        raise InputError(f"the point lies in R^{len(parts.point)}, but P in R^{P.ambient_dim}")
    ax, accent = polyhedron(P, ax=ax, names=names, color="#8a99a8"), canvas.color(1)
    corners = float_points(parts.vertices)
    here = np.array(parts.weights, float) @ corners
    hull = Polyhedron.from_generators(parts.vertices)
    _surface(ax, Shape.of(hull), 0, accent, layer=2)
    for corner, weight in zip(corners, parts.weights):
        ax.plot(*np.transpose([corner, here]), color=accent, linewidth=1, linestyle=":", zorder=3)
        canvas.note(ax, corner, canvas.short(weight), accent, corner - here)
    canvas.dots(ax, corners, accent, 55, zorder=5, alpha=1)
    directions = zip((*parts.ray_weights, *parts.line_weights), (*parts.rays, *parts.lines))
    for weight, direction in directions:
        if weight:
            step = float_points(RationalMatrix([[weight * x for x in direction]]))[0]
            canvas.arrow(ax, here, step, accent)
            _include(ax, np.array([here := here + step]))
    canvas.dots(ax, here[None], canvas.INK, 170, marker="*", zorder=5, alpha=1)
    canvas.note(ax, here, f"({', '.join(map(canvas.short, parts.point))})", canvas.INK)
    return ax


def _draw(ax: Any, shape: Shape, color: Any) -> None:
    is_flat = shape.vertices.shape[1] == 2
    length = shape.size * (0.5 if is_flat else 0.8)
    _surface(ax, shape, length * (_FAR if is_flat else 1), color, layer=1)
    tips = [shape.vertices]
    for start, direction in shape.arrows():
        canvas.arrow(ax, start, length * direction, canvas.INK)
        tips.append(start + length * direction)
    if not shape.line_count:
        canvas.dots(ax, shape.vertices, canvas.INK, np.clip(900 / len(shape.vertices), 1, 32))
    _include(ax, np.vstack(tips))


def _surface(ax: Any, shape: Shape, reach: float, color: Any, layer: int) -> None:
    polygons = list(shape.polygons(reach))
    faces = [face for face, _ in polygons if len(face) > 2]
    edges = [edge for _, sides in polygons for edge in sides]
    ink, width = canvas.INK if layer == 1 else color, np.clip(200 / (len(edges) or 1), 0.2, 1.2)
    if shape.vertices.shape[1] == 2:
        from matplotlib.collections import LineCollection, PolyCollection

        fill = PolyCollection(faces, facecolors=color, alpha=0.3, zorder=layer)
        ax.add_collection(fill, autolim=False)
        ax.add_collection(LineCollection(edges, colors=ink, linewidths=width), autolim=False)
        return
    from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

    # Matplotlib's own order by depth would let a face hide the marks inside the solid.
    ax.computed_zorder = False
    is_closed = bool(faces) and not len(shape.directions)
    if faces:
        # Sides drawn with their faces are dimmed by the faces in front of them.
        style = {"edgecolors": ink, "linewidths": width * is_closed, "zorder": layer}
        shades = _shades(faces, color, 0.62 if is_closed and layer == 1 else 0.35)
        # Matplotlib would pad the shorter faces with uninitialised memory, and compute with it.
        longest = max(map(len, faces))
        padded = np.array([face[np.minimum(range(longest), len(face) - 1)] for face in faces])
        ax.add_collection(Poly3DCollection(padded, facecolors=shades, **style), autolim=False)
        _include(ax, np.vstack(faces))
    if edges and not is_closed:
        lines = Line3DCollection(edges, colors=ink, linewidths=width, zorder=layer)
        ax.add_collection(lines, autolim=False)


def _shades(faces: list[Floats], color: Any, opacity: float) -> Floats:
    """Faces are the paler, the more squarely they meet the light."""
    from matplotlib.colors import to_rgb

    normals = np.array([np.linalg.svd(face - face.mean(axis=0), False)[2][2] for face in faces])
    white = 0.1 + 0.7 * np.abs(normals @ _LIGHT)[:, None]
    return np.column_stack([white + (1 - white) * to_rgb(color), np.full(len(faces), opacity)])


def _include(ax: Any, points: Floats) -> None:
    """Widen the view, keeping what was drawn before."""
    if points.shape[1] == 2:
        ax.update_datalim(points)
        ax.margins(0.12)
        ax.autoscale_view()
        spans = np.array(ax.dataLim.size)
        ax.set_aspect("equal" if spans.all() and _is_stout(spans) else "auto")
        return
    ax.auto_scale_xyz(*points.T, had_data=True)
    ends = np.array([ax.xy_dataLim.intervalx, ax.xy_dataLim.intervaly, ax.zz_dataLim.intervalx])
    spans = np.ptp(ends, axis=1)
    spans[(spans == 0) | _is_stout(spans)] = spans.max() or 1
    limits = ends.mean(axis=1)[:, None] + np.outer(spans, (-0.52, 0.52))
    ax.set(xlim=limits[0], ylim=limits[1], zlim=limits[2], box_aspect=(1, 1, 1))


def _is_stout(spans: Floats) -> bool:
    """Whether the axes can share one scale, without the set becoming too thin to see."""
    return bool(spans.max() <= 4 * spans[spans > 0].min(initial=np.inf))
