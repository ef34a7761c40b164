"""A real dask cluster of worker processes on this machine."""

import json
import os
import signal
import time
from contextlib import nullcontext, suppress

import naive
import numpy as np
import pytest
from click.testing import CliRunner
from helpers import assert_array_equal

import tsboot
from tsboot.cli.main import main
from tsboot.data import unpack
from tsboot.engine import Runner, Task, map_columns
from tsboot.errors import InputError

distributed = pytest.importorskip("distributed")

X = naive.ar1(0, 400, 0.5)
OPTIONS = {"n_resamples": 199, "rng": 1}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


CALLS = {
    "bootstrap": lambda **where: tsboot.bootstrap(X, "variance", **OPTIONS, **where).replicates,
    "callable": lambda **where: tsboot.bootstrap(X, lambda x: abs(x).mean(), **OPTIONS, **where).replicates,
    "spectrum": lambda **where: tuple(tsboot.spectrum(X, **OPTIONS, **where).confidence_band()),
    "whiteness": lambda **where: tsboot.whiteness_test(naive.ar1(1, 400, 0), **OPTIONS, **where).pvalue,
}


@pytest.fixture
def submitted(monkeypatch):
    """The keys of the tasks that any client submits."""
    keys, submit = [], distributed.Client.submit

    def recording(self, *arguments, **options):
        keys.append(options["key"])
        return submit(self, *arguments, **options)

    monkeypatch.setattr(distributed.Client, "submit", recording)
    return keys


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_cluster_gives_the_serial_result(call, client, submitted):
    assert_array_equal(call(executor=client), call(workers=1))
    assert submitted


@pytest.mark.parametrize("command", ["interval", "resample", "spectrum", "whiteness"])
def test_scheduler_option(command, client, submitted, tmp_path):
    np.savetxt(file := tmp_path / "x.csv", X, header="x", comments="")
    arguments = [command, str(file), "--seed", "1", "--resamples", "99", "--json"]
    remote = CliRunner().invoke(main, [*arguments, "--scheduler", client.scheduler.address])
    assert remote.exit_code == 0, remote.output
    assert json.loads(remote.stdout) == json.loads(CliRunner().invoke(main, arguments).stdout)
    assert submitted


def test_an_error_comes_back_as_itself_with_its_replicate(client):
    options = {"scheme": tsboot.CircularBlocks(5), **OPTIONS}
    fatal = list(tsboot.resamples(X, **options))[137]

    def fragile(x):
        if np.array_equal(x, fatal):
            raise KeyError("mine")
        return x.mean()

    with pytest.raises(KeyError, match="mine") as caught:
        tsboot.bootstrap(X, fragile, executor=client, **options)
    assert "Raised in replicate 137." in caught.value.__notes__


def test_an_error_cancels_the_rest(client, tmp_path):
    gate = distributed.Event("cancelled", client)

    def compute(start, stop):
        """The first range to start fails, and holds up the others until that has been reported."""
        try:
            (tmp_path / "failed").touch(exist_ok=False)
        except FileExistsError:
            (tmp_path / str(start)).touch()
            distributed.Event("cancelled").wait(60)
            return np.zeros(1)
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        Runner(executor=client).run(Task(compute, cost=1e9), 200)
    for _ in range(600):  # the cancellation is a message, which takes a moment to reach the workers
        if not (queued := sum(client.run(lambda dask_worker: len(dask_worker.state.ready)).values())):
            break
        time.sleep(0.05)
    gate.set()
    assert queued == 0
    assert len(list(tmp_path.iterdir())) <= 3


def test_a_worker_that_dies_mid_run_changes_nothing(client, tmp_path):
    options, caller = {"scheme": tsboot.CircularBlocks(5), "n_resamples": 999, "rng": 1}, os.getpid()
    fatal, died = list(tsboot.resamples(X, **options))[500], tmp_path / "died"

    def mortal(x):
        if os.getpid() != caller and np.array_equal(x, fatal) and not died.exists():
            died.touch()
            os._exit(1)
        return x.mean()

    found = tsboot.bootstrap(X, mortal, executor=client, **options)
    assert died.exists()
    assert_array_equal(found.replicates, tsboot.bootstrap(X, mortal, **options).replicates)


GRID = np.random.default_rng(0).normal(size=(100, 8, 12))


