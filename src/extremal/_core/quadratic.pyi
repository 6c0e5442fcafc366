from extremal._core import Control
from extremal.exact.packed import Packed

def search(
    objective: Packed,
    constraints: Packed,
    inside: list[float],
    log_unit: float,
    boxes: bool,
    whole: bool,
    control: Control,
    /,
) -> tuple[bool, list[int], list[float], float, int, int]: ...
def extreme_points(rows: Packed, functions: Packed, control: Control, /) -> Packed: ...
