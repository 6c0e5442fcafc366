"""Find the verb, run it, and turn whatever stops it into a message and an exit code."""

import argparse
import gc
import importlib
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

from extremal import __version__
from extremal.cli import verbs
from extremal.cli.shared import Exit, tell
from extremal.errors import InputError, LimitReached
from extremal.formats.output import check_writable


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on `argv`, by default the process's arguments. Returns the exit code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = _show_warning
            return int(_run(list(sys.argv[1:] if argv is None else argv), is_process=argv is None))
    except InputError as error:
        return _fail(Exit.BAD_INPUT, f"error: {error}")
    except LimitReached as error:
        return _fail(Exit.LIMIT, f"stopped: {error}")
    except MemoryError:
        return _fail(Exit.LIMIT, "stopped: out of memory")
    except KeyboardInterrupt:
        return _fail(Exit.INTERRUPTED, "interrupted")
    except BrokenPipeError:
        return Exit.BROKEN_PIPE
    except Exception as error:
        if os.environ.get("EXTREMAL_DEBUG"):
            raise
        advice = "set EXTREMAL_DEBUG=1 for details"
        return _fail(Exit.FAULT, f"internal error: {type(error).__name__}: {error} ({advice})")
    finally:
        _drop_unwritable_output()


def _run(argv: list[str], *, is_process: bool) -> int:
    names = _verb_names()
    if not argv or argv[0] not in names:
        return _run_without_verb(argv, names)
    with _never_collected() if is_process else nullcontext():
        verb = importlib.import_module(f"{verbs.__name__}.{argv[0]}")
    parser = argparse.ArgumentParser(
        prog=f"extremal {argv[0]}",
        description=verb.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    # Before Python 3.14, argparse takes values such as -1/2 and -1,2 for options.
    vars(parser)["_negative_number_matcher"] = re.compile(r"-\.?\d")
    verb.configure(parser)
    args = parser.parse_args(argv[1:])
    check_writable(getattr(args, "output", None))
    return verb.run(args) or Exit.ANSWER


@contextmanager
def _never_collected() -> Iterator[None]:
    """Modules stay to the end. Searching them for garbage takes an eighth of a short run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _verb_names() -> list[str]:
    files = map(os.path.splitext, os.listdir(verbs.__path__[0]))
    return sorted(name for name, ending in files if ending == ".py" and name[0].isalpha())


def _run_without_verb(argv: list[str], names: list[str]) -> int:
    listing = "\n".join(f"  {name:<12}{_purpose(name)}" for name in names)
    parser = argparse.ArgumentParser(
        prog="extremal",
        usage="extremal VERB FILE [options]",
        description=f"Exact polyhedra and linear complementarity.\n\nverbs:\n{listing}",
        epilog="`extremal VERB --help` lists the options of a verb.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    if not argv:
        parser.print_help(sys.stderr)
        return Exit.BAD_INPUT
    if not parser.parse_known_args(argv[:1])[0].version:
        parser.error(f"{argv[0]!r} is not a verb; begin with one of: {', '.join(names)}")
    print("extremal", __version__)
    return Exit.ANSWER


def _purpose(name: str) -> str:
    """The first line of a verb's docstring, read without importing what the verb needs."""
    with open(os.path.join(verbs.__path__[0], f"{name}.py"), encoding="utf-8") as source:
        return source.readline().strip('"\n')


def _show_warning(message: Warning | str, *_place: Any, **_options: Any) -> None:
    tell(f"extremal: warning: {message}")


def _fail(code: Exit, message: str) -> int:
    tell(f"extremal: {message}")
    return int(code)


def _drop_unwritable_output() -> None:
    """Otherwise the interpreter fails to flush it at exit, complains and changes the exit code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
