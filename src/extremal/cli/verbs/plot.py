"""Draw a polyhedron, a decomposition, the cones or the path of an LCP, or a game's equilibria.

A polyhedron needs 2 or 3 coordinates, or --project. With --point, the picture shows the point's
decomposition. An LCP of order 2 gives its complementary cones; with --direction, one of any order
gives its parametric path.
"""

import argparse
import io
import os
import re
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from extremal import plot
from extremal.cli.conversion import FILE_HELP, describe, load
from extremal.cli.rounding import add_tolerance_option
from extremal.cli.shared import add_shared_options, emit, run_options, summarise
from extremal.cli.tasks import kept_coordinates
from extremal.cli.vectors import VECTOR_HELP, read_vector
from extremal.errors import InputError
from extremal.formats.description import TABLE_CONTENTS
from extremal.formats.game import read_game
from extremal.formats.lcp import read_lcp
from extremal.formats.polyhedron import to_polyhedron
from extremal.formats.text import naming, read_text, suffix
from extremal.lcp.parametric import parametric_lcp
from extremal.models.games import nash_equilibria
from extremal.plot._canvas import MISSING, new_axes
from extremal.plot._games import check_size
from extremal.polyhedra import facts, operations
from extremal.polyhedra.approximation import approximate
from extremal.run.control import Run

_FORMATS = (".png", ".svg", ".pdf")
_KINDS = {".nfg": "game", ".mtx": "lcp", ".mm": "lcp", ".npz": "lcp", ".mat": "lcp"}
#: The kind of problem that each option belongs to.
_OPTIONS = {"point": "polyhedron", "project": "polyhedron", "tolerance": "polyhedron"}
_OPTIONS["direction"] = "LCP"

#: Makes the axes, for a picture of 2 or 3 dimensions.
_Axes = Callable[[int], Any]


def configure(parser: argparse.ArgumentParser) -> None:
    add_shared_options(parser, file_help=f"{FILE_HELP}; or an LCP or a game")
    add = parser.add_argument
    text = "what FILE holds, where neither its name nor its keys say; default: points"
    add("--as", dest="table", type=str.lower, choices=(*TABLE_CONTENTS, "lcp", "game"), help=text)
    add("--project", nargs="+", metavar="J", help="draw the shadow on these variables, from 1")
    parser.set_defaults(eliminate=None)
    add_tolerance_option(parser)
    add("--point", nargs="+", metavar="X", help=f"decompose this point: {VECTOR_HELP}")
    add("--direction", nargs="+", metavar="P", help="follow the solution as q becomes q + alpha P")
    text = "look at a solid from these angles, in degrees"
    add("--view", nargs=2, type=int, metavar=("ELEVATION", "AZIMUTH"), help=text)


def run(args: argparse.Namespace) -> None:
    ending = ".png" if args.output == "-" else suffix(args.output or "")
    if args.json or ending not in _FORMATS:
        raise InputError("name the picture with -o, ending in .png, .svg or .pdf")
    if find_spec("matplotlib") is None:
        raise InputError(MISSING)
    from matplotlib.figure import Figure

    kind = _kind(args)
    for option, owner in _OPTIONS.items():
        if getattr(args, option) and owner.lower() != kind:
            raise InputError(f"--{option} applies only to a{'n' * (owner == 'LCP')} {owner}")
    figure = Figure(figsize=(7, 5), layout="compressed")
    draw = {"polyhedron": _polyhedron, "lcp": _lcp, "game": _game}[kind]
    read, drawn = draw(args, lambda dimension: new_axes(figure, dimension))
    if args.view:
        if not hasattr(ax := figure.axes[0], "view_init"):
            raise InputError("--view applies only to a polyhedron in three dimensions")
        ax.view_init(*args.view)
    picture = io.BytesIO()
    figure.savefig(picture, format=ending[1:], dpi=150, bbox_inches="tight", pad_inches=0.25)
    emit(args, [picture.getvalue()])
    summarise(args, read, f"drew {drawn}")


def _kind(args: argparse.Namespace) -> str:
    if args.table is not None:
        return "polyhedron" if args.table in TABLE_CONTENTS else str(args.table)
    # A pipe can be read only once, so only a file is looked into.
    if suffix(args.file) == ".json" and os.path.isfile(args.file):
        text = read_text(args.file)
        if re.search(r'"(M|m|pairs)"\s*:\s*\[', text):
            return "lcp"
        if re.search(r'"B"\s*:\s*\[\s*\[', text):
            return "game"
    return _KINDS.get(suffix(args.file), "lcp" if args.direction else "polyhedron")


def _polyhedron(args: argparse.Namespace, axes: _Axes) -> tuple[str, str]:
    if args.point and args.tolerance:
        raise InputError("a decomposition is exact, so --point excludes --tolerance")
    file = load(args)
    kept = kept_coordinates(args, None, file.dimension)
    names = [(file.names and file.names[j]) or f"x{j + 1}" for j in kept or range(file.dimension)]
    with naming(args.file), Run("picture", **run_options(args)) as run:
        if len(names) not in (2, 3):
            advice = "; choose them with --project" if file.dimension > 3 else ""
            raise InputError(f"a picture needs 2 or 3 coordinates, not {len(names)}{advice}")
        P = operations.project(to_polyhedron(file), kept, run) if kept else to_polyhedron(file)
        parts = args.point and P.decompose(read_vector(args.point, "--point", len(names)))
        facts.lattice_of(P, run)
        shown = approximate(P, args.tolerance, run) if args.tolerance else P
        style = {"ax": axes(len(names)), "names": names if file.names or kept else None}
        if parts:
            plot.decomposition(P, parts, **style)
            return describe(file), "the decomposition of the point"
        plot.polyhedron(shown, **style)
    subject = "its shadow" if kept else "the polyhedron"
    return describe(file), subject + (f", within {args.tolerance:g}" if args.tolerance else "")


def _lcp(args: argparse.Namespace, axes: _Axes) -> tuple[str, str]:
    problem = read_lcp(args.file)
    with naming(args.file):
        if problem.pairs is not None or problem.has_bounds:
            raise InputError("only an LCP in M and q, without bounds, has a picture")
        if args.direction:
            p = read_vector(args.direction, "--direction", len(problem.q))
            path = parametric_lcp(problem.M, problem.q, p, **run_options(args))
            plot.parametric_path(path, ax=axes(2))
            return problem.description, "its parametric path"
        if len(problem.q) != 2:
            raise InputError("cones are drawn only for order 2; --direction draws a path for any")
        plot.complementary_cones(problem.M, problem.q, ax=axes(2))
    return problem.description, "its complementary cones"


def _game(args: argparse.Namespace, axes: _Axes) -> tuple[str, str]:
    game = read_game(args.file)
    with naming(args.file):
        check_size(*game.A.shape)
        plot.equilibria(
            nash_equilibria(game.A, game.B, **run_options(args)),
            ax=axes(2),
            players=game.players,
            row_labels=game.row_labels,
            column_labels=game.column_labels,
        )
    return "a {} x {} game".format(*game.A.shape), "its equilibria"
