"""Matrix Market files of real or whole numbers, as arrays or by coordinates."""

import io
import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from extremal.errors import InputError
from extremal.exact.text import PLAIN_SIGNS, parse_number, quote
from extremal.formats.text import line_error, line_of

#: A size line is believed only so far, since even empty rows take memory.
MAX_ORDER = 100_000_000

_BANNER = re.compile(r"(?im)^[ \t]*%%?MatrixMarket\b(.*)$")
_DATA_LINE = re.compile(r"(?m)^[ \t]*([^%#\s][^%\n]*)")
_SIGNS = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


def is_matrix_market(text: str) -> bool:
    return _BANNER.search(text, 0, 4096) is not None


def parse_matrix_market(text: str) -> Any:
    """A CSR matrix of floats for the coordinate form. Else floats, or exact rows of integers.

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
    values = _read_numbers(body, 3 if by_coordinates else 1, line)
    if len(values) != count:
        raise line_error(line, f"{count} entries are announced, but {len(values)} follow")
    if by_coordinates:
        return _from_coordinates(values, (rows, columns), mirror)
    if is_whole:
        values = np.array([parse_number(line.strip()) for line in _DATA_LINE.findall(body)], object)
        return _from_columns(values, (rows, columns), mirror).tolist()
    return _from_columns(values.ravel(), (rows, columns), mirror)


def _read_banner(banner: str, line: int) -> tuple[bool, bool, int]:
    words = banner.lower().split()
    choices = (["matrix"], ["array", "coordinate"], ["real", "double", "integer"], list(_SIGNS))
    if len(words) != len(choices):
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
    if max(rows, columns) > MAX_ORDER:
        raise line_error(line, f"a matrix may have at most {MAX_ORDER:,} rows and columns")
    if mirror and rows != columns:
        raise line_error(line, f"a matrix with a symmetry cannot be {rows} x {columns}")
    stored = rows * (rows + mirror) // 2 if mirror else rows * columns
    return rows, columns, count[0] if count else stored


def _read_numbers(body: str, width: int, first_line: int) -> NDArray[np.float64]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about an empty body
            values = np.loadtxt(io.BytesIO(body.encode()), comments="%", ndmin=2)
        if values.shape[1] == width and np.isfinite(values).all():
            return values
    except ValueError:
        pass
    # The slow way reads more spellings, and finds the place of a fault.
    rows = []
    for line, text in enumerate(body.split("\n"), first_line):
        if words := re.split("[%#]", text)[0].split():
            if len(words) != width:
                raise line_error(line, f"the line has {len(words)} numbers, but must have {width}")
            try:
                rows.append([float(parse_number(word)) for word in words])
            except (InputError, OverflowError) as error:
                raise line_error(line, str(error)) from None
    return np.array(rows, float).reshape(-1, width)


def _from_columns(values: NDArray[Any], shape: tuple[int, int], mirror: int) -> NDArray[Any]:
    if not mirror:
        return values.reshape(shape, order="F")
    matrix = np.zeros(shape, values.dtype)
    columns, rows = np.triu_indices(shape[0], int(mirror < 0))
    matrix[columns, rows] = mirror * values
    matrix[rows, columns] = values
    return matrix


def _from_coordinates(entries: NDArray[np.float64], shape: tuple[int, int], mirror: int) -> Any:
    from scipy import sparse

    places, values = entries[:, :2], entries[:, 2]
    wrong = ((places < 1) | (places > shape) | (places != np.rint(places))).any(axis=1)
    if wrong.any():
        k = int(wrong.argmax())
        raise InputError(
            f"entry {k + 1} is at ({places[k, 0]:.15g}, {places[k, 1]:.15g}), which is no place in "
            f"a {shape[0]} x {shape[1]} matrix counted from 1"
        )
    rows, columns = places.T.astype(np.int64) - 1
    matrix = sparse.csr_matrix((values, (rows, columns)), shape)
    if not mirror:
        return matrix
    below, above = sparse.tril(matrix, -1), sparse.triu(matrix, 1)
    if below.multiply(above.T).count_nonzero():
        raise InputError("a matrix with a symmetry lists each pair of entries once, not twice")
    return (matrix + mirror * (below + above).T).tocsr()
