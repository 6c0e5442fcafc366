from extremal._core import Control
from extremal.exact.packed import Packed

def minimize(
    rows: Packed,
    equations: int,
    objective: Packed,
    preferred: list[int],
    wants_vertex: bool,
    control: Control,
    /,
) -> tuple[int, Packed, Packed, list[tuple[int, int]], int, int]: ...
def facet_rows(rows: Packed, interior: Packed, control: Control, /) -> list[int]: ...
def separate(
    rows: Packed, equations: int, inequalities: Packed, control: Control, /
) -> tuple[list[int], Packed]: ...
def find_vertex(
    rows: Packed,
    equations: int,
    point: Packed,
    objective: Packed,
    stay_in_face: bool,
    control: Control,
    /,
) -> tuple[Packed, Packed, Packed, int]: ...
def decompose(rows: Packed, point: Packed, control: Control, /) -> tuple[Packed, Packed, int]: ...
