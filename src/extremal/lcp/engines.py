"""The two ways to find the complementary vertices and rays of a `PairedSystem`."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from extremal._core import Control, complementary
from extremal._core.enumeration import DoubleDescription, OutOfRoom
from extremal.errors import LimitReached
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.lcp.compatibility import Compatibility
from extremal.lcp.paired_system import PairedSystem, is_vertex
from extremal.polyhedra.engines import NO_LIMIT, finish
from extremal.run import subtrees
from extremal.run.control import Run
from extremal.run.search import Findings, Search

METHODS = ("auto", "search", "dd")

#: Starting a job costs about as much as thirty nodes, and each spent job leaves a dozen more.
NODES_PER_JOB = 4096
# So that a stream, or a time limit, does not wait long for a job that is rich in solutions.
_VERTICES_PER_JOB = 1024
_LEAST_BYTES_FOR_A_LEAF = 16e6
_NODES_PER_VERTEX_WHEN_DENSE = 8
_MOST_VERTICES_OF_A_SMALL_REGION = 10**6


class SearchTree(Search):
    """The complementary search, whose root is the empty job. Its work is counted in nodes.

    A job lists branch decisions: v for "variable v is zero" and ~v for "v is positive".
    It finds primitive rows: each vertex (denominator, x) once, and rays (0, x) with repeats.
    A job stops early once it has `enough` vertices. With `sample`, a leaf gives only one.
    """

    def __init__(
        self, system: PairedSystem, max_bytes: float, enough: int = NO_LIMIT, sample: bool = False
    ) -> None:
        self.budget, self.first_jobs = NODES_PER_JOB, [[]]
        self._system = system
        self._limits = min(enough, _VERTICES_PER_JOB), sample
        self._max_bytes = max(max_bytes, _LEAST_BYTES_FOR_A_LEAF)
        self._search: complementary.Search | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_search": None}

    def definition(self) -> Sequence[Packed | str]:
        return ["complementary search", *definition(self._system)]

    def explore(
        self, jobs: Sequence[subtrees.Job], budget: int, split: bool, control: Control, /
    ) -> tuple[Findings, list[subtrees.Job]]:
        """Jobs that the time limit cuts off come back whole, and the next call raises `TimeUp`."""
        control.poll()
        system = self._system
        self._search = search = self._search or complementary.Search(
            system.rows, system.equations, system.pairs, True, control
        )
        try:
            found = search.explore(jobs, budget, *self._limits, control, self._max_bytes)
        except OutOfRoom:
            raise LimitReached(
                "the vertices of one convex piece of the solution set need more than the "
                f"memory limit of {self._max_bytes / 1e6:,.0f} MB"
            ) from None
        vertices, rays, leftovers, nodes, _ = found
        return Findings(packed.concatenate([vertices, rays]), len(vertices), nodes), leftovers

    def total_work(self, control: Control, /) -> float | None:
        from extremal.lcp import sampling

        return sampling.expected_nodes(self, control)


def definition(system: PairedSystem) -> list[Packed | str]:
    """What a checkpoint knows a system by."""
    pairs = [(int(u), int(v)) for u, v in system.pairs]
    return [f"{system.equations} {pairs}", system.rows]


def generator_batches(
    system: PairedSystem, method: str, run: Run, enough: int = NO_LIMIT
) -> Iterator[Packed]:
    """Rows as `SearchTree` finds them. A caller that needs only `enough` vertices may say so.

    Otherwise "auto" may turn to double description, which repeats the first vertices.
    """
    if method == "dd":
        yield from _double_description(system, run)
    elif system.is_cone:
        yield from _cone_generators(system, method, run)
    elif run.long is not None:
        yield from run.long.batches(SearchTree(system, run.memory_limit, enough), run)
    else:
        yield from _search(system, run, enough, may_switch=method == "auto" and enough == NO_LIMIT)


def _search(system: PairedSystem, run: Run, enough: int, may_switch: bool) -> Iterator[Packed]:
    tree = SearchTree(system, run.memory_limit, enough)
    pending, gauge = list(tree.first_jobs), run.gauge(tree.total_work)
    vertices = nodes = 0
    for batch, found, work in subtrees.walk(tree, pending, tree.budget, run.control):
        vertices, nodes = vertices + found, nodes + work
        yield batch
        gauge.show(nodes, vertices)
        if may_switch and pending and _suits_double_description(system, vertices, nodes):
            with suppress(OutOfRoom):  # It has then yielded nothing, and the search goes on.
                yield from _double_description(system, run)
                return
        may_switch = False


def any_vertex(system: PairedSystem, control: Control) -> Packed:
    """One row, or none if there is no solution."""
    tree = SearchTree(system, math.inf, enough=1, sample=True)
    for findings in subtrees.walk(tree, [[]], NODES_PER_JOB, control):
        if len(findings.rows):
            return findings.rows[:1]
    return packed.zeros(0, system.unknowns + 1)


def section_of_cone(system: PairedSystem) -> PairedSystem:
    """At the apex every pivot is degenerate, so the rays are sought as vertices of a section."""
    return system.with_equations(packed.pack([[-1] + [1] * system.unknowns], system.unknowns + 1))


def _cone_generators(system: PairedSystem, method: str, run: Run) -> Iterator[Packed]:
    yield packed.with_leading(1, packed.zeros(1, system.unknowns))
    for vertices in generator_batches(section_of_cone(system), method, run):
        # The denominator is the sum of the numerators, so these are coprime by themselves.
        yield packed.with_leading(0, vertices[:, 1:])


def _suits_double_description(system: PairedSystem, vertices: int, nodes: int) -> bool:
    """It wins where pairs prune little, if the feasible region bounds its intermediate sizes."""
    if nodes > _NODES_PER_VERTEX_WHEN_DENSE * vertices:
        return False
    rank = len(packed.independent_rows(system.rows[: system.equations, 1:]))
    dimension = system.unknowns - rank
    facets = system.unknowns + len(system.rows) - system.equations
    # McMullen's upper bound theorem, to within a factor of 2.
    bound = math.comb(facets - (dimension + 1) // 2, dimension // 2)
    return bound <= _MOST_VERTICES_OF_A_SMALL_REGION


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
        generators = packed.primitive(packed.products(rays, embedding))
        yield _without_loose_rays(system, generators, run.untimed)


def _without_loose_rays(system: PairedSystem, generators: Packed, control: Control) -> Packed:
    """A complementary direction need not leave any solution."""
    points = is_vertex(generators)
    if points.all():
        return generators
    count = int(points.sum())
    generators = generators[np.argsort(~points, kind="stable")]
    graph = Compatibility(system, generators, count, control.poll)
    return generators[[g for g in range(len(generators)) if g < count or graph.is_attached(g)]]