@pytest.mark.filterwarnings("ignore::tsboot.InferenceWarning")
@pytest.mark.parametrize("chunks", [None, (-1, 1, 6), (25, -1, -1)])
def test_a_grid_on_a_cluster_gives_the_serial_results(chunks, client, watched):
    xr = pytest.importorskip("xarray")
    gathered = xr.DataArray(GRID[:, :2], dims=("time", "lat", "lon"))
    lazy, made = watched(gathered.values, chunks or -1)
    found = tsboot.whiteness_test(
        gathered.copy(data=lazy) if chunks else gathered, executor=client, **OPTIONS
    )
    expected = tsboot.whiteness_test(gathered, workers=1, **OPTIONS)
    assert list(found) == list(expected)
    np.testing.assert_allclose(found.statistic, expected.statistic, rtol=1e-9)
    assert_array_equal(found.pvalue, expected.pvalue)
    if chunks:
        assert os.getpid() not in made()[0]


@pytest.mark.parametrize("named", [True, False], ids=["given", "default"])
def test_chunks_stay_on_the_workers_and_are_not_held_together(named, client, watched):
    lazy, made = watched(GRID, (-1, 2, 2))
    table = unpack(lazy, "x", 0, lazy=True)[0]
    with nullcontext() if named else client.as_current():
        found = map_columns(
            lambda first, columns: (os.getpid(), columns.sum(axis=0)),
            table,
            4,
            Runner(executor=client if named else None),
        )
    np.testing.assert_allclose(np.concatenate([total for _, total in found]), GRID.sum(axis=0).ravel())
    processes, places, shares = made()
    assert os.getpid() not in {*processes, *(process for process, _ in found)}
    assert sorted(places) == list(range(24))
    assert shares.max() < 0.4


def test_a_bad_column_is_an_input_error_on_a_cluster_too(client, watched):
    values = GRID[:, 0].copy()
    values[:, 7] = 1.0
    for table in (values, watched(values, (-1, 3))[0]):
        with pytest.raises(InputError, match="Column 7 of x is constant"):
            tsboot.whiteness_test(table, executor=client, **OPTIONS)


@pytest.mark.parametrize("chunks", [None, (50, 24)], ids=["in memory", "in chunks"])
def test_a_worker_killed_amid_a_table_changes_nothing(chunks, client, watched, tmp_path):
    values, killed = GRID.reshape(100, -1), tmp_path / "killed"

    def mortal(first, columns):
        if first == 48 and not killed.exists():
            killed.touch()
            distributed.get_worker()  # raises anywhere else
            os.kill(os.getpid(), signal.SIGKILL)
        return columns.sum(axis=0)

    found = map_columns(mortal, watched(values, chunks)[0] if chunks else values, 4, Runner(executor=client))
    assert killed.exists()
    np.testing.assert_allclose(np.concatenate(found), values.sum(axis=0))


@pytest.mark.filterwarnings("ignore::tsboot.InferenceWarning")
def test_the_intervals_of_a_chunked_xarray_outlive_a_worker(client, watched, tmp_path):
    lazy, made = watched(GRID, (-1, 4, 4))
    armed = tmp_path / "armed"

    def mortal(chunk):
        with suppress(FileNotFoundError):
            armed.unlink()
            distributed.get_worker()  # raises anywhere else
            os.kill(os.getpid(), signal.SIGKILL)
        return chunk

    xarray = pytest.importorskip("xarray")
    grid = xarray.DataArray(lazy.map_blocks(mortal, meta=lazy._meta), dims=("time", "lat", "lon"))
    result = tsboot.bootstrap(grid, executor=client, **OPTIONS)
    armed.touch()
    found = result.confidence_interval()
    assert not armed.exists()
    np.testing.assert_allclose(found, tsboot.bootstrap(GRID, axis=0, **OPTIONS).confidence_interval(), 1e-5)
    assert os.getpid() not in made()[0]


def test_later_work_runs_on_the_cluster_until_its_client_is_closed(client, submitted):
    def fresh(**where):
        return tsboot.bootstrap(
            X, lambda x: abs(x).mean(), scheme=tsboot.CircularBlocks(5), **OPTIONS, **where
        )

    expected = fresh().confidence_interval(method="studentized")
    with distributed.Client(client.scheduler.address, set_as_default=False) as own:
        during, after = fresh(executor=own), fresh(executor=own)
        submitted.clear()
        assert during.confidence_interval(method="studentized") == expected
        assert submitted
    submitted.clear()
    assert after.confidence_interval(method="studentized") == expected
    assert not submitted
