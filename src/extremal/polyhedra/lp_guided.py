"""Finds an optimal basis in floating point (HiGHS, through SciPy) and solves for it exactly.

Nothing here is trusted: the caller checks the answer, and falls back on exact pivots.
"""

import math
import threading
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import flint
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse import csr_array

from extremal._core import arithmetic, lp
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra.lp_answer import Answer
from extremal.run.control import Run
from extremal.status import Status

_T = TypeVar("_T")
_PRIME = 2**61 - 1
_TIGHT = 1e-7
_HIGHS_INFEASIBLE, _HIGHS_UNBOUNDED = 2, 3


def guess(
    rows: Packed, equations: int, objective: Packed, run: Run, vertex: bool
) -> tuple[Answer | None, list[int]]:
    """A likely answer, and the rows that are likely to be in the last basis."""
    if len(rows) == 0 or rows.shape[1] == 1:
        return None, []
    status, tight, pivots = _float_optimum(rows, equations, objective, run)
    if status in (_HIGHS_INFEASIBLE, _HIGHS_UNBOUNDED):
        return _without_optimum(rows, equations, objective, run), []
    if status != 0:
        return None, []
    answer, basis = _basic_answer(rows, objective, tight, pivots, run)
    is_short = len(basis) < rows.shape[1] - 1
    if vertex and is_short and _is_feasible(rows, equations, answer.point, run):
        point = lp.find_vertex(rows, equations, answer.point, objective, True, run.control)[0]
        answer = answer._replace(point=point)
    return answer, basis


def _optimum(rows: Packed, equations: int, objective: Packed, run: Run) -> Answer | None:
    status, tight, pivots = _float_optimum(rows, equations, objective, run)
    return _basic_answer(rows, objective, tight, pivots, run)[0] if status == 0 else None


def _without_optimum(rows: Packed, equations: int, objective: Packed, run: Run) -> Answer | None:
    """Farkas multipliers and rays are optima of two problems that always have one."""
    count, columns = rows.shape[:2]
    nothing = packed.zeros(0, columns)
    # Minimise t >= 0 subject to b + a x + t >= 0, with each equation taken both ways.
    both = packed.concatenate([rows, packed.negated(rows[:equations])])
    t = packed.identity(columns + 1)[-1:]
    relaxed = packed.concatenate([both, np.ones((len(both), 1, 1), np.int64)], axis=1)
    first = _optimum(packed.concatenate([relaxed, t]), 0, t, run)
    if first is None:
        return None
    if first.point[0, -1].any():
        farkas = [
            (row, y) if row < count else (row - count, -y)
            for row, y in first.multipliers
            if row < len(both)
        ]
        return Answer(Status.INFEASIBLE, nothing, nothing, farkas, 1, first.pivots)
    # Minimise c d subject to a d >= 0 and c d >= -1.
    cone = [packed.with_leading(0, rows[:, 1:]), packed.with_leading(1, objective[:, 1:])]
    second = _optimum(packed.concatenate(cone), equations, objective, run)
    if second is None:
        return None
    ray = packed.primitive(packed.with_leading(0, second.point[:, 1:]))
    return Answer(Status.UNBOUNDED, first.point[:, :-1], ray, [], 1, first.pivots + second.pivots)


def _is_feasible(rows: Packed, equations: int, point: Packed, run: Run) -> bool:
    signs = packed.signs(packed.products(point, rows, run.control))[0]
    return bool(signs.min() >= 0 and not signs[:equations].any())


def _unit_rows(rows: Packed) -> NDArray[np.float64]:
    result = np.empty(rows.shape[:2])
    arithmetic.unit_rows(rows, result)
    return np.nan_to_num(result)


