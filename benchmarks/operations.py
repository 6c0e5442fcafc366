"""Redundancy removal, exact LP and volume against lrs, cddlib and Normaliz; and decomposition.

    python benchmarks/operations.py [redund] [lp] [volume] [decompose] [--time-limit SECONDS]

Everything runs on one thread. Each answer is compared with that of every peer that finishes.
"""

import argparse
import itertools
import math
import random
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np

import extremal as ex
from extremal.exact.text import format_number, parse_number
from extremal.formats.lp import read_lp
from harness import EXTREMAL, Run, format_table, run_command, run_function, speed_ratio
from polyhedra_inputs import cube, cut, metric, permutahedron, sphere

LP_SIZES = ((20, 5), (200, 20), (10000, 10), (300, 50), (1000, 100))

Rows = Sequence[Sequence[int | Fraction]]
#: A name, the call in a running program, the whole command, and the peers.
Line = tuple[str, Run, Run, dict[str, Run]]


def random_rows(m: int, n: int, constant: Callable[[int], int], low: int = -1000) -> Rows:
    generator = random.Random(1)
    return [[constant(i), *(generator.randint(low, 1000) for _ in range(n))] for i in range(m)]


def write_cdd(path: Path, rows: Rows, kind: str = "H", options: str = "") -> Path:
    body = "\n".join(" ".join(map(format_number, row)) for row in rows)
    size = f"{len(rows)} {len(rows[0])} rational"
    path.write_text(f"input\n{kind}-representation\nbegin\n{size}\n{body}\nend\n{options}\n")
    return path


def peer(
    command: Sequence[object], limit: float, answer: Callable[[str], object], cwd: Path
) -> Run:
    if not shutil.which(str(command[0])):
        return Run(0.0, error="not installed")
    run = run_command(command, time_limit=limit, cwd=cwd)
    return replace(run, value=answer(run.value)) if run.finished else run


def ours(function: Callable[[Path], object], path: Path, *verb: str) -> tuple[Run, Run]:
    """The call includes reading the file; the command also includes starting Python."""
    small = write_cdd(path.with_name("small.ine"), cube(2), options="maximize 0 1 1")
    call = run_function(function, path, time_limit=60, warm_up=[small])
    return call, run_command([*EXTREMAL, verb[0], path, *verb[1:], "--threads", 1], time_limit=60)


def count_facets(path: Path) -> int:
    return len(ex.read(path).compute("facets", threads=1).facets)


def optimum(path: Path) -> object:
    problem = read_lp(path)
    return ex.solve_lp(problem.c, **problem.constraints, maximize=True, threads=1).value


def volume(path: Path) -> object:
    return ex.read(path).compute("volume", threads=1).volume


def redundancy_lines(folder: Path, limit: float) -> Iterator[Line]:
    def size(text: str) -> int:
        return int(re.findall(r"begin\s+(\d+)", text)[-1])

    generator = random.Random(2)
    for near in (100, 500):
        constants = [1000] * near + [generator.randint(5000, 20000) for _ in range(2000 - near)]
        generator.shuffle(constants)
        path = write_cdd(folder / "rows.ine", random_rows(2000, 10, constants.__getitem__))
        call, command = ours(count_facets, path, "facets")
        peers = {
            name: peer([name, path], limit, size, folder) for name in ("redund", "redcheck_gmp")
        }
        yield f"2000 x 10, {call.value} needed", call, command, peers


def lp_lines(folder: Path, limit: float) -> Iterator[Line]:
    def value(_: str) -> object:
        return parse_number(
            re.findall(r"optimal_value :\s*(\S+)", (folder / "program.lps").read_text())[0]
        )

    def packing(m: int, n: int) -> Rows:
        bounds = [[0, *(int(i == j) for j in range(n))] for i in range(n)]
        return [
            *([b, *(-x for x in a)] for b, *a in random_rows(m, n, lambda _: 10**5, 1)),
            *bounds,
        ]

    cases = {f"{m} x {n}": random_rows(m, n, lambda _: 1000) for m, n in LP_SIZES}
    for name, rows in {**cases, "50 x 200, x >= 0": packing(50, 200)}.items():
        c = random.Random(3).choices(range(1, 100), k=len(rows[0]) - 1)
        path = write_cdd(
            folder / "program.ine", rows, options=f"maximize\n0 {' '.join(map(str, c))}"
        )
        yield (
            name,
            *ours(optimum, path, "lp"),
            {"scdd_gmp": peer(["scdd_gmp", path.name], limit, value, folder)},
        )


def volume_cases() -> dict[str, tuple[str, Rows]]:
    def points(rows: Rows) -> tuple[str, Rows]:
        return "V", [[1, *row] for row in rows]

    corners = random.Random(4).sample(list(itertools.product((0, 1), repeat=12)), 40)
    (total, *_), *subsets = permutahedron(7)
    return {
        "60 points on a sphere in R^9": points([row[1:] for row in sphere(60, 9, 1000)]),
        "1000 points on a sphere in R^4": points([row[1:] for row in sphere(1000, 4, 10**6)]),
        "cyclic, 24 points in R^12": points([[t**k for k in range(1, 13)] for t in range(-12, 12)]),
        "40 0/1 points in R^12": points(corners),
        "cut polytope of 6 points": ("V", cut(6)),
        "10-cube by its vertices": points(list(itertools.product((0, 1), repeat=10))),
        "14-cube by its facets": ("H", cube(14)),
        "metric polytope of 6 points": ("H", metric(6)),
        "permutahedron of 7": (
            "H",
            [[b - total * a[-1], *(x - a[-1] for x in a[:-1])] for b, *a in subsets],
        ),
        "30 planes round a sphere in R^8": ("H", [[100, *row[1:]] for row in sphere(30, 8, 100)]),
    }


