import math
import random
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from scipy import sparse

from extremal import InputError, RationalMatrix
from extremal.exact.snapping import rationalize


def by_trial(x, radius):
    nearest = (Fraction(round(x * q), q) for q in count(1))
    return next(r for r in nearest if abs(r - x) <= radius)


def test_no_smaller_denominator_is_within_the_tolerance():
    generator = random.Random(1)
    for _ in range(1500):
        x = Fraction(generator.randint(-3000, 3000), generator.choice((7, 60, 360, 997)))
        radius = Fraction(generator.randint(0, 5), generator.choice((2, 60, 360, 10**4)))
        assert rationalize(x, radius) == by_trial(x, radius)


def test_the_ends_of_the_interval_count():
    assert rationalize("0.49", "0.01") == rationalize("0.51", "0.01") == Fraction(1, 2)
    assert rationalize(math.pi, 1e-6) == Fraction(355, 113)


def test_the_result_has_the_shape_of_the_data():
    third, rows = Fraction(1, 3), [[0.3333333, 0], [0, -0.9999999]]
    for matrix in (rows, np.array(rows), sparse.csr_array(rows), iter(rows), RationalMatrix(rows)):
        assert rationalize(matrix, 1e-6) == RationalMatrix([[third, 0], [0, -1]])
    for vector in (rows[0], np.array(rows[0], np.float32), iter(rows[0]), ("0.3333333", 0)):
        assert rationalize(vector, 1e-6) == (third, 0)
    assert rationalize(np.array(0.3333333), 1e-6) == third
    assert rationalize([], 0.1) == ()
    assert rationalize(np.zeros((0, 3)), 0.1).shape == (0, 3)
    assert rationalize([math.inf, 1.0000001], 1e-6) == (math.inf, 1)


@pytest.mark.parametrize(
    ("data", "tolerance", "cause"),
    [
        (1, -1, "must not be negative"),
        (1, None, "tolerance is 'None'"),
        ([[1, math.nan]], 1, r"data\[0\]\[1\]"),
        ([[1, 2], [3]], 1, "has 1 entries"),
        (np.ones((2, 2, 2)), 1, "3 dimensions"),
    ],
)
def test_bad_input(data, tolerance, cause):
    with pytest.raises(InputError, match=cause):
        rationalize(data, tolerance)
