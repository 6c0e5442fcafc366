import itertools
import math
import re
import shutil
import subprocess
from fractions import Fraction as F

import flint
import numpy as np
import pytest

import extremal as ex
from extremal import InputError, LimitReached, Polyhedron
from polyhedra_samples import birkhoff, cube


def cross(n):
    return Polyhedron.from_generators(np.vstack([np.eye(n), -np.eye(n)]))


def samples():
    rng = np.random.default_rng(1)
    for n, size in itertools.product(range(1, 7), (1, 2, 10**12)):
        yield Polyhedron.from_generators(rng.integers(-size, size + 1, (3 * n + 3, n)))
    yield Polyhedron.from_generators(rng.integers(0, 2, (26, 9)))
    yield Polyhedron.from_standard_form([range(1, 10), [1] * 9], [9, 2]).project(range(7))
    for n in range(2, 5):
        yield cube(n) & Polyhedron.from_inequalities(rng.integers(-3, 6, (4, n)), [3] * 4)


def test_closed_forms():
    for n in range(1, 9):
        assert (cube(n).volume, cube(n).centroid) == (1, (F(1, 2),) * n)
        assert cross(n).volume == F(2**n, math.factorial(n))
    # Eulerian numbers measure slabs of the cube, and trees the permutahedron.
    slab = cube(7) & Polyhedron.from_inequalities([[1] * 7, [-1] * 7], [3, -2])
    assert slab.volume == F(1191, math.factorial(7))
    assert (
        Polyhedron.from_generators([p[1:] for p in itertools.permutations(range(6))]).volume == 6**4
    )
    corner = [4 * i + j for i in range(3) for j in range(3)]
    assert birkhoff(4).project(corner).volume == F(352, math.factorial(9))


def test_flat_unbounded_and_empty_sets():
    half_plane = Polyhedron.from_inequalities([[1, 0]], [0])
    empty = Polyhedron.from_inequalities([[0]], [-1])
    assert (half_plane.volume, empty.volume, birkhoff(12).volume) == (math.inf, 0, 0)
    assert Polyhedron.from_generators([[0, 0]], [[1, 1]]).volume == 0
    assert len(empty.triangulation) == 0
    for P, name in ((half_plane, "centroid"), (empty, "centroid"), (half_plane, "triangulation")):
        with pytest.raises(InputError, match="bounded"):
            getattr(P, name)


def test_the_centroid_of_a_flat_polytope():
    assert birkhoff(3).centroid == (F(1, 3),) * 9
    assert Polyhedron.from_generators([[1, "1/2"]]).centroid == (1, F(1, 2))
    trapezium = Polyhedron.from_generators([[0, 0], [2, 0], [1, 1], [0, 1]])
    tilted = trapezium.image([[0, 0], [3, 0], [6, 0], [1, 5]], [7, 0, 0, 1])
    assert tilted.centroid == (7, F(7, 3), F(14, 3), 4) and tilted.triangulation.shape == (2, 3)


def test_the_triangulation_has_the_same_volume_and_centroid():
    for P in samples():
        n, vertices = P.ambient_dim, list(P.vertices)
        rows = [[1, *(flint.fmpq(x.numerator, x.denominator) for x in v)] for v in vertices]
        total, loads = 0, [0] * len(rows)
        for simplex in P.triangulation.tolist():
            size = F(str(abs(flint.fmpq_mat([rows[i] for i in simplex]).det())))
            assert size > 0
            total += size
            for i in simplex:
                loads[i] += size
        assert P.compute("volume", threads=2).volume == total / math.factorial(n)
        moments = [sum(w * v[j] for w, v in zip(loads, vertices)) for j in range(n)]
        assert P.centroid == tuple(moment / (total * (n + 1)) for moment in moments)


@pytest.mark.skipif(not shutil.which("lrs"), reason="lrs is not installed")
def test_volumes_agree_with_lrs(tmp_path):
    path = tmp_path / "points.ext"
    for P in samples():
        ex.write(path, P)
        path.write_text(path.read_text() + "volume\n")
        printed = subprocess.run(["lrs", path], capture_output=True, text=True, timeout=60).stdout
        assert P.volume == F(re.findall(r"Volume= *(\S+)", printed)[-1])


def test_the_time_limit():
    with pytest.raises(LimitReached):
        cube(40).compute("volume", time_limit=0.2)
