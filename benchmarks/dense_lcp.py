"""Dense positive definite LCPs: in floats beside QuantEcon's `lcp_lemke`, and exactly.

python benchmarks/dense_lcp.py [--order 1000] [--exact-order 200]
"""

import argparse
import time

import numpy as np

import extremal as ex
from harness import format_table, run_function

KINDS = ("well conditioned", "ill conditioned", "not symmetric")


def float_problem(kind: str, n: int) -> tuple[np.ndarray, np.ndarray]:
    random = np.random.default_rng(0)
    A = random.normal(size=(n, n))
    M = A @ A.T + (n if kind == "well conditioned" else 1e-3) * np.identity(n)
    if kind == "not symmetric":
        M += np.sqrt(n) * (A - A.T)
    return M, random.normal(size=n)


def whole_problem(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Entries of two digits, positive definite since the skew part adds nothing to z'M z."""
    random = np.random.default_rng(0)
    upper = np.triu(random.integers(-99, 100, (n, n)), 1)
    return upper - upper.T + np.diag(random.integers(10, 100, n)), random.integers(-99, 100, n)


def measure_floats(tool: str, kind: str, n: int) -> tuple[float, int]:
    """The best of three times, and the pivots. The answer is checked here, apart from the tool."""
    M, q = float_problem(kind, n)
    if tool == "QuantEcon":
        from quantecon.optimize import lcp_lemke
    times = []
    for _ in range(3):
        start = time.perf_counter()
        result = lcp_lemke(M, q) if tool == "QuantEcon" else ex.solve_lcp(M, q, tool, threads=1)
        times.append(time.perf_counter() - start)
    assert abs(np.minimum(result.z, M @ result.z + q)).max() < 1e-8
    return min(times), result.num_iter if tool == "QuantEcon" else result.pivots


def measure_exact(method: str, path: bool, n: int) -> tuple[float, int]:
    M, q = whole_problem(n)
    start = time.perf_counter()
    result = ex.solve_lcp(M, q, method, path=path, threads=1)
    seconds = time.perf_counter() - start
    assert result.status == "solved" and result.exact
    return seconds, result.pivots


def timed(function, *arguments) -> tuple[float, int]:
    run = run_function(function, *arguments, time_limit=120, warm_up=(*arguments[:-1], 60))
    if not run.finished:
        raise SystemExit(f"{arguments}: {run.error or run}")
    return run.value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--order", type=int, default=1000)
    parser.add_argument("--exact-order", type=int, default=200)
    args = parser.parse_args()
    rows = []
    for kind in KINDS:
        tools = ("QuantEcon", "lemke", "auto")
        runs = {tool: timed(measure_floats, tool, kind, args.order) for tool in tools}
        for tool, (seconds, pivots) in runs.items():
            ratio = runs["QuantEcon"][0] / seconds
            rows.append([kind, tool, f"{seconds:.3f} s", pivots, f"{ratio:.1f}"])
    print(format_table(["matrix", "method", "time", "pivots", "times faster"], rows), end="\n\n")
    rows = []
    for method, path in (("auto", False), ("lemke", False), ("lemke", True)):
        seconds, pivots = timed(measure_exact, method, path, args.exact_order)
        how = "every pivot exact" if path else "floats, then a proof"
        rows.append([method, how, f"{seconds:.3f} s", pivots])
    print(format_table(["method", "arithmetic", "time", "pivots"], rows))


if __name__ == "__main__":
    main()
