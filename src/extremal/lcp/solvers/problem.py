"""What the methods take and give, in exact numbers and in floats alike."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]

Z_METHODS = ("chandrasekaran", "chandrasekaran-plain", "mohan", "lp")
METHODS = ("auto", "lemke", "cottle-dantzig", *Z_METHODS)
TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Problem:
    """Find z in [lower, upper] such that no z_i can move against the sign of w_i = (M z + q)_i.

    In floats, M is an array or a CSR matrix. An exact problem holds arrays of objects: its rows
    were multiplied by `row_scales` to make M whole.
    """

    M: Any
    q: Array
    lower: Array
    upper: Array
    row_scales: Array

    @classmethod
    def standard(cls, M: Any, q: Array, row_scales: Array | None = None) -> Self:
        n = len(q)
        scales = np.ones(n, q.dtype) if row_scales is None else row_scales
        return cls(M, q, np.zeros(n, q.dtype), np.full(n, math.inf, q.dtype), scales)

    def __len__(self) -> int:
        return len(self.q)

    @property
    def is_exact(self) -> bool:
        return bool(self.q.dtype == object)

    @property
    def is_sparse(self) -> bool:
        return not isinstance(self.M, np.ndarray)

    @cached_property
    def has_lower(self) -> Mask:
        return np.asarray(self.lower != -math.inf)

    @cached_property
    def has_upper(self) -> Mask:
        return np.asarray(self.upper != math.inf)

    @property
    def is_one_sided(self) -> bool:
        """Whether this is a standard LCP in z - lower."""
        return bool(self.has_lower.all() and not self.has_upper.any())

    @cached_property
    def corner(self) -> Array:
        """Where each z_i rests when nonbasic: at its lower bound, else its upper, else at 0."""
        return np.where(self.has_lower, self.lower, np.where(self.has_upper, self.upper, 0))

    @cached_property
    def magnitudes(self) -> Any:
        return abs(self.M)

    @cached_property
    def positive_off_diagonal(self) -> tuple[int, int] | None:
        """The first entry that keeps M from being a Z-matrix."""
        if self.is_sparse:
            rows, columns = (self.M > 0).nonzero()
            found = np.flatnonzero(rows != columns)
            return (int(rows[found[0]]), int(columns[found[0]])) if found.size else None
        positive = self.M > 0
        np.fill_diagonal(positive, False)
        return divmod(int(positive.argmax()), len(self)) if positive.any() else None

    @property
    def is_z(self) -> bool:
        return self.positive_off_diagonal is None

    def violations(self, z: Array, w: Array) -> Array:
        """By how much each w_i has a sign that z_i does not allow."""
        return np.where(np.where(w < 0, z < self.upper, z > self.lower), abs(w), 0)


@dataclass(frozen=True, eq=False)
class Outcome:
    """How a method ended. Until it has been checked, this is only a claim."""

    method: str
    #: The value of a `Status`, or "not P".
    ending: str
    pivots: int = 0
    #: The solution, or the Farkas vector.
    vector: Array | None = None
    #: Of a solution: which z_i are basic, and which of the others are at their upper bound.
    basic: Mask | None = None
    raised: Mask | None = None
    #: (entering, leaving), with w_i = i, z_i = n + i and z0 = 2 n for a problem of order n.
    path: tuple[tuple[int, int], ...] = ()
    order: int = 0


@dataclass(frozen=True, eq=False)
class Options:
    method: str = "auto"
    covering: Array | None = None
    path: bool = False
    tolerance: float = TOLERANCE
    start: Array | None = None
