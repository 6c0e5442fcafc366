"""A membrane over a paraboloid, with the unknowns shuffled, in units of one PyAMG solve.

python benchmarks/z_matrix.py [--sides 100 300 ...] [--peers-up-to 300]
"""

import argparse
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyamg
from scipy import sparse

import extremal as ex
from harness import Run, format_table, run_function
from z_problems import membrane

TOLERANCE = 1e-9


def linear_solve(M: Any, side: np.ndarray, start: np.ndarray | None = None) -> np.ndarray:
    """The unit of cost: classical AMG, set-up included, preconditioning conjugate gradients."""
    return pyamg.ruge_stuben_solver(M).solve(side, x0=start, tol=TOLERANCE, accel="cg")


def by_extremal(M: Any, q: np.ndarray) -> np.ndarray:
    result = ex.solve_lcp(M, q, threads=1)
    assert result.status == "solved"
    return result.z


def by_active_sets(M: Any, q: np.ndarray) -> np.ndarray:
    """Chandrasekaran's loop: add every violated row, and solve again from the last z."""
    z, free = np.zeros(len(q)), np.zeros(len(q), bool)
    while (entering := ~free & (M @ z + q < 0)).any():
        free |= entering
        z[free] = linear_solve(M[free][:, free], -q[free], z[free])
    return z


def by_osqp(M: Any, q: np.ndarray) -> np.ndarray:
    import osqp

    n, scale, solver = len(q), M.diagonal().max(), osqp.OSQP()
    bounds = sparse.identity(n, format="csc"), np.zeros(n), np.full(n, np.inf)
    settings = {"eps_abs": 1e-12, "eps_rel": TOLERANCE, "max_iter": 10**6, "verbose": False}
    solver.setup(sparse.triu(M / scale, format="csc"), q / scale, *bounds, **settings)
    return solver.solve(raise_error=False).x


def measure(solve: Callable[..., np.ndarray], side: int, repeat: int) -> tuple[float, float]:
    """The best time, and |min(d z, w)| / |q| for the diagonal d, which has no units."""
    M, q = membrane(side)
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        z = solve(M, q)
        times.append(time.perf_counter() - start)
    error = M @ z - q if solve is linear_solve else np.minimum(M.diagonal() * z, M @ z + q)
    return min(times), float(np.linalg.norm(error) / np.linalg.norm(q))


def timed(solve: Callable[..., np.ndarray], side: int, repeat: int, time_limit: float) -> Run:
    warm_up = (solve, 20, 1)
    return run_function(measure, solve, side, repeat, time_limit=time_limit, warm_up=warm_up)


def row(side: int, name: str, run: Run, unit: float) -> list[str]:
    if not run.finished:
        cost = f"> {run.seconds / unit:.0f}" if run.timed_out else str(run.error)
        return [f"{side} x {side}", name, str(run), cost, "", ""]
    seconds, residual = run.value
    figures = f"{seconds:.3f} s", f"{seconds / unit:.2f}", f"{residual:.0e}"
    return [f"{side} x {side}", name, *figures, f"{(run.peak_bytes or 0) / 1e6:.0f} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sides", type=int, nargs="+", default=[100, 200, 300, 500, 1000])
    parser.add_argument("--peers-up-to", type=int, default=300, metavar="SIDE")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    args = parser.parse_args()
    rows = []
    for side in args.sides:
        repeat = 3 if side <= 300 else 1
        unit = timed(linear_solve, side, repeat, args.time_limit)
        if not unit.finished:
            raise SystemExit(f"PyAMG did not finish at {side} x {side}: {unit.error or unit}")
        runs = {
            "PyAMG, linear": unit,
            "extremal": timed(by_extremal, side, repeat, args.time_limit),
        }
        if side <= args.peers_up_to:
            runs["active sets over PyAMG"] = timed(by_active_sets, side, 1, args.time_limit)
            runs["OSQP"] = timed(by_osqp, side, 1, args.time_limit)
        rows += [row(side, name, run, unit.value[0]) for name, run in runs.items()]
    print(format_table(["grid", "tool", "time", "PyAMG solves", "residual", "peak memory"], rows))


if __name__ == "__main__":
    main()
