"""Users' matrices as homogeneous cones."""

import math
from typing import Any

from extremal._core import arithmetic
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.numbers import as_bounds, rational_column, rational_rows, rereadable
from extremal.exact.packed import Packed
from extremal.polyhedra.cones import Cone
from extremal.polyhedra.descriptions import at_infinity, homogenized


def inequality_cone(A: Any, b: Any, A_eq: Any, b_eq: Any) -> Cone:
    """A x <= b and A_eq x = b_eq. Row i of A is row i of the cone."""
    for matrix, vector, names in ((A, b, "A and b"), (A_eq, b_eq, "A_eq and b_eq")):
        if (matrix is None) != (vector is None):
            raise InputError(f"{names} must be given together")
    inequalities, equations = _same_columns(A=A, A_eq=A_eq)
    return homogenized(
        _constraint_rows(inequalities, b, "b", is_equation=False),
        _constraint_rows(equations, b_eq, "b_eq", is_equation=True),
    )


def standard_form_cone(A: Any, b: Any) -> Cone:
    """A x = b and x >= 0. The cone's row j is x_j >= 0."""
    equations = _constraint_rows(_same_columns(A=A)[0], b, "b", is_equation=True, given=True)
    return homogenized(packed.identity(equations.shape[1])[1:], equations)


def generator_cone(points: Any, rays: Any, lines: Any) -> Cone:
    """The points and then the rays. Directions with no point start from the origin."""
    point_rows, ray_rows, line_rows = _same_columns(points=points, rays=rays, lines=lines)
    if len(point_rows) == 0 and len(ray_rows) + len(line_rows) > 0:
        point_rows = at_infinity(point_rows.shape[1])
    ray_rows, line_rows = (packed.with_leading(0, rows[:, 1:]) for rows in (ray_rows, line_rows))
    return Cone(packed.concatenate([point_rows, ray_rows]), line_rows)


def _same_columns(**matrices: Any) -> list[Packed]:
    """Rational rows for each. None and [] take their number of columns from the others."""
    read = {name: rational_rows(data, name) for name, data in matrices.items() if data is not None}
    shaped = {name: rows.shape[1] for name, rows in read.items() if rows.shape[:2] != (0, 1)}
    if not read:
        raise InputError(f"{' or '.join(matrices)} must be given")
    first, columns = next(iter(shaped.items()), ("", 1))
    for name, own in shaped.items():
        if own != columns:
            raise InputError(f"{name} has {own - 1} columns, but {first} has {columns - 1}")
    return [read[name] if name in shaped else packed.zeros(0, columns) for name in matrices]


def _constraint_rows(
    A: Packed, b: Any, name: str, *, is_equation: bool, given: bool = False
) -> Packed:
    if b is None and not given:
        return A
    b = rereadable(b)
    infinite: dict[int, float] = {}
    try:
        column = rational_column(b, name, len(A))
    except InputError:
        bounds = as_bounds(b, name, len(A))
        infinite = {i: bound for i, bound in enumerate(bounds) if isinstance(bound, float)}
        column = rational_column([0 if i in infinite else x for i, x in enumerate(bounds)], name)
    joined = arithmetic.join_rational(column, A)
    rows = packed.negated(joined)[:, 1:]
    rows[:, 0] = joined[:, 1]
    for i, bound in infinite.items():
        # 0 <= 1 always holds; 0 <= -1 and 0 = -1 never do.
        rows[i] = 0
        if bound == math.inf and not is_equation:
            rows[i, 0, 0] = 1
        else:
            rows[i, 0] = -1
    return rows
