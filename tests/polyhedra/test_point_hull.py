"""The short way for many points, against the general engines and redundancy removal by LP."""

import pickle

import numpy as np
import pytest

import extremal as ex

rng = np.random.default_rng(0)
CLOUDS = {
    "normal": rng.standard_normal((400, 3)),
    "repeated": np.tile(rng.standard_normal((100, 3)), (3, 1)),
    "decimal grid": rng.integers(0, 6, (400, 3)) / 10,
    "thirds": rng.integers(-4, 5, (300, 2)) / 3,
    "integers": rng.integers(0, 7, (300, 3)),
    "line": rng.random((300, 1)),
    "far away": rng.random((300, 3)) * 1e-6 + 1e9,
    "mixed sizes": rng.standard_normal((250, 2)) * 10.0 ** rng.integers(-300, 25, (250, 2)),
    "nearly flat": np.c_[(xy := rng.random((300, 2))), xy.sum(axis=1)],
    "flat": np.c_[rng.random((300, 2)), np.ones(300)],
    "flat at first": np.c_[rng.random((300, 2)), np.arange(300) > 250],
}


@pytest.mark.parametrize("name", CLOUDS)
def test_clouds(name):
    points = CLOUDS[name]
    P = pickle.loads(pickle.dumps(ex.Polyhedron.from_generators(points)))
    general = ex.Polyhedron.from_generators(points.tolist()).convert("dd")
    assert sorted(P.facets) == sorted(general.facets)
    assert P.vertices == ex.RationalMatrix(points)[list(general.irredundant.kept)]
    assert (P.dim, P.is_bounded, P.is_empty) == (general.dim, True, False)


def test_a_cloud_is_copied_and_checked():
    points = CLOUDS["normal"].copy()
    P = ex.Polyhedron.from_generators(points)
    points[7, 1] = np.nan
    assert P.vertices == ex.Polyhedron.from_generators(CLOUDS["normal"]).vertices
    with pytest.raises(ex.InputError, match=r"points\[7\]\[1\] is nan"):
        ex.Polyhedron.from_generators(points)
