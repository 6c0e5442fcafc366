"""Writing a result, so that a file is only ever replaced by a complete one."""

import codecs
import errno
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from typing import IO, BinaryIO, Self

from extremal.errors import InputError
from extremal.formats.text import FilePath

# A result up to this size is held back until it is complete.
_SMALL_BYTES = 1 << 20
_ROOM_FOR_A_COUNT = 15


class Heading(str):
    """A first chunk, of whole lines, with a count that is final only once the others have passed.

    Before a large result, its last line is padded with spaces.
    """

    text: Callable[[], str]

    def __new__(cls, text: Callable[[], str]) -> Self:
        heading = super().__new__(cls, text())
        heading.text = text
        return heading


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


def folder_of(path: FilePath | None) -> str | None:
    """Where scratch files for this output belong, or None for the system's own place."""
    if path is None or _is_standard_output(path) or _is_special(path):
        return None
    return os.path.dirname(os.path.realpath(path))


def write_output(path: FilePath | None, chunks: Chunks, *, overlap: bool = False) -> None:
    """Write to a file, compressed if it ends in `.gz`, or for None or "-" to standard output.

    If writing fails, or `chunks` raises, an existing file stays as it was, and a pipe gets nothing.
    With `overlap`, another thread writes a large result while the next chunks are made.
    """
    if isinstance(chunks, str):
        chunks = [chunks]
    if path is None or _is_standard_output(path):
        with _reporting("standard output"):
            _print(_complete(chunks, None, overlap))
        return
    check_writable(path)
    with _reporting(path), _opened(path) as stream:
        if os.fspath(path).lower().endswith(".gz"):
            import gzip

            with gzip.GzipFile("", "wb", compresslevel=4, fileobj=stream, mtime=0) as packed:
                packed.writelines(_complete(chunks, folder_of(path), overlap))
        elif _is_special(path) and os.fspath(path) != os.devnull:
            stream.writelines(_complete(chunks, None, overlap))
        else:
            stream.writelines(_small_or_filed(chunks, lambda: stream, overlap))


def _complete(chunks: Chunks, folder: str | None, overlap: bool) -> Iterator[bytes]:
    """For a stream that cannot be rewound: nothing comes until the last chunk is known."""
    from extremal.run.spool import scratch_file

    with ExitStack() as stack:
        files: list[IO[bytes]] = []

        def scratch() -> IO[bytes]:
            files.append(stack.enter_context(scratch_file(folder)))
            return files[0]

        yield from _small_or_filed(chunks, scratch, overlap)
        for file in files:
            yield from _blocks(file)


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    while block := file.read(_SMALL_BYTES):
        yield block


def _small_or_filed(
    chunks: Chunks, new_file: Callable[[], IO[bytes]], overlap: bool
) -> list[bytes]:
    """Return a small result. Write a large one to an empty file, and return nothing."""
    headings: list[Heading] = []
    body, held, size = _encoded(chunks, headings), [], 0
    for chunk in body:
        held.append(chunk)
        if (size := size + len(chunk)) > _SMALL_BYTES:
            break
    else:
        return [heading.text().encode() for heading in headings] + held
    file = new_file()
    room = sum(_room_for(heading) for heading in headings)
    file.writelines(chain([b" " * room], held))
    if overlap:
        _write_in_background(file, body)
    else:
        file.writelines(body)
    for heading in headings:
        file.seek(0)
        file.write(heading.text().encode()[:-1].ljust(room - 1) + b"\n")
    return []


def _write_in_background(file: IO[bytes], chunks: Iterator[bytes]) -> None:
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as writer:
        writing = writer.submit(file.flush)
        held, size = [], 0
        for chunk in chunks:
            held.append(chunk)
            if (size := size + len(chunk)) > 4 * _SMALL_BYTES:
                writing.result()
                writing, held, size = writer.submit(file.writelines, held), [], 0
        writing.result()
    file.writelines(held)


def _room_for(heading: str) -> int:
    """The same whatever the count so far, which begins the last line."""
    *lines, last = heading.splitlines(keepends=True)
    return len("".join(lines).encode()) + _ROOM_FOR_A_COUNT + len(last.lstrip("0123456789"))


def _encoded(chunks: Chunks, headings: list[Heading]) -> Iterator[bytes]:
    for chunk in chunks:
        if isinstance(chunk, Heading):
            headings.append(chunk)
        else:
            yield chunk.encode("utf-8", "replace") if isinstance(chunk, str) else chunk


def _print(chunks: Iterable[bytes]) -> None:
    if sys.stdout is None:
        raise OSError(errno.EBADF, "it is closed")
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        sys.stdout.buffer.writelines(chunks)
    else:  # Notebooks and doctests take text only.
        sys.stdout.writelines(codecs.iterdecode(chunks, "utf-8"))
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


def _is_special(path: FilePath) -> bool:
    """Devices, pipes and descriptors that the shell opened cannot be replaced."""
    descriptor = os.path.abspath(path).startswith(("/dev/fd/", "/dev/stderr", "/proc/"))
    return descriptor or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def _opened(path: FilePath) -> Iterator[BinaryIO]:
    target = os.path.realpath(path)  # Through a symbolic link, so that the link survives.
    if _is_special(path):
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
            with open(target, "wb") as stream:
                stream.writelines(_blocks(spool))


@contextmanager
def _replacing(target: str) -> Iterator[BinaryIO]:
    folder = os.path.dirname(target)
    draft = os.path.join(folder, f".extremal-{os.urandom(6).hex()}.part")
    try:
        with (nameless := _nameless_file(folder)) or open(draft, "xb") as stream:
            with suppress(OSError):  # No earlier file, or a file system without modes.
                os.chmod(stream.fileno(), stat.S_IMODE(os.stat(target).st_mode))
            yield stream
            if nameless:
                _give_name(stream, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _nameless_file(folder: str) -> BinaryIO | None:
    """Where the system has them, since even a killed process leaves nothing of one."""
    try:
        return open(os.open(folder, vars(os)["O_TMPFILE"] | os.O_RDWR, 0o666), "r+b")
    except (KeyError, OSError):
        return None


def _give_name(file: BinaryIO, path: str) -> None:
    file.flush()
    descriptor = file.fileno()
    try:
        # Any folder's descriptor makes Python call linkat, which alone follows this link.
        os.link(f"/proc/self/fd/{descriptor}", path, src_dir_fd=descriptor)
    except OSError:
        with open(path, "xb") as copy:
            os.chmod(path, stat.S_IMODE(os.fstat(descriptor).st_mode))
            copy.writelines(_blocks(file))
