import itertools
import json
from pathlib import Path

import pytest

from extremal.formats.cdd import parse_cdd

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
SOLID = EXAMPLES / "truncated_octahedron.ine"
WEDGE = "begin\n3 3 integer\n0 1 0\n0 0 1\n-1 2 2\nend\n"


def test_vertices_and_back(command):
    there = command("vertices", SOLID)
    signed = itertools.product([0], [1, -1], [2, -2])
    corners = {(1, *corner) for row in signed for corner in itertools.permutations(row)}
    assert sorted(map(tuple, parse_cdd(there.stdout).rows)) == sorted(corners)
    assert there.stderr == f"{SOLID}: read 14 inequalities in dimension 3; found 24 vertices\n"
    back = command("facets", "-", stdin=there.stdout)
    assert sorted(parse_cdd(back.stdout).rows) == sorted(parse_cdd(SOLID.read_text()).rows)
    assert back.stderr == "standard input: read 24 points in dimension 3; found 14 facets\n"


def test_each_verb_removes_redundancy(command):
    assert command("vertices", "-", "--count", stdin="0\n1\n2\n").stdout == "2\n"
    outcome = command("facets", "-", "--as", "inequalities", stdin="1,5\n1,6\n")
    assert parse_cdd(outcome.stdout).rows == [[5, -1]]
    assert "read 2 inequalities in dimension 1; found 1 facet\n" in outcome.stderr


def test_json(command):
    result = json.loads(command("vertices", "-", "--json", stdin=WEDGE).stdout)
    assert (result["format_version"], result["kind"], result["lines"]) == (1, "vertices", [])
    assert sorted(result["vertices"]) == [["0", "1/2"], ["1/2", "0"]]
    assert sorted(result["rays"]) == [["0", "1"], ["1", "0"]]
    facets = json.loads(command("facets", "-", "--json", stdin=WEDGE).stdout)["facets"]
    assert (["-2", "-2"], "-1") in zip(facets["A"], facets["b"])
    counts = json.loads(command("vertices", "-", "--json", "--count", stdin=WEDGE).stdout)
    assert (counts["vertices"], counts["rays"], counts["lines"]) == (2, 2, 0)


def test_names_carry_through(command, tmp_path):
    result = json.loads(command("vertices", EXAMPLES / "workshop.csv", "--json").stdout)
    assert result["names"] == ["chairs", "tables"]
    assert ["70/11", "60/11"] in result["vertices"]
    assert not command("facets", "-", "-o", "out.csv", stdin="=cmd(),é\n0,0\n0,1\n1,0\n").stdout
    header, *rows = (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()
    assert header == "'=cmd(),é,relation,rhs"
    assert sorted(rows) == ["-1,0,<=,0", "0,-1,<=,0", "1,1,<=,1"]


def test_an_empty_set_is_an_answer(command):
    outcome = command("vertices", "-", stdin="1,<=,0\n1,>=,1\n")
    assert (outcome.returncode, parse_cdd(outcome.stdout).rows) == (0, [])
    assert "the set is empty" in outcome.stderr


def test_an_unused_option_gets_a_warning(command):
    outcome = command("vertices", "-", stdin=WEDGE + "printcobasis\n")
    assert outcome.returncode == 0
    assert "warning: standard input, line 7: the option 'printcobasis' is ign" in outcome.stderr


@pytest.mark.parametrize(
    ("text", "options", "code", "message"),
    [
        (WEDGE.replace("-1", "x"), [], 2, "in.ine, line 5: 'x' is not a number"),
        (WEDGE, ["--as", "points"], 2, "cannot be read as points"),
        (WEDGE, ["--threads", "0"], 2, "positive whole number"),
        (WEDGE, ["--time-limit", "nan"], 2, "number of seconds"),
        (WEDGE, ["--method", "magic"], 2, "invalid choice"),
        (None, ["--time-limit", "0.1"], 3, "time limit"),
    ],
)
def test_a_failure_leaves_the_old_output(command, tmp_path, endless, text, options, code, message):
    (tmp_path / "in.ine").write_text(text or endless.read_text())
    (tmp_path / "out.ext").write_text("old")
    outcome = command("vertices", "in.ine", "-o", "out.ext", *options)
    assert (outcome.returncode, outcome.stdout) == (code, "")
    assert message in outcome.stderr
    assert (tmp_path / "out.ext").read_text() == "old"


def test_a_bad_output_path_is_refused_before_the_work(command, endless):
    outcome = command("vertices", endless, "-o", "absent/out.ext")
    assert outcome.returncode == 2
    assert "absent/out.ext: cannot be written" in outcome.stderr
