"""Exact enumeration beside floating-point tools, in process, on one thread, NumPy in and out.

    python benchmarks/floating_point.py [qhull] [clouds] [small] [start] [--files FILE ...]

Needs pycddlib for `small`. `start` times the whole command on a cube, beside importing NumPy.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection

import extremal as ex
from extremal.formats.description import read_description
from harness import EXTREMAL, run_command


def best_seconds(calls: list[Callable[[], int]], repeats: int, inner: int = 1) -> list[float]:
    """The calls take turns, so that a slow spell of the machine hits them alike."""
    best = [float("inf")] * len(calls)
    for _ in range(repeats):
        counts = set()
        for index, call in enumerate(calls):
            start = time.perf_counter()
            counts.update([call() for _ in range(inner)])
            best[index] = min(best[index], (time.perf_counter() - start) / inner)
        if len(counts) > 1:
            print(f"  the counts differ: {sorted(counts)}")
    return best


def show(name: str, peer: str, ours: float, theirs: float) -> None:
    print(f"{name:32} {ours * 1e3:10.3f} ms  {peer} {theirs * 1e3:10.3f} ms  {theirs / ours:6.2f}x")


def vertices(A: np.ndarray, b: np.ndarray) -> int:
    return len(np.asarray(ex.Polyhedron.from_inequalities(A, b).convert(threads=1).vertices))


def facets(points: np.ndarray) -> int:
    return len(ex.Polyhedron.from_generators(points).convert(threads=1).facets.normalized()[0])


def beside_qhull(name: str, rows: np.ndarray, is_points: bool, repeats: int = 5) -> None:
    """Points, or rows (b, -A) of a polytope around the origin."""
    if is_points:
        calls = [lambda: facets(rows), lambda: len(ConvexHull(rows).equations)]
    else:
        halfspaces, origin = -np.roll(rows, -1, axis=1), np.zeros(rows.shape[1] - 1)
        calls = [
            lambda: vertices(-rows[:, 1:], rows[:, 0]),
            lambda: len(HalfspaceIntersection(halfspaces, origin).intersections),
        ]
    show(name, "Qhull", *best_seconds(calls, repeats))


def unit_rows(count: int, dimension: int) -> np.ndarray:
    rows = np.random.default_rng(0).standard_normal((count, dimension))
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def qhull(files: list[Path]) -> None:
    for path in files:
        file = read_description(path)
        rows = np.array(file.rows, float)
        beside_qhull(path.name, rows[:, 1:] if file.is_generators else rows, file.is_generators)
    if not files:
        beside_qhull("50 tangent planes in 8", np.c_[np.ones(50), unit_rows(50, 8)], False)
        beside_qhull("5,000 on a sphere in 4", unit_rows(5000, 4), True)


def clouds() -> None:
    rng = np.random.default_rng(0)
    for count in (100_000, 300_000, 1_000_000):
        beside_qhull(f"{count:,} uniform in 3", rng.random((count, 3)), True)
        beside_qhull(f"{count:,} normal in 3", rng.standard_normal((count, 3)), True)
    for count in (10_000, 100_000):
        beside_qhull(f"{count:,} on a sphere in 3", unit_rows(count, 3), True, repeats=2)


def small(count: int, dimension: int, inner: int) -> None:
    import cdd

    A, b = unit_rows(count, dimension), np.ones(count)

    def with_cdd() -> int:
        matrix = cdd.matrix_from_array(np.c_[b, -A], rep_type=cdd.RepType.INEQUALITY)
        rows = np.array(cdd.copy_generators(cdd.polyhedron_from_matrix(matrix)).array)
        return int(rows[:, 0].sum())

    seconds = best_seconds([lambda: vertices(A, b), with_cdd], 7, inner)
    show(f"{count} inequalities in {dimension}", "cddlib", *seconds)


def start() -> None:
    cube = "1 1 0 0\n1 -1 0 0\n1 0 1 0\n1 0 -1 0\n1 0 0 1\n1 0 0 -1\n"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "cube.ine")).write_text(f"begin\n6 4 integer\n{cube}end\n")
        commands = [*EXTREMAL, "vertices", path], [sys.executable, "-c", "import numpy"]
        runs = [[run_command(command, time_limit=60) for command in commands] for _ in range(7)]
    assert all(run.finished for pair in runs for run in pair)
    show("the command on a cube", "NumPy", *(min(r.seconds for r in own) for own in zip(*runs)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["qhull", "clouds", "small", "start"])
    parser.add_argument("--files", nargs="*", type=Path, default=[], help="for the part qhull")
    args = parser.parse_args()
    if "qhull" in args.parts:
        qhull(args.files)
    if "clouds" in args.parts:
        clouds()
    if "small" in args.parts:
        small(15, 3, inner=200)
        small(30, 6, inner=10)
    if "start" in args.parts:
        start()


if __name__ == "__main__":
    main()
