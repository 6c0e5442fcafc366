"""The properties that Akgül's paper promises, pivot bounds included."""

import pickle
import random
from fractions import Fraction as F

import numpy as np
import pytest

from extremal import InputError, LimitReached, Polyhedron
from polyhedra_samples import birkhoff, cube, dot, makers, random_point, rank

TRIANGLE = [[-1, 0], [0, -1], [1, 1]], [0, 0, 6]


def cases(seed, count=200):
    """(a fresh polyhedron, the same one listed, a point of it, a generator of random numbers)"""
    rng = random.Random(seed)
    for make in makers(seed, count):
        listed = make().convert("dd")
        if len(listed.vertices):
            yield make(), listed, random_point(rng, listed), rng


def tight(P, x):
    return {i for i, (a, b) in enumerate(P.facets) if dot(a, x) == b}


def total(parts):
    terms = [
        *zip(parts.weights, parts.vertices, strict=True),
        *zip(parts.ray_weights, parts.rays, strict=True),
        *zip(parts.line_weights, parts.lines, strict=True),
    ]
    return tuple(sum(w * v[j] for w, v in terms) for j in range(len(parts.point)))


@pytest.mark.parametrize(
    ("system", "x", "vertices", "rays", "along_lines"),
    [
        (TRIANGLE, (1, 2), {(0, 0): F(1, 2), (0, 6): F(1, 3), (6, 0): F(1, 6)}, {}, []),
        (([[-1, 0], [1, -1]], [-1, 0]), (3, 7), {(1, 1): 1}, {(0, 1): 4, (1, 1): 2}, []),
        (
            ([[1, 1], [-1, -1]], [4, 0]),
            (3, -2),
            {(0, 0): F(3, 4), (2, 2): F(1, 4)},
            {},
            [[F(5, 2), F(-5, 2)]],
        ),
    ],
    ids=["triangle", "unbounded", "lineality"],
)
def test_unique_decompositions(system, x, vertices, rays, along_lines):
    parts = Polyhedron.from_inequalities(*system).decompose(x)
    assert dict(zip(parts.vertices, parts.weights)) == vertices
    assert dict(zip(parts.rays, parts.ray_weights)) == rays
    assert [
        [w * v for v in line] for w, line in zip(parts.line_weights, parts.lines)
    ] == along_lines
    assert pickle.loads(pickle.dumps(parts)) == parts


def test_decompositions_add_up_within_the_bounds():
    for P, listed, x, _ in cases(1):
        parts, n = P.decompose(x), len(x)
        assert total(parts) == x and sum(parts.weights) == 1
        assert min(parts.weights + parts.ray_weights) > 0
        assert set(parts.vertices) <= set(listed.vertices) and set(parts.rays) <= set(listed.rays)
        assert len(parts.lines) == len(listed.lines) == rank([*parts.lines, *listed.lines])
        assert len(parts.vertices) + len(parts.rays) + len(parts.lines) <= n + 1
        assert parts.pivots <= n * (2 * n + 1)


@pytest.mark.parametrize("stay", [False, True])
def test_vertex_finding_never_worsens_the_objective(stay):
    seen = set()
    for P, listed, x, rng in cases(2):
        c = [rng.randint(-1, 1) for _ in x]
        found = P.find_vertex(x, c, stay_in_face=stay)
        seen.add(found.status)
        assert found.pivots <= len(x) and dot(c, found.point) <= dot(c, x) and found.point in listed
        assert not stay or tight(listed, x) <= tight(listed, found.point)
        if found.status == "solved":
            assert found.vertex in listed.vertices and not len(listed.lines)
        elif found.status == "unbounded":
            assert dot(c, found.ray) < 0 and all(dot(a, found.ray) <= 0 for a, _ in listed.facets)
            assert not any(dot(a, found.ray) for a, _ in listed.equations)
        else:
            assert found.vertex is None and any(found.line)
            assert rank([*listed.lines, found.line]) == len(listed.lines)
    assert seen == {"solved", "unbounded", "undefined"}


def test_the_objective_of_a_face_exposes_exactly_it():
    for P, listed, x, _ in cases(3):
        face = P.face(x)
        on = [v for v in listed.vertices if tight(listed, x) <= tight(listed, v)]
        normals = [listed.facets.A[i] for i in tight(listed, x)]
        along = [r for r in listed.rays if not any(dot(a, r) for a in normals)]
        least = dot(face.objective, x)
        assert [v for v in listed.vertices if dot(face.objective, v) <= least] == on
        assert [r for r in listed.rays if dot(face.objective, r) <= 0] == along
        assert face.dim == len(x) - rank([*normals, *listed.equations.A])
        assert set(face.polyhedron.vertices) == set(on) and set(face.polyhedron.rays) == set(along)


def test_the_equality_set_counts_the_rows_given():
    P = Polyhedron.from_inequalities([[1, 0], [0, 1], [2, 0], [1, 1]], [1, 1, 2, 9])
    assert (P.face([1, 0]).equality_set, P.face([0, 0]).equality_set) == ((0, 2), ())
    Q = Polyhedron.from_generators([[0], [1]])
    assert [Q.facets.b[i] for i in Q.face([1]).equality_set] == [1]


def test_a_doubly_stochastic_matrix_is_a_lottery_over_permutations():
    rng, n = np.random.default_rng(0), 7
    counts = sum(np.eye(n, dtype=int)[rng.permutation(n)] for _ in range(200))
    x = tuple(F(int(count), 200) for count in counts.ravel())
    parts = birkhoff(n).decompose(x)
    assert total(parts) == x and len(parts.vertices) <= (n - 1) ** 2 + 1
    assert all(sorted(vertex) == [0] * (n * n - n) + [1] * n for vertex in parts.vertices)


def test_float_starts_are_repaired():
    for P, listed, x, rng in cases(4, 120):
        start = [float(v) + rng.uniform(-1e-9, 1e-9) for v in x]
        found = P.find_vertex(start)
        assert found.start in listed and found.point in listed
        assert max(abs(a - b) for a, b in zip(found.start, start)) <= 1e-6 * max(1, *map(abs, x))


@pytest.mark.parametrize(
    ("start", "options"),
    [([3.0, 3.01], {}), ([3, "3.000000001"], {}), ([3.0, 3.000000001], {"tolerance": 0})],
)
def test_a_point_outside_is_told_its_row(start, options):
    with pytest.raises(InputError, match=r"row 2 of the inequalities, x\[0\] \+ x\[1\] <= 6"):
        Polyhedron.from_inequalities(*TRIANGLE).find_vertex(start, **options)


def test_decompose_repairs_only_when_asked():
    P, x = Polyhedron.from_standard_form([[1, 1]], [1]), [0.3, 0.70000001]
    with pytest.raises(InputError, match="row 0 of the equations"):
        P.decompose(x)
    parts = P.decompose(x, tolerance=1e-7)
    assert total(parts) == parts.point == (F("0.299999995"), F("0.700000005"))
    with pytest.raises(InputError, match=r"x\[0\] <= 1"):
        Polyhedron.from_generators([[0], [1]]).decompose([2])


def test_nothing_is_listed():
    P = cube(80)
    assert P.find_vertex(["1/2"] * 80, range(1, 81)).vertex == (0,) * 80
    assert len(P.decompose([F(1, k + 2) for k in range(80)]).vertices) == 81
    assert (P.dim, P.is_bounded, len(P.facets), P.face([0, *["1/2"] * 79]).dim) == (
        80,
        True,
        160,
        79,
    )
    with pytest.raises(LimitReached):
        P.decompose(["1/2"] * 80, time_limit=0)
