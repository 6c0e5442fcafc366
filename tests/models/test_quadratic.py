"""Quadratic programs, against brute force over the faces."""

import json
import math
import pickle
from fractions import Fraction
from functools import partial
from itertools import combinations, product

import numpy as np
import pytest

import extremal as ex
from extremal.models import quadratic
from extremal.models.programs.convexity import is_convex
from extremal.models.programs.global_search import GlobalSearch
from extremal.models.quadratic import kkt_points
from extremal.run.control import Run
from program_checks import (
    as_inequalities,
    assert_farkas,
    assert_minimises,
    exact,
    is_feasible,
    least_value,
    random_constraints,
    stationary_points,
)

TONE = {"Q": [[1, 1], [1, -1]], "c": [2, -3], "A": [[1, 1], [1, -1], [-1, 1]], "b": [2, 1, 1]}
GLOBAL_METHODS = ["auto", "branch-and-bound", "tone"]
BOXES_ONLY, WHOLE_ONLY = (True, False), (False, True)


def symmetric(random, n, size):
    upper = np.triu(random.integers(-size, size + 1, (n, n)))
    return upper + np.triu(upper, 1).T


def random_problem(seed, *, bounded=False):
    random = np.random.default_rng(seed)
    n = int(random.integers(1, 4))
    root = random.integers(-2, 3, (random.integers(1, n + 1), n))
    Q = [
        symmetric(random, n, 3),
        symmetric(random, n, 1),
        abs(symmetric(random, n, 2)),
        root.T @ root,
    ]
    c = random.integers(-3, 4, n) * (random.random() < 0.8)
    return exact(Q[seed % 4]), exact(c), random_constraints(random, n, bounded=bounded)


def check_result(result, Q, c, constraints, least):
    if least is None:
        assert result.status == "infeasible"
        assert_farkas(result.farkas, constraints)
        return
    x = exact(result.x)
    if result.status == "unbounded":
        ray = exact(result.ray)
        assert is_feasible(x, constraints) and is_feasible(ray, constraints, direction=True)
        assert (ray @ Q @ ray, (Q @ x + c) @ ray) < (0, 0)
        return
    assert result.status == "optimal" and result.gap == 0
    assert result.value == x @ Q @ x / 2 + c @ x == least
    assert_minimises(Q @ x + c, x, result.multipliers, constraints)


