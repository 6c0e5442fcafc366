"""Orders at which only structure helps."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from class_oracles import check_witness, exact
from extremal import classify
from extremal.lcp.explain import explain_lcp


def grid(side):
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
    return sparse.kronsum(line, line).tocsr()


def laplacian(side):
    return grid(side) - sparse.diags(grid(side) @ np.ones(side**2))


def times(M, x):
    """Exactly."""
    M, x = M.tocoo(), list(map(Fraction, x))
    product = [0] * len(x)
    for i, j, value in zip(M.row, M.col, M.data.tolist()):
        product[i] += Fraction(value) * x[j]
    return np.array(product, object)


def check_k(M, k, k0):
    classes = classify(M)
    assert (classes["K"].holds, classes["K0"].holds, classes["P"].holds) == (k, k0, k)
    x = np.array(classes["K"].witness)
    assert (x >= 0).all() and x.any()
    assert (times(M, x) > 0).all() if k else (times(M.T, x) <= 0).all()
    if not k0:
        x = np.array(classes["K0"].witness)
        assert (x >= 0).all() and x.any() and (times(M, x)[x > 0] < 0).all()
    return classes


@pytest.mark.parametrize(("factor", "holds"), [(0, True), (0.99, True), (1.01, False), (40, False)])
def test_shifted_grid(factor, holds):
    least = 4 * (1 - np.cos(np.pi / 51))
    check_k(grid(50) - factor * least * sparse.identity(2500), holds, holds)


@pytest.mark.parametrize("unit", [2.0**-700, 2.0**700])
def test_units_do_not_matter(unit):
    check_k((grid(12) - sparse.identity(144) / 16) * unit, True, True)


@pytest.mark.parametrize("nudge", [-1, 0, 1])
def test_a_block_that_floats_cannot_tell_from_singular(nudge):
    rng = np.random.default_rng(1)
    rows, columns = rng.integers(1, 6, (2, 900))
    M = (sparse.diags(rows * 1.0) @ laplacian(30) @ sparse.diags(columns * 1.0)).astype(np.int64)
    M = (M * 2**54).tolil()
    M[5, 5] += nudge
    classes = check_k(M, nudge > 0, nudge >= 0)
    assert classes.null_rays == ([(60 // columns).tolist()] if nudge == 0 else [])


def test_a_markov_generator_is_placed_by_its_column_sums():
    rng = np.random.default_rng(2)
    rates = grid(60)
    rates.data = -rng.integers(1, 100, rates.nnz).astype(float)
    classes = check_k(rates - sparse.diags(rates.T @ np.ones(3600)), False, True)
    assert classes["K0_bar"] and classes.blocks.distinguished == (tuple(range(3600)),)


@pytest.mark.parametrize("corner", [0, -1])
def test_a_diagonal_entry_that_is_not_positive(corner):
    M = grid(20).tolil()
    M[7, 7] = corner
    check_k(M, False, False)


def test_blocks_of_all_kinds():
    parts = [grid(11), laplacian(11), laplacian(3), -sparse.identity(1), grid(12), laplacian(2)]
    starts = np.cumsum([0, *(part.shape[0] for part in parts)])
    M = sparse.block_diag(parts, "lil")
    for source, target in ((0, 1), (1, 2), (3, 4)):
        M[starts[source], starts[target]] = -1
    members = [tuple(range(a, b)) for a, b in zip(starts[:-1].tolist(), starts[1:].tolist())]
    classes = check_k(M, False, False)
    assert classes.blocks.singular == (members[1], members[2], members[5])
    assert classes.blocks.distinguished == (members[1], members[5])
    assert (classes.blocks.k_part, classes.blocks.tail) == (members[0], members[3] + members[4])
    assert len(classes.null_rays) == 2
    for ray in [*classes.null_rays, classes["R0"].witness]:
        assert min(ray) >= 0 and any(ray) and not times(M, ray).any()
    assert (times(M, classes["S0"].witness) >= 0).all() and any(classes["S0"].witness)


@pytest.mark.parametrize(("order", "above"), [(3000, -1.0), (800, -2.0)])
def test_a_triangular_matrix(order, above):
    check_k(sparse.diags([1.0, above], [0, 1], shape=(order, order)), True, True)


def test_k_holds_where_no_witness_fits_in_floats():
    verdict = classify(sparse.diags([1.0, -2.0], [0, 1], shape=(5000, 5000)))["K"]
    assert verdict.holds and verdict.witness is None


def test_a_large_sparse_matrix_is_never_made_dense():
    classes = classify(abs(grid(40)))
    assert not classes["Z"] and classes["P"] and classes["PD"] and classes["Q"]
    undecided = classify(abs(grid(40)) - 3 * sparse.identity(1600))["PSD"]
    assert undecided.holds is None and "sparse" in undecided.reason


@pytest.mark.parametrize(("total", "place"), [(-1, "outside"), (0, "boundary"), (1, "interior")])
def test_position_for_a_large_laplacian(total, place):
    assert explain_lcp(laplacian(40), [-5, 5 + total] + [0] * 1598).position == place


@pytest.mark.parametrize("kind", ["definite", "semidefinite", "indefinite", "Z", "Z, huge entries"])
def test_dense_witnesses_are_exact(kind):
    rng = np.random.default_rng(3)
    B = rng.integers(-3, 4, (45, 40 if kind == "semidefinite" else 50))
    M = B @ B.T - 30 * np.eye(45, dtype=int) * (kind == "indefinite")
    if kind.startswith("Z"):
        side = 5 if "huge" in kind else 11
        M = (grid(side) - sparse.identity(side**2) * 3 / 4).toarray()
    M = exact(M.tolist()) * (10**400 if "huge" in kind else 1)
    classes = classify(M)
    assert classes["PD"].holds is (kind == "definite")
    assert classes["PSD"].holds is (kind in ("definite", "semidefinite"))
    for key in ("PD", "PSD", "P0") if kind != "indefinite" else ("PD", "PSD"):
        check_witness(M, None, key, classes[key])
