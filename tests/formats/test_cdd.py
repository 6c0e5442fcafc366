from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from extremal.errors import InputError
from extremal.formats.cdd import parse_cdd
from extremal.formats.cdd_options import Option

MATRIX = "begin\n3 3 rational\n0 1 0\n0 0 1\n1/2 -1 -1\nend\n"
ROWS = [[0, 1, 0], [0, 0, 1], [Fraction(1, 2), -1, -1]]

LRS_OUTPUT = """
*lrs:lrslib v.7.1
*Input taken from  a.ine
*incidence
V-representation
linearity 1  1
begin
***** 3 rational
 0  0  1
V#1 R#0 B#1 h=0 facets  2 I#1 det= 1 in_det= 1 z= 0
 1  1  0
slack ineq: 1
*lrs:overflow possible: restarting with GMP arithmetic
 1  0  0
end
*Totals: vertices=2 rays=0 bases=2 integer_vertices=2  linearities=1
"""


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        MATRIX.replace("\n", " "),
        "triangle H-representation " + MATRIX.replace("\n", " "),
        MATRIX.upper().replace(" ", "\u00a0").replace("-", "\u2212"),
        "begin\n3 3 real\n0 1. 0 0\n\n0 1e0 .5\n-1 -1\nend",
        "begin\n* the size\n3 3 integer\n0 1 0 * end of x\n% y\n0 0 1\n1/2 -1 -1\nend\n!adjacency",
        "* linearity 1 1, V-representation, nonnegative\n% hull\n* begin\n" + MATRIX,
        "The hull where we begin\nLinearity test\nEquality of 3 things\n2024\n" + MATRIX,
        "Made from a V-representation\nH-representation\n" + MATRIX,
        "linearity 0\n" + MATRIX,
    ],
)
def test_spellings_of_one_file(text):
    file = parse_cdd(text)
    assert (file.rows, file.dimension, file.is_generators) == (ROWS, 2, False)
    assert not (file.linearity or file.nonnegative or file.options)


@pytest.mark.parametrize(
    "text",
    [
        "linearity 2 1 3\n" + MATRIX,
        "name linearity 2 1 3\n" + MATRIX,
        "Linearity 2\n1\n3\n" + MATRIX,
        "equality 2, 1,3\n" + MATRIX,
        "H-representation equality 2 1 3 " + MATRIX,
        MATRIX + "partial_enum 2 3 1",
        "linearity 1 1\n" + MATRIX + "linearity 1 3",
    ],
)
def test_linearity(text):
    assert parse_cdd(text).linearity == {0, 2}


@pytest.mark.parametrize(
    "text",
    [
        "V-representation\n" + MATRIX,
        "name v-representation\n" + MATRIX,
        "hull\n" + MATRIX,
        MATRIX + "hull",
    ],
)
def test_generators(text):
    assert parse_cdd(text).is_generators


def test_nonnegative_acts_only_before_begin():
    assert parse_cdd("nonnegative\n" + MATRIX).nonnegative
    for text, line in ((MATRIX + "nonnegative", 7), ("the nonnegative orthant\n" + MATRIX, 1)):
        with pytest.warns(UserWarning, match=f"line {line}: 'nonnegative' is ignored"):
            assert not parse_cdd(text).nonnegative


def test_options_keep_their_numbers_and_lines():
    file = parse_cdd(MATRIX + "Maximize\n 0 1/2 -1\n#incidence volume\nodd words 1\nproject 1 2\n")
    assert file.options == (
        Option("maximize", (0, Fraction(1, 2), -1), 7),
        Option("#incidence", (), 9),
        Option("volume", (), 9),
        Option("odd", (), 10),
        Option("project", (1, 2), 11),
    )
    assert file.options[-1].indices(2, "variable") == [1]


def test_output_of_lrs():
    file = parse_cdd(LRS_OUTPUT)
    assert (file.rows, file.linearity) == ([[0, 0, 1], [1, 1, 0], [1, 0, 0]], {0})
    empty = "V-representation\nlinearity 1 1\nbegin\n***** 3 rational\nend\nNo feasible solution"
    assert (parse_cdd(empty).rows, parse_cdd(empty).options) == ([], ())


def test_long_integers():
    assert parse_cdd(f"begin 1 2 integer 1{'0' * 10_000} -1 end").rows == [[10**10_000, -1]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2\n3 4\n", "line 2: there is no 'begin'"),
        (MATRIX.removesuffix("end\n"), "line 5: the file stops before 'end'"),
        (MATRIX.replace("3 3", "2 3"), "line 2: 2 rows of 3 .* holds 3 rows"),
        (MATRIX.replace("3 3", "4 3"), "line 2: 4 rows of 3 .* holds 3 rows"),
        (MATRIX.replace("3 3", "3 2"), "line 2: 3 rows of 2 .* holds 3 lines of 3"),
        (MATRIX.replace("0 0 1", "0 1"), "line 4: the row has 2 numbers"),
        (MATRIX.replace("0 0 1", "0 x 1"), "line 4: 'x' is not a number"),
        (MATRIX.replace("1/2", "1_0"), "line 5: '1_0' is not a number"),
        (MATRIX.replace("1/2", "1/0"), "line 5: .*zero"),
        (MATRIX.replace("1/2", "1e999999999"), "line 5: the exponent"),
        (MATRIX.replace("3 3", "2000000000 3"), "line 2: .*the limit"),
        (MATRIX.replace("3 3", "3 2000000000"), "line 2: .*columns"),
        (MATRIX.replace("3 3", "-3 3"), "line 2: expected the size"),
        (MATRIX.replace(" rational", ""), "line 2: expected integer, rational or real"),
        ("linearity 1 4\n" + MATRIX, "line 1: .*outside 1 to 3"),
        ("linearity 2 1\n" + MATRIX, "line 1: .*that many"),
        ("linearity 1 1 2\n" + MATRIX, "line 1: .*that many"),
        ("linearity 1 1\n2\n" + MATRIX, "line 1: .*that many"),
        ("linearity 2 1 x\n" + MATRIX, "line 1: .*not 'x'"),
        ("H-representation\nV-representation\n" + MATRIX, "line 2: both"),
        ("V-representation\n" + MATRIX.replace("1/2", "-1"), "line 6: .*negative"),
        (MATRIX + "1 1 1", "line 7: .*after 'end'"),
        (MATRIX + MATRIX, "line 7: a second matrix"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_cdd(text)


WORDS = ["begin", "end", "linearity", "hull", "1", "0", "-2", "1/2", "*", "\n", "x", "real", ","]


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.lists(st.tuples(st.integers(0, 20), st.sampled_from(WORDS)), max_size=6))
def test_a_damaged_file_is_read_or_refused(insertions):
    words = MATRIX.replace("\n", " \n ").split(" ")
    for place, word in insertions:
        words.insert(place, word)
    try:
        file = parse_cdd(" ".join(words))
    except InputError as error:
        assert str(error).startswith("line ")
    else:
        assert all(len(row) == file.dimension + 1 for row in file.rows)
