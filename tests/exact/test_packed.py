"""The compiled arithmetic against Python's integers, around every word boundary."""

import math
import random
from fractions import Fraction

import flint
import numpy as np
import pytest

from extremal.exact import packed
from extremal.exact.matrix import RationalMatrix
from extremal.exact.text import format_number

BITS = [3, 30, 31, 32, 53, 61, 62, 63, 64, 65, 126, 127, 128, 129, 192, 256, 383, 767, 768, 1700]


def awkward_rows(bits, rows, columns, seed=0):
    rng = random.Random(bits * 1000 + seed)

    def entry():
        size = rng.choice([0, 1, 2**bits - 1, 2**bits, 2**bits + 1, rng.getrandbits(bits)] * 2)
        return rng.choice([-1, 1]) * rng.choice([size, size, rng.getrandbits(bits) >> bits // 2])

    return [[entry() for _ in range(columns)] for _ in range(rows)]


@pytest.mark.parametrize("bits", BITS)
def test_entrywise_operations(bits):
    rows = awkward_rows(bits, 30, 4)
    matrix = packed.pack(rows, 4)
    assert packed.unpack(matrix) == rows
    assert packed.unpack(packed.negated(matrix)) == [[-x for x in row] for row in rows]
    assert packed.signs(matrix).tolist() == [[(x > 0) - (x < 0) for x in row] for row in rows]
    both = packed.concatenate([packed.pack([[-1, 0, 1, 2]], 4), matrix])
    assert packed.unpack(both) == [[-1, 0, 1, 2], *rows]
    assert packed.unpack(packed.primitive(matrix)) == [
        [x // (math.gcd(*row) or 1) for x in row] for row in rows
    ]
    text = b"".join(packed.format_rows(matrix)).decode()
    assert text == "".join(" ".join(map(format_number, row)) + "\n" for row in rows)


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize("other_bits", [2, 62, 200])
def test_products(bits, other_bits):
    left, right = awkward_rows(bits, 9, 5), awkward_rows(other_bits, 7, 5, seed=1)
    expected = [[sum(x * y for x, y in zip(a, b)) for b in right] for a in left]
    assert packed.unpack(packed.products(packed.pack(left, 5), packed.pack(right, 5))) == expected


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize("seed", range(5))
def test_elimination(bits, seed):
    rows = awkward_rows(bits, 4, 6, seed)
    rows.insert(2, [a - 2 * b for a, b in zip(*rows[:2])])
    matrix = packed.pack(rows, 6)
    ranks = [0] + [flint.fmpz_mat(rows[: k + 1]).rank() for k in range(5)]
    assert packed.independent_rows(matrix) == [k for k in range(5) if ranks[k + 1] > ranks[k]]
    null = flint.fmpz_mat(packed.unpack(packed.null_space(matrix)))
    assert null.nrows() == null.rank() == 6 - ranks[-1]
    assert (flint.fmpz_mat(rows) * null.transpose()).is_zero()


@pytest.mark.parametrize("bits", BITS)
def test_fractions_print_in_lowest_terms_and_round_to_nearest(bits):
    rows = [[6 * (abs(d) or 1), *row] for d, *row in awkward_rows(bits, 200, 5)]
    exact = [[Fraction(x, d) for x in row] for d, *row in rows]
    matrix = packed.pack(rows, 5)
    text = b"".join(packed.format_rows(matrix, "[", ", ", "]", rational=True)).decode()
    assert text == "".join(f"[{', '.join(map(format_number, row))}]" for row in exact)
    in_range = [i for i, row in enumerate(exact) if max(map(abs, row)) < 2**1023]
    floats = np.asarray(RationalMatrix._of(matrix[in_range]))
    assert floats.tolist() == [[float(x) for x in exact[i]] for i in in_range]


def test_rounding_of_ties_and_subnormals():
    values = [Fraction(2**53 + k, 2**60) for k in range(8)]
    values += [Fraction(k, 2**1076) for k in range(12)]
    values += [Fraction(2**200 + 2**147 + k, 3**k) for k in (0, 1)]
    assert np.asarray(RationalMatrix([[x] for x in values])).ravel().tolist() == [
        float(x) for x in values
    ]


def test_digits_around_powers_of_ten_and_of_two():
    edges = [10 ** (19 * i) * 2 ** (64 * j) for i in range(6) for j in range(6)]
    values = [k * edge + step for edge in edges for k in (1, 7, 10**19 - 1) for step in (-1, 0, 1)]
    text = b"".join(packed.format_rows(packed.pack([values], len(values)))).decode()
    assert text.split() == list(map(str, values))
