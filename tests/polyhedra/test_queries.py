"""What LPs say of a polyhedron agrees with its listing."""

import pickle
import random
from fractions import Fraction as F

import numpy as np
import pytest

from extremal import InputError, LimitReached, Polyhedron, solve_lp
from polyhedra_samples import (
    dot,
    listing,
    makers,
    random_generators,
    random_maker,
    random_system,
    rank,
)


def test_emptiness_boundedness_dimension_and_interior():
    for make in makers(1, 150):
        listed = make().convert("dd")
        points, directions = list(listed.vertices), [*listed.rays, *listed.lines]
        assert (make().is_empty, make().is_bounded) == (not points, not directions)
        assert make().dim == rank([(1, *v) for v in points] + [(0, *d) for d in directions]) - 1
        x = make().interior_point
        if points:
            assert all(dot(a, x) < b for a, b in listed.facets)
            assert all(dot(a, x) == b for a, b in listed.equations)
        else:
            assert x is None


def test_kept_rows_define_the_set_and_none_can_go():
    rng = random.Random(2)
    for _ in range(120):
        A, b, A_eq, b_eq = system = random_system(rng)
        P, listed = (Polyhedron.from_inequalities(*system) for _ in range(2))
        needed, whole = P.irredundant, listing(listed)
        b, b_eq = np.array(b, object), np.array(b_eq, object)
        extra, linear = list(needed.implicit_kept), list(needed.linear)
        equations = np.vstack([A_eq[linear], A[extra]]), [*b_eq[linear], *b[extra]]
        for dropped in (None, *needed.kept):
            rows = [i for i in needed.kept if i != dropped]
            part = Polyhedron.from_inequalities(A[rows], b[rows], *equations)
            assert (listing(part) == whole) == (dropped is None)
        assert listed.irredundant == needed and listed.facets == P.facets
        if not P.is_empty:
            assert len(P.equations) == P.ambient_dim - listed.dim
            least = [solve_lp(a, *system).value for a in A]
            assert needed.implicit == tuple(i for i in range(len(A)) if least[i] == b[i])


def test_vertices_of_generators_agree_with_a_round_trip():
    rng = random.Random(3)
    for _ in range(120):
        generators = random_generators(rng)
        P, Q = (Polyhedron.from_generators(*generators) for _ in range(2))
        back = Polyhedron.from_inequalities(Q.facets.A, Q.facets.b, Q.equations.A, Q.equations.b)
        assert listing(P) == listing(back) and P.irredundant == Q.irredundant


@pytest.mark.parametrize("dimension", [3, 6])
def test_many_rows_on_any_number_of_threads(dimension):
    rng = np.random.default_rng(4)
    box = np.vstack([np.eye(dimension, dtype=int), -np.eye(dimension, dtype=int)])
    others = rng.integers(-3, 4, (400, dimension))
    others = others[(others != 0).sum(axis=1) > 1]
    A = np.vstack([others, box, 2 * box])  # Each of the others touches the box.
    for threads in (1, 3):
        P = Polyhedron.from_inequalities(A, abs(A).sum(axis=1))
        P.compute("irredundant", threads=threads)
        assert P.irredundant.kept == tuple(range(len(others), len(others) + 2 * dimension))


def test_containment_and_equality_from_either_side():
    rng, seen = random.Random(5), set()
    for _ in range(120):
        n = rng.randint(1, 2)
        first, second = random_maker(rng, n), random_maker(rng, n)
        P, Q = first(), second()
        tests = [*Q.facets, *Q.equations, *(([-v for v in a], -b) for a, b in Q.equations)]
        directions = [*P.rays, *P.lines, *([-v for v in line] for line in P.lines)]
        expected = all(dot(a, v) <= b for a, b in tests for v in P.vertices) and all(
            dot(a, d) <= 0 for a, _ in tests for d in directions
        )
        assert (first() <= second()) == (second() >= first()) == Q.contains(P) == expected
        assert (first() == second()) == (listing(P) == listing(Q))
        x = [rng.randint(-1, 1) for _ in range(n)]
        assert (x in second()) == all(dot(a, x) <= b for a, b in tests)
        same = Polyhedron.from_generators(P.vertices, P.rays, P.lines)
        assert same == first() == pickle.loads(pickle.dumps(P)) and hash(same) == hash(first())
        seen.add(expected)
    assert seen == {True, False}


def test_optimising_agrees_with_solve_lp():
    rng = random.Random(6)
    for _ in range(150):
        system = random_system(rng)
        c = [F(rng.randint(-2, 2), 3) for _ in range(system[0].shape[1])]
        P, expected = Polyhedron.from_inequalities(*system), solve_lp(c, *system, maximize=True)
        found = P.maximize(c)
        assert (found.status, found.value, found.duals) == (
            expected.status,
            expected.value,
            expected.duals,
        )
        other = Polyhedron.from_generators(P.vertices, P.rays, P.lines).maximize(c)
        assert (other.status, other.value) == (expected.status, expected.value)


def test_options_are_checked_and_obeyed():
    P = Polyhedron.from_standard_form([[1, 1, 1]], [1])
    with pytest.raises(InputError, match="'size'"):
        P.compute("size")
    with pytest.raises(LimitReached):
        P.compute("dim", time_limit=0)
    assert P.minimize([1, 2, 3], time_limit=0).status == "limit" and P.dim == 2
    with pytest.raises(InputError, match="must have 3"):
        P.contains([1, 0])
