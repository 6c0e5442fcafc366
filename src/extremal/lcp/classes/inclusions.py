"""Which classes lie inside which."""

from functools import cache

#: The classes that each class lies directly inside. "dominant" is not offered to users: it holds
#: the matrices that are in K once every entry off the diagonal is made negative.
INCLUSIONS = {
    "K": ("K0_bar", "P"),
    "K0_bar": ("K0",),
    "K0": ("Z_bar", "P0"),
    "Z_bar": ("Z",),
    "Z": ("Q0",),
    "dominant": ("P",),
    "PD": ("PSD", "P", "strictly_copositive"),
    "PSD": ("sufficient", "copositive_plus"),
    "P": ("adequate", "nondegenerate", "strictly_semimonotone", "regular"),
    "adequate": ("sufficient", "eaves_L"),
    "sufficient": ("row_sufficient", "column_sufficient"),
    "row_sufficient": ("P0", "Q0"),
    "column_sufficient": ("P0",),
    "P0": ("semimonotone",),
    "nondegenerate": ("R0",),
    "minus_transpose_S": ("R0",),
    "strictly_copositive": ("copositive_plus", "strictly_semimonotone"),
    "copositive_plus": ("copositive", "eaves_L"),
    "copositive": ("semimonotone",),
    "strictly_semimonotone": ("eaves_L_star",),
    "eaves_L_star": ("eaves_L", "garcia_L_star_d"),
    "eaves_L": ("semimonotone", "garcia_L_d"),
    "semimonotone": ("S0", "garcia_E_star_ones", "garcia_E_star_d"),
    "R0": ("garcia_E_0",),
    "garcia_E_star_ones": ("garcia_E_ones",),
    "garcia_E_star_d": ("garcia_E_d", "todd_E_star_d"),
    "garcia_E_d": ("todd_E_d",),
    "todd_E_star_d": ("todd_E_d",),
    "garcia_L_star_d": ("garcia_E_star_d", "garcia_L_d", "todd_L_star_d"),
    "garcia_L_d": ("garcia_E_d", "todd_L_d"),
    "todd_L_star_d": ("todd_E_star_d", "R0", "todd_L_d", "Q"),
    "todd_L_d": ("todd_E_d", "garcia_E_0", "Q0"),
    "Q": ("Q0", "S"),
    "S": ("S0",),
}


@cache
def superclasses(key: str) -> tuple[str, ...]:
    direct = INCLUSIONS.get(key, ())
    return tuple(dict.fromkeys([*direct, *(far for near in direct for far in superclasses(near))]))


@cache
def subclasses(key: str) -> tuple[str, ...]:
    return tuple(other for other in INCLUSIONS if key in superclasses(other))
