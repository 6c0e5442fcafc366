"""The size of the complementary search, from a random part of it.

This is P. C. Chen's "Heuristic sampling": of the subtrees at one depth only a few are searched,
each with the weight of those that it stands for.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from extremal._core import Control, TimeUp
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.lcp.paired_system import is_vertex
from extremal.run.search import Search
from extremal.run.subtrees import Job

#: The factor by which the size of a tree may well be off.
SPREAD = 3
_NODES_PER_JOB = 48
_MOST_JOBS_PER_DEPTH = 1024
_EXAMPLES = 64

_Weighted = list[tuple[Job, float]]


class Sample(NamedTuple):
    #: Estimates for the whole.
    nodes: float
    vertices: float
    nodes_seen: int
    #: The jobs that met a vertex. Where a few outweigh the rest, they count as that few.
    hits: float
    examples: Packed


def expected_nodes(tree: Search, control: Control) -> float | None:
    """The best estimate by the control's time limit."""
    nodes = None
    with suppress(TimeUp):
        for sample in samples(tree, tree.first_jobs, control):
            nodes = sample.nodes
    return nodes


def samples(tree: Search, jobs: list[Job], control: Control) -> Iterator[Sample]:
    """Ever better estimates for these subtrees, of which there is at least one, without end."""
    nodes = vertices = squares = 0.0
    seen = total_width = 0
    examples: list[Packed] = []
    generator = random.Random(0)
    for repeat in count():
        width = min(2 << repeat, _MOST_JOBS_PER_DEPTH)
        total_width += width
        waiting: defaultdict[int, _Weighted] = defaultdict(list)
        for job in jobs:
            waiting[len(job)].append((job, 1.0))
        while waiting:
            for job, weight in _thinned(waiting.pop(min(waiting)), width, generator):
                findings, leftovers = tree.explore([job], _NODES_PER_JOB, True, control)
                control.poll()  # A job that was cut off would count as empty.
                nodes += width * weight * findings.work
                vertices += width * weight * findings.found
                squares += (width * weight * findings.found) ** 2
                seen += findings.work
                if not examples or (findings.found and len(examples) < _EXAMPLES):
                    examples.append(findings.rows[is_vertex(findings.rows)][:1])
                for leftover in leftovers:
                    waiting[len(leftover)].append((leftover, weight))
        means = nodes / total_width, vertices / total_width
        yield Sample(*means, seen, vertices**2 / (squares or 1), packed.concatenate(examples))


def _thinned(jobs: _Weighted, width: int, generator: random.Random) -> _Weighted:
    """At most `width` jobs, drawn at even steps of weight. Each keeps its weight on average."""
    if len(jobs) <= width:
        return jobs
    step = sum(weight for _, weight in jobs) / width
    position, kept = generator.random(), []
    # Subtrees with as many positive variables are alike.
    for job, weight in sorted(jobs, key=lambda pair: sum(decision < 0 for decision in pair[0])):
        draws, position = divmod(position + weight / step, 1)
        if draws:
            kept.append((job, draws * step))
    return kept
