"""The two ways to find the complementary vertices and rays of a `PairedSystem`."""

from collections.abc import Iterator, Sequence

import numpy as np

from extremal._core import Control, complementary
from extremal._core.enumeration import DoubleDescription
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.lcp.paired_system import PairedSystem, is_vertex
from extremal.polyhedra.engines import NO_LIMIT, finish
from extremal.run import subtrees
from extremal.run.control import Run

METHODS = ("auto", "search", "dd")

#: Starting a job costs about as much as thirty nodes, and each spent job leaves a dozen more.
NODES_PER_JOB = 4096


class SearchTree:
    """The complementary search as a `subtrees.Tree`, whose root is the empty job.

    A job lists branch decisions: v for "variable v is zero" and ~v for "v is positive".
    It finds primitive rows: each vertex (denominator, x) once, and rays (0, x) with repeats.
    A job stops early once it has `enough` vertices. With `sample`, a leaf gives only one.
    """

    def __init__(
        self, system: PairedSystem, control: Control, enough: int = NO_LIMIT, sample: bool = False
    ) -> None:
        self._search = complementary.Search(
            system.rows, system.equations, system.pairs, True, control
        )
        self._limits = min(enough, NO_LIMIT), sample

    def explore(
        self, jobs: Sequence[subtrees.Job], budget: int, split: bool, control: Control, /
    ) -> tuple[Packed, list[subtrees.Job]]:
        """Jobs that the time limit cuts off come back whole, and the next call raises `TimeUp`."""
        control.poll()
        vertices, rays, leftovers, *_ = self._search.explore(jobs, budget, *self._limits, control)
        return packed.concatenate([vertices, rays]), leftovers


def generator_batches(
    system: PairedSystem, method: str, run: Run, enough: int = NO_LIMIT
) -> Iterator[Packed]:
    """Rows as `SearchTree` finds them. Double description also has rays that leave no solution."""
    if method == "dd":
        yield from _double_description(system, run)
        return
    found = 0
    tree = SearchTree(system, run.control, enough)
    for batch in subtrees.walk(tree, [[]], NODES_PER_JOB, run.control):
        found += int(is_vertex(batch).sum())
        run.control.set_progress(-1, found, -1)
        yield batch


def any_vertex(system: PairedSystem, control: Control) -> Packed:
    """One row, or none if there is no solution."""
    tree = SearchTree(system, control, enough=1, sample=True)
    for batch in subtrees.walk(tree, [[]], NODES_PER_JOB, control):
        if len(batch):
            return batch[:1]
    return packed.zeros(0, system.unknowns + 1)


def _double_description(system: PairedSystem, run: Run) -> Iterator[Packed]:
    """Tone's method, on the cone of the (t, x) that satisfy the equations."""
    basis = packed.null_space(system.rows[: system.equations], run.control)
    if len(basis) == 0:
        return
    embedding = np.ascontiguousarray(basis.swapaxes(0, 1))
    slacks = packed.products(system.rows, basis, run.control)
    forms = packed.primitive(packed.concatenate([embedding, slacks]), run.control)
    # The coordinates that the basis leaves free come first: their cone is the orthant.
    order = np.argsort((packed.signs(forms) != 0).sum(axis=1) != 1, kind="stable")
    position = np.argsort(order).tolist()
    pairs = [(position[u + 1], position[v + 1]) for u, v in system.pairs]
    rows = forms[order]
    for rays in finish(DoubleDescription(rows, pairs, run.control), rows, run, pairs):
        yield packed.primitive(packed.products(rays, embedding))
