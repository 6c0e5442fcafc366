"""Solution sets, against brute force over supports and against published answers."""

import json
import pickle
import random
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

import support_oracle as oracle
from extremal import InputError, LimitReached, complementary_solutions, lcp_solutions
from extremal.exact.packed import unlimited
from extremal.lcp.paired_system import PairedSystem
from extremal.lcp.solutions import first_solution, iter_complementary_solutions, iter_lcp_solutions

METHODS = ["auto", "search", "dd"]


def exact(rows):
    return frozenset(tuple(map(Fraction, row)) for row in rows)


def random_rows(rng, count, length, values):
    return [rng.choices(values, k=length) for _ in range(count)]


def dense_lcp(order, seed):
    rng = np.random.default_rng(seed)
    return rng.integers(-99, 100, (order, order)), rng.integers(1, 100, order)


def solves(M, q, z):
    w = [sum(Fraction(a) * v for a, v in zip(row, z)) + Fraction(c) for row, c in zip(M, q)]
    return all(min(pair) == 0 for pair in zip(w, z))


def assert_matches(S, pieces):
    vertices = {v for piece in pieces for v in piece[0]}
    rays = {r for piece in pieces for r in piece[1]}
    assert (set(S.vertices), len(S.vertices), S.vertex_count) == (vertices, *[len(vertices)] * 2)
    assert (set(S.rays), len(S.rays)) == (rays, len(rays))
    assert {(exact(P.vertices), exact(P.rays)) for P in S.pieces} == pieces
    assert len(S.pieces) == len(pieces)
    assert {exact(C.vertices) for C in S.components} == oracle.components(v for v, _ in pieces)
    assert S.is_finite == all(len(v) == 1 and not r for v, r in pieces)
    assert bool(S) == bool(pieces) != S.is_empty


@pytest.mark.parametrize("seed", range(12))
def test_lcps_with_many_ties(seed):
    rng = random.Random(seed)
    for _ in range(20):
        n = rng.randint(1, 4)
        M = random_rows(rng, n, n, rng.choice([(-1, 0, 1), (-1, 0, 0, 0, 1), (-2, -1, 0, 1, 2)]))
        q = rng.choices(rng.choice([(0, 0, 1), (-1, 0, 1), (0,), (1, 2)]), k=n)
        pieces = oracle.lcp_pieces(M, q)
        for method in METHODS:
            assert_matches(S := lcp_solutions(M, q, method=method), pieces)
        assert sorted(iter_lcp_solutions(M, q)) == sorted(S.vertices)
        first = first_solution(PairedSystem.of_lcp(M, q), unlimited())
        assert first in S.vertices if pieces else first is None


@pytest.mark.parametrize("seed", range(12))
def test_any_pairs_and_dependent_rows(seed):
    rng = random.Random(seed)
    for _ in range(20):
        n = rng.randint(1, 7)
        A = random_rows(rng, rng.randint(1, 3), n, (-1, 0, 0, 1, 1, 2))
        A.append([a + b for a, b in zip(A[0], A[-1])])
        point = rng.choices((0, 0, 1), k=n)
        b = (np.dot(A, point) + (rng.random() < 0.1)).tolist()
        pairs = random_rows(rng, rng.randint(0, n), 2, range(n))
        pieces = oracle.pieces(A, b, pairs)
        for method in METHODS:
            assert_matches(S := complementary_solutions(A, b, pairs, method=method), pieces)
        assert sorted(iter_complementary_solutions(A, b, pairs)) == sorted(S.vertices)
        is_solution = np.dot(A, point).tolist() == b and not any(
            point[i] * point[j] for i, j in pairs
        )
        assert (point in S) == is_solution == sum(point in C for C in S.components)


@pytest.mark.parametrize("seed", range(60))
def test_engines_agree_beyond_brute_force(seed):
    rng = random.Random(seed)
    n = rng.randint(6, 11)
    M = random_rows(rng, n, n, rng.choice([(-1, 0, 1), (-1, 0, 0, 0, 1), range(-9, 10)]))
    q = rng.choices(rng.choice([(0, 1, 1), (-1, 0, 1, 2, 3), range(1, 9)]), k=n)
    searched, described = (lcp_solutions(M, q, method=method) for method in ("search", "dd"))
    assert (searched.vertices, searched.rays) == (described.vertices, described.rays)
    assert all(solves(M, q, z) for z in searched.vertices)


