"""The three kinds of game file."""

from fractions import Fraction

import pytest

from extremal import InputError
from extremal.formats.game import read_game

A, B = [[1, 0, Fraction(1, 2)], [-2, 0, 30]], [[4, 0, 5], [Fraction(1, 3), 0, 6]]
HEADER = 'NFG 1 R "a \\"title\\"\nof two lines" { "Ann" "Bo" }\n'
LABELS = '{ { "up" "down" } { "l" "" "{r}, \\"x\\"" } }\n'
PAYOFFS = "1 4 -2 1/3 0 0 0 0 .5 5 3e1 6\n"
OUTCOMES = '{ { "a" 0.5, 5 } { "" 1 4 } { "b" -2,1/3 } { "c" 30, 6 } }\n2 3 0 0 1 4\n'
LRSNASH = "2 3\n\n1 0 0.5\n-2 0 30\n\n4 0 5\n1/3 0 6\n"
JSON = '{"A": [[1, 0, 0.5], [-2, 0, 30]], "B": [[4, 0, 5], ["1/3", 0, 6]]}'


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "game").write_bytes(text.encode(encoding))
        return read_game(tmp_path / "game")

    return read


@pytest.mark.parametrize("strategies", ["{ 2 3 }", LABELS])
@pytest.mark.parametrize("comment", ["", '"a comment"\n'])
@pytest.mark.parametrize("body", [PAYOFFS, OUTCOMES])
def test_every_form_of_nfg(read, strategies, comment, body):
    game = read(HEADER + strategies + comment + body)
    assert (game.A, game.B, game.players) == (A, B, ("Ann", "Bo"))
    assert game.column_labels == (("l", "", '{r}, "x"') if strategies == LABELS else None)


@pytest.mark.parametrize("text", [LRSNASH, "# note\n" + LRSNASH, JSON, HEADER + LABELS + PAYOFFS])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(read, text, encoding):
    game = read(text.replace("\n", "\r\n"), encoding)
    assert (game.A, game.B) == (A, B)


def test_text_after_an_lrsnash_game_gets_a_warning(read):
    with pytest.warns(UserWarning, match="line 8"):
        assert read(LRSNASH + "from a book\n").B == B


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('NFG 1 R "" { "1" "2" "3" } { 1 1 1 } 0 0 0', "three players is not supported"),
        ('{"A": [[[1]]], "B": [[[1]]], "C": [[[1]]]}', "three players is not supported"),
        ('EFG 2 R "" { "1" "2" }', "extensive form"),
        (HEADER + "{ 2 3 }\n" + PAYOFFS[:-3], "line 4: expected a payoff, but the file ends"),
        (HEADER + "{ 2 3 }\n" + PAYOFFS + "7", "line 5: a 2 x 3 game is complete"),
        (HEADER + "{ 999999999 999999999 } 1 2", "the file ends"),
        (HEADER + "{ 0 3 }", "needs a strategy"),
        (HEADER + LABELS + OUTCOMES.replace("1 4\n", "1 5\n"), "line 5: there is no outcome 5"),
        (HEADER + '{ { "up', "line 3: a quotation mark"),
        (LRSNASH + "7", "line 8: a 2 x 3 game has 12 payoffs"),
        (LRSNASH[:-3], "ends after 11"),
        (LRSNASH.replace("0.5", "0,5"), "line 3: '0,5' is not a number"),
        ("rows columns", "line 1: expected the numbers of rows"),
        ("H-representation\nbegin\n1 2 integer\n0 1\nend", "a polyhedron, not a game"),
        (JSON[:-1] + ', "row_labels": ["one"]}', "row_labels must be a list of 2"),
        ('{"A": [[1]]}', "'B' is missing"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
