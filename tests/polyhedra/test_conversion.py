"""Every engine against brute force, closed forms and the others."""

import itertools
import json
import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

import extremal as ex
import polyhedra_oracle as oracle
from extremal._core import enumeration
from extremal.exact import packed
from extremal.polyhedra.cones import METHODS

every_method = pytest.mark.parametrize("method", METHODS)
# The primal-dual method is for results that are small beside the input.
FOR_LARGE_RESULTS = [method for method in METHODS if method != "primal-dual"]
WORD_BOUNDARIES = [15, 20, 30, 31, 32, 42, 61, 62, 63, 64, 65, 127, 128, 129, 191, 256, 400, 800]


def as_set(matrix):
    rows = list(matrix)
    assert len(set(rows)) == len(rows)
    return set(rows)


def listed(P):
    return as_set(P.vertices), as_set(P.rays), len(P.lines)


def random_system(rng, entry):
    n = rng.randint(1, 4)
    A = [[entry() for _ in range(n)] for _ in range(rng.randint(0, 8))]
    b = [rng.choice([entry(), abs(entry()), abs(entry())]) for _ in A]
    for sign in (1, -1):
        if A and rng.random() < 0.25:
            A, b = [*A, [sign * x for x in A[0]]], [*b, sign * b[0]]
    A_eq = [[entry() for _ in range(n)] for _ in range(rng.choice([0, 0, 0, 1, 2]))]
    return n, A, b, A_eq, [entry() for _ in A_eq]


def check_round_trip(system, method):
    n, A, b, A_eq, b_eq = system
    expected = oracle.generators(A, b, A_eq, b_eq, n)
    P = ex.Polyhedron.from_inequalities(A or np.zeros((0, n)), b, A_eq, b_eq).convert(method)
    assert listed(P) == expected
    assert P.is_empty == (not expected[0])
    assert P.is_bounded == (not expected[1] and not expected[2])

    hull = ex.Polyhedron.from_generators(P.vertices, P.rays, P.lines).convert(method)
    assert listed(hull) == expected
    assert (hull.dim, len(hull.facets)) == (P.dim, len(P.facets))
    for Q in (P, hull):
        F, E = Q.facets, Q.equations
        assert oracle.generators(F.A, F.b, E.A, E.b, n) == expected
        for i in range(len(F)):
            rest = [k for k in range(len(F)) if k != i]
            assert oracle.generators(F.A[rest], [F.b[k] for k in rest], E.A, E.b, n) != expected
        assert all(oracle.primitive((*a, bound)) == (*a, bound) for a, bound in [*F, *E])


@every_method
def test_degenerate_systems(method):
    rng = random.Random(1)
    for _ in range(60):
        check_round_trip(random_system(rng, lambda: rng.choice([-1, 0, 0, 1, 1, 2])), method)


@every_method
@pytest.mark.parametrize("bits", WORD_BOUNDARIES)
def test_entries_around_word_boundaries(method, bits):
    rng = random.Random(bits)

    def entry():
        size = rng.choice([0, 1, 2**bits - 1, 2**bits, 2**bits + 1, rng.getrandbits(bits)])
        return rng.choice([-1, 1]) * size

    for _ in range(2):
        check_round_trip(random_system(rng, entry), method)


def point_sets():
    rng = np.random.default_rng(0)
    yield rng.integers(0, 2, (26, 9))
    yield rng.integers(-1, 2, (150, 5))
    yield rng.integers(-(10**9), 10**9, (24, 8))
    yield rng.standard_normal((400, 3))
    yield np.array([[t**k for k in range(1, 13)] for t in range(1, 21)])
    yield np.array([[t**k for k in range(1, 9)] for t in rng.choice(90, 15, replace=False)])
    yield rng.integers(-9, 9, (20, 5)) @ rng.integers(-999, 999, (5, 5))


@pytest.mark.parametrize("points", list(point_sets()), ids=lambda points: str(points.shape))
def test_methods_agree_and_order_ignores_threads(points):
    answers = []
    for method in FOR_LARGE_RESULTS:
        one, many = (
            ex.Polyhedron.from_generators(points).convert(method, threads=threads).facets
            for threads in (1, 3)
        )
        assert one == many
        answers.append(sorted(one._rows[:, :, 0].tolist()))
    assert all(answer == answers[0] for answer in answers)


