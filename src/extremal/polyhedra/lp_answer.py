"""The answer to a linear program in integer rows, and its proof.

A row (b, a) means `b + a x >= 0`, but the first `equations` rows mean `== 0`. The objective is one
row (ignored, c), and `c x` is minimised.
"""

from operator import mul
from typing import NamedTuple

from extremal._core import Control
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.status import Status

# Up to this many entries, plain Python beats calls to the core.
_FEW_ENTRIES = 200


class Answer(NamedTuple):
    status: Status
    #: A feasible point as one row (positive denominator, numerators); no row if there is none.
    point: Packed
    #: One row (0, d) if the problem is unbounded; otherwise no row.
    ray: Packed
    #: The nonzero (row, y). If optimal, the sum of y * a is `denominator` * c. If infeasible it
    #: is zero, and the sum of y * b is negative.
    multipliers: list[tuple[int, int]]
    denominator: int
    pivots: int


def is_proved(
    answer: Answer, rows: Packed, equations: int, objective: Packed, control: Control
) -> bool:
    """Checks the answer by substitution."""
    if any(y < 0 and row >= equations for row, y in answer.multipliers):
        return False
    if answer.status is Status.INFEASIBLE:
        constant, *normal = _combination(answer, rows, control)
        return constant < 0 and not any(normal)
    c = packed.unpack(objective)[0][1:]
    slacks = _values(rows, answer.point, control)
    if packed.unpack(answer.point[:, :1])[0][0] <= 0 or not _holds(slacks, equations):
        return False
    if answer.status is Status.UNBOUNDED:
        zero, *ray = packed.unpack(answer.ray)[0]
        rates = _values(rows, answer.ray, control)
        return zero == 0 and sum(map(mul, c, ray)) < 0 and _holds(rates, equations)
    return (
        answer.denominator > 0
        and not any(slacks[row] for row, _ in answer.multipliers)
        and _combination(answer, rows, control)[1:] == [answer.denominator * value for value in c]
    )


def _values(rows: Packed, vector: Packed, control: Control) -> list[int]:
    return packed.unpack(packed.products(vector, rows, control))[0]


def _holds(values: list[int], equations: int) -> bool:
    return min(values, default=0) >= 0 and not any(values[:equations])


def _combination(answer: Answer, rows: Packed, control: Control) -> list[int]:
    if not answer.multipliers:
        return [0] * rows.shape[1]
    indices, weights = zip(*answer.multipliers)
    used = rows.take(indices, axis=0)
    if used.size <= _FEW_ENTRIES:
        return [sum(map(mul, weights, column)) for column in zip(*packed.unpack(used))]
    return _values(used.transpose(1, 0, 2), packed.pack([weights], len(weights)), control)
