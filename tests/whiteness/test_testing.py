"""Each method of the whiteness test."""

import numpy as np
import pandas as pd
import pytest
from helpers import assert_allclose, draw
from processes import Arma, ar1, at_lag
from statsmodels.tsa.api import acf
from studies import whiteness

import tsboot


@pytest.mark.parametrize("method", whiteness.METHODS)
def test_every_method_finds_correlation_and_says_where(method):
    x = draw(ar1(0.4), 500)
    result = tsboot.whiteness_test(x, method=method, n_resamples=999, rng=0)
    assert 0 < result.pvalue < 0.01 and result.null == "no correlation"
    assert 1 in result.offending_lags or len(result.offending_frequencies)
    assert_allclose(result.autocorrelations, acf(x, nlags=26)[1:], atol=1e-12)
    assert result.plot().get_title(loc="left").startswith("Not white")


@pytest.mark.parametrize("method", whiteness.METHODS)
def test_offenders_are_named_just_when_the_test_rejects(method):
    verdicts = set()
    for seed in range(25):
        result = tsboot.whiteness_test(
            draw(ar1(0.12), 500, seed=seed), method=method, n_resamples=199, rng=seed
        )
        named = bool(len(result.offending_lags) + len(result.offending_frequencies))
        assert result.pvalue <= 0.05 if named else result.pvalue > 0.05
        verdicts.add(named)
    assert verdicts == {False, True}


def test_a_seasonal_lag_is_named():
    assert list(tsboot.whiteness_test(draw(Arma(at_lag(12, 0.4)), 500), rng=0).offending_lags) == [12]


def test_twelve_points_get_three_lags():
    result = tsboot.whiteness_test(draw(Arma(), 12), rng=0)
    assert list(result.lags) == [1, 2, 3] and 0 < result.pvalue <= 1


def test_false_discoveries_are_controlled_across_columns():
    table = np.column_stack([draw(ar1(0.5 * (j < 3)), 500, seed=j) for j in range(40)])
    tests = tsboot.whiteness_test(table, n_resamples=1999, rng=0)
    assert list(np.flatnonzero(tests.false_discovery_control() <= 0.05)) == [0, 1, 2]
    with pytest.warns(tsboot.InferenceWarning, match="Use n_resamples=3999"):
        tsboot.whiteness_test(table, n_resamples=99, rng=0).false_discovery_control()


def test_small_size_study():
    ljung_box, ours = whiteness.rates("GARCH(0.15, 0.8)", 500, 400, ["auto"])
    assert 0.02 < ours < 0.085 and ljung_box > 0.2
    assert whiteness.rates("not white: moving average, 0.2 at lag 12", 500, 200, ["auto"])[1] > 0.72


@pytest.mark.parametrize("method", ["cumulative_periodogram", "band"])
def test_many_lags_go_through_a_transform_that_equals_the_table(method, monkeypatch):
    x = np.random.default_rng(0).normal(size=3000)
    by_transform = tsboot.whiteness_test(x, method=method, lags=301, n_resamples=99, rng=0)
    monkeypatch.setattr("tsboot.whiteness.criteria.TABULATED", 301)
    by_table = tsboot.whiteness_test(x, method=method, lags=301, n_resamples=99, rng=0)
    assert by_transform.statistic == pytest.approx(by_table.statistic)
    assert by_transform.pvalue == by_table.pvalue


def mixed_table():
    """Columns that are stacked, columns with gaps and fewer lags, and columns that are shuffled."""
    rng = np.random.default_rng(0)
    table = rng.normal(size=(260, 9))
    table[1:, 1] += 0.5 * table[:-1, 1]
    table[:, 2] = table[:, 2] > 1.6
    table[:, 3] = np.exp(table[:, 3])
    table[:, 4:7][rng.random((260, 3)) < [0.02, 0.2, 0.22]] = np.nan
    table[:70, 7] = np.nan
    return table


@pytest.mark.parametrize("fitted", [0, 2])
@pytest.mark.parametrize("method", whiteness.METHODS)
def test_a_column_is_tested_as_it_would_be_alone(method, fitted, monkeypatch):
    monkeypatch.setattr("tsboot.whiteness.analysis._SCORES", 4 * 299)
    table = mixed_table()
    options = {"method": method, "fitted_parameters": fitted, "n_resamples": 299, "nan_policy": "omit"}
    for j, test in tsboot.whiteness_test(table, rng=0, **options).items():
        alone = tsboot.whiteness_test(table[:, j], rng=test.seed, **options)
        assert str(test) == str(alone) and test.pvalue == alone.pvalue
        assert_allclose(test.limits, alone.limits, rtol=1e-6)


def test_the_frame_of_a_table_holds_those_of_its_columns():
    table = pd.DataFrame(mixed_table(), columns=list("zyxwvutsr"))
    tests = tsboot.whiteness_test(table, n_resamples=99, rng=0, nan_policy="omit")
    expected = pd.concat({name: test.to_frame() for name, test in tests.items()}, names=["column"])
    pd.testing.assert_frame_equal(tests.to_frame(), expected)
