"""All solutions of dense LCPs, on one thread, beside listing the vertices of the feasible region.

    python benchmarks/lcp_solutions.py --peers lrs normaliz --orders 20 30 40 50

M is uniform in -99..99 and q in 1..99. A peer is timed on the listing alone, so the filtering that
it would still need is left out in its favour. Each peer has as long as the best before it took.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

import numpy as np

import extremal
from extremal.formats.cdd import CddFile
from harness import Run, comparison, format_table, run_function
from polyhedra_peers import PEERS, Job, is_installed


def dense_lcp(order: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(seed)
    return rng.integers(-99, 100, (order, order)), rng.integers(1, 100, order)


def count_solutions(M: np.ndarray, q: np.ndarray) -> int:
    return len(extremal.lcp_solutions(M, q, threads=1).vertices)


def run_extremal(order: int, seed: int, time_limit: float) -> Run:
    problem, warm_up = dense_lcp(order, seed), dense_lcp(3, 0)
    return run_function(count_solutions, *problem, time_limit=time_limit, warm_up=warm_up)


def beside_peers(order: int, seed: int, peers: list[str], time_limit: float) -> dict[str, Run]:
    M, q = dense_lcp(order, seed)
    region = CddFile(False, order, np.column_stack([q, M]).tolist(), frozenset(), True, ())
    runs = {"extremal": run_extremal(order, seed, time_limit)}
    for peer in filter(is_installed, peers):
        with tempfile.TemporaryDirectory() as folder:
            runs[peer] = run = PEERS[peer](Job(region, Path(folder), time_limit))
        if run.finished:
            print(f"{peer}: {run.value:,} generators; solutions: {runs['extremal'].value}")
            time_limit = round(run.seconds, 2)
    return runs


def growth(orders: list[int], seeds: int, time_limit: float) -> str:
    rows = []
    for order in orders:
        runs = [run_extremal(order, seed, time_limit) for seed in range(seeds)]
        seconds = [run.seconds for run in runs]
        times = (f"{pick(seconds):.2g} s" for pick in (statistics.median, min, max))
        counts = [run.value for run in runs if run.finished]
        rows.append([order, len(counts), statistics.median(counts or [0]), *times])
    return format_table(["order", "finished", "solutions", "median", "least", "most"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    add("--peer-order", type=int, default=20)
    add("--peer-seeds", nargs="+", type=int, default=[0])
    add("--orders", nargs="*", type=int, default=[20, 25, 30, 35, 40, 45, 50])
    add("--seeds", type=int, default=10, help="how many, at each of the orders")
    add("--time-limit", type=float, default=120)
    args = parser.parse_args()
    if args.peers:
        results = {
            f"order {args.peer_order}, seed {seed}": beside_peers(
                args.peer_order, seed, args.peers, args.time_limit
            )
            for seed in args.peer_seeds
        }
        print(comparison(results), end="\n\n")
    if args.orders:
        print(growth(args.orders, args.seeds, args.time_limit))


if __name__ == "__main__":
    main()
