"""Every public call reads the same data alike, in whatever form they come."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import extremal as ex

# Products of these overflow a byte.
A, b = [[-100, 0, 0], [0, -100, 0], [0, 0, -1], [100, 120, 110], [1, -1, 0]], [0, 0, 0, 127, 1]
M, N = [[100, -90, 0], [-20, 120, -100], [0, -30, 110]], [[-100, 90, 3], [20, -120, 9], [1, 3, -9]]
q, p = [-100, 50, -120], [100, 50, 120]


def pandas():
    return pytest.importorskip("pandas")


def rounded_lcp(M, q, **options):
    result = ex.solve_lcp(M, q, **options)
    return result.status, None if result.z is None else [round(float(x), 7) for x in result.z]


CALLS = [
    (lambda *given: ex.Polyhedron.from_inequalities(*given).vertices, A, b, [[1, 1, 0]], [1]),
    (lambda *given: ex.Polyhedron.from_generators(*given).facets, A, [[1, 1, 1]]),
    (ex.solve_lp, q, A, b, [[1, 1, 0]], [1], [0, -1, 0], [5, 5, 5]),
    (ex.solve_qp, N, q, A, b),
    (lambda c, d, A, b: ex.solve_fractional(c, 1, d, 2, A, b), q, p, A, b),
    (lambda c, d, A, b, K: ex.align_optima(c, d, A, b, K=K), q, p, A, b, p),
    (rounded_lcp, M, q),
    # Floats cannot decide this one, so the data are read a second time.
    (lambda M, q: rounded_lcp(M, q, exact=False), [[0, 1], [1, 0]], [-1, 1]),
    (lambda M, q, *box: rounded_lcp(M, q, box=box), M, q, [-1, 0, 0], [1, 5, 1]),
    (ex.lcp_solutions, N, p),
    (ex.complementary_solutions, [[100, 120, 3]], [100], [[0, 1], [1, 2]]),
    (ex.parametric_lcp, M, p, q),
    (lambda M: ex.classify(M)["R0"], N),
    (ex.nash_equilibria, M, N),
    (lambda M: ex.rationalize(M, 0.01), M),
]
#: For a matrix, and for a vector.
FORMS = {
    "bytes": [lambda data: np.array(data, np.int8)] * 2,
    "float32": [lambda data: np.asfortranarray(data, np.float32)] * 2,
    "decimals": [lambda data: np.frompyfunc(Decimal, 1, 1)(np.array(data, object))] * 2,
    "sparse": [sparse.coo_array, lambda data: np.array(data)[:, None]],
    "iterators": [lambda rows: map(iter, rows), iter],
    "frames": [
        lambda rows: pandas().DataFrame(rows, dtype="Int64").add_prefix("column "),
        lambda data: pandas().Series(data, range(len(data), 0, -1), float),
    ],
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_does_not_matter(form):
    for call, *arguments in CALLS:
        given = [FORMS[form][2 - np.ndim(data)](data) for data in arguments]
        assert call(*given) == call(*arguments)


@pytest.mark.parametrize("kind", ["float32", "Float32", "Float64"])
def test_a_frame_keeps_the_meaning_of_its_floats(kind):
    frame = pandas().DataFrame([[0.1, 0.2]], dtype=kind)
    assert ex.RationalMatrix(frame) == [["1/10", "1/5"]]


@pytest.mark.parametrize("side", [math.inf, -math.inf])
def test_no_equation_holds_at_infinity(side):
    rows = {"A_eq": [[1]], "b_eq": [side]}
    assert ex.Polyhedron.from_inequalities(None, None, **rows).is_empty
    assert ex.solve_lp([1], **rows).status == ex.solve_qp([[1]], **rows).status == "infeasible"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ex.solve_lp([1], maximize="no"), "maximize"),
        (lambda: ex.solve_qp([[1]], maximize="no"), "maximize"),
        (lambda: ex.solve_lcp([[1]], [1], path="no"), "path"),
        (lambda: ex.Polyhedron.from_generators([[0]]).find_vertex([0], stay_in_face="no"), "stay"),
        (lambda: ex.classify([[1, 0], [0, 1]]).cone([True, False]), "indices"),
        (lambda: ex.solve_lcp([[1, 0], [0, 1]], [-1, -1], box=[(0, 1), (0, 2)]), "list of pairs"),
        (lambda: ex.complementary_rays([[1, 1]], np.array([[0, 0.5]])), "whole numbers"),
        (lambda: ex.RationalMatrix(np.array([[1]], "m8[s]")), "duration"),
    ],
)
def test_what_could_be_misread_is_refused(call, cause):
    with pytest.raises(ex.InputError, match=cause):
        call()


def test_a_solution_too_small_for_floats_is_not_called_solved():
    assert ex.solve_lcp([[1e308]], [-1e-308]).status == "inaccurate"
    assert ex.solve_lcp([[1e308]], [-1e-308], exact=True).z == (Fraction(1, 10**616),)
