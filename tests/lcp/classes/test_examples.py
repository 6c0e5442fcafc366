"""The worked examples of the papers. Their indices count from 1."""

import json
from pathlib import Path

import pytest

from class_oracles import check_witness, exact
from extremal import classify
from extremal.lcp.explain import explain_lcp

DATA = json.loads(Path(__file__).with_name("examples.json").read_text())
EXAMPLES = DATA["examples"]


def rows(matrix):
    return {tuple(row) for row in exact(list(matrix)).tolist()} if len(matrix) else set()


def from_one(indices):
    return [from_one(i) if isinstance(i, tuple) else i + 1 for i in indices]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["id"])
def test_matrix(example):
    M = exact(example["M"])
    classes = classify(example["M"])
    for key in DATA["keys"]:
        assert classes[key].holds is (key in example["classes"]), key
        check_witness(M, exact([1] * len(M)), key, classes[key])
    assert rows(classes.null_rays) == rows(example["nonnegative_null_rays"])
    if "left_nonnegative_null_rays" in example:
        assert rows(classify(M.T).null_rays) == rows(example["left_nonnegative_null_rays"])
    if "regular" in example:
        assert classes["regular"].holds is example["regular"]
    if "blocks" not in example:
        assert classes.blocks is None
        return
    assert {name: from_one(part) for name, part in vars(classes.blocks).items()} == example[
        "blocks"
    ]
    assert classes.interior_ray.holds is example["has_interior_q_with_solution_ray"]


@pytest.mark.parametrize("example", [e for e in EXAMPLES if "q" in e], ids=lambda e: e["id"])
def test_problem(example):
    problem = explain_lcp(example["M"], example["q"])
    assert problem.nondegenerate.holds is example["q_nondegenerate"]
    assert problem.position == example.get("position_in_D", problem.position)
    assert problem.has_ray.holds is any(piece["rays"] for piece in example["pieces"])
    for z in {z for piece in example["pieces"] for z in rows(piece["vertices"])}:
        pieces = [piece for piece in example["pieces"] if z in rows(piece["vertices"])]
        assert rows(problem.rays_at(z)) == {v for piece in pieces for v in rows(piece["rays"])}