@pytest.mark.parametrize("digits", [8, 12, 16, 20, 40, 120])
def test_ties_broken_below_the_precision_of_floats(digits):
    rng = random.Random(digits)
    for _ in range(15):
        n = rng.randint(3, 7)
        rows = np.array(random_rows(rng, n, n + 1, (-1, -1, 0, 1)), object) * 10**digits
        rows += np.array(random_rows(rng, n, n + 1, (-1, 0, 1)), object)
        M, q = rows[:, 1:], -rows[:, 0]
        searched, described = (lcp_solutions(M, q, method=method) for method in ("search", "dd"))
        assert (searched.vertices, searched.rays) == (described.vertices, described.rays)


def test_combinations_that_are_not_solutions():
    two_points = lcp_solutions([[-1]], [1])
    assert two_points.is_finite and [1] in two_points and ["1/2"] not in two_points
    assert len(lcp_solutions([[0]], [1]).rays) == 0


def test_independent_blocks_are_not_multiplied_out():
    S = lcp_solutions(-np.eye(100, dtype=int), [1] * 100)
    assert S.vertex_count == 2**100 and S.is_finite and [0, 1] * 50 in S
    with pytest.raises(MemoryError):
        len(S.vertices)
    assert len(set(islice(iter_lcp_solutions(-np.eye(100), [1] * 100), 50))) == 50
    assert lcp_solutions(-np.eye(100), [1] * 99 + [-1]).is_empty


def test_degenerate_pairs_do_not_double_the_work():
    n = 40  # All w are equal, so they vanish together.
    S = lcp_solutions(-np.ones((n, n), int), [1] * n, method="search", time_limit=20)
    assert sorted(len(piece.vertices) for piece in S.pieces) == [1, n]
    assert lcp_solutions(-np.ones((n, n), int), [0] * n, time_limit=20).vertices == [[0] * n]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("rank", [2, 4, 9])
