"""How a solver ended."""

from enum import StrEnum


class Status(StrEnum):
    """The outcome of a solver. Each member equals its lower-case name."""

    SOLVED = "solved"
    INFEASIBLE = "infeasible"
    #: Feasible, but nothing is complementary.
    UNSOLVABLE = "unsolvable"
    #: A named method ended on a ray that gives no certificate.
    RAY = "ray"
    #: Floating point could not reach a checked answer.
    INACCURATE = "inaccurate"
    OPTIMAL = "optimal"
    UNBOUNDED = "unbounded"
    NOT_ATTAINED = "not_attained"
    UNDEFINED = "undefined"
    LIMIT = "limit"
