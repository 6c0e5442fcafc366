"""Binary files of arrays: NumPy's .npy and .npz, and MATLAB's .mat. Nothing is ever unpickled."""

import io
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact.text import quote
from extremal.formats.matrix_market import MAX_ORDER
from extremal.formats.text import MAX_BYTES

_NPY, _ZIP, _MAT = b"\x93NUMPY", b"PK\x03\x04", b"MATLAB "
# The entries of a file by scipy.sparse.save_npz.
_SPARSE_PARTS = ("format", "shape", "data", "indices", "indptr", "row", "col", "offsets", "coords")


def is_array_file(data: bytes, suffix: str) -> bool:
    if data.startswith(_ZIP):
        return b".npy" in data[:1024] or suffix == ".npz"
    is_mat = data.startswith(_MAT) and data[126:128] in (b"IM", b"MI")
    return is_mat or data.startswith(_NPY) or suffix in (".mat", ".npz", ".npy")


def parse_arrays(data: bytes) -> Any:
    """The arrays and sparse matrices by their names, or the one matrix of a file without names."""
    try:
        if data.startswith(_NPY):
            return _real(np.load(io.BytesIO(data), allow_pickle=False), "the array")
        return _parse_npz(data) if data.startswith(_ZIP) else _parse_mat(data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # These libraries report a damaged file in many ways.
        if "allow_pickle" in str(error):
            raise InputError(
                "it holds pickled objects, which are never loaded; save plain arrays, and a "
                "sparse matrix by scipy.sparse.save_npz"
            ) from None
        raise InputError(f"not a readable NumPy or MATLAB file: {error}") from None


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
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's format 7.3 is not supported; save the file with -v7")
    variables = loadmat(io.BytesIO(data), mat_dtype=False)
    return {name: _real(value, name) for name, value in variables.items() if name[:2] != "__"}


def _real(value: Any, name: str) -> Any:
    """What is not numbers at all is left to be ignored or refused by its name."""
    if getattr(value, "dtype", np.dtype(float)).kind == "c":
        raise InputError(f"{quote(name)} is complex, but must be real")
    if hasattr(value, "tocsr") and max(value.shape) > MAX_ORDER:
        raise InputError(f"a matrix may have at most {MAX_ORDER:,} rows and columns")
    if hasattr(value, "check_format"):
        value.check_format(full_check=True)
    return value
