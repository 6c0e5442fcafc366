"""The minimal form of a given description, read off its incidence with the opposite one."""

import numpy as np
from numpy.typing import NDArray

from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.descriptions import (
    Generators,
    Halfspaces,
    empty_halfspaces,
    split_generators,
)
from extremal.run.control import Run


def minimal_halfspaces(given: Cone, generators: Generators, run: Run) -> Halfspaces:
    """The facets are rows of `given`, in its order."""
    if len(generators.points) == 0:
        return empty_halfspaces(given.rows.shape[1])
    tight = _tight_rays(given.rows, generators.cone().rows, run)
    kept, equations = _classify(given, tight, len(generators.points) + len(generators.rays), run)
    # A row that touches no vertex is the face at infinity.
    kept = [i for i in kept if len(tight[i]) and tight[i][0] < len(generators.points)]
    return Halfspaces(packed.primitive(given.rows[kept]), equations)


def minimal_generators(given: Cone, halfspaces: Halfspaces, run: Run) -> Generators:
    """The vertices and rays are rows of `given`, in its order, made orthogonal to the lines."""
    inequalities = halfspaces.cone().rows
    tight = _tight_rays(given.rows, inequalities, run)
    kept, lines = _classify(given, tight, len(inequalities), run)
    return split_generators(orthogonal_part(given.rows[kept], lines), lines)


def orthogonal_part(rows: Packed, lines: Packed) -> Packed:
    """Positive multiples of the rows' projections away from some independent lines."""
    if len(lines) == 0:
        return rows
    import flint

    L = flint.fmpq_mat(packed.unpack(lines))
    along, scale = (L.transpose() * (L * L.transpose()).solve(L)).numer_denom()
    order = lines.shape[1]
    projector = [[int(scale * (i == j) - along[i, j]) for j in range(order)] for i in range(order)]
    return packed.primitive(packed.products(rows, packed.pack(projector, order)))


def _tight_rays(rows: Packed, rays: Packed, run: Run) -> list[NDArray[np.intp]]:
    step = 1 + 4_000_000 // (len(rays) * rays.shape[2])
    tight: list[NDArray[np.intp]] = []
    for start in range(0, len(rows), step):
        values = packed.products(rays, rows[start : start + step], run.control)
        tight.extend(map(np.flatnonzero, packed.signs(values).T == 0))
    return tight


def _classify(
    given: Cone, tight: list[NDArray[np.intp]], ray_count: int, run: Run
) -> tuple[list[int], Packed]:
    """The first row for each maximal proper set of tight rays, and a basis of the linear part."""
    always = [i for i, rays in enumerate(tight) if len(rays) == ray_count]
    linear = packed.concatenate([given.linear, given.rows[always]])
    linear = packed.primitive(linear[packed.independent_rows(linear, run.control)])

    kept: list[int] = []
    # For each ray, a bit for each kept row that is tight on it.
    holders = np.zeros(ray_count, object)
    for i in sorted(range(len(tight)), key=lambda i: -len(tight[i]))[len(always) :]:
        run.control.poll()
        if not np.bitwise_and.reduce(holders[tight[i]], initial=(1 << len(kept)) - 1):
            holders[tight[i]] |= np.array(1 << len(kept), object)
            kept.append(i)
    return sorted(kept), linear
