"""`extremal lp` and `extremal decompose`."""

import json
import re
import shutil
import subprocess
from fractions import Fraction as F
from pathlib import Path

import pytest

from extremal.cli import main

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
TRIANGLE = "linearity 1 1\nbegin\n4 4 rational\n0 0 0 1\n0 1 0 0\n0 0 1 0\n3 -1/2 -1/2 0\nend\n"


@pytest.fixture
def verb(tmp_path, capfd):
    def run(name, text, *options, ending=".ine"):
        path = text if isinstance(text, Path) else tmp_path / f"input{ending}"
        if not isinstance(text, Path):
            path.write_text(text)
        return main([name, str(path), *map(str, options)]), *capfd.readouterr()

    return run


def test_a_cdd_objective_with_its_constant(verb):
    code, out, err = verb("lp", TRIANGLE + "maximize 10 1 2 0\n")
    assert (code, "found the maximum" in err) == (0, True)
    assert out == "status: optimal\nvalue: 22\nx: 0 6 0\nduals (inequalities): row2=1 row4=4\n"


def test_flags_replace_the_objective(verb):
    text = TRIANGLE + "maximize 10 1 2 0\n"
    assert "value: 10\n" in verb("lp", text, "--minimize")[1]
    assert "value: -3\n" in verb("lp", text, "--objective", "-1/2,0,0")[1]
    points = "V-representation\nbegin\n2 2 integer\n1 3\n1 5\nend\n"
    assert "value: 10\n" in verb("lp", points, "--objective", 2, "--maximize")[1]


def test_json_in_and_out(verb):
    problem = '{"c": [1, 1], "A": [[1, 1]], "b": [-1], "lb": [0, 0]}'
    code, out, _ = verb("lp", problem, "--json", ending=".json")
    result = json.loads(out)
    assert (code, result["status"], result["farkas"]["lower"]) == (0, "infeasible", ["1", "1"])
    assert "ray: -1\n" in verb("lp", '{"c": [1]}', ending=".json")[1]
    assert verb("lp", problem, "--time-limit", 0, ending=".json")[:2] == (3, "status: limit\n")


def test_an_lp_file(verb):
    pytest.importorskip("highspy")
    assert "x: tables=16 chairs=26\n" in verb("lp", EXAMPLES / "furniture.lp")[1]
    integer = (EXAMPLES / "furniture.lp").read_text().replace("End", "General\n tables\nEnd")
    assert verb("lp", integer, ending=".lp")[0] == 2
    assert "value: 177\n" in verb("lp", integer, "--relax", ending=".lp")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("lp", TRIANGLE), "no objective"),
        (("lp", TRIANGLE + "maximize 1 2\n"), "line 9: maximize takes a constant and 3"),
        (("lp", TRIANGLE + "maximize 0 1 2 3\nminimize 0 1 2 3\n"), "second objective"),
        (("lp", TRIANGLE, "--objective", "1,2"), "must have 3"),
        (("decompose", TRIANGLE, "--point", "1,x,0"), "'x'"),
        (("decompose", TRIANGLE, "--point", 5, 5, 0), "violates row 4, x1 + x2 <= 6"),
        (("decompose", TRIANGLE, "--point", 1, 1, 1), "violates row 1, -x3 == 0"),
        (("decompose", TRIANGLE, "--point", 1, 1, 0, "--tolerance", -1), "tolerance"),
    ],
    ids=range(8),
)
def test_bad_input_is_named(verb, arguments, message):
    code, out, err = verb(*arguments)
    assert (code, out) == (2, "") and message in err


def test_decompose(verb, tmp_path):
    expected = ["1/2 * vertex 0 0 0", "1/3 * vertex 0 6 0", "1/6 * vertex 6 0 0"]
    assert sorted(verb("decompose", TRIANGLE, "--point", "1,2,0")[1].splitlines()) == expected
    _, out, err = verb("decompose", TRIANGLE, "--point", "1 2 1e-9", "--tolerance", "1e-6")
    assert "nearest point" in err and len(out.splitlines()) == 3
    table = tmp_path / "shares.csv"
    table.write_text("0.5,0.25,0.25\n0.25,0.5,0.25\n0.25,0.25,0.5\n")
    result = json.loads(verb("decompose", EXAMPLES / "lottery.ine", "--point", table, "--json")[1])
    terms = list(zip(map(F, result["weights"]), result["vertices"]))
    assert [str(sum(w * int(v[j]) for w, v in terms)) for j in range(9)] == result["point"]


@pytest.mark.skipif(not shutil.which("scdd_gmp"), reason="cddlib is not installed")
def test_every_example_agrees_with_cddlib(verb, shared, tmp_path):
    examples = sorted((shared / "data/examples").glob("*.ine"))
    programs = [path for path in examples if re.search(r"(?m)^m..imize", path.read_text())]
    assert len(programs) >= 7
    for path in programs:
        result = json.loads(verb("lp", path, "--json")[1])
        # Exact cddlib takes no decimals.
        text = re.sub(r"-?\d*\.\d+|-?\d+\.(?=\s)", lambda n: str(F(n[0])), path.read_text())
        (tmp_path / "peer.ine").write_text(text.replace(" real", " rational"))
        subprocess.run(["scdd_gmp", "peer.ine"], cwd=tmp_path, capture_output=True, timeout=120)
        printed = (tmp_path / "peer.lps").read_text()
        (tmp_path / "peer.lps").unlink()
        if value := re.search(r"optimal_value :\s*(\S+)", printed):
            assert F(result["value"]) == F(value[1]), path.name
        else:
            assert result["status"] == (
                "unbounded" if "dual" in printed.split("LP status")[1][:40] else "infeasible"
            )
