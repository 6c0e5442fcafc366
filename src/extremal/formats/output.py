"""Writing a result, so that a file is only ever replaced by a complete one."""

import errno
import gzip
import os
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from extremal.errors import InputError
from extremal.formats.text import FilePath

#: A result in pieces, so that a large one is never in memory as a whole. Text becomes UTF-8.
Chunks = Iterable[str | bytes]


def check_writable(path: FilePath | None) -> None:
    """Raise `InputError` now, before long work, if `path` could not be written afterwards."""
    if path is None or _is_standard_output(path):
        return
    with _reporting(path):
        target = os.path.realpath(path)
        if os.path.isdir(target) or os.fspath(path).endswith(os.sep):
            code = errno.EISDIR
        elif os.path.exists(path):
            code = 0 if os.access(path, os.W_OK) else errno.EACCES
        elif not os.path.isdir(os.path.dirname(target)):
            code = errno.ENOENT
        else:
            code = 0 if os.access(os.path.dirname(target), os.W_OK | os.X_OK) else errno.EACCES
        if code:
            raise OSError(code, os.strerror(code))


def write_output(path: FilePath | None, chunks: Chunks) -> None:
    """Write to a file, compressed if it ends in `.gz`, or for None or "-" to standard output.

    If writing fails, or `chunks` raises, an existing file stays as it was.
    """
    if isinstance(chunks, str):
        chunks = [chunks]
    if path is None or _is_standard_output(path):
        with _reporting("standard output"):
            _print(chunks)
        return
    check_writable(path)
    with _reporting(path), _opened(path) as stream:
        if os.fspath(path).lower().endswith(".gz"):
            with gzip.GzipFile("", "wb", compresslevel=4, fileobj=stream, mtime=0) as packed:
                packed.writelines(_encoded(chunks))
        else:
            stream.writelines(_encoded(chunks))


def _encoded(chunks: Chunks) -> Iterator[bytes]:
    for chunk in chunks:
        yield chunk.encode("utf-8", "replace") if isinstance(chunk, str) else chunk


def _print(chunks: Chunks) -> None:
    if sys.stdout is None:
        raise OSError(errno.EBADF, "it is closed")
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        sys.stdout.buffer.writelines(_encoded(chunks))
    else:  # Notebooks and doctests take text only.
        for chunk in _encoded(chunks):
            sys.stdout.write(chunk.decode())
    sys.stdout.flush()


def _is_standard_output(path: FilePath) -> bool:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return os.fspath(path) in ("-", "/dev/stdout")


@contextmanager
def _reporting(path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{os.fspath(path)}: cannot be written: {cause}") from None


@contextmanager
def _opened(path: FilePath) -> Iterator[BinaryIO]:
    descriptor = os.path.abspath(path).startswith(("/dev/fd/", "/dev/stderr", "/proc/"))
    target = os.path.realpath(path)  # Through a symbolic link, so that the link survives.
    if descriptor or (os.path.exists(path) and not os.path.isfile(path)):
        # Devices, pipes and descriptors that the shell opened cannot be replaced.
        with open(path, "ab") as stream:
            yield stream
    elif os.access(os.path.dirname(target), os.W_OK):
        with _replacing(target) as stream:
            yield stream
    else:
        import tempfile

        # A writable file in a closed folder: the best left is to copy a finished result into it.
        with tempfile.TemporaryFile() as spool:
            yield spool
            spool.seek(0)
            with open(target, "wb") as stream:
                shutil.copyfileobj(spool, stream)


@contextmanager
def _replacing(target: str) -> Iterator[BinaryIO]:
    draft = os.path.join(os.path.dirname(target), f".extremal-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as stream:
            with suppress(OSError):  # No earlier file, or a file system without modes.
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
