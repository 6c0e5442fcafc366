"""`parametric_lcp` against brute force at, between and beyond its breakpoints."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from extremal import InputError, LimitReached, parametric_lcp, solve_lcp
from lcp_checks import fractions, least_element, random_problem

TINY = Fraction(1, 10**9)


def probes(path):
    points = [0, *path.breakpoints, 1000]
    near = [alpha + step for alpha in path.breakpoints for step in (-TINY, TINY)]
    middles = [Fraction(a + b, 2) for a, b in itertools.pairwise(points)]
    return {alpha for alpha in points + near + middles if alpha >= 0}


def test_the_example_of_the_thesis():
    path = parametric_lcp([[2, -3], [-3, 4]], [1, 1], [-2, 2])
    assert path.breakpoints == (0, Fraction(1, 2), Fraction(5, 2))
    assert path.solutions == [[0, 0], [0, 0], [2, 0]]
    assert (path.alpha_min, path.alpha_max) == (0, Fraction(5, 2))
    assert path("5/2") == (2, 0) and path(2.6) is None
    assert pickle.loads(pickle.dumps(path)) == path


def test_z_matrices_with_any_q():
    random, shapes = np.random.default_rng(0), set()
    for _ in range(80):
        M, q = random_problem(random, "Z", 3)
        p = random.integers(-2, 3, 3)
        path = parametric_lcp(fractions(M) / 2, fractions(q) / 3, fractions(p) / 3)
        for alpha in probes(path):
            assert path(alpha) == least_element(fractions(M) / 2, (fractions(q) + alpha * p) / 3)
        if path.alpha_min is None:
            assert linprog(np.zeros(4), -np.column_stack([M, p]), q).status == 2
            shapes.add("empty")
        else:
            shapes.add((path.alpha_min > 0, path.alpha_max == math.inf))
    assert len(shapes) >= 4


@pytest.mark.parametrize(("n", "count"), [(5, 60), (55, 1)])
def test_p_matrices(n, count):
    random = np.random.default_rng(1)
    for _ in range(count):
        M, q = random_problem(random, "P", n)
        p = random.integers(-2, 3, n)
        path = parametric_lcp(M, q, p)
        assert (path.alpha_min, path.alpha_max) == (0, math.inf)
        for alpha in sorted(probes(path))[:: 1 + n // 6]:
            assert path(alpha) == solve_lcp(M, fractions(q) + alpha * p, "lemke").z
        for alpha in path.breakpoints[1:]:
            assert (
                np.add(path(alpha - TINY), path(alpha + TINY)) != np.multiply(path(alpha), 2)
            ).any()


def test_intervals_that_begin_late_and_end():
    path = parametric_lcp([[1, 0, 0], [0, 0, 0], [-1, 0, 0]], [2, -1, 3], [-1, 1, 0])
    assert path.breakpoints == (1, 2, 5) and path(0) is None and path(5) == (3, 0, 0)
    path = parametric_lcp([[0, 0], [0, 0]], [-1, 1], [1, -1])
    assert path.breakpoints == (1,) and path.alpha_min == path.alpha_max == 1


def test_refusals():
    with pytest.raises(InputError, match="Z-matrix or a P-matrix"):
        parametric_lcp([[-1, 1], [1, 1]], [1, 1], [-1, 0])
    with pytest.raises(InputError, match="p has 1 entries"):
        parametric_lcp([[1, 0], [0, 1]], [1, 1], [1])
    with pytest.raises(InputError, match="0 or more"):
        parametric_lcp([[1]], [1], [1])(-1)
    with pytest.raises(LimitReached):
        parametric_lcp([[1]], [1], [-1], time_limit=0)
