from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control

_Floats: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.integer[Any]]

class Multigrid:
    def __init__(self, starts: _Indices, columns: _Indices, values: _Floats, /) -> None: ...
    def coarsen(
        self,
        starts: _Indices,
        columns: _Indices,
        values: _Floats,
        size: int,
        max_entries: int,
        control: Control,
        /,
    ) -> bool: ...
    def coarsest(self) -> tuple[_Floats, _Indices, _Indices]: ...
    def relax(self, z: _Floats, q: _Floats, lower: _Floats, upper: _Floats, /) -> None: ...
    def projected_cycle(
        self, z: _Floats, q: _Floats, lower: _Floats, upper: _Floats, control: Control, /
    ) -> None: ...
    def restrict_to(self, chosen: NDArray[np.bool_], control: Control, /) -> None: ...
    def cycle(self, b: _Floats, x: _Floats, /) -> None: ...
