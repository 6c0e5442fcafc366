"""Control variables, checked by solving both linear programs at each control."""

import pickle
import runpy
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import extremal as ex
from program_checks import assert_minimises, exact, is_feasible, random_constraints

GRID = [Fraction(v) for v in ("0", "1/2", "1", "2", "7")]


def random_problem(seed):
    random = np.random.default_rng(seed)
    n, k = int(random.integers(1, 4)), int(random.integers(1, 3))
    constraints = random_constraints(random, n, bounded=seed % 3 > 0)
    c, d = exact(random.integers(-3, 4, (2, n)))
    heights = {"K": n, "L": n, "F": len(constraints["b"])}
    effects = {
        name: exact(random.integers(-1, 2, (height, k)) * (random.random() < 0.6))
        for name, height in heights.items()
    }
    return c, d, constraints, effects


def programs_at(control, c, d, constraints, effects):
    K, L, F = (effects[name] @ exact(control) for name in "KLF")
    return c + K, d + L, {**constraints, "b": constraints["b"] + F}


def optima_meet(first, second, constraints):
    """They do if the least sum is the sum of the least values."""
    values = [ex.solve_lp(cost, **constraints).value for cost in (first, second, first + second)]
    return None not in values and values[0] + values[1] == values[2]


def holds(polyhedron, point):
    facets, equations = polyhedron.facets, polyhedron.equations
    rows = {
        "A": facets.A.tolist(),
        "b": facets.b,
        "A_eq": equations.A.tolist(),
        "b_eq": equations.b,
    }
    return is_feasible(point, rows)


def test_random_problems():
    statuses = set()
    for seed in range(60):
        problem = c, d, constraints, effects = random_problem(seed)
        one = ex.align_optima(c, d, **constraints, **effects)
        whole = ex.align_optima(
            -c,
            -d,
            **constraints,
            K=-effects["K"],
            L=-effects["L"],
            F=effects["F"],
            maximize=True,
            whole=True,
        )
        assert one.status == whole.status and one.pieces is None
        statuses.add(one.status)
        if one.status == "solved":
            *costs, shifted = programs_at(one.control, *problem)
            assert min(one.control) >= 0 and sum(whole.control) <= sum(one.control)
            for cost, value, duals in zip(costs, one.values, one.duals):
                assert ex.solve_lp(cost, **shifted).value == value == cost @ exact(one.x)
                assert_minimises(cost, one.x, duals, shifted)
        k = effects["K"].shape[1]
        for control in product(GRID, repeat=k):
            listed = any(holds(region, control) for region in whole.controls)
            assert listed == optima_meet(*programs_at(control, *problem))
        for piece in whole.pieces:
            middle = exact(piece.vertices.tolist()).mean(axis=0) + sum(map(exact, piece.rays))
            *costs, shifted = programs_at(middle[:k], *problem)
            assert is_feasible(middle[k:], shifted)
            assert all(ex.solve_lp(cost, **shifted).value == cost @ middle[k:] for cost in costs)
    assert statuses == {"solved", "infeasible", "unsolvable"}


def test_one_control_may_be_a_flat_list():
    result = ex.align_optima(
        [3, 1], [1, 2], [[1, 1]], [1], lb=0, K=[0, 1], maximize=True, whole=True
    )
    (region,) = result.controls
    assert (region.vertices, region.rays) == ([[2]], [[1]])
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_subsidy_example(capsys):
    example = Path(__file__).resolve().parents[2] / "examples" / "subsidy.py"
    runpy.run_path(str(example), run_name="__main__")
    farmer, planner, both, *_, earnings = capsys.readouterr().out.splitlines()
    plans = [line.partition("plant ")[2] for line in (farmer, planner, both)]
    assert plans[0] != plans[1] == plans[2]
    earned, best = (part.split()[-1] for part in earnings.split(","))
    assert earned == best


def test_a_limit_is_a_status():
    assert ex.align_optima([1], [1], lb=0, K=[1], time_limit=0).status == "limit"


@pytest.mark.parametrize(
    ("effects", "message"),
    [
        ({"K": [[1]]}, "K has 1 rows, but must have 2"),
        ({"K": [[1], [1]], "L": [[1, 2], [3, 4]]}, "K has 1, L has 2"),
        ({"F": [[1], [1]]}, "F has 2 rows, but must have 1"),
        ({"K": [[1], [1, 2]]}, r"K\[1\] has 2 entries"),
        ({"K": 3}, "must be a matrix"),
    ],
)
def test_bad_input(effects, message):
    with pytest.raises(ex.InputError, match=message):
        ex.align_optima([1, 2], [2, 1], [[1, 1]], [1], **effects)
