import os
import resource
import signal
import subprocess
import sys

import pytest

import extremal
from extremal.cli import main
from extremal.cli.verbs import vertices

COMMAND = [sys.executable, "-m", "extremal"]
CUBE = "".join(
    f"{' '.join(str(sign * (i == j)) for j in range(10))} <= 1\n"
    for i in range(10)
    for sign in (1, -1)
)


def test_help_and_version(command):
    assert "vertices    List the vertices" in command("--help").stdout
    assert "--time-limit" in command("facets", "--help").stdout
    assert command("--version").stdout == f"extremal {extremal.__version__}\n"
    assert command().returncode == command("cube.ine").returncode == 2


def test_a_conversion_loads_no_heavy_library_and_no_other_verb():
    script = (
        "import sys, extremal.cli as c; c.main(['vertices', '-', '--count']); print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=CUBE, capture_output=True, text=True
    )
    count, *modules = done.stdout.split()
    assert count == "1024"
    assert {"scipy", "flint", "tqdm", "extremal.cli.verbs.facets"}.isdisjoint(modules)


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (MemoryError(), 3, "out of memory"),
        (RuntimeError("a\x1b[2Jb"), 1, r"internal error: RuntimeError: a\x1b[2Jb"),
    ],
)
def test_failures_become_one_line(monkeypatch, capsys, error, code, message):
    def fail(args):
        raise error

    monkeypatch.setattr(vertices, "run", fail)
    monkeypatch.delenv("EXTREMAL_DEBUG", raising=False)
    assert main(["vertices", "any"]) == code
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [*COMMAND, "vertices", "-"], input=CUBE, stdout=writer, stderr=subprocess.PIPE, text=True
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


def test_a_full_disk_leaves_the_old_file(tmp_path):
    (tmp_path / "out.ext").write_text("old")
    done = subprocess.run(
        [*COMMAND, "vertices", "-", "-o", tmp_path / "out.ext"],
        input=CUBE,
        capture_output=True,
        text=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert done.returncode == 2
    assert "out.ext: cannot be written" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_ctrl_c(endless):
    endless.write_text(endless.read_text() + "debug\n")
    with subprocess.Popen(
        [*COMMAND, "vertices", endless, "--threads", "1"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert "warning" in process.stderr.readline()  # The file has been read.
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
            assert process.stderr.read() == "extremal: interrupted\n"
        finally:
            process.kill()
