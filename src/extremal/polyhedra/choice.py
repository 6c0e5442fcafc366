"""How `method="auto"` picks an engine."""

from collections.abc import Iterator

from extremal.exact.packed import Packed
from extremal.polyhedra import engines
from extremal.run.control import Run


def auto(rows: Packed, run: Run) -> Iterator[Packed]:
    yield from engines.double_description(rows, run)
