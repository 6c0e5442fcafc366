"""Laziness, limits, bad input and reports."""

import pickle

import numpy as np
import pytest
from scipy import sparse

from class_oracles import check_witness, exact
from extremal import InputError, LimitReached, classify
from extremal.lcp.explain import explain_lcp

HORN = [
    [1, -1, 1, 1, -1],
    [-1, 1, -1, 1, 1],
    [1, -1, 1, -1, 1],
    [1, 1, -1, 1, -1],
    [-1, 1, 1, -1, 1],
]


def hard_p_matrix(order):
    rng = np.random.default_rng(0)
    B = rng.integers(-2, 3, (order, order))
    return (B @ B.T + np.eye(order, dtype=int)) * rng.integers(1, 30, (order, 1))


def test_horn_matrix():
    classes = classify(HORN)
    assert classes["copositive"]
    for key in ("PSD", "strictly_copositive", "copositive_plus"):
        assert not classes[key]
        check_witness(exact(HORN), None, key, classes[key])


def test_a_p_matrix_that_needs_all_its_minors():
    assert classify(hard_p_matrix(20))["P"].reason == "every principal minor is positive"


def test_what_time_does_not_decide_is_none():
    classes = classify(hard_p_matrix(45), time_limit=0.1)
    assert classes["P"].holds is None and classes["P"].witness is None
    with pytest.raises(LimitReached, match="time limit"):
        bool(classes["P"])
    assert classes["Z"].holds is False
    assert "undecided" in str(classes)


def test_ctrl_c_passes_through():
    def interrupt(_progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        classify(hard_p_matrix(45), progress=interrupt)["P"]


def test_q_outside_the_semimonotone_matrices():
    classes = classify([[-1, 2, 2], [2, -1, 2], [2, 2, -1]])
    assert classes["Q"] and not classes["semimonotone"]
    assert classify([[-1, 2], [2, -1]])["Q"]
    assert classify([[0, 1], [1, 0]])["Q0"].witness == (-1, 1)


def test_results_are_immutable_and_picklable():
    problem = explain_lcp([[1, -1], [-1, 1]], [-1, 1], progress=lambda _: None)
    report = str(problem)
    assert str(pickle.loads(pickle.dumps(problem))) == report
    assert pickle.loads(pickle.dumps(problem.classes)) == problem.classes
    assert pickle.loads(pickle.dumps(problem.cones)) == problem.cones
    for thing in (problem, problem.classes, problem.classes["P"], problem.classes.blocks):
        assert len(repr(thing)) < 100
        with pytest.raises(AttributeError):
            thing.tail = None


def test_the_argument_is_neither_changed_nor_kept():
    for M in (np.array([[1, -1], [-1, 2]]), sparse.csr_matrix([[1, -1], [-1, 2]])):
        classes = classify(M)
        M *= -1
        assert classes["K"] and M[0, 0] == -1


@pytest.mark.parametrize("kind", [list, np.array, np.float32, sparse.coo_array, sparse.csc_matrix])
def test_floats_stand_for_what_was_meant(kind):
    classes = classify(kind([[0.3, -0.1, -0.2], [-0.1, 0.3, -0.2], [-0.2, -0.2, 0.4]]))
    assert classes["K0"] and not classes["K"] and classes.null_rays == [[1, 1, 1]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: classify([[1, 2]]), "must be square"),
        (lambda: classify([]), "empty"),
        (lambda: classify(sparse.csr_matrix([[1, np.nan], [0, 1]])), r"M\[0\]\[1\] is nan"),
        (lambda: classify(sparse.csr_matrix([[1j]])), "real numbers"),
        (lambda: classify([[1]], d=[0]), "must be positive"),
        (lambda: classify([[1]], threads=0), "threads"),
        (lambda: classify([[1]]).cone([1]), "from 0 to 0"),
        (lambda: explain_lcp([[1]], [1, 2]), "q has 2 entries"),
        (lambda: explain_lcp([[1]], [1]).rays_at([1]), "not a solution"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_an_unknown_key():
    assert "p" not in classify([[1]]) and classify([[1]]).get("p") is None


def test_the_report_says_what_follows():
    assert "exactly one solution for every q" in str(classify([[2, 1], [0, 1]]))
    report = str(classify([[1, -2], [-2, 1]]))
    assert "Lemke's method solves it or proves it infeasible" in report
    assert "exactly one solution" not in report
