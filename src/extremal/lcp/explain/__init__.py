"""What the theory says about one problem LCP(M, q)."""

from extremal.lcp.explain.explanation import Explanation, explain_lcp

__all__ = ["Explanation", "explain_lcp"]
