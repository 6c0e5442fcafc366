import os
import signal
import socket
import time
from concurrent.futures import Future

import pytest

import extremal as ex
import long_problems as problems
from extremal.cli import main
from extremal.run import cluster

distributed = pytest.importorskip("distributed")

# Dask's own notes on the workers that these tests kill.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def local_cluster(**options):
    # Without a dashboard Dask still serves its health checks: keep them on loopback too.
    return distributed.LocalCluster(
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
        **options,
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(n_workers=2) as workers, distributed.Client(workers) as client:
        yield client


@pytest.fixture
def tasks(monkeypatch):
    """The tasks that are handed out, which are made short."""
    made, submit = [], cluster._submit
    monkeypatch.setattr(cluster, "slice_seconds", lambda elapsed, threads: 0.01)
    monkeypatch.setattr(cluster, "_submit", lambda *a: made.append(1) or submit(*a))
    return made


def cyclic(n, d):
    return ex.Polyhedron.from_generators([row[1:] for row in problems.cyclic(n, d)])


def kill_a_busy_worker(client):
    pids = client.run(os.getpid)
    busy = [worker for worker, keys in client.processing().items() if keys]
    os.kill(pids[(busy or list(pids))[0]], signal.SIGKILL)


@pytest.mark.parametrize("threads", [1, 2, 100, 1000])
def test_each_job_is_dealt_once_and_no_task_is_too_many(threads):
    room = cluster.TASKS_PER_THREAD * threads
    for count in (1, 2, 31, 500):
        jobs = [[k] for k in range(count)]
        for running in (0, room // 2, room - 1):
            hands = cluster.dealt(jobs, running, threads)
            assert all(hands) and len(hands) <= room - running
            assert sorted(job for hand in hands for job in hand) == jobs
        assert cluster.dealt(jobs, room, threads) == cluster.dealt(jobs, room + 5, threads) == []


def test_a_busy_cluster_gets_larger_tasks_and_still_spreads_the_work():
    assert len(cluster.dealt([[k] for k in range(cluster.CROWD)], 1500, 1000)) == 2


def test_a_dead_worker_loses_and_repeats_no_vertex(client, tasks):
    client.wait_for_workers(2)
    rows = problems.cyclic(25, 12)
    centre = [sum(column) for column in zip(*rows)]
    A = [[25 * x - c for x, c in zip(row[1:], centre[1:])] for row in rows]
    found = []
    for vertex in ex.Polyhedron.from_inequalities(A, [1] * 25).iter_vertices(client=client):
        found.append(vertex)
        if len(found) == 1000:
            handed_out = len(tasks)
            kill_a_busy_worker(client)
    assert len(tasks) > handed_out
    assert len(found) == len(set(found)) == problems.cyclic_facets(25, 12)


def test_a_dead_worker_loses_no_equilibrium(client, tasks, monkeypatch):
    client.wait_for_workers(2)
    submit = cluster._submit

    def kill_at_the_eighth(*arguments):
        if len(tasks) == 8:
            kill_a_busy_worker(client)
        return submit(*arguments)

    monkeypatch.setattr(cluster, "_submit", kill_at_the_eighth)
    A, B = problems.game(20)
    assert list(ex.nash_equilibria(A, B, client=client)) == list(ex.nash_equilibria(A, B))
    assert len(tasks) > 8


def test_a_task_that_dask_gave_up_is_sent_again(client, monkeypatch):
    submit, lost = cluster._submit, []

    def lose_the_first_two(executor, task):
        if len(lost) == 2:
            return submit(executor, task)
        lost.append(future := Future())
        future.set_exception(distributed.KilledWorker("task", None, 3))
        return future

    monkeypatch.setattr(cluster, "_submit", lose_the_first_two)
    assert len(cyclic(12, 6).convert(client=client).facets) == problems.cyclic_facets(12, 6)


def test_a_slow_reader_holds_the_cluster_back(client, tasks):
    client.wait_for_workers(2)
    A = [[-a for a in row[1:]] for row in problems.cube(40)]
    stream = ex.Polyhedron.from_inequalities(A, [1] * 80).iter_vertices(client=client)
    while len(tasks) < 2:
        next(stream)
    deadline = time.monotonic() + 60
    while any(client.processing().values()) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not any(client.processing().values())
    assert len(tasks) <= 1 + 2 * cluster.TASKS_PER_THREAD
    stream.close()


def test_a_checkpoint_moves_between_a_cluster_and_threads(client, tasks, tmp_path, monkeypatch):
    submit = cluster._submit

    def interrupt_at_the_sixth(*arguments):
        if len(tasks) == 6:
            raise KeyboardInterrupt
        return submit(*arguments)

    monkeypatch.setattr(cluster, "_submit", interrupt_at_the_sixth)
    with pytest.raises(KeyboardInterrupt):
        cyclic(26, 12).convert(client=client, checkpoint=tmp_path / "state")
    assert (tmp_path / "state.rows").stat().st_size > 1000
    monkeypatch.undo()
    resumed = cyclic(26, 12).convert(checkpoint=tmp_path / "state").facets
    whole = cyclic(26, 12).convert(client=client).facets
    assert len(resumed) == problems.cyclic_facets(26, 12)
    assert (resumed.A, resumed.b) == (whole.A, whole.b)


@pytest.mark.parametrize(
    ("name", "options"),
    [("vertices", []), ("facets", ["--count"]), ("nash", []), ("lcp", ["--json"])],
)
def test_the_command(client, tasks, tmp_path, capsys, name, options):
    start = problems.write_problem(tmp_path, name, 8) + options
    assert main(start) == 0
    expected = capsys.readouterr().out
    assert not tasks
    assert main([*start, "--scheduler", client.scheduler.address]) == 0
    assert sorted(capsys.readouterr().out.splitlines()) == sorted(expected.splitlines())
    assert tasks


def test_the_time_limit_holds_without_workers_and_a_lost_scheduler_is_reported():
    with local_cluster(n_workers=0) as empty, distributed.Client(empty) as client:
        with pytest.raises(ex.LimitReached, match="time limit") as limit:
            cyclic(8, 4).convert(client=client, time_limit=0.2)
        assert len(limit.value.partial) == 0
        with pytest.raises(ex.LimitReached, match="connection to the cluster was lost"):
            cyclic(8, 4).convert(client=client, progress=lambda _: client.close())


def test_bad_clients(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in (f"127.0.0.1:{deaf.getsockname()[1]}", "odd://"):
            with pytest.raises(ex.InputError, match="no Dask scheduler answers"):
                cyclic(8, 4).convert(client=address)
    with pytest.raises(ex.InputError, match="must be a Dask Client"):
        cyclic(8, 4).convert(client=4)
    with pytest.raises(ex.InputError, match="cannot use a cluster"):
        ex.lcp_solutions([[1]], [1], method="dd", client=4)
