"""The exact linear algebra that the checks need, as simple as it can be."""

import math
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from operator import mul

Vector = Sequence[int | Fraction]
Row = tuple[int, ...]


def dot(x: Vector, y: Vector) -> int | Fraction:
    product: int | Fraction = sum(map(mul, x, y))
    return product


def negated(x: Vector) -> list[int | Fraction]:
    return [-value for value in x]


def unit(length: int, index: int) -> Row:
    return tuple(int(j == index) for j in range(length))


def combination(weights: Vector, rows: Iterable[Vector], length: int) -> list[int | Fraction]:
    total: list[int | Fraction] = [0] * length
    for weight, row in zip(weights, rows):
        if weight:
            total = [t + weight * a if a else t for t, a in zip(total, row)]
    return total


def primitive(x: Vector) -> Row:
    """The positive multiple of x in coprime integers."""
    common = math.lcm(*(value.denominator for value in x))
    whole = [value.numerator * (common // value.denominator) for value in x]
    divisor = math.gcd(*whole) or 1
    return tuple(value // divisor for value in whole)


def _eliminated(row: Row, pivot_row: Row, column: int) -> Row:
    """The pivot must be positive, so that `row` keeps its direction."""
    if not row[column]:
        return row
    result = [pivot_row[column] * a - row[column] * p for a, p in zip(row, pivot_row)]
    divisor = math.gcd(*result) or 1
    return tuple(value // divisor for value in result)


class Span:
    """The linear span of some vectors, by Gaussian elimination. Its length is their rank."""

    def __init__(self, vectors: Iterable[Vector], *, rank_at_most: int | None = None) -> None:
        self._pivot_rows: dict[int, Row] = {}
        for vector in vectors:
            if len(self) == rank_at_most:
                break
            row = self.reduced(vector)
            if any(row):
                column = next(j for j, value in enumerate(row) if value)
                self._pivot_rows[column] = row if row[column] > 0 else primitive(negated(row))

    def __len__(self) -> int:
        return len(self._pivot_rows)

    def reduced(self, vector: Vector) -> Row:
        """Equal for two vectors just when they have the same direction modulo the span."""
        row = primitive(vector)
        for column, pivot_row in self._pivot_rows.items():
            row = _eliminated(row, pivot_row, column)
        return row


def in_cone(target: Vector, rays: Iterable[Vector], lines: Sequence[Vector] = ()) -> bool:
    """Whether target is a nonnegative combination of the rays plus any combination of the lines.

    This is phase one of the simplex method. Artificial variables never return, so have no columns.
    """
    equations = zip(*rays, *lines, *map(negated, lines), target)
    rows = [primitive(negated(row) if row[-1] < 0 else row) for row in equations]
    basis = list(range(-len(rows), 0))
    gains, is_stalled = tuple(map(sum, zip(*rows))), False
    while any(target) and gains[-1]:
        useful = [j for j, gain in enumerate(gains[:-1]) if gain > 0]
        if not useful:
            return False
        # Bland's rule during a stall rules out cycling.
        j = useful[0] if is_stalled else max(useful, key=gains.__getitem__)
        step, _, i = min(
            (Fraction(row[-1], row[j]), basis[i], i) for i, row in enumerate(rows) if row[j] > 0
        )
        gains, basis[i], is_stalled = _eliminated(gains, rows[i], j), j, step == 0
        rows = [row if k == i else _eliminated(row, rows[i], j) for k, row in enumerate(rows)]
    return True


def is_positive_semidefinite(symmetric: Sequence[Vector]) -> bool:
    rows = [primitive(row) for row in symmetric]
    for k in range(len(rows)):
        if rows[k][k] > 0:
            rows[k + 1 :] = [_eliminated(row, rows[k], k) for row in rows[k + 1 :]]
        elif any(rows[k]):
            return False
    return True


def components(labels: Sequence[Iterable[Hashable]]) -> list[list[int]]:
    """The groups of items that are linked by shared labels, sorted."""
    parents = list(range(len(labels)))

    def root(item: int) -> int:
        while parents[item] != item:
            parents[item] = parents[parents[item]]
            item = parents[item]
        return item

    first: dict[Hashable, int] = {}
    for item, own in enumerate(labels):
        for label in own:
            parents[root(item)] = root(first.setdefault(label, item))
    groups: dict[int, list[int]] = {}
    for item in range(len(labels)):
        groups.setdefault(root(item), []).append(item)
    return sorted(groups.values())
