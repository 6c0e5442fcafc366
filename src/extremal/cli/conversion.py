"""What `vertices` and `facets` share: reading a polyhedron, and reporting on it."""

import argparse
import warnings
from collections.abc import Callable, Collection, Mapping

from extremal.cli.shared import (
    add_shared_options,
    byte_size,
    counted,
    emit,
    run_options,
    summarise,
    wants_json,
)
from extremal.exact.text import quote
from extremal.formats.cdd import CddFile
from extremal.formats.description import TABLE_CONTENTS, read_description
from extremal.formats.json_io import json_chunks
from extremal.formats.listing import Style, format_of
from extremal.formats.output import Chunks
from extremal.formats.text import source_name
from extremal.polyhedra.cones import METHODS
from extremal.run.control import Run

FILE_HELP = "a cdd/lrs file (.ine, .ext), a table (.csv, .tsv, .txt), JSON, MPS or LP"

_SINGULAR = {"vertices": "vertex", "inequalities": "inequality"}


def add_table_option(parser: argparse.ArgumentParser) -> None:
    """Add `--as`, for any verb that reads a polyhedron."""
    parser.add_argument(
        "--as",
        dest="table",
        type=str.lower,
        choices=TABLE_CONTENTS,
        help="what a table without <=, >= or = holds: points (default), or [A | b] of A x <= b",
    )


def add_conversion_options(parser: argparse.ArgumentParser, results: str) -> None:
    add_shared_options(parser, file_help=FILE_HELP, methods=METHODS)
    add_table_option(parser)
    parser.add_argument("--csv", action="store_true", help="write a table")
    parser.add_argument("--count", action="store_true", help=f"write only the number of {results}")
    parser.add_argument(
        "--memory-limit",
        type=byte_size,
        metavar="SIZE",
        help="such as 2G; default: half of the memory",
    )


def start(args: argparse.Namespace, task: str) -> Run:
    """The run that the options ask for."""
    return Run(task, memory_limit=args.memory_limit, **run_options(args))


def load(args: argparse.Namespace, acted_on: Collection[str] = ()) -> CddFile:
    """The rows of the input. Each option in it that is not in `acted_on` gets a warning."""
    file = read_description(args.file, table=args.table)
    for option in file.options:
        if option.name not in acted_on:
            place = f"{source_name(args.file)}, line {option.line}"
            warnings.warn(f"{place}: the option {quote(option.name)} is ignored", stacklevel=2)
    return file


def describe(file: CddFile) -> str:
    """What was read, for the summary line."""
    linear = len(file.linearity)
    if file.is_generators:
        points = sum(row[0] != 0 for row in file.rows)
        lines = sum(file.rows[i][0] == 0 for i in file.linearity)
        counts = {"points": points, "rays": len(file.rows) - points - lines, "lines": lines}
    else:
        inequalities = len(file.rows) - linear + file.dimension * file.nonnegative
        counts = {"inequalities": inequalities, "equations": linear}
    return f"{_phrase(counts)} in dimension {file.dimension}"


def report(
    args: argparse.Namespace,
    file: CddFile,
    counts: Mapping[str, int],
    listing: Callable[[Style], Chunks],
    *,
    is_empty: bool,
) -> None:
    """Write the listing, or with `--count` the first of `counts`, and then the summary."""
    kind = next(iter(counts))
    if not args.count:
        emit(args, listing(_style(args, file)))
    elif wants_json(args):
        emit(args, json_chunks("count", counts))
    else:
        emit(args, f"{counts[kind]}\n")
    summarise(args, describe(file), "the set is empty" if is_empty else f"found {_phrase(counts)}")


def _style(args: argparse.Namespace, file: CddFile) -> Style:
    chosen = "json" if args.json else "csv" if args.csv else format_of(args.output or "")
    return Style(chosen, file.names, control=Run("writing", args.threads).control)


def _phrase(counts: Mapping[str, int]) -> str:
    """The first count, and the others unless they are zero."""
    return ", ".join(
        counted(count, _SINGULAR.get(plural, plural[:-1]), plural)
        for index, (plural, count) in enumerate(counts.items())
        if count or index == 0
    )
