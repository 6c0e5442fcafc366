"""Which method settles which block."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from extremal._core import Control
from extremal.lcp.perron import exact, floating
from extremal.lcp.perron.entries import Entries, Indices

_UNKNOWN = 2
_FEW_BLOCKS = 20


def block_signs(
    matrix: Entries, labels: Indices, control: Control
) -> tuple[NDArray[np.int8], NDArray[Any] | None]:
    """The sign of each irreducible block of a Z-matrix. `labels` gives the block of each index.

    If there is just one block, and its vector was needed, that comes too.
    """
    inner = matrix.where(labels[matrix.rows] == labels[matrix.columns])
    sizes = np.bincount(labels)
    signs = np.full(len(sizes), _UNKNOWN, np.int8)
    signs[labels[matrix.diagonal_signs <= 0]] = -1
    alone = sizes[labels] == 1
    signs[labels[alone]] = matrix.diagonal_signs[alone]

    def open_part() -> tuple[Indices, Indices, Entries]:
        control.poll()
        blocks, indices = np.flatnonzero(signs == _UNKNOWN), np.argsort(labels, kind="stable")
        indices = indices[signs[labels[indices]] == _UNKNOWN]
        return blocks, np.repeat(np.arange(len(blocks)), sizes[blocks]), inner.principal(indices)

    for by_columns in (False, True):
        if (signs == _UNKNOWN).any():
            blocks, groups, part = open_part()
            signs[blocks] = _signs_by_sums(part.transposed() if by_columns else part, groups)
    if signs.tolist() == [_UNKNOWN]:
        signs[0], vector = proof(matrix, control, None)
        return signs, vector
    blocks, groups, part = open_part()
    is_quick = len(blocks) <= _FEW_BLOCKS and sizes[blocks].max(initial=0) <= exact.SMALL_ORDER
    if not is_quick and (floats := part.rounded()) is not None:
        found, _ = floating.search(floats, groups, control)
        signs[blocks] = np.where(found == 0, _UNKNOWN, found)
    tried_alone = not is_quick and len(blocks) == 1
    blocks, _, part = open_part()
    for label, block in zip(blocks, part.diagonal_blocks(sizes[blocks])):
        control.poll()
        signs[label] = (exact.refine if tried_alone else proof)(block, control, None)[0]
    return signs, None


def _signs_by_sums(matrix: Entries, groups: Indices) -> NDArray[np.int8]:
    """Row sums that do not differ in sign settle an irreducible block."""
    sums = matrix.times(np.ones(matrix.order, object))
    positive, negative = np.bincount(groups, sums > 0) > 0, np.bincount(groups, sums < 0) > 0
    return np.where(positive & negative, _UNKNOWN, 1 * positive - negative).astype(np.int8)


def proof(block: Entries, control: Control, most_bits: int | None) -> tuple[int, NDArray[Any]]:
    """The sign of an irreducible block with its vector, of integers or of checked floats."""
    if block.order <= exact.SMALL_ORDER:
        return exact.eliminate(block, control)
    for i in np.flatnonzero(block.diagonal_signs <= 0)[:1]:
        return -1, _around(block, int(i), control)
    if not block.times(ones := np.ones(block.order, object)).any():
        return 0, ones
    if (floats := block.rounded()) is not None:
        (sign,), x = floating.search(floats, np.zeros(block.order, np.intp), control)
        if sign:
            return int(sign), x
    return exact.refine(block, control, most_bits)


def _around(block: Entries, start: int, control: Control) -> NDArray[Any]:
    """The vector for a diagonal entry <= 0. Its support is a shortest cycle through it."""
    from scipy.sparse.csgraph import breadth_first_order

    x = np.zeros(block.order, object)
    x[start] = 1
    if block.diagonal_signs[start] < 0:
        return x
    reached, before = breadth_first_order(block.graph(), start)
    cycle = [int(reached[np.isin(reached, block.rows[block.columns == start])][0])]
    while cycle[-1] != start:
        cycle.append(int(before[cycle[-1]]))
    indices = np.array(cycle)
    x[indices] = exact.eliminate(block.principal(indices), control)[1]
    return x


def positive_vector(matrix: Entries, labels: Indices, control: Control) -> NDArray[Any]:
    """An x > 0 with Mx > 0 for a reducible K-matrix."""
    if matrix.order > exact.SMALL_ORDER and (floats := matrix.rounded()) is not None:
        x = floating.back_substitution(floats, labels, control)
        if x is not None:
            return x
    return exact.eliminate(matrix, control)[1]
