"""All Karush-Kuhn-Tucker points of a quadratic program."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from extremal._core import Control, TimeUp
from extremal.errors import LimitReached
from extremal.exact import display, packed
from extremal.exact.numbers import Vector
from extremal.lcp.solution_set import SolutionSet
from extremal.models.programs import integers
from extremal.models.programs.integers import Integers
from extremal.models.programs.mixed import MixedSystem, Piece, Vectors
from extremal.models.programs.program import Finding, Program, constrained
from extremal.polyhedra.constraints import ConstraintRows, Multipliers
from extremal.run.control import Run
from extremal.status import Status

if TYPE_CHECKING:
    from extremal.polyhedra.polyhedron import Polyhedron

#: After the time limit, how long the work of writing out what was found may take.
GRACE_SECONDS = 0.3


class KKTPoint(NamedTuple):
    x: Vector
    value: Fraction
    #: As in `QPResult`. Where they are not unique, one choice.
    multipliers: Multipliers

    def _repr_html_(self) -> str:
        return display.table("KKTPoint", [("x", self.x), ("value", [self.value])])


@dataclass(frozen=True, repr=False)
class KKTPoints(Sequence[KKTPoint]):
    """The extreme KKT points, each once, the best first. `pieces` holds any others."""

    _points: tuple[KKTPoint, ...]
    # None if a limit cut the list short.
    _pieces: tuple[Piece, ...] | None = field(compare=False)

    def __len__(self) -> int:
        return len(self._points)

    def __getitem__(self, index: Any) -> Any:
        return self._points[index]

    @property
    def is_complete(self) -> bool:
        """False for the `partial` of a `LimitReached`, which has no `is_finite` and no `pieces`."""
        return self._pieces is not None

    @property
    def is_finite(self) -> bool:
        """Whether the listed points are the only KKT points."""
        return all(piece.is_point for piece in self._all_pieces())

    @cached_property
    def pieces(self) -> "tuple[Polyhedron, ...]":
        """Polyhedra whose union is the set of KKT points. The objective is constant on each."""
        return tuple(piece.polyhedron() for piece in self._all_pieces())

    def __repr__(self) -> str:
        note = "cut short by a limit" if not self.is_complete else "extreme, of infinitely many"
        return (
            f"<KKTPoints: {len(self)}{'' if self.is_complete and self.is_finite else ' ' + note}>"
        )

    def _repr_html_(self) -> str:
        rows = enumerate((point.x, point.value) for point in self._points)
        return display.table(repr(self), rows, len(self), ("x", "value"))

    def _all_pieces(self) -> tuple[Piece, ...]:
        if self._pieces is None:
            raise LimitReached("a limit cut this list short: only its points are known")
        return self._pieces


def list_points(objective: Program, constraints: ConstraintRows, sign: int, run: Run) -> KKTPoints:
    """`sign` is -1 if the objective was negated, for a maximum."""
    program, equations = constrained(objective, constraints)
    m, n = len(program.rows), program.variables
    units = [2 * program.scale * d for (d,) in packed.unpack(constraints.rational[:, :1])]
    points: dict[Vector, KKTPoint] = {}

    def record(vertices: Vectors) -> None:
        for z in vertices:
            if (x := z[2 * m : 2 * m + n]) not in points:
                by_row = (*z[2 * m + n :], *z[m : 2 * m])
                scaled = {row: y * units[row] for row, y in enumerate(by_row) if y}
                value = sign * program.value(integers.homogeneous(x))
                points[x] = KKTPoint(x, value, constraints.split(scaled))

    pieces = None
    with suppress(TimeUp):
        system = _conditions(program, equations, run)
        solutions = system.solutions()
        for batch in system.vertices(solutions, _finishing(solutions, run)):
            record(batch)
        if solutions.is_complete and not system.lines and solutions._is_finite(run.control):
            pieces = tuple(Piece((x,), (), ()) for x in points)
        elif solutions.is_complete:
            kept = range(2 * m, 2 * m + n)
            pieces = tuple(dict.fromkeys(p.projected(kept) for p in system.pieces(solutions)))
    ordered = sorted(points.values(), key=lambda point: (sign * point.value, point.x))
    return KKTPoints(tuple(ordered), pieces)


def best_point(program: Program, run: Run) -> Finding:
    """Tone's method, for a polytope within the unit cube."""
    system = _conditions(program, program.rows[:0], run)
    solutions = system.solutions()
    best, least = None, None
    with suppress(TimeUp):
        for batch in system.vertices(solutions, _finishing(solutions, run)):
            for z in batch:
                point = integers.homogeneous(z[2 * len(program.rows) :])
                value = program.value(point)
                if least is None or value < least:
                    best, least = point, value
        if solutions.is_complete:
            return Finding(Status.OPTIMAL, best)
    form = program.form
    falls = np.minimum(form, 0).sum() + max(form[0, 0], 0)
    return Finding(Status.LIMIT, best, bound=program.scale * falls)


def _finishing(solutions: SolutionSet, run: Run) -> Control:
    return run.control if solutions.is_complete else Control(1, GRACE_SECONDS, None)


def _conditions(program: Program, equations: Integers, run: Run) -> MixedSystem:
    """The unknowns are the slacks, their multipliers, x, and the equations' multipliers."""
    rows, form = program.rows, program.form
    m, n, e = len(rows), program.variables, len(equations)
    zeros = integers.zeros
    matrix = np.block(
        [
            [rows[:, :1], -integers.identity(m), zeros(m, m), rows[:, 1:], zeros(m, e)],
            [equations[:, :1], zeros(e, 2 * m), equations[:, 1:], zeros(e, e)],
            [form[1:, :1], zeros(n, m), -rows[:, 1:].T, form[1:, 1:], -equations[:, 1:].T],
        ]
    )
    return MixedSystem(matrix, 2 * m, [(i, m + i) for i in range(m)], run)
