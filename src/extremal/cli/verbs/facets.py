"""List the facets and equations of a polyhedron.

Given inequalities, it removes the redundant ones.
"""

import argparse
from functools import partial

from extremal.cli.conversion import add_conversion_options, load, report, start
from extremal.formats.listing import facet_chunks
from extremal.formats.polyhedron import to_polyhedron
from extremal.polyhedra.counting import count_halfspaces


def configure(parser: argparse.ArgumentParser) -> None:
    add_conversion_options(parser, "facets")


def run(args: argparse.Namespace) -> None:
    file = load(args)
    P = to_polyhedron(file)
    with start(args, "facets") as work:
        if args.count and file.is_generators and file.rows:
            facets, equations = count_halfspaces(P._given, work, args.method)
            is_empty = False
        else:
            found = P._halfspaces(work, args.method)
            facets, equations = map(len, found)
            is_empty = facets == 1 and not found.facets[0, 1:].any()  # The one row 0 <= -1.
    counts = {"facets": facets, "equations": equations}
    report(args, file, counts, partial(facet_chunks, P), is_empty=is_empty)
