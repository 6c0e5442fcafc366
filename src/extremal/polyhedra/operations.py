"""New polyhedra from old ones. Each works on the description that suits it."""

from typing import Any, TypeVar

import numpy as np

from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import as_matrix
from extremal.exact.numbers import as_vector, is_index
from extremal.exact.packed import Packed
from extremal.polyhedra import projection
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.described import Described
from extremal.polyhedra.descriptions import at_infinity, homogenized
from extremal.polyhedra.forms import joined, mapped, satisfies, stacked
from extremal.run.control import Run

_P = TypeVar("_P", bound=Described)


def check_operands(P: Described, others: tuple[object, ...]) -> None:
    for other in others:
        if not isinstance(other, Described):
            raise InputError(f"expected a Polyhedron, not {type(other).__name__}")
        if other.ambient_dim != P.ambient_dim:
            raise InputError(f"the polyhedra lie in R^{P.ambient_dim} and in R^{other.ambient_dim}")


def intersection(parts: list[_P], run: Run) -> _P:
    """Notes generators that are known, so that listing its own costs only the new cuts."""
    cones = [part._any_inequalities(run) for part in parts]
    whole = joined(*(Cone(cone.rows[:-1], cone.linear) for cone in cones))
    result = parts[0]._of(homogenized(*whole), from_generators=False)
    for k in sorted(range(len(parts)), key=lambda k: -len(cones[k].rows)):
        generators, old, waiting = parts[k]._facts.get("before_cut", (None, cones[k], None))
        if parts[k]._has_generators:
            generators, old, waiting = parts[k]._generators(run), cones[k], None
        cuts = [cone for cone in (waiting, *cones[:k], *cones[k + 1 :]) if cone is not None]
        if generators is None or not len(generators.points) or not cuts:
            continue
        if not packed.products(generators.lines, stacked(joined(*cuts)), run.control).any():
            result._facts["before_cut"] = generators, old, joined(*cuts)
            break
    return result


def convex_hull(parts: list[_P], run: Run) -> _P:
    return parts[0]._of(
        joined(*(part._any_generators(run) for part in parts)), from_generators=True
    )


def minkowski_sum(P: _P, Q: _P, run: Run) -> _P:
    first, second = P._generators(run), Q._generators(run)
    columns = P.ambient_dim + 1
    if not len(first.points) or not len(second.points):
        return P._of(Cone(*[packed.zeros(0, columns)] * 2), from_generators=True)
    few, many = sorted((first.points, second.points), key=len)
    sums = []
    for denominator, *numerators in packed.unpack(few):
        run.control.poll()
        shift = [[0] * j + [denominator] + [0] * (columns - j - 1) for j in range(columns)]
        for row, numerator in zip(shift[1:], numerators):
            row[0] = numerator
        sums.append(packed.primitive(packed.products(many, packed.pack(shift, columns))))
    rows = packed.concatenate([*sums, first.rays, second.rays])
    return P._of(Cone(rows, packed.concatenate([first.lines, second.lines])), from_generators=True)


def polar(P: _P, run: Run) -> _P:
    def reflected(rows: Packed) -> Packed:
        return packed.concatenate([rows[:, :1], packed.negated(rows[:, 1:])], axis=1)

    origin = at_infinity(P.ambient_dim + 1)
    if not P._from_generators and satisfies(Cone(origin, origin[:0]), P._given, run):
        return P._of(Cone(*map(reflected, P._given)), from_generators=True)
    return P._of(homogenized(*map(reflected, P._any_generators(run))), from_generators=False)


def image(P: _P, M: Any, offset: Any, run: Run) -> _P:
    matrix = _homogeneous_map(as_matrix(M, "M", P.ambient_dim), offset)
    if P._has_generators:
        return P._of(mapped(P._any_generators(run), matrix, run), from_generators=True)
    if len(packed.null_space(matrix, run.control)):
        return projection.shadow(P, matrix, run)
    # One to one: the equations y = M x + offset eliminate x, and no row is added.
    count, n = len(matrix) - 1, P.ambient_dim
    scale = packed.unpack(matrix[:1, :1])[0][0]
    minus_y = packed.pack(([-scale * (i == j) for j in range(count)] for i in range(count)), count)
    rows, linear = (packed.concatenate([a, packed.zeros(len(a), count)], axis=1) for a in P._given)
    linear = packed.concatenate([linear, packed.concatenate([matrix[1:], minus_y], axis=1)])
    graph = P._of(Cone(rows, linear), from_generators=False)
    return projection.projection(graph, list(range(n, n + count)), run)


def preimage(P: _P, M: Any, offset: Any, run: Run) -> _P:
    linear_part = as_matrix(M, "M")
    if len(linear_part) != P.ambient_dim:
        raise InputError(f"M has {len(linear_part)} rows, but must have {P.ambient_dim}")
    matrix = _homogeneous_map(linear_part, offset).swapaxes(0, 1)
    return P._of(mapped(P._any_inequalities(run), matrix, run), from_generators=False)


def project(P: _P, coordinates: Any, run: Run) -> _P:
    kept = _checked_coordinates(coordinates, P.ambient_dim)
    if not P._has_generators:
        return projection.projection(P, kept, run)
    columns = [0, *(j + 1 for j in kept)]
    return P._of(Cone(*(part[:, columns] for part in P._any_generators(run))), from_generators=True)


def _homogeneous_map(M: Any, offset: Any) -> Packed:
    """A positive multiple of [[1, 0], [offset, M]]."""
    rows, columns = M.shape
    shifts = (0,) * rows if offset is None else as_vector(offset, "offset", rows)
    entries = [
        1,
        *[0] * columns,
        *(value for shift, row in zip(shifts, M) for value in (shift, *row)),
    ]
    return packed.pack([entries], len(entries)).reshape(rows + 1, columns + 1, -1)


def _checked_coordinates(coordinates: Any, dimension: int) -> list[int]:
    if isinstance(coordinates, str) or not np.iterable(coordinates):
        raise InputError(f"coordinates is {coordinates!r}, but must be a list of indices")
    kept: list[int] = []
    for j in coordinates:
        if not is_index(j, dimension):
            raise InputError(f"coordinates holds {j!r}, but they run from 0 to {dimension - 1}")
        if j in kept:
            raise InputError(f"coordinates holds {j} twice")
        kept.append(int(j))
    return kept
