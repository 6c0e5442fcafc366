"""What goes to highspy's reader of MPS and LP files, and how its floats become exact again."""

import math
import re
import sys
from bisect import bisect
from fractions import Fraction

from extremal.errors import InputError
from extremal.exact.text import PLAIN_SIGNS, parse_number, quote
from extremal.formats.cells import RELATIONS
from extremal.formats.text import line_error, line_of

Number = int | Fraction

#: highspy drops a coefficient up to this size.
SMALLEST = 1e-12
# It takes a bound from this size as infinite.
_LARGEST = 1e20

_COMMENT = {"mps": re.compile(r"(?m)^\*.*"), "lp": re.compile(r"\\.*")}
_SIGNS = str.maketrans({"\xa0": " ", **{k: v for k, v in RELATIONS.items() if len(k) == 1}})
# The dash of Mac OS Roman, read as Windows-1252. No language begins a word with this letter.
_MISREAD_DASH = re.compile(r"(?<![^\W\d])Ð")
_SENSE = re.compile(r"(?im)^[ \t]*+OBJSENSE\s++(\S++)")
_NUMBER = r"(?<![\w.])(?:\d++\.?\d*+|\.\d++)(?:[{}][+-]?\d++)?"
# Fortran writes its exponents with a D. In an LP file, that would begin a name.
_NUMBERS = {"mps": re.compile(_NUMBER.format("eEdD")), "lp": re.compile(_NUMBER.format("eE"))}
_RANGES = re.compile(r"(?ims)^[ \t]*+RANGES[ \t]*+$(.*)")
# The usual words for infinity, as a program prints them without an exponent.
_INFINITIES = (10**20, 10**30, int(1e30), int(1e100), int(sys.float_info.max))


class ModelText:
    """`text` is the file for highspy. A call turns one of its floats back into what was written.

    A number that a float cannot carry through highspy is replaced by a stand-in that can.
    """

    def __init__(self, text: str, kind: str) -> None:
        text = _COMMENT[kind].sub("", text.translate(PLAIN_SIGNS).translate(_SIGNS))
        if kind == "mps":
            text = _in_capitals(_SENSE.sub(_plain_sense, text))
        elif dash := _MISREAD_DASH.search(text):
            cause = "'Ð' may be a minus sign of another code page: save the file as UTF-8"
            raise line_error(line_of(text, dash.start()), cause)
        self._written: dict[float, set[Number]] = {0.0: {0}, 1.0: {1}}
        self._stand_ins: dict[str, str] = {}
        numbers = _NUMBERS[kind]
        for word in dict.fromkeys(numbers.findall(text)):
            try:
                self._note(word)
            except InputError as error:
                raise line_error(line_of(text, text.find(word)), str(error)) from None
        if self._stand_ins:
            text = numbers.sub(lambda word: self._stand_ins.get(word[0], word[0]), text)
        self.text = text
        ranges = _RANGES.search(text) if kind == "mps" else None
        section = re.split(r"(?im)^[ \t]*+[A-Z]++[ \t]*+$", ranges[1])[0] if ranges else ""
        self._widths = sorted({float(_plain(word)) for word in numbers.findall(section)})

    @property
    def has_stand_ins(self) -> bool:
        return bool(self._stand_ins)

    def __call__(self, value: float, *, halved: bool = False) -> Number:
        if not math.isfinite(value):
            raise InputError(f"a coefficient is {value}, but must be a finite number")
        written = self._written.get(abs(value))
        if written is None and halved and abs(2 * value) in self._written:
            return Fraction(self(2 * value), 2)
        if written is None:  # The sum of repeated terms.
            if self._stand_ins:
                extreme = quote(next(iter(self._stand_ins)))
                raise InputError(f"beside a number like {extreme}, write each term only once")
            return parse_number(f"{value:.15g}")
        if len(written) > 1:
            raise InputError(f"two numbers near {abs(value)!r} differ by too little to tell apart")
        (size,) = written
        return -size if value < 0 else size

    def bound(self, value: float) -> Number | None:
        return None if math.isinf(value) else self(value)

    def sides(self, low: float, high: float) -> tuple[Number | None, Number | None]:
        """One side of a range is a rounded sum of the other and a width."""
        if -math.inf < low < high < math.inf:
            error = 4 * math.ulp(max(-low, high))
            first, last = (bisect(self._widths, high - low + side) for side in (-error, error))
            for width in self._widths[first:last]:
                if low + width == high and abs(low) in self._written:
                    return self(low), self(low) + self(width)
                if high - width == low and abs(high) in self._written:
                    return self(high) - self(width), self(high)
        return self.bound(low), self.bound(high)

    def _note(self, word: str) -> None:
        plain = _plain(word)
        if not plain.isascii():  # Digits of another script, in a name.
            return
        value, size = parse_number(plain), float(plain)
        is_long = size >= _LARGEST and "e" not in plain and value not in _INFINITIES
        is_taken = size < _LARGEST and value not in self._written.get(size, {value})
        if is_long or is_taken or (value and size <= 2 * SMALLEST):
            # Square roots of different numbers are no sums of the decimals in a file.
            size = math.sqrt(1e11 + 7919.5 * (len(self._stand_ins) + 1) + math.pi)
            self._stand_ins[word] = repr(size)
        self._written.setdefault(size, set()).add(value)


def _plain(word: str) -> str:
    return word.lower().replace("d", "e")


def _plain_sense(match: re.Match[str]) -> str:
    """highspy minimises when it does not know the word, and knows fewer on the heading's line."""
    if not re.fullmatch(r"(?i)m(?:ax|in)(?:imi[sz]e|imum)?", match[1]):
        raise InputError(f"OBJSENSE must be MAX or MIN, not {quote(match[1])}")
    return f"OBJSENSE\n {match[1][:3].upper()}" + "\n" * (match[0].count("\n") - 1)


def _in_capitals(text: str) -> str:
    """highspy wants the types of rows and bounds, and the markers, in capitals."""
    lines, section = text.split("\n"), ""
    for i, line in enumerate(lines):
        words = line.split()
        if len(words) == 1:
            section = words[0].upper()
        elif words and section in ("ROWS", "BOUNDS") and len(words[0]) <= 2:
            lines[i] = line.replace(words[0], words[0].upper(), 1)
        elif "'" in line:
            lines[i] = re.sub("(?i)'(?:marker|intorg|intend)'", lambda word: word[0].upper(), line)
    return "\n".join(lines)
