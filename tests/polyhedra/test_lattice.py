"""Graphs, face counts and bases against brute force."""

import itertools
import math
import random
from fractions import Fraction as F

import numpy as np
import pytest

from extremal import InputError, Polyhedron
from polyhedra_samples import birkhoff, cube, dot, makers, matrix, random_rows, rank


def all_faces(P):
    """{the generators of a nonempty face: its dimension}, by intersecting facets."""
    rows = [(1, *v) for v in P.vertices] + [(0, *r) for r in P.rays]
    facets = [
        frozenset(i for i, g in enumerate(rows) if dot(a, g[1:]) == b * g[0]) for a, b in P.facets
    ]
    found = {frozenset(range(len(rows)))}
    for facet in facets:
        found |= {face & facet for face in found}
    nonempty = (face for face in found if face and min(face) < len(P.vertices))
    return facets, {face: rank([rows[i] for i in face]) - 1 + len(P.lines) for face in nonempty}


def pairs(graph):
    return set(zip(*(part.tolist() for part in graph.nonzero())))


def test_incidence_graphs_and_f_vector():
    for make in [*makers(1, 150), lambda: birkhoff(3), lambda: cube(7)]:
        P = make()
        facets, faces = all_faces(P)
        count, dims = len(P.vertices), list(faces.values())
        assert P.f_vector == tuple(dims.count(k) for k in range(P.dim + 1))
        assert P.incidence.shape == (count, len(facets))
        assert pairs(P.incidence) == {(i, j) for j, f in enumerate(facets) for i in f if i < count}
        edges = [f for f, dim in faces.items() if dim == len(P.lines) + 1 and max(f) < count]
        assert pairs(P.vertex_graph) == {p for f in edges for p in itertools.permutations(f, 2)}
        if P.dim > 1:
            assert pairs(P.facet_graph) == {
                (i, j)
                for i, j in itertools.permutations(range(len(facets)), 2)
                if faces.get(facets[i] & facets[j]) == P.dim - 2
            }


def test_eulers_relation_on_larger_polytopes():
    rng = np.random.default_rng(2)
    for P in (
        Polyhedron.from_generators(rng.integers(0, 2, (24, 7))),
        Polyhedron.from_generators(rng.integers(-99, 99, (90, 4))),
        birkhoff(4),
    ):
        f = P.compute("f_vector", threads=2).f_vector
        assert sum((-1) ** k * count for k, count in enumerate(f)) == 1
        assert (f[0], 2 * f[1], 2 * f[-3]) == (
            len(P.vertices),
            P.vertex_graph.nnz,
            P.facet_graph.nnz,
        )
    assert cube(9).f_vector == tuple(math.comb(9, k) * 2 ** (9 - k) for k in range(10))


def test_a_returned_matrix_is_a_copy():
    P = cube(2)
    P.incidence.data[:] = False
    assert P.incidence.sum() == 8


@pytest.mark.parametrize(
    ("A", "b", "expected"),
    [
        ([[4, 1, 3, 1, 0], [3, 1, 2, 0, -1]], [24, 4], "03 04 13 14 23 24"),
        ([[0, 0, 1, 1], [1, 1, 1, 0]], [0, 0], "02 03 12 13 23"),
        ([[2, -1, 1, 0], [0, 0, 1, 1]], [3, 3], "02 03 12 23"),
    ],
    ids=["Manas and Nedoma", "one vertex", "zero steps"],
)
def test_known_feasible_bases(A, b, expected):
    found = Polyhedron.from_standard_form(A, b).iter_bases()
    assert " ".join(sorted("".join(map(str, columns)) for columns, _ in found)) == expected


def test_feasible_bases_against_every_choice_of_columns():
    rng = random.Random(3)
    for _ in range(120):
        m, n = rng.randint(1, 3), rng.randint(1, 6)
        A, b = matrix(random_rows(rng, m, n), n), [rng.choice([0, 0, 1, F(1, 2)]) for _ in range(m)]
        expected = {}
        for columns in itertools.combinations(range(n), rank(A.tolist())):
            part = A[:, list(columns)]
            if rank(part.tolist()) == len(columns):
                for x in Polyhedron.from_standard_form(part, b).vertices:
                    expected[columns] = tuple(dict(zip(columns, x)).get(j, 0) for j in range(n))
        found = list(Polyhedron.from_standard_form(A, b).iter_bases())
        assert len(found) == len(expected) and dict(found) == expected


def test_bases_stream_and_need_a_standard_form():
    assert len(next(birkhoff(9).iter_bases()).columns) == 17
    with pytest.raises(InputError, match="standard form"):
        cube(2).iter_bases()
