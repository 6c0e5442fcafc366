"""What the file readers return, as the plain lists of numbers that the checks take."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from extremal.errors import InputError
from extremal.exact.matrix import as_matrix
from extremal.exact.numbers import as_bounds, as_vector, to_fraction
from extremal.formats.cdd import CddFile
from extremal.formats.lcp import LCPFile
from extremal.formats.lp import LPFile
from extremal.formats.qp import QPFile
from extremal.verify.algebra import Vector, negated, unit
from extremal.verify.cones import Cone
from extremal.verify.lcp import LCP, Bounds
from extremal.verify.paired import PairedSystem
from extremal.verify.programs import Program
from extremal.verify.result import Number


def to_cone(file: CddFile) -> Cone:
    width = file.dimension + 1
    rows: list[Vector] = [row for i, row in enumerate(file.rows) if i not in file.linearity]
    linear: list[Vector] = [file.rows[i] for i in sorted(file.linearity)]
    if not file.is_generators:
        rows += [unit(width, j) for j in range(width if file.nonnegative else 1)]
        return Cone(False, width, rows, linear)
    rows = [_point(row) for row in rows]
    if free := [_point(row) for row in linear if row[0]]:
        # A point under `linearity` may have a negative weight: the rest become directions from it.
        rows = [free[0], *(_seen_from(free[0], row) for row in rows)]
        linear = [_seen_from(free[0], row) for row in linear]
    elif file.rows and not any(row[0] for row in rows):
        rows.append(unit(width, 0))  # Rays alone are a cone with its apex at the origin.
    return Cone(True, width, rows, linear)


def to_lcp(file: LCPFile) -> LCP | PairedSystem:
    if file.pairs is not None:
        columns = file.A.shape[1]
        return PairedSystem(list(file.A), file.b, file.pairs, columns, columns)
    n = len(file.q)
    lower, upper = file.box or (0, None)
    return LCP(
        _sparse_rows(file.M),
        as_vector(file.q, "q"),
        _bounds(lower, "lb", n, -math.inf),
        _bounds(upper, "ub", n, math.inf),
        _bounds(file.require_at_most, "require_at_most", n, math.inf),
    )


def to_linear_program(file: LPFile) -> Program:
    assert file.c is not None
    if file.generators is not None:
        return Program((), file.c, file.offset, file.maximize, to_cone(file.generators), {})
    return _program(file.c, file.offset, file.maximize, file.constraints)


def to_quadratic_program(file: QPFile) -> Program:
    given = file.arguments
    Q = [] if given["Q"] is None else list(as_matrix(given["Q"], "Q"))
    c = [0] * len(Q) if given.get("c") is None else as_vector(given["c"], "c")
    if Q and not len(Q) == len(Q[0]) == len(c):
        raise InputError("Q must be square, with one row for each entry of c")
    symmetric = [[(a + b) / 2 for a, b in zip(*pair)] for pair in zip(Q, zip(*Q))]
    return replace(_program(c, file.offset, given["maximize"], given), Q=symmetric)


def _point(row: Vector) -> Vector:
    return row if row[0] in (0, 1) else [Fraction(value, row[0]) for value in row]


def _seen_from(point: Vector, row: Vector) -> Vector:
    return [a - row[0] * p for a, p in zip(row, point)]


def _sparse_rows(M: Any) -> list[dict[int, Number]]:
    if not hasattr(M, "tocsr"):
        return [{j: a for j, a in enumerate(row) if a} for row in as_matrix(M, "M")]
    rows: list[dict[int, Number]] = [{} for _ in range(M.shape[0])]
    entries, exact = M.tocoo(), lru_cache(to_fraction)
    entries.sum_duplicates()
    for i, j, value in zip(entries.row.tolist(), entries.col.tolist(), entries.data):
        rows[i][j] = exact(value, "an entry of M")
    return rows


def _bounds(data: Any, name: str, length: int, missing: float) -> Bounds:
    if not isinstance(data, list | tuple) and getattr(data, "ndim", 0) == 0:
        return as_bounds([missing if data is None else data], name) * length
    return as_bounds([missing if value is None else value for value in data], name, length)


def _program(c: Vector, offset: Number, maximize: bool, given: Mapping[str, Any]) -> Program:
    n = len(c)
    lower = _bounds(given.get("lb"), "lb", n, -math.inf)
    upper = _bounds(given.get("ub"), "ub", n, math.inf)
    constraints = {
        "inequalities": _rows(given, "A", "b", n),
        "lower": [_row(negated(unit(n, j)), -bound) for j, bound in enumerate(lower)],
        "upper": [_row(unit(n, j), bound) for j, bound in enumerate(upper)],
    }
    rows = [row for part in constraints.values() for row in part]
    equations = _rows(given, "A_eq", "b_eq", n)
    region = Cone(False, n + 1, rows, equations)
    return Program((), c, offset, maximize, region, {**constraints, "equations": equations})


def _rows(given: Mapping[str, Any], left: str, right: str, columns: int) -> Sequence[Vector]:
    A = as_matrix([] if given.get(left) is None else given[left], left, columns)
    b = as_bounds([] if given.get(right) is None else given[right], right, len(A))
    return [_row(a, side) for a, side in zip(A, b)]


def _row(a: Vector, b: Number | float) -> Vector:
    """`a x <= b`. With an infinite b it always holds, or never."""
    return [1 if b > 0 else -1, *[0] * len(a)] if isinstance(b, float) else [b, *negated(a)]
