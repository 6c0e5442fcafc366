"""Volume, centroid and triangulation of a polytope, from its homogeneous vertices."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from extremal._core import arithmetic, faces
from extremal.exact import packed
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed
from extremal.run.control import Run


def volume(vertices: Packed, facets: Packed, run: Run) -> Fraction:
    """For a polytope of full dimension."""
    dimension = vertices.shape[1] - 1
    if dimension == 0:
        return Fraction(1)
    (total,) = _measure(vertices, facets, vertices[:, :1], run)
    return total / math.factorial(dimension)


def centroid(vertices: Packed, facets: Packed, equations: Packed, run: Run) -> Vector:
    """The centre of mass, within the affine hull."""
    span = packed.null_space(equations, run.control)
    if len(span) == 1:
        denominator, *numerators = packed.unpack(vertices)[0]
        return tuple(Fraction(numerator, denominator) for numerator in numerators)
    shadow = vertices
    if len(equations):
        # Each vector of the span is alone in being nonzero at one coordinate. On those the
        # polytope casts a full shadow, with a proportional measure.
        entries = packed.unpack(span)
        kept = packed.independent_rows(span.transpose(1, 0, 2), run.control)
        scale = math.lcm(*(row[j] for row, j in zip(entries, kept)))
        lifts = [[scale // row[j] * value for value in row] for row, j in zip(entries, kept)]
        facets = packed.products(facets, packed.pack(lifts, span.shape[1]), run.control)
        shadow = vertices[:, kept]
    total, *moments = _measure(shadow, facets, vertices, run)
    return tuple(moment / (total * len(span)) for moment in moments)


def triangulation(vertices: Packed, run: Run) -> NDArray[np.int64]:
    """One row of vertex numbers for each simplex."""
    kept = packed.independent_rows(vertices.transpose(1, 0, 2), run.control)
    return faces.triangulate(vertices[:, kept], run.control).reshape(-1, len(kept))


def _measure(vertices: Packed, facets: Packed, loads: Packed, run: Run) -> list[Fraction]:
    # Ties for the apex go to the first vertex. In a geometric order, many more faces recur.
    rounded = np.empty((len(vertices), vertices.shape[1] - 1))
    arithmetic.round_rows(vertices, rounded)
    order = np.lexsort(rounded.T)
    sums = faces.measure_polytope(vertices[order], facets, loads[order], run.control)
    return [Fraction(numerator, denominator) for denominator, numerator in packed.unpack(sums)]
