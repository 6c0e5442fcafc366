import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def test_the_obstacle_example_draws_its_free_boundary(tmp_path):
    image = pytest.importorskip("matplotlib.image")
    runpy.run_path(str(EXAMPLES / "obstacle.py"))["main"](tmp_path / "gap.png")
    pixels = image.imread(tmp_path / "gap.png")[..., :3] * 255
    assert (abs(pixels - (0xD5, 0x5E, 0x00)).max(axis=2) < 2).sum() > 300
