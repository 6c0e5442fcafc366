"""Binary files of arrays: NumPy's .npy and .npz, and MATLAB's .mat. Nothing is ever unpickled."""

import io
import math
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact.text import quote
from extremal.formats.matlab import is_matlab, parse_matlab
from extremal.formats.sizes import check_shape
from extremal.formats.text import MAX_BYTES

_NPY, _ZIP = b"\x93NUMPY", b"PK\x03\x04"
# The entries of a file by scipy.sparse.save_npz.
_SPARSE_PARTS = ("format", "shape", "data", "indices", "indptr", "row", "col", "offsets", "coords")


def is_array_file(data: bytes, suffix: str) -> bool:
    if data.startswith(_ZIP):
        return b".npy" in data[:1024] or suffix == ".npz"
    return is_matlab(data) or data.startswith(_NPY) or suffix in (".mat", ".npz", ".npy")


def parse_arrays(data: bytes) -> Any:
    """The arrays and sparse matrices by their names, or the one matrix of a file without names."""
    try:
        if data.startswith(_NPY):
            return _real(np.load(io.BytesIO(data), allow_pickle=False), "the array")
        return _parse_npz(data) if data.startswith(_ZIP) else _parse_mat(data)
    except InputError:
        raise
    except MemoryError as error:
        # NumPy allocates what a header declares before it reads, and tells that shape.
        if math.prod(getattr(error, "shape", ())) > min(1000 * len(data), MAX_BYTES // 8):
            raise InputError("it declares a larger array than it holds") from None
        raise
    except Exception as error:  # These libraries report a damaged file in many ways.
        if "allow_pickle" in str(error):
            raise InputError(
                "it holds pickled objects, which are never loaded; save plain arrays, and a "
                "sparse matrix by scipy.sparse.save_npz"
            ) from None
        raise InputError(
            f"not a readable NumPy or MATLAB file: {str(error).split(';')[0] or 'it is damaged'}"
        ) from None


def _parse_npz(data: bytes) -> Any:
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        if sum(member.file_size for member in archive.zip.infolist()) > MAX_BYTES:
            raise InputError(f"it holds more than {MAX_BYTES:,} bytes")
        is_sparse = "format" in archive and "data" in archive
        skipped = (*_SPARSE_PARTS, "_is_array") if is_sparse else ()
        entries = {name: _real(archive[name], name) for name in archive if name not in skipped}
    if is_sparse:
        from scipy import sparse

        matrix = _real(sparse.load_npz(io.BytesIO(data)), "the matrix")
        return {"M": matrix, **entries} if entries else matrix
    if list(entries) == ["arr_0", "arr_1"]:
        return dict(zip("Mq", entries.values()))
    return entries["arr_0"] if list(entries) == ["arr_0"] else entries


def _parse_mat(data: bytes) -> dict[str, Any]:
    if is_matlab(data):
        variables = parse_matlab(data)
    elif 0 in data[:4]:  # Version 4 has no header, and begins with a small number.
        from scipy.io import loadmat

        variables = loadmat(io.BytesIO(data))
    else:
        raise ValueError("it does not begin as one does")
    return {name: _real(value, name) for name, value in variables.items()}


def _real(value: Any, name: str) -> Any:
    """What is not numbers at all is left to be ignored or refused by its name."""
    if getattr(value, "dtype", np.dtype(float)).kind == "c":
        raise InputError(f"{quote(name)} is complex, but must be real")
    if hasattr(value, "shape"):
        check_shape(value.shape, value.data.size if hasattr(value, "tocsr") else value.nbytes)
    if hasattr(value, "check_format"):
        value.check_format(full_check=True)
        if (np.diff(value.indptr) < 0).any():  # SciPy checks this only if there are entries.
            raise ValueError("a sparse matrix is damaged")
    return value
