"""True results of random problems are accepted, and plausible false ones are refuted."""

import random
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, sparse
from scipy.io import mmwrite

from extremal.verify.algebra import in_cone, is_positive_semidefinite

EXAMPLES = Path(__file__).parents[2] / "examples"
SQUARE = {"A": [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1]], "b": [2, 2, 0, 0, 4]}
CORNERS = {"points": [[0, 0], [2, 0], [0, 2], [2, 2], [1, 1]]}
HALF_PLANE = {"points": [[0, 0]], "rays": [[1, 0], [-1, 0], [0, 1]]}


def matrix(rng, rows, columns):
    return [[rng.randint(-2, 2) for _ in range(columns)] for _ in range(rows)]


def random_jobs(rng):
    n = rng.randint(1, 3)
    m, k = rng.randint(1, 5), rng.randint(0, 1)
    [b], [q], [e] = matrix(rng, 1, m), matrix(rng, 1, n), matrix(rng, 1, k)
    H = {"A": matrix(rng, m, n), "b": b, "A_eq": matrix(rng, k, n), "b_eq": e}
    V = {"points": matrix(rng, m, n), "rays": matrix(rng, rng.randint(0, 3), n)}
    V["lines"] = matrix(rng, rng.random() < 0.2, n)
    lcp = {"M": matrix(rng, n, n), "q": q}
    box = {"lb": rng.choice([None, -1, 0]), "ub": rng.choice([None, 1])}
    objective = ["--objective", ",".join(map(str, q)), "--maximize"]
    for polyhedron in (H, V):
        for verb in ("vertices", "facets"):
            yield verb, polyhedron, [], []
            yield verb, polyhedron, ["--project", "1"], []
        yield "lp", polyhedron, objective, []
    yield "decompose", V, [], ["--point", ",".join(map(str, V["points"][0]))]
    for options in ([], ["--all"], ["--float"]):
        yield "lcp", lcp, [], options
    for options in ([], ["--all"]):
        yield "lcp", {"A": matrix(rng, n, 4), "b": q, "pairs": [[0, 1], [1, 3]]}, [], options
    yield "lcp", lcp | box, [], []
    yield "lcp", lcp | {"require_at_most": 1}, [], []
    yield "nash", {"A": matrix(rng, m, n), "B": matrix(rng, m, n)}, [], []
    yield "lp", H | box | {"c": q}, [], []
    for options in ([], ["--kkt"]):
        yield "qp", H | box | {"Q": lcp["M"], "c": q}, ["--maximize"] * k, options


@pytest.mark.parametrize("seed", range(12))
def test_true_results_are_accepted(seed, solve, verify):
    for verb, problem, shared, options in random_jobs(random.Random(seed)):
        result = solve(verb, problem, *shared, *options)
        code, report = verify(problem, result, *shared)
        has_no_proof = result.get("points") == [] or "no certificate" in report
        assert code == (3 if has_no_proof else 0), (verb, problem, result, report)


@pytest.mark.parametrize(
    ("verb", "name"),
    [
        ("vertices", "lottery.ine"),
        ("facets", "workshop.csv"),
        ("lp", "furniture.lp"),
        ("nash", "battle_of_the_sexes.nfg"),
    ],
)
def test_other_formats(verb, name, solve, verify):
    assert verify(EXAMPLES / name, solve(verb, EXAMPLES / name))[0] == 0


@pytest.mark.parametrize(
    "text",
    [
        "V-representation\nlinearity 2 1 2\nbegin 3 3 integer 2 1 1  1 3 0  3 0 9 end",
        "V-representation\nbegin 2 3 integer 0 1 1  0 1 0 end",
        "V-representation\nbegin 3 2 integer 1 0  1 1  1 2 end\nredund 1 1",
        "begin 4 3 integer 0 1 0  0 0 1  5 -1 -1  9 -1 -1 end\nproject 2 2 1",
        "begin 4 3 integer 0 1 0  0 0 1  5 -1 -1  9 -1 -1 end\nmaxoutput 2",
    ],
)
@pytest.mark.parametrize("verb", ["vertices", "facets"])
def test_what_a_cdd_file_can_ask_for(text, verb, tmp_path, solve, verify):
    path = tmp_path / "problem.ine"
    path.write_text(text)
    assert verify(path, solve(verb, path))[0] == 0


def test_sparse_floats(tmp_path, solve, verify):
    M = sparse.diags([-1.0, 2.1, -1.0], [-1, 0, 1], (40, 40))
    mmwrite(tmp_path / "lcp.mtx", sparse.hstack([M, np.sin(np.arange(40.0))[:, None]]))
    code, report = verify(tmp_path / "lcp.mtx", solve("lcp", tmp_path / "lcp.mtx"))
    assert (code, "not proved: an exact solution" in report) == (0, True)


def test_what_cannot_be_proved_is_said(solve, verify):
    result = solve("vertices", SQUARE, "--volume")
    code, report = verify(SQUARE, result | {"vertices": result["vertices"][1:]})
    assert code == 0
    assert "not proved: the list is complete" in report
    assert "not proved: the entry volume" in report
    report = verify(EXAMPLES / "tone_qp.json", solve("qp", EXAMPLES / "tone_qp.json"))[1]
    assert "not proved: x is a global optimum" in report


