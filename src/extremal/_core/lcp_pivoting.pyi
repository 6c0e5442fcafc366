import numpy as np
from numpy.typing import NDArray

from extremal._core import Control
from extremal.exact.packed import Packed

def pivot_exactly(
    dictionary: Packed, method: str, row_units: list[float], path: bool, control: Control, /
) -> tuple[str, int, list[tuple[int, int]], list[int], int, list[int]]: ...
def pivot_in_floats(
    dictionary: NDArray[np.float64],
    method: str,
    row_units: list[float],
    path: bool,
    max_pivots: int,
    control: Control,
    /,
) -> tuple[str, int, list[tuple[int, int]], list[float], float, list[int]]: ...
