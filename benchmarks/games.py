"""All extreme equilibria of random games, on one thread, beside lrsnash and QuantEcon.

    python benchmarks/games.py square tall degenerate 25x25:1000

A case is ROWSxCOLUMNS:VALUES, with payoffs from 0 to VALUES - 1, or the name of a set of cases.
lrsnash is timed as a process; the two libraries as a call, after a first one on a small game.
QuantEcon works in floating point, and only for nondegenerate games of at most 64 strategies.
"""

import argparse
import importlib.util
import re
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from harness import Run, comparison, run_command, run_function

SETS = {
    "square": [f"{n}x{n}:1000" for n in (5, 6, 7, 8, 10, 12, 14, 17, 18)],
    "tall": ["100x8:1000"],
    "degenerate": ["12x12:4"],
}
_DEGENERATE_BELOW = 100


def random_game(case: str, seed: int) -> np.ndarray:
    m, n, values = map(int, re.split("[x:]", case))
    return np.random.default_rng(seed).integers(0, values, (2, m, n))


def count_extremal(A: np.ndarray, B: np.ndarray) -> int:
    import extremal

    return len(list(extremal.nash_equilibria(A, B, threads=1)))


def count_quantecon(A: np.ndarray, B: np.ndarray) -> int:
    from quantecon.game_theory import NormalFormGame, Player, vertex_enumeration

    return len(vertex_enumeration(NormalFormGame([Player(A), Player(B.T)])))


def run_library(count, game: np.ndarray, time_limit: float) -> Run:
    repeat = 20 if game[0].size <= 100 else 1
    warm_up = tuple(random_game("3x3:1000", 0))
    return run_function(count, *game, time_limit=time_limit, warm_up=warm_up, repeat=repeat)


def run_lrsnash(game: np.ndarray, time_limit: float) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "game")
        size = "{} {}".format(*game[0].shape)
        np.savetxt(path, np.vstack(game), "%d", header=size, comments="")
        repeat = 5 if game[0].size <= 100 else 1
        runs = [run_command(["lrsnash", path], time_limit=time_limit) for _ in range(repeat)]
    run = min(runs, key=lambda run: run.seconds)
    if not run.finished:
        return run
    return replace(run, value=int(re.search(r"equilibria found: *(\d+)", run.value)[1]))


def measure(case: str, seed: int, peers: list[str], time_limit: float) -> dict[str, Run]:
    game = random_game(case, seed)
    runs = {"extremal": run_library(count_extremal, game, time_limit)}
    if "lrsnash" in peers and shutil.which("lrsnash"):
        runs["lrsnash"] = run_lrsnash(game, time_limit)
    suits = sum(game[0].shape) <= 64 and int(case.partition(":")[2]) >= _DEGENERATE_BELOW
    if "quantecon" in peers and suits and importlib.util.find_spec("quantecon"):
        runs["quantecon"] = run_library(count_quantecon, game, time_limit)
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", default=[*SETS, "25x25:1000"])
    parser.add_argument("--peers", nargs="*", default=["lrsnash", "quantecon"])
    parser.add_argument("--seeds", nargs="+", type=int, default=[0])
    parser.add_argument("--time-limit", type=float, default=120)
    args = parser.parse_args()
    results = {}
    for case in (case for name in args.cases for case in SETS.get(name, [name])):
        for seed in args.seeds:
            runs = measure(case, seed, args.peers, args.time_limit)
            print(case, seed, *map(str, runs.values()), sep=" | ", file=sys.stderr, flush=True)
            counts = {tool: run.value for tool, run in runs.items() if run.finished}
            if len(set(counts.values())) > 1:
                print(f"{case}, seed {seed}: the counts differ: {counts}")
            results[f"{case}, seed {seed} ({runs['extremal'].value})"] = runs
    print(comparison(results))


if __name__ == "__main__":
    main()
