"""The compiled searches, with no shortcut before them."""

import numpy as np
import pytest

import class_oracles as oracle
from extremal._core import Control
from extremal._core import classes as core
from extremal.exact import packed
from extremal.lcp.classes.verdict import Verdict

CONTROL = packed.unlimited()


def pack(M, scale=1):
    return packed.pack((M * scale).tolist(), len(M))


def matrices(seed, count, orders):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        M = oracle.exact(oracle.random_matrix(rng, int(rng.choice(orders))))
        yield M, [1, 1, 1, 3**50, 3**700][rng.integers(5)]


def agrees(M, key, witness, holds):
    assert (not witness) == holds, (key, M)
    oracle.check_witness(M, None, key, Verdict(holds, witness or None))


def test_minors_and_transforms():
    for M, scale in matrices(1, 200, [2, 3, 4, 5, 6]):
        sets = oracle.subsets(range(len(M)), 1)
        minors = [oracle.minor(M, J) for J in sets]
        agrees(M, "P", core.find_minor(pack(M, scale), True, True, CONTROL), min(minors) > 0)
        agrees(M, "P0", core.find_minor(pack(M, scale), True, False, CONTROL), min(minors) >= 0)
        nonzero = all(m != 0 for m in minors)
        agrees(M, "nondegenerate", core.find_minor(pack(M, scale), False, True, CONTROL), nonzero)
        adequate = all(m > 0 or oracle.rank(M[:, J]) < len(J) for J, m in zip(sets, minors))
        agrees(M, "adequate", core.find_inadequate_set(pack(M, scale), CONTROL), adequate)
        if len(M) <= 4:
            x = core.find_sign_reversal(pack(M, scale), CONTROL)
            agrees(M, "column_sufficient", x, oracle.column_sufficient(M))


def test_signs_of_forms():
    for M, scale in matrices(2, 150, [2, 3, 4, 4, 5]):
        A = M + M.T
        least = min(oracle.minor(A, J) for J in oracle.subsets(range(len(M)), 1))
        found = core.search_definite(pack(A, scale), CONTROL)
        agrees(A, "PSD", found.negative, least >= 0)
        agrees(A, "PD", found.negative or found.zero, least > 0)
        for key, search, B in (
            ("copositive", core.search_copositive, A),
            ("semimonotone", core.search_semimonotone, M),
        ):
            agrees(
                B,
                key,
                search(pack(B, scale), False, CONTROL).negative,
                oracle.semimonotone(B, False),
            )
            found = search(pack(B, scale), True, CONTROL)
            holds = oracle.semimonotone(B, True)
            agrees(B, f"strictly_{key}", found.negative or found.zero, holds)
        found = core.search_copositive(pack(A, scale), False, CONTROL)
        x = found.negative or found.zero_outside_kernel
        agrees(A, "copositive_plus", x, oracle.copositive_plus(A))


@pytest.mark.parametrize("scale", [1, 10**6, 10**30, 10**400])
@pytest.mark.parametrize("excess", [-1, 0, 1])
def test_one_minor_within_a_hair_of_zero(scale, excess):
    """A cycle on 12 of 17 indices has the only minor that can fail, which floats cannot see."""
    rng = np.random.default_rng(3)
    M = np.diag([scale] * 17).astype(object)
    cycle, rest = np.split(rng.permutation(17), [12])
    M[cycle, np.roll(cycle, 1)] = scale
    M[cycle[0], cycle[-1]] -= excess
    M[np.ix_(cycle, rest)] = rng.integers(-9, 10, (12, 5)).astype(object) * scale
    for threads in (1, 3):
        control = Control(threads, np.inf, None)
        found = core.find_minor(pack(M), True, True, control)
        assert set(found) >= set(cycle) if excess <= 0 else not found
        assert found == core.find_minor(pack(M), True, True, CONTROL)
        if scale < 10**400:
            assert bool(core.find_minor(pack(M), True, False, control)) == (excess < 0)


@pytest.mark.parametrize("seed", range(4))
def test_copositivity_finds_the_clique_number(seed):
    """Motzkin and Straus: k (J - A) - J is copositive just if no clique has more than k nodes."""
    A = np.triu(np.random.default_rng(seed).random((11, 11)) < 0.6, 1).astype(int)
    A += A.T
    cliques = [
        J for J in oracle.subsets(range(11)) if A[np.ix_(J, J)].sum() == len(J) ** 2 - len(J)
    ]
    largest = len(cliques[-1])
    for k in range(largest - 1, largest + 2):
        for search in (core.search_copositive, core.search_semimonotone):
            found = search(pack(k * (1 - A) - 1), False, CONTROL)
            assert bool(found.negative) == (k < largest)
            assert k < largest or bool(found.zero) == (k == largest)
