"""Check a JSON result against its problem, independently of the solvers.

Prints what is proved and what is not. The exit code is 1 if the result is false, and 3 if nothing
in it could be proved. Options that changed the problem, such as --maximize, must be repeated.
"""

import argparse
import warnings
from dataclasses import replace
from fractions import Fraction

from extremal.cli.conversion import add_table_option
from extremal.cli.shared import Exit, counted, emit, summarise, wants_json
from extremal.cli.tasks import read_tasks
from extremal.cli.vectors import read_vector
from extremal.errors import InputError
from extremal.formats.description import read_description
from extremal.formats.game import read_game
from extremal.formats.json_io import FORMAT_VERSION, json_chunks, looks_like_json, parse_json
from extremal.formats.lcp import read_lcp
from extremal.formats.lp import read_lp
from extremal.formats.qp import read_qp
from extremal.formats.text import naming, read_text, source_name
from extremal.verify import games, lcp, paired, polyhedra, problems, programs
from extremal.verify.result import Claim, Claims, Entry, Refuted, unproved

#: As for `cmp` and `diff`, 1 means that the two files disagree.
_REFUTED = 1


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="PROBLEM", help="the file that was solved; - for standard input")
    add("result", metavar="RESULT", help="what a verb wrote with --json; - for standard input")
    add("-o", "--output", metavar="OUT", help="write the report to OUT")
    add("--json", action="store_true", help="write the report as JSON")
    group = parser.add_argument_group("as they were given when the result was made")
    add_table_option(parser)
    group.add_argument("--q", metavar="QFILE")
    group.add_argument("--objective", nargs="+", metavar="C")
    group.add_argument("--relax", action="store_true")
    sense, shadow = (group.add_mutually_exclusive_group().add_argument for _ in range(2))
    for flag, value in (("--maximize", True), ("--minimize", False)):
        sense(flag, dest="maximize", action="store_const", const=value)
    for flag in ("--project", "--eliminate"):
        shadow(flag, nargs="+", metavar="J")
    # `read_tasks` also asks for the tasks that leave the polyhedron as it is.
    others = ("redund", "volume", "incidence", "adjacency", "count", "maxoutput")
    parser.set_defaults(**dict.fromkeys(others))


def run(args: argparse.Namespace) -> int:
    if args.file == args.result == "-":
        raise InputError("only one of the two files can be standard input")
    result = _read_result(args.result)
    kind = result["kind"].value
    claims: list[Claim] = []
    fault = None
    try:
        with naming(args.file):
            checks = _CHECKS[kind](args, result)
        with naming(args.result):
            claims = list(checks)
    except Refuted as error:
        fault = str(error)
    _write(args, claims, fault)
    count = sum(claim.is_proved for claim in claims)
    outcome = f"proved {counted(count, 'statement')}, and left {len(claims) - count} open"
    read = f"the {kind} result in {source_name(args.result)}"
    summarise(args, read, f"it is wrong: {fault}" if fault else outcome)
    return _REFUTED if fault else Exit.ANSWER if count else Exit.LIMIT


def _read_result(path: str) -> Entry:
    with naming(path):
        text = read_text(path)
        result = Entry(parse_json(text) if looks_like_json(text) else {})
        if "format_version" not in result:
            raise InputError("expected a result that a verb wrote with --json, after its problem")
        if result["format_version"].value not in range(1, FORMAT_VERSION + 1):
            raise InputError(
                f"its format_version is unknown; this release reads up to {FORMAT_VERSION}"
            )
        result["kind"].word(*_CHECKS)
    return result


def _write(args: argparse.Namespace, claims: list[Claim], fault: str | None) -> None:
    report = {
        "proved": [claim.text for claim in claims if claim.is_proved],
        "not_proved": [claim.text for claim in claims if not claim.is_proved],
        "refuted": [fault] if fault else [],
    }
    if wants_json(args):
        emit(args, json_chunks("verification", report))
    else:
        emit(args, [f"{key.replace('_', ' ')}: {text}\n" for key in report for text in report[key]])


def _listing(args: argparse.Namespace, result: Entry) -> Claims:
    file = read_description(args.file, table=args.table)
    if result.value.get("approximate"):
        return iter([unproved("anything: the result is approximate; make it without --tolerance")])
    tasks = read_tasks(args, file)
    is_partial = tasks.tested_rows is not None and len(tasks.tested_rows) < len(file.rows)
    is_minimal = not (is_partial and "redundant_rows" in result)
    cone = problems.to_cone(file)
    return polyhedra.check_listing(cone, result, tasks.coordinates, is_minimal=is_minimal)


def _decomposition(args: argparse.Namespace, result: Entry) -> Claims:
    cone = problems.to_cone(read_description(args.file, table=args.table))
    return polyhedra.check_decomposition(cone, result)


def _one_solution(args: argparse.Namespace, result: Entry) -> Claims:
    problem = problems.to_lcp(read_lcp(args.file, args.q))
    if isinstance(problem, lcp.LCP):
        return lcp.check_lcp(problem, result)
    return paired.check_paired(problem, result)


def _solution_set(args: argparse.Namespace, result: Entry) -> Claims:
    problem = problems.to_lcp(read_lcp(args.file, args.q))
    if isinstance(problem, lcp.LCP):
        if not problem.is_standard:
            raise InputError("it has bounds on z, so no solution set can belong to it")
        problem = problem.paired()
    return paired.check_solution_set(problem, result)


def _equilibria(args: argparse.Namespace, result: Entry) -> Claims:
    game = read_game(args.file)
    if game.A.shape != game.B.shape or not all(game.A.shape):
        raise InputError("A and B must have the same shape, with a strategy for each player")
    return games.check_equilibria(list(game.A), list(game.B), result)


def _linear_program(args: argparse.Namespace, result: Entry) -> Claims:
    file = read_lp(args.file, table=args.table, relax=args.relax)
    if args.objective:
        c = read_vector(args.objective, "--objective", file.variables)
        file = replace(file, c=c, offset=Fraction(0), maximize=False)
    elif file.c is None:
        warnings.warn("the problem has no objective, so the result's own is used", stacklevel=2)
        c = tuple(map(Fraction, result["c"].vector(file.variables)))
        file = replace(file, c=c, maximize=result["maximize"].flag())
    return programs.check_optimum(_with_sense(problems.to_linear_program(file), args), result)


def _quadratic_program(args: argparse.Namespace, result: Entry) -> Claims:
    check = programs.check_kkt_points if result["kind"].value == "kkt" else programs.check_optimum
    return check(_with_sense(problems.to_quadratic_program(read_qp(args.file)), args), result)


def _with_sense(program: programs.Program, args: argparse.Namespace) -> programs.Program:
    return program if args.maximize is None else replace(program, maximize=args.maximize)


def _unchecked(args: argparse.Namespace, result: Entry) -> Claims:
    return iter([unproved(f"anything: there is no check for a {result['kind'].value} result")])


#: Each reads the problem at once, and returns the checks, which run when they are iterated.
_CHECKS = {
    "vertices": _listing,
    "facets": _listing,
    "decomposition": _decomposition,
    "lcp": _one_solution,
    "solution_set": _solution_set,
    "nash": _equilibria,
    "lp": _linear_program,
    "qp": _quadratic_program,
    "kkt": _quadratic_program,
    "count": _unchecked,
    "classify": _unchecked,
    "lcp-explain": _unchecked,
}
