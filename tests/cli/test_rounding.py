import json
from pathlib import Path

import pytest

from extremal.formats.cdd import parse_cdd

DODECAHEDRON = Path(__file__).parents[2] / "examples/dodecahedron.csv"
# A square pyramid whose apex has split in two.
PYRAMID = "begin\n5 4 real\n0 0 0 1\n1.0000001 1 0 -1\n1 -1 0 -1\n1 0 1 -1\n1 0 -1 -1\nend\n"


@pytest.mark.parametrize("form", [(), ("--csv",), ("--json",), ("--volume",)])
def test_the_hint_names_a_tolerance_that_works(command, form):
    (summary,) = command("facets", DODECAHEDRON, *form).stderr.splitlines()
    assert "36 facets" in summary and "nearly coplanar" in summary
    assert command("facets", DODECAHEDRON, *summary.split()[-2:], "--count").stdout == "12\n"


def test_the_result_is_marked(command):
    assert "vertices nearly coincide" in command("vertices", "-", stdin=PYRAMID).stderr
    text = command("vertices", "-", "--tolerance", "1e-6", stdin=PYRAMID)
    assert len(parse_cdd(text.stdout).rows) == 5
    assert "* approximate" in text.stdout and "approximate" in text.stderr
    assert "try" not in text.stderr
    stored = json.loads(
        command("vertices", "-", "--tolerance=1e-6", "--json", stdin=PYRAMID).stdout
    )
    assert (stored["approximate"], stored["tolerance"], len(stored["vertices"])) == (True, 1e-6, 5)


def test_well_separated_vertices_get_no_hint(command):
    assert "tolerance" not in command("vertices", DODECAHEDRON).stderr


def test_other_tasks(command):
    shadow = command("vertices", "-", "--tolerance=1e-6", "--project", 1, 3, stdin=PYRAMID)
    assert len(parse_cdd(shadow.stdout).rows) == 3
    ignored = command("vertices", "-", "--tolerance=1e-6", stdin=PYRAMID + "incidence\n")
    assert ignored.returncode == 0 and "'incidence' is ignored" in ignored.stderr
    for flags in (["--tolerance=1e-6", "--incidence"], ["--tolerance=0"], ["--tolerance=x"]):
        refused = command("vertices", "-", *flags, stdin=PYRAMID)
        assert refused.returncode == 2 and "tolerance" in refused.stderr
