"""The classes by their keys, in the order of the report, each with the rule that decides it."""

from functools import partial

from extremal.lcp.classes import (
    covering,
    faces,
    inequalities,
    minors,
    positivity,
    solvability,
    z_rules,
)
from extremal.lcp.classes.inquiry import Rule


def _intersection(*keys: str) -> Rule:
    return lambda c: c.all_of(*keys)


CLASSES: dict[str, Rule] = {
    "Z": z_rules.z,
    "Z_bar": z_rules.z_bar,
    "K": z_rules.k,
    "K0": z_rules.k0,
    "K0_bar": z_rules.k0_bar,
    "PD": partial(positivity.definite, strict=True),
    "PSD": partial(positivity.definite, strict=False),
    "P": minors.p,
    "P0": minors.p0,
    "nondegenerate": minors.nondegenerate,
    "principal_minors_nonzero": lambda c: c.same_as("nondegenerate"),
    "S": inequalities.s,
    "S0": inequalities.s0,
    "minus_transpose_S": inequalities.minus_transpose_s,
    "strictly_copositive": partial(positivity.copositive, strict=True),
    "copositive_plus": positivity.copositive_plus,
    "copositive": partial(positivity.copositive, strict=False),
    "strictly_semimonotone": partial(positivity.semimonotone, strict=True),
    "semimonotone": partial(positivity.semimonotone, strict=False),
    "adequate": minors.adequate,
    "column_sufficient": minors.column_sufficient,
    "row_sufficient": minors.row_sufficient,
    "sufficient": _intersection("column_sufficient", "row_sufficient"),
    "R0": covering.r0,
    "garcia_E_0": covering.e_zero,
    "garcia_E_star_ones": partial(covering.e, ones=True),
    "garcia_E_ones": partial(covering.e, ones=True, garcia=True),
    "garcia_E_star_d": covering.e,
    "garcia_E_d": partial(covering.e, garcia=True),
    "todd_E_star_d": partial(covering.e, todd=True),
    "todd_E_d": partial(covering.e, garcia=True, todd=True),
    "eaves_L_star": _intersection("semimonotone", "R0"),
    "eaves_L": _intersection("semimonotone", "garcia_E_0"),
    # At d = 0 a nonzero solution has a zero minor, so there Todd's classes are Garcia's.
    "garcia_L_star_d": _intersection("garcia_E_star_d", "R0"),
    "garcia_L_d": _intersection("garcia_E_d", "garcia_E_0"),
    "todd_L_star_d": _intersection("todd_E_star_d", "R0"),
    "todd_L_d": _intersection("todd_E_d", "garcia_E_0"),
    "Q0": solvability.q0,
    "Q": solvability.q,
    "regular": faces.regular,
}

RULES: dict[str, Rule] = {
    **CLASSES,
    "dominant": z_rules.dominant,
    "interior_ray": faces.interior_ray,
}
