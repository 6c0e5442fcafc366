"""Global optima of nonconvex quadratic programs, beside SCIP, each on one thread.

    python benchmarks/quadratic.py --boxqp FOLDER

FOLDER holds BoxQP instances (`*.in`) and, if there is one, `answers.json` with their maxima. The
problems over a simplex and over general inequalities are drawn here. SCIP needs `pyscipopt`.
"""

import argparse
import json
import math
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from harness import Run, comparison, run_function

VARIABLES = 20
WARM_UP = {"Q": [[1, 1], [1, -1]], "c": [2, -3], "A": [[1, 1]], "b": [2], "lb": 0, "ub": 2}
#: A tool that has not stopped by itself this long after its limit is ended.
GRACE_SECONDS = 5


def read_boxqp(path):
    n, *numbers = map(int, path.read_text().split())
    Q = np.reshape(numbers[n:], (n, n))
    return {"Q": Q, "c": numbers[:n], "lb": 0, "ub": 1, "maximize": True}


def random_objective(random):
    upper = np.triu(random.integers(-50, 51, (VARIABLES, VARIABLES)))
    return {"Q": upper + np.triu(upper, 1).T, "c": random.integers(-50, 51, VARIABLES)}


def over_simplex(seed):
    """Odd seeds have no linear term, which makes the optimum less often a vertex."""
    objective = random_objective(np.random.default_rng([1, seed]))
    objective["c"] *= seed % 2 == 0
    return {**objective, "A_eq": [[1] * VARIABLES], "b_eq": [1], "lb": 0}


def over_inequalities(seed):
    """10, 20 or 40 dense rows that cut the unit cube. Odd seeds have entries of both signs."""
    random = np.random.default_rng([2, seed])
    rows = (10, 20, 40)[seed % 3]
    A = random.integers(-10 * (seed % 2), 11, (rows, VARIABLES))
    b = A.sum(axis=1) // 4 + random.integers(2, 15, rows)
    return {**random_objective(random), "A": A, "b": b, "lb": 0, "ub": 1}


def by_extremal(problem, seconds):
    """(whether the optimum was proved, the best value)"""
    from extremal import solve_qp

    result = solve_qp(**problem, threads=1, time_limit=seconds)
    return result.status == "optimal", None if result.value is None else float(result.value)


def by_scip(problem, seconds):
    from pyscipopt import Model, quicksum

    Q, c = np.asarray(problem["Q"], float), np.asarray(problem["c"], float)
    model = Model()
    model.hideOutput()
    model.setParam("limits/time", seconds)
    model.setParam("lp/threads", 1)
    x = [model.addVar(lb=problem["lb"], ub=problem.get("ub")) for _ in c]

    def linear(row):
        return quicksum(float(a) * variable for a, variable in zip(row, x) if a)

    for row, side in zip(problem.get("A", ()), problem.get("b", ())):
        model.addCons(linear(row) <= float(side))
    for row, side in zip(problem.get("A_eq", ()), problem.get("b_eq", ())):
        model.addCons(linear(row) == float(side))
    terms = np.triu(Q) - np.diag(Q.diagonal()) / 2
    objective = linear(c) + quicksum(x[i] * linear(row) for i, row in enumerate(terms))
    value, maximize = model.addVar(lb=None), problem.get("maximize", False)
    model.addCons(value <= objective if maximize else value >= objective)
    model.setObjective(value, "maximize" if maximize else "minimize")
    model.optimize()
    return model.getStatus() == "optimal", model.getObjVal() if model.getNSols() else None


TOOLS = {"extremal": by_extremal, "SCIP": by_scip}


def measure(tool, problem, seconds):
    limit = seconds + GRACE_SECONDS
    run = run_function(TOOLS[tool], problem, seconds, time_limit=limit, warm_up=(WARM_UP, seconds))
    if run.timed_out or (run.finished and not run.value[0]):
        return Run(seconds, value=run.value, timed_out=True)
    return replace(run, peak_bytes=None)


def check_agreement(case, runs, published):
    values = [run.value[1] for run in runs.values() if run.finished]
    values += [published[case]] if case in published else []
    if any(not math.isclose(value, values[0], rel_tol=1e-5, abs_tol=1e-3) for value in values):
        raise SystemExit(f"{case}: the optima differ: {values}")


def families(folder):
    files = sorted(folder.glob("*.in")) if folder else []
    return {
        "BoxQP": {path.name: read_boxqp(path) for path in files},
        "Simplex": {f"simplex-{seed}": over_simplex(seed) for seed in range(6)},
        "Inequalities": {f"inequalities-{seed}": over_inequalities(seed) for seed in range(6)},
    }


def measure_all(problems, args):
    """The runs by "tool case". Those already in the record are not made again."""
    saved = json.loads(args.record.read_text()) if args.record and args.record.exists() else {}
    runs = {key: Run(**fields) for key, fields in saved.items()}
    with ProcessPoolExecutor(args.jobs) as pool:
        waiting = {
            pool.submit(measure, tool, problem, args.time_limit): f"{tool} {case}"
            for tool in args.tools
            for case, problem in problems.items()
            if f"{tool} {case}" not in runs
        }
        for future in as_completed(waiting):
            runs[waiting[future]] = future.result()
            if args.record:
                args.record.write_text(json.dumps({key: asdict(run) for key, run in runs.items()}))
    return runs


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--boxqp", type=Path, metavar="FOLDER")
    add("--only", nargs="+", default=[""], metavar="TEXT", help="cases whose names hold any TEXT")
    add("--tools", nargs="+", choices=TOOLS, default=list(TOOLS))
    add("--time-limit", type=float, default=60, metavar="SECONDS")
    add("--jobs", type=int, default=1, help="runs side by side; at most one for each core")
    add("--record", type=Path, metavar="FILE", help="keep the runs here, and go on from them")
    args = parser.parse_args()
    answers = args.boxqp and args.boxqp / "answers.json"
    published = json.loads(answers.read_text()) if answers and answers.exists() else {}

    for title, family in families(args.boxqp).items():
        problems = {case: p for case, p in family.items() if any(t in case for t in args.only)}
        if not problems:
            continue
        runs = measure_all(problems, args)
        results = {case: {tool: runs[f"{tool} {case}"] for tool in args.tools} for case in problems}
        for case, by_tool in results.items():
            check_agreement(case, by_tool, published)
        if "extremal" in args.tools:
            print(f"{title}\n\n{comparison(results)}\n", flush=True)


if __name__ == "__main__":
    main()
