"""Every vertex of a polyhedron and every solution of a complementarity problem, exactly.

Only the names that this module and `extremal.plot` export are public. Other modules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from extremal import plot as plot
    from extremal.errors import InputError as InputError
    from extremal.errors import LimitReached as LimitReached
    from extremal.exact.matrix import RationalMatrix as RationalMatrix
    from extremal.exact.snapping import rationalize as rationalize
    from extremal.formats.game import read_game as read_game
    from extremal.formats.game_file import GameFile as GameFile
    from extremal.formats.polyhedron import read as read
    from extremal.formats.polyhedron import write as write
    from extremal.lcp.blocks import Blocks as Blocks
    from extremal.lcp.classes import Classification as Classification
    from extremal.lcp.classes import Verdict as Verdict
    from extremal.lcp.classes import classify as classify
    from extremal.lcp.classes.cones import ComplementaryCone as ComplementaryCone
    from extremal.lcp.estimate import estimate_solutions as estimate_solutions
    from extremal.lcp.explain import Explanation as Explanation
    from extremal.lcp.explain import explain_lcp as explain_lcp
    from extremal.lcp.explain.predictions import Prediction as Prediction
    from extremal.lcp.parametric import ParametricSolution as ParametricSolution
    from extremal.lcp.parametric import parametric_lcp as parametric_lcp
    from extremal.lcp.rays import complementary_rays as complementary_rays
    from extremal.lcp.solution_set import SolutionSet as SolutionSet
    from extremal.lcp.solutions import complementary_solutions as complementary_solutions
    from extremal.lcp.solutions import iter_complementary_solutions as iter_complementary_solutions
    from extremal.lcp.solutions import iter_lcp_solutions as iter_lcp_solutions
    from extremal.lcp.solutions import lcp_solutions as lcp_solutions
    from extremal.lcp.solve import LCPResult as LCPResult
    from extremal.lcp.solve import solve_lcp as solve_lcp
    from extremal.models.control import align_optima as align_optima
    from extremal.models.equilibria import Equilibria as Equilibria
    from extremal.models.equilibria import Equilibrium as Equilibrium
    from extremal.models.fractional import solve_fractional as solve_fractional
    from extremal.models.games import estimate_equilibria as estimate_equilibria
    from extremal.models.games import lemke_howson as lemke_howson
    from extremal.models.games import nash_equilibria as nash_equilibria
    from extremal.models.programs.kkt import KKTPoint as KKTPoint
    from extremal.models.programs.kkt import KKTPoints as KKTPoints
    from extremal.models.programs.results import Alignment as Alignment
    from extremal.models.programs.results import FractionalResult as FractionalResult
    from extremal.models.programs.results import QPResult as QPResult
    from extremal.models.quadratic import kkt_points as kkt_points
    from extremal.models.quadratic import solve_qp as solve_qp
    from extremal.polyhedra.akgul import Decomposition as Decomposition
    from extremal.polyhedra.akgul import VertexResult as VertexResult
    from extremal.polyhedra.approximation import Approximation as Approximation
    from extremal.polyhedra.bases import Basis as Basis
    from extremal.polyhedra.constraints import Multipliers as Multipliers
    from extremal.polyhedra.descriptions import Constraints as Constraints
    from extremal.polyhedra.faces import Face as Face
    from extremal.polyhedra.lp import LPResult as LPResult
    from extremal.polyhedra.lp import solve_lp as solve_lp
    from extremal.polyhedra.polyhedron import Polyhedron as Polyhedron
    from extremal.polyhedra.redundancy import Irredundant as Irredundant
    from extremal.run.estimate import Estimate as Estimate
    from extremal.run.progress import Progress as Progress
    from extremal.status import Status as Status

__version__ = "0.1.0"

# A name's module is imported on first use, so that a program pays only for what it calls.
_MODULES = {
    "InputError": "errors",
    "LimitReached": "errors",
    "Status": "status",
    "RationalMatrix": "exact.matrix",
    "rationalize": "exact.snapping",
    "Estimate": "run.estimate",
    "Progress": "run.progress",
    "Decomposition": "polyhedra.akgul",
    "VertexResult": "polyhedra.akgul",
    "Approximation": "polyhedra.approximation",
    "Basis": "polyhedra.bases",
    "Multipliers": "polyhedra.constraints",
    "Constraints": "polyhedra.descriptions",
    "Face": "polyhedra.faces",
    "LPResult": "polyhedra.lp",
    "solve_lp": "polyhedra.lp",
    "Polyhedron": "polyhedra.polyhedron",
    "Irredundant": "polyhedra.redundancy",
    "Blocks": "lcp.blocks",
    "Classification": "lcp.classes",
    "Verdict": "lcp.classes",
    "classify": "lcp.classes",
    "ComplementaryCone": "lcp.classes.cones",
    "estimate_solutions": "lcp.estimate",
    "Explanation": "lcp.explain",
    "explain_lcp": "lcp.explain",
    "Prediction": "lcp.explain.predictions",
    "ParametricSolution": "lcp.parametric",
    "parametric_lcp": "lcp.parametric",
    "complementary_rays": "lcp.rays",
    "SolutionSet": "lcp.solution_set",
    "complementary_solutions": "lcp.solutions",
    "iter_complementary_solutions": "lcp.solutions",
    "iter_lcp_solutions": "lcp.solutions",
    "lcp_solutions": "lcp.solutions",
    "LCPResult": "lcp.solve",
    "solve_lcp": "lcp.solve",
    "align_optima": "models.control",
    "Equilibria": "models.equilibria",
    "Equilibrium": "models.equilibria",
    "solve_fractional": "models.fractional",
    "estimate_equilibria": "models.games",
    "lemke_howson": "models.games",
    "nash_equilibria": "models.games",
    "KKTPoint": "models.programs.kkt",
    "KKTPoints": "models.programs.kkt",
    "Alignment": "models.programs.results",
    "FractionalResult": "models.programs.results",
    "QPResult": "models.programs.results",
    "kkt_points": "models.quadratic",
    "solve_qp": "models.quadratic",
    "read_game": "formats.game",
    "GameFile": "formats.game_file",
    "read": "formats.polyhedron",
    "write": "formats.polyhedron",
}

if not TYPE_CHECKING:
    __all__ = sorted(_MODULES)

    def __getattr__(name: str) -> object:
        if name == "plot":
            return import_module("extremal.plot")
        if name not in _MODULES:
            raise AttributeError(f"module 'extremal' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"extremal.{_MODULES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "plot"]
