"""Write a point as a convex combination of vertices, without listing them all.

An unbounded polyhedron may need extreme rays and lines too.
"""

import argparse
import re
from collections.abc import Iterator

from extremal.cli.conversion import FILE_HELP, add_table_option, describe, load
from extremal.cli.shared import (
    add_shared_options,
    counted,
    emit,
    run_options,
    summarise,
    wants_json,
)
from extremal.cli.vectors import VECTOR_HELP, read_vector, vector_text
from extremal.errors import InputError
from extremal.exact.text import format_number
from extremal.formats.cdd import CddFile
from extremal.formats.json_io import json_chunks
from extremal.formats.polyhedron import to_polyhedron
from extremal.formats.text import naming
from extremal.polyhedra.akgul import Decomposition
from extremal.polyhedra.repair import Outside, row_label


def configure(parser: argparse.ArgumentParser) -> None:
    add_shared_options(parser, file_help=FILE_HELP)
    add_table_option(parser)
    parser.add_argument("--point", nargs="+", metavar="X", required=True, help=VECTOR_HELP)
    text = "move a point that is this little outside, such as 1e-6, to the nearest one inside"
    parser.add_argument("--tolerance", default="0", metavar="T", help=text)


def run(args: argparse.Namespace) -> None:
    file = load(args)
    x = read_vector(args.point, "--point", file.dimension)
    with naming(args.file):
        try:
            parts = to_polyhedron(file).decompose(x, tolerance=args.tolerance, **run_options(args))
        except Outside as error:
            raise _in_terms_of(file, error) from None
    names = {} if file.names is None else {"names": file.names}
    fields = {**names, **vars(parts)}
    emit(args, json_chunks("decomposition", fields) if wants_json(args) else _text(parts, file))
    found = [counted(len(parts.vertices), "vertex", "vertices")]
    found += [
        counted(len(rows), noun)
        for noun, rows in (("ray", parts.rays), ("line", parts.lines))
        if len(rows)
    ]
    subject = "the point" if parts.point == x else "the nearest point inside"
    summarise(args, describe(file), f"{subject} is a combination of {', '.join(found)}")


def _in_terms_of(file: CddFile, error: Outside) -> InputError:
    """Files count all their rows together, and from 1."""
    message = str(error).replace("x is outside", "the point is outside", 1)
    if error.place is not None:
        is_equation, index = error.place
        rows = [i for i in range(len(file.rows)) if (i in file.linearity) == is_equation]
        label = f"row {rows[index] + 1}" if index < len(rows) else "`nonnegative`"
        message = message.replace(row_label(is_equation, index), label, 1)
    return InputError(re.sub(r"x\[(\d+)\]", lambda j: _name(file, int(j[1])), message))


def _name(file: CddFile, j: int) -> str:
    return (file.names and file.names[j]) or f"x{j + 1}"


def _text(parts: Decomposition, file: CddFile) -> Iterator[str]:
    for kind, weights, rows in (
        ("vertex", parts.weights, parts.vertices),
        ("ray", parts.ray_weights, parts.rays),
        ("line", parts.line_weights, parts.lines),
    ):
        for weight, row in zip(weights, rows):
            yield f"{format_number(weight)} * {kind} {vector_text(row, file.names)}\n"
