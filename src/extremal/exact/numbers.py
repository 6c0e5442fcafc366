"""The rules by which users' numbers become exact ones."""

import math
import numbers
import sys
from collections.abc import Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from extremal._core import arithmetic
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.exact.text import parse_number, quote

Vector: TypeAlias = tuple[Fraction, ...]

_SMALL = 1 << 62


def to_fraction(value: Any, place: str = "the value") -> Fraction:
    """The exact number that `value` stands for. `place` names it in an error.

    >>> to_fraction(0.1), to_fraction(12 / 19), to_fraction("2.5e-1")
    (Fraction(1, 10), Fraction(12, 19), Fraction(1, 4))
    """
    # A Fraction made of NumPy integers would overflow in silence.
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value
    if isinstance(value, np.timedelta64):
        raise InputError(f"{place} is {quote(str(value))}, a duration, not a real number")
    if isinstance(value, int | np.integer | np.bool_):
        return Fraction(int(value))
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, np.ndarray) and value.ndim == 0 and value is not np.ma.masked:
        return to_fraction(value[()], place)
    if isinstance(value, float | np.floating):
        if not np.isfinite(value):
            raise InputError(f"{place} is {value}, but must be a finite number")
        if float(value) == value:
            return Fraction(*arithmetic.meant_fraction(float(value), isinstance(value, np.float32)))
    # Extended floats, and the numbers of libraries such as FLINT and mpmath, print in full.
    if isinstance(value, str | Decimal | numbers.Real) or hasattr(value, "denominator"):
        try:
            return Fraction(parse_number(str(value)))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    raise InputError(f"{place} is {quote(str(value))}, a {type(value).__name__}, not a real number")


def as_vector(data: Any, name: str, length: int | None = None) -> Vector:
    """A flat sequence, or a matrix of one row or one column, as exact numbers."""
    values = _entries(data, name, length)
    return tuple(to_fraction(value, f"{name}[{i}]") for i, value in enumerate(values))


def as_bounds(data: Any, name: str, length: int | None = None) -> tuple[Fraction | float, ...]:
    """Like `as_vector`, but infinities are allowed, and stay floats."""
    return tuple(
        _infinity(value) or to_fraction(value, f"{name}[{i}]")
        for i, value in enumerate(_entries(data, name, length))
    )


def rereadable(data: Any) -> Any:
    """Iterators, also as rows, made into lists for a caller that reads them twice."""
    if hasattr(data, "__next__"):
        data = list(data)
    if isinstance(data, list | tuple) and data and hasattr(data[0], "__next__"):
        return list(map(rereadable, data))
    return data


def is_index(value: Any, count: int) -> bool:
    """True and False are none: a mask must not pass for a list of indices."""
    is_whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    return is_whole and 0 <= int(value) < count


def rational_column(data: Any, name: str, length: int | None = None) -> Packed:
    """A vector as rational rows of one entry each."""
    values = _entries(data, name, length)
    if isinstance(values, np.ndarray) and (rows := _pack_array(values[:, None])) is not None:
        return rows
    return arithmetic.pack_rational(
        ((value,) for value in values), 1, lambda value, i, _: to_fraction(value, f"{name}[{i}]")
    )


def rational_rows(data: Any, name: str, columns: int | None = None) -> Packed:
    """A matrix as packed rows (positive denominator, numerators...)."""
    rows = data._packed if hasattr(type(data), "_packed") else _pack_matrix(data, name, columns)
    if columns is not None and rows.shape[1] != columns + 1:
        if rows.shape[:2] == (0, 1):
            return packed.zeros(0, columns + 1)
        raise InputError(f"{name} has {rows.shape[1] - 1} columns, but must have {columns}")
    return rows


def _pack_matrix(data: Any, name: str, columns: int | None) -> Packed:
    rows = _plain(data, name, "a matrix")
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        if (result := _pack_array(rows)) is not None:
            return result
        width = rows.shape[1]
    elif len(rows) == 0:
        width = columns or 0
    else:
        rows = [_row(row, name, i) for i, row in enumerate(rows)]
        width = len(rows[0])
        for i, row in enumerate(rows):
            if len(row) != width:
                raise InputError(f"{name}[{i}] has {len(row)} entries, but {name}[0] has {width}")
    return arithmetic.pack_rational(
        rows, width, lambda value, i, j: to_fraction(value, f"{name}[{i}][{j}]")
    )


