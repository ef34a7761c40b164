"""Where a result does the work that is asked of it later."""

import copy
import multiprocessing
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import naive
import numpy as np
import pytest
from helpers import assert_array_equal

import tsboot

X = naive.ar1(0, 300, 0.5)
OPTIONS = {"n_resamples": 199, "rng": 1}


class Counting(ThreadPoolExecutor):
    jobs = 0

    def submit(self, function, *arguments):
        self.jobs += bool(arguments)
        return super().submit(function, *arguments)


@pytest.fixture
def executor():
    with Counting(1) as counting:
        yield counting


def of_callable(function=lambda x: abs(x).mean(), **where):
    return tsboot.bootstrap(X, function, scheme=tsboot.CircularBlocks(5), **OPTIONS, **where)


def studentised(result):
    return result.confidence_interval(method="studentized")


LATER = {
    "studentised": (of_callable, studentised),
    "sieve": (
        lambda **where: tsboot.bootstrap(X, "variance", **OPTIONS, **where),
        lambda r: r.confidence_interval(),
    ),
    "band": (
        lambda **where: tsboot.spectrum(X, **OPTIONS, **where),
        lambda r: r.confidence_band(0.9, frequency_range=(0.1, 0.3)).low[
            (r.frequencies > 0.1) & (r.frequencies < 0.3)
        ],
    ),
    "regression": (
        lambda **where: tsboot.regress(X, naive.ar1(1, 300, 0.5), **OPTIONS, **where),
        lambda r: r.wald_test([[0, 1]]).pvalue,
    ),
}


@pytest.mark.parametrize(("make", "ask"), LATER.values(), ids=LATER)
def test_it_runs_on_the_executor_until_that_is_shut_down(make, ask, executor, monkeypatch):
    monkeypatch.setattr("tsboot.engine.runner._LATER_COST", 0)
    during, after, expected = make(executor=executor), make(executor=executor), ask(make())
    executor.jobs = 0
    assert_array_equal(ask(during), expected)
    assert executor.jobs
    executor.shutdown()
    assert_array_equal(ask(after), expected)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))])
def test_a_copy_works_alone(duplicate, executor):
    result = duplicate(of_callable(executor=executor))
    executor.jobs = 0
    assert studentised(result) == studentised(of_callable())
    assert executor.jobs == 0


def test_a_small_job_makes_no_trip(executor):
    result = tsboot.bootstrap(X, "mean", scheme=tsboot.CircularBlocks(5), executor=executor, **OPTIONS)
    executor.jobs = 0
    studentised(result)
    assert executor.jobs == 0


def test_an_error_of_the_users_is_not_taken_for_a_shutdown(executor, tmp_path):
    def fragile(x):
        if (tmp_path / "armed").exists() and "ThreadPool" in threading.current_thread().name:
            raise RuntimeError("cannot schedule new futures after shutdown")
        return abs(x).mean()

    result = of_callable(fragile, executor=executor)
    (tmp_path / "armed").touch()
    with pytest.raises(RuntimeError, match="cannot schedule"):
        studentised(result)


def test_the_executors_own_worker_does_not_wait_for_itself(executor):
    result = of_callable(executor=executor)
    assert executor.submit(studentised, result).result(60) == studentised(of_callable())


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_does_not_wait_for_its_parents_executor(executor):
    studentised(of_callable())
    child = multiprocessing.get_context("fork").Process(
        target=studentised, args=[of_callable(executor=executor)]
    )
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


def test_a_column_submits_nothing(executor, monkeypatch):
    monkeypatch.setattr("tsboot.engine.runner._LATER_COST", 0)
    spectra = tsboot.spectrum(np.column_stack([X, X[::-1]]), executor=executor, **OPTIONS)
    spectra.to_frame(0.9)
    assert executor.jobs == 2
