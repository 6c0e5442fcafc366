"""Which generators and facets a tolerance makes superfluous, measured in floats.

Each is compared only with those that are kept for good, so that errors never add up along a chain.
"""

from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.nearness import scales
from extremal.exact.packed import Packed
from extremal.polyhedra.descriptions import Constraints
from extremal.run.control import Run

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

_ENTRIES_PER_CHUNK = 1 << 20
# Squares of coordinates must not overflow.
_LARGEST = 1e150
_RESOLUTION = 4e-15


@dataclass(frozen=True)
class Cloud:
    """The vertices and then the rays at unit length, and the distance that is near for each."""

    rows: Floats
    is_point: Mask
    radii: Floats

    @classmethod
    def of(cls, vertices: Packed, rays: Packed, tolerance: float) -> Self:
        points = float_points(RationalMatrix._of(vertices))
        rows = np.vstack([points, unit_rows(rays)])
        radii = tolerance * np.append(scales(points), np.ones(len(rays)))
        radii = np.maximum(radii, _RESOLUTION * np.linalg.norm(rows, axis=1))
        return cls(rows, np.arange(len(rows)) < len(vertices), radii)

    def flat(self, lines: Packed) -> tuple[list[int], Floats]:
        """Generators that, with the lines, span a flat near all; and an orthonormal basis of it."""
        spanning = [int(self.radii[self.is_point].argmin())]
        basis = np.linalg.qr(unit_rows(lines).T)[0].T
        rest = self.rows - np.outer(self.is_point, self.rows[spanning[0]])
        while len(basis) < rest.shape[1]:
            for _ in range(2):  # Once would leave rounding errors of the size of the old rest.
                rest -= rest @ basis.T @ basis
            lengths = np.linalg.norm(rest, axis=1)
            farthest = int((lengths / self.radii).argmax())
            if lengths[farthest] <= self.radii[farthest]:
                break
            spanning.append(farthest)
            basis = np.vstack([basis, rest[farthest] / lengths[farthest]])
        return spanning, basis

    def is_near_hull(self, index: int, others: NDArray[np.intp]) -> bool:
        """Whether a generator is near the set that others generate."""
        from scipy.optimize import nnls

        target = self.rows[index]
        if not self.is_point[index]:
            rays = self.rows[others[~self.is_point[others]]]
            return len(rays) > 0 and bool(nnls(rays.T, target)[1] <= self.radii[index])
        is_point = self.is_point[others]
        if not is_point.any():
            return False
        offsets = self.rows[others] - np.outer(is_point, target)
        # The least squares shrink all the weights alike, so rescaling gives the nearest point.
        system = np.vstack([offsets.T / np.abs(offsets).max(), is_point])
        weights = nnls(system, np.eye(len(system))[-1], maxiter=100 * len(others))[0]
        gap = np.linalg.norm(weights @ offsets)
        return bool(gap <= self.radii[index] * weights[is_point].sum())


def float_points(points: RationalMatrix) -> Floats:
    """For measuring or drawing."""
    try:
        result = np.asarray(points)
    except OverflowError:
        result = np.array([np.inf])
    if np.abs(result).max(initial=0) > _LARGEST:
        raise InputError(f"a coordinate is beyond {_LARGEST:g}, too large to measure in floats")
    return result


def unit_rows(homogeneous: Packed) -> Floats:
    """Rays or lines, or the inner normals of facets."""
    return RationalMatrix._of(packed.with_leading(1, homogeneous[:, 1:])).normalized()


def widest_coordinates(basis: Floats) -> list[int]:
    """One coordinate for each dimension of the flat, chosen to foreshorten its shadow least."""
    from scipy.linalg import qr

    return sorted(qr(basis, pivoting=True)[2][: len(basis)].tolist()) if len(basis) else []


