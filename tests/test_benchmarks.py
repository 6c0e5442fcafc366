"""The comparison with the peers counts alike for all tools. Nothing is timed here."""

import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[1] / "benchmarks" / "polyhedra.py"


def test_the_installed_peers_agree(tmp_path):
    (tmp_path / "wedge.ine").write_text("nonnegative\nbegin 1 3 real -.5 1 1 end")
    (tmp_path / "half-line.ext").write_text("hull\nbegin 2 3 integer 1 1 0  0 1 1 end")
    done = subprocess.run(
        [sys.executable, SCRIPT, "--folder", tmp_path], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "wedge.ine (4)" in done.stdout
    assert "half-line.ext (1)" in done.stdout
