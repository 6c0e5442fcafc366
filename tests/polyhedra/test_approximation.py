"""A solid that is rounded, and then approximated, has the faces that it had before."""

import itertools
import json
import pickle

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import special_ortho_group

import extremal as ex


def signs(n):
    return np.array(list(itertools.product((-1.0, 1.0), repeat=n)))


def cross(n):
    return np.vstack([np.eye(n), -np.eye(n)])


def turned(rows, seed, digits=9):
    return np.round(rows @ special_ortho_group.rvs(rows.shape[1], random_state=seed), digits)


def counts(result):
    return len(result.vertices), len(result.rays), len(result.facets), len(result.equations)


@pytest.mark.parametrize("n", [3, 4, 5])
@pytest.mark.parametrize("seed", range(3))
def test_a_rounded_cube_gets_its_facets_back(n, seed):
    P = ex.Polyhedron.from_generators(turned(signs(n), seed) + 0.5)
    near = P.approximate(1e-6)
    assert counts(near) == (2**n, 0, 2 * n, 0)
    assert (near.incidence.sum(axis=0) == 2 ** (n - 1)).all()
    assert set(near.facets) <= set(P.facets)


@pytest.mark.parametrize("n", [3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_a_rounded_cross_polytope_gets_its_vertices_back(n, seed):
    noise = np.random.default_rng(seed).uniform(-1e-9, 1e-9, 2**n)
    P = ex.Polyhedron.from_inequalities(turned(signs(n), seed), 1 + noise)
    near = P.approximate(tolerance=1e-6)
    assert len(P.vertices) > 2 * n
    assert counts(near) == (2 * n, 0, 2**n, 0)
    assert set(near.vertices) <= set(P.vertices)


@pytest.mark.parametrize(("size", "place", "digits"), [(1, 5e6, 8), (1e9, 0, 0), (1e9, 1e10, 0)])
def test_neither_size_nor_place_matters(size, place, digits):
    P = ex.Polyhedron.from_generators(turned(size * (signs(3) + 0.37), 0, digits) + place)
    assert len(P.facets) > 6 and counts(P.approximate(1e-6)) == (8, 0, 6, 0)


def test_points_on_edges_and_faces_go():
    grid = np.array(list(itertools.product(np.linspace(-1, 1, 4), repeat=3)))
    assert counts(ex.Polyhedron.from_generators(turned(grid, 1)).approximate(1e-6)) == (8, 0, 6, 0)


def test_a_thin_set_becomes_flat():
    square = np.column_stack([signs(2), np.zeros(4)])
    P = ex.Polyhedron.from_generators(turned(square, 2) + 1e-9 * np.eye(4, 3))
    near = P.approximate(1e-6)
    assert (P.dim, near.dim, counts(near)) == (3, 2, (4, 0, 4, 1))


def test_rays_and_lines():
    pyramid = np.array([[1, 0, 1], [-1, 0, 1], [0, 1, 1], [0, -1, 1.0]])
    A = np.column_stack([turned(pyramid, 3), np.zeros(4)])
    near = ex.Polyhedron.from_inequalities(A, [1e-9, 0, 0, 0]).approximate(1e-6)
    assert counts(near) == (1, 4, 4, 0) and len(near.lines) == 1


def test_a_point_on_an_unbounded_edge_goes():
    P = ex.Polyhedron.from_generators([[1, -1e-9], [0, 0]], [[1, 0], [0, 1]])
    assert len(P.vertices) == 2 and P.approximate(1e-6).vertices == [[0, 0]]


@pytest.mark.parametrize("tolerance", [1e-3, 1e-2, 1e-1])
def test_errors_do_not_add_up_along_a_chain(tolerance):
    angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    kept = np.asarray(ex.Polyhedron.from_generators(circle).approximate(tolerance).vertices)
    k, ones = len(kept), np.ones((2, 1))
    A = np.block([[kept.T, -ones], [-kept.T, -ones]])
    for x in circle[::23]:
        gap = linprog([0] * k + [1], A, [*x, *-x], [[1] * k + [0]], [1]).fun
        assert gap <= tolerance * 1.001


@pytest.mark.parametrize(
    "P",
    [
        ex.Polyhedron.from_generators(cross(4)),
        ex.Polyhedron.from_generators([[1, 2]]),
        ex.Polyhedron.from_generators([[0]], [[1]]),
        ex.Polyhedron.from_generators([[0, 0]], None, [[1, 0], [0, 1]]),
        ex.Polyhedron.from_generators([[]]),
        ex.Polyhedron.from_inequalities([[1], [-1]], [0, -1]),
        ex.Polyhedron.from_standard_form([[1, 1, -1]], [1]),
    ],
)
def test_a_set_without_small_features_is_left_alone(P):
    near = P.approximate(1e-6)
    for name in ("vertices", "rays", "lines", "facets", "equations", "dim"):
        assert getattr(near, name) == getattr(P, name)
    assert near.exact is False and pickle.loads(pickle.dumps(near)) == near


@pytest.mark.parametrize("tolerance", [0, -1e-6, 1, 1e-20, float("nan"), "small", None])
def test_a_bad_tolerance(tolerance):
    with pytest.raises(ex.InputError, match="tolerance"):
        ex.Polyhedron.from_generators([[0], [1]]).approximate(tolerance)


@pytest.mark.parametrize("tolerance", [1e-8, 1e-6, 1e-3])
def test_two_rounded_solids(shared, tolerance):
    P = ex.read(shared / "data/examples/rhomtria.ine")
    assert (len(P.vertices), counts(P.approximate(tolerance))) == (56, (32, 0, 30, 0))
    cases = json.loads((shared / "data/hard-small-cases.json").read_text())
    Q = ex.Polyhedron.from_generators(next(c for c in cases if c["id"] == "v09")["input"]["points"])
    assert (len(Q.facets), counts(Q.approximate(tolerance))) == (80, (60, 0, 32, 0))
