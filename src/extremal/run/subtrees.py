"""A tree search as a list of jobs, each run for a budget of nodes.

Between two rounds the list is the whole state of the search, and the order of the results depends
on nothing but the tree.
"""

import time
from collections.abc import Iterator, Sequence
from typing import Protocol, TypeAlias, TypeVar

from extremal._core import Control

Job: TypeAlias = list[int]
Found_co = TypeVar("Found_co", covariant=True)
Found = TypeVar("Found")

JOBS_PER_ROUND = 256


class Tree(Protocol[Found_co]):
    def explore(
        self, jobs: Sequence[Job], budget: int, split: bool, control: Control, /
    ) -> tuple[Found_co, list[Job]]:
        """Run each job for `budget` nodes. Return what they found, and the jobs that are left.

        `split` asks for many small leftovers rather than few large ones. It may be ignored.
        """


def walk(tree: Tree[Found], pending: list[Job], budget: int, control: Control) -> Iterator[Found]:
    """Yield what each round finds. At each yield, `pending` holds exactly what is left to do."""
    while pending:
        # Splitting only when jobs are short keeps the list from growing with the tree.
        split = len(pending) < JOBS_PER_ROUND
        found, leftovers = tree.explore(pending[-JOBS_PER_ROUND:], budget, split, control)
        pending[-JOBS_PER_ROUND:] = leftovers
        yield found


def paced_walk(
    tree: Tree[Found],
    pending: list[Job],
    budget: int,
    control: Control,
    *,
    threads: int,
    crowd: int,
    seconds: float,
) -> Iterator[Found]:
    """As `walk`, in rounds of about `seconds`, so that the order depends on the clock.

    Jobs are split while fewer than `crowd` wait.
    """
    size = threads
    while pending:
        jobs, started = pending[-size:], time.monotonic()
        found, leftovers = tree.explore(jobs, budget, len(pending) < crowd, control)
        pending[-size:] = leftovers
        fitting = int(len(jobs) * seconds / (time.monotonic() - started + 1e-9))
        size = max(threads, min(fitting, 2 * size, crowd))
        yield found
