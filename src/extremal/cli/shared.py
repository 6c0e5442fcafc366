"""What all verbs have in common: options, output and the exit codes."""

import argparse
import math
import re
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from enum import IntEnum
from typing import NoReturn, TypedDict

from extremal.formats.output import Chunks, write_output
from extremal.formats.text import source_name, suffix


class Exit(IntEnum):
    """The exit codes. Those above 128 are the shell's for the matching signal."""

    ANSWER = 0
    FAULT = 1
    BAD_INPUT = 2
    LIMIT = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141


class RunOptions(TypedDict):
    """The keywords that every long call takes."""

    threads: int | None
    time_limit: float | None
    progress: bool


def add_shared_options(
    parser: argparse.ArgumentParser, *, file_help: str, methods: Sequence[str] = ("auto",)
) -> None:
    """Add `file`, `output`, `json`, `method`, `threads` and `time_limit`."""
    add = parser.add_argument
    add("file", metavar="FILE", help=f"{file_help}; - for standard input")
    add("-o", "--output", metavar="OUT", help="write the result to OUT, once it is complete")
    add("--json", action="store_true", help="write JSON, with rationals as strings")
    add("--method", type=str.lower, choices=methods, default="auto", help="default: auto")
    add("--threads", type=positive_integer, metavar="N", help="default: the cores available")
    add("--time-limit", type=_seconds, metavar="SECONDS", help="then stop, with exit code 3")


def run_options(args: argparse.Namespace) -> RunOptions:
    """The shared options as keywords for a long call. Progress shows on a terminal only."""
    terminal = sys.stderr is not None and sys.stderr.isatty()
    return {"threads": args.threads, "time_limit": args.time_limit, "progress": terminal}


def wants_json(args: argparse.Namespace) -> bool:
    """Whether `--json` was given, or the output's name ends in `.json`."""
    return bool(args.json) or suffix(args.output or "") == ".json"


def emit(args: argparse.Namespace, chunks: Chunks, *, overlap: bool = False) -> None:
    """Write the result to `-o` or to standard output."""
    if args.output is None or threading.current_thread() is not threading.main_thread():
        write_output(args.output, chunks, overlap=overlap)
        return
    # Unwind on SIGTERM, so that the unfinished draft of the file is removed.
    previous = signal.signal(signal.SIGTERM, _terminate)
    try:
        write_output(args.output, chunks, overlap=overlap)
    finally:
        signal.signal(signal.SIGTERM, previous)


def summarise(args: argparse.Namespace, read: str, found: str) -> None:
    """Print the one line that says what was read and what was found."""
    tell(f"{source_name(args.file)}: read {read}; {found}")


def tell(message: str) -> None:
    """Print a line on standard error. Control characters from a file never reach the terminal."""
    if sys.stderr is not None:
        with suppress(OSError):
            line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
            print(line, file=sys.stderr, flush=True)


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun.

    >>> counted(1, "ray"), counted(8, "vertex", "vertices")
    ('1 ray', '8 vertices')
    """
    return f"{count} {singular if count == 1 else plural or singular + 's'}"


def positive_integer(text: str) -> int:
    """An argparse type."""
    with suppress(ValueError):
        if int(text) > 0:
            return int(text)
    raise argparse.ArgumentTypeError(f"expected a positive whole number, not {text!r}")


def byte_size(text: str) -> float:
    """An argparse type.

    >>> byte_size("1.5G"), byte_size("200 MB"), byte_size("1KiB")
    (1500000000.0, 200000000.0, 1024.0)
    """
    match = re.fullmatch(r"(\d+\.?\d*) ?(?:([kmgt])(i?))?b?", text.lower())
    if not match or float(match[1]) == 0:
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 2G, not {text!r}")
    unit: int = (1024 if match[3] else 1000) ** " kmgt".index(match[2] or " ")
    return float(match[1]) * unit


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"expected a number of seconds, not {text!r}")


def _terminate(number: int, _frame: object) -> NoReturn:
    raise SystemExit(128 + number)
