"""Fixtures and settings for the whole suite."""

import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "repeatable",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")

# A shell starts background jobs deaf to Ctrl-C, which several tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)

Outcome = subprocess.CompletedProcess[str]


@pytest.fixture(scope="session")
def shared() -> Path:
    """The folder of third-party inputs beside the checkout. Tests that need it skip without it."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("no third-party inputs beside the checkout")
    return folder


@pytest.fixture
def command(tmp_path: Path) -> Callable[..., Outcome]:
    """Run the command in `tmp_path`: `command("vertices", path, stdin="...")`.

    The outcome has `returncode`, `stdout` and `stderr`. A traceback fails the test.
    """

    def run(*arguments: object, stdin: str = "") -> Outcome:
        outcome = subprocess.run(
            [sys.executable, "-m", "extremal", *map(str, arguments)],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            timeout=300,
        )
        assert "Traceback" not in outcome.stderr, outcome.stderr
        return outcome

    return run
