"""List the facets and equations of a polyhedron.

Given inequalities, it removes the redundant ones.
"""

import argparse

from extremal.cli import one_blas_thread  # noqa: F401
from extremal.cli.conversion import add_conversion_options, convert
from extremal.cli.shared import Exit


def configure(parser: argparse.ArgumentParser) -> None:
    add_conversion_options(parser, "facets")


def run(args: argparse.Namespace) -> Exit:
    return convert(args, "facets")
