"""Pictures by Matplotlib. Each function draws on `ax` or on a new figure, and returns the axes."""

from extremal.plot._games import equilibria
from extremal.plot._lcp import complementary_cones, parametric_path
from extremal.plot._polyhedra import decomposition, polyhedron

__all__ = ["complementary_cones", "decomposition", "equilibria", "parametric_path", "polyhedron"]
