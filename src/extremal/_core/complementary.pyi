from collections.abc import Sequence
from typing import TypeAlias

from extremal._core import Control
from extremal.exact.packed import Packed

_BestReplies: TypeAlias = tuple[list[int], Packed, int, int]

class Search:
    def __init__(
        self,
        rows: Packed,
        equations: int,
        pairs: Sequence[tuple[int, int]],
        use_floats: bool,
        control: Control,
        /,
    ) -> None: ...
    def explore(
        self,
        jobs: Sequence[Sequence[int]],
        nodes: int,
        vertices: int,
        sample: bool,
        control: Control,
        max_bytes: float = ...,
    ) -> tuple[Packed, Packed, list[list[int]], int, int]: ...

def group_variables(rows: Packed, pairs: Sequence[tuple[int, int]], /) -> list[int]: ...
def best_replies(
    A: Packed, B: Packed, reduce: bool, control: Control, /
) -> tuple[_BestReplies, _BestReplies, bool]: ...
def by_support(points: Packed, /) -> Packed: ...
def lemke_howson(
    x_rows: Packed, y_rows: Packed, label: int, max_pivots: int, control: Control, /
) -> tuple[Packed, Packed, int] | None: ...
