"""Runs the main job on an installed extremal. With --bundled, GMP must have come with it."""

import json
import subprocess
import sys
import sysconfig
import tempfile
from importlib.metadata import files
from itertools import product
from pathlib import Path

import extremal as ex

SITE = Path(sysconfig.get_path("platlib")).resolve()


def check_contents() -> None:
    assert Path(ex.__file__).resolve().is_relative_to(SITE), ex.__file__
    names = {file.name for file in files("extremal")}
    assert names >= {"py.typed", "__init__.pyi", "LICENSE", "GMP.txt", "LGPL-3.0.txt"}, names


def check_command() -> None:
    """A cube with sides of 200 digits, which only GMP can hold."""
    side = 10**200 + 1
    A = [[sign * (i == j) for j in range(3)] for sign in (1, -1) for i in range(3)]
    command = Path(sysconfig.get_path("scripts"), "extremal")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "cube.json").write_text(json.dumps({"A": A, "b": [side] * 3 + [0] * 3}))
        printed = subprocess.check_output([command, "vertices", "cube.json", "--json"], cwd=folder)
    found = sorted(tuple(map(int, vertex)) for vertex in json.loads(printed)["vertices"])
    assert found == list(product((0, side), repeat=3)), found


def check_library() -> None:
    assert sorted(ex.lcp_solutions([[-1]], [1]).vertices) == [(0,), (1,)]
    assert len(ex.nash_equilibria([[2, 0], [0, 1]], [[1, 0], [0, 2]])) == 3
    assert ex.solve_qp([[-2]], [0], lb=-1, ub=2).value == -4


def check_bundled_gmp() -> None:
    bundled = [file for file in files("extremal") if file.name.startswith("libgmp")]
    assert bundled, "the package holds no GMP"
    if sys.platform == "linux":
        linked = subprocess.check_output(["/usr/bin/ldd", ex._core.__file__], text=True)
        [path] = [line.split()[2] for line in linked.splitlines() if "libgmp" in line]
        assert Path(path).resolve() == bundled[0].locate().resolve(), path


if __name__ == "__main__":
    check_contents()
    check_command()
    check_library()
    if "--bundled" in sys.argv:
        check_bundled_gmp()
