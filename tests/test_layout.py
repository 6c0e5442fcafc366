"""Imports point one way, and the public names are those that were promised."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import extremal as ex

PACKAGE = Path(ex.__file__).parent
LAYERS = [
    *("__version__", "errors", "status", "_core", "exact", "run", "polyhedra", "lcp", "models"),
    *("formats", "verify", "plot", "cli", "__main__", "__init__"),
]

FUNCTIONS = """
    align_optima classify complementary_rays complementary_solutions estimate_equilibria
    estimate_solutions explain_lcp
    iter_complementary_solutions iter_lcp_solutions kkt_points lcp_solutions lemke_howson
    nash_equilibria parametric_lcp rationalize read read_game solve_fractional solve_lcp solve_lp
    solve_qp write
"""
PICTURES = "complementary_cones decomposition equilibria parametric_path polyhedron"
CLASSES = {
    "Alignment": "control controls duals pieces status values x",
    "Approximation": """
        ambient_dim dim equations exact facets incidence lines rays tolerance vertices
    """,
    "Basis": "columns vertex",
    "Blocks": "distinguished k_part singular tail",
    "Classification": "blocks cone cones interior_ray null_rays",
    "ComplementaryCone": "generators is_singular support",
    "Constraints": "A b normalized",
    "Decomposition": "line_weights lines pivots point ray_weights rays vertices weights",
    "Equilibria": """
        column_strategies components is_complete is_finite maximal_subsets row_strategies
    """,
    "Equilibrium": "payoffs x y",
    "Estimate": "bytes count high is_exact low seconds",
    "Explanation": "classes cones has_ray nondegenerate position predictions q rays_at",
    "Face": "dim equality_set objective polyhedron",
    "FractionalResult": "duals farkas multipliers ray status value x",
    "GameFile": "A B column_labels players row_labels",
    "InputError": "",
    "Irredundant": "implicit implicit_kept kept linear linear_rows",
    "KKTPoint": "multipliers value x",
    "KKTPoints": "is_complete is_finite pieces",
    "LCPResult": "certificate exact method path pivots residual status w z",
    "LPResult": "duals farkas pivots ray status value x",
    "LimitReached": "",
    "Multipliers": "equations inequalities lower upper",
    "ParametricSolution": "alpha_max alpha_min breakpoints final_slope solutions",
    "Polyhedron": """
        ambient_dim approximate centroid compute contains convert convex_hull decompose dim equals
        equations estimate f_vector face facet_graph facets find_vertex from_generators
        from_inequalities from_standard_form image incidence interior_point intersection irredundant
        is_bounded is_empty iter_bases iter_vertices lines maximize minimize minkowski_sum polar
        preimage project rays triangulation vertex_graph vertices volume
    """,
    "Prediction": "claim if_nondegenerate reason",
    "Progress": "elapsed found fraction_done gap task",
    "QPResult": "bound convex duals farkas gap multipliers nodes ray status value x",
    "RationalMatrix": "count index normalized shape tolist",
    "SolutionSet": """
        components is_bounded is_complete is_empty is_finite pieces rays vertex_count vertices
    """,
    "Status": """
        INACCURATE INFEASIBLE LIMIT NOT_ATTAINED OPTIMAL RAY SOLVED UNBOUNDED UNDEFINED UNSOLVABLE
    """,
    "Verdict": "holds reason via witness",
    "VertexResult": "line pivots point ray start status vertex",
}
QUICK = {"estimate_equilibria", "estimate_solutions", "rationalize", "read", "read_game", "write"}


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                package, *rest = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if package == "extremal":
                    yield rest[0] if rest else "__init__"


def test_imports_point_one_way():
    pairs = {
        (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), layer)
        for path in PACKAGE.rglob("*.py")
        for layer in imported_layers(path)
    }
    assert ("lcp", "polyhedra") in pairs
    assert not [(own, used) for own, used in pairs if LAYERS.index(used) > LAYERS.index(own)]


def test_the_exported_names():
    assert ex.__all__ == sorted([*FUNCTIONS.split(), *CLASSES])
    assert ex.plot.__all__ == PICTURES.split()


def test_type_checkers_see_the_same_names():
    tree = ast.parse((PACKAGE / "__init__.py").read_text(encoding="utf-8"))
    typed = {node.asname for node in ast.walk(tree) if isinstance(node, ast.alias) and node.asname}
    assert typed == set(dir(ex))


@pytest.mark.parametrize("name", CLASSES)
def test_the_public_attributes(name):
    own = [base for base in getattr(ex, name).__mro__ if base.__module__.startswith("extremal")]
    found = {key for base in own for key in (*vars(base), *inspect.get_annotations(base))}
    assert sorted(key for key in found if key[0] != "_") == CLASSES[name].split()


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS.split()) - QUICK))
def test_long_calls_share_their_options(name):
    parameters = inspect.signature(getattr(ex, name)).parameters
    for option in ("threads", "time_limit", "progress"):
        assert parameters[option].kind is inspect.Parameter.KEYWORD_ONLY
        assert parameters[option].default is None


def test_importing_the_package_loads_no_library():
    code = "import sys, extremal; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "extremal" in loaded and not {"numpy", "matplotlib"} & set(loaded)
