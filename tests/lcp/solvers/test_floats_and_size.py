"""Floating point at any scale, its fallbacks, and large exact problems."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, sparse

from extremal import solve_lcp
from extremal.exact.packed import unlimited
from extremal.lcp.solvers import exact, linear
from lcp_checks import check, fractions, random_problem


@pytest.mark.parametrize("kind", ["P", "PSD", "Z"])
@pytest.mark.parametrize("method", ["auto", "lemke"])
def test_units_change_nothing(kind, method):
    random = np.random.default_rng(0)
    for _ in range(40):
        M, q = random_problem(random, kind, 6)
        expected = solve_lcp(M, q)
        rows, columns = 2.0 ** random.integers(-25, 25, (2, 6))
        for scaled in ((M * 2.0**-200, q * 2.0**150), (M * rows[:, None] * columns, q * rows)):
            result = solve_lcp(*scaled, method)
            assert result.status == expected.status
            check(result, *scaled)


@pytest.mark.parametrize(
    ("M", "q"),
    [
        ([[0.1, -0.1], [-0.3, 0.3]], [-1.0, 2.9]),
        ([[0.0, 0.0], [0.0, 1.0]], [-1e-30, -1e6]),
        ([[0.1, -0.1, 0], [-0.7, 0.7, 0], [0, 0, 1]], [-1.0, -1.0, 1e18]),
    ],
)
def test_rounding_does_not_pass_for_a_solution(M, q):
    for matrix in (M, sparse.csr_array(M)):
        for method in ("auto", "lemke", "chandrasekaran"):
            assert solve_lcp(matrix, q, method).status == "infeasible"


def test_an_ill_conditioned_problem_falls_back_on_exact_arithmetic():
    M = linalg.hilbert(13)
    q = -np.array(M @ (1.0 + np.arange(13)))
    result = solve_lcp(M, q, tolerance=1e-30)
    assert result.status == "solved" and not result.exact
    assert result.z.tolist() == list(map(float, solve_lcp(M, q, exact=True).z))


def test_a_large_problem_without_a_checked_answer_says_so():
    random = np.random.default_rng(1)
    M = sparse.diags([0.3, 1.1, 0.4], [-1, 0, 1], (5000, 5000))
    q = random.normal(size=5000)
    assert solve_lcp(M, q).residual < 1e-14
    result = solve_lcp(M, q, tolerance=1e-30)
    assert result.status == "inaccurate" and result.z is None


@pytest.mark.parametrize("method", ["auto", "lemke", "cottle-dantzig"])
def test_positive_definite_floats(method):
    random = np.random.default_rng(2)
    A, z = random.normal(size=(200, 200)), np.maximum(random.normal(size=200), 0)
    M = A @ A.T + A - A.T + np.identity(200)
    w = (z == 0) * random.integers(0, 2, 200)  # Degenerate in a quarter of the pairs.
    result = solve_lcp(M, w - M @ z, method)
    assert result.residual < 1e-12 and result.z.min() == 0
    assert result.z == pytest.approx(z, abs=1e-9)


@pytest.mark.parametrize("method", ["auto", "lemke", "mohan"])
def test_large_infeasible_floats_are_proved_so(method):
    random = np.random.default_rng(3)
    M, q = np.identity(200) - random.random((200, 200)) / 50, random.normal(size=200) - 0.5
    result = solve_lcp(M, q, method)
    assert result.status == "infeasible"
    y = fractions(result.certificate)
    assert (y >= 0).all() and (y @ fractions(M) <= 0).all() and y @ fractions(q) < 0


@pytest.mark.parametrize("kind", ["P", "PSD", "Z"])
def test_large_exact_problems_need_no_exact_pivot(kind, monkeypatch):
    random = np.random.default_rng(4)
    for shift in (0, 1):
        M, q = random_problem(random, kind, 60, size=9)
        M = M - 8 * shift * np.identity(60, int) * (kind == "Z")
        expected = solve_lcp(M, q - 3, path=True)
        with monkeypatch.context() as patch:
            patch.delattr(exact, "pivot")
            result = solve_lcp(M, q - 3)
        check(result, M, q - 3)
        assert result.status == expected.status
        assert kind == "PSD" or result.z == expected.z


def test_a_wrong_guess_is_not_believed():
    """In floats the first two rows are equal, and z_1 = 0 seems to do."""
    M, q = np.identity(60, int).astype(object), np.ones(60, object)
    M[1, 0], q[:2] = 1, [-1, -1 - Fraction(1, 10**40)]
    assert solve_lcp(M, q).z[:3] == (1, Fraction(1, 10**40), 0)
    assert solve_lcp(M * 10**400, q).z[0] == Fraction(1, 10**400)


def test_lifting_solves_systems_and_sees_singular_ones(monkeypatch):
    monkeypatch.setattr(linear, "_SHORT_WORK", 0)
    random = np.random.default_rng(5)
    A, B = (random.integers(-(10**15), 10**15, (25, k)).astype(object) for k in (25, 2))
    for matrix in (A, A * linear._PRIME, np.identity(25, int).astype(object)):
        X, denominator = linear.solve_exactly(matrix, B, unlimited())
        assert denominator > 0 and (matrix @ X == B * denominator).all()
    A[3] = A[4] - A[5]
    assert linear.solve_exactly(A, B, unlimited()) is None
