"""Random small matrices against the definitions."""

import os
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import class_oracles as oracle
from extremal import classify, lcp_solutions
from extremal.lcp.classes.inclusions import INCLUSIONS
from extremal.lcp.explain import explain_lcp

#: Set it higher for a longer search.
ROUNDS = int(os.environ.get("EXTREMAL_TEST_ROUNDS", "1"))


def matrices(seed, count, orders):
    rng = np.random.default_rng(seed)
    for _ in range(count * ROUNDS):
        yield rng, oracle.exact(oracle.random_matrix(rng, int(rng.choice(orders))))


def test_verdicts_witnesses_and_inclusions():
    seen = set()
    for rng, M in matrices(1, 90, [1, 2, 3, 3, 3, 3, 4]):
        M = M / oracle.exact(rng.integers(1, 4, (len(M), 1)).tolist()) if rng.random() < 0.2 else M
        d = oracle.exact(rng.integers(1, 4, len(M)).tolist())
        classes, expected = classify(M, d=d), oracle.classes(M, d)
        for key in rng.permutation(list(classes)).tolist():  # What is known already matters.
            verdict = classes[key]
            assert verdict.holds is expected.get(key, bool(verdict)), (key, M)
            oracle.check_witness(M, d, key, verdict)
            seen.add((key, verdict.holds))
        for key in classes:
            assert not classes[key] or all(classes[wider] for wider in INCLUSIONS.get(key, ()))
    assert len(seen) == 2 * len(classes)


def is_regular(M):
    """For nonzero minors: no face between minors of unlike sign has a point inside D(M)."""
    rng = np.random.default_rng(0)
    for J in oracle.subsets(range(len(M))):
        for i in set(range(len(M))) - set(J):
            if oracle.minor(M, J) * oracle.minor(M, [*J, i]) < 0:
                face = oracle.cone_generators(M, J)
                weights = oracle.exact((rng.integers(1, 1000, len(M)) ** 2).tolist())
                weights[i] = Fraction(-1, 10**6)
                if oracle.is_solvable(M, face @ weights):
                    return False
    return True


def test_a_yes_for_q0_or_regular_survives_sampling():
    exhaustive = 0
    for rng, M in matrices(2, 150, [2, 3, 3]):
        classes = classify(M)
        if classes["Q0"] and not classes["todd_L_d"] and not classes["Z"]:
            exhaustive += "cover" in classes["Q0"].reason
            for q in oracle.exact(rng.integers(-9, 10, (25, len(M))).tolist()):
                assert oracle.is_solvable(M, q) == oracle.is_feasible(M, q), M
        if classes["nondegenerate"] and classes["regular"]:
            assert is_regular(M), M
    assert exhaustive >= 3


def draw_q(rng, M):
    """At random, on a face of a cone, or in a singular cone."""
    n, kind = len(M), rng.integers(3)
    supports = oracle.subsets(range(n))
    singular = [J for J in supports if oracle.minor(M, J) == 0]
    if kind == 0:
        return oracle.exact(rng.integers(-5, 9, n).tolist())
    pool = singular if kind == 1 and singular else supports
    weights = rng.integers(pool is singular and rng.integers(2), 4, n).tolist()
    return oracle.cone_generators(M, pool[rng.integers(len(pool))]) @ oracle.exact(weights)


def test_predictions_agree_with_the_solution_set():
    seen = set()
    for rng, M in matrices(3, 130, [2, 3, 4, 4]):
        for q in (draw_q(rng, M) for _ in range(2)):
            S, problem = lcp_solutions(M, q), explain_lcp(M, q)
            count = len(S.vertices) if S.is_finite else np.inf
            nondegenerate = all((z + M @ z + q > 0).all() for z in map(oracle.exact, S.vertices))
            truth = {
                "none": count == 0,
                "solvable": count > 0,
                "unique": count == 1,
                "at_most_one": count <= 1,
                "finite": S.is_finite,
                "infinite": not S.is_finite,
                "odd": S.is_finite and count % 2 == 1,
                "even": S.is_finite and count % 2 == 0,
                "convex": len(S.pieces) <= 1,
                "ray": len(S.rays) > 0,
                "no_ray": len(S.rays) == 0,
            }
            for prediction in problem.predictions:
                if nondegenerate or not prediction.if_nondegenerate:
                    assert truth[prediction.claim], (M, q, prediction)
                    seen.add(prediction.claim)
            assert problem.nondegenerate.holds == nondegenerate
            assert problem.has_ray.holds == truth["ray"]
            if truth["ray"]:
                z, v = map(oracle.exact, problem.has_ray.witness)
                assert v.any() and all(oracle.is_solution(M, q, z + t * v) for t in (0, 1, 10**9))
                assert tuple(v) in problem.rays_at(z)
                assert problem.position == "boundary" or problem.classes.interior_ray, (M, q)
    assert seen >= set(truth) - {"at_most_one"}


