"""The matrix classes of complementarity theory."""

from extremal.lcp.classes.classification import Classification, classify
from extremal.lcp.classes.verdict import Verdict

__all__ = ["Classification", "Verdict", "classify"]
