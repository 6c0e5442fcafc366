from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from extremal.errors import InputError
from extremal.formats.table import header_line, parse_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROWS = [[Fraction(3, 2), -2], [Fraction(2469, 2), 4]]


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n1.5,-2\n1234.5,4",
        "x;y\n1,5;-2\n1234,5;4\n;\n;\n",
        "x;y\n1,5;-2\n1.234,5;4\n",
        "x;y\n1,5;\u22122\n1\u00a0234,5;4\n",
        "x\ty\n1,5\t-2\n1234,5\t4\n",
        "  x   y\n 3/2 \t -2\n\n1.2345e3 4\n",
        "x y\n1,5 -2\n1234,5 4\n",
        '"x","y"\n"1.5","-2"\n"1,234.5","4"\n',
        "x, y,\n1.5,\t-2,\n1234.5,\t4,\n",
        "sep=;\nx;y\n1.5;-2\n1234.5;4\n",
        "Survey of 2024\n\nx,y\n1.5,-2\n# second day\n1234.5,4\n",
        "Points in 2 dimensions\nx y\n1.5 -2\n1234.5 4\n",
        "# x y\n1.5 -2\n1234.5 4\n",
        "x,y\n(m),(m)\n1.5,-2\n1234.5,4\n",
        ",x,y\n0,1.5,-2\n1,1234.5,4\n",
        ",x,y\n,1.5,-2\n,1234.5,4\n",
        "name,x,y\nP1,1.5,-2\nP2,1234.5,4\n",
        "x,y,note\n1.5,-2,\n1234.5,4,checked\n",
        "name,x,y,note\n,1.5,-2,\n,1234.5,4,\n",
        "name,x,y\n**best**,1.5,-2\nP2,1234.5,4\n",
        "Table 1\nx y\n1.5 -2\n1234.5 4\n",
        "2024\nRun,7\n\nx,y\n1.5,-2\n1234.5,4\n",
        "id,x,y\n7,1.5,-2\n9,1234.5,4\n",
        '"x" "y"\n"1" 1.5 -2\n"2" 1234.5 4\n',
        "        x  y\n0     1.5 -2\n1  1234.5  4\n",
        "(x, y)\n(1.5, -2),\n(1234.5, 4)\n",
        "x,y\n1.5,(2)\n1234.5,4\n",
        "x,y\n1.5,2-\n1234.5,4\n",
        "name,x,y\nP1,1.5,-2\nP2,1234.5,4\nTotal,1236,2\n",
    ],
)
def test_spellings_of_one_table(text):
    table = parse_table(text)
    assert (table.names, table.rows, table.relations) == (("x", "y"), ROWS, None)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1,2\n3,4", [[1, 2], [3, 4]]),
        ("7", [[7]]),
        (" Some points\n0 0 0\n0 1 0", [[0, 0, 0], [0, 1, 0]]),
        ("Table 1\n\n1 2\n3 4", [[1, 2], [3, 4]]),
        ("Points 2024\n1\t2\n3\t4", [[1, 2], [3, 4]]),
        ("1,234;2\n", [[Fraction(617, 500), 2]]),
        ("1,234,567\n", [[1, 234, 567]]),
        ('"1,234",0.5\n', [[1234, 0.5]]),
        ("a,1\nb,2\ntotal,7\n", [[1], [2], [7]]),
        ("a,1,<=,1\nb,2,<=,2\ntotal,3,<=,3\n", [[1, 1], [2, 2], [3, 3]]),
    ],
)
def test_without_a_header(text, rows):
    assert (parse_table(text).names, parse_table(text).rows) == (None, rows)


@pytest.mark.parametrize("header", ["x,y,,b", "x,y,sense,b", "x,y,<=,b", "x,y,b"])
def test_relations(header):
    table = parse_table(f"{header}\n1,2,<=,3\n4,5,≥,6\n7,8,==,9\n")
    assert table.relations == ("<=", ">=", "=")
    assert (table.names, table.relation_column) == (("x", "y", "b"), 2)
    assert table.rows == [[1, 2, 3], [4, 5, 6], [7, 8, 9]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\n", "no rows of numbers"),
        ("1,2\n3,oops\n5,6\n", "line 2, column 2: 'oops' is not a number"),
        ("oops,2\n3,4\n5,6\n", "line 1, column 1"),
        ("oops,2\n\n3,4\n\n5,6\n", "line 1, column 1"),
        ("1,2\nx,y\n3,4\n5,6\n", "line 2, column 1"),
        ("NaN,NaN\n3,4\n", "line 1, column 1"),
        ("1,2\n#N/A,4\n", "line 2, column 1"),
        ("1,2,3\n4,,6\n", "line 2, column 2: the cell is empty"),
        ("x,y,z\n1,,3\n4,,6\n", "line 2, column 2: the cell is empty"),
        ("1,2\n3,4\n5\n", "line 3, column 2"),
        ("1,2\n3,4\n5,6,7\n", "line 3, column 3"),
        ("x,y\n1,5,2,5\n", "line 1: the header has 2 names"),
        ("1,234\t2\n", "line 1, column 1: '1,234' is ambiguous"),
        ("1,5;2.5\n", "ambiguous"),
        ("(1),(2)\n3,4\n", "'\\(1\\)' is not a number"),
        ("(5),-2\n", "not a number"),
        ("1,5 kg\n2,3 kg\n", "'5 kg' is not a number"),
        ("x,y,z\n1,2,\n3,4,\n", "the column 'z' is empty"),
        ("1,<,2\n", "expected <=, >= or ="),
        ("1,1e999999999\n", "exponent"),
        ("x,y\n,0\n1,2\n3,4\n", "line 2, column 1: the cell is empty"),
        (",0,1\n1.5,2,3\n-3,4,5\n", "line 1, column 1: the cell is empty"),
        ('NFG 1 R "" { "A" "B" } { 1 2 }\n\n1 2 3 4\n', "a game of Gambit"),
        ("%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 5\n", "Matrix Market"),
        ("begin\n2 3 integer\n1 2 3\n4 5 6\nend\n", "a cdd/lrs file"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_table(text)


@pytest.mark.parametrize("index", [("0", "1"), ("7", "3"), ("a", "b")])
def test_a_data_frame_without_names(index):
    assert parse_table(",0,1\n{},5,6\n{},7,8\n".format(*index)).rows == [[5, 6], [7, 8]]


def test_names_cannot_be_formulas_and_come_back():
    names = ("=1+1", "+a", "-b", "@c", "d;=e", "f,g")
    line = header_line(names)
    assert line == "'=1+1,'+a,'-b,'@c,d;'=e,\"f,g\"\n"
    assert parse_table(line + "1,2,3,4,5,6\n").names == names


@given(st.lists(st.sampled_from([*'01,,;\t \n\n".-#x=', "<=", "\u00a0"]), max_size=25))
def test_any_text_gives_a_table_or_an_input_error(pieces):
    try:
        table = parse_table("".join(pieces))
    except InputError:
        return
    assert len({len(row) for row in table.rows}) == 1
