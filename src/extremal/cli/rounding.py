"""`--tolerance`, and the hint that suggests it."""

import argparse
import math

import numpy as np

from extremal.errors import InputError
from extremal.exact.matrix import RationalMatrix
from extremal.exact.packed import Packed
from extremal.formats.cdd import CddFile
from extremal.polyhedra.approximation import LEAST_TOLERANCE, checked_tolerance
from extremal.polyhedra.merging import Floats, float_points, unit_rows

#: The hint looks at no more rows than this, however many there are.
SAMPLE = 4096

# Gaps that rounding opened are this small beside the set, and this much smaller than other gaps.
_SMALL, _JUMP = 1e-3, 100
# Numbers with fewer digits are taken to be meant as they stand.
_MANY_DIGITS = 1000


def add_tolerance_option(parser: argparse.ArgumentParser) -> None:
    text = "for rounded data: merge vertices and facets that are this close, such as 1e-6"
    parser.add_argument("--tolerance", type=_tolerance, metavar="T", help=text)


def hint(file: CddFile, rows: Packed, *, are_vertices: bool) -> str | None:
    """Advice, if some of the first vertices or facets found nearly coincide."""
    rows = rows[:SAMPLE]
    try:
        points = float_points(RationalMatrix._of(rows)) if are_vertices else unit_rows(rows)
    except InputError:
        return None
    gap = _rounding_gap(points) if len(points) > 2 else None
    numbers = (abs(part) for row in file.rows for x in row for part in x.as_integer_ratio())
    if gap is None or all(part < _MANY_DIGITS for part in numbers):
        return None
    tolerance = 10.0 ** math.ceil(math.log10(max(3 * gap, 100 * LEAST_TOLERANCE)))
    finding = "vertices nearly coincide" if are_vertices else "facets are nearly coplanar"
    return f"some {finding}; if the data are rounded, try --tolerance {tolerance:g}"


def _rounding_gap(points: Floats) -> float | None:
    """The widest of the gaps between points that are far closer than any others."""
    # Along a direction in general position, close points are neighbours.
    points = points[np.argsort(points @ np.cos(np.arange(1, points.shape[1] + 1) ** 2))]
    scales = np.maximum(1, np.linalg.norm(points, axis=1))
    gaps = np.sort(np.linalg.norm(np.diff(points, axis=0), axis=1) / scales[1:])
    is_last = (gaps[:-1] < _SMALL * gaps[-1]) & (gaps[1:] > _JUMP * gaps[:-1])
    return float(gaps[:-1][is_last][-1]) if is_last.any() else None


def _tolerance(text: str) -> float:
    try:
        return checked_tolerance(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
