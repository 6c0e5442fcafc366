"""The public face of a polyhedron."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, Unpack, cast

import numpy as np
from numpy.typing import NDArray

from extremal._core import TimeUp
from extremal.errors import InputError, check_flag
from extremal.exact import display
from extremal.exact.matrix import RationalMatrix, as_matrix
from extremal.exact.numbers import Vector, as_vector, rereadable
from extremal.polyhedra import bases, conversion, facts, inputs, queries
from extremal.polyhedra.akgul import Decomposition, VertexResult
from extremal.polyhedra.approximation import Approximation, approximate, checked_tolerance
from extremal.polyhedra.cones import METHODS
from extremal.polyhedra.descriptions import Constraints, known_rows
from extremal.polyhedra.faces import Face, smallest_face
from extremal.polyhedra.forms import read_point
from extremal.polyhedra.lp import LPResult
from extremal.polyhedra.point_hull import as_cloud
from extremal.polyhedra.redundancy import Irredundant
from extremal.polyhedra.repair import read_tolerance
from extremal.polyhedra.set_operations import Options, SetOperations
from extremal.run.control import CheckpointOption, Run, check_choice
from extremal.run.progress import ProgressOption
from extremal.status import Status

if TYPE_CHECKING:
    from extremal.run.estimate import Estimate


class Polyhedron(SetOperations):
    """A convex polyhedron with exact rational data. Make one with a `from_...` method.

    Whatever it computes is computed on first use, and then kept.

    >>> P = Polyhedron.from_inequalities([[-1, 0], [0, -1], [2, 3]], [0, 0, 1])
    >>> [tuple(map(str, vertex)) for vertex in sorted(P.vertices)]
    [('0', '0'), ('0', '1/3'), ('1/2', '0')]
    """

    __slots__ = ()

    def __init__(self, *_arguments: object, **_options: object) -> None:
        raise TypeError("use Polyhedron.from_inequalities, from_standard_form or from_generators")

    @classmethod
    def from_inequalities(cls, A: Any, b: Any, A_eq: Any = None, b_eq: Any = None) -> Self:
        """The set of x with `A x <= b` and `A_eq x == b_eq`. The variables are free."""
        A, A_eq = (M if M is None else as_matrix(M, name) for M, name in ((A, "A"), (A_eq, "A_eq")))
        polyhedron = cls._of(inputs.inequality_cone(A, b, A_eq, b_eq), from_generators=False)
        polyhedron._facts["matrices"] = [M._packed for M in (A_eq, A) if M is not None]
        return polyhedron

    @classmethod
    def from_standard_form(cls, A: Any, b: Any) -> Self:
        """The set of x with `A x == b` and `x >= 0`."""
        A = as_matrix(A, "A")
        polyhedron = cls._of(inputs.standard_form_cone(A, b), from_generators=False)
        polyhedron._facts["matrices"] = [A._packed]
        return polyhedron

    @classmethod
    def from_generators(cls, points: Any, rays: Any = None, lines: Any = None) -> Self:
        """conv(points) + cone(rays) + span(lines), with one generator to a row.

        Rays or lines without any point make a cone at the origin. With none, the set is empty.
        """
        if rays is None and lines is None and (cloud := as_cloud(points)) is not None:
            return cls._of(cloud, from_generators=True)
        return cls._of(inputs.generator_cone(points, rays, lines), from_generators=True)

    def convert(
        self,
        method: str = "auto",
        *,
        threads: int | None = None,
        time_limit: float | None = None,
        progress: ProgressOption = None,
        memory_limit: float | None = None,
        checkpoint: CheckpointOption = None,
        client: object = None,
    ) -> Self:
        """Find the description that was not given, unless it is known already. Returns self.

        At a limit it raises `LimitReached`, whose `partial` holds some of the vertices (a
        `RationalMatrix`) or, for a set given by generators, some of the facets. With the path of
        a `checkpoint`, the same call goes on from where it was stopped. With a Dask `client`, or
        a scheduler's address, reverse search runs on that cluster.
        """
        check_choice("method", method, METHODS)
        task = "facets" if self._from_generators else "vertices"
        with Run(task, threads, time_limit, progress, memory_limit) as run:
            run.prolong(checkpoint, client, method, task, lambda: self._given)
            if run.long is None:
                (self._halfspaces if self._from_generators else self._generators)(run, method)
            elif self._from_generators and self._known_halfspaces is None:
                self._known_halfspaces = conversion.to_halfspaces(self._given, run, method)
            elif not self._from_generators and self._known_generators is None:
                self._known_generators = conversion.to_generators(self._given, run, method)
        return self

    def estimate(
        self, *, threads: int | None = None, time_limit: float | None = None
    ) -> "Estimate":
        """How many facets, or vertices and rays, `convert` would find, and how long it would take.

        It samples for about five seconds, or less under a `time_limit`.

        >>> Polyhedron.from_generators([[0, 0], [0, 2], [2, 0], [2, 2]]).estimate().count
        4
        """
        from extremal.polyhedra.estimate import of_conversion

        with Run("estimate", threads, time_limit) as run:
            return of_conversion(self._given, self._from_generators, run)

    def compute(self, *properties: str, **options: Unpack[Options]) -> Self:
        """Compute the named properties now, under `threads`, `time_limit` and `progress`.

        >>> square = Polyhedron.from_generators([[0, 0], [0, 2], [2, 0], [2, 2]])
        >>> square.compute("volume", threads=1, time_limit=60).volume
        Fraction(4, 1)
        """
        for name in properties:
            check_choice("a property", name, facts.FINDERS)
        with Run(", ".join(properties), **options) as run:
            for name in properties:
                facts.get(self, name, run)
        return self

    def approximate(self, tolerance: Any, **options: Unpack[Options]) -> Approximation:
        """For rounded data: merge near-equal vertices and near-coplanar facets.

        A point x is near what lies within `tolerance * max(1, |x|)` of it. The result has
        `vertices`, `rays`, `lines`, `facets` and `equations`, and `exact` is False.

        >>> P = Polyhedron.from_generators([[0, 0], [1, 0], [0, 1], [0.333334, 0.666667]])
        >>> len(P.vertices), P.approximate(tolerance=1e-5)
        (4, <Approximation within 1e-05: 3 vertices, 3 facets>)
        """
        tolerance = checked_tolerance(tolerance)
        with Run("approximation", **options) as run:
            return approximate(self, tolerance, run)

    def iter_vertices(
        self,
        *,
        threads: int | None = None,
        time_limit: float | None = None,
        progress: ProgressOption = None,
        checkpoint: CheckpointOption = None,
        client: object = None,
    ) -> Iterator[Vector]:
        """Yield each vertex once, in memory that does not grow with their number.

        A stream that goes on from a `checkpoint` begins with the vertices that are stored there.
        """
        run = Run("vertices", threads, time_limit, progress)
        if self._from_generators and (checkpoint is not None or client is not None):
            raise InputError("a checkpoint or a cluster needs a set that is given by inequalities")
        if self._known_generators is None and not self._from_generators:
            run.prolong(checkpoint, client, "auto", "vertices", lambda: self._given)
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
    def dim(self) -> int:
        """The dimension of the affine hull; -1 for the empty set."""
        return int(facts.get(self, "dim"))

    @property
    def is_empty(self) -> bool:
        return bool(facts.get(self, "is_empty"))

    @property
    def is_bounded(self) -> bool:
        return bool(facts.get(self, "is_bounded"))

    @property
    def interior_point(self) -> Vector | None:
        """A point of the relative interior; None for the empty set."""
        return cast(Vector | None, facts.get(self, "interior_point"))

    @property
    def irredundant(self) -> Irredundant:
        """Which of the given rows, or generators, are needed, and which hide equations or lines."""
        return cast(Irredundant, facts.get(self, "irredundant"))

    @property
    def incidence(self) -> Any:
        """A boolean `scipy.sparse.csr_array`: whether `vertices[i]` lies on `facets[j]`."""
        return facts.get(self, "incidence").copy()

    @property
    def vertex_graph(self) -> Any:
        """A boolean `scipy.sparse.csr_array`: whether an edge joins two of the `vertices`."""
        return facts.get(self, "vertex_graph").copy()

    @property
    def facet_graph(self) -> Any:
        """A boolean `scipy.sparse.csr_array`: whether two of the `facets` meet in a ridge."""
        return facts.get(self, "facet_graph").copy()

    @property
    def f_vector(self) -> tuple[int, ...]:
        """The numbers of faces of dimension 0, 1, ..., `dim`. The last is the set itself."""
        return cast(tuple[int, ...], facts.get(self, "f_vector"))

    @property
    def volume(self) -> Fraction | float:
        """In the ambient space: 0 if the set is flat, else `math.inf` if it is unbounded."""
        return cast(Fraction | float, facts.get(self, "volume"))

    @property
    def centroid(self) -> Vector:
        """The centre of mass of a polytope, within its affine hull."""
        return cast(Vector, facts.get(self, "centroid"))

    @property
    def triangulation(self) -> NDArray[np.int64]:
        """Simplices that tile a polytope, one to a row, as `dim + 1` indices into `vertices`."""
        return np.array(facts.get(self, "triangulation"))

    def minimize(self, c: Any, **options: Unpack[Options]) -> LPResult:
        """Minimise `c x`, as `solve_lp` does. A set given by generators has no multipliers."""
        return self._optimum(c, False, options)

    def maximize(self, c: Any, **options: Unpack[Options]) -> LPResult:
        """Maximise `c x`."""
        return self._optimum(c, True, options)

    def _optimum(self, c: Any, maximize: bool, options: Options) -> LPResult:
        with Run("linear program", **options) as run:
            try:
                return queries.optimum(self, as_vector(c, "c", self.ambient_dim), maximize, run)
            except TimeUp:
                return LPResult(Status.LIMIT)

    def find_vertex(
        self,
        start: Any,
        objective: Any = None,
        *,
        stay_in_face: bool = False,
        tolerance: Any = None,
        **options: Unpack[Options],
    ) -> VertexResult:
        """From a feasible point to a vertex where `objective x` is no higher, in at most n pivots.

        The vertex need not be optimal. With `stay_in_face`, rows tight at the start stay tight.
        A start just outside is first moved to the nearest feasible point, if no coordinate changes
        by more than `tolerance * max(1, max |start|)`. By default that is 1e-6 for a start in
        floats, and 0 for an exact one.

        >>> P = Polyhedron.from_inequalities([[-1, 0], [0, -1], [1, 1]], [0, 0, 6])
        >>> P.find_vertex([1.0, 5.00000001], [0, -1]).vertex == (0, 6)
        True
        """
        check_flag("stay_in_face", stay_in_face)
        n, start = self.ambient_dim, rereadable(start)
        c = (Fraction(0),) * n if objective is None else as_vector(objective, "objective", n)
        point, slack = read_point(start, "start", n), read_tolerance(tolerance, start)
        with Run("vertex", **options) as run:
            point = queries.inside(self, point, slack, "start", run)
            return queries.find_vertex(self, point, c, bool(stay_in_face), run)

    def decompose(self, x: Any, *, tolerance: Any = 0, **options: Unpack[Options]) -> Decomposition:
        """Write x exactly as a convex combination of vertices, plus extreme rays and lines.

        At most n + 1 terms are needed in all. `tolerance` is as for `find_vertex`, but by default
        the point is never moved.

        >>> P = Polyhedron.from_inequalities([[-1, 0], [0, -1], [1, 1]], [0, 0, 6])
        >>> sorted(map(str, P.decompose([1, 2]).weights))
        ['1/2', '1/3', '1/6']
        """
        point, slack = read_point(x, "x", self.ambient_dim), read_tolerance(tolerance, x)
        with Run("decomposition", **options) as run:
            return queries.decompose(self, queries.inside(self, point, slack, "x", run), run)

    def face(self, x: Any, **options: Unpack[Options]) -> Face:
        """The smallest face that holds the point x."""
        point = read_point(x, "x", self.ambient_dim)
        with Run("face", **options) as run:
            return smallest_face(self, queries.inside(self, point, Fraction(0), "x", run), run)

    def iter_bases(self, **options: Unpack[Options]) -> Iterator[bases.Basis]:
        """Yield each feasible basis of `A x == b`, `x >= 0` once, as `(columns, vertex)`.

        >>> P = Polyhedron.from_standard_form([[-1, 1]], [0])
        >>> sorted(basis.columns for basis in P.iter_bases())
        [(0,), (1,)]
        """
        bases.check_standard_form(None if self._from_generators else self._given.rows)
        return bases.feasible_bases(self._given.linear, Run("bases", **options))

    def __repr__(self) -> str:
        rows, linear = map(len, self._given)
        if self._from_generators:
            given = display.counted(rows + linear, "generator")
        else:
            given = display.counted(rows - 1, "inequality", "inequalities")
            given += f" and {display.counted(linear, 'equation')}" if linear else ""
        return f"<Polyhedron in R^{self.ambient_dim}, given by {given}>"

    def _repr_html_(self) -> str:
        """Shows what is known already, and computes nothing."""
        return display.matrices(
            repr(self), known_rows(self._known_generators, self._known_halfspaces)
        )
