"""Z-matrices: their classes follow from the block structure, in polynomial time."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from extremal.lcp.blocks import IndexSet, Mask, ZGraph
from extremal.lcp.classes.inquiry import Inquiry, resting_on
from extremal.lcp.classes.subject import determinant_sign
from extremal.lcp.classes.verdict import Verdict, direction
from extremal.lcp.perron.entries import Entries, Indices, Undecided
from extremal.lcp.perron.exact import SMALL_ORDER

# A witness is left out if this many bits of a null vector do not reveal it.
_WITNESS_BITS = 300
_OUTSIDE_K0 = "an irreducible block has a negative eigenvalue"


def z(c: Inquiry) -> Verdict:
    if c.M.is_z:
        return Verdict(True, reason="no entry off the diagonal is positive")
    return Verdict(
        False, c.M.entries.positive_off_diagonal, "an entry off the diagonal is positive"
    )


def z_bar(c: Inquiry) -> Verdict:
    if not c.M.is_z:
        return z(c)
    for i in np.flatnonzero(c.M.entries.diagonal_signs < 0)[:1].tolist():
        return Verdict(False, (i, i), "a diagonal entry is negative")
    return Verdict(True, reason="it is Z, and no diagonal entry is negative")


def k(c: Inquiry) -> Verdict:
    if not c.M.is_z:
        return resting_on("Z", z(c))
    graph = c.graph()
    if (graph.signs <= 0).any():
        y = block_witness(c, graph, graph.signs == graph.signs.min(), left=True)
        singular = "an irreducible block is singular"
        reason = singular if graph.signs.min() == 0 else _OUTSIDE_K0
        return resting_on("S", Verdict(False, y, reason))
    try:
        x = c.M.witness(graph.positive_vector(c.control))
    except Undecided:
        return Verdict(True, reason="each irreducible block is K")
    return Verdict(True, x, "it is Z, and some x > 0 has Mx > 0")


def k0(c: Inquiry) -> Verdict:
    if not c.M.is_z:
        return resting_on("Z", z(c))
    graph = c.graph()
    if (graph.signs < 0).any():
        x = block_witness(c, graph, graph.signs < 0)
        return resting_on("semimonotone", Verdict(False, x, _OUTSIDE_K0))
    return Verdict(True, reason="it is Z, and each irreducible block has an x > 0 with Mx >= 0")


def k0_bar(c: Inquiry) -> Verdict:
    if not (verdict := c.all_of("K0")).holds:
        return verdict
    graph = c.graph()
    if (reached := graph.singular & ~graph.distinguished).any():
        block = tuple(graph.smallest(reached).tolist())
        return Verdict(False, block, "a singular block is reached from another")
    return Verdict(True, reason="it is K0, and every singular block is distinguished")


def dominant(c: Inquiry) -> Verdict:
    if c.M.is_z or (c.M.entries.diagonal_signs <= 0).any():
        return Verdict(False)  # For a Z-matrix, K says the same.
    return Verdict(bool((c.graph("comparison").signs > 0).all()))


def block_witness(c: Inquiry, graph: ZGraph, blocks: Mask, *, left: bool = False) -> Any:
    """The vector that proves the sign of one of these blocks. None if it is too long."""
    try:
        x = graph.block_vector(graph.smallest(blocks), c.control, _WITNESS_BITS, left=left)
    except Undecided:
        return None
    return c.M.witness(x)


def by_signs(c: Inquiry, of: str, least: int, reasons: tuple[str, str]) -> Verdict:
    """Whether every block has at least this sign. If not, a vector x >= 0 shows it."""
    graph = c.graph(of)
    if graph.signs.min() >= least:
        return Verdict(True, reason=reasons[0])
    return Verdict(False, block_witness(c, graph, graph.signs == graph.signs.min()), reasons[1])


def s(c: Inquiry) -> Verdict:
    return replace(c.same_as("K"), via=None)


def s0(c: Inquiry) -> Verdict:
    graph = c.graph()
    if graph.tail.all():
        return Verdict(False, reason="it is Z, and its tail is everything")
    first = ~graph.tail & ~graph.reach(~graph.tail)
    return Verdict(True, block_witness(c, graph, first), "it is Z, and not all of it is tail")


def r0(c: Inquiry) -> Verdict:
    graph = c.graph()
    if not graph.singular.any():
        return Verdict(True, reason="it is Z, and has no singular block")
    try:
        ray = direction(
            graph.null_ray(graph.smallest(graph.distinguished), c.control, _WITNESS_BITS)
        )
    except Undecided:
        ray = None
    return Verdict(False, ray, "it is Z, and has a singular block")


def bad_minor(c: Inquiry, *, zero: bool) -> Verdict:
    """The "no" of P (with `zero`) or of P0."""
    graph = c.graph()
    if zero and (graph.signs == 0).any():
        block = tuple(graph.smallest(graph.signs == 0).tolist())
        return Verdict(False, block, "a principal minor is zero")
    indices = graph.smallest(graph.signs < 0)
    if len(indices) > (SMALL_ORDER if c.M.is_sparse else 3 * SMALL_ORDER):
        return c["K0"]
    return Verdict(False, _negative_minor(c, c.M.entries, indices), "a principal minor is negative")


def _negative_minor(c: Inquiry, matrix: Entries, indices: Indices) -> IndexSet:
    """A least set outside K0 has a negative minor, so drop indices while that stays outside."""
    step = len(indices) // 2
    while determinant_sign(matrix.principal(indices).dense()) >= 0:
        for start in range(0, len(indices), step := max(1, min(step, len(indices) // 2))):
            rest = np.delete(indices, slice(start, start + step))
            graph = ZGraph(matrix.principal(rest), c.control)
            if (graph.signs < 0).any():
                indices = rest[graph.smallest(graph.signs < 0)]
                break
        else:
            step //= 2
    return tuple(indices.tolist())


def interior_ray(c: Inquiry) -> Verdict:
    """Some interior q has a solution ray just if a distinguished block reaches one outside K0.

    A cone with support I meets the interior unless some y >= 0 has y'M_I = 0, that is, unless a
    singular block of M_I reaches no block outside K0. And I must hold a distinguished block.
    """
    graph = c.graph()
    upstream = (graph.signs < 0) | graph.reach(graph.signs < 0, backward=True)
    if not (upstream & graph.distinguished).any():
        return Verdict(False, reason="no distinguished block reaches a block outside K0")
    inside = upstream[graph.labels]
    products = c.M.entries.times(inside.astype(int).astype(object))
    q = map(Fraction, products, c.M.entries.scaled[1])
    witness = tuple(int(not chosen) - value for chosen, value in zip(inside, q))
    return Verdict(True, witness, "a distinguished block reaches a block outside K0")
