"""The two minimal descriptions of a polyhedron.

Underneath, both are homogeneous integer rows: (b, -a) for a x <= b or a x = b, (t, t x) with t > 0
for a point, and (0, r) for a ray or a line.
"""

import operator
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from extremal.exact import display, packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone


class Constraints:
    """Rows of `A x <= b` or of `A x == b`, each scaled to coprime integers.

    Iterating or indexing gives the pairs `(a, b)`.
    """

    __slots__ = ("_rows",)

    def __init__(self, rows: Packed) -> None:
        self._rows = rows

    @property
    def A(self) -> RationalMatrix:
        return RationalMatrix._of_integers(packed.negated(self._rows[:, 1:]))

    @property
    def b(self) -> Vector:
        return tuple(Fraction(value) for (value,) in packed.unpack(self._rows[:, :1]))

    def normalized(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """`(A, b)` as floats, scaled so that each row of `A` has unit length."""
        A = self.A.normalized()
        if A.shape[1] == 0:
            return A, np.array(self.b, float)
        # b is to the largest coefficient as before; their exact quotient cannot overflow midway.
        index, largest = np.arange(len(A)), np.abs(A).argmax(axis=1)
        scale = np.abs(A[index, largest])
        pairs = np.stack([self._rows[index, largest + 1], self._rows[:, 0]], axis=1)
        negative = A[index, largest] > 0
        pairs[negative, 0] = packed.negated(pairs[negative, 0])
        pairs[scale == 0, 0, 0] = 1
        return A, np.asarray(RationalMatrix._of(pairs))[:, 0] * np.where(scale == 0, 1, scale)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[tuple[Vector, Fraction]]:
        return zip(self.A, self.b)

    @overload
    def __getitem__(self, index: int) -> tuple[Vector, Fraction]: ...
    @overload
    def __getitem__(self, index: slice | list[int] | NDArray[Any]) -> "Constraints": ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice | list) or np.ndim(index):
            return Constraints(self._rows[index])
        return next(iter(Constraints(self._rows[operator.index(index)][np.newaxis])))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Constraints):
            return NotImplemented
        return RationalMatrix._of_integers(self._rows) == RationalMatrix._of_integers(other._rows)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Constraints, (self._rows,)

    def __repr__(self) -> str:
        return f"<Constraints: {len(self)} rows in {self._rows.shape[1] - 1} variables>"

    def _repr_html_(self) -> str:
        return display.matrices(repr(self), [("", Relations(self._rows, "|"))])


class Generators(NamedTuple):
    """Homogeneous rows. Rays and lines are primitive; points need not be."""

    points: Packed
    rays: Packed
    lines: Packed

    def cone(self) -> Cone:
        return Cone(packed.concatenate([self.points, self.rays]), self.lines)


class Halfspaces(NamedTuple):
    """Homogeneous primitive rows, without the face at infinity."""

    facets: Packed
    equations: Packed

    def cone(self) -> Cone:
        return homogenized(self.facets, self.equations)


def known_rows(
    generators: Generators | None, halfspaces: Halfspaces | None
) -> list[tuple[str, Any]]:
    """Whichever descriptions there are, by kind, for a notebook."""
    parts: list[tuple[str, Any]] = []
    if generators is not None:
        points, *directions = generators
        parts.append(("vertex", RationalMatrix._of(points)))
        parts += zip(("ray", "line"), (RationalMatrix._of_integers(d[:, 1:]) for d in directions))
    if halfspaces is not None:
        parts += zip(("facet", "equation"), map(Relations, halfspaces, "≤="))
    return parts


class Relations:
    """Constraints as rows of cells, `a..., sign, b`, made only for the slice that is shown."""

    def __init__(self, rows: Packed, sign: str) -> None:
        self._rows, self._sign = rows, sign

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, part: slice) -> list[tuple[Any, ...]]:
        return [(*a, self._sign, b) for a, b in Constraints(self._rows[part])]


def homogenized(inequalities: Packed, equations: Packed) -> Cone:
    """The cone over a polyhedron. Its last row is t >= 0."""
    return Cone(packed.concatenate([inequalities, at_infinity(inequalities.shape[1])]), equations)


def at_infinity(columns: int) -> Packed:
    """The row (1, 0, ..., 0): the inequality t >= 0, or the origin."""
    row = packed.zeros(1, columns)
    row[0, 0, 0] = 1
    return row


def split_generators(rows: Packed, lines: Packed) -> Generators:
    """Tell points from rays. Without a point the set is empty, and has no generators at all."""
    # The lowest words nearly always settle it, and small calls feel the difference.
    if 0 < np.count_nonzero(rows[:, 0, 0]) == len(rows):
        return Generators(rows, rows[:0], lines)
    is_point = rows[:, 0].any(axis=1)
    if is_point.all() and len(rows):
        return Generators(rows, rows[:0], lines)
    if not is_point.any():
        return Generators(*[packed.zeros(0, rows.shape[1])] * 3)
    return Generators(rows[is_point], packed.primitive(rows[~is_point]), lines)


def without_infinity(facets: Packed) -> Packed:
    """Drop the rows whose coefficients are all zero."""
    suspects = np.flatnonzero(facets[:, -1, 0] == 0) if facets.shape[1] > 1 else range(len(facets))
    for column in range(1, facets.shape[1]):
        suspects = np.compress(~facets[suspects, column].any(axis=1), suspects)
    return np.delete(facets, suspects, axis=0) if len(suspects) else facets


def empty_halfspaces(columns: int) -> Halfspaces:
    """The one inequality 0 <= -1."""
    return Halfspaces(-at_infinity(columns), packed.zeros(0, columns))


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
