"""The properties of each method, on small degenerate problems, against brute force."""

import numpy as np
import pytest

from extremal import InputError, solve_lcp
from lcp_checks import check, fractions, least_element, random_problem, verdict

Z_METHODS = ("chandrasekaran", "chandrasekaran-plain", "mohan", "lp")
both_paths = pytest.mark.parametrize("exact", [True, False], ids=["exact", "float"])


def problems(kind, count, largest=4):
    random = np.random.default_rng(len(kind))
    for _ in range(count):
        n = int(random.integers(1, largest + 1))
        yield *random_problem(random, kind, n), random.integers(1, 4, n)


@both_paths
def test_auto_always_decides(exact):
    seen = set()
    for M, q, _ in problems("any", 300):
        result = solve_lcp(M, q, exact=exact)
        check(result, M, q)
        assert result.status == verdict(M, q)
        seen.add(result.status)
    assert seen == {"solved", "infeasible", "unsolvable"}


@both_paths
def test_lemke_says_ray_only_of_a_feasible_problem(exact):
    for M, q, d in problems("any", 200):
        result = solve_lcp(M, q, "lemke", exact, covering=d)
        check(result, M, q)
        assert (result.status == "infeasible") == (verdict(M, q) == "infeasible")


@both_paths
@pytest.mark.parametrize("kind", ["PSD", "Z"])
def test_lemke_decides_its_classes(kind, exact):
    for M, q, d in problems(kind, 200, largest=9):
        result = solve_lcp(M, q, "lemke", exact, covering=d)
        assert result.status in ("solved", "infeasible")
        check(result, M, q)


@both_paths
def test_z_methods_find_the_least_element(exact):
    for M, q, _ in problems("Z", 150):
        least = least_element(M, q)
        for method in ("auto", "lemke", *Z_METHODS):
            result = solve_lcp(M, q, method, exact)
            check(result, M, q)
            assert result.status == ("infeasible" if least is None else "solved")
            if least is not None:
                assert tuple(result.z) == (least if exact else pytest.approx(least))


def test_chandrasekaran_pivots_once_on_each_positive_variable():
    for M, q, _ in problems("Z", 200, largest=8):
        for method in ("chandrasekaran", "chandrasekaran-plain", "lp"):
            result = solve_lcp(M, q, method, path=True)
            assert all(z[0] == "z" and w == "w" + z[1:] for z, w in result.path)
            assert len(set(result.path)) == result.pivots
            if result.status == "solved":
                assert result.pivots == np.count_nonzero(result.z)


def test_mohan_follows_lemke_and_stops_early():
    for M, q, d in problems("Z", 300, largest=7):
        mohan, lemke = (solve_lcp(M, q, m, covering=d, path=True) for m in ("mohan", "lemke"))
        assert mohan.path == lemke.path[: mohan.pivots]
        assert all(new[0] == "z" and (old[0] == "w" or old == "z0") for new, old in mohan.path)
        if mohan.status == "infeasible":
            assert mohan.pivots <= len(q)
        elif any(mohan.z):
            assert mohan.pivots == lemke.pivots == 1 + np.count_nonzero(mohan.z)


@both_paths
def test_cottle_dantzig_solves_every_p_matrix(exact):
    for M, q, _ in problems("P", 300, largest=9):
        result = solve_lcp(M, q, "cottle-dantzig", exact)
        assert result.status == "solved"
        check(result, M, q)


def test_cottle_dantzig_takes_one_major_cycle_for_each_negative_entry_at_most():
    for M, q, _ in problems("P", 200, largest=8):
        basis, cycles = {f"w{i + 1}" for i in range(len(q))}, 0
        for entering, leaving in solve_lcp(M, q, "cottle-dantzig", path=True).path:
            basis ^= {entering, leaving}
            cycles += len({name[1:] for name in basis}) == len(q)
        assert cycles <= (q < 0).sum()


def test_cottle_dantzig_solves_or_says_that_the_matrix_is_not_p():
    refused = 0
    for M, q, _ in problems("any", 300, largest=6):
        try:
            result = solve_lcp(M, q, "cottle-dantzig")
        except InputError as error:
            assert "not a P-matrix" in str(error)
            subsets = (np.flatnonzero([k >> i & 1 for i in range(6)]) for k in range(2 ** len(q)))
            assert min(np.linalg.det(M[np.ix_(J, J)]) for J in subsets) < 0.5
            refused += 1
        else:
            assert result.status == "solved"
            check(result, M, q)
    assert refused > 50


@pytest.mark.parametrize("method", Z_METHODS)
def test_z_methods_refuse_other_matrices(method):
    with pytest.raises(InputError, match=r"Z-matrix, but M\[1\]\[0\] is positive"):
        solve_lcp([[1, 0], [1, 1]], [1, 1], method)


@pytest.mark.parametrize("method", ["lemke", "mohan", "chandrasekaran", "cottle-dantzig"])
def test_fractions_do_not_change_the_path(method):
    random = np.random.default_rng(5)
    for _ in range(40):
        M = fractions(-random.integers(0, 9, (5, 5))) / random.integers(1, 9, (5, 5))
        M += 45 * np.eye(5, dtype=int)
        q = fractions(random.permutation(999)[:5] - 800) / 7
        paths = [solve_lcp(M * scale, q * scale, method, path=True).path for scale in (1, 5880)]
        assert paths[0] == paths[1] == solve_lcp(M, q, method, False, path=True).path


@both_paths
def test_lemke_takes_exponentially_many_pivots_on_murtys_example(exact):
    n = 11
    M = np.eye(n, dtype=int) + 2 * np.tri(n, k=-1, dtype=int)
    q = -np.cumsum(2 ** np.arange(n, 0, -1))
    result = solve_lcp(M, q, "lemke", exact)
    check(result, M, q)
    assert result.status == "solved" and result.pivots == 2**n
