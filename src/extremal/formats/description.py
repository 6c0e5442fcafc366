"""A polyhedron as a file describes it: any of the formats, as the rows of a cdd/lrs file."""

import re
import warnings
from fractions import Fraction
from typing import Any

from extremal.errors import InputError
from extremal.exact.numbers import as_bounds, as_vector
from extremal.formats.cdd import MAX_DIMENSION, CddFile, looks_like_cdd, parse_cdd
from extremal.formats.json_io import FORMAT_VERSION, looks_like_json, parse_json, select_keys
from extremal.formats.mps import Model, model_kind, parse_model
from extremal.formats.table import TABLE_SUFFIXES, Table, parse_table
from extremal.formats.text import FilePath, naming, read_text, suffix

#: What a table without a column of relations can hold.
TABLE_CONTENTS = ("points", "inequalities")

_Row = list[int | Fraction]

_GENERATOR_LABELS = {"vertex", "point", "ray", "line"}
_GENERATOR_KEYS = ("vertices", "points", "rays", "lines")
_GENERAL_KEYS = ("format_version", "kind", "ambient_dimension", "names")


def read_description(path: FilePath, *, table: str | None = None) -> CddFile:
    """The rows in a cdd/lrs, table, JSON, MPS or LP file. `table` is one of `TABLE_CONTENTS`."""
    with naming(path):
        description = parse_description(read_text(path), path, table)
        held = "points" if description.is_generators else "inequalities"
        if table not in (None, held):
            raise InputError(f"it says that it holds {held}, and cannot be read as {table}")
        return description


def parse_description(text: str, path: FilePath, table: str | None = None) -> CddFile:
    """The rows in the text of a file, whose name helps to tell the format."""
    ending = suffix(path)
    if ending == ".json" or looks_like_json(text):
        return _from_json(parse_json(text))
    if ending in (".ine", ".ext") or (ending != ".csv" and looks_like_cdd(text)):
        return parse_cdd(text)
    if ending not in TABLE_SUFFIXES:
        if kind := model_kind(path, text):
            return _from_model(parse_model(text, kind))
        if re.search(r"(?im)^ *([hv]-representation|end) *$", text):
            return parse_cdd(text)  # It will say what is missing.
    return _from_table(parse_table(text), table)


def _from_model(model: Model) -> CddFile:
    """The feasible region: equations, inequalities, lower bounds, upper bounds."""
    dimension = len(model.c)
    rows = [[b, *(-x for x in a)] for a, b in zip(model.A_eq + model.A, model.b_eq + model.b)]
    for sign, bounds in ((1, model.lb), (-1, model.ub)):
        rows += [
            [-sign * bound, *(sign * (i == j) for i in range(dimension))]
            for j, bound in enumerate(bounds)
            if bound is not None
        ]
    return CddFile(False, dimension, rows, frozenset(range(len(model.A_eq))), names=model.names)


def _from_table(table: Table, content: str | None) -> CddFile:
    width = len(table.rows[0])
    if width > MAX_DIMENSION:
        raise InputError(f"the table has {width:,} columns; the limit is {MAX_DIMENSION:,}")
    labels = [label.lower() for label in table.labels or ()]
    has_types = bool(labels) and _GENERATOR_LABELS.issuperset(labels)
    if table.relations is None and (content != "inequalities" or has_types):
        types = labels if has_types else ["point"] * len(table.rows)
        rows = [[int(kind in ("vertex", "point")), *row] for kind, row in zip(types, table.rows)]
        lines = frozenset(i for i, kind in enumerate(types) if kind == "line")
        return CddFile(True, width, rows, lines, names=table.names)
    if table.relation_column == 1 and width > 2:
        raise InputError(
            "a constraint is ambiguous with its relation after the first number (b <= a x, or "
            "a x <= b?): order the columns as coefficients, relation, right-hand side"
        )
    if table.relation_column not in (None, 0, width - 1, width) or width < 2:
        raise InputError("a constraint is columns of coefficients, <=, >= or =, and one number")
    if table.relation_column in (0, width):
        warnings.warn("the last column of numbers is taken as the right-hand side", stacklevel=2)
    relations = table.relations or ("<=",) * len(table.rows)
    rows = [
        [-b, *a] if relation == ">=" else [b, *(-x for x in a)]
        for relation, (*a, b) in zip(relations, table.rows)
    ]
    equations = frozenset(i for i, relation in enumerate(relations) if relation == "=")
    return CddFile(False, width - 1, rows, equations, names=table.names and table.names[:-1])


