"""List the vertices, rays and lines of a polyhedron.

Given points and rays, it removes the redundant ones.
"""

import argparse
from functools import partial

from extremal.cli.conversion import add_conversion_options, load, report, start
from extremal.formats.listing import generator_chunks
from extremal.formats.polyhedron import to_polyhedron
from extremal.polyhedra.counting import count_generators


def configure(parser: argparse.ArgumentParser) -> None:
    add_conversion_options(parser, "vertices")


def run(args: argparse.Namespace) -> None:
    file = load(args)
    P = to_polyhedron(file)
    with start(args, "vertices") as work:
        if args.count and not file.is_generators:
            vertices, rays, lines = count_generators(P._given, work, args.method)
        else:
            vertices, rays, lines = map(len, P._generators(work, args.method))
    counts = {"vertices": vertices, "rays": rays, "lines": lines}
    report(args, file, counts, partial(generator_chunks, P), is_empty=vertices == 0)
