import tracemalloc

import pytest

import extremal as ex
import long_problems as problems
from extremal.cli import main
from extremal.lcp import engines

CROSS = [[1, *(1 - 2 * (k >> j & 1) for j in range(6))] for k in range(64)]


def lines(capsys):
    return sorted(capsys.readouterr().out.splitlines())


@pytest.mark.parametrize(
    ("name", "size"), [("vertices", 10), ("facets", 16), ("lcp", 9), ("nash", 8)]
)
def test_auto_gives_way_and_double_description_stops(tmp_path, capsys, name, size):
    start = problems.write_problem(tmp_path, name, size)
    assert main(start) == 0
    expected = lines(capsys)
    assert main([*start, "--memory-limit", "1k"]) == 0
    assert lines(capsys) == expected
    assert (
        main([*start, "--memory-limit", "1k", "--method", "dd", "-o", str(tmp_path / "out")]) == 3
    )
    assert "memory limit of 0.001 MB" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_degenerate_input_gives_way():
    P = ex.Polyhedron.from_inequalities([row[1:] for row in CROSS], [1] * 64)
    assert len(set(P.convert(memory_limit=1000).vertices)) == len(P.vertices) == 12


def test_the_complementary_search_goes_on_where_double_description_gave_up(monkeypatch):
    attempts, attempt = [], engines._double_description
    monkeypatch.setattr(
        engines, "_double_description", lambda *a: attempts.append(1) or attempt(*a)
    )
    M, q = problems.rich_lcp(11)
    assert len(ex.lcp_solutions(M, q, memory_limit=1000).vertices) == 2**11
    assert attempts


def test_one_huge_face_of_solutions_stops_the_search():
    """The solutions are a cube with a corner cut off."""
    n = 30
    A = [[int(j in (i, n + i)) for j in range(2 * n + 1)] for i in range(n)]
    A.append([1] * n + [0] * n + [1])
    with pytest.raises(ex.LimitReached, match=r"one convex piece .* memory limit of 20 MB"):
        ex.complementary_solutions(A, [2] * n + [2 * n - 1], [], method="search", memory_limit=2e7)


@pytest.mark.parametrize("ending", ["ext", "json", "csv", "ext.gz"])
def test_the_writer_holds_no_more_for_a_larger_output(tmp_path, monkeypatch, ending):
    """Text and NumPy's copies are traced. benchmarks/long_runs.py measures the whole process."""
    monkeypatch.setattr("extremal.run.spool.SLICE_BYTES", 20_000)
    monkeypatch.setattr("extremal.formats.output._SMALL_BYTES", 20_000)
    peaks = []
    for size in (3, 12, 16):  # The first loads the modules.
        start = problems.write_problem(tmp_path, "vertices", size)
        tracemalloc.start()
        assert (
            main([*start, "--method", "reverse-search", "-o", str(tmp_path / f"o.{ending}")]) == 0
        )
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 2 * peaks[1] + 200_000
