"""Every vertex of a polyhedron and every solution of a complementarity problem, exactly."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# A name's module is imported on first use, so that a program pays only for what it calls.
_MODULES = {
    "InputError": "errors",
    "LimitReached": "errors",
    "Status": "status",
    "RationalMatrix": "exact.matrix",
    "Progress": "run.progress",
    "Polyhedron": "polyhedra.polyhedron",
    "solve_lp": "polyhedra.lp",
    "complementary_rays": "lcp.rays",
    "complementary_solutions": "lcp.solutions",
    "lcp_solutions": "lcp.solutions",
    "iter_complementary_solutions": "lcp.solutions",
    "iter_lcp_solutions": "lcp.solutions",
    "SolutionSet": "lcp.solution_set",
    "solve_lcp": "lcp.solve",
    "LCPResult": "lcp.solve",
    "parametric_lcp": "lcp.parametric",
    "classify": "lcp.classes",
    "Verdict": "lcp.classes",
    "nash_equilibria": "models.games",
    "lemke_howson": "models.games",
    "solve_qp": "models.quadratic",
    "solve_fractional": "models.fractional",
    "align_optima": "models.control",
    "read": "formats.polyhedron",
    "read_game": "formats.game",
    "rationalize": "exact.snapping",
    "write": "formats.polyhedron",
}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'extremal' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"extremal.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
