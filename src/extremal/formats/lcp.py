"""Files that state a complementarity problem: JSON, tables, Matrix Market, NumPy and MATLAB."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact.matrix import as_matrix
from extremal.exact.numbers import as_vector
from extremal.exact.text import quote
from extremal.formats.arrays import is_array_file, parse_arrays
from extremal.formats.json_io import looks_like_json, parse_json, select_keys
from extremal.formats.matrix_market import is_matrix_market, parse_matrix_market
from extremal.formats.table import Table, parse_table
from extremal.formats.text import FilePath, decode, naming, read_bytes, suffix

_OPTIONAL = ("lb", "ub", "require_at_most", "covering")


@dataclass(frozen=True, eq=False)
class LCPFile:
    """Either w = M z + q, or A x = b with `pairs` of columns counted from 0. The rest is None.

    JSON and tables give a `RationalMatrix` and a tuple of `Fraction`. The other formats give the
    arrays or sparse matrices that they hold.
    """

    M: Any = None
    q: Any = None
    A: Any = None
    b: Any = None
    pairs: tuple[tuple[int, int], ...] | None = None
    #: The arguments of `solve_lcp` that have these names. The file has the box as lb and ub.
    box: tuple[Any, Any] | None = None
    require_at_most: Any = None
    covering: Any = None

    @property
    def has_bounds(self) -> bool:
        return self.box is not None or self.require_at_most is not None

    @property
    def description(self) -> str:
        """For the summary line of the command."""
        if self.pairs is not None:
            rows, columns = self.A.shape
            count = len(self.pairs)
            return f"a {rows} x {columns} system with {count} pair{'s' * (count != 1)}"
        kind = "a sparse LCP" if hasattr(self.M, "tocsr") else "an LCP"
        return f"{kind} of order {len(self.q)}{' with bounds' * self.has_bounds}"


def read_lcp(path: FilePath, q_path: FilePath | None = None) -> LCPFile:
    """The problem in a file. A lone matrix is [M | q], or M if q is in a file of its own."""
    entries = _read_entries(path)
    q = None if q_path is None else read_vector(q_path, "q")
    with naming(path):
        if not isinstance(entries, dict):
            entries = _split(entries) if q is None else {"M": entries}
        names = {key.lower() for key in entries}
        if "m" not in names and not names.isdisjoint(("a", "pairs")):
            if q is not None:
                raise InputError("a system with pairs has no q")
            return _general(select_keys(entries, ["A", "b", "pairs"]))
        if q is not None:
            entries = {key: value for key, value in entries.items() if key.lower() != "q"}
            entries["q"] = q
        return _standard(select_keys(entries, ["M", "q"], _OPTIONAL))


def read_vector(path: FilePath, name: str) -> Any:
    """The one vector in a file of any of these formats, or the one with this name."""
    entries = _read_entries(path)
    with naming(path):
        if isinstance(entries, dict):
            if name not in entries and len(entries) != 1:
                raise InputError(f"expected one vector, or one named {name!r}")
            entries = entries[name] if name in entries else next(iter(entries.values()))
        return _vector(entries, name, None)


def _read_entries(path: FilePath) -> Any:
    """Named values, or one matrix. The content tells the format."""
    data = read_bytes(path)
    with naming(path):
        if is_array_file(data, suffix(path)):
            return parse_arrays(data)
        text = decode(data, path)
        if is_matrix_market(text) or suffix(path) in (".mtx", ".mm"):
            return parse_matrix_market(text)
        if suffix(path) == ".json" or looks_like_json(text):
            return parse_json(text)
        table = parse_table(text)
        if table.relations is not None:
            raise InputError("expected the rows of [M | q], without <=, >= or =")
        return _with_q_last(table)


def _with_q_last(table: Table) -> Any:
    """q may stand elsewhere if the other names, such as z1 and z2, show that M is in order."""
    names = [name.lower() for name in table.names or ()]
    if "q" not in names[:-1] or names[-1] == "q":
        return table.rows
    j = names.index("q")
    others = names[:j] + names[j + 1 :]
    stem = others[0].removesuffix("1")
    if others != [f"{stem}{k}" for k in range(1, len(names))]:
        raise InputError(f"q is column {j + 1}, but must be the last: [M | q]")
    return [[*row[:j], *row[j + 1 :], row[j]] for row in table.rows]


def _split(matrix: Any) -> dict[str, Any]:
    matrix = _matrix(matrix, "[M | q]")
    rows, columns = matrix.shape
    if columns != rows + 1:
        advice = "; if this is M alone, give q with --q" if columns == rows else ""
        raise InputError(
            f"expected [M | q], with one column more than rows, not {rows} x {columns}{advice}"
        )
    return {"M": matrix[:, :rows], "q": matrix[:, rows:]}


def _standard(entries: dict[str, Any]) -> LCPFile:
    M = _matrix(entries["M"], "M")
    n, columns = M.shape
    if n != columns:
        raise InputError(f"M is {n} x {columns}, but must be square")
    lb, ub, cap = (_bound(entries.get(name)) for name in ("lb", "ub", "require_at_most"))
    covering = entries.get("covering")
    box = None
    if "lb" in entries or "ub" in entries:
        box = (lb if "lb" in entries else 0, math.inf if ub is None else ub)
    return LCPFile(
        M, _vector(entries["q"], "q", n), box=box, require_at_most=cap, covering=covering
    )


def _general(entries: dict[str, Any]) -> LCPFile:
    A = as_matrix(entries["A"], "A")
    b = as_vector(entries["b"], "b", len(A))
    pairs = []
    for k, pair in enumerate(as_matrix(entries["pairs"], "pairs", 2)):
        if any(index.denominator != 1 or not 0 <= index < A.shape[1] for index in pair):
            text = quote(", ".join(map(str, pair)))
            raise InputError(f"pairs[{k}] is {text}, but columns go from 0 to {A.shape[1] - 1}")
        pairs.append((int(pair[0]), int(pair[1])))
    return LCPFile(A=A, b=b, pairs=tuple(pairs))


def _matrix(value: Any, name: str) -> Any:
    if hasattr(value, "tocsr"):
        return value.tocsr()
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return value
    return as_matrix(value, name)


def _vector(value: Any, name: str, length: int | None) -> Any:
    if hasattr(value, "tocsr"):
        if min(value.shape) > 1:
            raise InputError(f"{name} has the shape {value.shape}, but must be a vector")
        value = value.toarray()
    if isinstance(value, np.ndarray) and value.size in value.shape:
        if length in (None, value.size):
            return value.ravel()
    elif isinstance(value, int | Fraction):
        value = [value]
    return as_vector(value, name, length)


def _bound(value: Any) -> Any:
    """MATLAB has no numbers or vectors, only matrices."""
    return np.squeeze(value)[()] if isinstance(value, np.ndarray) else value