def volume_lines(folder: Path, limit: float) -> Iterator[Line]:
    """lrs measures only a hull of points, so it is handed the vertices free of charge."""
    for name, (kind, rows) in volume_cases().items():
        path, d = write_cdd(folder / "p.txt", rows, kind), len(rows[0]) - 1
        call, command = ours(volume, path, "vertices" if kind == "V" else "facets", "--volume")
        vertices = rows if kind == "V" else [[1, *v] for v in ex.read(path).vertices]
        write_cdd(folder / "p.ext", vertices, "V", "volume\ncountonly")
        body = "\n".join(" ".join(map(str, row)) for row in rows)
        given = f"{'cone' if kind == 'V' else 'inequalities'} {len(rows)}\n{body}"
        goal = "grading unit_vector 1\nNoGradingDenom\nMultiplicity"
        (folder / "p.in").write_text(f"amb_space {d + 1}\n{given}\n{goal}\n")

        def from_lrs(text: str) -> object:
            return parse_number(re.findall(r"Volume= *(\S+)", text)[-1])

        def from_normaliz(_: str, d: int = d) -> object:
            found = re.findall(r"multiplicity = (\S+)", (folder / "p.out").read_text())
            return Fraction(parse_number(found[0]), math.factorial(d))

        peers = {"normaliz": peer(["normaliz", "-x=1", "p"], limit, from_normaliz, folder)}
        # Only the faster peer counts, so the second need not run longer than the first.
        rest = round(peers["normaliz"].seconds + 0.1, 2) if peers["normaliz"].finished else limit
        yield name, call, command, {"lrs": peer(["lrs", "p.ext"], rest, from_lrs, folder), **peers}


def print_comparison(lines: Iterator[Line]) -> None:
    table, names = [], []
    for name, call, command, peers in lines:
        for tool, run in peers.items():
            if call.finished and run.finished and run.value != call.value:
                raise SystemExit(f"{name}: {tool} has another answer")
        ratios = [speed_ratio(run, list(peers.values())) for run in (call, command)]
        texts = [f"{'> ' * ratio[1]}{ratio[0]:.3g}" if ratio else "" for ratio in ratios]
        times = [replace(run, peak_bytes=None) for run in (call, command, *peers.values())]
        table.append([name, *times, *texts])
        names = list(peers)
    header = ["case", "call", "command", *names, "call, times faster", "command, times faster"]
    print(format_table(header, table), end="\n\n", flush=True)


def lottery(n: int) -> tuple[int, int]:
    """A dense doubly stochastic matrix."""
    generator = np.random.default_rng(1)
    weights = generator.integers(1, 1000, 4 * n * n)
    counts = sum(w * np.eye(n, dtype=int)[generator.permutation(n)] for w in weights)
    sums = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])
    x = [Fraction(int(count), int(weights.sum())) for count in counts.ravel()]
    parts = ex.Polyhedron.from_standard_form(sums, [1] * 2 * n).decompose(x, threads=1)
    return len(parts.vertices), parts.pivots


def centre(n: int) -> tuple[int, int]:
    """The origin, inside 6 n random planes."""
    A = [row[1:] for row in random_rows(6 * n, n, int)]
    parts = ex.Polyhedron.from_inequalities(A, [1000] * len(A)).decompose([0] * n, threads=1)
    return len(parts.vertices), parts.pivots


def shadow(n: int) -> tuple[int, str]:
    rows = np.array(cube(n))
    M = np.random.default_rng(1).integers(-1000, 1001, (2, n))
    return len(
        ex.Polyhedron.from_inequalities(rows[:, 1:], rows[:, 0]).image(M, threads=1).vertices
    ), ""


def print_growth() -> None:
    table = []
    for name, function, sizes, power in (
        ("doubly stochastic {0} x {0}", lottery, (6, 9, 12, 18), 2),
        ("{1} random rows in R^{0}", centre, (12, 25, 37, 50), 1),
        ("shadow of the {0}-cube", shadow, (25, 50, 100), 1),
    ):
        before = None
        for size in sizes:
            run, n = run_function(function, size, time_limit=60, warm_up=[3]), size**power
            growth = f"n^{math.log(run.seconds / before[1], n / before[0]):.1f}" if before else ""
            found, time = run.value or ("", ""), replace(run, peak_bytes=None)
            table.append([name.format(size, 6 * size), n, *found, time, growth])
            before = n, run.seconds
    print(format_table(["case", "n", "vertices", "pivots", "time", "growth"], table), end="\n\n")


def main() -> None:
    compared = {"redund": redundancy_lines, "lp": lp_lines, "volume": volume_lines}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="redund, lp, volume, decompose; default: all")
    parser.add_argument("--time-limit", type=float, default=60, help="for each run of a peer")
    args = parser.parse_args()
    for part in args.parts or [*compared, "decompose"]:
        if part == "decompose":
            print_growth()
        elif part not in compared:
            parser.error(f"there is no part {part!r}")
        else:
            with tempfile.TemporaryDirectory() as folder:
                print_comparison(compared[part](Path(folder), args.time_limit))


if __name__ == "__main__":
    main()
