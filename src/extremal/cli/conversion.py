"""What `vertices` and `facets` share: reading a polyhedron, and reporting on it."""

import argparse
import warnings
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any

from extremal._core.enumeration import OutOfRoom
from extremal.cli import streaming
from extremal.cli.long_runs import (
    add_long_options,
    long_options,
    refuse_long_options,
    report_estimate,
)
from extremal.cli.rounding import SamplingStyle, add_tolerance_option
from extremal.cli.shared import (
    Exit,
    add_shared_options,
    counted,
    emit,
    run_options,
    summarise,
    wants_json,
)
from extremal.cli.tasks import OPTIONS, Tasks, add_task_options, read_tasks
from extremal.errors import InputError
from extremal.exact.text import quote
from extremal.formats.cdd import CddFile
from extremal.formats.description import TABLE_CONTENTS, read_description
from extremal.formats.listing import facet_chunks, format_of, generator_chunks
from extremal.formats.output import folder_of
from extremal.formats.text import naming, source_name
from extremal.polyhedra import counting
from extremal.polyhedra.cones import METHODS, out_of_room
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
    parser.add_argument(
        "--count", "--countonly", action="store_true", help=f"write only the number of {results}"
    )
    add_long_options(parser)
    add_tolerance_option(parser)
    add_task_options(parser)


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


def convert(args: argparse.Namespace, verb: str) -> Exit:
    """Run `vertices` or `facets`."""
    acted_on = ("project", "eliminate", "countonly") if args.tolerance else OPTIONS
    file = load(args, acted_on)
    file = replace(file, options=tuple(item for item in file.options if item.name in acted_on))
    with naming(args.file):
        tasks = read_tasks(args, file)
    style = _style(args, file, tasks)
    is_conversion = file.is_generators == (verb == "facets") and (file.rows or verb == "vertices")
    if is_conversion and tasks.are_plain and not args.tolerance:
        return _convert_plainly(args, verb, file, tasks, style)
    asked = f" (the file asks for {', '.join(tasks.from_file)})" if tasks.from_file else ""
    refuse_long_options(args, f"is for a conversion to the other description and no more{asked}")
    return _convert_with_tasks(args, verb, file, tasks, style)


def _convert_plainly(
    args: argparse.Namespace, verb: str, file: CddFile, tasks: Tasks, style: SamplingStyle
) -> Exit:
    counts: dict[str, int] = {}
    with start(args, verb) as run:
        with naming(args.file):
            given = streaming.given_cone(file)
        if args.memory_limit is None:
            run.allowance = min(run.memory_limit, streaming.allowance(given))
        only_count, options = "countonly" in tasks.switches, long_options(args)
        if args.estimate:
            estimate = streaming.estimate(given, verb, args.method, style, only_count, run)
            results = "facets" if verb == "facets" else "vertices and rays"
            return report_estimate(args, describe(file), results, estimate)
        task = f"count of {verb}" if only_count else verb
        run.prolong(options["checkpoint"], options["client"], args.method, task, lambda: given)
        try:
            if only_count:
                counts = counting.counts(given, verb == "facets", run, args.method)
            else:
                chunks = streaming.conversion_chunks(given, verb, args.method, style, counts, run)
                emit(args, chunks, overlap=run.threads > 1)
        except OutOfRoom:
            raise out_of_room(run) from None
    if only_count:
        _emit_count(args, verb, counts)
    outcome = _outcome(counts, counts.get("vertices") == 0, {}, tasks)
    hint = style.hint(file, verb, file.dimension)
    summarise(args, describe(file), f"{outcome}; {hint}" if hint else outcome)
    return Exit.ANSWER


def _convert_with_tasks(
    args: argparse.Namespace, verb: str, file: CddFile, tasks: Tasks, style: SamplingStyle
) -> Exit:
    from extremal.cli.findings import find, find_within

    only_count = "countonly" in tasks.switches
    with naming(args.file):
        has_lists = tasks.tested_rows is not None or tasks.switches & {"incidence", "adjacency"}
        if has_lists and (only_count or style.format in ("csv", "tsv")):
            raise InputError("redund, incidence and adjacency have no place in a table or a count")
        with start(args, verb) as run:
            if args.tolerance:
                found = find_within(args.tolerance, verb, file, tasks, args.method, run)
            else:
                found = find(verb, file, tasks, args.method, run)
    if only_count:
        _emit_count(args, verb, {**found.counts, **found.extra})
    else:
        assert found.listing is not None
        listing = generator_chunks if verb == "vertices" else facet_chunks
        chunks = listing(found.listing, replace(style, extra=found.extra))
        emit(args, chain(chunks, found.comments()) if style.format == "cdd" else chunks)
    outcome = _outcome(found.counts, found.is_empty, found.extra, tasks)
    dimension = file.dimension if tasks.coordinates is None else len(tasks.coordinates)
    hint = None if args.tolerance else style.hint(file, verb, dimension)
    summarise(args, describe(file), f"{outcome}; {hint}" if hint else outcome)
    return Exit.ANSWER if found.extra.get("complete", True) else Exit.LIMIT


def _emit_count(args: argparse.Namespace, verb: str, fields: Mapping[str, object]) -> None:
    from extremal.formats.json_io import json_chunks

    emit(args, json_chunks("count", fields) if wants_json(args) else f"{fields[verb]}\n")


def _outcome(
    counts: Mapping[str, int], is_empty: bool, extra: Mapping[str, Any], tasks: Tasks
) -> str:
    parts = ["the set is empty" if is_empty else f"found {_phrase(counts)}"]
    if tasks.coordinates is not None:
        parts[0] += f" in the shadow on {counted(len(tasks.coordinates), 'variable')}"
    if "tolerance" in extra:
        parts.append(f"approximate, within {extra['tolerance']:g}")
    if not extra.get("complete", True):
        parts.append("there are more")
    if "redundant_rows" in extra:
        parts.append(counted(len(extra["redundant_rows"]), "redundant row"))
    if volume := extra.get("volume"):
        parts.append(f"volume {volume if len(volume) <= 60 else 'about ' + _rounded(volume)}")
    if tasks.from_file:
        parts.append(f"acted on the file's {', '.join(tasks.from_file)}")
    return "; ".join(parts)


def _rounded(fraction: str) -> str:
    numerator, _, denominator = fraction.partition("/")
    return f"{Decimal(numerator) / Decimal(denominator or 1):.12g}"


def _style(args: argparse.Namespace, file: CddFile, tasks: Tasks) -> SamplingStyle:
    chosen = "json" if args.json else "csv" if args.csv else format_of(args.output or "")
    names = file.names
    if names and tasks.coordinates is not None:
        names = tuple(names[j] for j in tasks.coordinates)
    control = Run("writing", args.threads).control
    return SamplingStyle(chosen, names, control=control, folder=folder_of(args.output))


def _phrase(counts: Mapping[str, int]) -> str:
    """The first count, and the others unless they are zero."""
    return ", ".join(
        counted(count, _SINGULAR.get(plural, plural[:-1]), plural)
        for index, (plural, count) in enumerate(counts.items())
        if count or index == 0
    )
