"""The arguments and the result of `solve_lcp`, and the applications that use it."""

import math
import pickle
import runpy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from extremal import InputError, solve_lcp

M, Q = [[2, 1], [1, 2]], [-5, -6]


@pytest.mark.parametrize(
    ("matrix", "q", "is_exact"),
    [
        (M, Q, True),
        (np.array(M), np.array(Q)[:, None], True),
        (M, ["-5", -6.0], True),
        (M, [-5.0, -6], False),
        (np.array(M, np.float32), Q, False),
        (sparse.lil_array(np.array(M)), Q, False),
    ],
)
def test_the_input_chooses_the_arithmetic(matrix, q, is_exact):
    assert solve_lcp(matrix, q).exact == is_exact
    assert solve_lcp(matrix, q, exact=True).z == (Fraction(4, 3), Fraction(7, 3))
    assert solve_lcp(matrix, q, exact=False).z == pytest.approx(np.array([4, 7]) / 3)


def test_fractions_of_numpy_integers_do_not_overflow():
    assert solve_lcp([[Fraction(1, 2**40)]], [Fraction(np.int64(-(2**40)))]).z == (2**80,)


def test_floats_stand_for_what_was_meant():
    assert solve_lcp([[0.1]], [-0.3], exact=True).z == (3,)
    assert solve_lcp(np.float32([[0.1]]), [-1]).z == pytest.approx([10], rel=1e-15)


@pytest.mark.parametrize("exact", [True, False])
def test_results_are_values(exact):
    result = solve_lcp(M, Q, exact=exact, path=True)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result != solve_lcp(M, [1, 1], exact=exact) and hash(copy) == hash(result)
    assert "solved" in repr(result) and len(repr(result)) < 90
    with pytest.raises((TypeError, ValueError)):
        copy.z[0] = 0
    with pytest.raises(AttributeError):
        result.status = "ray"


@pytest.mark.parametrize("exact", [True, False])
def test_trivial_problems(exact):
    assert len(solve_lcp([], [], exact=exact).z) == 0
    result = solve_lcp([[-1, 3], [0, 0]], [0, 2], exact=exact)
    assert (list(result.z), list(result.w), result.pivots, result.residual) == (
        [0, 0],
        [0, 2],
        0,
        0,
    )


def test_a_covering_vector_may_skip_rows_that_hold():
    result = solve_lcp(M, [-1, 0], "lemke", covering=[1, 0], path=True)
    assert result.path == (("z0", "w1"), ("z1", "z0"))


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([[1, 2]], [1]), {}, "square"),
        (([[1.0, 2], [3]], [1, 1]), {}, r"M\[1\] has 1 entries"),
        ((M, [1]), {}, "q has 1 entries"),
        ((np.array([[1, math.nan]] * 2), Q), {}, r"M\[0\]\[1\] is nan"),
        ((sparse.csr_array([[1, 0], [math.inf, 1]]), Q), {}, r"M\[1\]\[0\] is inf"),
        ((M, [1, math.inf]), {}, r"q\[1\] is inf"),
        ((np.array(M) * 1j, Q), {}, "real"),
        ((None, Q), {}, "matrix"),
        ((M, Q, "simplex"), {}, "must be one of"),
        ((M, Q, "lemke"), {"covering": [1, 0]}, r"covering\[1\] is 0"),
        ((M, Q, "cottle-dantzig"), {"covering": [1, 1]}, "no covering vector"),
        ((M, Q), {"start": [1]}, "start has 1 entries"),
        ((M, Q), {"tolerance": 0}, "tolerance"),
    ],
)
def test_bad_input(arguments, options, message, exact):
    with pytest.raises(InputError, match=message):
        solve_lcp(*arguments, exact=exact, **options)


def test_the_time_limit_ends_an_exponential_path():
    n = 45
    matrix = np.identity(n, int) + 2 * np.tri(n, k=-1, dtype=int)
    result = solve_lcp(matrix, -np.cumsum(2 ** np.arange(n, 0, -1)), "lemke", time_limit=0.1)
    assert result.status == "limit" and result.z is None
    assert solve_lcp(sparse.identity(999), -np.ones(999), time_limit=0).status == "limit"


@pytest.mark.parametrize("name", ["obstacle", "journal_bearing", "american_put", "leontief"])
def test_the_applications_meet_their_known_solutions(name, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", [name])  # An example would take pytest's arguments as its own.
    runpy.run_path(str(Path(__file__).parents[3] / "examples" / f"{name}.py"), run_name="__main__")
    assert capsys.readouterr().out
