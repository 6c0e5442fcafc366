"""Time limits, memory limits, progress and interruption."""

import itertools
import math
import signal
import threading

import numpy as np
import pytest

import extremal as ex
from extremal.polyhedra.cones import METHODS


def cube(n):
    return ex.Polyhedron.from_inequalities(np.vstack([np.eye(n), -np.eye(n)]), np.ones(2 * n))


@pytest.mark.parametrize("method", METHODS)
def test_a_time_limit_gives_true_vertices_only(method):
    P = cube(40)
    with pytest.raises(ex.LimitReached, match="time limit") as stop:
        P.convert(method, time_limit=0.2)
    found = np.asarray(stop.value.partial)
    assert (np.abs(found) == 1).all()
    assert len(np.unique(found[:5000], axis=0)) == len(found[:5000])
    with pytest.raises(ex.LimitReached):
        P.convert(method, time_limit=0)


def test_a_stream_that_is_cut_short_says_so():
    stream = cube(40).iter_vertices(time_limit=0)
    with pytest.raises(ex.LimitReached):
        next(stream)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c(method, threads):
    # The timer needs the GIL, so this also shows that the engines release it.
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        cube(40).convert(method, threads=threads, time_limit=60)
    timer.join()


def test_progress_is_reported_and_its_exception_stops_the_work():
    seen = []

    def listen(progress):
        seen.append(progress)
        if progress.found:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        cube(40).convert("reverse-search", progress=listen, time_limit=60)
    assert seen[-1].task == "vertices"


@pytest.mark.parametrize("method", ["dd", "quickhull", "graph"])
def test_a_named_method_stops_at_the_memory_limit(method):
    with pytest.raises(ex.LimitReached, match="memory limit"):
        cube(30).convert(method, memory_limit=1e6)


def test_auto_gives_way_to_reverse_search_at_the_memory_limit():
    points = np.random.default_rng(0).standard_normal((60, 6))
    tight, free = (
        ex.Polyhedron.from_generators(points).convert(memory_limit=limit).facets
        for limit in (1e4, None)
    )
    assert sorted(tight) == sorted(free)


def test_auto_escapes_swollen_intermediate_results():
    # A dwarfed cube: n^2 + 1 vertices, but 2^n without its last row.
    n = 22
    A = np.vstack([np.eye(n), -np.eye(n), np.ones((1, n))]) * 10**6
    b = np.array([1] * n + [0] * n + [1.5]) * 10**6 + np.arange(2 * n + 1)
    assert len(ex.Polyhedron.from_inequalities(A, b).convert(time_limit=60).vertices) == n * n + 1

    cuts = [
        [(subset >> i ^ subset >> j) & 1 for i, j in itertools.combinations(range(6), 2)]
        for subset in range(32)
    ]
    facets = ex.Polyhedron.from_generators(cuts).facets
    back = ex.Polyhedron.from_inequalities(facets.A, facets.b).convert(time_limit=60)
    assert sorted(back.vertices) == sorted(map(tuple, cuts))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "simplex"},
        {"threads": 0},
        {"threads": 1.5},
        {"time_limit": -1},
        {"time_limit": math.nan},
        {"progress": "yes"},
        {"memory_limit": 0},
    ],
)
def test_bad_options(options):
    with pytest.raises(ex.InputError, match=next(iter(options))):
        cube(2).convert(**options)
