"""MPS and CPLEX LP files, read by highspy."""

import math
import os
import re
import tempfile
import warnings
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from extremal.errors import InputError
from extremal.exact.text import quote
from extremal.formats.model_text import SMALLEST, ModelText, Number
from extremal.formats.text import FilePath, line_error, naming, read_text, suffix

Rows = list[list[Number]]

#: The problem is held as a dense matrix.
MAX_ENTRIES = 50_000_000

_KINDS = {".mps": "mps", ".qps": "mps", ".lp": "lp"}
# Two headings that tell each kind.
_HEADINGS = {
    "mps": (r"[ \t]*+ROWS[ \t]*+$", r"[ \t]*+COLUMNS[ \t]*+$"),
    "lp": (r"[ \t]*+m(?:in|ax)(?:imi[sz]e|imum)?\b", r"[ \t]*+(?:subject to|such that|s\.?t\b)"),
}


@dataclass(frozen=True)
class Model:
    """Optimise `x'Qx/2 + c x + offset` subject to `A x <= b`, `A_eq x == b_eq`, `lb <= x <= ub`.

    A `>=` row of the file is negated, and a range gives two rows of `A` with one name.
    """

    c: list[Number]
    offset: Number
    maximize: bool
    #: Symmetric and in full, or None if the objective is linear.
    Q: Rows | None
    A: Rows
    b: list[Number]
    A_eq: Rows
    b_eq: list[Number]
    #: None stands for no bound.
    lb: list[Number | None]
    ub: list[Number | None]
    names: tuple[str, ...]
    row_names: tuple[str, ...]
    equation_names: tuple[str, ...]


def model_kind(path: FilePath, text: str) -> str | None:
    """Which of "mps" and "lp" a file is, by its extension or else by its text; or None."""
    if kind := _KINDS.get(suffix(path)):
        return kind
    for kind, headings in _HEADINGS.items():
        if all(re.search(f"(?im)^{heading}", text) for heading in headings):
            return kind
    return None


def read_model(path: FilePath, *, relax: bool = False) -> Model:
    """The problem in an MPS or LP file. Integer variables are an error, unless `relax`."""
    with naming(path):
        text = read_text(path)
        return parse_model(text, model_kind(path, text) or "mps", relax=relax)


def parse_model(text: str, kind: str, *, relax: bool = False) -> Model:
    """The problem in a text of the kind "mps" or "lp". Its numbers are taken as written."""
    exact = ModelText(text, kind)
    model = _load(exact, kind)
    lp = model.lp_
    n, names = lp.num_col_, tuple(lp.col_names_)
    if n == 0:
        raise InputError(f"no variables were found in this {kind.upper()} file")
    if (n + lp.num_row_) * n > MAX_ENTRIES:
        raise InputError(f"{lp.num_row_:,} rows and {n:,} variables are too many to solve exactly")
    for name, variable_type in zip(names, lp.integrality_):
        if variable_type.name not in ("kContinuous", *(["kInteger"] if relax else [])):
            cause = f"the variable {quote(name)} is not continuous"
            raise InputError(f"{cause}; `extremal lp --relax` drops integrality")
    matrix = _dense(lp.a_matrix_, lp.num_row_, n, exact)
    inequalities, equations = [], []
    for name, row, low, high in zip(lp.row_names_, matrix, lp.row_lower_, lp.row_upper_):
        lower, upper = exact.sides(low, high)
        if lower is not None and lower == upper:
            equations.append((name, row, lower))
            continue
        if upper is not None:
            inequalities.append((name, row, upper))
        if lower is not None:
            inequalities.append((name, [-a for a in row], -lower))
    return Model(
        c=[exact(value) for value in lp.col_cost_],
        offset=exact(lp.offset_),
        maximize=lp.sense_.name == "kMaximize",
        Q=_hessian(model.hessian_, n, exact),
        A=[row for _, row, _ in inequalities],
        b=[side for _, _, side in inequalities],
        A_eq=[row for _, row, _ in equations],
        b_eq=[side for _, _, side in equations],
        lb=[exact.bound(value) for value in lp.col_lower_],
        ub=[exact.bound(value) for value in lp.col_upper_],
        names=names,
        row_names=tuple(name for name, _, _ in inequalities),
        equation_names=tuple(name for name, _, _ in equations),
    )


def _load(source: ModelText, kind: str) -> Any:
    try:
        import highspy
    except ImportError:
        raise InputError("MPS and LP files need highspy: pip install 'extremal[mps]'") from None
    highs, log = highspy.Highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", SMALLEST)
    highs.setOptionValue("large_matrix_value", math.inf)
    highs.setOptionValue("infinite_cost", math.inf)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    with tempfile.TemporaryDirectory() as folder:
        copy = os.path.join(folder, f"input.{kind}")
        with open(copy, "w", encoding="utf-8") as stream:
            stream.write(source.text + "\n")
        failed = highs.readModel(copy) == highspy.HighsStatus.kError
    doubts = [message for message in log if message.startswith(("WARNING", "ERROR"))]
    if failed:
        # After a line that it cannot read, HiGHS tries the fixed format, and fails elsewhere.
        if doubts and (line := re.match(r'WARNING: Line ("[^"]*") of (\w+)', doubts[0])):
            raise InputError(f"in {line[2]}, the line {line[1]} has an unknown name or a gap")
        errors = [_fault(message, copy) for message in doubts if message.startswith("ERROR")]
        raise errors[0] if errors else InputError(f"this is not a well-formed {kind.upper()} file")
    for message in doubts:
        # With part of the file left out, the answer would be to another problem.
        if re.search("ignor|tolerance", message):
            raise _fault(message, copy)
        if not (source.has_stand_ins and "inconsistent" in message):
            warnings.warn(str(_fault(message, copy)), stacklevel=2)
    return highs.getModel()


def _fault(message: str, copy: str) -> InputError:
    cause = " ".join(message.partition(":")[2].split("\n")[0].replace(copy, "the file").split())
    cause = cause.replace(": ignored", "").replace(" is ignored", " cannot be read")
    place = re.search(re.escape(copy) + r":(\d+):(\d+)", message)
    return line_error(int(place[1]), cause, column=int(place[2])) if place else InputError(cause)


def _dense(matrix: Any, rows: int, columns: int, exact: ModelText, halved: bool = False) -> Rows:
    """From compressed columns."""
    dense: Rows = [[0] * columns for _ in range(rows)]
    starts, indices, values = matrix.start_, matrix.index_, matrix.value_
    for j, (begin, end) in enumerate(pairwise(starts)):
        for k in range(begin, end):
            dense[indices[k]][j] = exact(values[k], halved=halved)
    return dense


def _hessian(hessian: Any, n: int, exact: ModelText) -> Rows | None:
    if not any(hessian.value_):
        return None
    lower = _dense(hessian, n, n, exact, halved=True)
    return [[lower[max(i, j)][min(i, j)] for j in range(n)] for i in range(n)]
