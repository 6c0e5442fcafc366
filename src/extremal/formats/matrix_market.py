"""Matrix Market files of real or whole numbers, as arrays or by coordinates."""

import io
import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from extremal.errors import InputError
from extremal.exact.text import PLAIN_SIGNS, parse_number, quote
from extremal.formats.sizes import check_shape
from extremal.formats.text import line_error, line_of

#: Most places in a matrix by coordinates that has to be kept exactly, and so in full.
MAX_EXACT_PLACES = 10_000_000

_BANNER = re.compile(r"(?im)^[ \t]*%%?MatrixMarket\b(.*)$")
_DATA_LINE = re.compile(r"(?m)^[ \t]*([^%#\s][^%\n]*)")
_COMMENT = re.compile(r"[%#].*")
# A whole number of over 15 digits, or a size that may be outside the range of a float.
_BEYOND_FLOATS = re.compile(
    r"(?<![\d.])\d{16,}+(?![.eE])|(?<!\d)\d{100}|[eE][+-]?0*+(?:[2-9]|[1-9]\d)\d\d"
)
_SIGNS = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


def is_matrix_market(text: str) -> bool:
    return _BANNER.search(text, 0, 4096) is not None


def parse_matrix_market(text: str) -> Any:
    """Floats, sparse for the coordinate form; or exact rows.

    Those come for an array of integers, and where a float would lose a whole number or a size.

    >>> parse_matrix_market("%%MatrixMarket matrix array real symmetric\\n2 2\\n1\\n.5\\n3\\n")
    array([[1. , 0.5],
           [0.5, 3. ]])
    """
    if not text.isascii():
        text = text.translate(PLAIN_SIGNS)
    banner = _BANNER.search(text)
    if banner is None:
        raise line_error(1, "expected a first line that begins with %%MatrixMarket")
    by_coordinates, is_whole, mirror = _read_banner(banner[1], line_of(text, banner.start()))
    size = _DATA_LINE.search(text, banner.end())
    if size is None:
        raise InputError("the line with the size is missing")
    line = line_of(text, size.start(1))
    rows, columns, count = _read_size(size[1], by_coordinates, mirror, line)
    body = text[size.end() :]
    width = 3 if by_coordinates else 1
    values = None if is_whole and not by_coordinates else _read_floats(body, width)
    if values is None:
        values = _read_exactly(body, width, line)
        if (by_coordinates or not is_whole) and not _BEYOND_FLOATS.search(_COMMENT.sub("", body)):
            values = values.astype(float)
    if len(values) != count:
        raise line_error(line, f"{count} entries are announced, but {len(values)} follow")
    if by_coordinates:
        matrix = _from_coordinates(values, (rows, columns), mirror)
    else:
        matrix = _from_columns(values.ravel(), (rows, columns), mirror)
    return matrix.tolist() if matrix.dtype == object else matrix


def _read_banner(banner: str, line: int) -> tuple[bool, bool, int]:
    words = banner.lower().split()
    choices = (["matrix"], ["array", "coordinate"], ["real", "double", "integer"], list(_SIGNS))
    if len(words) < len(choices):
        raise line_error(line, "expected four words, such as 'matrix coordinate real general'")
    for word, allowed in zip(words, choices):
        if word not in allowed:
            raise line_error(line, f"expected {' or '.join(allowed)}, not {quote(word)}")
    return words[1] == "coordinate", words[2] == "integer", _SIGNS[words[3]]


def _read_size(text: str, by_coordinates: bool, mirror: int, line: int) -> tuple[int, int, int]:
    words = text.split()
    if len(words) != 2 + by_coordinates or not all(re.fullmatch("[0-9]{1,18}", w) for w in words):
        wanted = "rows, columns and entries" if by_coordinates else "rows and columns"
        raise line_error(line, f"expected the numbers of {wanted}, not {quote(text.strip())}")
    rows, columns, *count = map(int, words)
    if mirror and rows != columns:
        raise line_error(line, f"a matrix with a symmetry cannot be {rows} x {columns}")
    stored = rows * (rows + mirror) // 2 if mirror else rows * columns
    entries = count[0] if count else stored
    try:
        check_shape((rows, columns), entries)
    except InputError as error:
        raise line_error(line, str(error)) from None
    return rows, columns, entries


def _read_floats(body: str, width: int) -> NDArray[Any] | None:
    """The fast way, for plain numbers that floats can hold."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about an empty body
            values = np.loadtxt(io.BytesIO(body.encode()), comments="%", ndmin=2)
    except ValueError:
        return None
    if values.shape[1] != width or not np.isfinite(values).all():
        return None
    sizes = np.abs(values)
    is_extreme = ((sizes >= 2**53) | (sizes < 1e-300)).any()
    return None if is_extreme and _BEYOND_FLOATS.search(body) else values


def _read_exactly(body: str, width: int, first_line: int) -> NDArray[Any]:
    """The slow way reads more spellings, and finds the place of a fault."""
    rows = []
    for line, text in enumerate(_COMMENT.sub("", body).split("\n"), first_line):
        if words := text.split():
            if len(words) != width:
                raise line_error(line, f"the line has {len(words)} numbers, but must have {width}")
            try:
                rows.append([parse_number(word) for word in words])
            except InputError as error:
                raise line_error(line, str(error)) from None
    return np.array(rows, object).reshape(-1, width)


def _from_columns(values: NDArray[Any], shape: tuple[int, int], mirror: int) -> NDArray[Any]:
    if not mirror:
        return values.reshape(shape, order="F")
    matrix = np.zeros(shape, values.dtype)
    columns, rows = np.triu_indices(shape[0], int(mirror < 0))
    matrix[columns, rows] = mirror * values
    matrix[rows, columns] = values
    return matrix


def _from_coordinates(entries: NDArray[Any], shape: tuple[int, int], mirror: int) -> Any:
    from scipy import sparse

    places, values = entries[:, :2], entries[:, 2]
    wrong = ((places < 1) | (places > shape) | (places % 1 != 0)).any(axis=1)
    if wrong.any():
        raise InputError(
            f"entry {int(wrong.argmax()) + 1} is at no place in a {shape[0]} x {shape[1]} matrix "
            "counted from 1"
        )
    rows, columns = places.T.astype(np.int64) - 1
    if mirror:
        apart = (rows != columns) & (values != 0)
        there, back = (
            a[apart] * shape[0] + b[apart] for a, b in ((rows, columns), (columns, rows))
        )
        if (rows[apart] < columns[apart]).any() and np.isin(there, back).any():
            raise InputError("a matrix with a symmetry lists each pair of entries once, not twice")
        rows, columns = np.r_[rows, columns[apart]], np.r_[columns, rows[apart]]
        values = np.r_[values, mirror * values[apart]]
    if values.dtype != object:
        return sparse.csr_matrix((values, (rows, columns)), shape)
    if shape[0] * shape[1] > MAX_EXACT_PLACES:
        raise InputError("a number is beyond a float, and the matrix too large to be kept exactly")
    matrix = np.zeros(shape, object)
    np.add.at(matrix, (rows, columns), values)
    return matrix
