"""The methods of `Polyhedron` that compare sets and make new ones."""

from typing import Any, Self, TypedDict, Unpack

from extremal.polyhedra import facts, operations, queries
from extremal.polyhedra.described import Described
from extremal.polyhedra.forms import read_point
from extremal.run.control import Run
from extremal.run.progress import ProgressOption


class Options(TypedDict, total=False):
    """The keywords that every long call takes."""

    threads: int | None
    time_limit: float | None
    progress: ProgressOption


class SetOperations(Described):
    __slots__ = ()

    def contains(self, item: Any, **options: Unpack[Options]) -> bool:
        """Whether a point, or all of another polyhedron, lies in this one. Also `x in P`."""
        with Run("containment", **options) as run:
            if isinstance(item, Described):
                operations.check_operands(self, (item,))
                return queries.is_subset(item, self, run)
            return queries.has_point(self, read_point(item, "x", self.ambient_dim), run)

    def equals(self, other: Self, **options: Unpack[Options]) -> bool:
        """Whether the two are the same set, however they are described. Also `P == Q`."""
        if isinstance(other, Described) and other.ambient_dim != self.ambient_dim:
            return False
        operations.check_operands(self, (other,))
        # The direction that needs no conversion goes first.
        P, Q = (self, other) if self._has_generators else (other, self)
        with Run("equality", **options) as run:
            return queries.is_subset(P, Q, run) and queries.is_subset(Q, P, run)

    def intersection(self, *others: Self, **options: Unpack[Options]) -> Self:
        """The common part, also `P & Q`. It goes on from any vertices that are known already."""
        operations.check_operands(self, others)
        with Run("intersection", **options) as run:
            return operations.intersection([self, *others], run)

    def convex_hull(self, *others: Self, **options: Unpack[Options]) -> Self:
        """The closed convex hull of the union."""
        operations.check_operands(self, others)
        with Run("convex hull", **options) as run:
            return operations.convex_hull([self, *others], run)

    def minkowski_sum(self, other: Self, **options: Unpack[Options]) -> Self:
        """The set of all x + y with x in this set and y in the other. Also `P + Q`."""
        operations.check_operands(self, (other,))
        with Run("Minkowski sum", **options) as run:
            return operations.minkowski_sum(self, other, run)

    def image(self, M: Any, offset: Any = None, **options: Unpack[Options]) -> Self:
        """The set of all `M x + offset` with x in this set, whose vertices are not listed."""
        with Run("image", **options) as run:
            return operations.image(self, M, offset, run)

    def preimage(self, M: Any, offset: Any = None, **options: Unpack[Options]) -> Self:
        """The set of x with `M x + offset` in this set."""
        with Run("preimage", **options) as run:
            return operations.preimage(self, M, offset, run)

    def polar(self, **options: Unpack[Options]) -> Self:
        """The set of y with `y x <= 1` for all x in this set."""
        with Run("polar", **options) as run:
            return operations.polar(self, run)

    def project(self, coordinates: Any, **options: Unpack[Options]) -> Self:
        """The shadow on these coordinates, counted from 0 and in the order given.

        The work follows the size of the shadow; this set's vertices are not listed.

        >>> from extremal import Polyhedron
        >>> simplex = Polyhedron.from_standard_form([[1] * 50], [1])
        >>> simplex.project([0, 1]).volume
        Fraction(1, 2)
        """
        with Run("projection", **options) as run:
            return operations.project(self, coordinates, run)

    def __contains__(self, x: Any) -> bool:
        return self.contains(x)

    def __eq__(self, other: object) -> bool:
        return self.equals(other) if isinstance(other, type(self)) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.ambient_dim, facts.get(self, "dim")))

    def __le__(self, other: Self) -> bool:
        return other.contains(self) if isinstance(other, SetOperations) else NotImplemented

    def __and__(self, other: Self) -> Self:
        return self.intersection(other) if isinstance(other, SetOperations) else NotImplemented

    def __add__(self, other: Self) -> Self:
        return self.minkowski_sum(other) if isinstance(other, SetOperations) else NotImplemented
