import gzip
import sys
from fractions import Fraction as F

import pytest

from extremal import InputError
from extremal.formats.mps import model_kind, parse_model, read_model

pytest.importorskip("highspy")

MPS = """\
NAME mix
OBJSENSE
    MAX
ROWS
 N gain
 L cap
 G need
 E total
COLUMNS
    x gain 0.12345678901234567890123 cap 1
    x total 1
    y gain 2 need 0.1
    y total 1
RHS
    rhs cap 0.3 need -1
    rhs total 5 gain -7
RANGES
    rng cap 0.1
BOUNDS
 FR bnd y
 UP bnd x 4
ENDATA
"""
LP = """\
Minimize
 cost: 0.1 x + 3 y + [ x^2 + 0.3 x*y ]/2
Subject To
 first: x + y >= 1
Bounds
 y free
End
"""


def test_numbers_are_taken_as_written():
    model = parse_model(MPS, "mps")
    assert (model.c, model.offset, model.maximize) == ([F("0.12345678901234567890123"), 2], 7, True)
    assert (model.A, model.b) == ([[1, 0], [-1, 0], [0, F(-1, 10)]], [F(3, 10), F(-1, 5), 1])
    assert (model.A_eq, model.b_eq, model.lb, model.ub) == ([[1, 1]], [5], [0, None], [4, None])
    assert (model.names, model.row_names, model.Q) == (("x", "y"), ("cap", "cap", "need"), None)


@pytest.mark.parametrize(
    "number", ["1e-14", "1e-400", "0.12345678901234567890124", "9" * 25, "1" + "0" * 999]
)
def test_numbers_that_floats_would_lose(number):
    text = MPS.replace("need 0.1", f"need {number}").replace("cap 0.3", f"cap {number}")
    model, x = parse_model(text.replace("x 4", f"x {number}"), "mps"), F(number)
    assert (model.A[2], model.b[:2], model.ub[0]) == ([0, -x], [x, F(1, 10) - x], x)


@pytest.mark.parametrize("infinity", ["1e20", "1E+30", "1" + "0" * 30, f"{1e30:f}"])
def test_the_usual_infinities(infinity):
    assert parse_model(MPS.replace("x 4", f"x {infinity}"), "mps").ub == [None, None]


@pytest.mark.parametrize("sense", ["OBJSENSE MAXIMIZE", "objsense max", "OBJSENSE\n\n maximise"])
def test_spellings_of_the_sense(sense):
    assert parse_model(MPS.replace("OBJSENSE\n    MAX", sense), "mps").maximize


def test_typographic_relations():
    assert parse_model(LP.replace(">=", "≥"), "lp") == parse_model(LP, "lp")


def test_the_hessian_is_symmetric():
    model = parse_model(LP, "lp")
    assert (model.Q, model.c) == ([[1, F(3, 20)], [F(3, 20), 0]], [F(1, 10), 3])


@pytest.mark.parametrize(("text", "kind"), [(MPS, "mps"), (LP, "lp")], ids=["mps", "lp"])
def test_files_are_known_by_their_text_however_saved(tmp_path, text, kind):
    path = tmp_path / "model.txt.gz"
    path.write_bytes(gzip.compress(text.replace("\n", "\r\n").encode("utf-16")))
    assert read_model(path) == parse_model(text, kind)
    assert model_kind("cube.ine", "begin 1 2 integer 0 1 end\nmaximize 0 1") is None


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        (LP.replace("x + y", "x + 1e-14 y + y"), "lp", "1e-14"),
        (LP.replace("End", "General\n y\nEnd").replace("+ [ x^2 + 0.3 x*y ]/2", ""), "lp", "'y'"),
        (MPS.replace("y total", "y totl"), "mps", "totl"),
        (MPS.replace("y gain 2", "y gain 2,5"), "mps", "2,5"),
        (MPS.replace("y gain 2", "y gain 1/3"), "mps", "1/3"),
        (MPS.replace("y gain 2", "y gain two"), "mps", "two"),
        (MPS.replace("ENDATA", ""), "mps", "MPS|file"),
        (MPS.replace("MAX", "MOST"), "mps", "MOST"),
        ("hello", "lp", "hello|LP|line 1"),
    ],
    ids=range(9),
)
def test_nothing_is_dropped_in_silence(text, kind, message):
    with pytest.raises(InputError, match=message):
        parse_model(text, kind)


def test_without_highspy_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(InputError, match=r"extremal\[mps\]"):
        parse_model(LP, "lp")


@pytest.mark.parametrize("dash", "\u2212\u2013\u2014")
def test_a_dash_is_no_part_of_a_name(dash):
    model = parse_model(LP.replace("first: x", f"first: {dash}x"), "lp")
    assert (model.names, model.A) == (("x", "y"), [[1, -1]])


def test_an_indented_file_is_told_by_its_text():
    assert model_kind("-", MPS.replace("\n", "\n  ")) == "mps"


def test_a_dash_of_mac_os_roman_is_no_part_of_a_name():
    text = LP.replace("first: x", "first: \u2013x").encode("mac_roman").decode("cp1252")
    with pytest.raises(InputError, match=r"line \d+: .* minus sign of another code page"):
        parse_model(text, "lp")
