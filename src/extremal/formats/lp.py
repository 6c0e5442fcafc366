"""Linear programs in cdd/lrs, MPS, LP and JSON files."""

import re
import warnings
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from extremal.errors import InputError
from extremal.exact.numbers import Vector, as_vector, to_fraction
from extremal.exact.text import quote
from extremal.formats.cdd import CddFile
from extremal.formats.description import parse_description
from extremal.formats.json_io import looks_like_json, parse_json, select_keys
from extremal.formats.mps import model_kind, parse_model
from extremal.formats.table import TABLE_SUFFIXES
from extremal.formats.text import FilePath, line_error, naming, read_text, source_name, suffix

_CONSTRAINTS = ("A", "b", "A_eq", "b_eq", "lb", "ub")
_SENSES = ("maximize", "minimize")


@dataclass(frozen=True)
class LPFile:
    """A feasible region, and the objective `c x + offset` if the file has one."""

    variables: int
    #: The keywords of `solve_lp`; empty if the region is given by `generators`.
    constraints: dict[str, Any] = field(default_factory=dict)
    generators: CddFile | None = None
    c: Vector | None = None
    offset: Fraction = Fraction(0)
    maximize: bool = False
    names: tuple[str, ...] | None = None
    #: For the keys "inequalities" and "equations", what the file calls each of them.
    labels: dict[str, tuple[str, ...]] = field(default_factory=dict)


def read_lp(path: FilePath, *, table: str | None = None, relax: bool = False) -> LPFile:
    """Any file that holds a polyhedron will do, with or without an objective."""
    with naming(path):
        text = read_text(path)
        if looks_like_json(text):
            if re.search(r'(?i)["“„](?:c|lb|ub)["”“]\s*+:', text):
                return _from_json(text)
        elif suffix(path) not in (".ine", ".ext", *TABLE_SUFFIXES) and (
            kind := model_kind(path, text)
        ):
            return _from_model(text, kind, relax)
        return _from_description(parse_description(text, path, table), path)


def _from_model(text: str, kind: str, relax: bool) -> LPFile:
    model = parse_model(text, kind, relax=relax)
    if model.Q is not None:
        raise InputError("its objective is quadratic; use `extremal qp`")
    return LPFile(
        len(model.c),
        {name: getattr(model, name) for name in _CONSTRAINTS},
        c=as_vector(model.c, "c"),
        offset=Fraction(model.offset),
        maximize=model.maximize,
        names=model.names,
        labels={"inequalities": model.row_names, "equations": model.equation_names},
    )


def _from_json(text: str) -> LPFile:
    fields = select_keys(parse_json(text), ["c"], [*_CONSTRAINTS, "maximize", "offset", "Q"])
    if "Q" in fields:
        raise InputError("its objective is quadratic; use `extremal qp`")
    c, offset = as_vector(fields.pop("c"), "c"), to_fraction(fields.pop("offset", 0), "offset")
    maximize = fields.pop("maximize", False)
    if not isinstance(maximize, bool):
        raise InputError("maximize must be true or false")
    return LPFile(len(c), fields, c=c, offset=offset, maximize=maximize)


def _from_description(file: CddFile, path: FilePath) -> LPFile:
    objective = _objective(file, path)
    if file.is_generators:
        return LPFile(file.dimension, generators=file, names=file.names, **objective)
    constraints: dict[str, Any] = {"lb": 0 if file.nonnegative else None}
    labels = {}
    for kind, left, right in (("inequalities", "A", "b"), ("equations", "A_eq", "b_eq")):
        rows = [i for i in range(len(file.rows)) if (i in file.linearity) == (kind == "equations")]
        constraints[left] = [[-a for a in file.rows[i][1:]] for i in rows]
        constraints[right] = [file.rows[i][0] for i in rows]
        labels[kind] = tuple(f"row{i + 1}" for i in rows)
    return LPFile(file.dimension, constraints, names=file.names, labels=labels, **objective)


def _objective(file: CddFile, path: FilePath) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for option in file.options:
        if option.name not in _SENSES:
            if not option.name.startswith("lponly"):
                place = f"{source_name(path)}, line {option.line}"
                warnings.warn(f"{place}: the option {quote(option.name)} is ignored", stacklevel=2)
        elif found:
            raise line_error(option.line, "there is a second objective")
        elif len(option.values) != file.dimension + 1:
            wanted = f"a constant and {file.dimension} coefficients"
            raise line_error(
                option.line, f"{option.name} takes {wanted}, not {len(option.values)} numbers"
            )
        else:
            offset, *c = map(Fraction, option.values)
            found = {"c": tuple(c), "offset": offset, "maximize": option.name == "maximize"}
    return found
