"""Definite, copositive and semimonotone matrices."""

import numpy as np

from extremal._core import classes as core
from extremal.lcp.attending import attended
from extremal.lcp.classes import z_rules
from extremal.lcp.classes.inquiry import Inquiry
from extremal.lcp.classes.subject import pack, pack_rows
from extremal.lcp.classes.verdict import Verdict, direction
from extremal.lcp.perron.entries import Floats, Integers, Undecided

# Above this order, floating point goes before exact elimination.
_ELIMINATION_ORDER = 40
_GUIDE_BITS = 40


def definite(c: Inquiry, *, strict: bool) -> Verdict:
    reasons = _reasons("x'Mx", "x", strict)
    if (verdict := _by_signs(c, "symmetric", strict, reasons)) is not None:
        return verdict
    if c.M.is_sparse and _has_dominant_symmetric_part(c, strict):
        return Verdict(True, reason="the diagonal of M + M' is, after scaling, dominant")
    if c.M.order > _ELIMINATION_ORDER and (verdict := _definite_by_floats(c, reasons)) is not None:
        return verdict
    found = core.search_definite(pack(c.M.symmetric), c.control)
    return _verdict(found.negative or (found.zero if strict else []), reasons)


def _has_dominant_symmetric_part(c: Inquiry, strict: bool) -> bool:
    try:
        return bool(c.graph("symmetric comparison").signs.min() >= strict)
    except Undecided:
        return False


def _definite_by_floats(c: Inquiry, reasons: tuple[str, str]) -> Verdict | None:
    """Rounded eigenvectors either give a negative value or make the form diagonally dominant."""
    from flint import fmpz_mat

    A = c.M.symmetric
    values, vectors = np.linalg.eigh((A / max(1, abs(A).max())).astype(float))
    x = _rounded(vectors[:, 0])
    if x @ A @ x < 0:
        return _verdict(x.tolist(), reasons)
    if values[0] > 1e-13 * values[-1]:
        change = fmpz_mat(_rounded(vectors / np.sqrt(values / values[0])).tolist())
        form = attended(lambda: change.transpose() * fmpz_mat(A.tolist()) * change, c.control)
        if all(2 * row[i] > sum(map(abs, row)) for i, row in enumerate(form.tolist())):
            return _verdict([], reasons)
    return None


def _rounded(floats: Floats) -> Integers:
    return np.ldexp(floats, _GUIDE_BITS).astype(np.int64).astype(object)


def copositive(c: Inquiry, *, strict: bool) -> Verdict:
    reasons = _reasons("x'Mx", "x >= 0", strict)
    if (verdict := _by_signs(c, "symmetric", strict, reasons)) is not None:
        return verdict
    if c.M.entries.signs.min(initial=0) >= 0:
        return Verdict(True, reason="no entry is negative" + ", and no diagonal one zero" * strict)
    found = _search_copositive(c, stop_at_zero=strict)
    return _verdict(found.negative or (found.zero if strict else []), reasons)


def copositive_plus(c: Inquiry) -> Verdict:
    if c.M.is_z or (c.M.entries.diagonal_signs < 0).any():
        return c.same_as("copositive")  # A copositive Z-matrix is PSD.
    if (verdict := c.refutation("copositive")) is not None:
        return verdict
    found = _search_copositive(c, stop_at_zero=False)
    if found.negative:
        return _verdict(found.negative, _reasons("x'Mx", "x >= 0", False))
    plus = "it is copositive, and (M + M')x = 0 wherever x >= 0 and x'Mx = 0"
    return _verdict(found.zero_outside_kernel, (plus, "some x >= 0 has x'Mx = 0 != (M + M')x"))


def _search_copositive(c: Inquiry, *, stop_at_zero: bool) -> core.Failures:
    return core.search_copositive(pack(c.M.symmetric), stop_at_zero, c.control)


def semimonotone(c: Inquiry, *, strict: bool) -> Verdict:
    reasons = _reasons("the largest (Mx)_i with x_i > 0", "x >= 0", strict)
    if (verdict := _by_signs(c, "M", strict, reasons)) is not None:
        return verdict
    if c.M.entries.signs.min(initial=0) >= 0:
        return Verdict(True, reason="no entry is negative" + ", and no diagonal one zero" * strict)
    # The search for copositivity prunes far better, and settles many matrices.
    key = "strictly_copositive" if strict else "copositive"
    if c[key].holds:
        return Verdict(True, reason=f"it is {key}")
    found = core.search_semimonotone(pack_rows(c.M.integers), strict, c.control)
    return _verdict(found.negative or (found.zero if strict else []), reasons)


def _by_signs(c: Inquiry, of: str, strict: bool, reasons: tuple[str, str]) -> Verdict | None:
    """What the diagonal says, and for a Z-matrix the block structure."""
    for i in np.flatnonzero(c.M.entries.diagonal_signs < strict)[:1].tolist():
        return Verdict(False, c.M.unit(i), reasons[1])
    return z_rules.by_signs(c, of, strict, reasons) if c.M.is_z else None


def _reasons(value: str, domain: str, strict: bool) -> tuple[str, str]:
    good, bad = ("> 0", "<= 0") if strict else (">= 0", "< 0")
    return f"{value} is {good} for every nonzero {domain}", f"{value} is {bad} for some {domain}"


def _verdict(x: list[int], reasons: tuple[str, str]) -> Verdict:
    return Verdict(False, direction(x), reasons[1]) if x else Verdict(True, reason=reasons[0])
