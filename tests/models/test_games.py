"""Equilibria, against brute force, lrsnash and published answers."""

import json
import pickle
import random
import shutil
import subprocess
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import support_oracle as oracle
from extremal import InputError, LimitReached, nash_equilibria
from extremal.exact.packed import unlimited
from extremal.formats.game import read_game
from extremal.models.bimatrix import Bimatrix
from extremal.models.games import lemke_howson

METHODS = ["auto", "search", "dd"]


def random_game(m, n, values, seed):
    return np.random.default_rng(seed).integers(0, values, (2, m, n)).tolist()


def profiles(equilibria):
    return frozenset((e.x, e.y) for e in equilibria)


def exact(pairs):
    return {tuple(tuple(map(Fraction, strategy)) for strategy in pair) for pair in pairs}


def maximal_products(pairs):
    """The maximal sets X x Y within the pairs: each Y is an intersection of replies."""
    replies = {x: frozenset(y for other, y in pairs if other == x) for x, _ in pairs}
    closed = set()
    for ys in replies.values():
        closed |= {ys} | {ys & other for other in closed if ys & other}
    return {frozenset(product([x for x in replies if ys <= replies[x]], ys)) for ys in closed}


@pytest.mark.parametrize("seed", range(150))
def test_degenerate_games(seed):
    rng = random.Random(seed)
    m, n = rng.randint(1, 4), rng.randint(1, 4)
    A, B = random_game(m, n, rng.choice([2, 3, 4]), seed)
    if seed % 4 == 0:
        B = [[7 - a for a in row] for row in A]
    expected = oracle.extreme_equilibria(A, B)
    subsets = maximal_products(expected)
    for method in METHODS:
        found = nash_equilibria(A, B, method=method)
        assert (profiles(found), len(found)) == (expected, len(expected))
        assert set(map(profiles, found.maximal_subsets)) == subsets
        assert set(map(profiles, found.components)) == oracle.components(subsets)
        assert found.is_finite == all(len(subset) == 1 for subset in subsets)
    for e in found:
        assert e.payoffs == tuple(np.array(e.x) @ np.array(P, object) @ e.y for P in (A, B))
    assert all(lemke_howson(A, B, label=label) in found for label in (None, *range(m + n)))


@pytest.mark.skipif(not shutil.which("lrsnash"), reason="lrsnash is not installed")
@pytest.mark.parametrize("shape", [(10, 10, 1000), (9, 9, 4), (8, 8, 2), (30, 4, 50), (3, 25, 6)])
def test_against_lrsnash(shape, tmp_path):
    m, n, _ = shape
    A, B = random_game(*shape, seed=1)
    path = tmp_path / "game"
    path.write_text(f"{m} {n}\n" + "\n".join(" ".join(map(str, row)) for row in A + B) + "\n")
    printed = subprocess.run(["lrsnash", path], capture_output=True, text=True, timeout=60).stdout
    expected = set()
    for block in printed.split("\n\n"):
        lines = [line.split() for line in block.splitlines()]
        xs, ys = ([line[1:-1] for line in lines if line[:1] == [player]] for player in "12")
        expected |= exact(product(xs, ys))
    found = nash_equilibria(A, B)
    assert (profiles(found), len(found)) == (expected, len(expected))


@pytest.mark.parametrize("scale", [Fraction(1, 10**30), 10**30, 2**62, Fraction(2, 3)])
def test_units_of_payoff_do_not_matter(scale):
    A, B = np.array(random_game(6, 5, 5, seed=3), object)
    plain, scaled = nash_equilibria(A, B), nash_equilibria(A * scale - 7, B)
    assert profiles(scaled) == profiles(plain)
    assert {e.payoffs[0] for e in scaled} == {e.payoffs[0] * scale - 7 for e in plain}


def test_only_strict_domination_removes_a_strategy():
    A, B = [[1, 1, 0], [0, 0, 2], [1, 1, -1]], [[0, 2, 1], [3, 1, 0], [0, 1, 0]]
    game = Bimatrix.of(A, B, unlimited(), undominated=True)
    assert (game.first.strategies, game.second.strategies) == ([0, 2], [1])


def test_many_strategies():
    _, B = random_game(210, 2, 1000, seed=0)
    A = [[i * (600 - i), 90000 - i * i] for i in range(210)]  # None is dominated.
    found = nash_equilibria(A, B)
    assert found and all(oracle.is_equilibrium(A, B, e.x, e.y) for e in found)
    assert profiles(nash_equilibria(np.transpose(B), np.transpose(A))) == {
        (y, x) for x, y in profiles(found)
    }


def test_coordination_game_has_an_equilibrium_on_each_support():
    assert len(profiles(nash_equilibria(np.eye(9), np.eye(9)))) == 2**9 - 1


def test_large_zero_sum_game():
    A = np.array(random_game(50, 50, 1000, seed=0)[0], object)
    (only,) = nash_equilibria(A, -A, time_limit=30)
    assert oracle.is_equilibrium(A, -A, only.x, only.y)


@pytest.mark.parametrize(("size", "values", "label"), [(120, 1000, None), (40, 3, 5), (40, 99, 79)])
def test_one_equilibrium_of_a_large_game(size, values, label):
    A, B = random_game(size, size, values, seed=2)
    found = lemke_howson(A, B, label=label)
    assert oracle.is_equilibrium(A, B, found.x, found.y)


def test_time_limit_keeps_what_was_found():
    A, B = random_game(45, 45, 1000, seed=0)
    with pytest.raises(LimitReached) as limit:
        nash_equilibria(A, B, time_limit=0.3)
    partial = limit.value.partial
    assert not partial.is_complete
    assert all(oracle.is_equilibrium(A, B, e.x, e.y) for e in partial[:3])
    with pytest.raises(LimitReached):
        len(partial.components)


def test_result_is_picklable():
    found = nash_equilibria(np.zeros((2, 3)), np.zeros((2, 3)))
    copy = pickle.loads(pickle.dumps(found))
    (subset,) = copy.maximal_subsets
    assert copy == found and repr(copy) == "<6 extreme equilibria>"
    assert (len(subset.row_strategies), len(subset.column_strategies)) == (2, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nash_equilibria([[1, 2]], [[1], [2]]), "A is 1 x 2 and B is 2 x 1"),
        (lambda: nash_equilibria([], []), "needs a strategy"),
        (lambda: nash_equilibria([[1]], [["x"]]), r"B\[0\]\[0\]"),
        (lambda: nash_equilibria([[1]], [[1]], method="lrs"), "method"),
        (lambda: lemke_howson([[1]], [[1]], label=2), "from 0 to 1"),
        (lambda: lemke_howson([[1]], [[1]], label=0.5), "from 0 to 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("method", METHODS)
def test_gambit_games(shared, method):
    answers = json.loads((shared / "data/games/answers.json").read_text())
    assert len(answers) > 20
    for name, answer in answers.items():
        game = read_game(shared / "data/games" / name)
        found = nash_equilibria(game.A, game.B, method=method)
        assert (profiles(found), len(found)) == (exact(answer), len(answer)), name


@pytest.mark.parametrize("method", METHODS)
def test_hard_small_cases(shared, method):
    cases = json.loads((shared / "data/hard-small-cases.json").read_text())
    for case in (case for case in cases if case["kind"] == "nash"):
        found = nash_equilibria(**case["input"], method=method)
        assert profiles(found) == exact(case["expected"]["extreme_equilibria"]), case["id"]
