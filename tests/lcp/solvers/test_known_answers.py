"""The worked examples of the papers, Siconos's problems and the hard small cases."""

import json

import numpy as np
import pytest
from scipy import sparse

from extremal import solve_lcp
from lcp_checks import check, floats, fractions, verdict

FORMS = {
    "exact": lambda M, q: (M, q),
    "float": lambda M, q: (floats(M), floats(q)),
    "sparse": lambda M, q: (sparse.csr_array(floats(M)), floats(q)),
}


def load(path):
    return json.loads(path.read_text(), parse_float=str)


def examples(shared):
    return [case for case in load(shared / "papers/examples.json") if case["kind"] == "lcp"]


@pytest.mark.parametrize("form", ["exact", "float"])
def test_every_run_of_the_papers(shared, form):
    count = 0
    for case in examples(shared):
        M, q, expected = case["input"]["M"], case["input"]["q"], case["expected"]
        runs = [
            (method, {"covering": run["d"]}, run[key])
            for run in expected.get("runs", [])
            for method, key in (("lemke", "lemke"), ("mohan", "mohan_s"))
            if key in run
        ]
        if saigal := expected.get("chandrasekaran_saigal"):
            path = [[f"z{j}", f"w{j}"] for j in saigal["pivot_indices"]]
            runs.append(("chandrasekaran", {}, {**saigal, "path": path}))
        for method, options, run in runs:
            result = solve_lcp(*FORMS[form](M, q), method, path=True, **options)
            check(result, M, q)
            failure = "ray" if expected["feasible"] else "infeasible"
            assert result.status == ("solved" if run["termination"] == "solution" else failure)
            if not run["ties"] or method != "chandrasekaran":
                assert result.pivots == run["pivots"], case["id"]
                assert list(map(list, result.path)) == run["path"], case["id"]
            count += 1
    assert count >= 45


@pytest.mark.parametrize("form", FORMS)
def test_auto_on_the_papers(shared, form):
    for case in examples(shared):
        M, q, expected = case["input"]["M"], case["input"]["q"], case["expected"]
        result = solve_lcp(*FORMS[form](M, q))
        check(result, M, q)
        assert (result.status == "solved") == (expected["solution_count"] != 0), case["id"]
        assert (result.status == "infeasible") != expected["feasible"], case["id"]
        if expected["classes"]["Z"] and expected["feasible"]:
            assert floats(result.z) == pytest.approx(floats(expected["least_element"]))


@pytest.mark.parametrize("form", FORMS)
def test_siconos(shared, form):
    answers = load(shared / "data/lcp/answers.json")
    files = [path for path in (shared / "data/lcp").glob("*.json") if path.stem != "answers"]
    assert len(files) >= 17
    for path in files:
        M, q = map(load(path).get, "Mq")
        result = solve_lcp(*FORMS[form](M, q))
        check(result, M, q)
        known = (answers.get(path.name) or {}).get("vertices")
        assert result.status == (verdict(M, q) if known == [] else "solved"), path.name
        if known and form == "exact":
            assert result.z in map(tuple, fractions(known))


@pytest.mark.parametrize("form", FORMS)
def test_hard_small_cases(shared, form):
    document = load(shared / "data/hard-small-cases.json")
    cases = [case for case in document if case["kind"] == "lcp"]
    assert cases
    for case in cases:
        M, q, expected = case["input"]["M"], case["input"]["q"], case["expected"]
        result = solve_lcp(*FORMS[form](M, q))
        check(result, M, q)
        assert result.status == ("solved" if expected["solvable"] else verdict(M, q)), case["id"]
        if expected["solvable"]:
            known = floats(expected["extreme_solutions"])
            assert np.isclose(known, floats(result.z), rtol=1e-10, atol=0).all(axis=1).any()
