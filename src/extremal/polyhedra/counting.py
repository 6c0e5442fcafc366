"""The size of a conversion's result, without keeping the result."""

from collections.abc import Iterator

import numpy as np

from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone, Section
from extremal.polyhedra.descriptions import without_infinity
from extremal.run.control import Run


def counts(given: Cone, of_halfspaces: bool, run: Run, method: str) -> dict[str, int]:
    """The numbers by name."""
    if of_halfspaces:
        return dict(zip(("facets", "equations"), count_halfspaces(given, run, method)))
    return dict(zip(("vertices", "rays", "lines"), count_generators(given, run, method)))


def count_generators(inequalities: Cone, run: Run, method: str) -> tuple[int, int, int]:
    """The numbers of vertices, rays and lines."""
    section = Section(inequalities, run)
    vertices, _, total = _totals(section, run, method)
    return (vertices, total - vertices, len(section.lines)) if vertices else (0, 0, 0)


def count_halfspaces(generators: Cone, run: Run, method: str) -> tuple[int, int]:
    """The numbers of facets and equations of a set that is not empty."""
    section = Section(generators, run, orthogonal=False)
    return _totals(section, run, method)[1], len(section.lines)


def tally(rays: Packed) -> Packed:
    """One row: how many would be points, how many would be facets, and how many there are."""
    points = int(rays[:, 0].any(axis=1).sum())
    return packed.pack([[points, len(without_infinity(rays)), len(rays)]], 3)


def _totals(section: Section, run: Run, method: str) -> list[int]:
    tallies: Iterator[Packed]
    if section.is_long(run):
        from extremal.polyhedra import long_search

        tallies = long_search.ray_batches(section, run, method, only_count=True)
    else:
        tallies = map(tally, section.ray_slices(run, method))
    totals: list[int] = sum((rows.sum(axis=(0, 2)) for rows in tallies), np.zeros(3, int)).tolist()
    return totals