def sides(A, b):
    return {"A": A, "b": b}


NO_SETS = {"vertices": [], "rays": [], "pieces": [], "components": []}
TWO = {"M": [[-1]], "q": [1]}
FLAT = {"M": [[0]], "q": [0]}
GAME = {"A": [[1, 1], [1, 1]], "B": [[1, 1], [1, 1]]}
MIXED = {"x": ["1/2", "1/2"], "y": [1, 0], "payoffs": [1, 1]}
LP = {"c": [1], "lb": 0, "ub": 1}
WRONG_SIGN = {"inequalities": [], "equations": [], "lower": [0], "upper": [-1]}
FALSE_RESULTS = [
    ("vertices", SQUARE, {"vertices": [[1, 0]]}, "is not extreme"),
    ("vertices", SQUARE, {"vertices": [[0, 0], [0, 0]]}, "repeats"),
    ("vertices", SQUARE, {"vertices": []}, "not empty"),
    ("vertices", SQUARE, {"rays": [[0, 0]]}, "is not extreme"),
    ("vertices", SQUARE, {"lines": [[0, 0]]}, "not independent"),
    ("vertices", SQUARE, {"vertices": [[0, 0, 0]]}, "must have 2"),
    ("vertices", sides([[1, 0]], [0]), {"lines": []}, "a line is missing"),
    ("vertices", CORNERS, {"vertices": CORNERS["points"]}, "is not extreme"),
    ("vertices", CORNERS, {"vertices": CORNERS["points"][:3]}, "incomplete"),
    ("vertices", HALF_PLANE, {"lines": []}, "a line is missing"),
    ("facets", CORNERS, {"facets": sides([[1, 1]], [4])}, "not a facet"),
    ("facets", CORNERS, {"facets": sides([[0, 0]], [-1])}, "not empty"),
    ("facets", HALF_PLANE, {"facets": sides([[0, 0]], [1])}, "not a facet"),
    ("facets", SQUARE, {"facets": SQUARE}, "not a facet"),
    ("facets", SQUARE, {"facets": sides([[1, 0]], [2])}, "incomplete"),
    ("lcp", TWO, {"z": ["1/2"], "w": ["1/2"]}, "not complementary"),
    ("lcp", TWO, {"status": "unsolvable"}, "there is a solution"),
    ("lcp", TWO, {"status": "infeasible", "certificate": [-1]}, "wrong sign"),
    ("lcp", TWO | {"require_at_most": 0}, {"z": [1], "w": [0]}, "outside its bounds"),
    ("lcp --float", TWO, {"z": [0.5], "w": [0.5]}, "stated residual"),
    ("lcp --all", TWO, NO_SETS, "there is a solution"),
    ("lcp --all", TWO, {"pieces": [{"vertices": [[0], [1]], "rays": []}]}, "no solutions"),
    ("lcp --all", TWO, {"components": [[0, 1]]}, "components"),
    ("lcp --all", FLAT, {"vertices": [[1]]}, "not extreme"),
    ("lcp --all", FLAT, {"is_finite": True}, "is_finite"),
    ("nash", GAME, {"equilibria": [MIXED]}, "not extreme"),
    ("nash", GAME | {"A": [[2, 2], [0, 0]]}, {"equilibria": [MIXED]}, "gains"),
    ("nash", GAME, {"equilibria": []}, "none is listed"),
    ("lp", LP, {"x": [1], "value": 1, "duals": WRONG_SIGN}, "negative"),
    ("lp", LP, {"status": "unbounded", "ray": [-1]}, "leaves"),
    ("lp", {"c": [1], "lb": 0}, {"status": "unbounded", "ray": [1]}, "does not improve"),
    ("lp", LP, {"maximize": True}, "another objective"),
    ("lp --objective 1,1", CORNERS, {"x": [1, 1], "value": 2}, "not optimal"),
    ("qp", {"Q": [[2]], "c": [-1]}, {"status": "unbounded", "x": [0], "ray": [1]}, "not improve"),
    ("qp", LP | {"Q": [[-1]]}, {"convex": True}, "convex is wrong"),
]


@pytest.mark.parametrize(("command", "problem", "changes", "cause"), FALSE_RESULTS)
def test_false_results_are_refuted(command, problem, changes, cause, solve, verify):
    verb, *options = command.split()
    code, report = verify(problem, solve(verb, problem, *options) | changes)
    assert code == 1
    assert report.startswith("refuted: ")
    assert cause in report


def test_the_linear_algebra_agrees_with_scipy():
    rng = random.Random(1)
    for _ in range(300):
        n = rng.randint(1, 4)
        target, *rays = matrix(rng, rng.randint(2, 8), n)
        distance = optimize.lsq_linear(np.transpose(rays), target, (0, np.inf), method="bvls").cost
        assert in_cone(target, rays) == (distance < 1e-12)
        S = np.transpose(rays) @ rays - rng.randint(0, 2) * np.outer(target, target)
        assert is_positive_semidefinite(S.tolist()) == (np.linalg.eigvalsh(S)[0] > -1e-9)
