import math
import pickle
from decimal import Decimal
from fractions import Fraction as F

import flint
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from extremal import InputError, RationalMatrix
from extremal.exact.numbers import as_bounds, as_vector, to_fraction


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (0.1, F(1, 10)),
        (-12 / 19, F(-12, 19)),
        (2.0**-40, F(1, 2**40)),
        (1 / 9973, F(1, 9973)),
        (1 / 10007, F(repr(1 / 10007))),
        (1e23, F(10**23)),
        (0.1 + 0.2, F("0.30000000000000004")),
        (1000 + 1 / 3, F(3001, 3)),
        (5e-324, F(1, 2**1074)),
        (-0.0, F(0)),
        (np.float32(0.1), F(1, 10)),
        (np.float32(1 / 3), F(1, 3)),
        (np.float32(1 / 101), F(str(np.float32(1 / 101)))),
        (np.float16(0.5), F(1, 2)),
        (np.uint64(2**64 - 1), F(2**64 - 1)),
        (Decimal("2.50"), F(5, 2)),
        ("2.5e-9", F(25, 10**10)),
        (flint.fmpq(2, 3), F(2, 3)),
        (flint.fmpz(7), F(7)),
        (True, F(1)),
    ],
)
def test_a_number_is_what_its_author_meant(value, meant):
    assert to_fraction(value) == meant
    assert RationalMatrix([[value, 1]])[0] == (meant, 1)
    assert RationalMatrix(np.array([[value, value]]))[0] == (meant, meant)


def test_a_fraction_of_numpy_integers_cannot_overflow():
    value = F(np.int64(2**62), np.int64(3))
    assert to_fraction(value) * 16 == F(2**66, 3)
    assert RationalMatrix([[value]])[0] == (F(2**62, 3),)


def meant_by_the_rule(x):
    exact = F(x)
    odd = exact.numerator // (exact.numerator & -exact.numerator or 1)
    if odd.bit_length() <= 26:
        return exact
    digits = len(Decimal(repr(x)).normalize().as_tuple().digits)
    near = exact.limit_denominator(10_000)
    if float(near) == x and len(f"{abs(near.numerator)}{near.denominator}") < digits:
        return near
    return F(repr(x))


@settings(max_examples=600)
@given(
    st.floats(allow_nan=False, allow_infinity=False)
    | st.builds(lambda p, q: p / q, st.integers(-(10**7), 10**7), st.integers(1, 12_000))
)
def test_floats_follow_the_rule_and_round_back(x):
    assert to_fraction(x) == meant_by_the_rule(x)
    assert np.asarray(RationalMatrix(np.array([[x, 0.3, 2 / 7]]))).tolist() == [[x, 0.3, 2 / 7]]


@pytest.mark.parametrize(
    "data",
    [
        ((1, 0.1), (0, 3)),
        np.array([[1, 0.1], [0, 3]], order="F"),
        np.array([[1, 0.1], [0, 3]], ">f4"),
        np.array([["1", "1/10"], ["0", "3"]]),
        scipy.sparse.csr_matrix([[1, 0.1], [0, 3]]),
        [np.array([1, 0.1]), range(0, 4, 3)],
        flint.fmpq_mat([[1, flint.fmpq(1, 10)], [0, 3]]),
    ],
)
def test_containers(data):
    assert list(RationalMatrix(data)) == [(1, F(1, 10)), (0, 3)]


def test_a_data_frame_keeps_each_columns_type():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"a": [2**60 + 1], "b": np.float32([0.1])})
    assert RationalMatrix(frame)[0] == (2**60 + 1, F(1, 10))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([[1, 2], [3]], r"\[1\] has 1 entries"),
        ([[1, math.nan]], r"\[0\]\[1\] is nan"),
        (np.array([[1], [np.inf]]), r"\[1\]\[0\] is inf"),
        ([[1, None]], r"\[0\]\[1\] is 'None'"),
        ([[1j]], "complex"),
        ([["one"]], "'one' is not a number"),
        ([1, 2], "must be a row"),
        (["12", "34"], "must be a row"),
        (np.zeros((1, 1, 1)), "3 dimensions"),
        (np.ma.masked_equal([[1, 2]], 2), "masked"),
        (None, "must be a matrix"),
    ],
)
def test_errors_name_the_place(data, message):
    with pytest.raises(InputError, match=message):
        RationalMatrix(data)


def test_vectors():
    for data in ([1, 2], [[1], [2]], [[1, 2]], np.array([[1], [2]]), iter("12")):
        assert as_vector(data, "b", 2) == (1, 2)
    assert as_bounds([np.inf, "-inf", 0.5], "b") == (math.inf, -math.inf, F(1, 2))
    with pytest.raises(InputError, match="b has 2 entries, but must have 3"):
        as_vector([1, 2], "b", 3)


def test_a_matrix_is_a_sequence_of_rows():
    M = RationalMatrix([[1, "1/3"], [2**70, 0], [5, 6]])
    assert (M.shape, M[-1], M[0, 1], M[:, 1]) == ((3, 2), (5, 6), F(1, 3), (F(1, 3), 0, 6))
    assert M[1:] == M[[1, 2]] == [[2**70, 0], [5, 6]]
    assert (5, 6) in M
    assert (6, 5) not in M
    assert pickle.loads(pickle.dumps(M)) == M != M[::-1]
    assert hash(M[2:]) == hash(RationalMatrix([[5, 6]]))
    assert repr(M[:1]) == "RationalMatrix([[1, '1/3']])"
    with pytest.raises(IndexError):
        M[3]


def test_entries_beyond_floats_can_be_normalized():
    M = RationalMatrix([[3 * 10**400, -4 * 10**400], [0, 0]])
    with pytest.raises(OverflowError, match="normalized"):
        np.asarray(M)
    assert M.normalized() == pytest.approx(np.array([[0.6, -0.8], [0, 0]]))
