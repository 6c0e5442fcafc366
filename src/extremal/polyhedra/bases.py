"""Every feasible basis of a standard form."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from extremal._core import faces
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import Vector
from extremal.exact.packed import Packed
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run
from extremal.status import Status

_LARGEST_BATCH = 1024


class Basis(NamedTuple):
    """A feasible basis: its columns of `A`, in order and from 0, and its vertex."""

    columns: tuple[int, ...]
    vertex: Vector


def check_standard_form(inequalities: Packed | None) -> None:
    """Raises `InputError` unless there are inequalities, and they say just that x >= 0."""
    if inequalities is not None:
        signs = packed.signs(inequalities)
        signs = signs[signs[:, 1:].any(axis=1) | (signs[:, 0] < 0)]
        are_bounds = (signs >= 0).all() and (signs.sum(axis=1) == 1).all() and not signs[:, 0].any()
        if are_bounds and signs[:, 1:].any(axis=0).all():
            return
    raise InputError("only a standard form, A x == b with x >= 0, has bases")


def feasible_bases(equations: Packed, run: Run) -> Iterator[Basis]:
    """Walks the graph of Maňas and Nedoma. Equations that depend on others are left out."""
    n = equations.shape[1] - 1
    with run:
        rows = packed.concatenate([equations, packed.identity(n + 1)[1:]])
        start = minimize(rows, len(equations), packed.zeros(1, n + 1), run)
        if start.status is Status.INFEASIBLE:
            return
        equations = equations[packed.independent_rows(equations, run.control)]
        support_first = np.argsort(~start.point[0, 1:].any(axis=1), kind="stable")
        columns = equations[:, 1 + support_first].transpose(1, 0, 2)
        basis = support_first[packed.independent_rows(columns, run.control)].tolist()
        walk, batch = faces.feasible_bases(equations, basis, run.control), 1
        while True:
            members, vertices = walk.next_bases(batch, n, run.control)
            lists = members.reshape(len(vertices), len(basis)).tolist()
            yield from map(Basis, map(tuple, lists), RationalMatrix._of(vertices))
            if len(vertices) < batch:
                return
            batch = min(2 * batch, _LARGEST_BATCH)
