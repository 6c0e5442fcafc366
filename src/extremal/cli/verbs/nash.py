"""List the extreme Nash equilibria of a two-player game.

Both players maximise. With --one, find a single equilibrium by Lemke-Howson.
"""

import argparse
from collections.abc import Iterator, Sequence

from extremal.cli.long_runs import (
    add_long_options,
    long_options,
    refuse_long_options,
    report_estimate,
)
from extremal.cli.shared import (
    Exit,
    add_shared_options,
    counted,
    emit,
    run_options,
    summarise,
    wants_json,
)
from extremal.errors import InputError, LimitReached
from extremal.exact.numbers import Vector
from extremal.exact.text import format_number
from extremal.formats.game import read_game
from extremal.formats.game_file import GameFile
from extremal.formats.json_io import json_chunks
from extremal.formats.text import naming
from extremal.lcp.engines import METHODS
from extremal.models.equilibria import Equilibrium
from extremal.models.games import estimate_equilibria, lemke_howson, nash_equilibria
from extremal.run.control import Run

_Groups = dict[str, list[list[int]]]


def configure(parser: argparse.ArgumentParser) -> None:
    file_help = "a game: Gambit .nfg, an lrsnash file, or JSON with A and B"
    add_shared_options(parser, file_help=file_help, methods=METHODS)
    parser.add_argument("--one", action="store_true", help="find one equilibrium, not all")
    parser.add_argument(
        "--label",
        type=int,
        metavar="K",
        help="find the one whose path starts at label K: the rows from 0, then the columns",
    )
    add_long_options(parser)


def run(args: argparse.Namespace) -> Exit:
    only_one = args.one or args.label is not None
    if only_one and args.method != "auto":
        raise InputError("--method chooses how all equilibria are found, so it excludes --one")
    if only_one:
        refuse_long_options(args, "is for the search for all equilibria, so it excludes --one")
    game = read_game(args.file)
    with naming(args.file):
        if only_one:
            found = [lemke_howson(game.A, game.B, label=args.label, **run_options(args))]
            _report(args, game, found, {}, "found one equilibrium")
            return Exit.ANSWER
        if args.estimate:
            limits = {"threads": args.threads, "time_limit": args.time_limit}
            estimate = estimate_equilibria(game.A, game.B, **limits)
            return report_estimate(args, _description(game), "extreme equilibria", estimate)
        return _report_all(args, game)


def _report_all(args: argparse.Namespace, game: GameFile) -> Exit:
    found = None
    try:
        with Run("subsets", args.threads, args.time_limit) as run:
            found = nash_equilibria(
                game.A, game.B, method=args.method, **run_options(args), **long_options(args)
            )
            groups = {
                "maximal_subsets": found._groups(run.control, convex=True),
                "components": found._groups(run.control, convex=False),
            }
    except LimitReached as limit:
        if args.output is not None:
            raise  # A file takes no list that is shorter than was asked for.
        partial = found or limit.partial or []
        _report(args, game, partial, {}, f"stopped after {_count(partial)}: {limit}")
        return Exit.LIMIT
    components = counted(len(groups["components"]), "component")
    _report(args, game, found, groups, f"found {_count(found)} in {components}")
    return Exit.ANSWER


def _report(
    args: argparse.Namespace,
    game: GameFile,
    found: Sequence[Equilibrium],
    groups: _Groups,
    summary: str,
) -> None:
    """Only a complete list comes with its groups."""
    if wants_json(args):
        names = ("players", "row_labels", "column_labels")
        fields = {
            "complete": bool(groups),
            **{name: value for name in names if (value := getattr(game, name)) is not None},
            "equilibria": ({"x": e.x, "y": e.y, "payoffs": e.payoffs} for e in found),
        }
        emit(args, json_chunks("nash", {**fields, **groups}))
    else:
        emit(args, _text(game, found, groups))
    summarise(args, _description(game), summary)


def _description(game: GameFile) -> str:
    return "a {} x {} game".format(*game.A.shape)


def _text(game: GameFile, found: Sequence[Equilibrium], groups: _Groups) -> Iterator[str]:
    players = _shown(game.players) or ["x", "y"]
    width = max(map(len, players))
    labels = _shown(game.row_labels), _shown(game.column_labels)
    if not groups:
        yield "The game may have more equilibria than are listed here.\n"
    for number, equilibrium in enumerate(found, 1):
        payoffs = ", ".join(map(format_number, equilibrium.payoffs))
        yield f"Equilibrium {number}, payoffs {payoffs}\n"
        for player, strategy, names in zip(players, (equilibrium.x, equilibrium.y), labels):
            yield f"  {player:<{width}}  {_strategy(strategy, names)}\n"
    if groups and len(groups["components"]) < len(found):
        for key, title in (("maximal_subsets", "Maximal Nash subset"), ("components", "Component")):
            for number, group in enumerate(groups[key], 1):
                yield f"{title} {number}: {' '.join(str(index + 1) for index in group)}\n"


def _strategy(weights: Vector, names: list[str] | None) -> str:
    if names is None:
        return " ".join(map(format_number, weights))
    return ", ".join(f"{name}: {format_number(p)}" for name, p in zip(names, weights) if p)


def _shown(names: Sequence[str] | None) -> list[str] | None:
    """Printable names. One that is empty or repeated gets its number, counted from 1."""
    if names is None:
        return None
    plain = ["".join(c if c.isprintable() else " " for c in name).strip() for name in names]
    return [
        name if name and plain.count(name) == 1 else f"{name}#{number}"
        for number, name in enumerate(plain, 1)
    ]


def _count(found: Sequence[Equilibrium]) -> str:
    return counted(len(found), "extreme equilibrium", "extreme equilibria")
