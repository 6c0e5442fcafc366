"""The solutions of one independent block, and the products of such blocks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from extremal._core import Control, arithmetic
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.lcp.compatibility import Compatibility
from extremal.lcp.paired_system import PairedSystem, is_vertex

_ENTRIES_PER_STEP = 1 << 17


@dataclass(frozen=True, eq=False)
class Factor:
    """Primitive rows (denominator, x) and (0, x) that generate solutions of `system`."""

    system: PairedSystem
    #: Where its unknowns stand among those of the whole problem.
    columns: list[int]
    vertices: Packed
    rays: Packed

    @classmethod
    def empty(cls, system: PairedSystem, columns: list[int]) -> Self:
        none = packed.zeros(0, len(columns) + 1)
        return cls(system, columns, none, none)

    @classmethod
    def of(cls, system: PairedSystem, columns: list[int], batches: Sequence[Packed]) -> Self:
        """From generators in any order, with repeats."""
        generators = packed.concatenate(batches)
        generators = generators[arithmetic.sorted_distinct_rows(generators)]
        points = is_vertex(generators)
        return cls(system, columns, _by_value(generators[points]), generators[~points])

    def compatibility(self, control: Control) -> Compatibility:
        generators = packed.concatenate([self.vertices, self.rays])
        return Compatibility(self.system, generators, len(self.vertices), control.poll)

    def part(self, generators: list[int]) -> Self:
        """Some of the generators, which are numbered as in `compatibility`."""
        count = len(self.vertices)
        vertices = self.vertices[[g for g in generators if g < count]]
        rays = self.rays[[g - count for g in generators if g >= count]]
        return replace(self, vertices=vertices, rays=rays)

    def holds(self, point: Packed) -> bool:
        """Whether the point is a solution whose least face has one of these vertices."""
        signs = self.system.signs(point[:, [0, *(j + 1 for j in self.columns)]])[0]
        if not self.system.is_solved_by(signs):
            return False
        return bool((self.system.signs(self.vertices) <= signs).all(axis=1).any())


def _by_value(points: Packed) -> Packed:
    """The points in lexicographic order, as far as their nearest floats tell them apart."""
    if len(points) < 2:
        return points
    rounded = np.empty((len(points), points.shape[1] - 1))
    arithmetic.round_rows(points, rounded)
    return points[np.lexsort(rounded.T[::-1])]


def count_vertices(factors: Sequence[Factor]) -> int:
    return math.prod(len(factor.vertices) for factor in factors)


def product_vertices(factors: Sequence[Factor], count: int, control: Control) -> Packed:
    """The first `count` ways to take one vertex from each factor."""
    if len(factors) == 1:
        return factors[0].vertices[:count]
    columns = [j for factor in factors for j in factor.columns]
    if count * (len(columns) + 1) >= 2**59:
        raise MemoryError(f"the solution set has {count:,} vertices")
    result = packed.zeros(count, len(columns) + 1)
    order = np.append(0, np.argsort(columns) + 1)
    step = _ENTRIES_PER_STEP // (len(columns) + 1) + 1
    for start in range(0, count, step):
        control.poll()
        rest, parts = np.arange(start, min(start + step, count)), []
        for factor in reversed(factors):
            rest, choice = np.divmod(rest, len(factor.vertices))
            parts.append(factor.vertices[choice])
        rows = _joined(parts[::-1])[:, order]
        result = packed.widened(result, rows.shape[2])
        result[start : start + step] = packed.widened(rows, result.shape[2])
    return result


def product_rays(factors: Sequence[Factor]) -> Packed:
    """The rays of all factors as integer rows, each zero outside its own block."""
    unknowns = sum(len(factor.columns) for factor in factors)
    parts = [packed.zeros(0, unknowns)]
    for factor in factors if count_vertices(factors) else ():
        rays = np.zeros((len(factor.rays), unknowns, factor.rays.shape[2]), np.int64)
        rays[:, factor.columns] = factor.rays[:, 1:]
        parts.append(rays)
    return packed.concatenate(parts)


def _joined(parts: list[Packed]) -> Packed:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return arithmetic.join_rational(_joined(parts[:half]), _joined(parts[half:]))
