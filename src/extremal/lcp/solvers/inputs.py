"""From the arguments of `solve_lcp` to a checked problem, exact or in floats."""

import math
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.numbers import as_bounds, as_vector, rational_column, rational_rows
from extremal.lcp.solvers.problem import Array, Problem

#: A sparse matrix of a higher order is never made dense.
MAX_DENSE_ORDER = 4000


def is_sparse(M: Any) -> bool:
    return hasattr(M, "tocsr")


def wants_floats(M: Any, q: Any) -> bool:
    """Whether M is sparse, or there are floats and no numbers that were written to be exact."""
    if is_sparse(M):
        return True
    kinds = _kinds(M) | _kinds(q)
    if any(issubclass(kind, Fraction | Decimal | str | RationalMatrix) for kind in kinds):
        return False
    return any(issubclass(kind, float | np.floating) for kind in kinds)


def _kinds(data: Any, depth: int = 2) -> set[type]:
    if hasattr(data, "to_numpy"):
        data = data.to_numpy()
    if isinstance(data, np.ndarray):
        return set(map(type, data.flat)) if data.dtype == object else {data.dtype.type}
    if not isinstance(data, list | tuple) or depth == 0:
        return {type(data)}
    kinds = set(map(type, data))
    if any(issubclass(kind, list | tuple | np.ndarray) for kind in kinds):
        return set().union(*(_kinds(item, depth - 1) for item in data))
    return kinds


def objects(values: Iterable[Fraction | float]) -> Array:
    """A `Fraction` made from a NumPy integer keeps it, and could overflow, so it is made anew."""
    return np.array(
        [
            v if isinstance(v, float) else Fraction(int(v.numerator), int(v.denominator))
            for v in values
        ],
        object,
    )


def exact_problem(M: Any, q: Any, box: Any = None) -> Problem:
    if is_sparse(M):
        check_densifiable(max(M.shape), "exact arithmetic")
    rows = rational_rows(M, "M")
    n = _order((len(rows), rows.shape[1] - 1))
    table = np.array(packed.unpack(rows), object).reshape(n, n + 1)
    scales = table[:, 0]
    constants = objects(as_vector(q, "q", n)) * scales
    return Problem(table[:, 1:], constants, *_box(box, n, exact=True), scales)


def float_problem(M: Any, q: Any, box: Any = None) -> Problem:
    matrix = _sparse_floats(M) if is_sparse(M) else _dense_floats(M)
    n = _order(matrix.shape)
    return Problem(matrix, float_vector(q, "q", n), *_box(box, n, exact=False), np.ones(n))


def check_densifiable(order: int, purpose: str) -> None:
    if order > MAX_DENSE_ORDER:
        raise InputError(
            f"{purpose} needs a dense matrix, but M is sparse and of order {order:,} "
            f"(above {MAX_DENSE_ORDER:,}); leave method, path and exact at their defaults"
        )


def float_vector(data: Any, name: str, length: int) -> Array:
    data = _unwrapped(data)
    if _is_plain(data) and data.shape in ((length,), (length, 1)) and np.isfinite(data).all():
        return np.array(data, np.float64).ravel()
    return _rounded(rational_column(data, name, length), name).ravel()


def bounds(data: Any, name: str, length: int, missing: float, exact: bool) -> Array:
    """One bound for all, or one each. None and `missing`, an infinity, mean no bound."""
    if data is None or np.isscalar(data) or getattr(data, "ndim", 1) == 0 or _is_number(data):
        value = as_bounds([missing if data is None else data], name)
        return np.repeat(objects(value) if exact else _floats(value, name), length)
    if not exact and _is_plain(data) and data.shape == (length,) and not np.isnan(data).any():
        return np.array(data, np.float64)
    if isinstance(data, list | tuple):
        data = [missing if value is None else value for value in data]
    values = as_bounds(data, name, length)
    return objects(values) if exact else _floats(values, name)


def _is_number(data: Any) -> bool:
    return isinstance(data, Decimal) or hasattr(data, "denominator")


def _box(box: Any, n: int, exact: bool) -> tuple[Array, Array]:
    if box is None:
        box = (0, None)
    if not isinstance(box, list | tuple) or len(box) != 2:
        raise InputError("box must be a pair (lower, upper) of numbers or of vectors")
    if n == 2 and isinstance(box, list) and all(isinstance(side, tuple) for side in box):
        # SciPy's list with a pair for each variable would be misread, but only at this order.
        raise InputError("box is a list of pairs, but must be one tuple (lower, upper)")
    lower = bounds(box[0], "the lower bound", n, -math.inf, exact)
    upper = bounds(box[1], "the upper bound", n, math.inf, exact)
    empty = (lower > upper) | (lower == math.inf) | (upper == -math.inf)
    if empty.any():
        i = int(empty.argmax())
        raise InputError(f"the box is empty: z[{i}] must lie between {lower[i]} and {upper[i]}")
    return lower, upper


def _order(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"M has the shape {tuple(shape)}, but must be square")
    return shape[0]


def _is_plain(data: Any) -> bool:
    """Whether a cast reads the array rightly. A float32 stands for its shortest decimal."""
    return type(data) is np.ndarray and (data.dtype == np.float64 or data.dtype.kind in "iub")


def _unwrapped(data: Any) -> Any:
    """Plain floats as an array, which saves reading each one exactly."""
    if isinstance(data, np.matrix | list | tuple) and _kinds(data) <= {float, np.float64, int}:
        with suppress(ValueError, OverflowError):
            return np.array(data, np.float64)
    return data


def _dense_floats(M: Any) -> Array:
    M = _unwrapped(M)
    if _is_plain(M) and M.ndim == 2 and np.isfinite(M).all():
        return np.ascontiguousarray(M, np.float64)
    return _rounded(rational_rows(M, "M"), "M")


def _sparse_floats(M: Any) -> Any:
    from scipy import sparse

    _order(M.shape)
    if M.dtype.kind not in "fiub":
        raise InputError(f"M holds numbers of the type {M.dtype}, but must be real")
    matrix = sparse.csr_matrix(M, copy=True)
    try:
        matrix.check_format(full_check=True)
    except ValueError as error:
        raise InputError(f"M is not a valid sparse matrix: {error}") from None
    matrix.sum_duplicates()
    if not (finite := np.isfinite(matrix.data)).all():
        k = int(finite.argmin())
        place = f"M[{np.searchsorted(matrix.indptr, k, 'right') - 1}][{matrix.indices[k]}]"
        raise InputError(f"{place} is {matrix.data[k]}, but must be a finite number")
    matrix.data = float_vector(matrix.data, "M.data", matrix.nnz)
    matrix.eliminate_zeros()
    return matrix


def _rounded(rational: packed.Packed, name: str) -> Array:
    return _floats(RationalMatrix._of(rational), name)


def _floats(values: Any, name: str) -> Array:
    try:
        return np.asarray(values, np.float64)
    except OverflowError:
        raise InputError(f"{name} is beyond the range of a float; pass exact=True") from None
