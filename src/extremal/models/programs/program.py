"""A quadratic program in integers, and changes of its variables."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from extremal._core import Control
from extremal.errors import InputError, check_flag
from extremal.exact import packed
from extremal.exact.numbers import as_vector, rational_rows
from extremal.models.programs import integers
from extremal.models.programs.integers import Integers
from extremal.polyhedra.constraints import ConstraintRows
from extremal.status import Status


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `scale * p' form p` over the points p = (1, x) with `rows p >= 0`."""

    form: Integers
    scale: Fraction
    rows: Integers

    @property
    def variables(self) -> int:
        return len(self.form) - 1

    @property
    def hessian(self) -> Integers:
        return self.form[1:, 1:]

    def value(self, point: Integers) -> Fraction:
        return self.scale * Fraction(point @ self.form @ point, point[0] ** 2)

    def within(self, basis: Integers, control: Control) -> "Program":
        """The program in y, where p = (1, y) basis. The basis is a point and some directions."""
        form = integers.restricted(self.form, basis, control)
        common = math.gcd(*form.flat) or 1
        rows = integers.product(self.rows, basis.T, control)
        # The program is feasible, so the rows that became constant hold.
        rows = rows[(rows[:, 1:] != 0).any(axis=1)]
        distinct = dict.fromkeys(tuple(integers.primitive(row)) for row in rows)
        rows = np.array(list(distinct), object).reshape(-1, len(basis))
        return Program(form // common, self.scale * common / basis[0, 0] ** 2, rows)

    def blocks(self) -> list[list[int]]:
        """The groups of variables that no term and no row links, the smallest first."""
        used = (self.rows[:, 1:] != 0).astype(np.float32)
        linked = (self.hessian != 0) | (used.T @ used > 0)
        waiting, blocks = np.ones(self.variables, bool), []
        while waiting.any():
            block = [int(waiting.argmax())]
            waiting[block] = False
            for j in block:
                block += np.flatnonzero(linked[j] & waiting).tolist()
                waiting &= ~linked[j]
            blocks.append(sorted(block))
        return sorted(blocks, key=len)

    def part(self, block: list[int]) -> "Program":
        """The program of one block, without the objective's constant."""
        kept = [0, *(j + 1 for j in block)]
        form, rows = self.form[np.ix_(kept, kept)], self.rows[:, kept]
        form[0, 0] = 0
        return Program(form, self.scale, rows[(rows[:, 1:] != 0).any(axis=1)])


class Finding(NamedTuple):
    """How the minimisation of a feasible program ended."""

    status: Status
    point: Integers | None = None
    ray: Integers | None = None
    #: At a limit, a proven lower bound.
    bound: Fraction | float = -math.inf

    def lifted(self, basis: Integers) -> "Finding":
        """In the variables from before `within(basis)`."""
        point, ray = (None if v is None else v @ basis for v in (self.point, self.ray))
        return self._replace(point=point, ray=ray)


def read_objective(Q: Any, c: Any, maximize: object) -> Program:
    """`x'Qx/2 + c x`, negated for a maximum, with no constraints yet."""
    check_flag("maximize", maximize)
    if Q is None and c is None:
        raise InputError("Q and c are both None, so there is no objective")
    costs = None if c is None else as_vector(c, "c")
    if Q is None:
        rational = packed.with_leading(1, packed.zeros(len(costs or ()), len(costs or ())))
    else:
        rational = rational_rows(Q, "Q")
    n = len(rational)
    if rational.shape[1] != n + 1:
        raise InputError(f"Q is {n} x {rational.shape[1] - 1}, but must be square")
    if costs is not None and len(costs) != n:
        raise InputError(f"c has {len(costs)} entries, but Q is {n} x {n}")
    rows, linear = integers.unpacked(rational), integers.homogeneous(costs or [0] * n)
    common = math.lcm(linear[0], *rows[:, 0])
    half = integers.zeros(n + 1, n + 1)
    half[1:, 1:] = rows[:, 1:] * (common // rows[:, :1])
    half[0, 1:] = linear[1:] * (2 * common // linear[0])
    form = -half - half.T if maximize else half + half.T
    return Program(form, Fraction(1, 4 * common), integers.zeros(0, n + 1))


def constrained(objective: Program, constraints: ConstraintRows) -> tuple[Program, Integers]:
    """The program with its inequalities, and its equations apart."""
    rows = integers.unpacked(constraints.rows)
    return replace(objective, rows=rows[constraints.equations :]), rows[: constraints.equations]
