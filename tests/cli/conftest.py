import random

import pytest


@pytest.fixture
def endless(tmp_path):
    """A file with far more vertices than any test can wait for."""
    generator = random.Random(1)
    rows = [[1000, *(generator.randint(-99, 99) for _ in range(20))] for _ in range(100)]
    body = "\n".join(" ".join(map(str, row)) for row in rows)
    (tmp_path / "endless.ine").write_text(f"begin\n100 21 integer\n{body}\nend\n")
    return tmp_path / "endless.ine"
