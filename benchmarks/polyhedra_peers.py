"""How to run each exact enumeration code on one input, and how to count what it wrote.

Preparing a tool's input and counting its output are not timed.
"""

import json
import math
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from pathlib import Path

from extremal.exact.text import format_number, parse_number
from extremal.formats.cdd import CddFile
from harness import EXTREMAL, Run, run_command

_DRIVER = Path(__file__).with_name("polyhedra_driver.py")
_PROGRAMS = {"lrs": "lrs", "normaliz": "normaliz", "cddlib": "cddexec_gmp"}


@dataclass(frozen=True)
class Job:
    """One input, a scratch folder, and the time that each tool has."""

    problem: CddFile
    folder: Path
    time_limit: float


def run_extremal(job: Job, *, threads: int, method: str) -> Run:
    """Like each peer's function, it returns a run whose `value` is the count of results."""
    verb = "facets" if job.problem.is_generators else "vertices"
    options = ["--threads", threads, "--method", method]
    return _run_counted(job, [*EXTREMAL, verb, write_cdd(job), *options])


def run_lrs(job: Job) -> Run:
    return _run_counted(job, ["lrs", write_cdd(job)])


def run_cddlib(job: Job) -> Run:
    """Not `scdd_gmp`, which would also compute the incidences and both graphs."""
    return _run_counted(job, ["cddexec_gmp", "--rep"], write_cdd(job))


def run_library(name: str, job: Job) -> Run:
    rows, linear = _cone(job.problem)
    source = job.folder / "rows.json"
    fields = {"is_generators": job.problem.is_generators, "rows": rows, "linear": linear}
    source.write_text(json.dumps(fields))
    return _run_counted(job, [_python_with(name), _DRIVER, name], source)


def run_normaliz(job: Job) -> Run:
    """Inequalities can go in as such or as generators of the dual cone. The better time counts."""
    modes = [
        ("cone", "subspace", "SupportHyperplanes", "support hyperplanes"),
        ("inequalities", "equations", "ExtremeRays", "extreme rays"),
    ]
    if job.problem.is_generators:
        return _normaliz(job, *modes[0])
    if job.problem.linearity:  # The likely winner goes first, and sets the other's limit.
        modes.reverse()
    first = _normaliz(job, *modes[0])
    second = _normaliz(replace(job, time_limit=first.seconds) if first.finished else job, *modes[1])
    return second if second.finished else first


PEERS: dict[str, Callable[[Job], Run]] = {
    "lrs": run_lrs,
    "normaliz": run_normaliz,
    "cddlib": run_cddlib,
    "ppl": partial(run_library, "ppl"),
    "howzat": partial(run_library, "howzat"),
}


def is_installed(peer: str) -> bool:
    return bool(shutil.which(_PROGRAMS[peer]) if peer in _PROGRAMS else _python_with(peer))


@cache
def _python_with(module: str) -> str | None:
    for python in filter(shutil.which, (sys.executable, "/usr/bin/python3")):
        if subprocess.run([python, "-c", f"import {module}"], capture_output=True).returncode == 0:
            return python
    return None


def _rows(problem: CddFile) -> list[list]:
    """With the rows that the format leaves implicit."""
    unit = [
        [int(i == j) for j in range(problem.dimension + 1)] for i in range(problem.dimension + 1)
    ]
    if problem.is_generators:
        return problem.rows + ([] if any(row[0] for row in problem.rows) else unit[:1])
    return problem.rows + (unit[1:] if problem.nonnegative else [])


def write_cdd(job: Job) -> Path:
    """The same numbers as rationals, since lrs and cddlib refuse `real`, and without options."""
    problem, rows = job.problem, _rows(job.problem)
    lines = ["input", "V-representation" if problem.is_generators else "H-representation"]
    if linear := sorted(problem.linearity):
        lines.append(f"linearity {len(linear)} {' '.join(str(i + 1) for i in linear)}")
    lines += ["begin", f"{len(rows)} {problem.dimension + 1} rational"]
    lines += [" ".join(map(format_number, row)) for row in rows]
    path = job.folder / "input.txt"
    path.write_text("\n".join([*lines, "end", ""]))
    return path


def _cone(problem: CddFile) -> tuple[list[list[int]], list[list[int]]]:
    """The ordinary and the linear rows of the homogenised cone, in integers."""
    ordinary, linear = [], []
    for index, row in enumerate(_rows(problem)):
        scale = math.lcm(*(x.denominator for x in row))
        (linear if index in problem.linearity else ordinary).append([int(x * scale) for x in row])
    if not problem.is_generators:
        ordinary.append([1] + [0] * problem.dimension)
    return ordinary, linear


def _normaliz(job: Job, ordinary: str, linear: str, goal: str, heading: str) -> Run:
    lines = [f"amb_space {job.problem.dimension + 1}"]
    for keyword, rows in zip((ordinary, linear), _cone(job.problem)):
        if rows:
            lines += [f"{keyword} {len(rows)}", *(" ".join(map(format_number, r)) for r in rows)]
    (job.folder / "cone.in").write_text("\n".join([*lines, goal, ""]))
    run = run_command(["normaliz", "-x=1", "cone"], time_limit=job.time_limit, cwd=job.folder)
    if not run.finished:
        return run
    with open(job.folder / "cone.out") as answer:
        size = next((line for line in answer if re.fullmatch(rf"\d+ {heading}:\n", line)), "0")
        rows = map(str.split, islice(answer, int(size.split()[0])))
        return replace(run, value=_count(job.problem, rows))


def _run_counted(job: Job, command: Sequence[object], stdin: Path | None = None) -> Run:
    output = job.folder / "answer.txt"
    run = run_command(command, time_limit=job.time_limit, stdin=stdin, output=output)
    if not run.finished:
        return run
    with open(output) as answer:
        return replace(run, value=_count(job.problem, _cdd_rows(answer)))


def _cdd_rows(lines: Iterable[str]) -> Iterator[list[str]]:
    """The rows that are not linear, from output that has one row to a line."""
    linear, index = set(), None
    for words in filter(None, map(str.split, lines)):
        if words[0] == "linearity":
            linear = set(map(int, words[2:]))
        elif words[0] in ("begin", "end"):
            index = 0 if words[0] == "begin" else None
        elif index is not None and re.match(r"-?\d", words[0]) and words[-1][-1].isdigit():
            index += 1
            if index not in linear:
                yield words


def _count(problem: CddFile, rows: Iterable[list[str]]) -> int:
    """Facets, or vertices plus rays, evening out the tools' conventions.

    lrs can repeat a row; some tools list the face at infinity; cddlib omits the apex of a cone.
    """
    if problem.is_generators:
        given = [row for row in _rows(problem) if row[0]]
        if len(given) == 1 or len(given) < len(problem.rows):
            rows = (words for words in rows if _touches(list(map(parse_number, words)), given))
        return len({hash(tuple(words)) for words in rows})
    points, rays = set(), set()
    for words in rows:
        (rays if words[0] == "0" else points).add(hash(tuple(words)))
    is_cone = not any(row[0] for row in problem.rows)
    return max(len(points), 1) + len(rays) if points or is_cone else 0


def _touches(facet: list, points: list[list]) -> bool:
    return any(sum(a * x for a, x in zip(facet, point)) == 0 for point in points)
