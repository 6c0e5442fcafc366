"""Solve a linear complementarity problem, or prove that it has no solution.

Find z >= 0 with w = M z + q >= 0 and w'z = 0. JSON and tables are solved exactly; files of floats
and sparse matrices in floating point. With --all, list every solution; with --explain, say
what the theory predicts.
"""

import argparse

from extremal.cli import lcp_all, lcp_one
from extremal.cli.long_runs import add_long_options, refuse_long_options
from extremal.cli.shared import Exit, add_shared_options
from extremal.errors import InputError
from extremal.formats.lcp import read_lcp
from extremal.lcp.solve import METHODS
from extremal.run.control import check_choice


def configure(parser: argparse.ArgumentParser) -> None:
    file_help = (
        "JSON, .npz or .mat with M and q (or A, b and pairs); CSV or Matrix Market with [M | q]"
    )
    methods = list(dict.fromkeys([*METHODS, *lcp_all.METHODS]))
    add_shared_options(parser, file_help=file_help, methods=methods)
    parser.add_argument("--q", metavar="QFILE", help="read q from QFILE, and only M from FILE")
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--all", action="store_true", help="find the whole solution set")
    task.add_argument("--explain", action="store_true", help="report the classes of M, and more")
    lcp_all.add_arguments(parser)
    add_long_options(parser, "long runs, with --all")
    lcp_one.add_arguments(parser)


def run(args: argparse.Namespace) -> Exit:
    _check_options(args)
    problem = read_lcp(args.file, args.q)
    if args.all:
        return lcp_all.run(args, problem)
    if args.explain:
        from extremal.cli import lcp_explain

        return lcp_explain.run(args, problem)
    return lcp_one.run(args, problem)


def _check_options(args: argparse.Namespace) -> None:
    if args.max_solutions is not None and not args.all:
        raise InputError("--max-solutions needs --all")
    if not args.all:
        refuse_long_options(args, "needs --all")
        if args.memory_limit is not None:
            raise InputError("--memory-limit needs --all")
    if args.all:
        check_choice("with --all, the method", args.method, lcp_all.METHODS)
    elif args.explain and args.method != "auto":
        raise InputError("--explain takes no --method")
    elif args.method not in METHODS:
        raise InputError(f"the method {args.method!r} needs --all")
    for_one = args.path or args.exact is False or args.start or args.tolerance is not None
    if for_one and (args.all or args.explain):
        raise InputError("--path, --float, --start and --tolerance are for one solution only")
