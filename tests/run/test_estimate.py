"""The samplers are seeded, so a fixed number of their rounds gives a fixed answer."""

import json
import math
import pickle
from itertools import islice

import numpy as np
import pytest

import extremal as ex
import long_problems as problems
from extremal._core.enumeration import BasisGraph
from extremal.cli import main
from extremal.exact import packed
from extremal.lcp import engines as lcp_engines
from extremal.lcp import sampling as lcp_sampling
from extremal.lcp.estimate import estimate_solutions
from extremal.lcp.paired_system import PairedSystem
from extremal.models.games import estimate_equilibria
from extremal.polyhedra import engines, sampling
from extremal.run import progress
from extremal.run.control import Run
from extremal.run.estimate import Estimate

CROSS = [[1, *(1 - 2 * (k >> j & 1) for j in range(4))] for k in range(16)]


class Seen(Exception):
    pass


@pytest.mark.parametrize(
    ("rows", "rays"),
    [
        (problems.cube(20), 2**20),
        (problems.cyclic(20, 10), problems.cyclic_facets(20, 10)),
        (CROSS, 8),
        ([[1, 0], [0, 1]], 2),
    ],
)
def test_random_walks_count_the_rays(rows, rays):
    control = packed.unlimited()
    graph = BasisGraph(engines.tidied(packed.pack(rows, len(rows[0])), control), control)
    *_, census = islice(sampling.censuses(graph, control), 6)
    assert 1 / 1.5 < census.rays / rays < 1.5


def test_sampled_subtrees_count_the_solutions():
    tree = lcp_engines.SearchTree(PairedSystem.of_lcp(*problems.rich_lcp(13)), math.inf)
    *_, sample = islice(lcp_sampling.samples(tree, [[]], packed.unlimited()), 2)
    assert sample.nodes_seen < sample.nodes
    assert 1 / 2 < sample.vertices / 2**13 < 2


def test_a_run_of_centuries_is_forecast(monkeypatch):
    """From the first sample alone the figures are rough, so only their order is checked."""
    monkeypatch.setattr("extremal.run.estimate._SECONDS_TO_SPEND", 0)
    A = [[-a for a in row[1:]] for row in problems.cube(48)]
    forecasts = (
        ex.Polyhedron.from_inequalities(A, [1] * 96).estimate(threads=1),
        estimate_solutions(*problems.rich_lcp(48), threads=1),
    )
    for estimate in forecasts:
        assert not estimate.is_exact and 2**36 < estimate.count < 2**60
        assert estimate.low <= estimate.count < estimate.high
        assert 96 < estimate.bytes / estimate.count < 4000 and estimate.seconds > 1000
        assert pickle.loads(pickle.dumps(estimate)) == estimate


def test_many_points_are_forecast_from_parts_of_them(monkeypatch):
    """On a paraboloid each point is a vertex, so there are about twice as many facets."""
    x, y = np.random.default_rng(0).integers(-(10**5), 10**5, (2, 2000))
    trial, lengths = Run.trial, iter([0, 60])
    monkeypatch.setattr(Run, "trial", lambda run, seconds: trial(run, next(lengths)))
    estimate = ex.Polyhedron.from_generators(np.c_[x, y, x * x + y * y]).estimate()
    assert not estimate.is_exact and 3800 < estimate.count < 4200


@pytest.mark.parametrize(("name", "count"), [("vertices", 256), ("facets", 20), ("lcp", 256)])
def test_a_short_run_is_measured(tmp_path, capsys, name, count):
    start = [*problems.write_problem(tmp_path, name, 8), "-o", str(tmp_path / "out.json")]
    assert main([*start, "--estimate", "--checkpoint", str(tmp_path / "state")]) == 0
    estimate = json.loads(capsys.readouterr().out)
    assert (estimate["count"], estimate["is_exact"]) == (count, True)
    assert len(list(tmp_path.iterdir())) == 1
    if name != "lcp":
        assert main(start) == 0
        assert estimate["bytes"] == (tmp_path / "out.json").stat().st_size


def test_odd_sets():
    assert (
        ex.Polyhedron.from_inequalities([[1, 0], [-1, 0], [0, 1]], [0, -1, 0]).estimate().count == 0
    )
    assert ex.Polyhedron.from_inequalities([[1, 0], [0, 1]], [1, 1]).estimate().count == 3
    assert estimate_solutions([[-1]], [-1]).count == 0
    assert estimate_solutions([[0, 1], [1, 0]], [0, 0]).count == 1
    assert estimate_solutions(-np.eye(70, dtype=int), [1] * 70).count == 2**70
    A, B = problems.game(8)
    assert estimate_equilibria(A, B).count == len(ex.nash_equilibria(A, B))


def test_the_wording():
    assert repr(Estimate._sampled(40_060_020, 10**6, 350, 9000)) == (
        "<Estimate: about 40,000,000 results (likely 20,000,000 to 80,000,000), 14 GB, 2 hours>"
    )
    assert repr(Estimate._sampled(100, 0, 10, 2.5)).startswith("<Estimate: probably fewer than")


@pytest.mark.parametrize("kind", ["vertices", "solutions"])
def test_the_progress_follows_the_estimate(monkeypatch, kind):
    """With a perfect estimate the fraction is the share of the work, and it never falls."""
    shown = []

    class Control:
        def set_progress(self, fraction, found, gap):
            shown.append((fraction, found))

    monkeypatch.setattr(progress, "_FIRST_ESTIMATE_SECONDS", 0)
    monkeypatch.setattr(Run, "gauge", lambda run, total: progress.Gauge(Control(), lambda _: size))
    monkeypatch.setattr(engines, "_NODES_PER_JOB", 4)
    monkeypatch.setattr(lcp_engines, "NODES_PER_JOB", 4)
    if kind == "vertices":
        size = 1024
        A = [[-a for a in row[1:]] for row in problems.cube(10)]
        ex.Polyhedron.from_inequalities(A, [1] * 20).convert("reverse-search")
        assert all(abs(fraction - found / size) < 0.1 for fraction, found in shown)
    else:
        size = 2048
        ex.lcp_solutions(*problems.rich_lcp(10), method="search")
    assert len(shown) > 3 and shown == sorted(shown)
    assert 0 < shown[0][0] < 0.1 < 0.4 < shown[-1][0] < 1 and shown[-1][1] == 1024


def test_a_watched_run_reports_a_fraction(monkeypatch):
    def stop_at_a_fraction(report):
        if report.fraction_done is not None:
            raise Seen(report)

    monkeypatch.setattr(progress, "_FIRST_ESTIMATE_SECONDS", 0.01)
    A = [[-a for a in row[1:]] for row in problems.cube(26)]
    calls = (
        lambda **options: ex.Polyhedron.from_inequalities(A, [1] * 52).convert(
            "reverse-search", **options
        ),
        lambda **options: ex.nash_equilibria(*problems.game(26), **options),
    )
    for call in calls:
        with pytest.raises(Seen) as seen:
            call(progress=stop_at_a_fraction, time_limit=60)
        assert 0 < seen.value.args[0].fraction_done < 1
