"""Complementarity problems with free variables, which are eliminated before the search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from extremal._core import Control
from extremal.errors import LimitReached
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.lcp.paired_system import PairedSystem
from extremal.lcp.solution_set import SolutionSet
from extremal.lcp.solutions import first_solution, solve_system
from extremal.models.programs import integers
from extremal.models.programs.integers import Integers
from extremal.run.control import Run

if TYPE_CHECKING:
    from extremal.polyhedra.polyhedron import Polyhedron

Vectors = tuple[Vector, ...]

_BATCH = 128


@dataclass(frozen=True)
class Piece:
    """A polyhedron by its generators, which need not be minimal."""

    points: Vectors
    rays: Vectors
    lines: Vectors

    def projected(self, kept: Sequence[int]) -> "Piece":
        def cut(vectors: Vectors, *, keep_zero: bool = False) -> Vectors:
            short = {tuple(vector[j] for j in kept) for vector in vectors}
            return tuple(sorted(vector for vector in short if keep_zero or any(vector)))

        return Piece(cut(self.points, keep_zero=True), cut(self.rays), cut(self.lines))

    @property
    def is_point(self) -> bool:
        return len(self.points) == 1 and not self.rays and not self.lines

    def polyhedron(self) -> "Polyhedron":
        from extremal.polyhedra.polyhedron import Polyhedron

        return Polyhedron.from_generators(self.points, self.rays or None, self.lines or None)


class MixedSystem:
    """`equations (1, z) == 0`, where the first `signed` of z are nonnegative and the rest free.

    Each pair names two of the first kind whose product must be zero.
    """

    def __init__(
        self, equations: Integers, signed: int, pairs: list[tuple[int, int]], run: Run
    ) -> None:
        self._run, self._signed, self._pairs = run, signed, pairs
        basis = integers.null_space(equations, run.control)
        leading = np.array([np.flatnonzero(row)[0] for row in basis], int)
        self._basis, self._leading = basis[leading <= signed], leading[leading <= signed]
        #: The directions in which only free variables change.
        self.lines = tuple(map(integers.coordinates, basis[leading > signed]))

    def first(self) -> Vector | None:
        """One solution, if there is any."""
        found = first_solution(self._system, self._run.control)
        return None if found is None else self._lift(RationalMatrix([found]), 1)[0]

    def solutions(self) -> SolutionSet:
        """The whole set in the signed variables; at the time limit, what was found of it."""
        try:
            return solve_system(self._system, "auto", None, self._run)
        except LimitReached as limit:
            return limit.partial  # type: ignore[no-any-return]

    def vertices(self, solutions: SolutionSet, control: Control) -> Iterator[Vectors]:
        """In batches, so that a limit leaves some."""
        vertices = solutions._vertices(control, _BATCH)
        for start in range(0, solutions.vertex_count, _BATCH):
            if start == len(vertices):  # A product of blocks can be too large to list at once.
                vertices = solutions._vertices(control, 4 * start)
            yield self._lift(vertices[start : start + _BATCH], 1, control)

    def pieces(self, solutions: SolutionSet) -> Iterator[Piece]:
        """The maximal convex subsets."""
        for part in solutions._parts(self._run.control, convex=True):
            self._run.control.poll()
            yield Piece(self._lift(part.vertices, 1), self._lift(part.rays, 0), self.lines)

    @cached_property
    def _system(self) -> PairedSystem:
        # One more unknown, held at zero, keeps the system from having no row or no column.
        rows = integers.null_space(self._basis[:, : self._signed + 1], self._run.control)
        padded = integers.zeros(len(rows) + 1, self._signed + 2)
        padded[:-1, :-1] = rows
        padded[-1, -1] = 1
        return PairedSystem.of_equations(padded[:, 1:], -padded[:, 0], self._pairs)

    @cached_property
    def _lifting(self) -> Integers:
        """The basis, scaled so that all its leading entries are equal."""
        heads = self._basis[np.arange(len(self._basis)), self._leading]
        return self._basis * (np.lcm.reduce(heads) // heads)[:, np.newaxis]  # type: ignore[no-any-return]

    def _lift(self, signed: RationalMatrix, kind: int, control: Control | None = None) -> Vectors:
        """Points (`kind` 1) or directions (0), completed by their free variables."""
        control = control or self._run.control
        lifted: list[Vector] = []
        for start in range(0, len(signed), _BATCH):
            control.poll()
            rows = integers.unpacked(signed._packed[start : start + _BATCH])
            rows[:, 0] *= kind
            whole = integers.product(rows[:, self._leading], self._lifting, control)
            lifted += map(integers.coordinates, whole)
        return tuple(lifted)
