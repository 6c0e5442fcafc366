"""A forecast of the complementary search."""

import math
import time
from dataclasses import replace
from typing import Any

from extremal.exact import packed
from extremal.exact.matrix import as_matrix
from extremal.exact.numbers import as_vector
from extremal.exact.packed import Packed
from extremal.lcp import sampling
from extremal.lcp.convex_case import narrowed
from extremal.lcp.engines import SearchTree, section_of_cone
from extremal.lcp.paired_system import PairedSystem, is_vertex
from extremal.run import subtrees
from extremal.run.control import Run
from extremal.run.estimate import Estimate, last_by, seconds_to_spend


def estimate_solutions(
    M: Any, q: Any, *, threads: int | None = None, time_limit: float | None = None
) -> Estimate:
    """How many vertices `lcp_solutions(M, q)` would find, and how long that would take.

    It samples the search for about five seconds, or less under a `time_limit`.

    >>> estimate = estimate_solutions([[1, -2], [-2, 1]], [1, 1])
    >>> estimate.count, estimate.is_exact
    (2, True)
    """
    with Run("estimate", threads, time_limit) as run:
        M, q = as_matrix(M, "M"), as_vector(q, "q")
        return of_system(narrowed(PairedSystem.of_lcp(M, q), M, q, run), run)


def of_system(system: PairedSystem, run: Run) -> Estimate:
    """The counts of independent blocks multiply, and their times add."""
    deadline = time.monotonic() + seconds_to_spend(run)
    blocks = sorted((block for _, block in system.split()), key=lambda block: block.unknowns)
    parts: list[Estimate] = []
    for block in blocks:
        # Small blocks come first, and leave what they do not need to the others.
        seconds = (deadline - time.monotonic()) / min(len(blocks) - len(parts), 4)
        part = _of_block(section_of_cone(block) if block.is_cone else block, seconds, run)
        # The vertices of a cone's section are rays, and its one vertex is the apex.
        apex = replace(part, count=1, low=1, high=1, bytes=2 * block.unknowns)
        parts.append(apex if block.is_cone else part)
        if parts[-1].high == 0:
            return Estimate._measured(0, 0, part.seconds)
    count = math.prod(part.count for part in parts)
    return Estimate(
        count,
        math.prod(part.low for part in parts),
        math.prod(part.high for part in parts),
        sum(part.bytes * count // max(part.count, 1) for part in parts),
        sum(part.seconds for part in parts),
        all(part.is_exact for part in parts),
    )


def _of_block(system: PairedSystem, seconds: float, run: Run) -> Estimate:
    started = time.monotonic()
    tree, pending = SearchTree(system, run.memory_limit), [list[int]()]
    pace = {"threads": run.threads, "crowd": subtrees.JOBS_PER_ROUND}
    found = nodes = size = 0
    for findings in subtrees.paced_walk(
        tree, pending, tree.budget, run.control, seconds=seconds / 20, **pace
    ):
        found, nodes = found + findings.found, nodes + findings.work
        size += _text_size(findings.rows)
        if time.monotonic() > started + 0.3 * seconds:
            break
    spent = time.monotonic() - started
    if not pending:
        return Estimate._measured(found, size, spent)
    sample = last_by(started + seconds, sampling.samples(tree, pending, run.control))
    # Where the sample met no solution, half of one stands in.
    rest = sample.vertices if sample.hits else sample.nodes / max(sample.nodes_seen, 1) / 2
    written = found + len(sample.examples)
    row_bytes = (size + _text_size(sample.examples)) / written if written else 2 * system.unknowns
    total = spent * (1 + sample.nodes / max(nodes, 1))
    left = Estimate._sampled(rest, sample.hits, row_bytes, total, sampling.SPREAD)
    count = found + left.count
    return Estimate(
        count, found + left.low, found + left.high, round(count * row_bytes), total, False
    )


def _text_size(generators: Packed) -> int:
    return sum(map(len, packed.format_rows(generators[is_vertex(generators)], rational=True)))
