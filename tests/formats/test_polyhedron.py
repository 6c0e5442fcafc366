import json
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest

import extremal as ex
from extremal.polyhedra.cones import METHODS

P = ex.Polyhedron
SETS = {
    "triangle": lambda: P.from_generators([[0, 0], ["1/3", 0], [0, "-5/7"]]),
    "unbounded": lambda: P.from_generators([[1, 0], [0, 1]], rays=[[1, 2], [2, 1]]),
    "cone": lambda: P.from_generators([[0, 0]], rays=[[1, 2], [2, 1]]),
    "strip": lambda: P.from_inequalities([[1, 1], [-1, -1]], [1, 2]),
    "flat": lambda: P.from_standard_form([[1, 2, 3]], [6]),
    "point": lambda: P.from_generators([[1, "1/2"]]),
    "space": lambda: P.from_inequalities([[0, 0]], [1]),
    "empty": lambda: P.from_inequalities([[1, 0], [-1, 0]], [0, -1]),
    "huge": lambda: P.from_generators([[10**10_000], [Fraction(1, 3)]]),
}


def generators(polyhedron):
    """A canonical form, for sets whose lines are one line or the whole space."""
    lines = {max(line, tuple(-x for x in line)) for line in polyhedron.lines}
    return set(polyhedron.vertices), set(polyhedron.rays), lines, polyhedron.vertices.shape[1]


@pytest.fixture
def read_text(tmp_path):
    def read(text, name="input", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return ex.read(tmp_path / name, **options)

    return read


@pytest.mark.parametrize("representation", "VH")
@pytest.mark.parametrize("name", ["out.txt", "out.gz", "out.json", "out.csv", "out.TSV"])
@pytest.mark.parametrize("kind", SETS)
def test_what_is_written_reads_back(tmp_path, kind, name, representation):
    path = tmp_path / name
    ex.write(path, SETS[kind](), representation=representation)
    if (kind, representation) == ("empty", "V") and name.lower().endswith("sv"):
        assert path.read_text().replace("\t", ",") == "x1,x2\n"
    else:
        assert generators(ex.read(path)) == generators(SETS[kind]())


@pytest.mark.parametrize("program", [["lrs"], ["cddexec_gmp", "--rep"], ["scdd_gmp"]], ids=min)
@pytest.mark.parametrize("name", ["out.ine", "out.ext"])
@pytest.mark.parametrize("kind", sorted(SETS.keys() - {"huge"}))
def test_peers_read_what_is_written(tmp_path, read_text, kind, name, program):
    if not shutil.which(program[0]):
        pytest.skip(f"{program[0]} is not installed")
    ex.write(tmp_path / name, SETS[kind]())
    if (kind, name) == ("empty", "out.ext"):  # No rows, which the peers refuse.
        assert ex.read(tmp_path / name).is_empty
        return
    with open(tmp_path / name) as stdin:
        command = program if len(program) > 1 else [*program, name]
        done = subprocess.run(
            command, stdin=stdin, cwd=tmp_path, capture_output=True, text=True, timeout=30
        )
    answer = done.stdout
    if program == ["scdd_gmp"]:
        (result,) = {*tmp_path.glob("*.ine"), *tmp_path.glob("*.ext")} - {tmp_path / name}
        answer = result.read_text()
    assert generators(read_text(answer)) == generators(SETS[kind]())


def test_the_extension_chooses_the_representation(tmp_path):
    for name, first_line in (("a.EXT", "V-representation"), ("a.ine", "H-representation")):
        ex.write(tmp_path / name, SETS["triangle"]())
        assert (tmp_path / name).read_text().splitlines()[0] == first_line
    for options in ({}, {"representation": "X"}):
        with pytest.raises(ex.InputError, match="representation"):
            ex.write(tmp_path / "a.txt", SETS["triangle"](), **options)
    with pytest.raises(ex.InputError, match="a path and then a Polyhedron"):
        ex.write(SETS["triangle"](), "a.ine")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("nonnegative\nbegin 1 3 integer 6 -3 -2 end\nproject 1 1", {}),
        ("V-representation\nbegin 3 3 integer 7 0 0  2 4 0  1 0 3 end", {}),
        ("x y\n0 0\n2 0\n0 3\n1 1\n", {}),
        ("3;2;<=;6\n1;0;>=;0\n0;0,5;>=;0\n", {}),
        ("3,2,6\n-1,0,0\n0,-1,0\n", {"table": "inequalities"}),
        ('{"A": [[3, 2], [-1, 0], [0, "-1/2"], [1, 1]], "b": [6, 0, 0, Infinity]}', {}),
        ('{"points": [[0, 0], [2.0, 0], [0, 3]]}', {}),
    ],
)
def test_one_triangle_in_every_form(read_text, text, options):
    triangle = read_text(text, **options)
    assert generators(triangle) == ({(0, 0), (2, 0), (0, 3)}, set(), set(), 2)


