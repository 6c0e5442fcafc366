"""`extremal qp`, and the files that it reads."""

import json
from pathlib import Path

import pytest

TONE = Path(__file__).resolve().parents[2] / "examples" / "tone_qp.json"

LP = """Maximize
 obj: -2 x + 3 y + [ - x^2 - 2 x * y + y^2 ] / 2 + 0.1
Subject To
 a: x + y <= 2
 b: x - y <= 1
 c: x - y >= -1
End
"""
MPS = """NAME tone
ROWS
 N obj
 L a
 L b
 L c
COLUMNS
 x obj 2 a 1
 x b 1 c -1
 y obj -3 a 1
 y b -1 c 1
RHS
 rhs a 2 b 1
 rhs c 1
QUADOBJ
 x x 1
 x y 1
 y y -1
ENDATA
"""


def test_text(command):
    outcome = command("qp", TONE)
    assert outcome.returncode == 0 and "nonconvex" in outcome.stderr
    assert outcome.stdout.splitlines() == [
        "status: optimal",
        "value: -15/4",
        "x: 1/2 3/2",
        "multipliers (inequalities): 0 0 4",
    ]


@pytest.mark.parametrize(
    ("name", "text", "value"), [("a.lp", LP, "77/20"), ("a.mps", MPS, "-15/4")]
)
def test_model_files(command, tmp_path, name, text, value):
    pytest.importorskip("highspy")
    (tmp_path / name).write_text(text)
    result = json.loads(command("qp", name, "--json").stdout)
    assert (result["value"], result["x"], result["names"]) == (value, ["1/2", "3/2"], ["x", "y"])


def test_unbounded_unless_the_sense_is_turned(command):
    problem = '{"Q": [[2]], "lb": [0], "ub": [null], "sense": "max", "offset": 5}'
    result = json.loads(command("qp", "-", "--json", stdin=problem).stdout)
    assert (result["status"], result["ray"]) == ("unbounded", ["1"])
    assert "value: 5\n" in command("qp", "-", "--minimize", stdin=problem).stdout


def test_kkt_points(command):
    outcome = command("qp", "-", "--kkt", stdin='{"Q": [[-2]], "lb": -1, "ub": 2}')
    assert outcome.stdout == "value -4 at 2\nvalue -1 at -1\nvalue 0 at 0\n"


def test_a_limit(command):
    outcome = command("qp", TONE, "--time-limit", 0, "--json")
    assert outcome.returncode == 3 and json.loads(outcome.stdout)["status"] == "limit"
    outcome = command("qp", TONE, "--time-limit", 0, "--json", "--kkt")
    assert outcome.returncode == 3 and not json.loads(outcome.stdout)["complete"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"c": [1]}', "'Q' is missing"),
        ('{"Q": [[1, 2]]}', "must be square"),
        ('{"Q": [[1]], "sense": "up"}', "sense is 'up'"),
        ("1 2 3", "expected a JSON object"),
    ],
)
def test_bad_files(command, text, message):
    outcome = command("qp", "-", stdin=text)
    assert outcome.returncode == 2 and message in outcome.stderr and not outcome.stdout
