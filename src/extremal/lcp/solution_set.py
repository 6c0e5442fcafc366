"""The whole solution set of a complementarity problem."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, NoReturn

from extremal._core import Control
from extremal.errors import LimitReached
from extremal.exact import display, packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector, as_vector
from extremal.lcp.factors import Factor, count_vertices, product_rays, product_vertices

if TYPE_CHECKING:
    from extremal.polyhedra.polyhedron import Polyhedron


class SolutionSet:
    """A union of polyhedra, as `lcp_solutions` and `complementary_solutions` return it.

    Not every combination of its vertices and rays is a solution: `pieces` says which are.
    `point in S` tests a point exactly, and the set is false when it is empty.
    Each attribute is worked out on first use, then kept.

    >>> from extremal import lcp_solutions
    >>> S = lcp_solutions([[-1, -1], [-1, -1]], [1, 1])
    >>> S.vertices
    RationalMatrix([[0, 0], [0, 1], [1, 0]])
    >>> S.is_finite, len(S.pieces), ["1/2", "1/2"] in S, [0, "1/2"] in S
    (False, 2, True, False)
    """

    # The set is the product of its factors, which may have far fewer vertices.
    _factors: tuple[Factor, ...]
    #: False for the `partial` of a `LimitReached`. Such a set has only `vertices` and `rays`.
    is_complete: bool

    def __init__(self, factors: Sequence[Factor], *, is_complete: bool = True) -> None:
        vars(self).update(_factors=tuple(factors), is_complete=is_complete)

    @property
    def vertex_count(self) -> int:
        """The number of vertices, which for independent blocks can be too many to list."""
        return count_vertices(self._factors)

    @cached_property
    def vertices(self) -> RationalMatrix:
        """The solutions that are vertices of the feasible region, each once."""
        return self._vertices(packed.unlimited(), self.vertex_count)

    @cached_property
    def rays(self) -> RationalMatrix:
        """The extreme directions along which some solution stays one, as coprime integers."""
        return RationalMatrix._of_integers(product_rays(self._factors))

    @property
    def is_empty(self) -> bool:
        if self.vertex_count == 0:
            self._need_whole()
        return self.vertex_count == 0

    @property
    def is_bounded(self) -> bool:
        self._need_whole()
        return len(self.rays) == 0

    @cached_property
    def is_finite(self) -> bool:
        """Whether the vertices are the only solutions."""
        return self._is_finite(packed.unlimited())

    @cached_property
    def pieces(self) -> "tuple[Polyhedron, ...]":
        """The maximal convex subsets. They are faces of the feasible region, and may overlap."""
        from extremal.polyhedra.polyhedron import Polyhedron

        return tuple(
            Polyhedron.from_generators(piece.vertices, piece.rays)
            for piece in self._parts(packed.unlimited(), convex=True)
        )

    @cached_property
    def components(self) -> "tuple[SolutionSet, ...]":
        """The connected components. Two of them can share the direction of a ray."""
        return tuple(self._parts(packed.unlimited(), convex=False))

    def __contains__(self, point: Any) -> bool:
        self._need_whole()
        unknowns = sum(len(factor.columns) for factor in self._factors)
        row = packed.pack([(1, *as_vector(point, "the point", unknowns))], unknowns + 1)
        return all(factor.holds(row) for factor in self._factors)

    def __bool__(self) -> bool:
        return not self.is_empty

    def __eq__(self, other: object) -> bool:
        """Whether the two are the same set. One that was cut short equals only itself."""
        if not isinstance(other, SolutionSet):
            return NotImplemented
        if self is other or not (self.is_complete and other.is_complete):
            return self is other
        return self.vertex_count == other.vertex_count and self._outline() == other._outline()

    def __hash__(self) -> int:
        return hash(self.vertex_count)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a SolutionSet cannot be changed")

    def __repr__(self) -> str:
        vertices = display.counted(self.vertex_count, "vertex", "vertices")
        note = "" if self.is_complete else ", cut short by a limit"
        return f"<SolutionSet: {vertices}, {display.counted(len(self.rays), 'ray')}{note}>"

    def _repr_html_(self) -> str:
        # There may be too many vertices to list.
        rays, count = self.rays[: display.MOST_ROWS // 2], self.vertex_count + len(self.rays)
        vertices = self._vertices(packed.unlimited(), display.MOST_ROWS - len(rays))
        rows = [*(("vertex", row) for row in vertices), *(("ray", row) for row in rays)]
        return display.table(repr(self), rows, count)

    def _vertices(self, control: Control, most: int) -> RationalMatrix:
        count = min(most, self.vertex_count)
        return RationalMatrix._of(product_vertices(self._factors, count, control))

    def _is_finite(self, control: Control) -> bool:
        return self.is_bounded and (
            self.is_empty or all(f.compatibility(control).all_isolated() for f in self._factors)
        )

    def _parts(self, control: Control, *, convex: bool) -> "Iterator[SolutionSet]":
        self._need_whole()
        if self.is_empty:
            return iter(())
        choices = []
        for factor in self._factors:
            graph = factor.compatibility(control)
            choices.append(map(factor.part, graph.pieces() if convex else graph.components()))
        return map(SolutionSet, product(*choices))

    def _outline(self) -> set[tuple[frozenset[Vector], frozenset[Vector]]]:
        pieces = self._parts(packed.unlimited(), convex=True)
        return {(frozenset(piece.vertices), frozenset(piece.rays)) for piece in pieces}

    def _need_whole(self) -> None:
        if not self.is_complete:
            raise LimitReached("a limit cut this solution set short: only its vertices are known")
