"""What all results have in common: a short repr, a notebook display, and pickling."""

import pickle
import re
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import extremal as ex
from extremal.exact import display

HUGE = Fraction(10**5000 + 1, 3)


def results(n, s):
    """One of each kind, in about n variables, with numbers of the size s."""
    I, ones = np.eye(n, dtype=int), [s] * n
    P = ex.Polyhedron.from_inequalities([*-I, [1] * n], [0] * n + [n * s]).convert()
    classes, game = ex.classify(I), ex.nash_equilibria(I[:4] * Fraction(s), I[:4])
    points = ex.kkt_points([[-1]], lb=-s, ub=s)
    return [
        *(P, P.vertices, P.facets, P.find_vertex(ones), P.decompose(ones), P.face(ones)),
        ex.Polyhedron.from_generators(I).approximate(1e-6),
        *(P.maximize(ones), ex.solve_lp(ones), ex.solve_qp(I, ones), points),
        ex.solve_fractional(ones, 1, ones, 2, lb=0),
        ex.align_optima([3, 1], [1, 2], [[1, 1]], [1], lb=0, K=[[0], [1 / Fraction(s)]]),
        *(ex.solve_lcp(I, [-s] * n), ex.solve_lcp(I, -np.ones(n)), ex.solve_lcp(-I, [-s] * n)),
        *(ex.lcp_solutions(-I, ones), ex.parametric_lcp(I, ones, range(-n, 0))),
        *(classes["P"], classes, classes.blocks, ex.explain_lcp(I, ones), game, game[0]),
    ]


@pytest.mark.parametrize(("n", "size"), [(2, 1), (60, 1), (2, HUGE)], ids=["small", "wide", "huge"])
def test_results_stay_short(n, size):
    for result in results(n, size):
        text, page = repr(result), result._repr_html_()
        assert len(text) < 300 and text.isascii(), type(result)
        rows = ElementTree.fromstring(page).findall("table/tr")
        assert len(rows) <= display.MOST_ROWS + 2 and len(page) < 5000, type(result)
        assert all(len(row) <= display.MOST_COLUMNS + 2 for row in rows)
        assert repr(pickle.loads(pickle.dumps(result))) == text


def cells(result):
    rows = ElementTree.fromstring(result._repr_html_()).findall("table/tr")
    return [" ".join(cell.text or "" for cell in row).strip() for row in rows]


def test_a_polyhedron_shows_only_what_is_known():
    P = ex.Polyhedron.from_inequalities([[-2, 0], [0, -1]], [-1, 0])
    assert cells(P) == []
    assert sorted(cells(P.convert())) == ["ray 0 1", "ray 1 0", "vertex 1/2 0"]
    assert len(P.facets) == 2 and cells(P)[3:] == ["facet -2 0 ≤ -1", "facet 0 -1 ≤ 0"]


def test_a_set_too_large_to_list_is_shown():
    S = ex.lcp_solutions(-np.eye(60, dtype=int), [1] * 60)
    assert cells(S)[-1] == f"⋮ {2**60 - 10:,} more"


def test_a_long_number_keeps_its_size():
    assert repr(ex.solve_lp([1], lb=HUGE)) == "<LPResult optimal, value about 3.33333e+4999>"
    assert cells(ex.RationalMatrix([[1 / HUGE]])) == ["0 ≈3.00000e-5000"]


def test_labels_are_escaped():
    label = '<img src=x onerror="alert(1)"> & $x$'
    page = display.table(f"a {label}", [(label, [label])], header=[label])
    assert not re.search("<img", page)
    assert "".join(ElementTree.fromstring(page).itertext()).count(label) == 4


def test_results_are_equal_when_they_are_the_same_set():
    segment = ex.complementary_solutions([[1, 1]], [1], [])
    assert segment == ex.complementary_solutions([[2, 2], [1, 1]], [2, 1], [])
    ends = ex.complementary_solutions([[1, 1]], [1], [(0, 1)])
    assert ends.vertices == segment.vertices and ends != segment
    assert ex.classify([[1]]).cone([0]) == ex.classify([[1]]).cone([0])
    assert ex.classify([[1]]).cone([0]) != ex.classify([[-1]]).cone([0])
    square = ex.Polyhedron.from_generators([[0, 0], [0, 3], [3, 0], [3, 3]])
    assert square.face([0, 1]) == square.face([0, 2]) != square.face([1, 0])


def test_the_three_programs_report_alike():
    rows = {"A": [[-2]], "b": [-2]}
    linear = ex.solve_lp([1], **rows)
    for other in (ex.solve_qp([[0]], [1], **rows), ex.solve_fractional([1], 0, [0], 1, **rows)):
        for name in ("status", "x", "value", "duals", "farkas", "ray"):
            assert getattr(other, name) == getattr(linear, name)


def test_rows_are_found_by_number_and_by_value():
    facets = ex.Polyhedron.from_inequalities([[-1, 0], [0, -1], [2, 3]], [0, 0, 1]).facets
    assert facets[-1] == ((2, 3), 1) and list(facets[:2]) == list(facets)[:2]
    M = ex.RationalMatrix([[0.1, 2], [3, 4], ["1/10", 2]])
    assert (M.index([3, 4]), M.index([0.1, 2], 1), M.count([0.1, 2])) == (1, 2, 2)
    with pytest.raises(ValueError, match="not in"):
        M.index([3, 4], 2)