def solve_with(searches, *arguments, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(quadratic, "GlobalSearch", partial(GlobalSearch, searches=searches))
        return ex.solve_qp(*arguments, **options)


@pytest.mark.parametrize("method", GLOBAL_METHODS)
def test_tones_example(method):
    result = ex.solve_qp(**TONE, lb=0, method=method)
    assert (result.value, result.x) == (Fraction(-15, 4), (Fraction(1, 2), Fraction(3, 2)))
    assert result.multipliers.inequalities == (0, 0, 4) and not result.convex
    assert pickle.loads(pickle.dumps(result)) == result


def test_random_problems_agree_with_the_best_stationary_point():
    statuses = set()
    for seed in range(200):
        Q, c, constraints = random_problem(seed)
        least = least_value(Q, c, constraints, 10**6)
        for method in GLOBAL_METHODS:
            result = ex.solve_qp(Q, c, **constraints, method=method)
            check_result(result, Q, c, constraints, least)
            statuses.add((result.status, result.convex))
    assert statuses == set(product(["optimal", "unbounded", "infeasible"], [True, False]))


def test_a_maximum_is_the_minimum_of_the_negative():
    for seed in range(20):
        Q, c, constraints = random_problem(seed, bounded=True)
        least = least_value(Q, c, constraints, 0)
        result = ex.solve_qp(-Q, -c, **constraints, maximize=True)
        assert result.value == result.bound == (None if least is None else -least)


@pytest.mark.parametrize("method", GLOBAL_METHODS)
@pytest.mark.parametrize(
    ("Q", "c", "constraints", "value"),
    [
        ([[-2]], [0], {"lb": [0]}, None),
        # No direction curves downwards, but the slope along the flat one depends on the point.
        ([[0, -1], [-1, 0]], [0, 1], {"lb": [0, 0], "ub": [2, None]}, None),
        ([[0, -1], [-1, 0]], [0, 1], {"lb": [0, 0], "ub": [1, None]}, 0),
        ([[0, 1], [1, 0]], [0, 0], {"lb": [-1, None], "ub": [1, None]}, None),
        ([[2, 4], [4, 2]], [-2000, -2002], {"lb": [0, 0]}, -1002001),
        ([[2, 0], [0, -2]], [-2, 0], {"A_eq": [[0, 1]], "b_eq": [3]}, -10),
    ],
)
def test_unbounded_regions(Q, c, constraints, value, method):
    result = ex.solve_qp(Q, c, **constraints, method=method)
    assert result.value == value
    check_result(result, exact(Q), exact(c), constraints, value or 0)


def medium_problem(seed):
    """Large enough for the floating-point bounds to do the pruning."""
    random = np.random.default_rng(seed)
    n, m = int(random.integers(5, 9)), int(random.choice([0, 0, 2, 5]))
    size = int(random.choice([1, 3, 50]))
    Q = symmetric(random, n, size) + np.eye(n, dtype=int) * size * (seed % 2)
    A = random.integers(-3, 6, (m, n))
    b = A.sum(axis=1) // 3 + random.integers(1, 4, m)
    return Q, random.integers(-size, size + 1, n), {"A": A, "b": b, "lb": [0] * n, "ub": [1] * n}


def test_the_bounds_lose_nothing_that_the_exact_search_finds():
    for seed in range(60):
        Q, c, constraints = medium_problem(seed)
        least = solve_with(WHOLE_ONLY, Q, c, **constraints).value
        result = solve_with(BOXES_ONLY, Q, c, **constraints)
        check_result(result, exact(Q), exact(c), constraints, least)
        if seed < 15:
            assert kkt_points(Q, c, **constraints)[0].value == least


def test_a_better_point_that_a_far_constraint_forbids_prunes_nothing():
    Q = [
        [1152, 184, 384, 768, 2880],
        [184, -1587, 1472, -1104, 2300],
        [384, 1472, -640, 256, 0],
        [768, -1104, 256, -640, -2880],
        [2880, 2300, 0, -2880, -4800],
    ]
    A = [[24, -23, 16, 0, 60], [32, -69, 0, -32, 40], [-16, -69, 0, 32, -120]]
    problem = Q, [-2104, 1035, -384, 1808, 2980], A, [45, -13, -29], None, None, 0, 1
    assert solve_with(BOXES_ONLY, *problem).value == kkt_points(*problem)[0].value


@pytest.mark.parametrize("digits", [8, 14, 30, 400])
def test_differences_too_small_for_floats_decide(digits):
    # Every vertex of the cube ties, but for the tiny linear term.
    signs = np.array([1, -1, -1, 1, -1, 1])
    c = exact(np.ones(6)) + exact(signs) / 10**digits
    for searches in (BOXES_ONLY, WHOLE_ONLY):
        result = solve_with(searches, -2 * np.eye(6, dtype=int), c, lb=0, ub=1)
        assert result.x == tuple(signs < 0)


@pytest.mark.parametrize("power", [-400, -9, 9, 400])
def test_units_do_not_matter(power):
    Q, c, constraints = medium_problem(3)
    units = np.array([Fraction(10) ** (power * (j % 2)) for j in range(len(c))])
    A = exact(constraints["A"]) / units
    result = ex.solve_qp(
        exact(Q) / np.outer(units, units), exact(c) / units, A, constraints["b"], lb=0, ub=units
    )
    assert result.value == ex.solve_qp(Q, c, **constraints).value


@pytest.mark.parametrize("seed", range(8))
def test_motzkin_straus_gives_the_clique_number(seed):
    random = np.random.default_rng(seed)
    n = 5 + seed
    upper = np.triu(random.random((n, n)) < random.choice([0.4, 0.7]), 1)
    adjacent = upper | upper.T
    clique = max(
        size
        for size in range(1, n + 1)
        for nodes in combinations(range(n), size)
        if all(adjacent[pair] for pair in combinations(nodes, 2))
    )
    result = ex.solve_qp(2 * adjacent, None, A_eq=[[1] * n], b_eq=[1], lb=0, maximize=True)
    assert result.value == 1 - Fraction(1, clique)


def test_independent_variables_and_tied_corners_do_not_multiply_the_work():
    identity = np.eye(40, dtype=int)
    assert ex.solve_qp(-identity, lb=-1, ub=1, time_limit=30).gap == 0
    # Every split of the variables into two equal halves is optimal.
    result = ex.solve_qp(1 - identity, lb=-1, ub=1, time_limit=30)
    assert (result.status, result.value) == ("optimal", -20)


def test_published_boxqp_optima(shared):
    folder = shared / "data" / "boxqp"
    for name, published in json.loads((folder / "answers.json").read_text()).items():
        n, *numbers = map(int, (folder / name).read_text().split())
        Q = np.reshape(numbers[n:], (n, n))
        result = ex.solve_qp(Q, numbers[:n], lb=0, ub=1, maximize=True)
        assert result.status == "optimal"
        assert float(result.value) == pytest.approx(published, rel=1e-8)


def test_the_answer_does_not_depend_on_the_threads():
    ring = np.roll(np.eye(9, dtype=int), 1, axis=1)
    Q = ring + ring.T + np.eye(9, dtype=int)
    results = [ex.solve_qp(Q, lb=-1, ub=1, threads=threads) for threads in (1, 2, 5)]
    assert results[0].nodes > 3 and results[0].value == kkt_points(Q, lb=-1, ub=1)[0].value
    assert results[0] == results[1] == results[2]


def test_a_limit_leaves_a_point_a_bound_and_a_gap():
    random = np.random.default_rng(0)
    Q, c, reports = symmetric(random, 150, 50), random.integers(-50, 50, 150), []
    result = ex.solve_qp(Q, c, lb=0, ub=1, maximize=True, time_limit=2, progress=reports.append)
    x = exact(result.x)
    assert result.status == "limit" and 0 <= min(x) <= max(x) <= 1
    assert result.value == x @ exact(Q) @ x / 2 + exact(c) @ x
    assert 0 < result.gap == result.bound - result.value < math.inf
    assert any(report.gap is not None and report.gap >= 0.99 * result.gap for report in reports)
    assert ex.solve_qp(Q, c, lb=0, ub=1, time_limit=0).status == "limit"


@pytest.mark.parametrize("method", ["auto", "tone"])
def test_a_bound_holds_whenever_the_time_runs_out(method):
    random = np.random.default_rng(1)
    Q, A = symmetric(random, 16, 50), random.integers(-5, 10, (12, 16))
    problem = {"Q": Q, "A": A, "b": A.sum(axis=1) // 4 + 5, "lb": -1, "ub": 2}
    least = ex.solve_qp(**problem).value
    for seconds in (0.001, 0.004, 0.01, 0.02, 0.05):
        result = ex.solve_qp(**problem, method=method, time_limit=seconds)
        assert result.bound <= least and (result.value is None or least <= result.value)


@pytest.mark.parametrize("tiny", [-1, 0, 1])
def test_convexity_is_decided_exactly(tiny):
    root = exact(np.random.default_rng(0).integers(-9, 9, (5, 6)))
    Q = root.T @ root * 10**40 + tiny * np.eye(6, dtype=int)
    whole = np.array([[int(v) for v in row] for row in Q], object)
    assert is_convex(whole, Run("test").control) == (tiny >= 0)


def test_a_larger_convex_problem_has_multipliers():
    random = np.random.default_rng(0)
    root, c = random.integers(-5, 6, (30, 40)), exact(random.integers(-99, 99, 40))
    constraints = {"A": random.integers(-5, 6, (20, 40)), "b": [3] * 20, "lb": [0] * 40}
    constraints |= {"A_eq": [[1] * 40], "b_eq": [2]}
    result = ex.solve_qp(root.T @ root, c, **constraints, method="pivoting")
    gradient = exact(root.T @ root) @ exact(result.x) + c
    assert_minimises(gradient, result.x, result.multipliers, constraints)


def test_a_triangular_matrix_and_floats_mean_what_they_say():
    result = ex.solve_qp([[0.1, 0.2], [0, -0.1]], [0.2, -0.3], TONE["A"], TONE["b"], lb=0)
    assert result.value == Fraction(-3, 8)


def test_kkt_points_agree_with_the_faces():
    finite = set()
    for seed in range(100):
        Q, c, constraints = random_problem(seed)
        points = kkt_points(Q, c, **constraints)
        listed = [point.x for point in points]
        assert len(set(listed)) == len(listed)
        assert [p.value for p in points] == sorted(p.value for p in points)
        for point in points:
            assert_minimises(Q @ exact(point.x) + c, point.x, point.multipliers, constraints)
        faces = stationary_points(Q, c, *as_inequalities(len(c), **constraints))
        expected = {tuple(x) for x, y in faces if (y >= 0).all()}
        assert expected == set(listed) if points.is_finite else expected <= set(listed)
        finite.add(points.is_finite)
    assert finite == {True, False}


def test_kkt_points_in_a_continuum():
    points = kkt_points([[0, 1], [1, 0]], lb=0)
    assert [point.x for point in points] == [(0, 0)] and not points.is_finite
    assert sorted(tuple(piece.rays) for piece in points.pieces) == [((0, 1),), ((1, 0),)]
    assert len(kkt_points(**TONE, lb=0)) == 1


def test_a_cut_list_of_kkt_points_says_so():
    with pytest.raises(ex.LimitReached) as caught:
        kkt_points(-np.eye(40, dtype=int), lb=-1, ub=1, time_limit=0.2)
    assert not caught.value.partial.is_complete


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"Q": [[1, 2]]}, "must be square"),
        ({"Q": [[1]], "c": [1, 2]}, "c has 2 entries"),
        ({"Q": [[math.nan]]}, r"Q\[0\]\[0\]"),
        ({"Q": None}, "no objective"),
        ({"Q": [[1]], "A": [[1, 2]], "b": [1]}, "A has 2 columns"),
        ({"Q": [[1]], "maximize": "no"}, "True or False"),
        ({"Q": [[1]], "method": "newton"}, "must be one of"),
        ({"Q": [[-1]], "method": "pivoting"}, "needs a convex problem"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ex.InputError, match=message):
        ex.solve_qp(**arguments)


@pytest.mark.parametrize("powers", [(9, 0, -9, 4), (-4, 4, 0, 2), (100, -100, 0, 7)])
def test_the_units_of_an_unbounded_region_do_not_slow_the_search(powers):
    Q = np.array([[-5, 5, -4, -4], [-1, 5, 4, -1], [-5, 3, 5, -3], [-3, 2, 2, -1]], object)
    c, A = np.array([0, -1, -1, -1], object), np.array([[0, 1, -1, 1], [-1, 0, 0, 1]], object)

    def solve(s):
        lb, ub = [-2, -2, -1, -2] / s, [1 / s[0], None, None, None]
        return ex.solve_qp(Q * np.outer(s, s), c * s, A * s, [3, 0], lb=lb, ub=ub, threads=1)

    plain, scaled = (solve(np.array([Fraction(10) ** k for k in p])) for p in ([0] * 4, powers))
    assert scaled.value == plain.value is not None and scaled.nodes < 200
