"""Linear-fractional programs, against the linear program of Charnes and Cooper."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import extremal as ex
from program_checks import (
    as_inequalities,
    assert_farkas,
    combination,
    exact,
    is_feasible,
    random_constraints,
)


def test_mohans_attained_case():
    result = ex.solve_fractional(
        [3, 1], 1, [1, 2], 2, [[1, 1], [1, -1]], [4, 2], lb=0, maximize=True
    )
    assert (result.status, result.x, result.value) == ("optimal", (2, 0), Fraction(7, 4))


def test_mohans_case_that_is_not_attained():
    result = ex.solve_fractional([1], 0, [1], 1, [[-1]], [0], lb=0, maximize=True)
    assert (result.status, result.value, result.ray) == ("not_attained", 1, (1,))


def charnes_cooper(top, bottom, constraints):
    """Minimise top (t, y) where bottom (t, y) == 1 and y / t is feasible."""
    A, b = as_inequalities(len(top) - 1, **constraints)
    lb = [0] + [None] * (len(top) - 1)
    return ex.solve_lp(top, np.column_stack([-b, A]), 0 * b, [bottom], [1], lb)


def check_minimum(result, top, bottom, constraints):
    point = exact([1, *result.x])
    if bottom @ point < 0:
        top, bottom = -top, -bottom
    assert ex.solve_lp(bottom[1:], **constraints).value > -bottom[0]
    linear = charnes_cooper(top, bottom, constraints)
    assert result.value == linear.value
    if result.status == "optimal":
        assert top @ point == result.value * (bottom @ point)
    else:
        ray = exact([0, *result.ray])
        assert is_feasible(result.ray, constraints, direction=True)
    if result.status == "unbounded":
        assert linear.status == "unbounded" and bottom @ ray == 0 and top @ ray < 0
        return
    excess = top - result.value * bottom
    a, beta = combination(result.multipliers, constraints)
    assert list(a) == list(-excess[1:])
    if result.status == "not_attained":
        assert excess @ ray == 0 < bottom @ ray and beta < excess[0]
    else:
        assert beta == excess[0]


def test_random_problems():
    statuses = set()
    for seed in range(400):
        random = np.random.default_rng(seed)
        n = int(random.integers(1, 4))
        constraints = random_constraints(random, n)
        top = exact(random.integers(-3, 4, n + 1)) / int(random.integers(1, 4))
        bottom = exact([random.integers(0, 9), *random.integers(0, 3, n)]) / int(
            random.choice([1, -2])
        )
        sign = (-1) ** seed
        c, d = (sign * top[1:], sign * top[0]), (bottom[1:], bottom[0])
        result = ex.solve_fractional(*c, *d, **constraints, maximize=sign < 0)
        statuses.add(result.status)
        if result.status == "infeasible":
            assert_farkas(result.farkas, constraints)
            continue
        assert is_feasible(result.x, constraints)
        if result.status == "undefined":
            assert bottom @ exact([1, *result.x]) == 0
            continue
        value = None if result.value is None else sign * result.value
        check_minimum(replace(result, value=value), top, bottom, constraints)
    assert statuses == {"optimal", "infeasible", "unbounded", "not_attained", "undefined"}


def test_a_limit_is_a_status():
    assert ex.solve_fractional([1], 0, [1], 1, lb=0, time_limit=0).status == "limit"


def test_bad_input():
    with pytest.raises(ex.InputError, match="d has 1 entries, but must have 2"):
        ex.solve_fractional([1, 2], 0, [1], 1)
    with pytest.raises(ex.InputError, match="alpha"):
        ex.solve_fractional([1, 2], [1, 1], [0, 1], 1)
