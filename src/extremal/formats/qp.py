"""Quadratic programs in JSON, MPS and LP files."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from extremal.errors import InputError
from extremal.exact.numbers import to_fraction
from extremal.formats.json_io import looks_like_json, parse_json, select_keys
from extremal.formats.mps import model_kind, parse_model
from extremal.formats.text import FilePath, naming, read_text

_ARRAYS = ("Q", "c", "A", "b", "A_eq", "b_eq", "lb", "ub")


@dataclass(frozen=True)
class QPFile:
    #: The keywords of `solve_qp`, which checks their shapes.
    arguments: dict[str, Any]
    #: The objective's constant.
    offset: Fraction
    names: tuple[str, ...] | None


def read_qp(path: FilePath) -> QPFile:
    with naming(path):
        text = read_text(path)
        kind = None if looks_like_json(text) else model_kind(path, text)
        if kind is None:
            return _from_json(text)
        model = parse_model(text, kind)
        arguments = {name: getattr(model, name) for name in (*_ARRAYS, "maximize")}
        return QPFile(arguments, Fraction(model.offset), model.names)


def _from_json(text: str) -> QPFile:
    if text.strip() and "{" not in text:
        raise InputError("expected a JSON object with Q and c, an MPS file or an LP file")
    fields = select_keys(parse_json(text), ["Q"], [*_ARRAYS[1:], "maximize", "sense", "offset"])
    offset = to_fraction(fields.pop("offset", 0), "offset")
    if "sense" in fields:
        fields["maximize"] = _is_maximum(fields.pop("sense"), fields.get("maximize"))
    return QPFile({"maximize": False, **fields}, offset, None)


def _is_maximum(sense: object, flag: object) -> bool:
    word = str(sense).strip().lower()
    if word[:3] not in ("min", "max") or word[3:] not in ("", "imize", "imise", "imum"):
        raise InputError(f'sense is {sense!r}, but must be "min" or "max"')
    if flag is not None and flag != word.startswith("max"):
        raise InputError("sense and maximize contradict each other")
    return word.startswith("max")
