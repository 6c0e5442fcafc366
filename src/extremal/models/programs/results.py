"""What the three solvers return."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from extremal.exact import display
from extremal.exact.numbers import Vector
from extremal.models.programs.mixed import Piece
from extremal.polyhedra.constraints import Multipliers
from extremal.status import Status

if TYPE_CHECKING:
    from extremal.polyhedra.polyhedron import Polyhedron


@dataclass(frozen=True, repr=False)
class QPResult:
    """How a quadratic program ended. What does not apply is None."""

    #: `optimal`, `infeasible`, `unbounded` or `limit`.
    status: Status
    #: A global optimum; at a limit, the best point found; if unbounded, where the ray starts.
    x: Vector | None = None
    value: Fraction | None = None
    #: If optimal: with g = Q x + c, they combine the constraints into `-g y <= -g x` (for a
    #: maximum, into `g y <= g x`).
    multipliers: Multipliers | None = None
    #: If infeasible: they combine the constraints into `0 x <= ` a negative number.
    farkas: Multipliers | None = None
    #: If unbounded: `x + t ray` is feasible for all `t >= 0`, and improves without end.
    ray: Vector | None = None
    #: If optimal or at a limit: no feasible point is better. An infinity if nothing is proved.
    bound: Fraction | float | None = None
    #: Whether Q is positive semidefinite (for a maximum, negative semidefinite).
    convex: bool | None = None
    #: The boxes that branch and bound examined.
    nodes: int = 0

    @property
    def duals(self) -> Multipliers | None:
        """`multipliers`, by the name that they have in an `LPResult`."""
        return self.multipliers

    @property
    def gap(self) -> Fraction | float | None:
        """The distance from `value` to `bound`."""
        if self.value is None or self.bound is None:
            return None
        return abs(self.bound) if isinstance(self.bound, float) else abs(self.value - self.bound)

    def __repr__(self) -> str:
        gap = self.gap
        note = (
            f", gap {display.rounded(gap)}"
            if self.status is Status.LIMIT and gap is not None
            else ""
        )
        return f"<QPResult {self.status}{_value(self.value)}{note}>"

    def _repr_html_(self) -> str:
        return display.vectors(self, "x", "ray")


@dataclass(frozen=True, repr=False)
class FractionalResult:
    """How a linear-fractional program ended. What does not apply is None."""

    #: `optimal`, `infeasible`, `unbounded`, `not_attained`, `undefined` or `limit`.
    status: Status
    #: An optimal point; if undefined, a feasible point where the denominator is zero; if
    #: unbounded or not attained, where the ray starts.
    x: Vector | None = None
    #: The optimum, or the infimum (supremum) that is not attained.
    value: Fraction | None = None
    #: Along `x + t ray` the ratio improves without end, or tends to `value`.
    ray: Vector | None = None
    #: If optimal or not attained, the proof that nothing is better than `value`. With s the sign
    #: of the denominator, they are the duals of the linear program with the objective
    #: `s (c - value d) x`, whose optimum is no better than `-s (alpha - value beta)`.
    multipliers: Multipliers | None = None
    #: If infeasible: they combine the constraints into `0 x <= ` a negative number.
    farkas: Multipliers | None = None

    @property
    def duals(self) -> Multipliers | None:
        """`multipliers`, by the name that they have in an `LPResult`."""
        return self.multipliers

    def __repr__(self) -> str:
        return f"<FractionalResult {self.status}{_value(self.value)}>"

    def _repr_html_(self) -> str:
        return display.vectors(self, "x", "ray")


@dataclass(frozen=True, repr=False)
class Alignment:
    """Controls at which two linear programs share an optimal point. What does not apply is None."""

    #: `solved`; `infeasible` if no control gives both programs an optimum; `unsolvable` if some
    #: do, but their optima never meet; or `limit`.
    status: Status
    #: One such control, and a shared optimal point. With `whole`, the control of least sum.
    control: Vector | None = None
    x: Vector | None = None
    #: The two optimal values there, and the duals of the two programs, as `solve_lp` gives them.
    values: tuple[Fraction, Fraction] | None = None
    duals: tuple[Multipliers, Multipliers] | None = None
    _pieces: tuple[Piece, ...] | None = field(default=None, compare=False)

    @cached_property
    def pieces(self) -> "tuple[Polyhedron, ...] | None":
        """With `whole`: polyhedra whose union is the set of all (control, x)."""
        return None if self._pieces is None else _maximal(self._pieces)

    @cached_property
    def controls(self) -> "tuple[Polyhedron, ...] | None":
        """With `whole`: polyhedra whose union is the set of all controls."""
        if self._pieces is None:
            return None
        kept = range(len(self.control or ()))
        return _maximal(tuple(dict.fromkeys(piece.projected(kept) for piece in self._pieces)))

    def __repr__(self) -> str:
        if self.control is None:
            return f"<Alignment {self.status}>"
        return f"<Alignment {self.status}, control {display.short_vector(self.control)}>"

    def _repr_html_(self) -> str:
        return display.vectors(self, "control", "x", "values")


def _maximal(pieces: tuple[Piece, ...]) -> "tuple[Polyhedron, ...]":
    """Projection can put one piece inside another."""
    kept: list[Polyhedron] = []
    for piece in pieces:
        new = piece.polyhedron()
        if not any(new <= old for old in kept):
            kept = [*(old for old in kept if not old <= new), new]
    return tuple(kept)


def _value(value: Fraction | None) -> str:
    return "" if value is None else f", value {display.short_number(value)}"
