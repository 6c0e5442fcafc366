"""Find the global optimum of a quadratic program.

The objective is x'Qx/2 + c x, convex or not. With --kkt, list every KKT point instead.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from extremal.cli.shared import (
    Exit,
    add_shared_options,
    counted,
    emit,
    run_options,
    summarise,
    wants_json,
)
from extremal.cli.vectors import vector_text
from extremal.errors import InputError, LimitReached
from extremal.exact.display import rounded
from extremal.exact.text import format_number
from extremal.formats.json_io import json_chunks
from extremal.formats.qp import QPFile, read_qp
from extremal.formats.text import naming
from extremal.models.quadratic import METHODS, KKTPoints, QPResult, kkt_points, solve_qp
from extremal.polyhedra.constraints import Multipliers
from extremal.status import Status


def configure(parser: argparse.ArgumentParser) -> None:
    file_help = "JSON with Q and any of c, A, b, A_eq, b_eq, lb, ub, maximize; an MPS or LP file"
    add_shared_options(parser, file_help=file_help, methods=METHODS)
    sense = parser.add_mutually_exclusive_group()
    for name, value in (("maximize", True), ("minimize", False)):
        text = f"{name}, whatever the file says"
        sense.add_argument(
            f"--{name}", dest="maximize", action="store_const", const=value, help=text
        )
    parser.add_argument("--kkt", action="store_true", help="list every KKT point, the best first")


def run(args: argparse.Namespace) -> Exit:
    if args.kkt and args.method not in ("auto", "tone"):
        raise InputError(f"--method {args.method} finds one optimum, so it excludes --kkt")
    problem = read_qp(args.file)
    if args.maximize is not None:
        problem = replace(problem, arguments={**problem.arguments, "maximize": args.maximize})
    with naming(args.file):
        return _list(args, problem) if args.kkt else _solve(args, problem)


def _solve(args: argparse.Namespace, problem: QPFile) -> Exit:
    result = solve_qp(**problem.arguments, method=args.method, **run_options(args))
    if result.value is not None:
        result = replace(result, value=result.value + problem.offset)
    if isinstance(result.bound, Fraction):
        result = replace(result, bound=result.bound + problem.offset)
    if wants_json(args):
        names = ("status", "convex", "value", "bound", "gap", "x", "ray", "multipliers", "farkas")
        found = {name: getattr(result, name) for name in names}
        fields = {name: _plain(value) for name, value in found.items() if value is not None}
        emit(args, json_chunks("qp", {**_heading(problem), **fields}))
    else:
        emit(args, _result_text(result, problem))
    shape = {True: "a convex", False: "a nonconvex", None: "a"}[result.convex]
    summarise(args, f"{shape} {_describe(problem)}", _verdict(result, problem))
    return Exit.LIMIT if result.status is Status.LIMIT else Exit.ANSWER


def _list(args: argparse.Namespace, problem: QPFile) -> Exit:
    note = ""
    try:
        points = kkt_points(**problem.arguments, **run_options(args))
    except LimitReached as limit:
        points, note = limit.partial, f" before {limit}"
    if wants_json(args):
        fields: dict[str, object] = {**_heading(problem), "complete": points.is_complete}
        if points.is_complete:
            fields["finite"] = points.is_finite
        fields["points"] = (
            {"x": p.x, "value": p.value + problem.offset, "multipliers": _plain(p.multipliers)}
            for p in points
        )
        emit(args, json_chunks("kkt", fields))
    else:
        emit(args, _points_text(points, problem))
    summarise(args, f"a {_describe(problem)}", f"found {counted(len(points), 'KKT point')}{note}")
    return Exit.ANSWER if points.is_complete else Exit.LIMIT


def _heading(problem: QPFile) -> dict[str, object]:
    names = {} if problem.names is None else {"names": problem.names}
    return {"maximize": problem.arguments["maximize"], "offset": problem.offset, **names}


def _plain(value: object) -> object:
    return value._asdict() if isinstance(value, Multipliers) else value


def _describe(problem: QPFile) -> str:
    size = len(problem.arguments["Q"] or problem.arguments.get("c") or ())
    return f"quadratic program in {counted(size, 'variable')}"


def _verdict(result: QPResult, problem: QPFile) -> str:
    if result.status is Status.OPTIMAL:
        return f"found the global {'maximum' if problem.arguments['maximize'] else 'minimum'}"
    if result.status is not Status.LIMIT:
        return f"it is {result.status}"
    gap = "" if result.gap is None else f", with a gap of {rounded(result.gap)}"
    return f"the time limit was reached{gap}"


def _result_text(result: QPResult, problem: QPFile) -> Iterator[str]:
    yield f"status: {result.status}\n"
    for name in ("value", "bound", "gap") if result.status is Status.LIMIT else ("value",):
        if (value := getattr(result, name)) is not None:
            yield f"{name}: {value if isinstance(value, float) else format_number(value)}\n"
    for name, vector in (("x", result.x), ("ray", result.ray)):
        if vector is not None:
            yield f"{name}: {vector_text(vector, problem.names)}\n"
    for name, multipliers in (("multipliers", result.multipliers), ("farkas", result.farkas)):
        for kind, vector in multipliers._asdict().items() if multipliers else ():
            if any(vector):
                yield f"{name} ({kind}): {vector_text(vector)}\n"


def _points_text(points: KKTPoints, problem: QPFile) -> Iterator[str]:
    if not points.is_complete:
        yield "There may be more KKT points than are listed here.\n"
    elif not points.is_finite:
        yield "There are infinitely many KKT points; these are the extreme ones.\n"
    for point in points:
        value = format_number(point.value + problem.offset)
        yield f"value {value} at {vector_text(point.x, problem.names)}\n"
