"""The two ways to find the complementary vertices and rays of a `PairedSystem`."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from extremal._core import Control, complementary
from extremal._core.enumeration import DoubleDescription
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.lcp.compatibility import Compatibility
from extremal.lcp.paired_system import PairedSystem, is_vertex
from extremal.polyhedra.engines import NO_LIMIT, finish
from extremal.run import subtrees
from extremal.run.control import Run

METHODS = ("auto", "search", "dd")

#: Starting a job costs about as much as thirty nodes, and each spent job leaves a dozen more.
NODES_PER_JOB = 4096
# So that a stream, or a time limit, does not wait long for a job that is rich in solutions.
_VERTICES_PER_JOB = 1024
_NODES_PER_VERTEX_WHEN_DENSE = 8
_MOST_VERTICES_OF_A_SMALL_REGION = 10**6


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
        #: The totals so far.
        self.nodes = self.vertices = 0

    def explore(
        self, jobs: Sequence[subtrees.Job], budget: int, split: bool, control: Control, /
    ) -> tuple[Packed, list[subtrees.Job]]:
        """Jobs that the time limit cuts off come back whole, and the next call raises `TimeUp`."""
        control.poll()
        vertices, rays, leftovers, nodes, _ = self._search.explore(
            jobs, budget, *self._limits, control
        )
        self.nodes += nodes
        self.vertices += len(vertices)
        return packed.concatenate([vertices, rays]), leftovers


def generator_batches(
    system: PairedSystem, method: str, run: Run, enough: int = NO_LIMIT
) -> Iterator[Packed]:
    """Rows as `SearchTree` finds them. A caller that needs only `enough` vertices may say so.

    Otherwise "auto" may turn to double description, which repeats the first vertices.
    """
    if method == "dd":
        yield from _double_description(system, run)
        return
    if system.is_cone:
        yield from _cone_generators(system, method, run)
        return
    tree = SearchTree(system, run.control, min(enough, _VERTICES_PER_JOB))
    pending: list[subtrees.Job] = [[]]
    may_switch = method == "auto" and enough == NO_LIMIT
    for batch in subtrees.walk(tree, pending, NODES_PER_JOB, run.control):
        run.control.set_progress(-1, tree.vertices, -1)
        yield batch
        if may_switch and pending and _suits_double_description(system, tree.vertices, tree.nodes):
            yield from _double_description(system, run)
            return
        may_switch = False


def any_vertex(system: PairedSystem, control: Control) -> Packed:
    """One row, or none if there is no solution."""
    tree = SearchTree(system, control, enough=1, sample=True)
    for batch in subtrees.walk(tree, [[]], NODES_PER_JOB, control):
        if len(batch):
            return batch[:1]
    return packed.zeros(0, system.unknowns + 1)


def _cone_generators(system: PairedSystem, method: str, run: Run) -> Iterator[Packed]:
    """At the apex every pivot is degenerate, so the rays are sought as vertices of a section."""
    yield packed.with_leading(1, packed.zeros(1, system.unknowns))
    section = system.with_equations(
        packed.pack([[-1] + [1] * system.unknowns], system.unknowns + 1)
    )
    for vertices in generator_batches(section, method, run):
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
