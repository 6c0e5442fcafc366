"""Exact numbers as text."""

import re
from fractions import Fraction

from extremal.errors import InputError

#: Most characters in one number.
MAX_DIGITS = 1_000_000
#: Largest size of a decimal exponent: a few bytes must not ask for gigabytes.
MAX_EXPONENT = 10_000

# Python's own limit on int <-> str conversions cannot be set below 640 digits.
_SAFE_DIGITS = 600
_SAFE_BITS = 1990

#: For `str.translate`: the dashes and slashes of word processors, and full-width numerals.
PLAIN_SIGNS = str.maketrans(
    "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\u2044\u2215＋－．／０１２３４５６７８９",
    "-------//+-./0123456789",
)

_RATIO = re.compile(r"([+-]?)([0-9]++) *+/ *+([+-]?)([0-9]++)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eE]([+-]?)([0-9]++))?")


def parse_number(text: str) -> int | Fraction:
    """The number that `text` spells, exactly. A whole number comes back as an `int`.

    >>> [parse_number(text) for text in ("1/3", "2.5e-3", "-2.", "+3")]
    [Fraction(1, 3), Fraction(1, 400), -2, 3]
    """
    if len(text) > MAX_DIGITS:
        raise InputError(f"{quote(text)} has more than {MAX_DIGITS:,} digits")
    plain = (text if text.isascii() else text.translate(PLAIN_SIGNS)).strip()
    if match := _DECIMAL.fullmatch(plain):
        sign, whole, places, exponent_sign, exponent = match.groups("")
        exponent = exponent.lstrip("0") or "0"
        if len(exponent) > 9 or int(exponent) > MAX_EXPONENT:
            raise InputError(f"the exponent of {quote(text)} is beyond {MAX_EXPONENT:,}")
        shift = int(exponent_sign + exponent) - len(places)
        numerator: int = _parse_digits(whole + places) * 10 ** max(shift, 0)
        denominator = 10 ** max(-shift, 0)
        negative = sign == "-"
    elif match := _RATIO.fullmatch(plain):
        numerator, denominator = _parse_digits(match[2]), _parse_digits(match[4])
        if denominator == 0:
            raise InputError(f"{quote(text)} divides by zero")
        negative = (match[1] == "-") != (match[3] == "-")
    else:
        raise InputError(f"{quote(text)} is not a number")
    if negative:
        numerator = -numerator
    if denominator == 1:
        return numerator
    value = Fraction(numerator, denominator)
    return value.numerator if value.denominator == 1 else value


def format_number(value: int | Fraction) -> str:
    """`p` or `p/q` in lowest terms, however many digits that takes.

    >>> format_number(Fraction(-2, 6)), format_number(Fraction(4, 2))
    ('-1/3', '2')
    """
    text = ("-" if value < 0 else "") + _format_digits(abs(int(value.numerator)))
    return text if value.denominator == 1 else f"{text}/{_format_digits(int(value.denominator))}"


def quote(text: str) -> str:
    """A piece of input as a message shows it: short, and with control characters escaped."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _parse_digits(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _parse_digits(digits[:-half]) * scale + _parse_digits(digits[-half:])


def _format_digits(value: int) -> str:
    if value.bit_length() <= _SAFE_BITS:
        return str(value)
    half = value.bit_length() * 3 // 20
    high, low = divmod(value, 10**half)
    return _format_digits(high) + _format_digits(low).zfill(half)
