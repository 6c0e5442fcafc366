"""The global minimum of any feasible quadratic program, by reduction to polytopes in a cube."""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from extremal._core import Control, TimeUp, quadratic
from extremal.models.programs import integers, kkt, region, units
from extremal.models.programs.convexity import is_convex, weak_direction
from extremal.models.programs.descent import descend
from extremal.models.programs.integers import Integers
from extremal.models.programs.monotone import falling_direction, stationary_point
from extremal.models.programs.program import Finding, Program
from extremal.polyhedra.constraints import read_constraints
from extremal.run.control import Run
from extremal.status import Status


@dataclass
class GlobalSearch:
    """Its methods may raise `TimeUp` as long as they have nothing to show."""

    run: Run
    #: Whether to solve polytopes by Tone's method, in place of branch and bound.
    tone: bool = False
    #: Whether to solve by pivoting what turns out convex.
    pivoting: bool = True
    #: Which of the core's two searches run: the one over boxes, and the one over the whole.
    searches: tuple[bool, bool] = (True, True)
    shows_gap: bool = True
    nodes: int = 0

    def minimise(self, program: Program, equations: Integers) -> Finding:
        """The minimum where also `equations p == 0`."""
        bases = []
        while True:
            bases.append(integers.null_space(equations, self.run.control))
            program = program.within(bases[-1], self.run.control)
            outcome = self._solve_or_restrict(program)
            if isinstance(outcome, Finding):
                return reduce(Finding.lifted, reversed(bases), outcome)
            equations = outcome

    def _solve_or_restrict(self, program: Program) -> Finding | Integers:
        """The answer, or more equations that lose nothing."""
        control = self.run.control
        if program.variables == 0:
            return Finding(Status.OPTIMAL, integers.homogeneous([]))
        point, tight = region.interior(program.rows, self.run)
        if len(tight):
            return tight
        if self.pivoting and is_convex(program.hessian, control):
            return self._convex(program, point)
        lines = region.lines(program.rows, control)
        if len(lines):
            return _across_lines(program, lines, point, control)
        cube = region.enclosing_cube(program.rows, point, control)
        if cube is None:
            basis = units.balanced_basis(program)
            start = integers.primitive(point * (basis.max() // basis.diagonal()))
            return self._unbounded_region(program.within(basis, control), start).lifted(basis)
        scaled = program.within(cube.basis, control)
        found = kkt.best_point(scaled, self.run) if self.tone else self._by_blocks(scaled, cube)
        return found.lifted(cube.basis)

    def _convex(self, program: Program, point: Integers) -> Finding:
        rows = program.rows
        constraints = read_constraints(program.variables, -rows[:, 1:], rows[:, 0])
        found = stationary_point(program.form[1:], program.scale, constraints, self.run)
        if found is not None:
            return Finding(Status.OPTIMAL, integers.homogeneous(found[0]))
        ray = falling_direction(program.form, constraints, self.run)
        return Finding(Status.UNBOUNDED, point, ray)

    def _unbounded_region(self, program: Program, point: Integers) -> Finding:
        """Improves on the least point of a face until that is proved optimal, or a ray turns up.

        No face comes twice. If the objective has no lower bound, there is always a better point,
        so the loop can only end on a ray.
        """
        self.shows_gap = False
        with suppress(TimeUp):
            while True:
                found = descend(program, point, self.run.control)
                if found.status is Status.UNBOUNDED:
                    return found
                assert found.point is not None
                point = found.point
                rival, finished = self._rival(program, point)
                if rival is not None and rival[0] == 0:
                    return Finding(Status.UNBOUNDED, point, rival)
                if rival is None and finished:
                    return found
                point = point if rival is None else rival
                if not finished:
                    break
        return Finding(Status.LIMIT, point)

    def _rival(self, program: Program, point: Integers) -> tuple[Integers | None, bool]:
        """A better point or a ray of negative curvature, and whether the search was complete.

        Both are vectors of the cone over the set at which the form of `objective - value` is
        negative, and a section of that cone is a polytope.
        """
        size = len(point)
        level = program.value(point) / program.scale
        form = integers.zeros(size + 1, size + 1)
        form[1:, 1:] = program.form * level.denominator
        form[1, 1] -= level.numerator
        cone = np.vstack([program.rows, integers.identity(size)[:1]])
        # Rows of like length, and a section that puts the present point near its middle.
        lengths = abs(program.rows[:, 1:]).max(axis=1)
        section = (lengths.max() // lengths) @ program.rows
        section[0] += max(section @ point // point[0], lengths.max())
        rows = np.hstack([integers.zeros(len(cone), 1), cone])
        equation = np.concatenate([-lengths.max(keepdims=True), section])[np.newaxis]
        sectioned = Program(form, Fraction(1), rows)
        found = self.minimise(sectioned, equation)
        rival = None
        if found.point is not None and sectioned.value(found.point) < 0:
            rival = integers.primitive(found.point[1:])
        return rival, found.status is Status.OPTIMAL

    def _by_blocks(self, program: Program, cube: region.Cube) -> Finding:
        """Independent variables are searched apart, or their trees would multiply."""
        x = np.array(integers.coordinates(cube.point), object)
        bound: Fraction | float = program.scale * program.form[0, 0]
        status, blocks = Status.OPTIMAL, program.blocks()
        for block in blocks:
            inside = [1.0, *cube.inside[block].tolist()]
            # Once the smaller blocks are solved, the last one's gap is that of the whole.
            found = self._branch(program.part(block), inside, block is blocks[-1])
            if found.point is not None:
                x[block] = integers.coordinates(found.point)
            if found.status is Status.LIMIT:
                status = Status.LIMIT
            bound += found.bound
        return Finding(status, integers.homogeneous(x), bound=bound)

    def _branch(self, program: Program, inside: list[float], is_last: bool) -> Finding:
        scale = program.scale
        log_unit = math.log2(scale.numerator) - math.log2(scale.denominator)
        finished, exact, rounded, bound, exponent, nodes = quadratic.search(
            integers.pack(program.form),
            integers.pack(program.rows),
            inside,
            log_unit if self.shows_gap and is_last else math.nan,
            *self.searches,
            self.run.control,
        )
        self.nodes += nodes
        points = [np.array(exact, object)] if exact else []
        if finished and not points:
            raise AssertionError("the search discarded every point of a feasible program")
        if finished:
            return Finding(Status.OPTIMAL, points[0], bound=program.value(points[0]))
        if rounded:
            points.append(_polished(program, rounded))
        best = min(points, key=program.value, default=None)
        # What the search has discarded is no better than the best point.
        bounds = [] if best is None else [program.value(best)]
        if math.isfinite(bound):
            bounds.append(scale * Fraction(bound) * 2**exponent)
        return Finding(Status.LIMIT, best, bound=min(bounds))


def _across_lines(
    program: Program, lines: Integers, interior: Integers, control: Control
) -> Finding | Integers:
    """Along a line of the set the objective has a least point, or is constant, or falls."""
    slopes = integers.product(lines, program.form, control)
    constant = ~(slopes != 0).any(axis=1)
    if constant.any():
        return lines[constant]  # type: ignore[no-any-return]
    weights = weak_direction(integers.product(slopes, lines.T, control), control)
    if weights is None:
        return slopes
    line, slope, point = weights @ lines, weights @ slopes, interior
    if not slope.any():
        return line[np.newaxis]
    if slope @ line == 0 and slope @ point == 0:
        # The slope is affine and not zero everywhere, so it changes along its own normal.
        aside = np.concatenate([integers.zeros(1), slope[1:]])
        point = point * (1 + abs(program.rows @ aside).max(initial=0)) + aside
    return Finding(Status.UNBOUNDED, point, -line if slope @ point > 0 else line)


def _polished(program: Program, rounded: list[float]) -> Integers:
    """The exact point that a feasible one in floats stands for, if that is quick to find."""
    point = integers.homogeneous(map(Fraction, rounded[1:]))
    with suppress(TimeUp):
        found = descend(program, point, Control(1, kkt.GRACE_SECONDS, None))
        assert found.point is not None
        return found.point
    return point
