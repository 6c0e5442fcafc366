"""`extremal lcp --all`."""

import json

import numpy as np


def test_table_with_a_segment_of_solutions(command, tmp_path):
    (tmp_path / "p.csv").write_text("-1,-1,1\n-1,-1,1\n")
    outcome = command("lcp", "p.csv", "--all")
    assert outcome.stdout.splitlines()[:6] == [
        "Vertices:",
        "  0 0",
        "  0 1",
        "  1 0",
        "Piece 1: vertices 1",
        "Piece 2: vertices 2 3",
    ]
    assert "infinitely many solutions: 3 vertices and 0 rays in 2 convex pieces" in outcome.stderr


def test_pairs_as_json(command):
    problem = '{"A": [[2, 1, -1]], "b": [1], "pairs": [[0, 1]]}'
    result = json.loads(
        command("lcp", "-", "--all", "--json", "--method", "dd", stdin=problem).stdout
    )
    assert result["pieces"] == [
        {"vertices": [["0", "1", "0"]], "rays": [["0", "1", "1"]]},
        {"vertices": [["1/2", "0", "0"]], "rays": [["1", "0", "2"]]},
    ]
    assert (result["complete"], result["is_finite"]) == (True, False)
    assert result["components"] == [[0], [1]]


def test_no_solution_is_an_answer(command):
    outcome = command("lcp", "-", "--all", stdin='{"M": [[0, 1], [1, 0]], "q": [-1, 1]}')
    assert (outcome.returncode, outcome.stdout) == (0, "There is no solution.\n")


def test_cap(command):
    problem = json.dumps({"M": (-np.eye(70, dtype=int)).tolist(), "q": [1] * 70})
    outcome = command("lcp", "-", "--all", "--json", "--max-solutions", 3, stdin=problem)
    result = json.loads(outcome.stdout)
    assert (outcome.returncode, result["complete"], len(result["vertices"])) == (3, False, 3)


def test_bounds_are_refused(command):
    outcome = command("lcp", "-", "--all", stdin='{"M": [[1]], "q": [1], "ub": [2]}')
    assert outcome.returncode == 2 and "bounds" in outcome.stderr
