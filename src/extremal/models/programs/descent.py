"""Exact descent from a feasible point to one that is stationary on its face."""

from fractions import Fraction

import numpy as np

from extremal._core import Control
from extremal.models.programs import integers
from extremal.models.programs.convexity import weak_direction
from extremal.models.programs.integers import Integers
from extremal.models.programs.program import Finding, Program
from extremal.status import Status


def descend(program: Program, point: Integers, control: Control) -> Finding:
    """`unbounded`, or `optimal` at the only minimiser of some face, which is no worse than `point`.

    The feasible set must hold no line. Each step but the last goes to a smaller face.
    """
    while True:
        control.poll()
        slacks = program.rows @ point
        axes = integers.null_space(program.rows[slacks == 0, 1:], control)
        if len(axes) == 0:
            return Finding(Status.OPTIMAL, point)
        axes = np.hstack([integers.zeros(len(axes), 1), axes])
        hessian = integers.restricted(program.form, axes, control)
        slopes = axes @ (program.form @ point)
        weights = weak_direction(hessian, control)
        if weights is None:
            newton = integers.null_space(np.column_stack([slopes, hessian]), control)[0]
            direction = newton[1:] @ axes
            target = integers.primitive(newton[0] * point + direction)
            if (program.rows @ target >= 0).all():
                return Finding(Status.OPTIMAL, target)
        else:
            direction = (-weights if weights @ slopes > 0 else weights) @ axes
            if (program.rows @ direction >= 0).all():
                if weights @ slopes != 0 or weights @ hessian @ weights < 0:
                    return Finding(Status.UNBOUNDED, point, direction)
                direction = -direction
        rates = program.rows @ direction
        step = min(Fraction(slack, -rate) for slack, rate in zip(slacks, rates) if rate < 0)
        point = integers.primitive(step.denominator * point + step.numerator * direction)
