"""Time extremal against itself: `auto` beside each method, shuffled rows, and two threads.

    python benchmarks/choices.py methods [--folder DIR] INPUT...
    python benchmarks/choices.py shuffle [--folder DIR] INPUT...
    python benchmarks/choices.py threads [--folder DIR] INPUT:METHOD...

An INPUT is a file, or one of the generated inputs of polyhedra.py. Whole answers are written.
"""

import argparse
import random
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from extremal.formats.cdd import CddFile, parse_cdd
from extremal.formats.text import read_text
from extremal.polyhedra.cones import METHODS
from harness import EXTREMAL, Run, format_table, run_command
from polyhedra_inputs import GENERATED, generate
from polyhedra_peers import Job, write_cdd

Case = tuple[str, CddFile, str]
Rows = Iterator[list[object]]
# Where the two cores lie on the chip changes from run to run, so the best of these counts.
_ROUNDS = 2


def timed(problem: CddFile, limit: float, method: str = "auto", threads: int = 1) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        source = write_cdd(Job(problem, Path(folder), limit))
        verb = "facets" if problem.is_generators else "vertices"
        command = [*EXTREMAL, verb, source, "--method", method, "--threads", threads]
        run = run_command([*command, "-o", Path(folder, "answer")], time_limit=limit)
    if run.error:
        raise SystemExit(f"{method} failed: {run.error}")
    return run


def seconds(run: Run) -> str:
    return "slower" if run.timed_out else f"{run.seconds:.2f}"


def methods(cases: list[Case], limit: float) -> Rows:
    """A method is stopped once it has taken as long as `auto`."""
    yield ["input", *METHODS, "auto / best"]
    for name, problem, _ in cases:
        auto = timed(problem, limit)
        runs = [auto, *(timed(problem, auto.seconds, method) for method in METHODS[1:])]
        yield [name, *map(seconds, runs), f"{auto.seconds / min(r.seconds for r in runs):.2f}"]


def shuffled(problem: CddFile, seed: int) -> CddFile:
    order = random.Random(seed).sample(range(len(problem.rows)), len(problem.rows))
    linearity = frozenset(new for new, old in enumerate(order) if old in problem.linearity)
    return replace(problem, rows=[problem.rows[old] for old in order], linearity=linearity)


def shuffle(cases: list[Case], limit: float) -> Rows:
    yield ["input", "as given", "shuffle 1", "shuffle 2", "slowest / fastest"]
    for name, problem, _ in cases:
        runs = [timed(each, limit) for each in (problem, *(shuffled(problem, s) for s in (1, 2)))]
        times = [run.seconds for run in runs]
        yield [name, *map(seconds, runs), f"{max(times) / min(times):.2f}"]


def threads(cases: list[Case], limit: float) -> Rows:
    """Two runs side by side show what the machine can do with two cores."""
    yield ["input", "method", "two runs side by side", "two threads", "throughput"]
    for name, problem, method in cases:
        pairs, shares = [], []
        for _ in range(_ROUNDS):
            with ProcessPoolExecutor(2) as pool:
                pairs.append(list(pool.map(timed, [problem] * 2, [limit] * 2, [method] * 2)))
            shares.append(timed(problem, limit, method, threads=2))
        pair = min(pairs, key=lambda runs: sum(run.seconds for run in runs))
        shared = min(shares, key=lambda run: run.seconds)
        if any(run.timed_out for run in (*pair, shared)):
            raise SystemExit(f"{name} needs a longer --time-limit")
        share = 1 / shared.seconds / sum(1 / run.seconds for run in pair)
        yield [name, method, " and ".join(map(seconds, pair)), seconds(shared), f"{share:.0%}"]


def main() -> None:
    parts = {part.__name__: part for part in (methods, shuffle, threads)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument("--folder", type=Path, default=Path(), help="where the files are")
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each run")
    args = parser.parse_intermixed_args()
    cases = []
    for entry in args.inputs:
        name, _, method = entry.partition(":")
        problem = generate(name) if name in GENERATED else parse_cdd(read_text(args.folder / name))
        cases.append((name, problem, method or "auto"))
    header, *rows = parts[args.part](cases, args.time_limit)
    print(format_table(list(map(str, header)), rows))


if __name__ == "__main__":
    main()
