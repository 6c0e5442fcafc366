"""Dask workers beside threads, and a simulation of a large cluster.

    python benchmarks/cluster.py workers perm10.ine perm10.ine:count game:26
    python benchmarks/cluster.py threads game:26 lcp:54
    python benchmarks/cluster.py subtrees c40-20.ext c40-20.npz 2000000
    python benchmarks/cluster.py simulate c40-20.ext c40-20.npz 40060020

`workers` times the command's work on two threads, and on two one-thread workers of a cluster that
it starts on loopback, each at its best of three.
`threads` times two threads beside two one-thread runs at once.
`subtrees` stores the jobs of reverse search on a simple polytope, up to a number of vertices.
`simulate` extends that tree to the full number, and plays it through the dispatcher's rules with
costs that it measures here.
`game:N` is a random N x N game, and `lcp:N` a dense random LCP of order N.
"""

import argparse
import json
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import cluster_simulation as simulation
from extremal import cli
from harness import format_table, run_command
from long_runs import COMMAND, complementary_case


@contextmanager
def two_workers():
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as workers,
        Client(workers) as client,
    ):
        client.run(lambda: __import__("extremal.polyhedra.long_search") and None)
        yield client


def arguments_for(case: str, folder: Path) -> list[str]:
    if case.startswith(("game:", "lcp:")):
        data, is_game = complementary_case(case)[0], case.startswith("game")
        fields = dict(zip("AB" if is_game else "Mq", (part.tolist() for part in data)))
        (path := folder / "problem.json").write_text(json.dumps(fields))
        return ["nash", str(path)] if is_game else ["lcp", str(path), "--all"]
    path, _, count = case.partition(":")
    verb = "facets" if path.endswith(".ext") else "vertices"
    return [verb, path, "--method", "reverse-search", *["--count"] * bool(count)]


def timed(arguments: list[str], out: Path) -> tuple[float, int]:
    """Seconds in this process, and the size of the output."""
    started = time.perf_counter()
    if cli.main([*arguments, "-o", str(out)]):
        sys.exit("the run failed")
    return time.perf_counter() - started, out.stat().st_size


def workers_table(cases: list[str], folder: Path) -> str:
    rows = []
    with two_workers() as client:
        for case in cases:
            arguments = [*arguments_for(case, folder), "--threads", "2"]
            ways = arguments, [*arguments, "--scheduler", client.scheduler.address]
            rounds = [[timed(way, folder / "out") for way in ways] for _ in range(3)]
            (threads, size), (workers, other_size) = map(min, zip(*rounds))
            assert size == other_size
            speed = f"{threads / workers:.0%}"
            rows.append([Path(case).name, f"{threads:.1f} s", f"{workers:.1f} s", speed])
    return format_table(["Input", "Two threads", "Two workers", "Speed"], rows)


def threads_table(cases: list[str], folder: Path) -> str:
    rows = []
    for case in cases:
        command = [*COMMAND, *arguments_for(case, folder), "--threads"]
        with ProcessPoolExecutor(2) as pool:
            pair = [pool.submit(run_command, [*command, 1], time_limit=600) for _ in range(2)]
        both = run_command([*command, 2], time_limit=600)
        assert both.finished and all(run.result().value == both.value for run in pair)
        single = np.mean([run.result().seconds for run in pair])
        share = f"{single / 2 / both.seconds:.0%}"
        rows.append([case, f"{single:.1f} s", f"{both.seconds:.1f} s", share])
    return format_table(["Input", "One thread, two at once", "Two threads", "Throughput"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("task", choices=["workers", "threads", "subtrees", "simulate"])
    parser.add_argument("cases", nargs="+")
    args = parser.parse_args()
    if args.task == "subtrees":
        path, store, nodes = args.cases
        np.savez_compressed(store, **simulation.measure_subtrees(path, int(nodes)))
    elif args.task == "simulate":
        path, store, nodes = args.cases
        with two_workers() as client:
            costs = simulation.measure_costs(path, client)
        print(simulation.report(simulation.completed(dict(np.load(store)), int(nodes)), costs))
    else:
        with tempfile.TemporaryDirectory() as folder:
            table = workers_table if args.task == "workers" else threads_table
            print(table(args.cases, Path(folder)))


if __name__ == "__main__":
    main()
