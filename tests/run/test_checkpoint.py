import errno
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import extremal as ex
import long_problems as problems
import polyhedra_samples as samples
from extremal._core import TimeUp
from extremal.cli import main
from extremal.lcp import engines
from extremal.polyhedra import long_search
from extremal.run.checkpoint import Checkpoint
from support_oracle import extreme_equilibria

STORED = Path(__file__).parent / "version1"
# The command with tiny rounds and saves in quick succession, so that a small problem takes a
# while, and a signal is likely to land in the middle of a write.
HASTY_COMMAND = """
import sys
from extremal.cli import main
from extremal.lcp import engines
from extremal.polyhedra import long_search
from extremal.run import checkpoint, long_run
long_search._NODES_PER_JOB = engines.NODES_PER_JOB = 2
long_run._SECONDS_PER_ROUND = checkpoint._LEAST_INTERVAL = checkpoint._WORK_PER_SAVE = 0
sys.exit(main())
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state"


@pytest.fixture
def short_breath(monkeypatch):
    """Small jobs, and a time limit that strikes after every third round."""
    monkeypatch.setattr(long_search, "_NODES_PER_JOB", 2)
    monkeypatch.setattr(engines, "NODES_PER_JOB", 3)
    record, rounds = Checkpoint.record, []

    def record_and_stop(*arguments):
        record(*arguments)
        rounds.append(1)
        if len(rounds) % 3 == 0:
            raise TimeUp

    monkeypatch.setattr(Checkpoint, "record", record_and_stop)


def until_done(call):
    """The result, and the partial results on the way."""
    partials = []
    for _ in range(10_000):
        try:
            return call(), partials
        except ex.LimitReached as limit:
            partials.append(limit.partial)
    raise AssertionError("it makes no progress")


def searches(path):
    return json.loads(path.read_text())["searches"]


def work_done(path):
    return sum(search["work"] for search in searches(path).values()) if path.exists() else 0


def results(path):
    return sorted(" ".join(line.split()) for line in path.read_text().splitlines())


def cube(d):
    rows = problems.cube(d)
    return ex.Polyhedron.from_inequalities([[-a for a in row[1:]] for row in rows], [1] * 2 * d)


@pytest.mark.parametrize("method", ["auto", "reverse-search"])
def test_a_conversion_goes_on_from_each_stop(path, short_breath, method):
    P, partials = until_done(lambda: cube(7).convert(method, checkpoint=path, threads=2))
    assert sorted(P.vertices) == problems.cube_vertices(7)
    sizes = [len(partial) for partial in partials]
    assert len(sizes) > 3 and sizes == sorted(sizes) and 0 < sizes[0] < 128


def test_polyhedra_of_every_kind(tmp_path, short_breath):
    for index, make in enumerate(samples.makers(8, 60)):
        P, _ = until_done(lambda: make().convert(checkpoint=tmp_path / str(index)))  # noqa: B023
        assert samples.listing(P) == samples.listing(make().convert("dd"))


def test_a_stream_begins_with_what_is_stored(path, short_breath):
    found, _ = until_done(lambda: list(cube(6).iter_vertices(checkpoint=path)))
    assert sorted(found) == problems.cube_vertices(6)


def test_games_degenerate_or_not(tmp_path, short_breath):
    generator = random.Random(3)
    for index in range(12):
        A, B = ([[generator.randrange(2 + index) for _ in "1234"] for _ in "1234"] for _ in "AB")
        found, _ = until_done(lambda: ex.nash_equilibria(A, B, checkpoint=tmp_path / str(index)))  # noqa: B023
        assert sorted((e.x, e.y) for e in found) == sorted(extreme_equilibria(A, B))


def test_solution_sets_with_blocks_rays_and_cones(tmp_path, short_breath):
    generator = random.Random(4)
    for index in range(40):
        M = [[generator.choice([0, 0, 0, 0, 1, -1, -2]) for _ in range(5)] for _ in range(5)]
        q = [generator.choice([0, 1, 2]) * (index % 5 > 0) for _ in range(5)]
        A = [[-a for a in row] + [int(i == j) for j in range(5)] for i, row in enumerate(M)]
        pairs = [(i, i + 5) for i in range(5)]
        for solve, data in (
            (ex.lcp_solutions, (M, q)),
            (ex.complementary_solutions, (A, q, pairs)),
        ):
            path = tmp_path / f"{index}-{len(data)}"
            found, _ = until_done(lambda: solve(*data, checkpoint=path))  # noqa: B023
            expected = solve(*data, method="dd")
            assert (found.vertices, found.rays) == (expected.vertices, expected.rays)


def test_auto_lets_another_engine_finish_a_degenerate_input(path, monkeypatch):
    monkeypatch.setattr(long_search, "_FIRST_TURN_SECONDS", 0.01)
    signs = [[1 - 2 * (k >> j & 1) for j in range(10)] for k in range(1024)]
    for _ in range(2):  # Reverse search would have to visit 20 * 9! bases.
        P = ex.Polyhedron.from_inequalities(signs, [1] * 1024).convert(checkpoint=path)
        assert len(P.vertices) == len(set(P.vertices)) == 20
    assert work_done(path) == 20


@pytest.mark.parametrize(
    ("name", "size", "options"),
    [("vertices", 13, []), ("facets", 20, ["--count"]), ("nash", 15, []), ("lcp", 11, [])],
)
def test_killed_at_random_moments(tmp_path, path, name, size, options):
    start = problems.write_problem(tmp_path, name, size) + options
    command = [sys.executable, "-c", HASTY_COMMAND, *start, "--checkpoint", path, "--threads", "1"]
    generator, stops = random.Random(size), 0
    for signal_number in (signal.SIGKILL, signal.SIGINT, signal.SIGKILL, signal.SIGKILL):
        before = work_done(path)
        process = subprocess.Popen([*command, "-o", tmp_path / "out"], stderr=subprocess.PIPE)
        while process.poll() is None and work_done(path) == before:
            time.sleep(0.005)
        time.sleep(generator.uniform(0, 0.05))
        process.send_signal(signal_number)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
        assert work_done(path) >= before
        stops += any(search["pending"] for search in searches(path).values())
    assert stops >= 2
    assert main([*start, "--checkpoint", str(path), "-o", str(tmp_path / "out")]) == 0
    assert main([*start, "-o", str(tmp_path / "expected")]) == 0
    assert results(tmp_path / "out") == results(tmp_path / "expected")
    if hasattr(os, "O_TMPFILE"):
        assert not list(tmp_path.glob(".extremal*"))


@pytest.mark.parametrize("stored", sorted(STORED.glob("*.checkpoint")), ids=lambda path: path.stem)
def test_checkpoints_of_version_1_go_on(tmp_path, path, stored):
    """These files are never made anew: each release must read them."""
    name, size, *options = stored.stem.split("_")
    start = problems.write_problem(tmp_path, name, int(size)) + [f"--{o}" for o in options]
    shutil.copy(stored, path)
    shutil.copy(f"{stored}.rows", f"{path}.rows")
    (before,) = searches(path).items()
    assert before[1]["pending"] and before[1]["found"]
    assert main([*start, "--checkpoint", str(path), "-o", str(tmp_path / "out")]) == 0
    assert main([*start, "--method", "dd", "-o", str(tmp_path / "expected")]) == 0
    assert results(tmp_path / "out") == results(tmp_path / "expected")
    # It was that search that went on, and not a new one beside it.
    assert list(searches(path)) == [before[0]]


def test_another_input_or_task_is_refused(tmp_path, path, capsys):
    start = problems.write_problem(tmp_path, "vertices", 3)
    assert main([*start, "--checkpoint", str(path)]) == 0
    saved = path.read_bytes()
    others = [problems.write_problem(tmp_path, name, 4) for name in ("vertices", "nash", "lcp")]
    for other in others:
        assert main([*other, "--checkpoint", str(path)]) == 2
        assert "checkpoint of another input" in capsys.readouterr().err
    assert main([*start, "--count", "--checkpoint", str(path)]) == 2
    assert "for the vertices, not the count of vertices" in capsys.readouterr().err
    assert path.read_bytes() == saved


@pytest.mark.parametrize("ending", ["", ".rows"])
def test_any_damage_is_refused(path, ending):
    cube(3).convert(checkpoint=path)
    damaged = Path(f"{path}{ending}")
    saved = damaged.read_bytes().rstrip(b"\n")
    for place in range(len(saved)):
        for data in (saved[:place], saved[:place] + bytes([saved[place] ^ 1]) + saved[place + 1 :]):
            damaged.write_bytes(data)
            with pytest.raises(ex.InputError, match=r"state: .*(damaged|version)"):
                cube(3).convert(checkpoint=path)
            assert damaged.read_bytes() == data


def test_rows_after_the_last_save_are_dropped(path, short_breath):
    def call():
        with open(f"{path}.rows", "ab") as rows:
            rows.write(b"\x01" * 50 * path.exists())
        return cube(5).convert(checkpoint=path)

    assert sorted(until_done(call)[0].vertices) == problems.cube_vertices(5)


def test_other_files_are_left_alone(tmp_path, path):
    for name, message in (("state.rows", "another file has"), ("state", "is not a checkpoint")):
        (tmp_path / name).write_text("notes")
        with pytest.raises(ex.InputError, match=message):
            cube(2).convert(checkpoint=path)
        assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(name, "notes")]
        (tmp_path / name).unlink()


def test_a_later_version_and_a_second_run_are_refused(path):
    stream = cube(3).iter_vertices(checkpoint=path)
    with pytest.raises(ex.InputError, match="in use by another run"):
        cube(3).convert(checkpoint=path)
    assert len(list(stream)) == 8
    path.write_text(path.read_text().replace('"version": 1', '"version": 2'))
    with pytest.raises(ex.InputError, match="version 2, and this release reads version 1"):
        cube(3).convert(checkpoint=path)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("vertices", ["--method", "dd"], "cannot keep a checkpoint"),
        ("lcp", ["--method", "dd"], "cannot keep a checkpoint"),
        ("vertices", ["--volume"], "is for a conversion"),
        ("vertices", ["-o", "state.rows"], "both the output and part of the checkpoint"),
        ("nash", ["--one"], "excludes --one"),
        ("vertices", ["--checkpoint", "absent/state"], "No such file"),
        ("vertices", ["--checkpoint", "."], "not a regular file"),
        ("vertices", ["--checkpoint", ""], "must be the path of a file"),
    ],
)
def test_bad_options(tmp_path, monkeypatch, capsys, name, options, message):
    monkeypatch.chdir(tmp_path)
    assert (
        main([*problems.write_problem(tmp_path, name, 3), "--checkpoint", "state", *options]) == 2
    )
    assert message in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 1


def test_a_full_disk_leaves_the_checkpoint_usable(tmp_path, path):
    """Room runs out first in the rows, and then in the output."""
    start = [*problems.write_problem(tmp_path, "vertices", 14), "--checkpoint", str(path)]
    start += ["-o", str(tmp_path / "out")]
    for room, message in ((100_000, "checkpoint cannot be written"), (500_000, "out: cannot be")):
        outcome = subprocess.run(
            [sys.executable, "-m", "extremal", *start, "--threads", "1"],
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),  # noqa: B023
            capture_output=True,
            text=True,
        )
        assert outcome.returncode == 2 and message in outcome.stderr
        assert work_done(path) and not (tmp_path / "out").exists()
    assert main(start) == 0
    assert len(set(results(tmp_path / "out"))) == len(results(tmp_path / "out")) == 2**14 + 4


def test_a_failed_save_leaves_the_last_one(path, monkeypatch):
    replace, saves = os.replace, []

    def replace_once(*paths):
        saves.append(1)
        if len(saves) > 1:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        replace(*paths)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace_once)
        with pytest.raises(ex.InputError, match="No space left on device; make room"):
            cube(5).convert(checkpoint=path)
    assert sorted(cube(5).convert(checkpoint=path).vertices) == problems.cube_vertices(5)