def _row(row: Any, name: str, index: int) -> Any:
    if isinstance(row, list | tuple):
        return row
    return _plain(row, f"{name}[{index}]", f"a row of numbers, since {name} is a matrix")


def _pack_array(array: NDArray[Any]) -> Packed | None:
    """Arrays of machine numbers never become Python objects. None for any other."""
    if array.dtype.kind in "iub":
        if array.size == 0 or -_SMALL < int(array.min()) <= int(array.max()) < _SMALL:
            return packed.with_leading(1, array[:, :, np.newaxis])
    elif array.dtype.kind == "f" and array.itemsize <= 8 and _is_finite(array):
        native = np.float32 if array.itemsize == 4 else np.float64
        return arithmetic.meant_rows(np.ascontiguousarray(array, native))
    return None


def _is_finite(array: NDArray[Any]) -> bool:
    # On a small array, counting takes a fraction of the time of `all`.
    return bool(np.count_nonzero(np.isfinite(array)) == array.size)


def _plain(data: Any, name: str, expected: str) -> Any:
    """The container as a list, a tuple or an array of one or two dimensions."""
    if isinstance(data, list | tuple):
        return data
    if type(data) is not np.ndarray:
        data = _unwrap(data, name)
    if isinstance(data, np.ndarray):
        if data.ndim not in (1, 2):
            raise InputError(f"{name} has {data.ndim} dimensions, but must be {expected}")
        return data
    if isinstance(data, str | bytes | Mapping) or not hasattr(data, "__iter__"):
        raise InputError(f"{name} is {quote(str(data))}, but must be {expected}")
    if isinstance(data, Set) and expected != "a matrix":
        raise InputError(f"{name} is a set, which has no order, but must be {expected}")
    return list(data)


def _unwrap(data: Any, name: str) -> Any:
    if isinstance(data, np.ndarray):
        if "numpy.ma" in sys.modules and np.ma.is_masked(data):
            raise InputError(f"{name} has masked entries")
        return np.asarray(data)
    if hasattr(data, "toarray"):
        return data.toarray()
    if hasattr(data, "to_numpy"):
        if hasattr(data, "columns") and len(data) and not _has_one_type(data):
            # One array for all columns would round large integers and widen float32.
            return list(zip(*(column.to_numpy() for _, column in _columns(data))))
        return data.to_numpy()
    if hasattr(data, "tolist") and not isinstance(data, np.generic):
        return data.tolist()
    return data


def _has_one_type(frame: Any) -> bool:
    """Pandas' own types, which may hold NA, count as mixed: they become objects together."""
    kinds = set(frame.dtypes)
    return len(kinds) <= 1 and not any(hasattr(kind, "na_value") for kind in kinds)


def _columns(frame: Any) -> Any:
    return frame.items() if hasattr(frame, "items") else frame.to_dict().items()


def _entries(data: Any, name: str, length: int | None) -> Any:
    values = _plain(data, name, "a vector")
    if isinstance(values, np.ndarray):
        if values.ndim == 2 and min(values.shape) > 1:
            raise InputError(f"{name} has the shape {values.shape}, but must be a vector")
        values = values.ravel()
    elif values and (isinstance(values[0], list | tuple) or getattr(values[0], "ndim", 0) == 1):
        if len(values) == 1:
            values = values[0]
        elif all(hasattr(row, "__len__") and len(row) == 1 for row in values):
            values = [row[0] for row in values]
    if length is not None and len(values) != length:
        raise InputError(f"{name} has {len(values)} entries, but must have {length}")
    return values


def _infinity(value: Any) -> float | None:
    if isinstance(value, int | Fraction):
        return None
    if isinstance(value, float):
        return float(value) if math.isinf(value) else None
    text = str(value).strip().lower()
    if text.lstrip("+-") in ("inf", "infinity", "oo"):
        return -math.inf if text.startswith("-") else math.inf
    return None
