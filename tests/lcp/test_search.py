"""The compiled search, as a driver of budgeted subtrees sees it."""

import numpy as np
import pytest

from extremal._core.complementary import Search
from extremal.exact.packed import unlimited, unpack
from extremal.lcp.paired_system import PairedSystem

ALL = 2**60


def search(order, top, seed, *, floats):
    rng = np.random.default_rng(seed)
    M, q = rng.integers(-top, top, (order, order)), rng.integers(0, 2 * top, order)
    system = PairedSystem.of_lcp(M, q)
    return Search(system.rows, 0, system.pairs, floats, unlimited())


def run_to_end(tree, nodes):
    vertices, rays, jobs = [], set(), [[]]
    while jobs:
        new_vertices, new_rays, jobs, *_ = tree.explore(jobs, nodes, ALL, False, unlimited())
        vertices += unpack(new_vertices)
        rays |= set(map(tuple, unpack(new_rays)))
    return sorted(vertices), rays


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("top", [1, 2, 99])
def test_any_budget_finds_each_vertex_once(top, seed):
    expected = run_to_end(search(14, top, seed, floats=False), ALL)
    assert len(expected[0]) == len(set(map(tuple, expected[0]))) > 0
    for floats in (False, True):
        for nodes in (1, 7, ALL):
            assert run_to_end(search(14, top, seed, floats=floats), nodes) == expected


def test_floats_prove_nearly_every_pruning_of_a_generic_problem():
    tree = search(24, 10**6, 0, floats=True)
    vertices, _, _, nodes, exact_nodes = tree.explore([[]], ALL, ALL, False, unlimited())
    assert exact_nodes <= len(vertices) + nodes // 100


def test_jobs_from_elsewhere():
    tree = search(3, 9, 0, floats=True)
    with pytest.raises(ValueError, match="another problem"):
        tree.explore([[6]], ALL, ALL, False, unlimited())
    assert len(tree.explore([[0, ~0], [~0, ~3]], ALL, ALL, False, unlimited())[0]) == 0
