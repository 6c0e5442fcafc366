"""A tree search in the form in which it can be stored, or sent to another machine."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from extremal._core import Control
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.run.subtrees import Job


class Findings(NamedTuple):
    rows: Packed
    #: The number of results that the rows stand for.
    found: int
    #: In the unit of `Search.total_work`.
    work: int


#: What a stretch of a search found, and all the jobs then left, in lists that stay as they are.
Step: TypeAlias = tuple[Findings, Sequence[list[Job]]]


class Search(ABC):
    """A `subtrees.Tree` that pickles without its compiled part."""

    #: Nodes to a job.
    budget: int
    first_jobs: list[Job]

    @cached_property
    def name(self) -> str:
        """What a checkpoint knows the search by."""
        return digest(*self.definition())

    @abstractmethod
    def definition(self) -> Sequence[Packed | str]:
        """All that gives the jobs and the rows their meaning."""

    @abstractmethod
    def explore(
        self, jobs: Sequence[Job], budget: int, split: bool, control: Control, /
    ) -> tuple[Findings, list[Job]]: ...

    @abstractmethod
    def total_work(self, control: Control, /) -> float | None:
        """An estimate for the whole tree, as good as the control's time limit allows."""


def digest(*parts: Packed | str) -> str:
    """The same for the same numbers, at any width and on any machine. Checkpoints store it."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(b"%d x %d\n" % part.shape[:2])
            for chunk in packed.format_rows(part):
                hasher.update(chunk)
        else:
            hasher.update(part.encode() + b"\n")
    return hasher.hexdigest()
