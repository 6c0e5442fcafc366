"""Small steps on either description of a polyhedron, in homogeneous integer rows."""

from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from extremal._core import lp
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector, as_vector
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone
from extremal.run.control import Run


def stacked(cone: Cone) -> Packed:
    """The linear rows and then the others, as the LP solver takes them."""
    return packed.concatenate([cone.linear, cone.rows])


def one_sided(cone: Cone) -> Packed:
    """The rows, and each linear row taken both ways."""
    return packed.concatenate([cone.rows, cone.linear, packed.negated(cone.linear)])


def joined(*cones: Cone) -> Cone:
    return Cone(*(packed.concatenate(parts) for parts in zip(*cones)))


def mapped(cone: Cone, matrix: Packed, run: Run) -> Cone:
    """Each row replaced by its products with the rows of `matrix`, in lowest terms."""
    return Cone(*(packed.primitive(packed.products(part, matrix, run.control)) for part in cone))


def lifted(cone: Cone) -> Cone:
    """The cone {f : rows f >= 0, linear f == 0} as the inequalities of a polyhedron."""
    return Cone(packed.with_leading(0, cone.rows), packed.with_leading(0, cone.linear))


def are_points(generators: Packed) -> NDArray[np.bool_]:
    return np.asarray(generators[:, 0].any(axis=1))


def row_sum(rows: Packed) -> Packed:
    return packed.products(np.ones((1, len(rows), 1), np.int64), rows.swapaxes(0, 1))


def read_point(data: Any, name: str, dimension: int) -> Packed:
    """A user's vector as one row (denominator, numerators)."""
    return packed.pack([(1, *as_vector(data, name, dimension))], dimension + 1)


def point_of(row: Packed) -> Vector:
    return RationalMatrix._of(row)[0]


def direction_of(row: Packed) -> Vector:
    return RationalMatrix._of_integers(packed.primitive(row[:, 1:]))[0]


def satisfies(generators: Cone, inequalities: Cone, run: Run) -> bool:
    """Whether the set that the one generates lies in the set that the other bounds."""
    tests, vectors = one_sided(inequalities), one_sided(generators)
    step = max(1, (1 << 20) // max(1, len(tests)))
    for start in range(0, len(vectors), step):
        run.control.poll()
        if (packed.products(vectors[start : start + step], tests, run.control)[..., -1] < 0).any():
            return False
    return True


def violators(nonempty: Cone, inequalities: Packed, run: Run) -> Packed:
    """Points and rays of a polyhedron, which between them violate each inequality that fails."""
    return lp.separate(stacked(nonempty), len(nonempty.linear), inequalities, run.control)[1]


def dot(x: Any, y: Any) -> Any:
    return sum(map(mul, x, y))
