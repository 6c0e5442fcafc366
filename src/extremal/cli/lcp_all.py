"""`extremal lcp FILE --all`: the whole solution set."""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from extremal._core import Control
from extremal.cli.long_runs import long_options, report_estimate
from extremal.cli.shared import (
    Exit,
    counted,
    emit,
    positive_integer,
    run_options,
    summarise,
    wants_json,
)
from extremal.errors import InputError, LimitReached
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.formats.json_io import json_chunks
from extremal.formats.lcp import LCPFile
from extremal.lcp.engines import METHODS as METHODS
from extremal.lcp.paired_system import PairedSystem
from extremal.lcp.solution_set import SolutionSet
from extremal.lcp.solutions import complementary_solutions, lcp_solutions
from extremal.run.control import Run

_MOST_LISTED_AFTER_A_LIMIT = 100_000


@dataclass(frozen=True)
class _Listing:
    """A group is the indices of its vertices, and those of its rays."""

    vertices: RationalMatrix
    rays: RationalMatrix
    is_complete: bool
    is_finite: bool = False
    pieces: Sequence[tuple[list[int], list[int]]] = ()
    components: Sequence[tuple[list[int], list[int]]] = ()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-solutions",
        type=positive_integer,
        metavar="N",
        help="with --all: list at most N vertices, and exit with code 3 if there are more",
    )


def run(args: argparse.Namespace, problem: LCPFile) -> Exit:
    if problem.has_bounds:
        raise InputError("--all takes no bounds on z; write them as rows of A, b and pairs")
    if args.estimate:
        return _estimate(args, problem)
    solve = (
        partial(lcp_solutions, problem.M, problem.q)
        if problem.pairs is None
        else partial(complementary_solutions, problem.A, problem.b, problem.pairs)
    )
    found = None
    try:
        with Run("pieces", args.threads, args.time_limit) as run:
            found = solve(
                method=args.method,
                max_solutions=args.max_solutions,
                **run_options(args),
                **long_options(args),
            )
            listing = _listing(found, run.control)
        summary = f"found {_description(listing)}"
    except LimitReached as limit:
        if found is None and (found := limit.partial) is None:
            raise
        if args.output is not None and found.vertex_count != args.max_solutions:
            raise  # A file takes no list that is shorter than was asked for.
        count = args.max_solutions or _count_to_list(found)
        listing = _Listing(found._vertices(packed.unlimited(), count), found.rays, False)
        summary = f"stopped after {_counts(listing)}: {limit}"
    emit(args, _json(listing) if wants_json(args) else _text(listing))
    summarise(args, problem.description, summary)
    return Exit.ANSWER if listing.is_complete else Exit.LIMIT


def _estimate(args: argparse.Namespace, problem: LCPFile) -> Exit:
    from extremal.lcp.estimate import estimate_solutions, of_system

    if problem.pairs is None:
        limits = {"threads": args.threads, "time_limit": args.time_limit}
        estimate = estimate_solutions(problem.M, problem.q, **limits)
    else:
        with Run("estimate", args.threads, args.time_limit) as run:
            estimate = of_system(
                PairedSystem.of_equations(problem.A, problem.b, problem.pairs), run
            )
    return report_estimate(args, problem.description, "vertices", estimate)


def _count_to_list(found: SolutionSet) -> int:
    """A product of independent blocks can be far larger than the work that found it."""
    return max(_MOST_LISTED_AFTER_A_LIMIT, *(len(factor.vertices) for factor in found._factors))


def _listing(found: SolutionSet, control: Control) -> _Listing:
    vertices = found._vertices(control, found.vertex_count)
    if found._is_finite(control):
        points: list[tuple[list[int], list[int]]] = [([k], []) for k in range(len(vertices))]
        return _Listing(vertices, found.rays, True, True, points, points)
    vertex_index = {vertex: k for k, vertex in enumerate(vertices)}
    ray_index = {ray: k for k, ray in enumerate(found.rays)}

    def indices(part: SolutionSet) -> tuple[list[int], list[int]]:
        control.poll()
        return [vertex_index[v] for v in part.vertices], [ray_index[r] for r in part.rays]

    pieces, components = (
        list(map(indices, found._parts(control, convex=convex))) for convex in (True, False)
    )
    return _Listing(vertices, found.rays, True, False, pieces, components)


def _json(listing: _Listing) -> Iterator[str | bytes]:
    fields: dict[str, object] = {
        "complete": listing.is_complete,
        "vertices": listing.vertices,
        "rays": listing.rays,
    }
    if listing.is_complete:
        fields["is_finite"] = listing.is_finite
        fields["pieces"] = (
            {"vertices": listing.vertices[vertices], "rays": listing.rays[rays]}
            for vertices, rays in listing.pieces
        )
        fields["components"] = (vertices for vertices, _ in listing.components)
    return json_chunks("solution_set", fields)


def _text(listing: _Listing) -> Iterator[str | bytes]:
    if not listing.is_complete:
        yield "The problem may have more solutions than are listed here.\n"
    elif not listing.vertices:
        yield "There is no solution.\n"
    for title, rows in (("Vertices", listing.vertices), ("Rays", listing.rays)):
        if rows:
            yield f"{title}:\n"
            yield from packed.format_rows(rows._packed, "  ", rational=True)
    if not listing.is_finite:
        for title, groups in (("Piece", listing.pieces), ("Component", listing.components)):
            for number, (vertices, rays) in enumerate(groups, 1):
                tail = f"; rays {_from_one(rays)}" if rays else ""
                yield f"{title} {number}: vertices {_from_one(vertices)}{tail}\n"


def _from_one(indices: list[int]) -> str:
    return " ".join(str(index + 1) for index in indices)


def _description(listing: _Listing) -> str:
    if listing.is_finite:
        return counted(len(listing.vertices), "solution") if listing.vertices else "no solution"
    pieces = counted(len(listing.pieces), "convex piece")
    return f"infinitely many solutions: {_counts(listing)} in {pieces}"


def _counts(listing: _Listing) -> str:
    vertices = counted(len(listing.vertices), "vertex", "vertices")
    return f"{vertices} and {counted(len(listing.rays), 'ray')}"
