"""What follows from which generators lie on which facets: the graphs and the numbers of faces."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from extremal._core import faces
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra.descriptions import at_infinity
from extremal.run.control import Run


@dataclass(frozen=True)
class Lattice:
    """A nonempty polyhedron's minimal descriptions, as homogeneous rows."""

    vertices: Packed
    rays: Packed
    facets: Packed
    lines: int
    dim: int

    @property
    def generators(self) -> Packed:
        return packed.concatenate([self.vertices, self.rays])

    @property
    def cone_dim(self) -> int:
        """Of the pointed cone over the polyhedron, with its lines taken out."""
        return self.dim - self.lines + 1


def incidence(generators: Packed, rows: Packed, run: Run) -> Any:
    """A SciPy matrix that tells for each generator which rows are zero at it."""
    return _sparse(faces.zero_products(generators, rows, run.control), len(rows))


def generator_graph(lattice: Lattice, run: Run) -> Any:
    """The pairs of vertices and rays that span an edge, or two rays that span a face."""
    generators = lattice.generators
    rows = packed.concatenate([lattice.facets, at_infinity(generators.shape[1])])
    lists = faces.zero_products(generators, rows, run.control)
    return _sparse(faces.adjacency(lists, lattice.cone_dim, run.control), len(generators))


def facet_graph(lattice: Lattice, run: Run) -> Any:
    """The pairs of facets that meet in a ridge."""
    lists = faces.zero_products(lattice.facets, lattice.generators, run.control)
    graph = _sparse(faces.adjacency(lists, lattice.cone_dim, run.control), len(lattice.facets))
    if len(lattice.rays) or lattice.lines:
        # Parallel facets meet only at infinity.
        by_facet = incidence(lattice.facets, lattice.vertices, run)
        first, second = graph.nonzero()
        graph.data[:] = by_facet[first].multiply(by_facet[second]).sum(axis=1) > 0
        graph.eliminate_zeros()
    return graph


def f_vector(lattice: Lattice, run: Run) -> tuple[int, ...]:
    """The numbers of faces of dimension 0 to `dim`."""
    generators, vertices, depth = lattice.generators, len(lattice.vertices), lattice.cone_dim - 1
    counts = []
    if depth and not len(lattice.rays) and vertices < len(lattice.facets):
        # The count is quicker from the side that has fewer members.
        lists = faces.zero_products(generators, lattice.facets, run.control)
        counts = faces.count_faces(lists, [], depth, run.control)
    elif depth:
        lists = faces.zero_products(lattice.facets, generators, run.control)
        rays = list(range(vertices, len(generators)))
        counts = faces.count_faces(lists, rays, depth, run.control)[::-1]
    return (*[0] * lattice.lines, *counts, 1)


def _sparse(lists: faces.Lists, columns: int) -> Any:
    from scipy.sparse import csr_array

    starts, items = (np.array(part).ravel() for part in lists.arrays())
    return csr_array((np.ones(len(items), bool), items, starts), shape=(len(starts) - 1, columns))
