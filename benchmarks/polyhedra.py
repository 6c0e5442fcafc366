"""Time vertex and facet enumeration beside lrs, Normaliz, cddlib, PPL and howzat.

Each tool runs in its own process, the peers on one thread, and writes its whole answer to a file.
The exit code is 1 if the counts disagree or extremal fails.

    python benchmarks/polyhedra.py                             # generated inputs, all peers
    python benchmarks/polyhedra.py --folder DIR --peers lrs    # every .ine and .ext in DIR
    python benchmarks/polyhedra.py --folder DIR mit.ine:normaliz perm9.ine:lrs,ppl
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from extremal.errors import InputError
from extremal.formats.cdd import CddFile, parse_cdd
from extremal.formats.text import naming, read_text, suffix
from harness import Run, comparison
from polyhedra_inputs import GENERATED, generate
from polyhedra_peers import PEERS, Job, is_installed, run_extremal


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"generated inputs: {' '.join(GENERATED)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("inputs", nargs="*", metavar="INPUT[:PEERS]", help="a file, folder or generated input")
    add("--folder", type=Path, help="where the files are; without INPUT, take all of them")
    add("--peers", default=",".join(PEERS), help="default: %(default)s; or none")
    add("--threads", type=int, default=1, help="for extremal (default: 1)")
    add("--method", default="auto", help="for extremal (default: auto)")
    add("--time-limit", type=float, default=60, help="seconds for each run (default: 60)")
    add("--repeat", type=int, default=1, help="keep the best of this many runs (default: 1)")
    return parser.parse_intermixed_args()


def chosen_peers(text: str) -> list[str]:
    names = [name for name in text.lower().split(",") if name not in ("", "none")]
    for name in names:
        if name not in PEERS:
            raise InputError(f"unknown peer {name!r}; the peers are {', '.join(PEERS)}")
        if not is_installed(name):
            print(f"{name} is not installed, and is left out", file=sys.stderr)
    return list(filter(is_installed, names))


def chosen_cases(args: argparse.Namespace) -> list[tuple[str, CddFile, list[str]]]:
    """Each input's name, content and peers. All are read before anything is timed."""
    cases = []
    default_peers = chosen_peers(args.peers)
    for entry in args.inputs or (["."] if args.folder else GENERATED):
        name, _, own_peers = entry.partition(":")
        peers = chosen_peers(own_peers) if own_peers else default_peers
        path = Path(args.folder or "", name)
        if name in GENERATED and not path.exists():
            cases.append((name, generate(name), peers))
            continue
        is_folder = path.is_dir()
        for file in sorted(path.iterdir()) if is_folder else [path]:
            if not is_folder or suffix(file) in (".ine", ".ext"):
                with naming(file):
                    cases.append((file.name, parse_cdd(read_text(file)), peers))
    if not cases:
        raise InputError("there is no .ine or .ext file")
    return cases


def best_run(tool: Callable[[Job], Run], problem: CddFile, args: argparse.Namespace) -> Run:
    runs = []
    for _ in range(max(args.repeat, 1)):
        with tempfile.TemporaryDirectory() as folder:
            runs.append(tool(Job(problem, Path(folder), args.time_limit)))
        if not runs[-1].finished:
            return runs[-1]
    return min(runs, key=lambda run: run.seconds)


def main() -> int:
    args = parse_arguments()
    sys.set_int_max_str_digits(0)
    tools = {"extremal": partial(run_extremal, threads=args.threads, method=args.method), **PEERS}
    results, faults = {}, []
    for name, problem, peers in chosen_cases(args):
        runs = {}
        for tool in ("extremal", *peers):
            run = runs[tool] = best_run(tools[tool], problem, args)
            outcome = f"{run.value} results" if run.finished else run.error or "stopped"
            print(f"{name}: {tool}: {run}: {outcome}", file=sys.stderr, flush=True)
        counts = {tool: run.value for tool, run in runs.items() if run.finished}
        if len(set(counts.values())) > 1:
            faults.append(f"{name}: THE COUNTS DISAGREE: {counts}")
        if runs["extremal"].error:
            faults.append(f"{name}: extremal failed: {runs['extremal'].error}")
        results[f"{name} ({counts['extremal']:,})" if "extremal" in counts else name] = runs
    print(comparison(results))
    print("\n".join(faults) or "The counts agree among all tools that finished.")
    return 1 if faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        sys.exit(f"error: {error}")
