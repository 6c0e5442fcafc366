"""Solve a linear program exactly, with the proof.

The objective is the file's own (maximize or minimize in a cdd/lrs file), or --objective.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from extremal.cli.conversion import FILE_HELP, add_table_option, describe
from extremal.cli.shared import (
    Exit,
    add_shared_options,
    counted,
    emit,
    run_options,
    summarise,
    wants_json,
)
from extremal.cli.vectors import VECTOR_HELP, read_vector, vector_text
from extremal.errors import InputError
from extremal.exact.text import format_number
from extremal.formats.json_io import json_chunks
from extremal.formats.lp import LPFile, read_lp
from extremal.formats.polyhedron import to_polyhedron
from extremal.formats.text import naming
from extremal.polyhedra.constraints import Multipliers
from extremal.polyhedra.lp import LPResult, solve_lp
from extremal.polyhedra.simplex import METHODS
from extremal.status import Status


def configure(parser: argparse.ArgumentParser) -> None:
    add_shared_options(parser, file_help=FILE_HELP, methods=METHODS)
    add_table_option(parser)
    text = f"in place of the file's, and minimised by default: {VECTOR_HELP}"
    parser.add_argument("--objective", nargs="+", metavar="C", help=text)
    sense = parser.add_mutually_exclusive_group()
    for name in ("maximize", "minimize"):
        text = f"{name}, whatever the file says"
        sense.add_argument(f"--{name}", dest="sense", action="store_const", const=name, help=text)
    parser.add_argument("--relax", action="store_true", help="treat integer variables as real")


def run(args: argparse.Namespace) -> Exit:
    problem = read_lp(args.file, table=args.table, relax=args.relax)
    if args.objective:
        c = read_vector(args.objective, "--objective", problem.variables)
        problem = replace(problem, c=c, offset=Fraction(0), maximize=False)
    if args.sense:
        problem = replace(problem, maximize=args.sense == "maximize")
    with naming(args.file):
        result = _solve(problem, args)
    if result.value is not None:
        result = replace(result, value=result.value + problem.offset)
    emit(args, _json(result, problem) if wants_json(args) else _text(result, problem))
    summarise(args, _describe(problem), _verdict(result, problem))
    return Exit.LIMIT if result.status is Status.LIMIT else Exit.ANSWER


def _solve(problem: LPFile, args: argparse.Namespace) -> LPResult:
    if problem.c is None:
        raise InputError(
            "it has no objective; give --objective, or in a cdd/lrs file add `maximize c0 c1 ...`"
        )
    if problem.generators is not None:
        P = to_polyhedron(problem.generators)
        return (P.maximize if problem.maximize else P.minimize)(problem.c, **run_options(args))
    options = {"maximize": problem.maximize, "method": args.method, **run_options(args)}
    return solve_lp(problem.c, **problem.constraints, **options)


def _json(result: LPResult, problem: LPFile) -> Iterator[str | bytes]:
    fields: dict[str, object] = {
        "maximize": problem.maximize,
        "c": problem.c,
        "offset": problem.offset,
    }
    found = {"names": problem.names, **vars(result)}
    for name, value in found.items():
        if value is not None:
            fields[name] = value._asdict() if isinstance(value, Multipliers) else value
    return json_chunks("lp", fields)


def _text(result: LPResult, problem: LPFile) -> Iterator[str]:
    yield f"status: {result.status}\n"
    if result.value is not None:
        yield f"value: {format_number(result.value)}\n"
    for name, vector in (("x", result.x), ("ray", result.ray)):
        if vector is not None:
            yield f"{name}: {vector_text(vector, problem.names)}\n"
    for name, multipliers in (("duals", result.duals), ("farkas", result.farkas)):
        for kind, values in multipliers._asdict().items() if multipliers else ():
            is_bound = kind in ("lower", "upper")
            labels = problem.names if is_bound else problem.labels.get(kind)
            used = [i for i, value in enumerate(values) if value]
            names = [labels[i] if labels else f"{'x' if is_bound else 'row'}{i + 1}" for i in used]
            if used:
                yield f"{name} ({kind}): {vector_text([values[i] for i in used], names)}\n"


def _describe(problem: LPFile) -> str:
    if problem.generators is not None:
        return describe(problem.generators)
    rows = sum(len(problem.constraints.get(name) or ()) for name in ("A", "A_eq"))
    return f"a linear program of {counted(rows, 'row')} in {counted(problem.variables, 'variable')}"


def _verdict(result: LPResult, problem: LPFile) -> str:
    if result.status is Status.OPTIMAL:
        return f"found the {'maximum' if problem.maximize else 'minimum'}"
    return (
        "the time limit was reached" if result.status is Status.LIMIT else f"it is {result.status}"
    )
