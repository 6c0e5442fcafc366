import gzip
import itertools
import json
import shutil
import subprocess
import sys

import pytest

import extremal as ex
from extremal.cli import main, streaming
from extremal.formats import output
from extremal.formats.cdd import parse_cdd
from extremal.polyhedra import choice, engines
from extremal.run import spool


def cdd(rows, kind="H"):
    body = "\n".join(" ".join(map(str, row)) for row in rows)
    return f"{kind}-representation\nbegin\n{len(rows)} {len(rows[0])} rational\n{body}\nend\n"


def cube_rows(n):
    return [[1, *(s * (i == j) for j in range(n))] for i in range(n) for s in (2, -3)]


# A line, 32 vertices and 32 rays: a cone over a cube, cut off below.
FUNNEL = [[0, *row, 0] for row in cube_rows(5)] + [[-1, 1, 0, 0, 0, 0, 0, 0]]
FLAT = [[1, *row[1:], 7] for row in cube_rows(6)]


@pytest.fixture
def tiny_buffers(monkeypatch):
    monkeypatch.setattr(spool, "SLICE_BYTES", 200)
    monkeypatch.setattr(output, "_SMALL_BYTES", 100)
    monkeypatch.setattr(engines, "_NODES_PER_JOB", 3)


@pytest.mark.parametrize("ending", ["txt", "txt.gz", "csv", "tsv", "json"])
@pytest.mark.parametrize("method", ["auto", "reverse-search"])
@pytest.mark.parametrize(("rows", "kind"), [(cube_rows(6), "H"), (FUNNEL, "H"), (FLAT, "V")])
def test_a_stream_has_the_library_s_rows(tmp_path, tiny_buffers, ending, method, rows, kind):
    source, target = tmp_path / "in.txt", tmp_path / f"out.{ending}"
    source.write_text(cdd(rows, kind))
    verb = "vertices" if kind == "H" else "facets"
    assert main([verb, str(source), "-o", str(target), "--method", method]) == 0
    expected, written = ex.read(source).convert(method), ex.read(target)
    if kind == "H":
        assert (
            ex.RationalMatrix._of(written._given.rows[: len(expected.vertices)])
            == expected.vertices
        )
        assert len(written._given.rows) == len(expected.vertices) + len(expected.rays)
        assert (set(written.rays), len(written.lines)) == (set(expected.rays), len(expected.lines))
    else:
        assert (written._given.rows[:-1] == expected.facets._rows).all()
        assert (written._given.linear == expected.equations._rows).all()
    assert sorted(path.name for path in tmp_path.iterdir()) == [source.name, target.name]


def test_files_and_pipes_get_the_same_bytes(tmp_path, tiny_buffers, capsys):
    (tmp_path / "in.ine").write_text(cdd(FUNNEL))
    for name in ("out.ext", "out.ext.gz"):
        main(["vertices", str(tmp_path / "in.ine"), "-o", str(tmp_path / name)])
    main(["vertices", str(tmp_path / "in.ine")])
    text = (tmp_path / "out.ext").read_text()
    assert text == capsys.readouterr().out
    assert text == gzip.decompress((tmp_path / "out.ext.gz").read_bytes()).decode()
    assert text.splitlines()[3].split() == ["65", "8", "rational"]


@pytest.mark.parametrize("peer", [["lrs"], ["cddexec_gmp", "--rep"]])
def test_peers_read_a_padded_header(tmp_path, tiny_buffers, peer):
    if not shutil.which(peer[0]):
        pytest.skip(f"{peer[0]} is not installed")
    (tmp_path / "in.ine").write_text(cdd(cube_rows(4)))
    main(["vertices", str(tmp_path / "in.ine"), "-o", str(tmp_path / "out.ext")])
    text = (tmp_path / "out.ext").read_text()
    assert "rational  " in text
    answer = subprocess.run(peer, input=text, capture_output=True, text=True, timeout=20).stdout
    rows = parse_cdd(answer[answer.rindex("H-representation") :]).rows
    assert sorted([x / row[0] for x in row] for row in rows) == sorted(cube_rows(4))


@pytest.mark.parametrize("options", [[], ["--json"], ["--csv"]])
def test_a_limit_leaves_nothing_on_a_pipe(endless, tiny_buffers, capsys, options):
    arguments = ["--method", "reverse-search", "--time-limit", "0.1", *options]
    assert main(["vertices", str(endless), *arguments]) == 3
    assert capsys.readouterr().out == ""


def test_an_empty_set_lists_no_directions(command):
    result = json.loads(
        command("vertices", "-", "--json", stdin="1,0,0,<=,0\n1,0,0,>=,1\n0,1,0,>=,0").stdout
    )
    assert [result[key] for key in ("vertices", "rays", "lines")] == [[], [], []]


def test_past_the_allowance_reverse_search_takes_over(tmp_path, monkeypatch, capsys):
    subsets = [s for s in itertools.product([0, 1], repeat=7) if any(s)]
    rows = [[-sum(s) * (sum(s) + 1) // 2, *s] for s in subsets]
    (tmp_path / "in.ine").write_text(cdd([*rows, [28, *[-1] * 7]]))
    searches, search = [], engines.reverse_search
    monkeypatch.setattr(engines, "reverse_search", lambda *a: searches.append(1) or search(*a))
    monkeypatch.setattr(choice, "_SMALL_TABLEAUX", ())
    monkeypatch.setattr(engines, "_PROBE_FACETS", 0)
    monkeypatch.setattr(streaming, "allowance", lambda given: 1e4)
    assert main(["vertices", str(tmp_path / "in.ine")]) == 0
    found = sorted(tuple(row[1:]) for row in parse_cdd(capsys.readouterr().out).rows)
    assert searches and found == sorted(itertools.permutations(range(1, 8)))


def test_a_plain_conversion_loads_little(tmp_path):
    (tmp_path / "in.ine").write_text(cdd(cube_rows(3)))
    code = "import sys, extremal.cli as c; c.main(['vertices', 'in.ine']); print(*sys.modules)"
    outcome = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    loaded = set(outcome.stdout.decode().split())
    assert "extremal.cli.streaming" in loaded
    assert loaded.isdisjoint({"scipy", "flint", "tqdm", "extremal.polyhedra.polyhedron"})
    assert loaded.isdisjoint({"distributed", "extremal.run.search", "extremal.run.estimate"})
