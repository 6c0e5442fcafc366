"""The one place where input files are opened and decoded.

A reader parses the result of `read_text(path)` inside `with naming(path):` and reports faults
with `line_error`, so that every message reads "FILE, line N: cause".
"""

import codecs
import gzip
import io
import locale
import os
import re
import sys
import unicodedata
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from extremal.errors import InputError

#: A file's path, or "-" for standard input or output.
FilePath = str | os.PathLike[str]

#: Largest input, after decompression.
MAX_BYTES = 2**30
#: Data that decompresses to more than this many bytes may do so only by `MAX_EXPANSION` times.
LARGE_BYTES, MAX_EXPANSION = 2**26, 200

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_CODE_FENCE = re.compile(r"^```[\w-]*+ *+$", re.MULTILINE)
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*+m")
_UNDECODED = re.compile("[\udc80-\udcff]+")
# The minus sign of Shift JIS, and that of GBK and EUC-KR, where no letter goes before.
_ASIAN_MINUS = re.compile(r"(?<![\w\udc80-\udcff])(?:\udc81\||\udca3\udcad)")
# The dash of Mac OS Roman, which is a letter in other code pages.
_MAC_DASH = re.compile(r"(?<![\w\udc80-\udcff])\udcd0(?=[.,]?[0-9])")


def source_name(path: FilePath) -> str:
    """What messages call the input."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def suffix(path: FilePath) -> str:
    """The extension that tells the format.

    >>> suffix("Cube.INE.gz")
    '.ine'
    """
    return os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]


def line_error(line: int, cause: str, *, column: int | None = None) -> InputError:
    """The error for a fault at a place in a file. Lines and columns count from 1."""
    place = f"line {line}" if column is None else f"line {line}, column {column}"
    return InputError(f"{place}: {cause}")


def line_of(text: str, offset: int) -> int:
    """The number of the line that holds `text[offset]`."""
    return text.count("\n", 0, offset) + 1


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name, once, in front of any `InputError` raised in the block."""
    try:
        yield
    except InputError as error:
        name, message = source_name(path), str(error)
        if message.startswith((f"{name}: ", f"{name}, line ")):
            raise
        joint = ", " if message.startswith("line ") else ": "
        raise InputError(name + joint + message) from None


def read_bytes(path: FilePath) -> bytes:
    """The content of a file or of standard input, decompressed if it is gzip data."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    with naming(path):
        try:
            data = _read_raw(path)
            if data.startswith(b"\x1f\x8b"):
                limit = min(MAX_BYTES, max(LARGE_BYTES, MAX_EXPANSION * len(data)))
                data = _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)), limit)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise InputError(f"the compressed data is damaged ({error})") from None
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}") from None
    return data


def read_text(path: FilePath) -> str:
    """The text of a file or of standard input, whatever its encoding, with "\\n" line ends."""
    return decode(read_bytes(path), path)


def decode(data: bytes, path: FilePath) -> str:
    """The text in `data`, which came from `path`. Lines keep their numbers."""
    with naming(path):
        text = _decode(data, source_name(path))
        if not text.isascii():
            text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
        # Ctrl-Z ends old DOS files, and fixed-width exports pad with NUL.
        text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a").replace("\0", " ")
        # Where the usual line ends occur, those of Unicode may stand within a name.
        if not text.isascii() and "\n" not in text.strip():
            text = re.sub("[\x85\u2028\u2029]", "\n", text)
        if "\x1b" in text:
            text = _COLOUR_CODE.sub("", text)
        if "```" in text:
            text = _CODE_FENCE.sub("", text)
        if not text or text.isspace():
            raise InputError("the file is empty")
    return text


def _read_raw(path: FilePath) -> bytes:
    if os.fspath(path) == "-":
        if sys.stdin is None:
            raise InputError("it is closed")
        return _read_limited(sys.stdin.buffer, MAX_BYTES)
    with open(path, "rb") as stream:
        return _read_limited(stream, MAX_BYTES)


def _read_limited(stream: BinaryIO | gzip.GzipFile, limit: int) -> bytes:
    data = io.BytesIO()
    while block := stream.read(2**20):
        data.write(block)
        if data.tell() > limit:
            advice = "; if that is right, decompress it first" if limit < MAX_BYTES else ""
            raise InputError(f"it holds more than {limit:,} bytes{advice}")
    return data.getvalue()


def _decode(data: bytes, name: str) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text: save it as CSV")
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(f"broken {encoding.upper()} text at byte {error.start}") from None
    if re.search(rb"[\x01-\x08]", data[:4096]):
        raise InputError("this is a binary file, not text")
    for encoding in ("utf-8", locale.getencoding()):
        try:
            return data.decode(encoding)
        except (UnicodeDecodeError, LookupError):
            continue
    return _decode_unknown_code_page(data, name)


def _decode_unknown_code_page(data: bytes, name: str) -> str:
    """Code pages agree on digits and keywords, so the guess can only spoil a label or a sign."""
    text = _ASIAN_MINUS.sub("-", data.decode("utf-8", "surrogateescape"))
    if (dash := _MAC_DASH.search(text)) and not re.search(r"(?<!\w)-[0-9]", text):
        raise line_error(
            len(re.findall(r"\r\n?|\n", text[: dash.start()])) + 1,
            "the byte 0xD0 before a digit is a minus sign or a letter, depending on the code "
            "page: save the file as UTF-8",
        )
    warnings.warn(
        f"{name} is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8",
        stacklevel=3,
    )
    return _UNDECODED.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text
    )


def _wide_encoding(data: bytes) -> str | None:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 10 * others.count(0) < len(others):
            return encoding
    return None
