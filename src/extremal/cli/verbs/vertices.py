"""List the vertices, rays and lines of a polyhedron.

Given points and rays, it removes the redundant ones.
"""

import argparse

from extremal.cli import one_blas_thread  # noqa: F401
from extremal.cli.conversion import add_conversion_options, convert
from extremal.cli.shared import Exit


def configure(parser: argparse.ArgumentParser) -> None:
    add_conversion_options(parser, "vertices")


def run(args: argparse.Namespace) -> Exit:
    return convert(args, "vertices")
