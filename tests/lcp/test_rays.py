import json
import random

import pytest

import extremal as ex
import polyhedra_oracle as oracle


def test_rays_are_the_extreme_rays_that_satisfy_the_pairs():
    rng = random.Random(0)
    for _ in range(300):
        n = rng.randint(1, 5)
        A = [[rng.randint(-2, 2) for _ in range(n)] for _ in range(rng.randint(1, 4))]
        A += rng.choice([[], [A[0]], [[-x for x in A[0]]], [[0] * n]])
        rows = [[int(i == j) for j in range(n)] for i in range(n)] + A
        pairs = [rng.choices(range(len(rows)), k=2) for _ in range(rng.randint(0, 4))]
        expected = [
            ray
            for ray in oracle.extreme_rays(rows, [], n)[0]
            if not any(oracle.dot(rows[i], ray) * oracle.dot(rows[j], ray) for i, j in pairs)
        ]
        assert sorted(ex.complementary_rays(A, pairs)) == sorted(expected)


def test_examples_of_tone(shared):
    examples = json.loads((shared / "papers/examples.json").read_text())
    examples = [case for case in examples if case["kind"] == "complementary_rays"]
    assert examples
    for case in examples:
        A = case["input"]["A"]
        offset = {"x": -1, "s": len(A[0]) - 1}
        pairs = [[offset[name[0]] + int(name[1:]) for name in p] for p in case["input"]["pairs"]]
        expected = [tuple(map(int, ray)) for ray in case["expected"]["rays"]]
        assert sorted(ex.complementary_rays(A, pairs)) == sorted(expected)


@pytest.mark.parametrize("pairs", [[(0, 3)], [(-1, 0)], [(0,)], [(0, 1.5)], [0, 1], None])
def test_bad_pairs(pairs):
    with pytest.raises(ex.InputError, match="pairs"):
        ex.complementary_rays([[1, -1]], pairs)
