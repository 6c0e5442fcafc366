"""The numeric and sparse matrices of a MATLAB file of version 5 to 7.

SciPy's reader of this format can crash the interpreter on a damaged file, so it is not used.
"""

import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from extremal.errors import InputError
from extremal.exact.text import quote
from extremal.formats.text import MAX_BYTES

_HEADER_BYTES = 128
# The types of a data element.
_NUMBERS = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX, _COMPRESSED = 14, 15
# The classes of a matrix. Its entries may be stored in a narrower type.
_CLASSES = dict(enumerate(("f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"), 6))
_SPARSE, _OBJECT = 5, 17
_COMPLEX, _LOGICAL = 0x800, 0x200


def is_matlab(data: bytes) -> bool:
    return data[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM", b"\2\0MI")


def parse_matlab(data: bytes) -> dict[str, Any]:
    """The variables by name. One that holds no numbers has a description as its value."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's format 7.3 is not supported; save the file with -v7")
    order = "<" if data[126:128] == b"IM" else ">"
    variables = {}
    for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            kind, body = next(_elements(_inflated(body), order))
        if kind != _MATRIX:
            raise ValueError("a variable is damaged")
        name, value = _variable(_elements(body, order), order)
        if name:
            variables[name] = value
    return variables


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    while data:
        kind, size = struct.unpack_from(order + "II", data)
        if kind >> 16:  # Up to four bytes share the eight of their tag.
            kind, body, data = kind & 0xFFFF, data[4:8][: kind >> 16], data[8:]
        elif size > len(data) - 8:
            raise ValueError("it is cut short")
        else:
            padding = 0 if kind == _COMPRESSED else -size % 8
            body, data = data[8 : 8 + size], data[8 + size + padding :]
        yield kind, body


def _inflated(body: memoryview) -> memoryview:
    stream = zlib.decompressobj()
    data = stream.decompress(body, MAX_BYTES)
    if not stream.eof:
        raise ValueError(f"a variable is cut short, or holds more than {MAX_BYTES:,} bytes")
    return memoryview(data)


def _variable(parts: Iterator[tuple[int, memoryview]], order: str) -> tuple[str, Any]:
    def numbers() -> NDArray[Any]:
        kind, body = next(parts)
        if kind not in _NUMBERS:
            raise ValueError("a variable is damaged")
        return np.frombuffer(body, order + _NUMBERS[kind])

    flags = int(numbers()[0])
    matrix_class = flags & 0xFF
    shape = () if matrix_class == _OBJECT else tuple(numbers().tolist())
    name = bytes(next(parts)[1]).decode(errors="replace")
    if matrix_class != _SPARSE and matrix_class not in _CLASSES:
        return name, "text, a cell array or a structure"
    if flags & _COMPLEX:
        raise InputError(f"{quote(name)} is complex, but must be real")
    if matrix_class in _CLASSES:
        return name, numbers().astype(_CLASSES[matrix_class]).reshape(shape, order="F")

    from scipy import sparse

    rows, starts = numbers().astype(np.int64), numbers().astype(np.int64)
    count = int(starts[-1])
    values = np.ones(len(rows)) if flags & _LOGICAL else numbers().astype(float)
    return name, sparse.csc_matrix((values[:count], rows[:count], starts), shape)
