"""The file beside a checkpoint, to which results are appended.

After a first line come batches: four little-endian 64-bit numbers (rows, columns, words to an
entry, bytes to a word), and then the words. Only what a checkpoint points to counts.
"""

import fcntl
import os
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from extremal.exact.packed import Packed, compact
from extremal.run.spool import SLICE_BYTES, sliced

FIRST_LINE = b"extremal checkpoint rows\n"
_HEAD = struct.Struct("<4Q")


class Extent(NamedTuple):
    """Whole batches, from one offset up to another."""

    start: int
    end: int
    crc: int = 0


class RowFile:
    """It stays locked while it is open. `BlockingIOError` says that another run has it."""

    def __init__(self, path: str) -> None:
        self._file = open(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b", buffering=0)  # noqa: SIM115
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.close()
            raise
        except OSError:
            pass  # Some network file systems have no locks.

    @property
    def size(self) -> int:
        return os.fstat(self._file.fileno()).st_size

    @property
    def is_foreign(self) -> bool:
        return not FIRST_LINE.startswith(self._read(0, len(FIRST_LINE)))

    def holds(self, extent: Extent) -> bool:
        """Whether those bytes are as they were written."""
        crc = 0
        for offset in range(extent.start, min(extent.end, self.size), SLICE_BYTES):
            crc = zlib.crc32(self._read(offset, min(SLICE_BYTES, extent.end - offset)), crc)
        return extent.end <= self.size and crc == extent.crc

    def cut(self, end: int) -> None:
        """Drop all from `end` on."""
        self._file.truncate(end)
        if end == len(FIRST_LINE):
            self._write(0, FIRST_LINE)

    def extended(self, extent: Extent, rows: Packed) -> Extent:
        """Write the rows at the end of the extent."""
        start, end, crc = extent
        for batch in sliced([rows]):
            words = compact(batch)
            data = _HEAD.pack(*words.shape, words.itemsize) + words.tobytes()
            self._write(end, data)
            end, crc = end + len(data), zlib.crc32(data, crc)
        return Extent(start, end, crc)

    def batches(self, extent: Extent) -> Iterator[Packed]:
        offset = extent.start
        while offset < extent.end:
            rows, columns, width, size = _HEAD.unpack(self._read(offset, _HEAD.size))
            data = self._read(offset + _HEAD.size, rows * columns * width * size)
            offset += _HEAD.size + len(data)
            yield np.frombuffer(data, f"<i{size}").astype(np.int64).reshape(rows, columns, width)

    def sync(self) -> None:
        os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()

    def _read(self, offset: int, count: int) -> bytes:
        return os.pread(self._file.fileno(), count, offset)

    def _write(self, offset: int, data: bytes) -> None:
        done = 0
        while done < len(data):
            done += os.pwrite(self._file.fileno(), memoryview(data)[done:], offset + done)
