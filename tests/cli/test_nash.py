"""`extremal nash`."""

import json
from pathlib import Path

import numpy as np

EXAMPLE = Path(__file__).resolve().parents[2] / "examples/battle_of_the_sexes.nfg"
SEGMENT = "2 2\n-3 3\n-3 5\n\n2 7\n4 2\n"


def test_labels_are_shown(command):
    outcome = command("nash", EXAMPLE)
    assert outcome.returncode == 0
    assert "  Row     Opera: 3/5, Football: 2/5\n" in outcome.stdout
    assert "read a 2 x 2 game; found 3 extreme equilibria in 3 components" in outcome.stderr


def test_json(command):
    result = json.loads(command("nash", "-", "--json", stdin=SEGMENT).stdout)
    assert result["equilibria"] == [
        {"x": ["0", "1"], "y": ["1", "0"], "payoffs": ["-3", "4"]},
        {"x": ["2/7", "5/7"], "y": ["1", "0"], "payoffs": ["-3", "24/7"]},
    ]
    assert result["complete"] and result["maximal_subsets"] == result["components"] == [[0, 1]]


def test_empty_and_repeated_labels_are_told_apart(command):
    game = '{"A": [[1], [1], [1]], "B": [[0], [0], [0]], "row_labels": ["a", "a", ""]}'
    printed = command("nash", "-", stdin=game).stdout
    assert all(text in printed for text in ("a#1: 1", "a#2: 1", " #3: 1", "subset 1: 1 2 3"))


def test_one_equilibrium(command):
    result = json.loads(command("nash", EXAMPLE, "--label", 1, "--json").stdout)
    assert [e["x"] for e in result["equilibria"]] == [["0", "1"]] and not result["complete"]
    assert command("nash", EXAMPLE, "--label", 4).returncode == 2


def test_three_players(command):
    outcome = command("nash", "-", stdin='NFG 1 R "" { "a" "b" "c" } { 1 1 1 } 0 0 0')
    assert outcome.returncode == 2 and "three players is not supported" in outcome.stderr


def test_time_limit(command, tmp_path):
    A, B = np.random.default_rng(0).integers(0, 1000, (2, 45, 45)).tolist()
    game = json.dumps({"A": A, "B": B})
    outcome = command("nash", "-", "--json", "--time-limit", 0.2, stdin=game)
    assert outcome.returncode == 3 and json.loads(outcome.stdout)["complete"] is False
    assert command("nash", "-", "-o", "out", "--time-limit", 0.1, stdin=game).returncode == 3
    assert not (tmp_path / "out").exists()
