"""Polyhedra as cones, and the proof that given vectors are extreme rays.

A point x is the vector (1, x), a direction is (0, x), and `a x <= b` is (b, -a). So a generator
meets a constraint when their product is nonnegative, and each check serves both ways round.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from extremal.verify.algebra import Row, Span, Vector, dot, in_cone, negated, primitive, unit
from extremal.verify.result import require

#: Vectors, by their places in the result.
Named = Mapping[str, Vector]


@dataclass(frozen=True)
class Cone:
    """Points and rays, with lines; or inequalities, 1 >= 0 among them, with equations."""

    is_generators: bool
    width: int
    rows: Sequence[Vector]
    linear: Sequence[Vector]

    def generates(self, vector: Vector) -> bool:
        return in_cone(vector, self.rows, self.linear)

    def accepts(self, vector: Vector) -> bool:
        is_orthogonal = not any(dot(row, vector) for row in self.linear)
        return is_orthogonal and all(dot(row, vector) >= 0 for row in self.rows)

    def is_empty(self) -> bool:
        if self.is_generators:
            return not any(row[0] for row in self.rows)
        return self.generates(negated(unit(self.width, 0)))  # Farkas' lemma.


def check_dual_rays(given: Cone, rays: Named, lines: Named) -> None:
    """The cone of what `given` accepts has these as distinct extreme rays, and as all its lines."""
    rows, equations = [primitive(row) for row in given.rows], Span(given.linear)
    reduced = [equations.reduced(row) for row in rows]
    rank = len(Span(reduced))
    for name, line in lines.items():
        require(given.accepts(line) and given.accepts(negated(line)), f"{name} does not hold")
    _check_independent(lines)
    missing = given.width - len(equations) - rank - len(lines)
    require(not missing, f"{'an equation' if given.is_generators else 'a line'} is missing")
    seen: dict[tuple[int, ...], str] = {}
    for name, vector in rays.items():
        ray = primitive(vector)
        slacks = [dot(row, ray) for row in rows]
        is_valid = min(slacks, default=0) >= 0 and not any(dot(row, ray) for row in given.linear)
        fault = "cuts off part of" if given.is_generators else "lies outside"
        require(is_valid, f"{name} {fault} the polyhedron")
        tight = tuple(i for i, slack in enumerate(slacks) if not slack)
        span = Span((reduced[i] for i in tight), rank_at_most=rank - 1)
        fault = "a facet" if given.is_generators else "extreme"
        require(any(slacks) and len(span) == rank - 1, f"{name} is not {fault}")
        require(seen.setdefault(tight, name) == name, f"{name} repeats {seen[tight]}")


def check_own_rays(given: Cone, rays: Named, lines: Named) -> set[Row]:
    """The cone that `given` generates has these as distinct extreme rays, and as all its lines.

    Returns the given rows modulo the lines.
    """
    for name, line in lines.items():
        require(given.generates(line) and given.generates(negated(line)), f"{name} does not hold")
    span = _check_independent(lines)
    rows = {row for row in map(span.reduced, given.rows) if any(row)}
    # No line is left if 0 is not an average of the rows.
    is_pointed = not in_cone(unit(given.width + 1, 0), [(1, *row) for row in rows])
    is_whole = is_pointed and not any(any(span.reduced(line)) for line in given.linear)
    require(is_whole, f"{'a line' if given.is_generators else 'an equation'} is missing")
    seen: dict[Row, str] = {}
    for name, vector in rays.items():
        ray = span.reduced(vector)
        fault = "extreme" if given.is_generators else "a facet"
        require(ray in rows and not in_cone(ray, rows - {ray}), f"{name} is not {fault}")
        require(seen.setdefault(ray, name) == name, f"{name} repeats {seen[ray]}")
    return rows


def _check_independent(lines: Named) -> Span:
    span = Span(lines.values())
    require(len(span) == len(lines), f"{', '.join(lines)} are not independent")
    return span
