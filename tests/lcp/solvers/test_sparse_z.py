"""Sparse Z-matrices: least solutions and Farkas vectors, with no dense matrix."""

import numpy as np
import pytest
from scipy import optimize, sparse

from extremal import InputError, solve_lcp
from lcp_checks import check, floats, random_problem

SIDE = 30
N = SIDE**2
X, Y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-1, 1, SIDE)] * 2))
WAVES = np.rint(100 * np.sin(4 * X + 1) * np.cos(3 * Y))


def grid(drift=0.0, stretch=1.0):
    line = sparse.diags([-1 - drift, 2 + drift, -1], [-1, 0, 1], (SIDE, SIDE))
    return sparse.kronsum(line, stretch * line, format="csr")


def neumann():
    return (grid() - sparse.diags(grid() @ np.ones(N))).tocsr()


def balanced_load():
    return WAVES - WAVES[::-1]


def network(gain):
    random = np.random.default_rng(0)
    places = np.repeat(np.arange(N), 4), random.integers(0, N, 4 * N)
    return sparse.identity(N) - sparse.csr_matrix((np.full(4 * N, gain / 4), places), (N, N))


def units():
    return sparse.diags(10.0 ** np.random.default_rng(1).integers(-2, 3, N))


SOLVABLE = {
    "membrane": lambda: (grid(), WAVES),
    "drift": lambda: (grid(drift=5.0), WAVES),
    "stretched": lambda: (grid(stretch=1e-3), WAVES),
    "network": lambda: (network(0.99), WAVES),
    "singular": lambda: (neumann(), balanced_load() + 5),
    "singular, on the boundary": lambda: (neumann(), balanced_load()),
    "indefinite": lambda: (grid() - 0.05 * sparse.identity(N), X**2 + Y**2 - 0.1),
    "reducible": lambda: (
        sparse.block_diag([grid(), neumann(), -sparse.identity(2)]),
        np.concatenate([WAVES, np.zeros(N), [1, 0]]),
    ),
}
INFEASIBLE = {
    "singular": lambda: (neumann(), balanced_load() - 1),
    "singular, rows scaled": lambda: (sparse.diags(1 + np.arange(N) % 3.0) @ neumann(), WAVES - 50),
    "indefinite": lambda: (grid() - 0.2 * sparse.identity(N), X**2 + Y**2 - 0.6),
    "unproductive": lambda: (network(1.3), WAVES - 40),
    "empty row": lambda: (sparse.block_diag([grid(), [[0]]]), np.append(WAVES, -1e-20)),
}


@pytest.fixture
def never_dense(monkeypatch):
    for kind in (sparse.csr_matrix, sparse.csc_matrix, sparse.coo_matrix):
        monkeypatch.setattr(kind, "toarray", lambda _: pytest.fail("a matrix became dense"))


def shuffled(M, q):
    order = np.random.default_rng(2).permutation(len(q))
    return M.tocsr()[order][:, order], q[order]


@pytest.mark.parametrize("name", SOLVABLE)
def test_least_solution(name, never_dense):
    M, q = shuffled(*SOLVABLE[name]())
    least = optimize.linprog(np.ones(len(q)), -M, q).x
    for options in ({}, {"method": "chandrasekaran"}, {"start": least + 50}, {"start": least}):
        result = solve_lcp(M, q, **options)
        assert result.status == "solved" and result.z.min() >= 0
        assert abs(np.minimum(result.z, M @ result.z + q)).max() <= 1e-9 * abs(q).max()
        assert result.z == pytest.approx(least, abs=1e-6 * least.max())


@pytest.mark.parametrize("method", ["auto", "chandrasekaran"])
@pytest.mark.parametrize("name", INFEASIBLE)
def test_infeasible(name, method, never_dense):
    M, q = shuffled(*INFEASIBLE[name]())
    result = solve_lcp(M, q, method)
    assert result.status == "infeasible"
    y = result.certificate
    assert y.min() >= 0 and (y @ M).max() <= 0 and y @ q < 0


def test_multigrid_does_not_depend_on_units(never_dense):
    z, D, one = solve_lcp(grid(), WAVES).z, units(), sparse.identity(N)
    for rows, columns in ((D, one), (one, D), (D, D), (1e-120 * one, 1e30 * one)):
        result = solve_lcp(rows @ grid() @ columns, rows @ WAVES)
        assert result.method == "multigrid"
        assert columns @ result.z == pytest.approx(z, abs=1e-7 * z.max())


def test_a_long_string_is_solved_as_well_as_rounding_allows():
    n = 50_000
    t = np.arange(1, n + 1) / (n + 1)
    M = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n)) * (n + 1) ** 2
    result = solve_lcp(M, np.where(t < 0.25, -3.0, 1.0))
    # z'' = -3 up to 1/4, then 1 until z = z' = 0 at 1/2.
    expected = np.where(t < 0.25, t / 2 - 1.5 * t**2, np.maximum(0.5 - t, 0) ** 2 / 2)
    assert result.method == "multigrid"
    assert abs(result.z - expected).max() < 1e-5


def test_two_obstacles_and_free_variables(never_dense):
    lower, upper = np.where(X > 0, -300, -np.inf), np.where(Y > 0, 200 + 50 * X, np.inf)
    result = solve_lcp(grid(), WAVES, box=(lower, upper))
    assert result.method == "multigrid"
    assert (result.z == lower).any() and (result.z == upper).any()
    projected = np.clip(result.z - (grid() @ result.z + WAVES), lower, upper)
    assert abs(projected - result.z).max() < 1e-7


def test_required_upper_bounds(never_dense):
    peak = solve_lcp(grid(), WAVES).z.max()
    assert solve_lcp(grid(), WAVES, require_at_most=peak + 1).status == "solved"
    y = solve_lcp(grid(), WAVES, require_at_most=peak - 1).certificate
    assert y.min() >= 0 and y @ WAVES + (peak - 1) * np.maximum(y @ grid(), 0).sum() < 0


def test_small_problems_agree_with_exact_ones():
    random = np.random.default_rng(3)
    for _ in range(150):
        M, q = random_problem(random, "Z", 7)
        expected, result = solve_lcp(M, q), solve_lcp(sparse.coo_array(M / 10), q / 10)
        assert result.status == expected.status
        check(result, M / 10, q / 10)
        assert expected.z is None or result.z == pytest.approx(floats(expected.z))


def test_the_arguments_stay_as_they_were():
    M = sparse.csr_matrix(([-1.0, 1, 1, 0, 2], [1, 0, 0, 0, 1], [0, 3, 5]))
    start = np.array([-1.0, 5.0])
    assert solve_lcp(M, [-1, -2], start=start).z == pytest.approx([1, 1])
    assert M.data.tolist() == [-1, 1, 1, 0, 2] and start.tolist() == [-1, 5]


@pytest.mark.parametrize("options", [{"exact": True}, {"method": "lemke"}, {"path": True}])
def test_a_large_matrix_is_refused_where_it_would_become_dense(options):
    with pytest.raises(InputError, match="needs a dense matrix"):
        solve_lcp(sparse.identity(10_000), -np.ones(10_000), **options)
