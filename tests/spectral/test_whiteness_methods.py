import numpy as np
import pytest
from processes import Arma, ar1, at_lag
from statsmodels.tsa.api import ARIMA, AutoReg, acf
from studies import bands, whiteness

import tsboot


def draw(model, n=500, seed=0):
    return model(np.random.default_rng(seed), n)


@pytest.mark.parametrize("method", whiteness.METHODS)
def test_every_method_finds_correlation_and_says_where(method):
    x = draw(ar1(0.4))
    result = tsboot.whiteness_test(x, method=method, n_resamples=999, rng=0)
    assert 0 < result.pvalue < 0.01 and result.null == "no correlation"
    assert 1 in result.offending_lags or len(result.offending_frequencies)
    np.testing.assert_allclose(result.autocorrelations, acf(x, nlags=26)[1:], atol=1e-12)
    assert result.plot().get_title(loc="left").startswith("Not white")


@pytest.mark.parametrize("method", whiteness.METHODS)
def test_offenders_are_named_just_when_the_test_rejects(method):
    for seed in range(25):
        result = tsboot.whiteness_test(draw(ar1(0.12), seed=seed), method=method, n_resamples=199, rng=seed)
        assert (result.pvalue <= 0.05) == bool(len(result.offending_lags) + len(result.offending_frequencies))


def test_a_seasonal_lag_is_named():
    assert list(tsboot.whiteness_test(draw(Arma(at_lag(12, 0.4))), rng=0).offending_lags) == [12]


def test_twelve_points_get_three_lags():
    result = tsboot.whiteness_test(draw(Arma(), 12), rng=0)
    assert list(result.lags) == [1, 2, 3] and 0 < result.pvalue <= 1


def test_a_model_brings_its_fitted_parameters():
    x = draw(Arma((1, 0.5), (1, -0.7)))
    assert tsboot.whiteness_test(AutoReg(x, 2).fit(), lags=10, rng=0).fitted_parameters == 2
    result = tsboot.whiteness_test(ARIMA(1000 + x.cumsum(), order=(1, 1, 1)).fit(), rng=0)
    assert (result.fitted_parameters, result.n) == (2, 499)
    with pytest.raises(ValueError, match="lags=2"):
        tsboot.whiteness_test(x, lags=2, fitted_parameters=2)


def test_p_values_of_residuals_are_uniform_only_with_the_allowance():
    fits = [AutoReg(draw(Arma((1,), (1, -0.5, 0.2)), 300, seed), 2).fit() for seed in range(150)]
    options = {"method": "portmanteau", "lags": 10, "n_resamples": 99, "rng": 0}
    allowed, ignored = (
        np.mean([tsboot.whiteness_test(take(f), **options).pvalue for f in fits])
        for take in (lambda f: f, lambda f: f.resid)
    )
    assert abs(allowed - 0.5) < 0.07 and ignored > 0.6


def test_false_discoveries_are_controlled_across_columns():
    table = np.column_stack([draw(ar1(0.5 * (j < 3)), seed=j) for j in range(40)])
    tests = tsboot.whiteness_test(table, n_resamples=1999, rng=0)
    assert list(np.flatnonzero(tests.false_discovery_control() <= 0.05)) == [0, 1, 2]
    with pytest.warns(tsboot.InferenceWarning, match="n_resamples"):
        tsboot.whiteness_test(table, n_resamples=99, rng=0).false_discovery_control()


def test_small_size_study():
    ljung_box, ours = whiteness.rates("GARCH(0.15, 0.8)", 500, 400, ["auto"])
    assert 0.02 < ours < 0.085 and ljung_box > 0.2
    assert whiteness.rates("not white: moving average, 0.2 at lag 12", 500, 200, ["auto"])[1] > 0.72


@pytest.mark.parametrize(("method", "widest"), [("local", 1.65), ("ar_residual", 1.4)])
def test_small_coverage_study(method, widest):
    found = [bands.coverage(*item, 512, 60, method=method) for item in bands.MODELS.items()]
    band, width, pointwise = np.transpose(found)
    assert band.min() > 0.88 and 0.91 < band.mean() < 0.985
    assert width.mean() < widest and np.all((pointwise > 0.9) & (pointwise < 0.975))
