"""`extremal lcp`, from a file to its output."""

import json

import numpy as np
import pytest
from scipy import io, sparse

from extremal.cli import main

PLAIN = {"M": [[2, 1], [1, 2]], "q": [-5, -6]}


@pytest.fixture
def lcp(tmp_path, capsys, monkeypatch):
    """Run the verb on a problem, or on a file's name. Gives the exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(problem, *options):
        if isinstance(problem, dict):
            (tmp_path / "problem.json").write_text(json.dumps(problem))
            problem = "problem.json"
        code = main(["lcp", problem, *options])
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in options else out, err

    return run


def test_text_from_standard_input(command):
    outcome = command("lcp", "-", "--method", "lemke", "--path", stdin="2,1,-5\n1,2,-6\n")
    assert "z: 4/3 7/3\nw: 0 0\npath: z0 for w2, z2 for w1, z1 for z0\n" in outcome.stdout
    assert outcome.stderr.endswith("read an LCP of order 2; solved exactly, in 3 pivots\n")


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (PLAIN, {"status": "solved", "z": ["4/3", "7/3"], "exact": True}),
        (PLAIN | {"ub": [1, None]}, {"z": ["1", "5/2"], "w": ["-1/2", "0"]}),
        (PLAIN | {"lb": [3, "-inf"]}, {"z": ["3", "3/2"]}),
        (PLAIN | {"require_at_most": 1}, {"status": "infeasible"}),
        ({"M": [[1, -1], [-2, 2]], "q": [-1, 1]}, {"certificate": ["2", "1"]}),
        ({"M": [[0, 1], [1, 0]], "q": [-1, 1]}, {"status": "unsolvable"}),
        ({"A": [[1, 1], [1, 0]], "b": [2, 0], "pairs": [[0, 1]]}, {"x": ["0", "2"]}),
        ({"A": [[1, 0], [0, 1]], "b": [1, 1], "pairs": [[0, 1]]}, {"status": "unsolvable"}),
        ({"A": [[1, 1]], "b": [-1], "pairs": []}, {"certificate": ["-1"]}),
    ],
)
def test_json(lcp, problem, expected):
    code, result, _ = lcp(problem, "--json")
    assert code == 0 and result["format_version"] == 1
    assert {key: result[key] for key in expected} == expected


def test_a_sparse_file_and_a_warm_start(lcp):
    M, q = sparse.diags([-1.0, 2.5, -1.0], [-1, 0, 1], (300, 300)), np.sin(np.arange(300) / 9)
    io.savemat("problem.mat", {"M": M, "q": q, "ub": 1.5})
    assert lcp("problem.mat", "-o", "first.json")[0] == 0
    _, result, summary = lcp("problem.mat", "--start", "first.json", "--json")
    z = np.array(result["z"])
    assert abs(np.clip(z - M @ z - q, 0, 1.5) - z).max() < 1e-9 and z.max() == 1.5
    assert result["pivots"] == 0 and "a sparse LCP of order 300 with bounds" in summary


def test_the_arithmetic_can_be_forced(lcp):
    np.savez("problem.npz", M=[[0.1]], q=[-0.3])
    assert lcp("problem.npz", "--exact", "--json")[1]["z"] == ["3"]
    assert lcp(PLAIN, "--float", "--json")[1]["z"] == pytest.approx([4 / 3, 7 / 3])


def test_all_solutions(lcp):
    assert len(lcp({"M": [[1, 2], [2, 1]], "q": [-1, -1]}, "--all", "--json")[1]["vertices"]) == 3


def test_explain(lcp):
    code, result, _ = lcp(PLAIN, "--explain", "--json")
    assert (code, result["kind"], result["position"]) == (0, "lcp-explain", "interior")


def test_a_limit(lcp):
    code, result, _ = lcp(PLAIN, "--time-limit", "0", "--json")
    assert (code, result["status"]) == (3, "limit")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--method", "mohan"], "problem.json: the method 'mohan' needs a Z-matrix"),
        (["--method", "dd"], "needs --all"),
        (["--max-solutions", "2"], "needs --all"),
        (["--all", "--method", "lemke"], "must be one of"),
        (["--all", "--float"], "one solution only"),
    ],
)
def test_refusals(lcp, options, message):
    code, out, err = lcp(PLAIN, *options)
    assert (code, out) == (2, "") and message in err
