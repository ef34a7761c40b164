"""A user's own statistic on a DataFrame, and what reports say about it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tsboot
from tsboot import InferenceWarning

GENERATOR = np.random.default_rng(1)
TABLE = pd.DataFrame(
    {"r": GENERATOR.normal(size=240), "k": GENERATOR.choice([1, 2, 3], 240)},
    pd.date_range("1990", periods=240, freq="MS"),
)


def bootstrap(data, statistic, **options):
    return tsboot.bootstrap(data, statistic, **{"n_resamples": 199, "rng": 0} | options)


@pytest.mark.parametrize("wrap", [pd.Series, dict])
def test_entries_are_matched_by_label(wrap):
    order, scheme = TABLE.k.value_counts().index, tsboot.IID()
    found = bootstrap(TABLE, lambda t: wrap(t.k.value_counts()), scheme=scheme)
    expected = bootstrap(TABLE, lambda t: [np.sum(t.k == k) for k in order], scheme=scheme)
    assert_array_equal(found.replicates, expected.replicates)
    assert found.labels == tuple(str(float(k)) for k in order)


def test_entries_labelled_by_their_rows_are_taken_by_position():
    with pytest.warns(InferenceWarning, match="extreme"):
        found = bootstrap(TABLE[:30], lambda t: t.r.sort_values(), scheme=tsboot.IID())
    assert np.all(np.diff(found.replicates) >= 0)


def test_a_boolean_column_still_selects_rows():
    table = TABLE.assign(first=TABLE.k == 1)
    found, expected = (
        bootstrap(table, f) for f in (lambda t: t[t["first"]].r.mean(), lambda t: t.r[t.k == 1].mean())
    )
    assert_allclose(found.replicates, expected.replicates)


def test_reading_the_index_is_warned_of():
    table = TABLE.assign(r=TABLE.r + 3 * (TABLE.index.month == 6))
    with pytest.warns(InferenceWarning, match="reads the index"):
        bootstrap(table, lambda t: t.r[t.index.month == 6].mean())


def test_a_lagged_code_keeps_its_values():
    with pytest.warns(InferenceWarning, match="columns of their own"):
        result = bootstrap(TABLE, lambda t: t.r[t.k.shift() == 1].mean())
    assert isinstance(result.scheme, tsboot.SieveBlocks) and result.n_undefined == 0
    assert result.standard_error == pytest.approx(np.sqrt(1 / 80), rel=0.3)
    assert isinstance(bootstrap(TABLE, lambda t: t.r.autocorr()).scheme, tsboot.ARResidual)


def test_a_correlation_matrix_and_a_weekday_raise_no_doubt():
    result = bootstrap(TABLE.assign(weekday=np.arange(240) % 5), "correlation")
    assert_array_equal(np.diag(result.confidence_interval().low), 1)


def test_every_report_tells_of_too_few_resamples():
    result = bootstrap(TABLE.r, "mean", n_resamples=9)
    for report in (result.summary, result.to_dict, result.to_frame):
        with pytest.warns(InferenceWarning, match="9 resamples are too few"):
            report()
    assert "9 resamples are too few" in repr(result)


def test_a_sharpe_ratio_says_that_it_is_for_one_period():
    assert "Sharpe ratio" in (text := repr(bootstrap(TABLE.r, "sharpe"))) and "one period" in text


def test_entries_in_unlike_units_are_each_drawn_to_their_own_scale():
    ax = bootstrap(TABLE * [1, 1e-4], "mean").plot()
    assert_allclose(np.ptp(np.array(ax.collections[1].get_segments())[:, :, 1], axis=1), 2)
    assert ax.get_xticklabels()[1].get_text() == f"k = {1e-4 * TABLE.k.mean():.3g}"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("a.csv", "read_series"),
        (TABLE.assign(k="a"), "code it"),
        (tsboot.jackknife([1, 2, 4]), "real numbers"),
    ],
)
def test_a_wrong_kind_of_data_gets_its_own_remedy(data, words):
    with pytest.raises(TypeError, match=words):
        tsboot.bootstrap(data)
