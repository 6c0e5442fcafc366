"""How good `--estimate` is, and whether memory grows with the output.

    python benchmarks/long_runs.py estimates FILE... game:24 lcp:46
    python benchmarks/long_runs.py memory

`estimates` forecasts each case as if it were too long to try out, and then runs the tree search
on one thread for the true figures. FILE=COUNT takes the count as known, and leaves out the run.
`game:N` is a random N x N game, and `lcp:N` a dense random LCP of order N.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np

import extremal as ex
from extremal._core import TimeUp
from extremal.lcp.estimate import estimate_solutions
from extremal.models.games import estimate_equilibria
from extremal.polyhedra import estimate as polyhedra_estimate
from games import random_game
from harness import format_table, run_command
from polyhedra_inputs import cube

COMMAND = [sys.executable, "-m", "extremal"]
OUTPUTS = {
    "cdd": ["-o", "out.ext"],
    "JSON": ["-o", "out.json"],
    "CSV": ["-o", "out.csv"],
    "gzip": ["-o", "out.ext.gz"],
    "standard output": [],
    "checkpoint": ["-o", "out.ext", "--checkpoint", "state"],
}


def forecast_conversion(path: str):
    """Without the trial run that would settle a short conversion."""
    polled, calls = polyhedra_estimate._polled, []

    def fail_first(*arguments):
        calls.append(1)
        if len(calls) == 1:
            time.sleep(max(0, arguments[1].seconds_left))
            raise TimeUp
        return polled(*arguments)

    with mock.patch.object(polyhedra_estimate, "_polled", fail_first):
        return ex.read(path).estimate(threads=1)


def convert(path: str, folder: Path) -> tuple[int, int, float]:
    """The true count, bytes and seconds."""
    verb, out = "facets" if path.endswith(".ext") else "vertices", folder / "out"
    options = ["--method", "reverse-search", "--threads", 1, "-o", out]
    run = run_command([*COMMAND, verb, path, *options], time_limit=600)
    with out.open() as file:
        header = next(line for line in file if "rational" in line or "integer" in line)
    return int(header.split()[0]), out.stat().st_size, run.seconds


def complementary_case(case: str):
    """The data, the function that forecasts, and the one that counts."""
    kind, size = case.split(":")
    if kind == "game":
        data = random_game(f"{size}x{size}:1000", 0)
        return data, estimate_equilibria, lambda: len(ex.nash_equilibria(*data, threads=1))
    generator = np.random.default_rng(0)
    data = generator.integers(-99, 100, (int(size),) * 2), generator.integers(1, 100, int(size))
    return data, estimate_solutions, lambda: ex.lcp_solutions(*data, threads=1).vertex_count


def estimate_row(case: str, folder: Path) -> list[str]:
    path, _, known = case.partition("=")
    size = seconds = None
    if case.startswith(("game:", "lcp:")):
        data, forecast, solve = complementary_case(path)
        estimate, started = forecast(*data, threads=1), time.perf_counter()
        count = int(known or solve())
        seconds = None if known else time.perf_counter() - started
    else:
        estimate = forecast_conversion(path)
        count, size, seconds = (int(known), None, None) if known else convert(path, folder)
    pairs = (estimate.count, count), (estimate.bytes, size), (estimate.seconds, seconds)
    ratios = [f"{guess / truth:,.2f}" if truth else "" for guess, truth in pairs]
    in_range = "yes" if estimate.low <= count <= estimate.high else "no"
    return [Path(path).name, f"{count:,}", ratios[0], in_range, *ratios[1:]]


def memory_row(verb: str, dimension: int, folder: Path) -> list[str]:
    """The cube's inequalities are also the points of a cross-polytope."""
    keys = ("A", "b") if verb == "vertices" else ("points",)
    values = [row[1:] for row in cube(dimension)], [1] * 2 * dimension
    (folder / "in.json").write_text(json.dumps(dict(zip(keys, values))))
    row = [f"{verb}, {2**dimension:,}"]
    for options in OUTPUTS.values():
        command = [*COMMAND, verb, "in.json", "--threads", 1, *options]
        run = run_command(command, time_limit=600, output=folder / "printed", cwd=folder)
        row.append(f"{run.peak_bytes / 1e6:.0f} MB" if run.finished else str(run.error))
    (folder / "state").unlink()
    return row


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", choices=["estimates", "memory"])
    parser.add_argument("cases", nargs="*", help="for memory: VERB:DIMENSION")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if args.table == "estimates":
            header = ["Input", "Results", "Count", "In range", "Bytes", "Time"]
            print(format_table(header, [estimate_row(case, folder) for case in args.cases]))
            return
        cases = args.cases or [
            f"{verb}:{d}" for verb in ("vertices", "facets") for d in (18, 21, 23)
        ]
        rows = [memory_row(verb, int(d), folder) for verb, d in (c.split(":") for c in cases)]
        print(format_table(["Results", *OUTPUTS], rows))


if __name__ == "__main__":
    main()
