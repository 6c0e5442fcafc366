"""The image of a polyhedron that is known by its inequalities, without listing its vertices."""

from typing import TypeVar

import numpy as np

from extremal._core import lp
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.described import Described
from extremal.polyhedra.descriptions import Halfspaces, homogenized, without_infinity
from extremal.polyhedra.forms import mapped, stacked
from extremal.polyhedra.primal_dual import grow_hull
from extremal.run.control import Run

_P = TypeVar("_P", bound=Described)

# Up to this dimension a shadow has about as many vertices as facets.
_LOW_DIMENSION = 3
_MOST_PAIRS = 10_000


def projection(P: _P, coordinates: list[int], run: Run) -> _P:
    """Eliminates variables while the rows stay few, and finds the rest of the shadow by LP."""
    columns = list(range(P.ambient_dim))
    most_rows = 4 * len(P._given.rows) + 100
    while len(columns) > len(coordinates):
        run.control.poll()
        unwanted = [j + 1 for j, name in enumerate(columns) if name not in coordinates]
        column, growth = _easiest(P._given, unwanted)
        if growth > 0 and (
            len(coordinates) <= _LOW_DIMENSION
            or growth > _MOST_PAIRS
            or len(P._given.rows) > most_rows
        ):
            break
        P = P._of(_eliminated(P._given, column), from_generators=False)
        if growth > 0:
            P = P._of(P._halfspaces(run).cone(), from_generators=False)
        del columns[column - 1]
    selection = packed.identity(len(columns) + 1)[[0, *(columns.index(j) + 1 for j in coordinates)]]
    if len(columns) == len(coordinates):
        return P._of(mapped(P._given, selection, run), from_generators=False)
    return shadow(P, selection, run)


def shadow(P: _P, matrix: Packed, run: Run) -> _P:
    """The image under a homogeneous matrix, by the primal-dual loop."""
    nothing = packed.zeros(0, len(matrix))
    if P._is_empty(run):
        return P._of(Cone(nothing, nothing), from_generators=True)
    rows, transposed = stacked(P._given), np.ascontiguousarray(matrix.swapaxes(0, 1))

    def oracle(tests: Packed) -> tuple[list[int], Packed]:
        pulled = packed.products(tests, transposed, run.control)
        valid, found = lp.separate(rows, len(P._given.linear), pulled, run.control)
        return valid, packed.products(found, matrix, run.control)

    first = packed.products(P._feasibility(run).point, matrix, run.control)
    generators, facets = grow_hull(first, oracle, nothing, run)
    image = P._of(Cone(generators, nothing), from_generators=True)
    if not len(packed.null_space(generators, run.control)):
        image._known_halfspaces = Halfspaces(without_infinity(facets), nothing)
    return image


def _easiest(cone: Cone, columns: list[int]) -> tuple[int, int]:
    """The column whose elimination adds the fewest rows, and how many that is."""
    in_equations = cone.linear[:, columns].any(axis=(0, 2))
    signs = packed.signs(cone.rows[:, columns])
    above, below = (signs > 0).sum(axis=0), (signs < 0).sum(axis=0)
    growth = np.where(in_equations, -len(signs), above * below - above - below)
    return columns[growth.argmin()], int(growth.min())


def _eliminated(cone: Cone, column: int) -> Cone:
    """By an equation if one has the variable, and else by Fourier and Motzkin's pairs."""
    width = cone.rows.shape[1] - 1

    def cancelled(row: list[int], by: list[int]) -> list[int]:
        p, q = abs(by[column]), row[column] if by[column] > 0 else -row[column]
        result = [p * a - q * b for a, b in zip(row, by)]
        del result[column]
        return result

    rows, equations = packed.unpack(cone.rows[:-1]), packed.unpack(cone.linear)
    if pivot := next((row for row in equations if row[column]), None):
        rows = [cancelled(row, pivot) for row in rows]
        equations = [cancelled(row, pivot) for row in equations if row is not pivot]
    else:
        above, below = ([row for row in rows if row[column] * sign > 0] for sign in (1, -1))
        rows = [row[:column] + row[column + 1 :] for row in rows if not row[column]]
        rows += [cancelled(low, high) for low in below for high in above]
        equations = [row[:column] + row[column + 1 :] for row in equations]
    return homogenized(*(packed.primitive(packed.pack(part, width)) for part in (rows, equations)))