def merge(
    cloud: Cloud, facets: Packed, basis: Floats, exact: Any, run: Run
) -> tuple[Mask, Mask, Any]:
    """The generators and the facets to keep, and which of those are near which.

    `exact` is the exact incidence, and `basis` spans the flat in which distances are measured.
    """
    A, b = Constraints(facets).normalized()
    normals = A @ basis.T
    lengths = np.linalg.norm(normals, axis=1)
    near = exact + _near_planes(cloud, A, b, lengths, run) if len(facets) else exact
    kept_facets = _kept_facets(exact, near, normals, run)
    # To be superfluous, a generator must have gained or lost a facet, or all of its own must pass
    # near one that has: in four dimensions, rounding can put a vertex halfway along an edge.
    is_settled = (_sizes(near, 1) == _sizes(exact, 1)) & (_sizes(exact[:, ~kept_facets], 1) == 0)
    is_settled &= _sizes(exact, 1) >= len(basis)
    near = near[:, kept_facets]
    is_settled &= ~_is_covered(near, near[~is_settled], run)
    kept = _kept_generators(cloud, near, is_settled, run)
    return kept, kept_facets, near[kept]


def _near_planes(cloud: Cloud, A: Floats, b: Floats, lengths: Floats, run: Run) -> Any:
    from scipy.sparse import csr_array, vstack

    rows = np.column_stack([cloud.rows, cloud.is_point]) / cloud.radii[:, None]
    planes, parts = np.vstack([A.T, -b]), []
    step = max(1, _ENTRIES_PER_CHUNK // len(A))
    for start in range(0, len(rows), step):
        run.control.poll()
        parts.append(csr_array(np.abs(rows[start : start + step] @ planes) <= lengths))
    return csr_array(vstack(parts))


def _kept_facets(exact: Any, near: Any, normals: Floats, run: Run) -> Mask:
    """A facet goes if it lies along a kept one that faces the same way. Large ones come first."""
    sizes, near_sizes = _sizes(exact, 0), _sizes(near, 0)
    # A plane that is near no new generator holds no other facet.
    hosts = np.flatnonzero(near_sizes > sizes)
    hosts = hosts[np.lexsort((-sizes[hosts], -near_sizes[hosts]))]
    by_plane = near.T.tocsr()
    kept, is_final = np.ones(len(sizes), bool), np.zeros(len(sizes), bool)
    for host in hosts.tolist():
        run.control.poll()
        if kept[host]:
            is_final[host] = True
            memberships: NDArray[np.intp] = exact[_row(by_plane, host)].indices
            touched, counts = np.unique(memberships, return_counts=True)
            along = touched[(counts == sizes[touched]) & ~is_final[touched]]
            kept[along[normals[along] @ normals[host] > 0]] = False
    return kept


def _is_covered(sets: Any, others: Any, run: Run) -> Mask:
    """Which rows are subsets of some row of `others`."""
    is_covered, sizes = np.zeros(sets.shape[0], bool), _sizes(sets, 1)
    columns = others.T.tocsr().astype(np.int32)
    step = max(1, _ENTRIES_PER_CHUNK // max(1, others.shape[0]))
    for start in range(0, len(sizes), step):
        run.control.poll()
        common = (sets[start : start + step].astype(np.int32) @ columns).tocoo()
        rows = start + common.row
        is_covered[rows[common.data == sizes[rows]]] = True
    return is_covered


def _kept_generators(cloud: Cloud, near: Any, is_settled: Mask, run: Run) -> Mask:
    """One goes if it is near a kept one, or near the hull of those kept on its face."""
    from scipy.spatial import KDTree

    kept, doubtful = is_settled.copy(), np.flatnonzero(~is_settled)
    if not len(doubtful):
        return kept
    tree, by_plane = KDTree(cloud.rows), near.T.tocsr()
    # Rays come first, then corners, which lie on more facets than the points between them.
    for index in doubtful[np.lexsort((-_sizes(near, 1)[doubtful], cloud.is_point[doubtful]))]:
        run.control.poll()
        close = tree.query_ball_point(cloud.rows[index], cloud.radii[index])
        if (kept[close] & (cloud.is_point[close] == cloud.is_point[index])).any():
            continue
        planes = [_row(by_plane, plane) for plane in _row(near, index)]
        face = min(planes, key=len) if planes else np.arange(len(kept))
        face = face[kept[face]]
        for members in planes:
            face = np.intersect1d(face, members, assume_unique=True)
        kept[index] = not cloud.is_near_hull(index, face)
    return kept


def _sizes(incidence: Any, axis: int) -> NDArray[np.int64]:
    return np.asarray(incidence.sum(axis=axis), np.int64).ravel()


def _row(matrix: Any, index: int) -> NDArray[np.intp]:
    return np.asarray(matrix.indices[matrix.indptr[index] : matrix.indptr[index + 1]], np.intp)
