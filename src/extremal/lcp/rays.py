"""Tone's problem: the complementary extreme rays of a cone."""

import operator
from typing import Any

from extremal._core import TimeUp
from extremal.errors import InputError, LimitReached
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix, as_matrix
from extremal.exact.numbers import rational_rows
from extremal.polyhedra import cones
from extremal.run.control import Run
from extremal.run.progress import ProgressOption


def complementary_rays(
    A: Any,
    pairs: Any,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
    memory_limit: float | None = None,
) -> RationalMatrix:
    """The extreme rays of {x >= 0 : A x >= 0} on which each pair of coordinates has a zero.

    Pairs index the vector (x, A x) from 0. The rays are rows x of coprime integers. The method is
    K. Tone's double description, which drops a ray as soon as it breaks a pair.

    >>> complementary_rays([[1, -1]], [(0, 2)])
    RationalMatrix([[1, 1]])
    """
    rows = rational_rows(A, "A")[:, 1:]
    rows = packed.concatenate([packed.identity(rows.shape[1]), rows])
    checked = checked_pairs(pairs, len(rows))
    with Run("rays", threads, time_limit, progress, memory_limit) as run:
        try:
            return RationalMatrix._of_integers(cones.pruned_rays(rows, checked, run))
        except TimeUp:
            raise run.limit_reached(RationalMatrix._of_integers(rows[:0])) from None
        except LimitReached as limit:
            limit.partial = RationalMatrix._of_integers(limit.partial)
            raise


def checked_pairs(pairs: Any, count: int) -> list[tuple[int, int]]:
    """A user's pairs of indices below `count`."""
    if isinstance(pairs, str) or not hasattr(pairs, "__iter__"):
        raise InputError(f"pairs is {pairs!r}, but must be a list of pairs of indices")
    checked = []
    if hasattr(pairs, "shape"):  # Iterating a data frame would give the names of its columns.
        rows = as_matrix(pairs, "pairs")
        pairs = [tuple(int(x) if x.denominator == 1 else str(x) for x in row) for row in rows]
    for k, pair in enumerate(pairs):
        try:
            first, second = map(operator.index, pair)
        except (TypeError, ValueError):
            raise InputError(f"pairs[{k}] is {pair!r}, but must be two whole numbers") from None
        if not (0 <= first < count and 0 <= second < count):
            raise InputError(f"pairs[{k}] is {pair!r}, but indices run from 0 to {count - 1}")
        checked.append((first, second))
    return checked