def test_cones_and_position():
    seen = set()
    for rng, M in matrices(4, 100, [2, 3, 3]):
        q = draw_q(rng, M)
        problem = explain_lcp(M, q)
        holding = [J for J in oracle.subsets(range(len(M))) if oracle.cone_holds(M, J, q)]
        assert [list(cone.support) for cone in problem.cones] == holding
        for cone in problem.classes.cones():
            J = list(cone.support)
            assert (q in cone) == (J in holding)
            assert cone.is_singular == (oracle.minor(M, J) == 0)
            assert cone.generators == oracle.cone_generators(M, J).T.tolist()
        assert (problem.position == "outside") == (not holding)
        if problem.position == "interior":
            assert all(oracle.is_solvable(M, near) for near in oracle.neighbours(q)), (M, q)
        elif problem.position == "boundary" and oracle.is_feasible(M, q, strictly=True):
            steps = oracle.exact(rng.integers(-999, 1000, (3000, len(M))).tolist()) / 10**9
            assert not all(oracle.is_solvable(M, q + step) for step in steps), (M, q)
        seen.add(problem.position)
    assert seen == {"outside", "boundary", "interior"}


def test_interior_rays():
    found = 0
    for _, M in matrices(5, 250, [3, 4, 5]):
        classes, n = classify(M), len(M)
        if not classes["Z"] and n > 3:
            continue
        if verdict := classes.interior_ray:
            problem = explain_lcp(M, verdict.witness)
            assert problem.position == "interior"
            assert len(lcp_solutions(M, verdict.witness).rays) > 0
            found += 1
        elif classes["Z"]:
            for I in oracle.subsets(range(n), 1):
                if oracle.has_semipositive(zero=M[:, I], n=len(I)):
                    centre = oracle.cone_generators(M, I).sum(axis=1)
                    assert not oracle.is_feasible(M, centre, strictly=True), M
    assert found >= 5


def test_blocks_have_their_stated_properties():
    for rng, M in matrices(6, 200, [3, 4, 5]):
        if (blocks := classify(M).blocks) is None:
            continue
        H, G, n = list(blocks.tail), list(blocks.k_part), len(M)
        rest = [i for i in range(n) if i not in H]
        assert sorted([*H, *G, *sum(blocks.singular, ())]) == list(range(n))
        assert not M[np.ix_(H, rest)].any()
        assert not H or not oracle.has_semipositive(M[np.ix_(H, H)], n=len(H))
        minors = {tuple(J): oracle.minor(M, J) for J in oracle.subsets(rest)}
        zeros = [set(J) for J, value in minors.items() if value == 0]
        assert min(minors.values()) >= 0
        least = {tuple(sorted(J)) for J in zeros if not any(other < J for other in zeros)}
        assert least == set(blocks.singular)
        for J in blocks.singular:
            carries_a_ray = oracle.is_consistent(oracle.unit(n)[list(J)], oracle.unit(n), M)
            assert carries_a_ray == (J in blocks.distinguished)
        rays = classify(M).null_rays
        assert len(rays) == len(blocks.distinguished)
        assert all(min(v) >= 0 and any(v) and not (M @ v).any() for v in rays)
        order = rng.permutation(n)
        moved = classify(M[np.ix_(order, order)]).blocks
        assert sorted(order[list(moved.tail)]) == H and sorted(order[list(moved.k_part)]) == G


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_face_inside_the_feasible_cone_can_be_on_the_boundary(order):
    M = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 1]])[np.ix_(order, order)]
    problem = explain_lcp(M, np.array([0, 1, 1])[list(order)])
    assert problem.classes["S"] and problem.position == "boundary"
