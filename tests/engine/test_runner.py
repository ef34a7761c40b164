"""Threads, process pools, forks, progress and interruption on one machine."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Executor, ThreadPoolExecutor

import naive
import numpy as np
import pytest
from helpers import assert_array_equal

import tsboot
from tsboot import IID, bootstrap, jackknife, permutation_test
from tsboot.engine import Runner, Task

X = naive.ar1(0, 1500, 0.5)
JOBS = {
    "default": ("variance", None),
    "quantile": ("median", tsboot.StationaryBlocks()),
    "recursion": ("std", tsboot.ARResidual(2)),
    "fourier": (tsboot.Autocorrelation([1, 2]), tsboot.Norgaard()),
    "wild": ("variance", tsboot.DependentWild()),
    "callable": (lambda x: np.abs(x).mean(), tsboot.MovingBlocks()),
}


def replicates(job, **where):
    statistic, scheme = JOBS[job]
    return tsboot.bootstrap(X, statistic, scheme=scheme, n_resamples=299, rng=1, **where).replicates


def one_at_a_time(compute):
    """So costly that each replicate is a chunk."""
    return Task(compute, cost=1e9)


@pytest.mark.parametrize("job", JOBS)
def test_replicates_do_not_depend_on_the_workers(job, pool, handed_over):
    serial = replicates(job, workers=1)
    for where in ({"workers": 2}, {"workers": 5}, {"workers": -1}, {"executor": pool}):
        assert_array_equal(replicates(job, **where), serial)
    assert handed_over


def test_the_workers_asked_for_run_at_once():
    meeting = threading.Barrier(3, timeout=60)
    rows = Runner(workers=3).run(one_at_a_time(lambda i, j: np.array([meeting.wait()])), 3)
    assert sorted(rows) == [0, 1, 2]


def test_a_callable_gets_no_threads_unless_asked(handed_over):
    seen = set()
    tsboot.bootstrap(X, lambda x: seen.add(threading.get_ident()) or x.sum(), n_resamples=999, rng=0)
    assert seen == {threading.get_ident()} and not handed_over
    replicates("callable", workers=2)
    assert handed_over


def test_a_task_is_sent_about_once_to_each_process(pool):
    sent = []

    class Counting(Executor):
        _max_workers = 2

        def submit(self, function, token, payload, *rest):
            sent.append(payload is not None)
            return pool.submit(function, token, payload, *rest)

    rows = Runner(executor=Counting()).run(one_at_a_time(lambda i, j: np.arange(i, j)), 200)
    assert_array_equal(rows, np.arange(200))
    assert len(sent) >= 200
    assert sum(sent) <= 10


@pytest.mark.parametrize("where", ["serial", "threads", "processes"])
def test_an_error_comes_back_as_itself_with_its_replicate(where, pool):
    options = {"scheme": tsboot.CircularBlocks(5), "n_resamples": 299, "rng": 1}
    fatal = list(tsboot.resamples(X, **options))[137]

    def fragile(x):
        if np.array_equal(x, fatal):
            raise KeyError("mine")
        return x.mean()

    place = {"serial": {}, "threads": {"workers": 3}, "processes": {"executor": pool}}[where]
    with pytest.raises(KeyError, match="mine") as caught:
        tsboot.bootstrap(X, fragile, **options, **place)
    assert caught.value.__notes__ == ["Raised in replicate 137."]


@pytest.mark.parametrize("remote", [False, True])
def test_an_error_cancels_the_rest(remote, pool, tmp_path):
    def compute(start, stop):
        (tmp_path / str(start)).touch()
        if start >= 3:
            raise KeyError("mine")
        return np.zeros(1)

    with pytest.raises(KeyError, match="mine"):
        Runner(workers=3, executor=pool if remote else None).run(one_at_a_time(compute), 1000)
    assert 4 <= len(list(tmp_path.iterdir())) <= 6


def test_ctrl_c_stops_at_the_running_chunk():
    started, interrupted = [], threading.Event()

    def compute(start, stop):
        started.append(start)
        if threading.current_thread() is threading.main_thread():
            interrupted.set()
            signal.raise_signal(signal.SIGINT)
        interrupted.wait(60)
        return np.sort(np.sin(np.arange(10**5)))[:1]

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            Runner(workers=2).run(one_at_a_time(compute), 1000)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(started) < 100
    assert_array_equal(replicates("default", workers=2), replicates("default", workers=1))


def test_a_long_job_is_cut_into_short_chunks():
    assert 0 < Task(np.arange, cost=1e6).chunk(10**7) * 1e6 <= 1e8


def test_calls_from_several_threads_at_once():
    jobs = [*JOBS, "fourier", "fourier"]
    with ThreadPoolExecutor(len(jobs)) as callers:
        found = list(callers.map(lambda job: replicates(job, workers=2), jobs))
    for job, rows in zip(jobs, found, strict=True):
        assert_array_equal(rows, replicates(job, workers=1))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_work_after_a_fork():
    expected = replicates("fourier", workers=3)

    def in_child():
        test_the_workers_asked_for_run_at_once()
        assert_array_equal(replicates("fourier", workers=3), expected)

    child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0


@pytest.mark.parametrize("progress", [True, False, None])
def test_progress_goes_to_standard_error_on_request(progress, capsys):
    replicates("callable", progress=progress)
    out, err = capsys.readouterr()
    assert out == ""
    assert ("/299" in err) == bool(progress)


def test_progress_appears_by_itself_on_a_terminal_that_has_waited(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr("tsboot.engine.progress._PATIENCE", 0)
    replicates("callable")
    assert "/299" in capsys.readouterr().err


@pytest.mark.parametrize("where", [{"workers": 0}, {"workers": 1.5}, {"executor": "cluster"}])
def test_bad_places(where):
    with pytest.raises(tsboot.TsbootError, match=f"^{next(iter(where))}="):
        replicates("default", **where)


def test_a_small_job_is_not_handed_to_threads(monkeypatch):
    monkeypatch.setattr("tsboot.engine.threads._pool", lambda: pytest.fail("a thread was asked for"))
    x = np.random.default_rng(0).normal(size=50)
    assert len(bootstrap(x, scheme=IID(), n_resamples=200, workers=4).replicates) == 200
    assert len(jackknife(x, workers=4).replicates) == 50
    assert len(permutation_test((x[:25], x[25:]), n_resamples=200, workers=4).null_distribution) == 200
