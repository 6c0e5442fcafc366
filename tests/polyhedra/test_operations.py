"""Each operation is compared with its definition, applied to a listing."""

import random
from fractions import Fraction as F

import numpy as np
import pytest

import extremal as ex
from extremal import InputError, Polyhedron
from extremal.exact import packed
from extremal.polyhedra import cones
from extremal.polyhedra.primal_dual import primal_dual_rays
from extremal.run.control import Run
from polyhedra_samples import cube, dot, listing, makers, matrix, random_maker, random_rows


def pairs(seed, count=60):
    rng = random.Random(seed)
    for _ in range(count):
        n = rng.randint(1, 3)
        yield random_maker(rng, n), random_maker(rng, n)


def mapped(P, M, offset):
    parts = (
        matrix([[dot(row, v) + t * shift for row, shift in zip(M, offset)] for v in part], len(M))
        for part, t in ((P.vertices, 1), (P.rays, 0), (P.lines, 0))
    )
    return Polyhedron.from_generators(*parts)


def from_rows(inequalities, equations, n):
    (A, b), (A_eq, b_eq) = (
        (matrix([a for a, _ in rows], n), [side for _, side in rows])
        for rows in (inequalities, equations)
    )
    return Polyhedron.from_inequalities(A, b, A_eq, b_eq)


def test_intersection_with_or_without_known_generators():
    for first, second in pairs(1, 120):
        P, Q = first().convert(), second()
        expected = from_rows([*P.facets, *Q.facets], [*P.equations, *Q.equations], P.ambient_dim)
        for result in (first() & second(), P & second(), second() & P & second()):
            assert listing(result) == listing(expected)


def test_a_cut_goes_on_from_the_vertices(monkeypatch):
    P = cube(5).convert()
    monkeypatch.setattr("extremal.polyhedra.conversion.to_generators", None)
    cuts = [Polyhedron.from_inequalities([[sign] * 5], [b]) for sign, b in ((1, 4.5), (-1, -0.5))]
    assert len((P & cuts[0] & cuts[1]).vertices) == 32 - 2 + 10


def test_hull_and_sum_by_their_support_functions():
    def height(P, c):
        result = P.maximize(c)
        return {"infeasible": -np.inf, "unbounded": np.inf}.get(result.status, result.value)

    for first, second in pairs(2):
        P, Q = first(), second()
        hull, total = first().convex_hull(second()), first() + second()
        assert total.is_empty == (P.is_empty or Q.is_empty)
        for c in {a for S in (P, Q, hull, total) for a, _ in S.facets}:
            assert height(hull, c) == max(height(P, c), height(Q, c))
            assert total.is_empty or height(total, c) == height(P, c) + height(Q, c)


def test_images_preimages_and_projections():
    rng = random.Random(3)
    for make in makers(3, 120):
        P = make().convert("dd")
        n, k = P.ambient_dim, rng.randint(1, 4)
        M, offset = random_rows(rng, k, n), [F(rng.randint(-2, 2), 3) for _ in range(k)]
        image, expected = make().image(M, offset), mapped(P, M, offset)
        assert listing(image) == listing(expected)
        assert listing(from_rows(list(image.facets), list(image.equations), k)) == listing(expected)
        assert len(image.facets) == len(expected.facets)

        kept = rng.sample(range(n), rng.randint(1, n))
        expected = mapped(P, np.eye(n, dtype=int)[kept].tolist(), [0] * n)
        assert listing(make().project(kept)) == listing(P.project(kept)) == listing(expected)

        M, offset = random_rows(rng, n, k), [F(rng.randint(-1, 1), 2) for _ in range(n)]
        preimage = make().preimage(M, offset)
        for x in random_rows(rng, 4, k, 1):
            assert (x in preimage) == ([dot(row, x) + t for row, t in zip(M, offset)] in P)


def test_the_polar_of_the_polar_adds_the_origin():
    for make in makers(4, 80):
        P = make()
        origin = Polyhedron.from_generators([[0] * P.ambient_dim])
        assert listing(make().polar().polar()) == listing(P.convex_hull(origin))
        assert all(dot(x, y) <= 1 for x in P.vertices for y in make().polar().vertices)


def test_elimination_agrees_with_the_listing_in_higher_dimensions():
    rng = np.random.default_rng(5)
    for _ in range(4):
        A, b = rng.integers(-3, 4, (13, 6)), rng.integers(1, 5, 13)
        P, listed = (Polyhedron.from_inequalities(A, b) for _ in range(2))
        assert listing(P.project([5, 0, 2, 3])) == listing(listed.convert().project([5, 0, 2, 3]))


def test_shadows_of_sets_too_large_to_list():
    M = np.random.default_rng(6).integers(-999, 1000, (2, 40))
    shadow = cube(40).image(M)
    area = sum(abs(int(M[0, i] * M[1, j] - M[1, i] * M[0, j])) for i in range(40) for j in range(i))
    assert (len(shadow.vertices), len(shadow.facets), shadow.volume) == (80, 80, area)
    assert len(cube(60).project(range(40)).facets) == 80
    assert cube(40).image(np.triu(np.ones((40, 40)))).contains(range(40, 0, -1))
    assert cube(3).project([]).dim == 0


@pytest.mark.parametrize("name", ["project1", "project2"])
def test_the_projections_of_cddlib(shared, name):
    P, expected = (ex.read(shared / f"data/examples/{name}{end}.ine") for end in ("", "res"))
    assert set(P.project([0, 1, 2]).facets) == set(expected.facets)


def test_primal_dual_agrees_with_double_description():
    rng, run, sizes = random.Random(7), Run("test"), set()
    for _ in range(300):
        n = rng.randint(2, 5)
        rows = packed.pack([[1, *row] for row in random_rows(rng, n + 5, n - 1)], n)
        rows = packed.concatenate([rows, packed.negated(rows[: rng.randint(0, 3)])])
        if not len(packed.null_space(rows)):
            expected = cones.dual(cones.Cone(rows, rows[:0]), run, "dd").rows
            assert packed.unpack(primal_dual_rays(rows, run)) == sorted(packed.unpack(expected))
            sizes.add(len(expected))
    assert {0, 1, 2, 10} <= sizes


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda P: P.project([3]), "from 0 to 2"),
        (lambda P: P.project([0, 0]), "twice"),
        (lambda P: P.project(1), "list of indices"),
        (lambda P: P.image([[1, 2]]), "must have 3"),
        (lambda P: P.preimage([[1, 2]]), "must have 3"),
        (lambda P: P & cube(2), r"R\^3 and in R\^2"),
        (lambda P: P.convex_hull([[0, 0, 0]]), "expected a Polyhedron"),
    ],
)
def test_bad_input_is_named(action, message):
    with pytest.raises(InputError, match=message):
        action(cube(3))
