"""Tone's control variables: making two linear programs agree on an optimal point."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from extremal._core import TimeUp
from extremal.errors import InputError, check_flag
from extremal.exact import packed
from extremal.exact.matrix import as_matrix
from extremal.exact.numbers import Vector, as_bounds, as_vector, rereadable
from extremal.models.programs import integers
from extremal.models.programs.integers import Integers
from extremal.models.programs.mixed import MixedSystem
from extremal.models.programs.results import Alignment
from extremal.polyhedra.constraints import ConstraintRows, read_constraints
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run
from extremal.run.progress import ProgressOption
from extremal.status import Status


def align_optima(
    c: Any,
    d: Any,
    A: Any = None,
    b: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    lb: Any = None,
    ub: Any = None,
    *,
    K: Any = None,
    L: Any = None,
    F: Any = None,
    maximize: bool = False,
    whole: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> Alignment:
    """Find a control λ >= 0 at which one x minimises both `(c + K λ) x` and `(d + L λ) x`.

    The constraints of both are `A x <= b + F λ`, `A_eq x == b_eq` and `lb <= x <= ub`. K, L and F
    have a column for each control, and one that is left out is zero. With `whole`, the result also
    holds every such λ. Tone's own form has `maximize=True` and `lb=0`.

    >>> result = align_optima([3, 1], [1, 2], [[1, 1]], [1], lb=0, K=[[0], [1]],
    ...                       maximize=True, whole=True)
    >>> result, result.x
    (<Alignment solved, control (2)>, (Fraction(0, 1), Fraction(1, 1)))
    """
    check_flag("maximize", maximize)
    check_flag("whole", whole)
    with Run("aligning optima", threads, time_limit, progress) as run:
        first = as_vector(c, "c")
        n = len(first)
        second = as_vector(d, "d", n)
        b = rereadable(b)
        constraints = read_constraints(n, A, b, A_eq, b_eq, lb, ub)
        effects = _read_effects({"K": (K, n), "L": (L, n), "F": (F, constraints.inequalities)})
        if b is not None:  # No control moves an infinite right side.
            effects[2][[isinstance(side, float) for side in as_bounds(b, "b")]] = 0
        costs = [np.column_stack([_column(v), e]) for v, e in zip((first, second), effects)]
        problem = _Problem(costs, -1 if maximize else 1, effects[2], constraints)
        try:
            return _solve(problem, bool(whole), run)
        except TimeUp:
            return Alignment(Status.LIMIT)


@dataclass(frozen=True, eq=False)
class _Problem:
    """The unknowns are λ, the slacks and both programs' duals; then x and the equations' duals."""

    #: [c | K] and [d | L], in fractions.
    costs: list[Integers]
    sign: int
    shifts: Integers
    constraints: ConstraintRows

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        """The numbers of controls, inequalities with bounds, variables and equations."""
        e = self.constraints.equations
        m = len(self.constraints.rational) - e
        return self.shifts.shape[1], m, self.constraints.variables, e

    def equations(self) -> Integers:
        """Tone's Theorem 3: x is feasible, and complementary to duals of each program."""
        k, m, n, e = self.sizes
        rational = integers.unpacked(self.constraints.rational)
        rows = rational[:, 1:] * Fraction(1) / rational[:, :1]
        x = 1 + k + 3 * m
        matrix = integers.zeros(e + m + 2 * n, x + n + 2 * e)
        matrix[: e + m, 0], matrix[: e + m, x : x + n] = rows[:, 0], rows[:, 1:]
        matrix[e : e + len(self.shifts), 1 : 1 + k] = self.shifts
        matrix[e : e + m, 1 + k : 1 + k + m] = -integers.identity(m)
        for side, costs in enumerate(self.costs):
            block = matrix[e + m + side * n :][:n]
            block[:, : 1 + k] = -self.sign * costs
            block[:, 1 + k + (1 + side) * m :][:, :m] = rows[e:, 1:].T
            block[:, x + n + side * e :][:, :e] = rows[:e, 1:].T
        return integers.unpacked(packed.pack(matrix.tolist(), matrix.shape[1]))

    def result(self, z: Vector) -> Alignment:
        k, m, n, e = self.sizes
        control, x, free = z[:k], z[k + 3 * m :][:n], z[k + 3 * m + n :]
        first, second = (
            Fraction(_column(x) @ cost @ _column((1, *control))) for cost in self.costs
        )
        y, w = (
            self.constraints.split(dict(enumerate(free[s * e :][:e] + z[k + m + s * m :][:m])))
            for s in (0, 1)
        )
        return Alignment(Status.SOLVED, control, x, (first, second), (y, w))


def _solve(problem: _Problem, whole: bool, run: Run) -> Alignment:
    k, m, n, _ = problem.sizes
    equations, signed = problem.equations(), k + 3 * m
    nothing = () if whole else None
    if not _is_feasible(equations, signed, run):
        return Alignment(Status.INFEASIBLE, _pieces=nothing)
    pairs = [(k + i, k + side * m + i) for side in (1, 2) for i in range(m)]
    system = MixedSystem(equations, signed, pairs, run)
    first = system.first()
    if first is None:
        return Alignment(Status.UNSOLVABLE, _pieces=nothing)
    if not whole:
        return problem.result(first)
    try:
        solutions = system.solutions()
        if not solutions.is_complete:
            raise TimeUp
        pieces = list(system.pieces(solutions))
    except TimeUp:
        return replace(problem.result(first), status=Status.LIMIT)
    least = min((z for piece in pieces for z in piece.points), key=lambda z: (sum(z[:k]), z))
    kept = [*range(k), *range(signed, signed + n)]
    projected = tuple(dict.fromkeys(piece.projected(kept) for piece in pieces))
    return replace(problem.result(least), _pieces=projected)


def _is_feasible(equations: Integers, signed: int, run: Run) -> bool:
    size = equations.shape[1]
    rows = integers.pack(np.vstack([equations, integers.identity(size)[1 : 1 + signed]]))
    answer = minimize(rows, len(equations), packed.zeros(1, size), run, vertex=False)
    return answer.status is not Status.INFEASIBLE


def _read_effects(given: dict[str, tuple[Any, int]]) -> list[Integers]:
    """K, L and F from their data and heights. A flat sequence is one column."""
    matrices: dict[str, Integers] = {}
    for name, (data, height) in given.items():
        if data is None:
            continue
        data = rereadable(data)
        is_flat = np.ndim(np.array(data, object)) == 1 and not any(map(np.ndim, data))
        rows = [[v] for v in as_vector(data, name)] if is_flat else data
        matrix = as_matrix(rows, name)
        if len(matrix) != height:
            raise InputError(f"{name} has {len(matrix)} rows, but must have {height}")
        matrices[name] = np.array(matrix.tolist(), object).reshape(matrix.shape)
    widths = {name: matrix.shape[1] for name, matrix in matrices.items() if len(matrix)}
    if len(set(widths.values())) > 1:
        counts = ", ".join(f"{name} has {width}" for name, width in widths.items())
        raise InputError(f"K, L and F need one column for each control, but {counts}")
    k = max(widths.values(), default=0)
    return [
        matrices[name] if name in widths else integers.zeros(height, k)
        for name, (_, height) in given.items()
    ]


def _column(values: tuple[int | Fraction, ...]) -> Integers:
    return np.array(values, object)
