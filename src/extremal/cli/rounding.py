"""`--tolerance`, and the hint that suggests it. Every conversion loads this, so it stays light."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.nearness import scales
from extremal.exact.packed import Packed
from extremal.formats.cdd import CddFile
from extremal.formats.listing import Batches, Style

# The hint looks at this many words of the result and numbers of the input, however large they are.
_SAMPLED_WORDS, _SAMPLED_NUMBERS = 1 << 15, 2000
# Gaps that rounding opened are this small beside the set, and this much smaller than other gaps.
_SMALL, _JUMP = 1e-3, 100
# Numbers with fewer digits are taken to be meant as they stand.
_MANY_DIGITS = 1000
_LEAST_SUGGESTION = 1e-12


def add_tolerance_option(parser: argparse.ArgumentParser) -> None:
    text = "for rounded data: merge vertices and facets that are this close, such as 1e-6"
    parser.add_argument("--tolerance", type=_tolerance, metavar="T", help=text)


@dataclass(frozen=True, eq=False, repr=False)
class SamplingStyle(Style):
    """Keeps the first rows that are written with it, for `hint`."""

    samples: list[tuple[bool, Packed]] = field(default_factory=list)

    def text(self, batches: Batches, *marks: str, rational: bool = False) -> Iterator[bytes]:
        room = _SAMPLED_WORDS - sum(rows.size for _, rows in self.samples)
        for rows in batches:
            if room > 0 and rows.size and (first := rows[: room // rows[0].size + 1]).size:
                self.samples.append((rational, first.copy()))
                room -= first.size
            yield from super().text([rows], *marks, rational=rational)

    def hint(self, file: CddFile, verb: str, dimension: int) -> str | None:
        """Advice, if some of the vertices or facets written nearly coincide."""
        numbers = islice(chain.from_iterable(file.rows), _SAMPLED_NUMBERS)
        if all(abs(x.numerator) < _MANY_DIGITS > x.denominator for x in numbers):
            return None
        points = self._vertices() if verb == "vertices" else self._normals(dimension)
        gap = _rounding_gap(points) if len(points) > 2 and dimension > 1 else None
        if gap is None:
            return None
        tolerance = 10.0 ** math.ceil(math.log10(max(3 * gap, _LEAST_SUGGESTION)))
        finding = "vertices nearly coincide" if verb == "vertices" else "facets are nearly coplanar"
        return f"some {finding}: if the data are rounded, try --tolerance {tolerance:g}"

    def _vertices(self) -> NDArray[np.float64]:
        parts = [rows for are_points, rows in self.samples if are_points]
        try:
            points = np.asarray(RationalMatrix._of(packed.concatenate(parts)) if parts else [])
        except OverflowError:
            return np.empty(0)
        return points if np.abs(points).max(initial=0) < 1e150 else np.empty(0)

    def _normals(self, dimension: int) -> NDArray[np.float64]:
        """Every format writes the coefficients last in a row, or apart from the constants."""
        parts = [rows[:, -dimension:] for _, rows in self.samples if rows.shape[1] >= dimension > 0]
        if not parts:
            return np.empty(0)
        return RationalMatrix._of_integers(packed.concatenate(parts)).normalized()


def _rounding_gap(points: NDArray[np.float64]) -> float | None:
    """The widest of the gaps between points that are far closer than any others."""
    # Along a direction in general position, close points are neighbours.
    points = points[np.argsort(points @ np.cos(np.arange(1, points.shape[1] + 1) ** 2))]
    gaps = np.sort(np.linalg.norm(np.diff(points, axis=0), axis=1) / scales(points)[1:])
    is_last = (gaps[:-1] < _SMALL * gaps[-1]) & (gaps[1:] > _JUMP * gaps[:-1])
    return float(gaps[:-1][is_last][-1]) if is_last.any() else None


def _tolerance(text: str) -> float:
    from extremal.polyhedra.approximation import checked_tolerance

    try:
        return checked_tolerance(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
