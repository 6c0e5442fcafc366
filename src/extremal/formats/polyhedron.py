"""Polyhedra from files and to files."""

from fractions import Fraction

from extremal.errors import InputError
from extremal.exact.matrix import as_matrix
from extremal.formats.cdd import CddFile
from extremal.formats.description import TABLE_CONTENTS, read_description
from extremal.formats.listing import Style, facet_chunks, format_of, generator_chunks
from extremal.formats.output import check_writable, write_output
from extremal.formats.text import FilePath, naming, suffix
from extremal.polyhedra.polyhedron import Polyhedron
from extremal.run.control import check_choice


def read(path: FilePath, *, table: str | None = None) -> Polyhedron:
    """The set that a file defines: cdd/lrs, a table, JSON, MPS or LP, also as `.gz`.

    A table with a column of `<=`, `>=` or `=` holds constraints. Any other holds points, or with
    `table="inequalities"` the rows `[A | b]` of A x <= b. Options in a cdd/lrs file that ask for a
    task, such as `project`, are left alone. The path "-" is standard input.

    >>> len(ex.read("examples/truncated_octahedron.ine").vertices)
    24
    """
    if table is not None:
        check_choice("table", table, TABLE_CONTENTS)
    with naming(path):
        return to_polyhedron(read_description(path, table=table))


def write(path: FilePath, polyhedron: Polyhedron, *, representation: str | None = None) -> None:
    """Write the minimal generators ("V") or the minimal constraints ("H") of a polyhedron.

    `.ext` means V and `.ine` H; any other name needs `representation`. The format is that of
    cddlib and lrs, unless the name ends in `.csv`, `.tsv` or `.json`; a further `.gz` compresses.
    An existing file is replaced only by a complete one. The path "-" is standard output.

    >>> ex.write("-", ex.Polyhedron.from_inequalities([[-2]], [-1]), representation="V")
    V-representation
    begin
    2 2 rational
    1 1/2
    0 1
    end
    """
    if not isinstance(polyhedron, Polyhedron):
        raise InputError(f"expected a path and then a Polyhedron, not {type(polyhedron).__name__}")
    check_writable(path)
    if representation is None:
        representation = {".ext": "V", ".ine": "H"}.get(suffix(path))
    if representation is None:
        raise InputError("name the file .ext or .ine, or give representation='V' or 'H'")
    check_choice("representation", representation, ("V", "H", "v", "h"))
    chunks = generator_chunks if representation.upper() == "V" else facet_chunks
    write_output(path, chunks(polyhedron, Style(format_of(path))))


def to_polyhedron(file: CddFile) -> Polyhedron:
    """The set that the rows of a file define."""
    return _from_generators(file) if file.is_generators else _from_constraints(file)


def _from_constraints(file: CddFile) -> Polyhedron:
    rows = [row for i, row in enumerate(file.rows) if i not in file.linearity]
    if file.nonnegative:
        columns = range(file.dimension + 1)
        rows += [[int(i == j) for i in columns] for j in columns[1:]]
    A, A_eq = (
        as_matrix([[-x for x in row[1:]] for row in part], "A", file.dimension)
        for part in (rows, [file.rows[i] for i in sorted(file.linearity)])
    )
    b, b_eq = [row[0] for row in rows], [file.rows[i][0] for i in sorted(file.linearity)]
    return Polyhedron.from_inequalities(A, b, A_eq, b_eq)


def _from_generators(file: CddFile) -> Polyhedron:
    points: list[list[int | Fraction]] = []
    rays, lines, free_points = points.copy(), points.copy(), points.copy()
    for i, (scale, *row) in enumerate(file.rows):
        if scale == 0:
            (lines if i in file.linearity else rays).append(row)
        else:
            if scale != 1:
                row = [Fraction(x, scale) for x in row]
            (free_points if i in file.linearity else points).append(row)
    if free_points:
        # The weight of a point under `linearity` may be negative, so the others have no bound.
        base = free_points.pop(0)
        for directions, others in ((rays, points), (lines, free_points)):
            directions += [[x - y for x, y in zip(point, base)] for point in others]
        points = [base]
    if file.rows and not points:  # Rays alone are a cone with its apex at the origin.
        points = [[0] * file.dimension]
    matrices = (as_matrix(part, "generators", file.dimension) for part in (points, rays, lines))
    return Polyhedron.from_generators(*matrices)
