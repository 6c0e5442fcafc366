"""What `vertices` and `facets` are asked to do besides, by a flag or by an option in the file."""

import argparse
import re
from dataclasses import dataclass, field

from extremal.cli.shared import positive_integer
from extremal.errors import InputError
from extremal.formats.cdd import CddFile
from extremal.formats.cdd_options import Option
from extremal.formats.text import line_error

_SWITCHES = ("volume", "incidence", "adjacency", "countonly")

#: The options of a cdd/lrs file that are acted on.
OPTIONS = ("project", "eliminate", "redund", "redund_list", "maxoutput", *_SWITCHES)


@dataclass(frozen=True)
class Tasks:
    #: The coordinates to keep, from 0.
    coordinates: list[int] | None = None
    #: The input rows, from 0, to be tested for redundancy.
    tested_rows: frozenset[int] | None = None
    max_output: int | None = None
    switches: frozenset[str] = frozenset()
    #: The file's options that count, for the summary.
    from_file: list[str] = field(default_factory=list)

    @property
    def are_plain(self) -> bool:
        """Whether only the result, or its size, is wanted."""
        further = self.coordinates, self.tested_rows, self.max_output
        return further == (None, None, None) and self.switches <= {"countonly"}


def add_task_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("further tasks, which a cdd/lrs file can also ask for")
    shadow = group.add_mutually_exclusive_group().add_argument
    shadow("--project", nargs="+", metavar="J", help="keep these variables, counted from 1")
    shadow("--eliminate", nargs="+", metavar="J", help="keep all variables but these")
    for flag, text in (
        ("--redund", "list the input rows that are redundant"),
        ("--volume", "give the volume"),
        ("--incidence", "list for each result the input rows that it lies on, or that lie on it"),
        ("--adjacency", "list for each result its neighbours"),
    ):
        group.add_argument(flag, action="store_true", help=text)
    text = "stop after N results; the exit code is 3 if there are more"
    group.add_argument("--maxoutput", "--max-output", type=positive_integer, metavar="N", help=text)


def read_tasks(args: argparse.Namespace, file: CddFile) -> Tasks:
    """A flag takes the place of the file's option for the same thing."""
    options = [option for option in file.options if option.name in OPTIONS]
    overridden = {"maxoutput"} if args.maxoutput else set()
    overridden |= {"project", "eliminate"} if args.project or args.eliminate else set()
    overridden |= {"redund", "redund_list"} if args.redund else set()
    options = [option for option in options if option.name not in overridden]
    names = list(dict.fromkeys(option.name for option in options))
    flags = {name for name in _SWITCHES if getattr(args, name.removesuffix("only"))}
    limit = _only(options, "maxoutput")
    return Tasks(
        kept_coordinates(args, _only(options, "project", "eliminate"), file.dimension),
        _tested_rows(args, _only(options, "redund", "redund_list"), len(file.rows)),
        args.maxoutput if limit is None else _max_output(limit),
        frozenset(flags.union(name for name in names if name in _SWITCHES)),
        names,
    )


def _only(options: list[Option], *names: str) -> Option | None:
    found = [option for option in options if option.name in names]
    if len(found) > 1:
        raise line_error(found[1].line, f"{found[1].name} cannot follow {found[0].name}")
    return found[0] if found else None


def kept_coordinates(
    args: argparse.Namespace, option: Option | None, dimension: int
) -> list[int] | None:
    if option is not None:
        name, listed = option.name, option.indices(dimension, "variable")
    elif words := args.project or args.eliminate:
        name = "--project" if args.project else "--eliminate"
        words = re.findall(r"[^\s,]+", " ".join(words))
        if not all(re.fullmatch(r"[0-9]{1,9}", w) and 1 <= int(w) <= dimension for w in words):
            raise InputError(f"{name} takes variables numbered from 1 to {dimension}")
        listed = [int(word) - 1 for word in words]
    else:
        return None
    if len(set(listed)) < len(listed):
        cause = f"{name} names a variable twice"
        raise InputError(cause) if option is None else line_error(option.line, cause)
    return listed if "project" in name else [j for j in range(dimension) if j not in listed]


def _tested_rows(
    args: argparse.Namespace, option: Option | None, count: int
) -> frozenset[int] | None:
    if option is None:
        return frozenset(range(count)) if args.redund else None
    if option.name == "redund_list":
        return frozenset(option.indices(count, "row"))
    match option.values:
        case () | (0, 0):
            return frozenset(range(count))
        case (int(first), int(last)) if 0 <= first <= last:
            return frozenset(range(max(first, 1) - 1, min(last, count)))
    raise line_error(option.line, "redund takes the first and the last row to test, or 0 0 for all")


def _max_output(option: Option) -> int | None:
    match option.values:
        case (int(count),) if count >= 0:
            return count or None  # As in lrs, 0 means no limit.
    raise line_error(option.line, "maxoutput takes one whole number")