@pytest.mark.parametrize("radius", [30, 10**4, 10**15])
def test_quickhull_where_a_point_sees_thousands_of_facets(radius):
    points = np.random.default_rng(0).standard_normal((42, 9))
    points = (radius * points / np.linalg.norm(points, axis=1, keepdims=True)).astype(np.int64)
    one, many, other = (
        ex.Polyhedron.from_generators(points).convert(method, threads=threads).facets
        for method, threads in (("quickhull", 1), ("quickhull", 3), ("reverse-search", 2))
    )
    assert one == many
    assert sorted(packed.unpack(one._rows)) == sorted(packed.unpack(other._rows))


def test_a_shadow_found_by_linear_programs_ignores_threads():
    A = np.random.default_rng(0).integers(-9, 10, (40, 7))
    one, many = (
        ex.Polyhedron.from_inequalities(A, [9] * 40).project([0, 1, 2], threads=threads)
        for threads in (1, 3)
    )
    assert (one.facets, one.vertices) == (many.facets, many.vertices)
    vertices = ex.Polyhedron.from_inequalities(A, [9] * 40).vertices
    assert one == ex.Polyhedron.from_generators([vertex[:3] for vertex in vertices])


@pytest.mark.parametrize("method", FOR_LARGE_RESULTS)
def test_counts_in_closed_form(method):
    cyclic = [[t**k for k in range(1, 9)] for t in range(16)]
    assert len(ex.Polyhedron.from_generators(cyclic).convert(method).facets) == 660
    signs = list(itertools.product([-1, 1], repeat=6))
    assert len(ex.Polyhedron.from_inequalities(signs, [1] * 64).convert(method).vertices) == 12
    sums = np.vstack([np.kron(np.eye(4), np.ones(4)), np.kron(np.ones(4), np.eye(4))])
    birkhoff = ex.Polyhedron.from_standard_form(sums, np.ones(8)).convert(method)
    assert (len(birkhoff.vertices), birkhoff.dim, len(birkhoff.facets)) == (24, 9, 16)


@pytest.mark.parametrize("kernel", enumeration.available_set_kernels())
def test_each_vector_kernel(kernel):
    cuts = [
        [(subset >> i ^ subset >> j) & 1 for i, j in itertools.combinations(range(6), 2)]
        for subset in range(32)
    ]
    cube = np.vstack([np.eye(13), -np.eye(13), np.ones((1, 13))])
    enumeration.use_set_kernel(kernel)
    try:
        assert len(ex.Polyhedron.from_generators(cuts).convert("dd").facets) == 368
        half = ex.Polyhedron.from_inequalities(cube, [1] * 26 + [0]).convert("dd")
        assert len(half.vertices) == 2**12 + 7 * math.comb(13, 6)
    finally:
        enumeration.use_set_kernel(enumeration.available_set_kernels()[-1])


@pytest.mark.parametrize(
    ("count", "dimension", "size"),
    [(70, 3 + bits % 2, 2**bits) for bits in range(1, 9)]
    + [(200, 2, size) for size in (3, 100, 2**12, 2**13, 2**14, 2**15)]
    + [(22, dimension, size) for dimension in (6, 9) for size in (1, 2, 4, 6)],
)
def test_vector_pivots_agree_with_portable_ones(count, dimension, size):
    """The sizes run from many ties to numbers that outgrow 32 bits in the middle of a search."""
    points = np.random.default_rng(size).integers(-size, size + 1, (count, dimension))
    with_vectors = ex.Polyhedron.from_generators(points).convert("reverse-search").facets
    enumeration.use_vector_pivots(False)
    try:
        assert (
            ex.Polyhedron.from_generators(points).convert("reverse-search").facets == with_vectors
        )
    finally:
        enumeration.use_vector_pivots(True)


