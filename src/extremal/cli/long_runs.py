"""The options of the verbs that can run for hours."""

import argparse
import os
from dataclasses import asdict
from typing import TYPE_CHECKING, TypedDict

from extremal.cli.shared import Exit, byte_size, summarise, wants_json
from extremal.errors import InputError
from extremal.formats.output import write_output

if TYPE_CHECKING:
    from extremal.run.estimate import Estimate


class LongOptions(TypedDict):
    memory_limit: float | None
    checkpoint: str | None
    client: str | None


def add_long_options(parser: argparse.ArgumentParser, title: str = "long runs") -> None:
    add = parser.add_argument_group(title).add_argument
    text = "print a forecast of the result's size and of the time, and write no file"
    add("--estimate", action="store_true", help=text)
    text = "save the work in PATH and PATH.rows; the same command then goes on from there"
    add("--checkpoint", metavar="PATH", help=text)
    add("--scheduler", metavar="ADDRESS", help="search on the Dask cluster at this address")
    text = "such as 2G; default: half of the memory"
    add("--memory-limit", type=byte_size, metavar="SIZE", help=text)


def long_options(args: argparse.Namespace) -> LongOptions:
    """The options as keywords for the library."""
    if args.checkpoint and args.output:
        taken = [os.path.realpath(args.checkpoint) + ending for ending in ("", ".rows", ".draft")]
        if os.path.realpath(args.output) in taken:
            raise InputError(f"{args.output} cannot be both the output and part of the checkpoint")
    return LongOptions(
        memory_limit=args.memory_limit, checkpoint=args.checkpoint, client=args.scheduler
    )


def refuse_long_options(args: argparse.Namespace, reason: str) -> None:
    """For a task that is no tree search. `reason` follows the name of the option."""
    for name in ("estimate", "checkpoint", "scheduler"):
        if getattr(args, name) not in (None, False):
            raise InputError(f"--{name} {reason}")


def report_estimate(
    args: argparse.Namespace, read: str, results: str, estimate: "Estimate"
) -> Exit:
    """On standard output, so that adding --estimate to a command never replaces its result."""
    from extremal.formats.json_io import json_chunks

    if wants_json(args):
        write_output(None, json_chunks("estimate", asdict(estimate)))
    else:
        write_output(None, estimate._phrase(results) + "\n")
    outcome = "it is short, so it was run" if estimate.is_exact else "estimated from a sample"
    summarise(args, read, outcome)
    return Exit.ANSWER