def test_the_feasible_region_of_a_model(read_text):
    pytest.importorskip("highspy")
    text = "min\n x + y + z\nst\n x + y <= 5\n z = 2\nbounds\n 1 <= x <= 3\nend\n"
    assert set(read_text(text, "a.lp").vertices) == {(1, 0, 2), (3, 0, 2), (3, 2, 2), (1, 4, 2)}


def test_a_relation_in_the_last_column_gets_a_warning(read_text):
    with pytest.warns(UserWarning, match="right-hand side"):
        assert set(read_text("2,6,<=\n1,0,>=\n").vertices) == {(0,), (3,)}


def test_rays_alone_start_at_the_origin(read_text):
    cone = read_text("V-representation\nbegin 1 3 integer 0 2 4 end")
    assert generators(cone) == ({(0, 0)}, {(1, 2)}, set(), 2)


def test_points_under_linearity_span_their_affine_hull(read_text):
    half_plane = read_text("hull\nlinearity 2 1 2\nbegin 3 3 integer 1 0 1  1 5 1  1 3 4 end")
    assert generators(half_plane) == ({(0, 1)}, {(0, 1)}, {(1, 0)}, 2)


def test_no_inequalities_are_the_whole_space(read_text):
    assert len(read_text("begin 0 4 integer end").lines) == 3


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.ine", "1 2\n3 4\n", "a.ine, line 2: there is no 'begin'"),
        ("a", "H-representation\n1 2 integer\n3 4\nend", "a, line 4: there is no 'begin'"),
        ("a.csv", "1,<=,2,3\n", "a.csv: a constraint is ambiguous"),
        ("a.csv", "1,2,<=,3,4\n", "a.csv: a constraint is columns of"),
        ("a.json", '{"A": [[1], [1, 2]], "b": [1, 2]}', "a.json: the dimension is 1 in one"),
        ("a.json", '{"A": [[1]]}', "a.json: b has 0 entries"),
        ("a.json", '{"points": [[1, null]]}', r"a.json: points\[0\]\[1\]"),
        ("a.json", '{"points": [[1]], "format_version": 2}', "format_version"),
        ("a.json", '{"points": [], "ambient_dimension": 2000000000}', "ambient_dimension"),
        ("a.json", "[1]", "expected a JSON object"),
    ],
)
def test_faults_name_the_file(read_text, name, text, cause):
    with pytest.raises(ex.InputError, match=cause):
        read_text(text, name)


def test_a_long_listing_is_whole(tmp_path):
    cross = P.from_generators(np.vstack([np.eye(13, dtype=int), -np.eye(13, dtype=int)]))
    ex.write(tmp_path / "a.csv", cross, representation="H")
    rows = [line.split(",") for line in (tmp_path / "a.csv").read_text().splitlines()[1:]]
    assert len(rows) == len({tuple(row) for row in rows}) == 2**13
    assert all(set(row[:13]) <= {"1", "-1"} and row[13:] == ["<=", "1"] for row in rows)


@pytest.mark.parametrize("method", METHODS)
def test_the_examples_of_cddlib(shared, method):
    folder = shared / "data" / "examples"
    for name, answer in json.loads((folder / "answers.json").read_text()).items():
        if name == "cross10.ine" and method in ("graph", "reverse-search", "quickhull"):
            continue  # Its 20 vertices have millions of bases: too slow for these methods.
        polyhedron = ex.read(folder / name).convert(method=method)
        found = {
            key: polyhedron.dim if key == "dim" else len(getattr(polyhedron, key[2:]))
            for key in answer
        }
        assert found == answer, name


def test_a_first_row_with_odd_minus_signs_is_no_header(read_text):
    assert (-1, -2) in set(read_text("\u20141,\u20142\n3,0\n0,3\n", "a.csv").vertices)
    with pytest.raises(ex.InputError, match="line 1, column 1: '- 1' is not a number"):
        read_text("- 1,- 2\n3,0\n0,3\n", "a.csv")
