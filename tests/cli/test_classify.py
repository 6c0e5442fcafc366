"""`extremal classify` and `extremal lcp --explain`."""

import argparse
import json

import numpy as np
import pytest
from scipy import io, sparse

from extremal import InputError
from extremal.cli import lcp_explain
from extremal.cli.dispatch import main
from extremal.cli.shared import add_shared_options
from extremal.formats.lcp import read_lcp

FILES = {
    "m.json": '{"M": [[1, -1], [-2, 2]]}',
    "bare.json": "[[1, -1], [-2, 2]]",
    "lcp.json": '{"M": [[1, -1], [-2, 2]], "q": [-1, 2]}',
    "m.csv": "1,-1\n-2,2\n",
    "lcp.csv": "1,-1,-1\n-2,2,2\n",
    "wide.csv": "1,2,3\n",
    "pairs.json": '{"A": [[1, 1]], "b": [1], "pairs": [[0, 1]]}',
}


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    io.mmwrite("m.mtx", sparse.coo_matrix([[1, -1], [-2, 2]]))
    return lambda *arguments: (main(arguments), *capfd.readouterr())


@pytest.mark.parametrize("name", ["m.json", "bare.json", "lcp.json", "m.csv", "lcp.csv", "m.mtx"])
def test_json(run, name):
    code, out, _ = run("classify", name, "--json")
    result = json.loads(out)
    assert code == 0 and result["kind"] == "classify"
    assert result["classes"]["K0"]["holds"] is True
    assert result["classes"]["P"]["witness"] == [0, 1]
    assert result["blocks"]["singular"] == [[0, 1]] and result["null_rays"] == [["1", "1"]]


def test_chosen_classes(run):
    code, out, err = run("classify", "m.csv", "--class", "k0,P", "--d", "1/2,3")
    assert code == 0 and "1 yes, 1 no" in err and "copositive" not in out


def test_a_time_limit_leaves_a_report(run):
    B = np.random.default_rng(0).integers(-2, 3, (45, 50))
    np.save("hard.npy", B @ B.T * np.arange(1, 46) ** 2)
    code, out, _ = run("classify", "hard.npy", "--time-limit", "0.3", "--json")
    assert code == 3 and json.loads(out)["classes"]["P"]["holds"] is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["classify", "wide.csv"], "must be square"),
        (["classify", "pairs.json"], "'M' is missing"),
        (["classify", "m.csv", "--class", "X"], "not a class"),
        (["classify", "m.csv", "--d", "1,0"], "must be positive"),
    ],
)
def test_bad_input(run, arguments, message):
    code, out, err = run(*arguments)
    assert (code, out) == (2, "") and message in err


@pytest.fixture
def explain(run, capfd):
    def call(*arguments):
        parser = argparse.ArgumentParser()
        add_shared_options(parser, file_help="")
        args = parser.parse_args(arguments)
        return lcp_explain.run(args, read_lcp(args.file)), capfd.readouterr().out

    return call


def test_explain(explain):
    code, out = explain("lcp.json")
    assert code == 0 and "There are infinitely many solutions, because M is K0" in out
    result = json.loads(explain("lcp.csv", "--json")[1])
    assert result["position"] == "boundary"
    assert result["has_ray"]["witness"] == [["1", "0"], ["1", "1"]]
    assert [cone["support"] for cone in result["cones"]] == [[0], [0, 1]]
    with pytest.raises(InputError, match="standard LCP"):
        explain("pairs.json")
