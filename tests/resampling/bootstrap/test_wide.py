"""A wide table, taken in groups of columns, gives what it gives when it is taken whole."""

import pickle
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import naive
import numpy as np
import pandas as pd
import pytest
from helpers import assert_allclose, assert_array_equal, normals, quietly

import tsboot
from tsboot.resampling.bootstrap import groups
from tsboot.resampling.bootstrap.wide import WideResult

TABLE = np.column_stack([naive.ar1(j, 120, 0.1 * j) for j in range(7)])
TABLE[:, 1] += 3 * np.cos(np.arange(120))
TABLE[:, 2] = np.arange(120) % 17 == 0


@pytest.fixture
def both(monkeypatch):
    """The result for the whole table, and that for groups of three columns."""

    def run(table, *arguments, **options):
        call = {"n_resamples": 199, "rng": 1} | options
        whole = tsboot.bootstrap(table, *arguments, **call)
        with monkeypatch.context() as patch:
            for name, value in (("_FEWEST", 0), ("_KEPT", 0), ("_WIDTH", 3)):
                patch.setattr(groups, name, value)
            return whole, tsboot.bootstrap(table, *arguments, **call)

    return run


def assert_same(whole, wide, **form):
    assert isinstance(wide, WideResult) and not isinstance(whole, WideResult)
    assert_allclose(wide.confidence_interval(0.9, **form), whole.confidence_interval(0.9, **form), 1e-5, 1e-9)
    null = whole.estimate + whole.standard_error
    assert_allclose(wide.test(null, **form).pvalue, whole.test(null, **form).pvalue, 1e-4)


@quietly
@pytest.mark.parametrize(
    "statistic",
    ["mean", "std", "sharpe", "median", tsboot.Quantile([0.3, 0.6]), tsboot.Autocorrelation([1, 3])],
    ids=str,
)
def test_every_report_is_the_same(both, statistic):
    whole, wide = both(TABLE, statistic)
    assert_same(whole, wide)
    assert wide.summary() == whole.summary()
    pd.testing.assert_frame_equal(wide.to_frame(), whole.to_frame(), rtol=1e-5)
    assert_allclose(wide.replicates, whole.replicates, atol=1e-12)
    assert_allclose(wide.confidence_band(0.8), whole.confidence_band(0.8), 1e-5, 1e-9)


@quietly
@pytest.mark.parametrize(
    "scheme",
    [
        tsboot.IID(),
        tsboot.StationaryBlocks(),
        tsboot.MovingBlocks(5),
        tsboot.SeasonalBlocks(period=4),
        tsboot.TaperedBlocks(),
        tsboot.Wild(),
        tsboot.Bayesian(),
    ],
    ids=repr,
)
def test_every_group_draws_the_same_rows(both, scheme):
    whole, wide = both(np.delete(TABLE, 2, axis=1), scheme=scheme)
    assert wide.scheme.block_length == pytest.approx(whole.scheme.block_length)
    assert_same(whole, wide)
    assert_allclose(wide.effective_size, whole.effective_size, 1e-6)


@quietly
def test_a_method_that_gives_way_in_one_group_is_named(both):
    whole, wide = both(TABLE, scheme=tsboot.SeasonalBlocks(12, period=4))
    assert (
        wide.confidence_interval().method
        == f"symmetric; for some columns {whole.confidence_interval().method}"
    )


@quietly
@pytest.mark.parametrize("form", [{"method": "bca"}, {"alternative": "less"}, {"transform": "log"}], ids=str)
def test_other_forms_of_interval(both, form):
    assert_same(*both(TABLE + 9), **form)


@quietly
def test_grids_dates_gaps_and_strata(both):
    whole, wide = both(
        np.moveaxis(TABLE[:, :6].reshape(120, 2, 3), 0, 2), tsboot.Quantile([0.4, 0.5]), axis=2
    )
    assert wide.labels == whole.labels and wide.estimate.shape == (2, 2, 3)
    assert_same(whole, wide)
    frame = pd.DataFrame(TABLE, pd.date_range("2001", periods=120), list("abcdefg"))[::-1].copy()
    frame.iloc[5, 0] = frame.iloc[40, 6] = np.nan
    whole, wide = both(frame, nan_policy="omit")
    assert wide.n == 118 and wide.labels == whole.labels
    assert_same(whole, wide)
    assert_same(*both(TABLE, strata=np.arange(120) // 60))


@quietly
def test_constant_columns_and_undefined_replicates(both):
    table = TABLE.copy()
    table[:, :3] = 2.5
    whole, wide = both(table)
    assert_allclose(wide.confidence_interval(), whole.confidence_interval(), 1e-5)
    assert wide.confidence_interval().method == "sieve"
    table[:, :3] = TABLE[:, :3]
    table[:, 6] = np.arange(120) % 40 == 0
    whole, wide = both(table, "sharpe", scheme=tsboot.IID())
    assert wide.n_undefined == whole.n_undefined > 0
    assert np.isfinite(wide.confidence_band(0.5)).all()


def test_warnings_name_the_column_and_are_few(monkeypatch):
    monkeypatch.setattr(groups, "_KEPT", 0)
    table = normals(60, 900)
    table[:, :128] = 4.0
    table[:, 130::128] += np.arange(60)[:, None]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tsboot.bootstrap(table, n_resamples=49, rng=0, axis=0)
    text = " ".join(str(each.message) for each in caught)
    assert "Column '130' has a trend" in text and "more warnings" in text
    assert "degenerate" not in text


def test_a_flaw_is_counted_over_the_whole_table(monkeypatch):
    monkeypatch.setattr(groups, "_KEPT", 0)
    table = normals(60, 300)
    table[9, 0] = table[4, 299] = np.nan
    with pytest.raises(tsboot.TsbootError, match="in 2 of 60 rows, the first at position 4"):
        tsboot.bootstrap(table)
    table[7, 200] = np.inf
    with pytest.raises(tsboot.TsbootError, match="infinite at position 7"):
        tsboot.bootstrap(table, nan_policy="omit")


@quietly
def test_it_outlives_its_executor_its_data_and_its_process(both):
    table = TABLE.copy()
    with ThreadPoolExecutor(2) as pool:
        whole, wide = both(table, executor=pool)
        assert_same(whole, wide)
    table[:] = 0
    assert_same(whole, pickle.loads(pickle.dumps(wide)), method="basic")
    assert_same(whole, wide, method="percentile")


@quietly
def test_a_dask_array_is_taken_by_its_chunks():
    import dask.array
    import xarray as xr

    widths = []

    def read(chunk):
        widths.append(chunk.shape[1])
        return chunk

    lazy = dask.array.from_array(TABLE, (50, 2)).map_blocks(read, meta=TABLE[:0, :0])
    wide, whole = (
        tsboot.bootstrap(xr.DataArray(values, dims=("time", "site")), n_resamples=199, rng=1)
        for values in (lazy, TABLE)
    )
    assert_same(whole, wide)
    assert wide._groups.table.chunks == lazy.chunks and max(widths) == 2


@quietly
def test_the_replicates_of_a_wide_table_are_never_all_held():
    table = normals(40, 2500)
    tsboot.bootstrap(table[:, :2], rng=0).confidence_interval()
    tracemalloc.start()
    result = tsboot.bootstrap(table, n_resamples=4999, rng=0, axis=0, workers=1)
    low, high = result.confidence_interval()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert most < table.shape[1] * 4999 * 8 / 3
    assert 0.93 < np.mean((low < 0) & (high > 0)) < 0.975
    assert_array_equal(result.estimate, table.mean(axis=0))
