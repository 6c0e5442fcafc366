"""Rows that must wait their turn, in memory that does not grow with their number."""

import os
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from extremal.exact.packed import Packed

#: Small enough for the allocator to reuse: fresh pages cost more than the work done on them.
SLICE_BYTES = 2 << 20


def sliced(batches: Iterable[Packed]) -> Iterator[Packed]:
    """The same rows, as views of at most `SLICE_BYTES` and at least one row."""
    for batch in batches:
        step = max(1, SLICE_BYTES // max(1, batch[:1].nbytes))
        for start in range(0, len(batch), step):
            yield batch[start : start + step]


def scratch_file(folder: str | None) -> IO[bytes]:
    """A file without a name, in `folder` if that can be written."""
    import tempfile

    return tempfile.TemporaryFile(dir=folder if folder and os.access(folder, os.W_OK) else None)


class Spool:
    """A queue of batches, which moves to a file once it is large."""

    def __init__(self, folder: str | None = None) -> None:
        self.count = 0
        self._folder = folder
        self._held: list[Packed] = []
        self._bytes = 0
        self._file: IO[bytes] | None = None

    def append(self, batch: Packed) -> None:
        if not len(batch):
            return
        self.count += len(batch)
        self._bytes += batch.nbytes
        if self._bytes <= SLICE_BYTES:
            self._held.append(batch.copy())  # A view would keep its whole batch alive.
            return
        self._file = self._file or scratch_file(self._folder)
        self._file.write(np.array(batch.shape, np.int64).tobytes())
        self._file.write(batch.tobytes())

    def drain(self) -> Iterator[Packed]:
        yield from self._held
        if self._file is not None:
            self._file.seek(0)
            while head := self._file.read(24):
                shape = np.frombuffer(head, np.int64)
                yield np.frombuffer(self._file.read(8 * shape.prod()), np.int64).reshape(shape)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
