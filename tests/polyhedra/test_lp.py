"""Each answer is checked against its own certificate, in plain fractions."""

import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

from extremal import InputError, solve_lp
from extremal.exact import packed
from extremal.polyhedra import lp_guided
from extremal.polyhedra.constraints import read_constraints
from extremal.polyhedra.lp_answer import is_proved
from extremal.polyhedra.simplex import minimize
from extremal.run.control import Run


def dot(x, y):
    return sum(a * b for a, b in zip(x, y, strict=True))


def check(result, c, A=(), b=(), A_eq=(), b_eq=(), lb=None, ub=None):
    n = len(c)
    lb, ub = lb or [None] * n, ub or [None] * n

    def satisfies(x, t):
        return (
            all(dot(row, x) <= t * side for row, side in zip(A, b))
            and all(dot(row, x) == t * side for row, side in zip(A_eq, b_eq))
            and all(low is None or v >= t * low for v, low in zip(x, lb))
            and all(high is None or v <= t * high for v, high in zip(x, ub))
        )

    def combined(y):
        assert min((0, *y.inequalities, *y.lower, *y.upper)) == 0
        weights, rows = y.inequalities + y.equations, [*A, *A_eq]
        normal = [dot(weights, [r[j] for r in rows]) - y.lower[j] + y.upper[j] for j in range(n)]
        side = dot(weights, [*b, *b_eq]) + sum(v * high for v, high in zip(y.upper, ub) if v)
        return normal, side - sum(v * low for v, low in zip(y.lower, lb) if v)

    if result.status == "infeasible":
        normal, side = combined(result.farkas)
        assert not any(normal) and side < 0
        return
    assert satisfies(result.x, 1)
    if result.status == "unbounded":
        assert satisfies(result.ray, 0) and dot(c, result.ray) < 0
    else:
        assert result.value == dot(c, result.x)
        assert combined(result.duals) == ([-v for v in c], -result.value)


def random_problem(rng, size):
    n = rng.randint(0, 5)

    def vector(length):
        return [
            Fraction(rng.randint(-size, size), rng.choice([1, 1, 3])) * rng.randint(0, 1)
            for _ in range(length)
        ]

    m, k = rng.randint(0, 8), rng.choice([0, 0, 1, 2])
    return {
        "c": vector(n),
        "A": [vector(n) for _ in range(m)],
        "b": [abs(v) if rng.random() < 0.8 else v for v in vector(m)],
        "A_eq": [vector(n) for _ in range(k)],
        "b_eq": vector(k),
        "lb": [rng.choice([None, -abs(v)]) for v in vector(n)],
        "ub": [rng.choice([None, None, v]) for v in vector(n)],
    }


@pytest.mark.parametrize("size", [1, 3, 2**62, 10**400], ids=["1", "3", "word", "huge"])
@pytest.mark.parametrize("method", ["simplex", "guided"])
def test_every_ending_has_its_certificate(size, method):
    rng = random.Random(1)
    seen = set()
    for _ in range(250 if method == "simplex" else 40):
        problem = random_problem(rng, size)
        result = solve_lp(**problem, method=method)
        check(result, **problem)
        seen.add(result.status)
    assert seen == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("method", ["simplex", "guided"])
def test_an_optimum_lies_in_a_minimal_face(method):
    rng = np.random.default_rng(2)
    for _ in range(60):
        A, b = rng.integers(-1, 2, (4, 4)), rng.integers(1, 4, 4)
        x = solve_lp(-A[0], A, b, method=method).x
        tight = [row for row, side in zip(A.tolist(), b.tolist()) if dot(row, x) == side]
        assert np.linalg.matrix_rank(np.array([*tight, [0] * 4])) == np.linalg.matrix_rank(A)


@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_floating_point_alone_finds_a_provable_answer(status):
    rng = np.random.default_rng(3)
    A, b = rng.integers(1, 99, (20, 30)), rng.integers(1000, 2000, 20)
    A = -A if status == "unbounded" else A
    rows = read_constraints(30, A, -b if status == "infeasible" else b, lb=0).rows
    objective, run = packed.pack([[0, *rng.integers(-99, 0, 30).tolist()]], 31), Run("test")
    answer, _ = lp_guided.guess(rows, 0, objective, run, True)
    assert answer.status == status and is_proved(answer, rows, 0, objective, run.control)


def test_a_difference_that_floats_cannot_see_decides():
    tiny = Fraction(1, 10**40)
    for method in ("simplex", "guided"):
        assert solve_lp([1], [[1], [-1]], [1, -1 - tiny], method=method).status == "infeasible"
        assert solve_lp([-1, -1 - tiny], [[1, 1]], [1], lb=0, method=method).x == (0, 1)


def test_the_check_refuses_false_answers():
    rows, run = read_constraints(2, [[2, 1], [1, 3]], [4, 6], lb=0).rows, Run("test")
    objective = packed.pack([[0, -1, -1]], 3)
    answer = minimize(rows, 0, objective, run)
    for change in (
        {"point": packed.pack([[1, 0, 0]], 3)},
        {"point": packed.pack([[1, 9, 9]], 3)},
        {"denominator": answer.denominator + 1},
        {"status": type(answer.status).INFEASIBLE},
        {"status": type(answer.status).UNBOUNDED, "ray": packed.pack([[0, 1, 0]], 3)},
    ):
        assert not is_proved(answer._replace(**change), rows, 0, objective, run.control)


def test_beales_cycling_example():
    A = [["1/4", -8, -1, 9], ["1/2", -12, "-1/2", 3], [0, 0, 1, 0]]
    assert solve_lp(["-3/4", 20, "-1/2", 6], A, [0, 0, 1], lb=0).value == Fraction(-5, 4)


def test_infinite_sides_and_scalar_bounds():
    result = solve_lp(
        [1, 1], [[1, 0], [1, 1]], [math.inf, 3], lb=0, ub=[2, math.inf], maximize=True
    )
    assert (result.value, result.duals.inequalities) == (3, (0, 1))
    assert solve_lp([1], [[1]], [-math.inf]).status == "infeasible"
    assert solve_lp([1], lb=math.inf).status == "infeasible"
    assert solve_lp([1], lb=np.float64(0.1)).x == (Fraction(1, 10),)
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_time_limit_is_a_status():
    assert solve_lp([1, 1], lb=1, time_limit=0).status == "limit"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A": [[1, 2]]}, "A is given without b"),
        ({"A": [[1]], "b": [1]}, "A has 1 columns"),
        ({"A": [[1, 2]], "b": [1, 2]}, "b has 2 entries"),
        ({"A": [[1, 2]], "b": [math.nan]}, r"b\[0\]"),
        ({"A_eq": [[1, 2]], "b_eq": [math.nan]}, r"b_eq\[0\]"),
        ({"lb": [0]}, "lb has 1 entries"),
        ({"method": "best"}, "method"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve_lp([1, 1], **arguments)
