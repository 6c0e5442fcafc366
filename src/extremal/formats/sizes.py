"""How far the size that a file declares for a matrix is believed."""

from collections.abc import Sequence

from extremal.errors import InputError

#: Even empty rows take memory and time.
MAX_ORDER = 100_000_000
#: A matrix may have this many rows and columns, and a hundred more for each stored entry.
MAX_EMPTY_ORDER = 1_000_000


def check_shape(shape: Sequence[int], entries: int) -> None:
    order = max(shape, default=0)
    if order > MAX_ORDER:
        raise InputError(f"a matrix may have at most {MAX_ORDER:,} rows and columns")
    if order > MAX_EMPTY_ORDER + 100 * entries and min(shape) != 1:
        size = " x ".join(f"{side:,}" for side in shape)
        raise InputError(f"a matrix of {size} is declared, but its entries number {entries:,}")
