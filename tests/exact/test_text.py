from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from extremal.errors import InputError
from extremal.exact.text import MAX_DIGITS, format_number, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/3", Fraction(1, 3)),
        ("-4 / -2", 2),
        ("2.5e-9", Fraction(25, 10**10)),
        ("-2.", -2),
        (".1", Fraction(1, 10)),
        (" +3\t", 3),
        ("\u22121.5E\u221201", Fraction(-3, 20)),
        ("1.50e+0002", 150),
        ("-0", 0),
        ("－１．５", Fraction(-3, 2)),
    ],
)
def test_text_is_read_as_written(text, value):
    assert parse_number(text) == value
    assert type(parse_number(text)) is type(value)


@pytest.mark.parametrize(
    "text", ["", ".", "-", "e5", "1e", "1/0", "nan", "inf", "1_0", "0x1", "1 2", "1.5/2", "²"]
)
def test_other_text_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_limits():
    for text in ("1e999999999", "1e-999999999", "1e" + "9" * 5000, "1" * (MAX_DIGITS + 1)):
        with pytest.raises(InputError, match=r"exponent|digits") as error:
            parse_number(text)
        assert len(str(error.value)) < 100


def test_ten_thousand_digits():
    text = "-1" + "0" * 9_998 + "7"
    assert parse_number(text) == -(10**9_999) - 7
    assert format_number(-(10**9_999) - 7) == text


@given(st.fractions(), st.integers(0, 1500))
def test_round_trip(value, power):
    value *= 7**power
    assert format_number(value) == str(value)
    assert parse_number(format_number(value)) == value
