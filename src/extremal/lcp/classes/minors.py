"""Classes that the principal minors and the principal pivot transforms decide."""

from collections.abc import Iterator

import numpy as np

from extremal._core import classes as core
from extremal.lcp.blocks import IndexSet
from extremal.lcp.classes import z_rules
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.subject import determinant_sign, pack_rows
from extremal.lcp.classes.verdict import Verdict, direction
from extremal.lcp.perron.entries import Entries, Indices, Integers, Undecided

# No search of all the subsets of a larger block would ever end, so only a part is looked at.
_SEARCHABLE_ORDER = 64
_GLANCE_ORDER = 16
_DETERMINANT_ORDER = 200


def p(c: Inquiry) -> Verdict:
    if c.M.is_z:
        return _z_minor(c, zero=True)
    if c.known.get("P0", Verdict(None)).holds is False:
        return c.known["P0"]
    return _minor_verdict(c, ("positive", "not positive"), negative=True, zero=True)


def p0(c: Inquiry) -> Verdict:
    if c.M.is_z:
        return _z_minor(c, zero=False)
    return _minor_verdict(c, ("zero or positive", "negative"), negative=True, zero=False)


def _z_minor(c: Inquiry, *, zero: bool) -> Verdict:
    if c.graph().signs.min() >= zero:
        return Verdict(True, reason=f"it is {'K' if zero else 'K0'}")
    return z_rules.bad_minor(c, zero=zero)


def nondegenerate(c: Inquiry) -> Verdict:
    if c.M.is_z and (c.graph().signs == 0).any():
        return z_rules.bad_minor(c, zero=True)
    return _minor_verdict(c, ("nonzero", "zero"), negative=False, zero=True)


def _minor_verdict(c: Inquiry, words: tuple[str, str], *, negative: bool, zero: bool) -> Verdict:
    if found := find_minor(c, c.M.entries, negative=negative, zero=zero):
        return Verdict(False, found, f"a principal minor is {words[1]}")
    return Verdict(True, reason=f"every principal minor is {words[0]}")


def find_minor(c: Inquiry, matrix: Entries, *, negative: bool, zero: bool) -> IndexSet:
    """A set whose minor has one of the chosen signs, or the empty set."""
    signs = [-1] * negative + [0] * zero
    for i in np.flatnonzero(np.isin(matrix.diagonal_signs, signs))[:1].tolist():
        return (i,)
    # A minor is the product of its parts in the irreducible blocks.
    blocks = sorted(_blocks(matrix), key=lambda block: len(block[0]))
    for indices, block in blocks:
        c.control.poll()
        if _GLANCE_ORDER < block.order and (found := _glance(c, block, signs)):
            return tuple(indices[found].tolist())
    for indices, block in blocks:
        if block.order > _SEARCHABLE_ORDER:
            raise Undecided(f"a block of order {block.order} has too many minors")
        if found := core.find_minor(pack_rows(block.dense()), negative, zero, c.control):
            return tuple(indices[sorted(found)].tolist())
    return ()


def _blocks(matrix: Entries) -> Iterator[tuple[Indices, Entries]]:
    if matrix.order <= _GLANCE_ORDER:
        yield np.arange(matrix.order), matrix
        return
    _, labels = matrix.components()
    order, sizes = np.argsort(labels, kind="stable"), np.bincount(labels)
    order, sizes = order[sizes[labels[order]] > 1], sizes[sizes > 1]
    inner = matrix.where(labels[matrix.rows] == labels[matrix.columns]).principal(order)
    yield from zip(np.split(order, np.cumsum(sizes)[:-1]), inner.diagonal_blocks(sizes))


def _glance(c: Inquiry, block: Entries, signs: list[int]) -> list[int]:
    """Looks at the likeliest sets first: pairs, the whole, and all subsets of a few indices."""
    if block.order <= _DETERMINANT_ORDER:
        table = block.dense()
        pairs = np.outer(table.diagonal(), table.diagonal()) - table * table.T
        for pair in np.argwhere(np.triu(np.isin(np.sign(pairs).astype(int), signs), 1))[:1]:
            return list(pair)
        if determinant_sign(table) in signs:
            return list(range(block.order))
    part = pack_rows(block.principal(np.arange(_GLANCE_ORDER)).dense())
    return sorted(core.find_minor(part, -1 in signs, 0 in signs, c.control))


def adequate(c: Inquiry) -> Verdict:
    if (verdict := c.refutation("P0")) is not None:
        return verdict
    if np.array_equal(c.M.integers, c.M.integers.T) and c["PSD"].holds:
        return Verdict(True, reason="it is symmetric and PSD")
    for table in (c.M.integers, c.M.integers.T):
        if found := core.find_inadequate_set(pack_rows(table), c.control):
            reason = "a principal minor is negative, or zero with independent rows or columns"
            return Verdict(False, tuple(found), reason)
    return Verdict(True, reason="it is P0, and each zero minor has dependent rows and columns")


def column_sufficient(c: Inquiry) -> Verdict:
    if (verdict := c.refutation("semimonotone")) is not None:
        return verdict
    return _sufficient(c, c.M.integers, "Mx")


def row_sufficient(c: Inquiry) -> Verdict:
    if c.M.is_z and c["K0"].holds is False:
        y = z_rules.block_witness(c, c.graph(), c.graph().signs < 0, left=True)
        return Verdict(False, y, "some x >= 0 has M'x < 0 on its support")
    return _sufficient(c, c.M.integers.T, "M'x")


def _sufficient(c: Inquiry, table: Integers, product: str) -> Verdict:
    if x := core.find_sign_reversal(pack_rows(table), c.control):
        return Verdict(False, direction(x), f"some x has x * {product} <= 0, and not zero")
    return Verdict(True, reason=f"x * {product} <= 0 only if it is zero")