@every_method
def test_hard_small_cases(shared, method):
    cases = json.loads((shared / "data/hard-small-cases.json").read_text())
    cases = [case for case in cases if case["kind"] in ("h_to_v", "v_to_h")]
    assert cases
    for case in cases:
        make = ex.Polyhedron.from_inequalities
        if case["kind"] == "v_to_h":
            make = ex.Polyhedron.from_generators
        P = make(**case["input"]).convert(method)
        for key, value in case["expected"].items():
            if key == "vertices":
                assert as_set(P.vertices) == {tuple(map(Fraction, row)) for row in value}
            else:
                assert (P.dim if key == "dim" else len(getattr(P, key[2:]))) == value, case["id"]


@every_method
def test_examples_of_manas_and_nedoma(shared, method):
    examples = json.loads((shared / "papers/examples.json").read_text())
    examples = [case for case in examples if case["kind"] == "standard_form_vertices"]
    assert examples
    for case in examples:
        P = ex.Polyhedron.from_standard_form(**case["input"]).convert(method)
        expected = case["expected"]["vertices"]
        assert as_set(P.vertices) == {tuple(map(Fraction, row)) for row in expected}


def test_streamed_vertices():
    rng = random.Random(2)
    for _ in range(60):
        n, A, b, A_eq, b_eq = random_system(rng, lambda: rng.randint(-2, 2))
        P = ex.Polyhedron.from_inequalities(A or np.zeros((0, n)), b, A_eq, b_eq)
        assert as_set(P.iter_vertices()) == oracle.generators(A, b, A_eq, b_eq, n)[0]
    cube = ex.Polyhedron.from_inequalities(np.vstack([np.eye(60), -np.eye(60)]), np.ones(120))
    assert len(as_set(itertools.islice(cube.iter_vertices(), 1000))) == 1000


def test_infinite_right_sides():
    A = [[1], [-1], [1]]
    assert list(ex.Polyhedron.from_inequalities(A, [2, np.inf, np.inf]).rays) == [(-1,)]
    assert ex.Polyhedron.from_inequalities(A, [2, 0, -np.inf]).is_empty
    assert ex.Polyhedron.from_inequalities(A, [2, 0, 1], [[1]], [np.inf]).is_empty


def test_no_coordinates():
    assert list(ex.Polyhedron.from_inequalities([[]], [1]).vertices) == [()]
    assert ex.Polyhedron.from_inequalities([[]], [-1]).is_empty
    assert ex.Polyhedron.from_generators([[]]).dim == 0
    assert ex.Polyhedron.from_generators([]).dim == -1


def test_rays_alone_make_a_cone():
    P = ex.Polyhedron.from_generators([], [[2, 0], [1, 1], [0, 3]])
    assert listed(P) == ({(0, 0)}, {(1, 0), (0, 1)}, 0)


def test_normalized_facets():
    huge = 10**400
    P = ex.Polyhedron.from_inequalities([[3 * huge, 4 * huge + 1], [-1, 0]], [10 * huge, -2])
    A, b = P.facets.normalized()
    assert A == pytest.approx(np.array([[0.6, 0.8], [-1, 0]]))
    assert b == pytest.approx([2, -2])


def test_a_polyhedron_keeps_its_own_data_and_pickles():
    A, b = np.array([[1], [-1]]), np.array([3, 0])
    P = ex.Polyhedron.from_inequalities(A, b)
    A[:], b[:] = 0, 0
    copy = pickle.loads(pickle.dumps(P.convert()))
    assert as_set(copy.vertices) == {(0,), (3,)}
    assert pickle.loads(pickle.dumps(P.facets)) == copy.facets


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 2]], [1, 2]), "b has 2 entries, but must have 1"),
        (([[1, 2]], [math.nan]), r"b\[0\] is nan"),
        (([[1, 2]], [1], [[1]], [1]), "A_eq has 1 columns, but A has 2"),
        (([[1, 2]], [1], [[1, 1]]), "A_eq and b_eq must be given together"),
        (([[1, math.inf]], [1]), r"A\[0\]\[1\] is inf"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ex.InputError, match=message):
        ex.Polyhedron.from_inequalities(*arguments)
