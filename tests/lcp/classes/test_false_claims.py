"""Claims in Mohan's thesis that do not hold. The manual lists them in the same order."""

import numpy as np

from class_oracles import exact, is_solution
from extremal import classify, lcp_solutions
from extremal.lcp.explain import explain_lcp

B = [[1, -2, 0, 0], [-2, 1, 0, 0], [0, 0, 1, -2], [0, 0, -2, 1]]
C = [[1, -2, 0, 0], [-2, 1, 0, -1], [0, 0, 1, -2], [0, 0, -2, 1]]


def count(M, q):
    """Of solutions, at a nondegenerate q."""
    assert explain_lcp(M, q).nondegenerate
    return len(lcp_solutions(M, q).vertices)


def test_a_z_bar_matrix_need_not_be_regular():
    classes = classify(C)
    assert classes["Z_bar"] and not classes["regular"]
    assert explain_lcp(C, classes["regular"].witness[2]).position == "interior"


def test_a_regular_matrix_outside_p_can_have_four_solutions():
    classes = classify(B)
    assert classes["regular"] and classes["nondegenerate"] and not classes["P"]
    assert count(B, [1, 1, 1, 1]) == 4


def test_a_z_bar_matrix_can_have_any_number_of_solutions():
    for blocks in (2, 3, 4):
        M = np.kron(np.eye(blocks, dtype=int), [[1, -2], [-2, 1]])
        assert classify(M)["Z_bar"] and classify(M)["minus_transpose_S"]
        assert count(M, [1] * 2 * blocks) == 2**blocks


def test_constant_parity_does_not_give_a_constant_count():
    assert classify(C)["R0"]
    assert (count(C, [2, 2, 1, 1]), count(C, [1, 1, 2, 2])) == (4, 2)


def test_an_exposed_k_part_need_not_give_an_interior_ray():
    M = np.array([[0, -1, 0, 0], [0, 1, 0, 0], [0, 0, 1, -1], [0, 0, 0, -1]])
    classes = classify(M)
    assert (classes.blocks.distinguished, classes.blocks.k_part) == (((0,),), (1, 2))
    assert classes.blocks.tail == (3,) and classify(-M[3:, 3:])["S"]
    assert not classes.interior_ray


def test_example_4_4_3_has_a_ray():
    M, q = [[2, -1, -3, 0], [-2, 1, 0, 0], [0, 0, 1, -1], [0, 0, -2, 2]], [5, 6, -1, 2]
    z = exact([3, 0, "11/3", "8/3"])
    assert explain_lcp(M, q).rays_at(z) == [[1, 2, 0, 0]]
    assert is_solution(exact(M), exact(q), z + 1000 * exact([1, 2, 0, 0]))


def test_example_4_4_4_is_in_k0_bar():
    assert classify([[1, -1, 0], [-2, 2, 0], [-3, -4, 7]])["K0_bar"]
