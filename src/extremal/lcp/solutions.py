"""Every solution of a complementarity problem."""

import numbers
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from extremal._core import Control, TimeUp
from extremal._core.enumeration import OutOfRoom
from extremal.errors import InputError, LimitReached
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix, as_matrix
from extremal.exact.numbers import Vector, as_vector
from extremal.exact.packed import Packed
from extremal.lcp.convex_case import narrowed
from extremal.lcp.engines import METHODS, any_vertex, definition, generator_batches
from extremal.lcp.factors import Factor, count_vertices, product_rays, product_vertices
from extremal.lcp.paired_system import PairedSystem, is_vertex
from extremal.lcp.solution_set import SolutionSet
from extremal.polyhedra.cones import out_of_room
from extremal.polyhedra.engines import NO_LIMIT
from extremal.run.control import CheckpointOption, Run, check_choice
from extremal.run.progress import ProgressOption

_TASK = "solutions"
_SAMPLING_SECONDS = 0.1


def lcp_solutions(
    M: Any,
    q: Any,
    *,
    method: str = "auto",
    max_solutions: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
    memory_limit: float | None = None,
    checkpoint: CheckpointOption = None,
    client: object = None,
) -> SolutionSet:
    """Every z with w = M z + q, w >= 0, z >= 0 and w'z = 0, exactly, for any square M.

    `method` is "auto", "search" (branching on pairs) or "dd" (Tone's double description).
    At `time_limit`, or if the set has more than `max_solutions` vertices, this raises
    `LimitReached`, whose `partial` is a `SolutionSet` of those found. With the path of a
    `checkpoint`, the same call goes on from where it was stopped. With a Dask `client`, or a
    scheduler's address, the search runs on that cluster.

    >>> S = lcp_solutions([[1, -2], [-2, 1]], [1, 1])
    >>> S.vertices, S.is_finite
    (RationalMatrix([[0, 0], [1, 1]]), True)
    """
    with Run(_TASK, threads, time_limit, progress, memory_limit) as run:
        _check_options(method, max_solutions)
        M, q = as_matrix(M, "M"), as_vector(q, "q")
        system = PairedSystem.of_lcp(M, q)
        run.prolong(checkpoint, client, method, _TASK, lambda: definition(system))
        try:
            system = narrowed(system, M, q, run) if method == "auto" else system
        except TimeUp:
            nothing = [Factor.empty(system, list(range(len(q))))]
            raise run.limit_reached(SolutionSet(nothing, is_complete=False)) from None
        return solve_system(system, method, max_solutions, run)


def complementary_solutions(
    A: Any,
    b: Any,
    pairs: Any,
    *,
    method: str = "auto",
    max_solutions: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
    memory_limit: float | None = None,
    checkpoint: CheckpointOption = None,
    client: object = None,
) -> SolutionSet:
    """Every x with A x = b, x >= 0 and x[i] x[j] = 0 for each (i, j) in `pairs`, exactly.

    Indices start at 0. A variable may be in many pairs or in none, and the rows may be dependent.
    The options are those of `lcp_solutions`.

    >>> S = complementary_solutions([[1, 1, 1]], [1], [(0, 1)])
    >>> [piece.vertices.shape for piece in S.pieces], len(S.components)
    ([(2, 3), (2, 3)], 1)
    """
    with Run(_TASK, threads, time_limit, progress, memory_limit) as run:
        _check_options(method, max_solutions)
        system = PairedSystem.of_equations(A, b, pairs)
        run.prolong(checkpoint, client, method, _TASK, lambda: definition(system))
        return solve_system(system, method, max_solutions, run)


