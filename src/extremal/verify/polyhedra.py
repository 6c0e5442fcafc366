"""Checks the results of `vertices`, `facets` and `decompose`."""

from collections.abc import Sequence

from extremal.verify.algebra import Span, Vector, combination, in_cone, negated, unit
from extremal.verify.cones import Cone, Named, check_dual_rays, check_own_rays
from extremal.verify.result import Claims, Entry, Number, proved, require, unproved

_NOT_CHECKED = ("volume", "incidence", "adjacency", "redundant_rows", "implicit_rows")


def check_listing(
    given: Cone, result: Entry, coordinates: Sequence[int] | None, *, is_minimal: bool
) -> Claims:
    """`coordinates` are those of a projection. A redundancy test of some rows is not minimal."""
    dimension = given.width - 1 if coordinates is None else len(coordinates)
    require(
        result["ambient_dimension"].number() == dimension,
        f"the problem has dimension {dimension}, but the result has not "
        "(for a projection, repeat its --project or --eliminate)",
    )
    rays, lines, found = _listing(result, dimension)
    columns = None if coordinates is None else [0, *(j + 1 for j in coordinates)]
    if columns is not None and given.is_generators:
        rows, linear = ([[r[j] for j in columns] for r in p] for p in (given.rows, given.linear))
        given, columns = Cone(True, len(columns), rows, linear), None
    is_whole = "complete" not in result or result["complete"].flag()
    if _states_emptiness(found):
        require(given.is_empty(), "the polyhedron is not empty")
        require(not found.is_generators or not (rays or lines), "an empty set has no directions")
        yield proved("the polyhedron is empty")
    elif columns is not None:
        yield from _check_shadow(given, found, rays, lines, columns)
    elif given.is_generators != found.is_generators:
        yield from _check_conversion(given, rays, lines)
    else:
        require(not given.is_empty(), "the polyhedron is empty")
        yield from _check_reduction(given, found, rays, lines, is_whole, is_minimal)
    yield from (unproved(f"the entry {key} is right") for key in _NOT_CHECKED if key in result)


def check_decomposition(given: Cone, result: Entry) -> Claims:
    dimension = given.width - 1
    vertices, rays, lines = _generators(result, dimension)
    weights = result["weights"].vector(len(vertices)) + result["ray_weights"].vector(len(rays))
    require(all(weight > 0 for weight in weights), "a weight is not positive")
    weights += result["line_weights"].vector(len(lines))
    total = combination(weights, {**vertices, **rays, **lines}.values(), given.width)
    require(total[0] == 1, "the weights of the vertices do not add up to 1")
    require(total[1:] == result["point"].vector(dimension), "the weighted sum is not the point")
    (check_own_rays if given.is_generators else check_dual_rays)(given, vertices | rays, lines)
    yield proved("the listed vertices, rays and lines belong to the polyhedron and are extreme")
    yield proved("the result's point is their weighted sum, so it lies in the polyhedron")


def _generators(result: Entry, dimension: int) -> list[dict[str, Vector]]:
    return [
        {row.place: [int(key == "vertices"), *row.vector(dimension)] for row in result[key].items()}
        for key in ("vertices", "rays", "lines")
    ]


def _constraints(part: Entry, dimension: int) -> Named:
    A = part["A"].matrix(dimension)
    sides = part["b"].vector(len(A))
    return {f"{part.place}[{i}]": [b, *negated(a)] for i, (a, b) in enumerate(zip(A, sides))}


def _listing(result: Entry, dimension: int) -> tuple[Named, Named, Cone]:
    if result["kind"].value == "vertices":
        vertices, rays, lines = _generators(result, dimension)
        rows = vertices | rays
        return rows, lines, Cone(True, dimension + 1, [*rows.values()], [*lines.values()])
    facets, equations = (_constraints(result[key], dimension) for key in ("facets", "equations"))
    with_infinity = [*facets.values(), unit(dimension + 1, 0)]
    return facets, equations, Cone(False, dimension + 1, with_infinity, [*equations.values()])


def _states_emptiness(found: Cone) -> bool:
    if found.is_generators:
        return found.is_empty()
    return any(row[0] < 0 and not any(row[1:]) for row in found.rows)


def _check_conversion(given: Cone, rays: Named, lines: Named) -> Claims:
    if given.is_generators:
        require(not given.is_empty(), "the polyhedron is empty")
        _check_finite(rays, lines, given.width)
    check_dual_rays(given, rays, lines)
    yield from _extremeness(not given.is_generators, len(rays), len(lines))
    yield unproved(
        f"the list is complete: a {'facet' if given.is_generators else 'vertex or ray'} "
        "may be missing"
    )


def _check_reduction(
    given: Cone, found: Cone, rays: Named, lines: Named, is_whole: bool, is_minimal: bool
) -> Claims:
    if is_minimal:
        if not given.is_generators:
            _check_finite(rays, lines, given.width)
        rows = check_own_rays(given, rays, lines)
        yield from _extremeness(given.is_generators, len(rays), len(lines))
        kept = set(map(Span(found.linear).reduced, found.rows))
        is_same = not is_whole or all(in_cone(row, kept) for row in rows - kept)
    else:
        require(
            all(map(given.generates, _one_sided(found))), "a row does not follow from the input"
        )
        yield unproved("no row is redundant")
        is_same = not is_whole or all(map(found.generates, _one_sided(given)))
    require(is_same, "the list is incomplete: a row of the input does not follow from it")
    yield (proved if is_whole else unproved)("the list is complete: it defines the same polyhedron")


def _check_shadow(
    given: Cone, found: Cone, rays: Named, lines: Named, columns: Sequence[int]
) -> Claims:
    require(not given.is_empty(), "the polyhedron is empty")
    opposites = {f"the opposite of {name}": negated(line) for name, line in lines.items()}
    for name, vector in {**rays, **lines, **opposites}.items():
        entries = dict(zip(columns, vector))
        lifted = [entries.get(j, 0) for j in range(given.width)]
        if found.is_generators:
            # What is left of the constraints on the other coordinates must be feasible.
            rows, linear = ([_fixed(r, entries) for r in p] for p in (given.rows, given.linear))
            rest = Cone(False, given.width, [*rows, unit(given.width, 0)], linear)
            require(not rest.is_empty(), f"{name} lies outside the projection")
        else:
            require(given.generates(lifted), f"{name} cuts off part of the projection")
    yield proved(
        f"each listed row {'lies in' if found.is_generators else 'holds on'} the projection"
    )
    yield unproved("the list is complete, and no row is redundant")


def _fixed(row: Vector, values: dict[int, Number]) -> Vector:
    constant = sum(row[j] * value for j, value in values.items())
    return [constant, *(0 if j in values else row[j] for j in range(1, len(row)))]


def _one_sided(cone: Cone) -> list[Vector]:
    return [*cone.rows, *cone.linear, *map(negated, cone.linear)]


def _check_finite(facets: Named, equations: Named, width: int) -> None:
    """1 >= 0 can be an extreme ray of the cone of valid inequalities, but is no facet."""
    span = Span(equations.values())
    infinity = span.reduced(unit(width, 0))
    for name, facet in facets.items():
        require(span.reduced(facet) != infinity, f"{name} is not a facet")


def _extremeness(are_generators: bool, rays: int, lines: int) -> Claims:
    if are_generators:
        yield proved(f"each listed vertex and ray ({rays} in all) is one, and is listed once")
        yield proved(f"the listed lines ({lines}) are a basis of all lines")
    else:
        yield proved(f"each listed facet ({rays} in all) is one, and is listed once")
        yield proved(f"the listed equations ({lines}) are a basis of all equations")
