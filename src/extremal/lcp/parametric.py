"""The path of solutions of an LCP whose q moves along a line."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from extremal._core import TimeUp
from extremal.errors import InputError
from extremal.exact import display, packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector, as_vector, to_fraction
from extremal.exact.text import format_number
from extremal.lcp.solvers import inputs
from extremal.lcp.solvers.path_following import Piece, pieces
from extremal.run.control import Run
from extremal.run.progress import ProgressOption


@dataclass(frozen=True, repr=False)
class ParametricSolution:
    """A piecewise-linear z(alpha). Calling it gives z, or None where there is no solution."""

    #: `alpha_min`, each alpha at which the slope changes, and `alpha_max` if that is finite.
    breakpoints: Vector
    #: The solution at each breakpoint.
    solutions: RationalMatrix = field(hash=False)
    #: The slope after the last breakpoint, if the path goes on for ever.
    final_slope: Vector | None

    @property
    def alpha_min(self) -> Fraction | None:
        """The least solvable alpha >= 0, or None if there is none."""
        return self.breakpoints[0] if self.breakpoints else None

    @property
    def alpha_max(self) -> Fraction | float | None:
        """The greatest solvable alpha, `math.inf`, or None if there is none."""
        if not self.breakpoints:
            return None
        return self.breakpoints[-1] if self.final_slope is None else math.inf

    def __call__(self, alpha: Any) -> Vector | None:
        alpha = to_fraction(alpha, "alpha")
        if alpha < 0:
            raise InputError(f"alpha is {format_number(alpha)}, but must be 0 or more")
        k = bisect_right(self.breakpoints, alpha) - 1
        if k < 0:
            return None
        z, step = self.solutions[k], alpha - self.breakpoints[k]
        if k + 1 < len(self.breakpoints):
            share = step / (self.breakpoints[k + 1] - self.breakpoints[k])
            return tuple(a + share * (b - a) for a, b in zip(z, self.solutions[k + 1]))
        if self.final_slope is None:
            return None if step else z
        return tuple(a + step * slope for a, slope in zip(z, self.final_slope))

    def __repr__(self) -> str:
        if not self.breakpoints:
            return "<ParametricSolution: no alpha >= 0 is solvable>"
        low, high = (display.short_number(self.breakpoints[k]) for k in (0, -1))
        end = f"{high}]" if self.final_slope is None else "inf)"
        count = len(self.breakpoints)
        return f"<ParametricSolution on [{low}, {end}, {count} breakpoint{'s' * (count != 1)}>"

    def _repr_html_(self) -> str:
        rows = (("", row) for row in zip(self.breakpoints, self.solutions))
        return display.table(repr(self), rows, len(self.breakpoints), ("alpha", "z"))


def parametric_lcp(
    M: Any,
    q: Any,
    p: Any,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> ParametricSolution:
    """For every alpha >= 0, the z >= 0 with w = M z + q + alpha p >= 0 and w'z = 0, exactly.

    For a Z-matrix this is the least solution, on the interval where there is one. Any other M must
    be a P-matrix: `InputError` is raised if a pivot shows that it is not. At `time_limit`,
    `LimitReached.partial` holds the path so far.

    >>> path = parametric_lcp([[2, -3], [-3, 4]], [1, 1], [-2, 2])
    >>> path, path(1)
    (<ParametricSolution on [0, 5/2], 3 breakpoints>, (Fraction(1, 2), Fraction(0, 1)))
    """
    with Run("following the path", threads, time_limit, progress) as run, np.errstate(all="ignore"):
        problem = inputs.exact_problem(M, q)
        direction = inputs.objects(as_vector(p, "p", len(problem))) * problem.row_scales
        found: list[Piece] = []
        try:
            for piece in pieces(problem, direction, run):
                if not found or piece.slope is None or piece.slope != found[-1].slope:
                    found.append(piece)
                run.control.set_progress(-1, len(found), -1)
        except TimeUp:
            raise run.limit_reached(_joined(found, len(problem), None)) from None
        return _joined(found, len(problem), found[-1].slope if found else None)


def _joined(found: list[Piece], order: int, slope: list[int] | None) -> ParametricSolution:
    solutions = RationalMatrix._of(packed.pack((piece.z for piece in found), order + 1))
    final_slope = None if slope is None else tuple(Fraction(rate, slope[0]) for rate in slope[1:])
    return ParametricSolution(tuple(piece.alpha for piece in found), solutions, final_slope)
