"""The public face of a polyhedron."""

from collections.abc import Iterator
from typing import Any, Self

from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.polyhedra import conversion, inputs, minimal
from extremal.polyhedra.cones import METHODS, Cone
from extremal.polyhedra.descriptions import Constraints, Generators, Halfspaces
from extremal.run.control import Run, check_choice
from extremal.run.progress import ProgressOption


class Polyhedron:
    """A convex polyhedron with exact rational data. Make one with a `from_...` method.

    Whatever it computes is computed on first use, and then kept.

    >>> P = Polyhedron.from_inequalities([[-1, 0], [0, -1], [2, 3]], [0, 0, 1])
    >>> [tuple(map(str, vertex)) for vertex in sorted(P.vertices)]
    [('0', '0'), ('0', '1/3'), ('1/2', '0')]
    """

    __slots__ = ("_from_generators", "_given", "_known_generators", "_known_halfspaces")
    _given: Cone
    _from_generators: bool
    _known_generators: Generators | None
    _known_halfspaces: Halfspaces | None

    def __init__(self, *_arguments: object, **_options: object) -> None:
        raise TypeError("use Polyhedron.from_inequalities, from_standard_form or from_generators")

    @classmethod
    def _of(cls, given: Cone, *, from_generators: bool) -> Self:
        polyhedron = object.__new__(cls)
        polyhedron._given = given
        polyhedron._from_generators = from_generators
        polyhedron._known_generators = polyhedron._known_halfspaces = None
        return polyhedron

    @classmethod
    def from_inequalities(cls, A: Any, b: Any, A_eq: Any = None, b_eq: Any = None) -> Self:
        """The set of x with `A x <= b` and `A_eq x == b_eq`. The variables are free."""
        return cls._of(inputs.inequality_cone(A, b, A_eq, b_eq), from_generators=False)

    @classmethod
    def from_standard_form(cls, A: Any, b: Any) -> Self:
        """The set of x with `A x == b` and `x >= 0`."""
        return cls._of(inputs.standard_form_cone(A, b), from_generators=False)

    @classmethod
    def from_generators(cls, points: Any, rays: Any = None, lines: Any = None) -> Self:
        """conv(points) + cone(rays) + span(lines), with one generator to a row.

        Rays or lines without any point make a cone at the origin. With none, the set is empty.
        """
        return cls._of(inputs.generator_cone(points, rays, lines), from_generators=True)

    def convert(
        self,
        method: str = "auto",
        *,
        threads: int | None = None,
        time_limit: float | None = None,
        progress: ProgressOption = None,
        memory_limit: float | None = None,
    ) -> Self:
        """Find the description that was not given, unless it is known already. Returns self.

        At a limit it raises `LimitReached`, whose `partial` holds some of the vertices (a
        `RationalMatrix`) or, for a set given by generators, some of the facets.
        """
        check_choice("method", method, METHODS)
        task = "facets" if self._from_generators else "vertices"
        with Run(task, threads, time_limit, progress, memory_limit) as run:
            if self._from_generators:
                self._halfspaces(run, method)
            else:
                self._generators(run, method)
        return self

    def iter_vertices(
        self,
        *,
        threads: int | None = None,
        time_limit: float | None = None,
        progress: ProgressOption = None,
    ) -> Iterator[Vector]:
        """Yield each vertex once, in memory that does not grow with their number."""
        run = Run("vertices", threads, time_limit, progress)
        if self._known_generators is None and not self._from_generators:
            return conversion.stream_vertices(self._given, run)
        with run:
            return iter(RationalMatrix._of(self._generators(run).points))

    @property
    def vertices(self) -> RationalMatrix:
        """Where there are lines: the point of each minimal face that is orthogonal to them."""
        return RationalMatrix._of(self._generators().points)

    @property
    def rays(self) -> RationalMatrix:
        """The extreme rays, orthogonal to the lines, as coprime integers."""
        return RationalMatrix._of_integers(self._generators().rays[:, 1:])

    @property
    def lines(self) -> RationalMatrix:
        """A basis of the directions in which the set runs both ways, as coprime integers."""
        return RationalMatrix._of_integers(self._generators().lines[:, 1:])

    @property
    def facets(self) -> Constraints:
        """One inequality `a x <= b` for each facet. An empty set has the one row `0 <= -1`."""
        return Constraints(self._halfspaces().facets)

    @property
    def equations(self) -> Constraints:
        """Independent equations `a x == b` of the affine hull."""
        return Constraints(self._halfspaces().equations)

    @property
    def ambient_dim(self) -> int:
        """The number of coordinates."""
        return int(self._given.rows.shape[1]) - 1

    @property
    def dim(self) -> int:
        """The dimension of the affine hull; -1 for the empty set."""
        return -1 if self.is_empty else self.ambient_dim - len(self.equations)

    @property
    def is_empty(self) -> bool:
        return len(self._given.rows if self._from_generators else self.vertices) == 0

    @property
    def is_bounded(self) -> bool:
        return len(self.rays) + len(self.lines) == 0

    def _generators(self, run: Run | None = None, method: str = "auto") -> Generators:
        if self._known_generators is None:
            run = run or Run("vertices")
            if self._from_generators:
                found = minimal.minimal_generators(self._given, self._halfspaces(run, method), run)
            else:
                found = conversion.to_generators(self._given, run, method)
            self._known_generators = found
        return self._known_generators

    def _halfspaces(self, run: Run | None = None, method: str = "auto") -> Halfspaces:
        if self._known_halfspaces is None:
            run = run or Run("facets")
            if self._from_generators:
                found = conversion.to_halfspaces(self._given, run, method)
            else:
                found = minimal.minimal_halfspaces(self._given, self._generators(run, method), run)
            self._known_halfspaces = found
        return self._known_halfspaces

    def __repr__(self) -> str:
        rows, linear = map(len, self._given)
        if self._from_generators:
            given = f"{rows + linear} generators"
        else:
            given = f"{rows - 1} inequalities" + (f" and {linear} equations" if linear else "")
        return f"<Polyhedron in R^{self.ambient_dim}, given by {given}>"
