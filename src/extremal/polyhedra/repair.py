"""Checks that a user's point lies in a polyhedron, and moves it there if it nearly does."""

from fractions import Fraction
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.numbers import to_fraction
from extremal.exact.packed import Packed
from extremal.exact.text import format_number
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.forms import lifted, stacked, violators
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run
from extremal.status import Status

#: What an interior-point solver's default accuracy needs.
FLOAT_TOLERANCE = Fraction(1, 10**6)


class Outside(InputError):
    """A point that should lie in a polyhedron does not."""

    #: Whether the row that it violates is an equation, and its index; if the rows were given.
    place: tuple[bool, int] | None = None


def read_tolerance(tolerance: Any, point: Any = ()) -> Fraction:
    """By default `FLOAT_TOLERANCE` if the point has a float in it, and otherwise 0."""
    if tolerance is None:
        entries = np.asarray(point, object).ravel()
        has_float = any(isinstance(value, float | np.floating) for value in entries)
        return FLOAT_TOLERANCE if has_float else Fraction(0)
    value = to_fraction(tolerance, "tolerance")
    if value < 0:
        raise InputError(f"tolerance is {tolerance}, but must not be negative")
    return value


def inside_inequalities(
    form: Cone, point: Packed, tolerance: Fraction, name: str, run: Run
) -> Packed:
    """The point if it is feasible; else the nearest that is, if that is within the tolerance.

    No coordinate moves by more than `tolerance` times the larger of 1 and the largest coordinate.
    """
    worst = _most_violated(form, point, run)
    if worst is None:
        return point
    if (nearest := _nearest(form, point, tolerance, run)) is not None:
        return nearest
    is_equation, index = worst
    row = packed.unpack((form.linear if is_equation else form.rows)[index : index + 1])[0]
    raise _outside(name, f"{row_label(*worst)}, {_spelled(row, is_equation)}", tolerance, worst)


def inside_generators(
    form: Cone, point: Packed, tolerance: Fraction, name: str, run: Run
) -> Packed:
    """The same for a set known by its generators: cuts are added until the nearest point is in."""
    cuts = nothing = point[:0]
    nearest: Packed | None = point
    while nearest is not None:
        found = violators(lifted(form), packed.with_leading(0, nearest), run)
        if not len(found):
            return nearest
        cuts = packed.concatenate([cuts, found[:, 1:]])
        nearest = _nearest(Cone(cuts, nothing), point, tolerance, run)
    _, index = _most_violated(Cone(cuts, nothing), point, run) or (False, 0)
    cut = _spelled(packed.unpack(cuts)[index], False)
    raise _outside(name, f"{cut}, which every point of the polyhedron satisfies", tolerance)


def _most_violated(form: Cone, point: Packed, run: Run) -> tuple[bool, int] | None:
    rows, k = stacked(form), len(form.linear)
    slacks = packed.unpack(packed.products(point, rows, run.control))[0]
    violated = [i for i, slack in enumerate(slacks) if slack < 0 or (slack and i < k)]
    if not violated:
        return None
    sizes = dict(zip(violated, (sum(map(abs, row)) for row in packed.unpack(rows[violated, 1:]))))
    worst = max(violated, key=lambda i: (sizes[i] == 0, Fraction(abs(slacks[i]), sizes[i] or 1)))
    return (True, worst) if worst < k else (False, worst - k)


def _nearest(form: Cone, point: Packed, tolerance: Fraction, run: Run) -> Packed | None:
    """Minimises t subject to |d| <= t, where the new numerators are the old ones plus d."""
    if tolerance == 0:
        return None
    denominator, *numerators = start = packed.unpack(point)[0]
    n, k, reach = len(numerators), len(form.linear), tolerance * max(map(abs, start))
    rows = stacked(form)
    slacks = packed.unpack(packed.products(point, rows, run.control))[0]
    near = [
        (slack, *row, 0)
        for i, (slack, row) in enumerate(zip(slacks, packed.unpack(rows[:, 1:])))
        if i < k or slack < reach * sum(map(abs, row)) or slack < 0
    ]
    units = packed.identity(n + 2)
    box = [units[-1:] + units[1:-1], units[-1:] - units[1:-1], units[-1:]]
    answer = minimize(packed.concatenate([packed.pack(near, n + 2), *box]), k, units[-1:], run)
    if answer.status is not Status.OPTIMAL:
        return None
    scale, *steps, distance = packed.unpack(answer.point)[0]
    if distance > reach * scale:
        return None
    moved = [x * scale + step for x, step in zip(numerators, steps)]
    return packed.primitive(packed.pack([(denominator * scale, *moved)], n + 1))


def row_label(is_equation: bool, index: int) -> str:
    return f"row {index} of the {'equations' if is_equation else 'inequalities'}"


def _spelled(row: list[int], is_equation: bool) -> str:
    """`b + a x >= 0` as text, cut short if it is long."""
    terms = [
        f"{'-' if a > 0 else '+'} {'' if abs(a) == 1 else format_number(abs(a)) + ' '}x[{j}]"
        for j, a in enumerate(row[1:])
        if a
    ]
    left = " ".join(terms).removeprefix("+ ") or "0"
    left = "-" + left[2:] if left.startswith("- ") else left
    left = left if len(left) <= 80 else left[:77] + "..."
    return f"{left} {'==' if is_equation else '<='} {format_number(row[0])[:40]}"


def _outside(
    name: str, row: str, tolerance: Fraction, place: tuple[bool, int] | None = None
) -> InputError:
    remark = f" by more than the tolerance {float(tolerance):g}" if tolerance else ""
    error = Outside(f"{name} is outside the polyhedron{remark}: it violates {row}")
    error.place = place
    return error
