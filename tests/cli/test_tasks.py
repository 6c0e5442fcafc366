"""The further tasks of `vertices` and `facets`, by option and by flag."""

import json
import re
from fractions import Fraction as F

import pytest

from extremal.cli import main
from extremal.formats.cdd import parse_cdd

# The box [0, 1] x [0, 2] x [0, 3]. Row 3 repeats row 2, and row 8 touches a corner.
BOX = """begin
8 4 integer
0 1 0 0
1 -1 0 0
2 -2 0 0
0 0 1 0
2 0 -1 0
0 0 0 1
3 0 0 -1
6 -1 -1 -1
end
"""
POINTS = "V-representation\nbegin\n5 3 integer\n0 0 1\n1 0 0\n1 1 1\n1 2 0\n0 0 2\nend\n"


@pytest.fixture
def run(tmp_path, capfd):
    def call(verb, text, *flags):
        (tmp_path / "input").write_text(text)
        return main([verb, str(tmp_path / "input"), *map(str, flags)]), *capfd.readouterr()

    return call


def notes(out, name):
    found = re.findall(rf"(?m)^\* {name} (\d+):(.*)", out)
    return {int(row): list(map(int, others.split())) for row, others in found}


@pytest.mark.parametrize("verb", ["vertices", "facets"])
@pytest.mark.parametrize(
    ("option", "flags"),
    [
        ("project 2 3 1", "--project 3,1"),
        ("eliminate 1 2", "--eliminate 2"),
        ("redund 0 0", "--redund"),
        ("volume", "--volume"),
        ("incidence", "--incidence"),
        ("adjacency", "--adjacency"),
        ("countonly", "--countonly"),
        ("maxoutput 3", "--maxoutput 3"),
    ],
)
def test_an_option_acts_as_its_flag_and_is_named(run, verb, option, flags):
    code, out, err = run(verb, BOX + option)
    assert (code, out) == run(verb, BOX, *flags.split())[:2] and out != run(verb, BOX)[1]
    assert f"acted on the file's {option.split()[0]}" in err and "ignored" not in err


def test_projection_and_volume(run):
    _, out, err = run("vertices", BOX + "project 2 3 1\nvolume")
    assert sorted(parse_cdd(out).rows) == [[1, 0, 0], [1, 0, 1], [1, 3, 0], [1, 3, 1]]
    assert "*Volume=3\n" in out and "volume 3;" in err
    assert "*Volume=6\n" in run("facets", BOX + "project 1 1\nvolume", "--eliminate", 1)[1]
    assert json.loads(run("facets", POINTS, "--volume", "--count", "--json")[1])["volume"] == "inf"
    assert run("vertices", "a,b\n1,2\n3,4\n", "--project", 2, "--csv")[1] == "b\n2\n4\n"


@pytest.mark.parametrize(
    ("text", "option", "redundant", "count"),
    [
        (BOX, "redund 0 0", "3 8", 6),
        (BOX, "redund 1 2", "2", 7),
        (BOX, "redund_list 2 4 8", "8", 7),
        (POINTS, "redund 0 0", "3 5", 3),
        (POINTS, "redund 1 1", "1", 4),
    ],
    ids=range(5),
)
def test_redundant_rows(run, text, option, redundant, count):
    out = run("facets" if text is BOX else "vertices", text + option)[1]
    assert f"* redundant rows: {redundant}\n" in out and len(parse_cdd(out).rows) == count


def test_implicit_equations_are_reported(run):
    result = json.loads(run("facets", BOX.replace("2 0 -1", "0 0 -1"), "--redund", "--json")[1])
    assert (result["implicit_rows"], result["redundant_rows"]) == ([3, 4], [2, 4, 7])


@pytest.mark.parametrize(("verb", "text"), [("vertices", BOX), ("facets", POINTS)], ids=range(2))
def test_incidence_names_the_input_rows(run, verb, text):
    out = run(verb, text, "--incidence")[1]
    given = list(enumerate(parse_cdd(text).rows, 1))
    assert notes(out, "incidence") == {
        k: [i for i, other in given if sum(a * b for a, b in zip(row, other)) == 0]
        for k, row in enumerate(parse_cdd(out).rows, 1)
    }


def test_adjacency_counts_the_rows_written(run):
    slab = "begin\n4 4 integer\n0 1 0 0\n1 -1 0 0\n0 0 1 0\n1 0 -1 0\nend\n"  # Its line is row 1.
    for text in (BOX, slab):
        out = run("vertices", text, "--adjacency")[1]
        points = [(k, row) for k, row in enumerate(parse_cdd(out).rows, 1) if row[0]]
        assert notes(out, "adjacency") == {
            k: [i for i, other in points if sum(a != b for a, b in zip(row, other)) == 1]
            for k, row in points
        }


def test_a_cut_list_says_so(run, endless):
    code, out, err = run("vertices", endless.read_text(), "--maxoutput", 5, "--time-limit", 30)
    assert (code, len(parse_cdd(out).rows)) == (3, 5) and "* incomplete" in out and "more" in err
    code, out, _ = run("vertices", BOX, "--maxoutput", 8, "--json")
    result = json.loads(out)
    assert (code, result["complete"]) == (0, True)
    assert max([*map(F, vertex)] for vertex in result["vertices"]) == [1, 2, 3]


@pytest.mark.parametrize("verb", ["vertices", "facets"])
@pytest.mark.parametrize(
    "text",
    ["begin\n2 3 integer\n-1 1 0\n0 -1 0\nend\n", "V-representation\nbegin\n0 3 integer\nend\n"],
    ids="HV",
)
def test_the_empty_set(run, verb, text):
    for flags in ("--volume --adjacency --incidence --redund", "--maxoutput 1", "--project 2"):
        code, _, err = run(verb, text, *flags.split())
        assert code == 0 and "the set is empty" in err


@pytest.mark.parametrize(
    ("option", "flags", "message"),
    [
        ("project 2 1 4", "", "line 12: project names a variable outside"),
        ("project 2 1 1", "", "twice"),
        ("project 1 1\neliminate 1 2", "", "line 13: eliminate cannot follow project"),
        ("redund 5 2", "", "line 12: redund takes"),
        ("maxoutput", "", "line 12: maxoutput takes"),
        ("", "--project 0", "from 1 to 3"),
        ("", "--incidence --csv", "no place in a table"),
    ],
)
def test_bad_tasks_are_named(run, option, flags, message):
    code, out, err = run("vertices", BOX + option, *flags.split())
    assert (code, out) == (2, "") and message in err
