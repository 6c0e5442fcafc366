"""The box-constrained LCP, and the standard one with an added condition z <= a."""

import math
from fractions import Fraction

import numpy as np
import pytest

from extremal import InputError, solve_lcp
from lcp_checks import check, check_negative_on_box, fractions, random_problem, verdict

both_paths = pytest.mark.parametrize("exact", [True, False], ids=["exact", "float"])


def random_box(random, n):
    lower = random.integers(-2, 2, n).astype(object)
    upper = lower + random.integers(0, 3, n)
    lower[random.random(n) < 0.3], upper[random.random(n) < 0.4] = -math.inf, math.inf
    return lower, upper


def test_the_two_kinds_of_bound_differ():
    assert solve_lcp([[1]], [-2], box=(0, 1)).z == (1,)
    assert solve_lcp([[1]], [-2], require_at_most=1).status == "infeasible"
    assert solve_lcp([[1]], [-2], require_at_most=2).z == (2,)


@both_paths
@pytest.mark.parametrize("kind", ["P", "PSD", "Z", "any"])
def test_auto_in_a_box(kind, exact):
    random, seen = np.random.default_rng(1), set()
    for _ in range(120):
        M, q = random_problem(random, kind, n := int(random.integers(1, 6)))
        box = random_box(random, n)
        result = solve_lcp(M, q, exact=exact, box=box)
        check(result, M, q, *box)
        seen.add(result.status)
    expected = {"P": {"solved"}, "PSD": {"solved", "infeasible"}}
    assert seen == expected[kind] if kind in expected else seen >= expected["PSD"]


@both_paths
def test_lemke_solves_any_problem_in_a_finite_box(exact):
    random = np.random.default_rng(2)
    for _ in range(150):
        M, q = random_problem(random, "any", 5)
        box = random.integers(-2, 1, 5), random.integers(0, 3, 5)
        result = solve_lcp(M, q, "lemke", exact, box=box)
        assert result.status == "solved"
        check(result, M, q, *box)


@both_paths
def test_a_large_box(exact):
    random = np.random.default_rng(3)
    M, q = random_problem(random, "P", 70)
    box = random_box(random, 70)
    for method in ("auto", "lemke"):
        result = solve_lcp(M + M.T, 100 * q, method, exact, box=box)
        assert result.status == "solved"
        check(result, M + M.T, 100 * q, *box)


def test_free_variables_solve_equations():
    result = solve_lcp([[0, 1], [2, 0]], [3, "-1/2"], box=(None, None))
    assert result.z == (Fraction(1, 4), -3)


@both_paths
@pytest.mark.parametrize(
    ("kind", "method"), [("Z", "auto"), ("Z", "mohan"), ("P", "cottle-dantzig"), ("any", "auto")]
)
def test_required_upper_bounds(kind, method, exact):
    random = np.random.default_rng(4)
    for _ in range(50):
        M, q = random_problem(random, kind, 3)
        cap = random.integers(0, 3, 3).astype(object)
        result = solve_lcp(M, q, method, exact, require_at_most=cap)
        rows = np.block([[M, 0 * M], [-np.identity(3, int), 0 * M]])
        if result.status == "infeasible":
            y = fractions(result.certificate)
            assert (y >= 0).all()
            check_negative_on_box(y, M, q, [0] * 3, cap)
        elif result.status == "solved":
            check(result, M, q)
            assert (result.z <= cap).all()
        else:
            assert result.status == verdict(rows, [*q, *cap]) == "unsolvable"


def test_a_cap_selects_among_solutions():
    M, q = [[1, 2], [2, 1]], [-1, -1]
    assert solve_lcp(M, q, require_at_most="1/2").z == (Fraction(1, 3),) * 2
    assert solve_lcp(M, q, require_at_most=[None, 0]).z == (1, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"box": (1, 0)}, r"box is empty: z\[0\]"),
        ({"box": 3}, "pair"),
        ({"box": ([0], 1)}, "1 entries, but must have 2"),
        ({"box": (math.nan, 1)}, "finite"),
        ({"box": (0, 1), "require_at_most": 1}, "only one"),
        ({"box": (0, 1), "method": "mohan"}, "finite lower bounds only"),
        ({"require_at_most": [1, -1]}, r"require_at_most\[1\] is negative"),
    ],
)
@both_paths
def test_bad_bounds(options, message, exact):
    with pytest.raises(InputError, match=message):
        solve_lcp([[1, 0], [0, 1]], [1, 1], exact=exact, **options)
