"""Checks the results of `lp` and `qp`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from extremal.verify.algebra import Vector, combination, dot, is_positive_semidefinite, negated
from extremal.verify.cones import Cone
from extremal.verify.result import Claims, Entry, Number, proved, require, unproved


@dataclass(frozen=True)
class Program:
    """Optimise `x'Qx/2 + c x + offset`. Q is symmetric, or has no rows if it is zero."""

    Q: Sequence[Vector]
    c: Vector
    offset: Number
    maximize: bool
    region: Cone
    #: The region's rows (b, -a) for each kind of multiplier, unless it is given by generators.
    constraints: Mapping[str, Sequence[Vector]]

    @property
    def sign(self) -> int:
        return -1 if self.maximize else 1

    def curvature(self, x: Vector) -> Number:
        return dot(x, [dot(row, x) for row in self.Q])

    def value(self, x: Vector) -> Number:
        return Fraction(self.curvature(x), 2) + dot(self.c, x) + self.offset

    def slope(self, x: Vector) -> Vector:
        """The gradient of what is minimised."""
        gradient = combination([1, *x], [self.c, *self.Q], len(x))
        return negated(gradient) if self.maximize else gradient

    def holds(self, generator: Vector) -> bool:
        region = self.region
        return region.generates(generator) if region.is_generators else region.accepts(generator)


def check_optimum(program: Program, result: Entry) -> Claims:
    _check_objective(program, result)
    status = result["status"].word("optimal", "infeasible", "unbounded", "limit")
    if status == "infeasible":
        _check_infeasible(program, result)
        yield proved("no point is feasible")
    elif status == "unbounded":
        _check_unbounded(program, result)
        yield proved("x is feasible, and the objective improves without end along the ray")
    elif "x" in result or status == "optimal":
        x = _check_point(program, result)
        yield proved("x is feasible, and has the stated value")
        if status == "optimal":
            yield from _check_optimal(program, result, x)
    if status == "limit":
        yield unproved("the optimum or a bound on it: the run stopped at a limit")


def check_kkt_points(program: Program, result: Entry) -> Claims:
    _check_objective(program, result)
    seen: set[Vector] = set()
    for entry in result["points"].items():
        x = _check_point(program, entry)
        _check_stationary(program, x, entry["multipliers"])
        require(x not in seen, f"{entry.place} is listed twice")
        seen.add(x)
    if seen:
        yield proved(f"each listed point ({len(seen)} in all) is a KKT point with the stated value")
    yield unproved("the list is complete: a KKT point may be missing")


def _check_objective(program: Program, result: Entry) -> None:
    is_same = result["maximize"].flag() == program.maximize
    is_same &= result["offset"].number() == program.offset
    is_same &= "c" not in result or result["c"].vector(len(program.c)) == list(program.c)
    advice = "repeat any --objective, --maximize or --minimize that it was made with"
    require(is_same, f"the result is for another objective than the problem's ({advice})")


def _check_point(program: Program, entry: Entry) -> Vector:
    x = tuple(entry["x"].vector(len(program.c)))
    require(program.holds([1, *x]), f"{entry['x'].place} is not feasible")
    require(entry["value"].number() == program.value(x), f"{entry['value'].place} is wrong")
    return x


def _check_optimal(program: Program, result: Entry, x: Vector) -> Claims:
    if program.region.is_generators:
        require(program.region.accepts(_no_better(program, x)), "x is not optimal")
    else:
        _check_stationary(program, x, result["duals" if "duals" in result else "multipliers"])
    for key, expected in (("bound", program.value(x)), ("gap", 0)):
        require(key not in result or result[key].number() == expected, f"{key} is wrong")
    is_convex = is_positive_semidefinite([[program.sign * a for a in row] for row in program.Q])
    require("convex" not in result or result["convex"].flag() == is_convex, "convex is wrong")
    if is_convex:
        yield proved(f"x is a global {'maximum' if program.maximize else 'minimum'}")
    else:
        yield proved("x is a KKT point, with the stated multipliers")
        yield unproved("x is a global optimum: a nonconvex program has no short certificate")


def _no_better(program: Program, x: Vector) -> Vector:
    """The inequality `slope (y - x) >= 0` in y."""
    slope = program.slope(x)
    return [-dot(slope, x), *slope]


def _check_stationary(program: Program, x: Vector, multipliers: Entry) -> None:
    is_proof = _combined(program, multipliers) == _no_better(program, x)
    require(is_proof, f"{multipliers.place} do not combine the constraints into the objective")


def _check_infeasible(program: Program, result: Entry) -> None:
    if program.region.is_generators:
        require(program.region.is_empty(), "the polyhedron is not empty")
    else:
        constant, *coefficients = _combined(program, result["farkas"])
        require(constant < 0 and not any(coefficients), "farkas gives no contradiction")


def _check_unbounded(program: Program, result: Entry) -> None:
    x, ray = (result[key].vector(len(program.c)) for key in ("x", "ray"))
    require(program.holds([1, *x]), "x is not feasible")
    require(program.holds([0, *ray]), "the ray leaves the feasible region")
    leading_term = program.sign * program.curvature(ray) or dot(program.slope(x), ray)
    require(leading_term < 0, "the objective does not improve without end along the ray")


def _combined(program: Program, multipliers: Entry) -> Vector:
    weights: list[Number] = []
    for kind, rows in program.constraints.items():
        own = multipliers[kind].vector(len(rows))
        is_signed = kind == "equations" or min(own, default=0) >= 0
        require(is_signed, f"{multipliers[kind].place} has a negative entry")
        weights += own
    all_rows = (row for rows in program.constraints.values() for row in rows)
    return combination(weights, all_rows, program.region.width)