def iter_lcp_solutions(
    M: Any,
    q: Any,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> Iterator[Vector]:
    """The vertices of `lcp_solutions(M, q)`, each once, as the search finds them.

    The first comes as soon as any solution is known, and an empty stream proves that there is none.

    >>> next(iter_lcp_solutions([[0, 1], [1, 0]], [-1, 1]), "unsolvable")
    'unsolvable'
    """
    run = Run(_TASK, threads, time_limit, progress)
    M, q = as_matrix(M, "M"), as_vector(q, "q")
    system = PairedSystem.of_lcp(M, q)
    return _stream(lambda: narrowed(system, M, q, run), run)


def iter_complementary_solutions(
    A: Any,
    b: Any,
    pairs: Any,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> Iterator[Vector]:
    """The vertices of `complementary_solutions(A, b, pairs)`, as `iter_lcp_solutions` gives them.

    >>> len(list(iter_complementary_solutions([[1, 1, 1]], [1], [(0, 1)])))
    3
    """
    run = Run(_TASK, threads, time_limit, progress)
    system = PairedSystem.of_equations(A, b, pairs)
    return _stream(lambda: system, run)


def first_solution(system: PairedSystem, control: Control) -> Vector | None:
    """One solution, which is a vertex, or None once it is proved that there is none."""
    factors = _one_vertex_each(system.split(), control)
    if factors is None:
        return None
    return RationalMatrix._of(product_vertices(factors, 1, control))[0]


def solve_system(system: PairedSystem, method: str, cap: int | None, run: Run) -> SolutionSet:
    """The solution set, block by block. `cap` is the user's `max_solutions`."""
    blocks = system.split()
    factors = [Factor.empty(block, columns) for columns, block in blocks]
    try:
        if len(blocks) > 1 and method != "dd":
            # One empty block makes all work on the others vain.
            with suppress(TimeUp):
                # No checkpoint records this step, so there it gets little time.
                control = run.trial(_SAMPLING_SECONDS).control if run.long else run.control
                if (samples := _one_vertex_each(blocks, control)) is None:
                    return SolutionSet(factors)
                factors = samples
            run.control.poll()
        for index in range(len(factors)):
            _complete(factors, index, method, cap, run)
            if len(factors[index].vertices) == 0:
                break
    except TimeUp:
        raise run.limit_reached(_cut_short(system, factors, cap)) from None
    except OutOfRoom:
        raise out_of_room(run, _cut_short(system, factors, cap)) from None
    except LimitReached as limit:
        limit.partial = _cut_short(system, factors, cap)
        raise
    if cap is not None and count_vertices(factors) > cap:
        raise LimitReached(f"there are more than {cap} solutions", _cut_short(system, factors, cap))
    return SolutionSet(factors)


def _complete(factors: list[Factor], index: int, method: str, cap: int | None, run: Run) -> None:
    """Replace a factor by what is found of it, also when a limit is reached."""
    factor = factors[index]
    batches: list[Packed] = [factor.vertices]
    missing = NO_LIMIT if cap is None else int(cap) + 1
    try:
        for batch in generator_batches(factor.system, method, run, missing):
            batches.append(batch)
            missing -= int(is_vertex(batch).sum())
            if missing <= 0:
                break
    finally:
        factors[index] = Factor.of(factor.system, factor.columns, batches)


def _one_vertex_each(
    blocks: list[tuple[list[int], PairedSystem]], control: Control
) -> list[Factor] | None:
    factors = []
    for columns, block in blocks:
        vertex = any_vertex(block, control)
        if len(vertex) == 0:
            return None
        factors.append(Factor(block, columns, vertex, vertex[:0]))
    return factors


def _cut_short(system: PairedSystem, factors: list[Factor], cap: int | None) -> SolutionSet:
    if cap is not None and count_vertices(factors) > cap:
        vertices = product_vertices(factors, cap, packed.unlimited())
        rays = packed.with_leading(0, product_rays(factors))
        factors = [Factor(system, list(range(system.unknowns)), vertices, rays)]
    return SolutionSet(factors, is_complete=False)


def _stream(prepare: Callable[[], PairedSystem], run: Run) -> Iterator[Vector]:
    with run:
        blocks = prepare().split()
        streams = [_block_stream(block, run) for _, block in blocks]
        columns = [j for block_columns, _ in blocks for j in block_columns]
        order = sorted(range(len(columns)), key=columns.__getitem__)
        for parts in _lazy_product(streams):
            run.control.poll()
            values = [value for part in parts for value in part]
            yield tuple(map(values.__getitem__, order))


def _block_stream(system: PairedSystem, run: Run) -> Iterator[Vector]:
    # A leaf can have a great many vertices, so the first is fetched by itself.
    for first in RationalMatrix._of(any_vertex(system, run.control)):
        yield first
        if system.is_cone:
            return
        for batch in generator_batches(system, "search", run):
            vertices = RationalMatrix._of(batch[is_vertex(batch)])
            yield from (vertex for vertex in vertices if vertex != first)


def _lazy_product(streams: list[Iterator[Vector]]) -> Iterator[list[Vector]]:
    """Like `itertools.product`, but no stream is read ahead, and the last is not kept."""
    seen: list[list[Vector]] = []
    for stream in streams:
        if (first := next(stream, None)) is None:
            return
        seen.append([first])
    places = [0] * len(streams)
    while True:
        yield [values[place] for values, place in zip(seen, places)]
        for k, stream in enumerate(streams):
            if places[k] + 1 == len(seen[k]) and (vertex := next(stream, None)) is not None:
                if k + 1 == len(streams):
                    seen[k] = [vertex]
                    break
                seen[k].append(vertex)
            places[k] = (places[k] + 1) % len(seen[k])
            if places[k]:
                break
        else:
            return


def _check_options(method: object, cap: object) -> None:
    check_choice("method", method, METHODS)
    if cap is None:
        return
    if isinstance(cap, bool) or not isinstance(cap, numbers.Integral) or int(cap) < 1:
        raise InputError(f"max_solutions is {cap!r}, but must be a positive whole number")
