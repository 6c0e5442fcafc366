"""The result of `solve_lcp`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any

import numpy as np

from extremal.exact import display
from extremal.exact.numbers import Vector
from extremal.exact.text import format_number
from extremal.lcp.solvers.float_checks import residual
from extremal.lcp.solvers.pivoting import whole
from extremal.lcp.solvers.problem import TOLERANCE, Array, Outcome, Problem
from extremal.lcp.solvers.proofs import product
from extremal.status import Status

_LEAST_FLOAT = np.finfo(float).tiny


@dataclass(frozen=True, eq=False, repr=False)
class LCPResult:
    """One solution of an LCP, or the reason why there is none.

    Vectors are tuples of `Fraction` if `exact`, and otherwise read-only arrays of floats.
    """

    status: Status
    #: The solution and M z + q, if the status is `solved`.
    z: Any
    w: Any
    #: If the status is `infeasible`: y >= 0 with y'M <= 0 and y'q < 0. With bounds, y'(M z + q) is
    #: negative for every z within them.
    certificate: Any
    #: The largest violation by w, relative to that at z = 0. It is 0 for an exact solution.
    residual: float | None
    exact: bool
    #: The method that gave the answer.
    method: str
    pivots: int
    #: On request, (entering, leaving) for each pivot: "w1", "z1", ... and the artificial "z0".
    path: tuple[tuple[str, str], ...] | None = None
    # Where `certificate` was rounded from exact numbers, those.
    _exact_certificate: Vector | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for vector in (self.z, self.w, self.certificate):
            if isinstance(vector, np.ndarray):
                vector.setflags(write=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LCPResult):
            return NotImplemented
        names = (entry.name for entry in fields(self))
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in names)

    def __hash__(self) -> int:
        return hash((self.status, self.method, self.pivots, self.residual))

    def __repr__(self) -> str:
        parts = [str(self.status)]
        if self.z is not None:
            show = format_number if self.exact else "{:.6g}".format
            text = ", ".join(map(show, self.z[:8]))
            is_short = len(self.z) <= 8 and len(text) <= 60
            parts.append(f"z=({text})" if is_short else f"order {len(self.z)}")
            if not self.exact:
                parts.append(f"residual {self.residual:.1e}")
        parts.append(f"{self.pivots} pivot{'s' * (self.pivots != 1)} by {self.method}")
        return f"<LCPResult {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        return display.vectors(self, "z", "w", "certificate")


def make_result(
    problem: Problem, exactly: Callable[[], Problem], outcome: Outcome, with_path: bool
) -> LCPResult:
    """A checked outcome in the user's terms. One in exact numbers belongs to `exactly()`."""
    status, vector = Status(outcome.ending), outcome.vector
    z: Any = None
    certificate: Any = None
    w: Any = None
    proof = error = None
    if vector is not None and status is Status.INFEASIBLE:
        certificate = vector
        if vector.dtype == object:
            proof = _primitive(vector * exactly().row_scales)
            certificate = proof if problem.is_exact else _rounded_direction(proof)
    elif vector is not None and problem.is_exact:
        z, error = tuple(map(Fraction, vector)), 0.0
        w = tuple(_exact_w(problem, vector))
    elif vector is not None:
        try:
            z = vector.astype(float) + 0.0  # No negative zeros.
            w = problem.M @ z + problem.q
            error = residual(problem, z, w)
            if vector.dtype == object:
                w = _exact_w(exactly(), vector).astype(float)
                if error > TOLERANCE and ((abs(z) < _LEAST_FLOAT) & (vector != 0)).any():
                    raise OverflowError("z is too small for floats")
        except OverflowError:
            status, z, w, error = Status.INACCURATE, None, None, None
    path = _named(outcome) if with_path else None
    return LCPResult(
        *(status, z, w, certificate, error, problem.is_exact, outcome.method, outcome.pivots, path),
        _exact_certificate=proof,
    )


def _exact_w(problem: Problem, z: Array) -> Array:
    return np.asarray((product(problem.M, z) + problem.q) / problem.row_scales)


def _primitive(direction: Array) -> Vector:
    integers = whole(direction)[0]
    return tuple(map(Fraction, integers // math.gcd(*integers)))


def _rounded_direction(integers: Vector) -> Array:
    largest = max(map(abs, integers))
    return np.array([float(value if largest < 2**53 else value / largest) for value in integers])


def _named(outcome: Outcome) -> tuple[tuple[str, str], ...]:
    def name(variable: int) -> str:
        kind, index = divmod(variable, outcome.order)
        return "z0" if kind == 2 else f"{'wz'[kind]}{index + 1}"

    return tuple((name(entering), name(leaving)) for entering, leaving in outcome.path)
