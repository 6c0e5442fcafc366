"""The classes of a matrix, with witnesses, and what they mean for its LCPs.

The problem is w = M z + q, w >= 0, z >= 0, w'z = 0. The report gives up on hard classes after
10 seconds in all, or after --time-limit. A class named with --class has no limit of its own.
"""

import argparse
import re

from extremal.cli.shared import Exit, add_shared_options, emit, run_options, summarise, wants_json
from extremal.errors import InputError
from extremal.exact.numbers import as_vector
from extremal.formats.classes import matrix_fields, read_square_matrix
from extremal.formats.json_io import json_chunks
from extremal.formats.text import naming
from extremal.lcp.classes import Classification, classify
from extremal.lcp.classes.report import Findings
from extremal.lcp.classes.rules import CLASSES


def configure(parser: argparse.ArgumentParser) -> None:
    formats = "M or [M | q], as JSON, CSV, Matrix Market, .npy, .npz or .mat"
    add_shared_options(parser, file_help=formats)
    add = parser.add_argument
    add("--class", dest="keys", action="append", metavar="KEYS", help="only these, as in P,K0")
    add("--d", metavar="VECTOR", help="d > 0 of Garcia's and Todd's classes; default: 1,1,...")


def run(args: argparse.Namespace) -> Exit:
    keys = [_key(word) for text in args.keys or () for word in _words(text)]
    M, d = read_square_matrix(args.file)
    if args.d is not None:
        d = as_vector(_words(args.d), "--d", M.shape[0])
    with naming(args.file):
        classes = classify(M, d=d, **run_options(args))
    findings = _findings(classes, keys, args.time_limit)
    if wants_json(args):
        emit(args, json_chunks("classify", matrix_fields(findings, classes._d)))
    else:
        emit(args, [f"{line}\n" for line in findings.lines()])
    answers = [verdict.holds for verdict in findings.classes.values()]
    found = f"{answers.count(True)} yes, {answers.count(False)} no, {answers.count(None)} undecided"
    summarise(args, f"a matrix of order {findings.order}", f"classes: {found}")
    return Exit.LIMIT if args.time_limit is not None and findings.ran_out_of_time else Exit.ANSWER


def _findings(classes: Classification, keys: list[str], seconds: float | None) -> Findings:
    if not keys:
        return classes._findings(classes._report_seconds)
    verdicts = (
        {key: classes[key] for key in keys} if seconds is None else classes._survey(keys, seconds)
    )
    return Findings(classes._M.order, verdicts)


def _words(text: str) -> list[str]:
    return re.split(r"[\s,;]+", text.strip("()[] "))


def _key(word: str) -> str:
    for key in CLASSES:
        if key.lower() == word.lower().replace("-", "_"):
            return key
    raise InputError(f"--class {word!r} is not a class; choose from {', '.join(CLASSES)}")
