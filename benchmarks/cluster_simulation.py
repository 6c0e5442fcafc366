"""A simulation of reverse search with `--count` on many one-thread workers.

The top of the tree of jobs is the real one, the rest is drawn from the jobs measured there, and
tasks are made by the real rules. The client and the scheduler are one queue that serves a task
at a time. Workers are alike, and none fails.
"""

import heapq
import pickle
import time
from collections import deque
from concurrent.futures import wait
from typing import NamedTuple

import numpy as np

import extremal as ex
from extremal.exact import packed
from extremal.polyhedra.cones import Section
from extremal.polyhedra.long_search import RaySearch
from extremal.run import cluster
from extremal.run.control import Run
from harness import format_table

WORKERS = (1, 2, 10, 100, 1000)


class Costs(NamedTuple):
    """In seconds."""

    node: float
    #: Of reaching a job's first node.
    job: float
    #: What the client and the scheduler spend on a task.
    service: float
    #: The rest of a task's round trip.
    latency: float


def search_of(path: str) -> RaySearch:
    P, run = ex.read(path), Run("", 1)
    section = Section(P._given, run, orthogonal=not P._from_generators)
    return RaySearch(section, run.control, only_count=True)


def measure_subtrees(path: str, nodes: float) -> dict[str, np.ndarray]:
    """For each job, level by level: its vertices, and the number of jobs that it leaves.

    It stops after `nodes` vertices.
    """
    search, control = search_of(path), packed.unlimited()
    graph, waiting, sizes, children = search.graph(control), deque(search.first_jobs), [], []
    while waiting and nodes > 0:
        rays, leftovers = graph.explore([waiting.popleft()], search.budget, True, control)
        sizes.append(len(rays))
        nodes -= len(rays)
        children.append(len(leftovers))
        waiting.extend(leftovers)
    return {"sizes": np.array(sizes), "children": np.array(children)}


def completed(top: dict[str, np.ndarray], nodes: int) -> dict[str, np.ndarray]:
    """A tree of about `nodes` vertices, whose further jobs are random copies of measured ones.

    It is a Galton-Watson forest of a given size, as in D. Avis and L. Devroye's "An analysis of
    budgeted parallel search on conditional Galton-Watson trees".
    """
    sizes, children = top["sizes"], top["children"]
    waiting, generator = 1 + int((children - 1).sum()), np.random.default_rng(0)
    if not waiting:
        return top
    inner, leaves = np.flatnonzero(children), np.flatnonzero(children == 0)
    leaf_size = sizes[leaves].mean()
    gain = sizes[inner].mean() + (children[inner].mean() - 1) * leaf_size
    drawn = generator.choice(
        inner, max(0, round((nodes - sizes.sum() - waiting * leaf_size) / gain))
    )
    drawn = np.append(drawn, generator.choice(leaves, waiting + (children[drawn] - 1).sum()))
    generator.shuffle(drawn)
    # By the cycle lemma, in this rotation the jobs do not run out before the end.
    drawn = np.roll(drawn, -1 - np.cumsum(children[drawn] - 1).argmin())
    return {name: np.append(values, values[drawn]) for name, values in top.items()}


def measure_costs(path: str, client) -> Costs:
    search, control = search_of(path), packed.unlimited()
    started = time.perf_counter()
    findings, _ = search.explore(search.first_jobs, 200_000, False, control)
    node = (time.perf_counter() - started) / findings.work
    _, jobs = cluster.Task(data := pickle.dumps(search), search.first_jobs, 0.2)()
    started = time.perf_counter()
    search.explore(jobs * 10, 0, False, control)
    job = (time.perf_counter() - started) / (10 * len(jobs))

    # A task of the real size, that does no work and returns its jobs.
    executor, task = client.get_executor(pure=False), cluster.Task(data, jobs, 0)

    def seconds_each(at_once: int, times: int) -> float:
        started = time.perf_counter()
        for _ in range(times):
            wait([executor.submit(_echo, task) for _ in range(at_once)])
        return (time.perf_counter() - started) / (at_once * times)

    seconds_each(10, 1)
    service = seconds_each(300, 1)
    return Costs(node, job, service, max(0, seconds_each(1, 50) - service))


def _echo(task: cluster.Task) -> list[list[int]]:
    return task.jobs


def simulate(tree: dict[str, np.ndarray], costs: Costs, workers: int) -> tuple[float, int]:
    """The seconds until the last answer has been served, and the number of tasks."""
    seconds = (tree["sizes"] * costs.node + costs.job).tolist()
    first_child = np.append(1, 1 + np.cumsum(tree["children"])).tolist()
    pending, answers, free_at = [0], [], [0.0] * workers
    now, tasks = 0.0, 0
    while pending or answers:
        hands = cluster.dealt(pending, len(answers), workers)
        length, pending = cluster.slice_seconds(now, workers), [] if hands else pending
        for jobs in hands:
            now += costs.service / 2
            start, spent = max(now + costs.latency / 2, heapq.heappop(free_at)), 0.0
            while jobs and spent < length:
                job = jobs.pop()
                spent += seconds[job]
                jobs.extend(range(first_child[job], first_child[job + 1]))
            heapq.heappush(free_at, start + spent)
            heapq.heappush(answers, (start + spent + costs.latency / 2, tasks := tasks + 1, jobs))
        # As in the dispatcher, all the answers that are in are taken before tasks are made.
        looked = max(now, answers[0][0])
        while answers and answers[0][0] <= looked:
            now = max(now, looked) + costs.service / 2
            pending = pending + heapq.heappop(answers)[2]
    return now, tasks


def report(tree: dict[str, np.ndarray], costs: Costs) -> str:
    sizes = tree["sizes"]
    work = sizes.sum() * costs.node + len(sizes) * costs.job
    rows = []
    for workers in WORKERS:
        seconds, tasks = simulate(tree, costs, workers)
        gain = work / seconds
        rows.append(
            [
                f"{workers:,}",
                f"{seconds:.1f} s",
                f"{tasks:,}",
                f"{gain:.1f}",
                f"{gain / workers:.0%}",
            ]
        )
    return (
        f"SIMULATION from {sizes.sum():,} nodes in {len(sizes):,} jobs, {work:.0f} s of work.\n"
        f"Measured: {costs.node * 1e6:.1f} µs a node, {costs.job * 1e6:.0f} µs a job; a task takes "
        f"{costs.service * 1e3:.1f} ms of service and {costs.latency * 1e3:.1f} ms of latency.\n"
    ) + format_table(["Workers", "Time", "Tasks", "Speed-up", "Efficiency"], rows)
