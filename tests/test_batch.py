"""Many problems at once: on threads, on processes and on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from instances import tiny

import coverpack
from benchmarks.families import FAMILIES

PROBLEMS = [tiny(seed) for seed in range(40)]


def outcomes(results):
    return [(result.status, result.objective) for result in results]


def test_order_is_kept_and_progress_is_counted():
    calls = []
    results = coverpack.solve_many(iter(PROBLEMS), progress=lambda *call: calls.append(call))
    assert outcomes(results) == outcomes(map(coverpack.solve, PROBLEMS))
    assert [result.problem for result in results] == PROBLEMS
    assert calls == [(finished, 40) for finished in range(41)]


def test_the_bar(capsys):
    coverpack.solve_many(PROBLEMS, progress=True)
    assert "40/40" in capsys.readouterr().err


def test_a_failure_takes_the_place_of_its_result_only():
    first, second, third, fourth = coverpack.solve_many(
        [dict(demand=1, upper=2), dict(demand=1), "text", PROBLEMS[0]]
    )
    assert first.status == "optimal"
    assert "upper is required" in str(second)
    assert isinstance(third, ValueError)
    assert fourth.objective == coverpack.solve(PROBLEMS[0]).objective


@pytest.mark.parametrize("options", [dict(gap=-1), dict(method="x"), dict(executor=4), dict(progress="yes")])
def test_a_wrong_option_is_one_error(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        coverpack.solve_many(PROBLEMS, **options)


def test_ctrl_c_stops_running_solves_and_keeps_the_finished():
    def interrupt(finished, total):
        if finished == 1:
            raise KeyboardInterrupt

    endless = FAMILIES["correlated"](300, 12, 0)
    with pytest.raises(coverpack.BatchInterrupted) as stop:
        coverpack.solve_many([PROBLEMS[0], endless, endless, endless], progress=interrupt)
    assert [type(result) for result in stop.value.results] == [coverpack.Result] + 3 * [CancelledError]


def test_an_executor_that_is_shut_down_drops_the_waiting_problems():
    pool, busy = ThreadPoolExecutor(1), threading.Event()
    pool.submit(busy.wait)

    def shut_down(finished, total):
        pool.shutdown(wait=False, cancel_futures=True)
        busy.set()

    results = coverpack.solve_many(PROBLEMS[:3], pool, progress=shut_down)
    assert [type(result) for result in results] == 3 * [CancelledError]


def test_processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert outcomes(coverpack.solve_many(PROBLEMS, pool)) == outcomes(map(coverpack.solve, PROBLEMS))


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_dask_cluster_that_loses_a_worker_midway():
    """Dask leaves the killed worker's sockets to the garbage collector, hence the warnings."""
    distributed = pytest.importorskip("distributed")
    problems = [coverpack.from_dict(FAMILIES["orders"](150, 5, seed)) for seed in range(60)]
    settings = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with (
        distributed.LocalCluster(
            **settings, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        workers = list(client.run(os.getpid).values())

        def kill_one(finished, total):
            if finished == 5:
                os.kill(workers.pop(), signal.SIGKILL)

        results = coverpack.solve_many(problems, client.get_executor(), progress=kill_one)
    assert len(workers) == 1
    assert outcomes(results) == outcomes(map(coverpack.solve, problems))