def _from_json(document: Any) -> CddFile:
    keys = {key.lower() for key in document} if isinstance(document, dict) else set()
    is_generators = not keys.isdisjoint(_GENERATOR_KEYS)
    if is_generators:
        fields = select_keys(document, (), (*_GENERATOR_KEYS, *_GENERAL_KEYS))
        ordinary = [
            [int(key != "rays"), *row]
            for key in ("vertices", "points", "rays")
            for row in _matrix(fields.get(key), key)
        ]
        linear: list[_Row] = [[0, *row] for row in _matrix(fields.get("lines"), "lines")]
    elif "facets" in keys:
        fields = select_keys(document, ["facets"], ("equations", *_GENERAL_KEYS))
        parts = [fields.get(key) or {"A": [], "b": []} for key in ("facets", "equations")]
        ordinary, linear = (
            _constraints(select_keys(part, ["A", "b"]), "A", "b", is_equation=part is parts[1])
            for part in parts
        )
    elif not keys.isdisjoint(("a", "a_eq")):
        fields = select_keys(document, (), ("A", "b", "A_eq", "b_eq", *_GENERAL_KEYS))
        ordinary = _constraints(fields, "A", "b", is_equation=False)
        linear = _constraints(fields, "A_eq", "b_eq", is_equation=True)
    else:
        raise InputError("expected a JSON object with the keys A and b, or with points")
    if fields.get("format_version", FORMAT_VERSION) not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"its format_version is unknown; this release reads up to {FORMAT_VERSION}"
        )
    rows = linear + ordinary
    dimension = _dimension(rows, fields.get("ambient_dimension"))
    names = _names(fields.get("names"), dimension)
    return CddFile(is_generators, dimension, rows, frozenset(range(len(linear))), names=names)


def _matrix(value: Any, name: str) -> list[_Row]:
    if not isinstance(value, list | None):
        raise InputError(f"{name} must be a list of rows")
    return [list(as_vector(row, f"{name}[{i}]")) for i, row in enumerate(value or ())]


def _constraints(fields: dict[str, Any], left: str, right: str, *, is_equation: bool) -> list[_Row]:
    matrix = _matrix(fields.get(left), left)
    read = as_vector if is_equation else as_bounds
    rows: list[_Row] = []
    for a, b in zip(matrix, read(fields.get(right) or [], right, len(matrix))):
        if isinstance(b, float):  # An infinite bound always holds, or never.
            rows.append([1 if b > 0 else -1, *[0] * len(a)])
        else:
            rows.append([b, *(-x for x in a)])
    return rows


def _dimension(rows: list[_Row], declared: Any) -> int:
    if not (declared is None or (type(declared) is int and 0 <= declared <= MAX_DIMENSION)):
        raise InputError(f"ambient_dimension must be a whole number from 0 to {MAX_DIMENSION:,}")
    lengths = sorted({len(row) - 1 for row in rows} | (set() if declared is None else {declared}))
    if not lengths:
        raise InputError("there are no rows, so ambient_dimension must be given")
    if len(lengths) > 1:
        raise InputError(f"the dimension is {lengths[0]} in one place and {lengths[-1]} in another")
    if lengths[0] > MAX_DIMENSION:
        raise InputError(f"the dimension is {lengths[0]:,}; the limit is {MAX_DIMENSION:,}")
    return lengths[0]


def _names(names: Any, dimension: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    if not isinstance(names, list) or [type(name) for name in names] != [str] * dimension:
        raise InputError(f"names must be a list of {dimension} strings")
    return tuple(names)