def _float_optimum(
    rows: Packed, equations: int, objective: Packed, run: Run
) -> tuple[int, list[int], int]:
    """SciPy's status, the tight rows with those that have multipliers first, and the pivots."""
    scaled = _unit_rows(rows)
    sizes = np.abs(scaled[:, 1:]).max(axis=1)
    scaled /= np.where(sizes > 1e-200, sizes, 1)[:, None]
    A, b, c = csr_array(-scaled[:, 1:]), scaled[:, 0], _unit_rows(objective[:, 1:])[0]
    options = {"dual_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-9}
    if math.isfinite(run.time_limit):
        options["time_limit"] = run.seconds_left
    k = equations
    result = _interruptibly(
        lambda: linprog(c, A[k:], b[k:], A[:k], b[:k], (None, None), "highs-ds", options=options),
        run,
    )
    if result.status != 0:
        return result.status, [], result.nit
    has_multiplier = np.append(np.ones(k), result.ineqlin.marginals) != 0
    slacks = np.abs(b - A @ result.x) / (1 + np.abs(b))
    order = np.argsort(np.where(has_multiplier, -1, slacks), kind="stable")
    return 0, order[(has_multiplier | (slacks < _TIGHT))[order]].tolist(), result.nit


def _interruptibly(task: Callable[[], _T], run: Run) -> _T:
    """HiGHS hears no Ctrl-C, so it runs on a thread that can be left behind."""
    outcome: list[Any] = []

    def work() -> None:
        try:
            outcome.append(task())
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.05)
        run.control.poll()
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    result: _T = outcome[0]
    return result


def _basic_answer(
    rows: Packed, objective: Packed, tight: list[int], pivots: int, run: Run
) -> tuple[Answer, list[int]]:
    """The point and multipliers of the first independent rows of `tight`, and those rows."""
    n = rows.shape[1] - 1
    entries = dict(zip(tight, packed.unpack(rows[tight])))
    c = packed.unpack(objective)[0]
    basis = [tight[k] for k in _independent([entries[i][1:] for i in tight], transpose=True)]
    run.control.poll()
    # Bounds fix their variables outright, which leaves a much smaller system.
    supports = {i: np.flatnonzero(rows[i, 1:].any(axis=1)) + 1 for i in basis}
    bounds = {int(supports[i][0]): i for i in basis if len(supports[i]) == 1}
    general = [i for i in basis if len(supports[i]) > 1]
    free = [j for j in range(1, n + 1) if j not in bounds]
    free = [free[k] for k in _independent([[entries[i][j] for j in free] for i in general])]
    run.control.poll()

    x = {0: Fraction(1)} | {j: Fraction(-entries[i][0], entries[i][j]) for j, i in bounds.items()}
    known = [(j, value) for j, value in x.items() if value]
    matrix = flint.fmpz_mat(len(free), len(free), [entries[i][j] for i in general for j in free])
    x |= zip(free, _solve(matrix, [-sum(entries[i][j] * v for j, v in known) for i in general]))
    run.control.poll()
    duals = _solve(matrix.transpose(), [c[j] for j in free])
    scale = math.lcm(*(y.denominator for y in duals))
    whole = [(i, int(y * scale)) for i, y in zip(general, duals) if y]
    y = {i: Fraction(value) for i, value in whole}
    for j, i in bounds.items():
        y[i] = Fraction(c[j] * scale - sum(entries[k][j] * v for k, v in whole), entries[i][j])
    extra = math.lcm(*(value.denominator for value in y.values()))

    point = packed.pack([[x.get(j, 0) for j in range(n + 1)]], n + 1)
    multipliers = [(i, int(value * extra)) for i, value in y.items() if value]
    nothing = packed.zeros(0, n + 1)
    return Answer(Status.OPTIMAL, point, nothing, multipliers, scale * extra, pivots), basis


def _independent(matrix: list[list[int]], transpose: bool = False) -> list[int]:
    """The first columns, or rows, that are independent modulo a prime, and so independent."""
    if not matrix or not matrix[0]:
        return []
    modular = flint.nmod_mat(flint.fmpz_mat(matrix), _PRIME)
    reduced, rank = (modular.transpose() if transpose else modular).rref()
    found, column = [], 0
    for row in range(rank):
        while reduced[row, column] == 0:
            column += 1
        found.append(column)
    return found


def _solve(matrix: Any, right: list[Any]) -> list[Fraction]:
    if not right:
        return []
    scale = math.lcm(*(value.denominator for value in right))
    solution = matrix.solve(flint.fmpz_mat([[int(value * scale)] for value in right]))
    return [Fraction(int(value.p), int(value.q) * scale) for value in solution.entries()]
