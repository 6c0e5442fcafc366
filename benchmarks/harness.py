"""What the benchmark scripts share: timed runs in fresh processes, and the table of ratios."""

import multiprocessing
import os
import resource
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

#: The command, from the interpreter that runs the benchmark.
EXTREMAL = (sys.executable, "-m", "extremal")

_POOLS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON", "NUMEXPR")
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Run:
    """One measurement. After a timeout, `seconds` is the limit, so a lower bound."""

    seconds: float
    peak_bytes: int | None = None
    #: What the function returned, or what the command printed.
    value: Any = None
    timed_out: bool = False
    #: Why it failed, if it did.
    error: str | None = None

    @property
    def finished(self) -> bool:
        return not self.timed_out and self.error is None

    def __str__(self) -> str:
        if not self.finished:
            return f"> {self.seconds:g} s" if self.timed_out else "failed"
        memory = "" if self.peak_bytes is None else f", {self.peak_bytes / 1e6:.0f} MB"
        return f"{_rounded(self.seconds)} s{memory}"


def thread_environment(threads: int = 1) -> dict[str, str]:
    """This environment, with the thread pools of OpenMP, BLAS, Numba and Rayon held to a size."""
    return {**os.environ, **{f"{pool}_NUM_THREADS": str(threads) for pool in _POOLS}}


def run_command(
    command: Sequence[object],
    *,
    time_limit: float,
    stdin: Path | None = None,
    output: Path | None = None,
    cwd: Path | None = None,
    threads: int = 1,
) -> Run:
    """Time a command. Its standard output goes to the file `output`, or else into `value`."""
    with tempfile.TemporaryDirectory() as folder:
        printed, errors, memory = (Path(folder, name) for name in ("out", "err", "memory"))
        # A child's peak includes its parent's size at the fork, so a tiny parent must start it.
        meter = shutil.which("gtime") or (sys.platform == "linux" and shutil.which("time"))
        prefix = [meter, "-f", "%M", "-o", memory] if meter else []
        with (
            open(stdin or os.devnull, "rb") as source,
            open(output or printed, "wb") as stdout,
            open(errors, "wb") as stderr,
        ):
            start = time.perf_counter()
            try:
                process = subprocess.Popen(
                    [*map(str, prefix), *map(str, command)],
                    stdin=source,
                    stdout=stdout,
                    stderr=stderr,
                    cwd=cwd,
                    env=thread_environment(threads),
                    start_new_session=True,
                )
            except OSError as error:
                return Run(0.0, error=str(error))
            _wait(process, time_limit)
            seconds = time.perf_counter() - start
        if seconds >= time_limit:
            return Run(time_limit, timed_out=True)
        if process.returncode:
            last = errors.read_text(errors="replace").strip().rpartition("\n")[2]
            return Run(seconds, error=f"exit code {process.returncode}: {last}")
        peak = int(memory.read_text().split()[-1]) * 1024 if meter else None
        return Run(seconds, peak, None if output else printed.read_text(errors="replace"))


def run_function(
    function: Callable[..., Any],
    *arguments: Any,
    time_limit: float,
    warm_up: Sequence[Any] | None = None,
    repeat: int = 1,
    threads: int = 1,
) -> Run:
    """Time `function(*arguments)` in a fresh interpreter: the best of `repeat` calls.

    The function must stand at the top level of a module, and the script needs a `__main__` guard.
    `function(*warm_up)` is called first, untimed, to leave out imports and compilation.
    The peak memory is that of the whole process.
    """
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_call, args=(sender, function, arguments, warm_up, repeat))
    with _environment(thread_environment(threads)):
        process.start()
    sender.close()
    try:
        message = receiver.recv()
        while not isinstance(message, Run):  # Each call announces its start.
            if not receiver.poll(time_limit):
                return Run(time_limit, timed_out=True)
            message = receiver.recv()
        return message
    except EOFError:
        return Run(0.0, error="the process died")
    finally:
        process.kill()
        process.join()


def speed_ratio(ours: Run, peers: Sequence[Run]) -> tuple[float, bool] | None:
    """The fastest peer's time over ours, and whether that is only a lower bound."""
    usable = [run for run in peers if run.error is None]
    if not ours.finished or not usable:
        return None
    fastest = min(usable, key=lambda run: run.seconds)
    return fastest.seconds / ours.seconds, fastest.timed_out


def format_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A Markdown table that also lines up as plain text."""
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def comparison(results: Mapping[str, Mapping[str, Run]], ours: str = "extremal") -> str:
    """The table of `results[case][tool]`, with ratios to the fastest peer and their mean."""
    peers = list(dict.fromkeys(tool for runs in results.values() for tool in runs if tool != ours))
    rows, ratios = [], []
    for case, runs in results.items():
        ratio = speed_ratio(runs[ours], [run for tool, run in runs.items() if tool != ours])
        ratios += [ratio] if ratio else []
        times = [runs.get(tool, "") for tool in (ours, *peers)]
        rows.append([case, *times, _format_ratio(*ratio) if ratio else ""])
    table = format_table(["case", ours, *peers, "times faster"], rows)
    if not ratios:
        return table
    mean = statistics.geometric_mean(ratio for ratio, _ in ratios)
    text = _format_ratio(mean, any(is_bound for _, is_bound in ratios))
    return f"{table}\n\nGeometric mean over {len(ratios)} of {len(rows)} cases: {text} times faster"


def _format_ratio(ratio: float, is_bound: bool) -> str:
    return ("> " if is_bound else "") + _rounded(ratio)


def _rounded(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def _wait(process: subprocess.Popen[bytes], time_limit: float) -> None:
    """`Popen.wait` with a timeout polls, and would add up to 50 ms."""

    def stop() -> None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)

    timer = threading.Timer(time_limit, stop)
    timer.start()
    # The child has its own session, so it would outlive a benchmark that is terminated.
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        process.wait()
    finally:
        signal.signal(signal.SIGTERM, previous)
        timer.cancel()
        if process.returncode is None:
            stop()
            process.wait()


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    saved = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(saved)


def _call(
    sender: Connection,
    function: Callable[..., Any],
    arguments: Sequence[Any],
    warm_up: Sequence[Any] | None,
    repeat: int,
) -> None:
    try:
        if warm_up is not None:
            function(*warm_up)
        times = []
        for _ in range(repeat):
            sender.send("started")
            start = time.perf_counter()
            value = function(*arguments)
            times.append(time.perf_counter() - start)
        sender.send(Run(min(times), _own_peak(), value))
    except Exception as error:
        sender.send(Run(0.0, error=f"{type(error).__name__}: {error}"))


def _own_peak() -> int:
    with suppress(OSError):  # Unlike getrusage, this mark starts afresh at exec.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _RSS_UNIT