def test_monotone_problems_agree_with_the_plain_search(rank, seed):
    rng = np.random.default_rng(seed)
    X, skew = rng.integers(-1, 3, (20, rank)), rng.integers(-1, 2, (20, 20)) * (seed % 2)
    M = X @ X.T + skew - skew.T
    z, w = (rng.random((2, 20)) < (0.1, 0.4)[seed % 4 // 2]).astype(int)
    q = w * (1 - z) - M @ z
    quick, plain = (lcp_solutions(M, q, method=method) for method in ("auto", "search"))
    assert z in quick and (quick.vertices, quick.rays) == (plain.vertices, plain.rays)


def test_large_problems_with_convex_solution_sets():
    X, q = dense_lcp(70, 0)
    for M in (X @ X.T, X + np.diag(abs(X).sum(axis=1) + 100), X[:, :50] @ X[:, :50].T):
        (z,) = lcp_solutions(M, q - 40, time_limit=20).vertices
        assert solves(M.tolist(), (q - 40).tolist(), z)
        assert list(iter_lcp_solutions(M, 0 * q, time_limit=20)) == [(0,) * 70]
    assert lcp_solutions(np.zeros((30, 30)), [-1] * 30).is_empty


def test_a_problem_in_which_most_vertices_are_solutions():
    M, q = -np.eye(11, dtype=int) - 1, [1] * 11  # "auto" turns to double description here.
    S = lcp_solutions(M, q)
    assert len(S.vertices) == 2**11 and S.vertices == lcp_solutions(M, q, method="search").vertices


def test_order_does_not_depend_on_threads():
    M, q = dense_lcp(36, 1)
    assert lcp_solutions(M, q, threads=1).vertices == lcp_solutions(M, q, threads=3).vertices
    assert list(iter_lcp_solutions(M, q, threads=1)) == list(iter_lcp_solutions(M, q, threads=3))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("M", [-np.eye(3), -np.eye(3) - 1], ids=["blocks", "whole"])
def test_cap(M, method):
    whole = lcp_solutions(M, [1, 1, 1], method=method, max_solutions=8)
    assert whole.is_complete and whole.vertex_count == 8
    with pytest.raises(LimitReached, match="more than 5") as limit:
        lcp_solutions(M, [1, 1, 1], method=method, max_solutions=5)
    partial = limit.value.partial
    assert not partial.is_complete and len(set(partial.vertices) & set(whole.vertices)) == 5
    with pytest.raises(LimitReached):
        len(partial.pieces)


def test_time_limit_keeps_what_was_found():
    M, q = (part.tolist() for part in dense_lcp(90, 0))
    with pytest.raises(LimitReached, match="time limit") as limit:
        lcp_solutions(M, q, time_limit=0.3)
    assert not limit.value.partial.is_complete
    assert all(solves(M, q, z) for z in limit.value.partial.vertices[:3])
    assert solves(M, q, next(iter_lcp_solutions(M, q)))


def test_result_is_immutable_and_picklable():
    S = lcp_solutions([[1, -1], [-1, 1]], [1, -1])
    copy = pickle.loads(pickle.dumps(S))
    assert (copy.vertices, copy.rays, repr(copy)) == (
        [[0, 1]],
        [[1, 1]],
        "<SolutionSet: 1 vertex, 1 ray>",
    )
    with pytest.raises(AttributeError):
        S.vertices = []


def test_problems_without_rows_or_unknowns():
    assert lcp_solutions([], []).vertices.shape == (1, 0)
    S = complementary_solutions(np.zeros((0, 2)), [], [(0, 1)])
    assert (S.vertices, len(S.rays), len(S.pieces)) == ([[0, 0]], 2, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lcp_solutions([[1, 2]], [1]), "square"),
        (lambda: lcp_solutions([[1]], [1, 2]), "q has 2"),
        (lambda: lcp_solutions([[float("nan")]], [1]), r"M\[0\]\[0\]"),
        (lambda: lcp_solutions([[1]], [1], method="lemke"), "method"),
        (lambda: lcp_solutions([[1]], [1], max_solutions=0), "max_solutions"),
        (lambda: iter_lcp_solutions([[1]], [1, 2]), "q has 2"),
        (lambda: complementary_solutions([[1, 1]], [1], [(0, 2)]), r"pairs\[0\]"),
        (lambda: complementary_solutions([[1, 1]], [1], [(-1, 0)]), r"pairs\[0\]"),
        (lambda: [1, 2] in lcp_solutions([[1]], [1]), "point has 2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("method", METHODS)
def test_pieces_of_the_papers(shared, method):
    examples = json.loads((shared / "papers/examples.json").read_text())
    cases = [case for case in examples if case["kind"] == "lcp"]
    assert len(cases) > 25
    for case in cases:
        S = lcp_solutions(case["input"]["M"], case["input"]["q"], method=method)
        pieces = case["expected"]["pieces"]
        assert_matches(S, {(exact(piece["vertices"]), exact(piece["rays"])) for piece in pieces})


@pytest.mark.parametrize("method", METHODS)
def test_hard_small_cases(shared, method):
    cases = json.loads((shared / "data/hard-small-cases.json").read_text())
    for case in (case for case in cases if case["kind"] == "lcp"):
        S = lcp_solutions(**case["input"], method=method)
        assert exact(S.vertices) == exact(case["expected"]["extreme_solutions"]), case["id"]


@pytest.mark.parametrize("method", METHODS)
def test_siconos_problems(shared, method):
    for name, answer in json.loads((shared / "data/lcp/answers.json").read_text()).items():
        if answer and "vertices" in answer:
            data = json.loads((shared / "data/lcp" / name).read_text(), parse_float=Fraction)
            S = lcp_solutions(data["M"], data["q"], method=method)
            assert exact(S.vertices) == exact(answer["vertices"]), name
            assert exact(S.rays) == exact(answer["rays"]), name


@pytest.mark.parametrize("name", ["mmc.json", "tobenna.json"])
def test_large_siconos_problems(shared, name):
    data = json.loads((shared / "data/lcp" / name).read_text(), parse_float=Fraction)
    S = lcp_solutions(data["M"], data["q"])
    assert S and all(solves(data["M"], data["q"], z) for z in S.vertices[:20])
