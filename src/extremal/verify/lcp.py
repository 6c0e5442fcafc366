"""Checks one solution of an LCP, or the statement that there is none."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from extremal.verify.algebra import Vector, dot, negated, unit
from extremal.verify.paired import STATUSES, PairedSystem, check_unsolvable
from extremal.verify.result import Claims, Entry, Number, proved, require, unproved

Bounds = Sequence[Number | float]

_EPSILON = Fraction(1, 2**52)


@dataclass(frozen=True)
class LCP:
    """lower <= z <= upper, and w = M z + q is >= 0 below `upper` and <= 0 above `lower`.

    Only solutions with z <= cap count. A row of M holds its nonzero entries.
    """

    M: Sequence[Mapping[int, Number]]
    q: Vector
    lower: Bounds
    upper: Bounds
    cap: Bounds

    def w(self, z: Vector) -> list[Number]:
        return [sum((a * z[j] for j, a in row.items()), q) for row, q in zip(self.M, self.q)]

    def violations(self, z: Vector, w: Vector) -> list[Number]:
        return [
            max(-w_i if z_i < high else 0, w_i if z_i > low else 0, 0)
            for z_i, w_i, low, high in zip(z, w, self.lower, self.upper)
        ]

    @property
    def is_standard(self) -> bool:
        return not any(self.lower) and all(b == math.inf for b in (*self.upper, *self.cap))

    def paired(self) -> PairedSystem:
        """A standard LCP as w - M z = q, in the variables (z, w)."""
        n = len(self.q)
        dense = [[row.get(j, 0) for j in range(n)] for row in self.M]
        A = [[*negated(row), *unit(n, i)] for i, row in enumerate(dense)]
        return PairedSystem(A, self.q, [(i, n + i) for i in range(n)], 2 * n, n)


def check_lcp(problem: LCP, result: Entry) -> Claims:
    status = result["status"].word(*STATUSES)
    if status == "solved":
        yield from _check_solution(problem, result)
    elif status == "infeasible":
        _check_certificate(problem, result["certificate"].vector(len(problem.q)))
        yield proved("there is no solution, as the certificate shows")
    elif status == "unsolvable" and problem.is_standard:
        yield from check_unsolvable(problem.paired())
    else:
        yield unproved(f"anything: the status {status} comes with no certificate")
    if "path" in result:
        yield unproved("the entry path is right")


def _check_solution(problem: LCP, result: Entry) -> Claims:
    z, stated = (result[key].vector(len(problem.q)) for key in ("z", "w"))
    is_exact = result["exact"].flag()
    if not is_exact:  # A float that equals a rounded bound stands for the bound.
        z = [_snapped(*entry) for entry in zip(z, problem.lower, problem.upper, problem.cap)]
    for i, value in enumerate(z):
        is_inside = problem.lower[i] <= value <= min(problem.upper[i], problem.cap[i])
        require(is_inside, f"z[{i}] is outside its bounds")
    w = problem.w(z)
    if is_exact:
        require(stated == w, "w is not M z + q")
        for i, violation in enumerate(problem.violations(z, w)):
            require(not violation, f"w[{i}] has the wrong sign, or is not complementary to z[{i}]")
        yield proved("z is a solution, and w = M z + q")
    else:
        residual = _check_floats(problem, z, w, stated, result["residual"].number())
        size = f"{Decimal(residual.numerator) / residual.denominator:.1e}" if residual else "0"
        yield proved(f"z is within its bounds, and its relative residual is {size}")
        yield unproved("an exact solution lies near z: the result is in floating point")


def _size(value: Number) -> Number:
    return -value if value < 0 else value


def _snapped(value: Number, *bounds: Number | float) -> Number:
    finite = (Fraction(bound) for bound in bounds if not isinstance(bound, float))
    return next((b for b in finite if abs(b - value) <= _EPSILON * abs(b)), value)


def _check_floats(problem: LCP, z: Vector, w: Vector, stated: Vector, residual: Number) -> Fraction:
    """The residual is relative to the violation at the point of the box that is nearest to 0."""
    require(0 <= residual < 1, "the residual is not between 0 and 1")
    sizes = [sum(_size(a * z[j]) for j, a in row.items()) for row in problem.M]
    origin = [Fraction(min(max(0, low), high)) for low, high in zip(problem.lower, problem.upper)]
    first = max(problem.violations(origin, problem.w(origin)), default=0)
    scale = first or max(sizes, default=0) or 1
    violations = problem.violations(z, w)
    for i, row in enumerate(problem.M):
        rounding = (len(row) + 4) * _EPSILON * (sizes[i] + _size(problem.q[i]))
        require(_size(stated[i] - w[i]) <= rounding, "w is not M z + q")
        is_small = violations[i] <= residual * scale + 2 * rounding
        require(is_small, f"row {i} is violated by more than the stated residual")
    return Fraction(max(violations, default=0), scale)


def _check_certificate(problem: LCP, y: Vector) -> None:
    """The signs of y make y'w >= 0 at a solution, but y'w < 0 throughout the box."""
    slopes: list[Number] = [0] * len(y)
    for i, weight in enumerate(y):
        is_signed = problem.upper[i] == math.inf if weight > 0 else problem.lower[i] == -math.inf
        require(not weight or is_signed, f"certificate[{i}] has the wrong sign")
        for j, a in problem.M[i].items():
            slopes[j] += weight * a
    largest = dot(y, problem.q)
    for j, slope in enumerate(slopes):
        if slope:
            bound = min(problem.upper[j], problem.cap[j]) if slope > 0 else problem.lower[j]
            require(not isinstance(bound, float), f"the certificate fails in column {j} of M")
            largest += slope * Fraction(bound)
    require(largest < 0, "the certificate gives no contradiction")
