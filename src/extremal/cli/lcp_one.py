"""`extremal lcp FILE`: one solution, or the proof that there is none."""

import argparse
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from extremal.cli.shared import Exit, counted, emit, run_options, summarise, wants_json
from extremal.errors import InputError
from extremal.exact.text import format_number
from extremal.formats.json_io import json_chunks
from extremal.formats.lcp import LCPFile, read_vector
from extremal.formats.text import naming
from extremal.lcp.solve import TOLERANCE, solve_lcp
from extremal.run.control import Run
from extremal.status import Status

_Fields = dict[str, Any]

_MEANINGS = {
    Status.INFEASIBLE: "no point is feasible, as the certificate proves",
    Status.UNSOLVABLE: "there are feasible points, but none is complementary",
    Status.RAY: "the method ended on a ray that proves nothing; try --method auto",
    Status.INACCURATE: "floating point reached no checked answer; try --exact",
    Status.LIMIT: "the time limit was reached",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arithmetic = parser.add_mutually_exclusive_group()
    for flag, value, how in (("--exact", True, "exactly"), ("--float", False, "in floating point")):
        arithmetic.add_argument(
            flag, dest="exact", action="store_const", const=value, help=f"solve {how}"
        )
    add = parser.add_argument
    add("--path", action="store_true", help="list the pivots")
    add("--start", metavar="ZFILE", help="a guess at z, such as an earlier result in JSON")
    add("--tolerance", type=float, metavar="T", help=f"of the residual; default: {TOLERANCE:g}")


def run(args: argparse.Namespace, problem: LCPFile) -> Exit:
    start = None if args.start is None else read_vector(args.start, "z")
    with naming(args.file):
        fields = (
            _standard(args, problem, start) if problem.pairs is None else _paired(args, problem)
        )
    fields = {name: value for name, value in fields.items() if value is not None}
    emit(args, json_chunks("lcp", fields) if wants_json(args) else _text(fields))
    summarise(args, problem.description, _summary(fields))
    return Exit.LIMIT if fields["status"] in (Status.LIMIT, Status.INACCURATE) else Exit.ANSWER


def _standard(args: argparse.Namespace, problem: LCPFile, start: Any) -> _Fields:
    result = solve_lcp(
        problem.M,
        problem.q,
        args.method,
        args.exact,
        box=problem.box,
        require_at_most=problem.require_at_most,
        covering=problem.covering if args.method in ("auto", "lemke", "mohan") else None,
        start=start,
        path=args.path,
        tolerance=TOLERANCE if args.tolerance is None else args.tolerance,
        **run_options(args),
    )
    return {
        "status": result.status,
        "exact": result.exact,
        "method": result.method,
        "pivots": result.pivots,
        "residual": None if result.exact else result.residual,
        "z": result.z,
        "w": result.w,
        "certificate": result._exact_certificate or result.certificate,
        "path": result.path,
    }


def _paired(args: argparse.Namespace, problem: LCPFile) -> _Fields:
    """The certificate is y with y'A <= 0 and y'b > 0."""
    from extremal.lcp.paired_system import PairedSystem
    from extremal.lcp.solutions import first_solution
    from extremal.polyhedra.lp import solve_lp

    if args.method != "auto" or args.exact is False or args.path or args.start:
        raise InputError("a system with pairs takes no --method, --float, --path or --start")
    with Run("solving", **run_options(args)) as run:
        system = PairedSystem.of_equations(problem.A, problem.b, problem.pairs)
        x = first_solution(system, run.control)
        if x is not None:
            return {"status": Status.SOLVED, "exact": True, "x": x}
        costs = [0] * problem.A.shape[1]
        relaxed = solve_lp(costs, A_eq=problem.A, b_eq=problem.b, lb=0, time_limit=run.seconds_left)
    if relaxed.farkas is not None:
        y = [-value for value in relaxed.farkas.equations]
        return {"status": Status.INFEASIBLE, "exact": True, "certificate": y}
    is_feasible = relaxed.status is Status.OPTIMAL
    return {"status": Status.UNSOLVABLE if is_feasible else Status.LIMIT, "exact": True}


def _text(fields: _Fields) -> Iterator[str]:
    for name, value in fields.items():
        if name == "path":
            yield "path: " + ", ".join(f"{new} for {old}" for new, old in value) + "\n"
        elif name in ("z", "w", "x", "certificate"):
            values = value.tolist() if isinstance(value, np.ndarray) else value
            yield f"{name}: {' '.join(map(_number, values))}\n"
        elif name != "exact":
            yield f"{name}: {value:.1e}\n" if name == "residual" else f"{name}: {value}\n"


def _number(value: Fraction | float) -> str:
    return repr(value) if isinstance(value, float) else format_number(value)


def _summary(fields: _Fields) -> str:
    status = fields["status"]
    if status is not Status.SOLVED:
        return f"{status}: {_MEANINGS[status]}"
    how = "exactly" if fields["exact"] else f"to a residual of {fields['residual']:.1e}"
    work = f", in {counted(fields['pivots'], 'pivot')}" if "pivots" in fields else ""
    return f"solved {how}{work}"
