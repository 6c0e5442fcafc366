"""Polyhedral cones in integers: the form to which every enumeration is brought."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from extremal._core import TimeUp, arithmetic
from extremal._core.enumeration import DoubleDescription, OutOfRoom
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.polyhedra import choice, engines
from extremal.run.control import Run
from extremal.run.spool import sliced

ENGINES: dict[str, Callable[[Packed, Run], Iterator[Packed]]] = {
    "auto": choice.auto,
    "dd": engines.double_description,
    "quickhull": engines.quickhull,
    "graph": engines.graph_walk,
    "reverse-search": engines.reverse_search,
    "primal-dual": engines.primal_dual,
}
METHODS = tuple(ENGINES)


class Cone(NamedTuple):
    """Either {x : rows x >= 0, linear x = 0}, or cone(rows) + span(linear).

    The two readings are dual, so one conversion serves both directions.
    """

    rows: Packed
    linear: Packed


class Section:
    """The pointed part of {x : rows x >= 0, linear x = 0}, in coordinates of its own.

    It is orthogonal to the cone's `lines`. With `orthogonal=False` it is instead zero at one
    coordinate for each line, the last that will do, which keeps the numbers small.
    """

    def __init__(self, cone: Cone, run: Run, *, orthogonal: bool = True) -> None:
        everything = packed.concatenate([cone.linear, cone.rows])
        self.rows = cone.rows
        self.columns = cone.rows.shape[1]
        self._embedding: Packed | None = None
        if orthogonal:
            self.lines = fixed = packed.null_space(everything, run.control)
        else:
            self.lines = fixed = _null_space_from_last(everything, run)
            if len(fixed):
                is_nonzero = packed.signs(self.lines)[:, ::-1] != 0
                fixed = packed.identity(self.columns)[::-1][is_nonzero.argmax(axis=1)]
        if len(fixed) or len(cone.linear):
            basis = packed.null_space(packed.concatenate([cone.linear, fixed]), run.control)
            self.rows = packed.products(cone.rows, basis, run.control)
            self._embedding = np.ascontiguousarray(basis.swapaxes(0, 1))

    def embedded(self, rays: Packed, run: Run) -> Packed:
        """Rays of the section, in the cone's coordinates."""
        if self._embedding is None:
            return rays
        return packed.products(rays, self._embedding, run.untimed)

    def is_long(self, run: Run) -> bool:
        """Whether the rays are to be found with a checkpoint or on a cluster."""
        return run.long is not None and self.rows.shape[1] > 1

    def ray_batches(self, run: Run, method: str = "auto") -> Iterator[Packed]:
        if self.is_long(run):
            from extremal.polyhedra import long_search

            yield from long_search.ray_batches(self, run, method, partial=True)
            return
        for rays in pointed_ray_batches(self.rows, run, method):
            yield self.embedded(rays, run)

    def ray_slices(self, run: Run, method: str = "auto") -> Iterator[Packed]:
        """The same rays a few megabytes at a time, for a caller that does not keep them."""
        if self.is_long(run):
            from extremal.polyhedra import long_search

            yield from sliced(long_search.ray_batches(self, run, method))
            return
        for rays in sliced(pointed_ray_batches(self.rows, run, method)):
            yield self.embedded(rays, run)


def pointed_ray_batches(rows: Packed, run: Run, method: str = "auto") -> Iterator[Packed]:
    """The extreme rays of {x : rows x >= 0}, for rows of full column rank, at any scale."""
    if rows.shape[1] > 1:
        yield from ENGINES[method](rows, run)
    elif rows.shape[1] == 1:
        signs = packed.signs(rows)
        yield packed.pack([[sign] for sign in (1, -1) if (sign * signs >= 0).all()], 1)


def gather(batches: Iterable[Packed], columns: int, run: Run) -> Packed:
    """All the batches as one. At a limit, `LimitReached.partial` holds the rows so far."""
    found = [packed.zeros(0, columns)]
    try:
        found.extend(batches)
    except TimeUp:
        raise run.limit_reached(packed.concatenate(found)) from None
    except OutOfRoom:
        raise out_of_room(run, packed.concatenate(found)) from None
    except LimitReached as limit:
        limit.partial = packed.concatenate(found)
        raise
    rows = packed.concatenate(found)
    # The order in which a long run finds its rows depends on the clock.
    return rows if run.long is None else rows[arithmetic.sorted_distinct_rows(rows)]


def out_of_room(run: Run, partial: object = None) -> LimitReached:
    return LimitReached(
        f"this method needs more than the memory limit of {run.memory_limit / 1e6:,.3g} MB; "
        "raise the limit, or use a method that searches a tree and needs almost none",
        partial,
    )


def dual(cone: Cone, run: Run, method: str = "auto", *, orthogonal: bool = True) -> Cone:
    """The extreme rays, primitive, and the lines of {x : rows x >= 0, linear x = 0}."""
    section = Section(cone, run, orthogonal=orthogonal)
    batches = (packed.primitive(rays, run.untimed) for rays in section.ray_batches(run, method))
    return Cone(gather(batches, section.columns, run), section.lines)


def pruned_rays(rows: Packed, pairs: Sequence[tuple[int, int]], run: Run) -> Packed:
    """The primitive extreme rays of {x : rows x >= 0} on which each pair of rows has a zero.

    The rows must have full column rank. They are inserted in the order given.
    """
    cone = DoubleDescription(rows, pairs, run.control)
    return gather(engines.finish(cone, rows, run, pairs), rows.shape[1], run)


def refined_rays(rays: Packed, rows: Packed, new_rows: Packed, run: Run) -> Packed:
    """Given the extreme rays of the pointed cone {x : rows x >= 0}, those with `new_rows` too."""
    all_rows = packed.concatenate([rows, new_rows])
    cone = DoubleDescription(all_rows, len(rows), rays, run.control)
    return gather(engines.finish(cone, all_rows, run), rows.shape[1], run)


def _null_space_from_last(matrix: Packed, run: Run) -> Packed:
    # A basis of the rows first, so that a tall matrix is not copied.
    basis = packed.independent_rows(matrix, run.control)
    if len(basis) == matrix.shape[1]:
        return packed.zeros(0, matrix.shape[1])
    return packed.null_space(matrix[basis, ::-1], run.control)[::-1, ::-1]
