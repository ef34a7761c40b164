"""Lag products, autoregressions, summaries of replicates and Fourier transforms."""

import sys

import naive
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter
from statsmodels.regression.linear_model import burg, yule_walker
from statsmodels.tsa.api import VAR
from statsmodels.tsa.ar_model import AutoReg

from tsboot import autoregression, fourier
from tsboot.core import ar, lags, spreads

sizes = st.integers(1, 40) | st.sampled_from([lags.TILE - 1, lags.TILE, lags.TILE + 3])
partial_rows = st.lists(st.floats(-0.9, 0.9), min_size=1, max_size=7).map(np.array)


def noise(*shape):
    return np.random.default_rng(shape).normal(size=shape)


@given(sizes, st.integers(0, 13))
def test_lag_products(n, max_lag):
    x, y = noise(2, n)
    expected = naive.lag_products(x, y, max_lag)
    assert_allclose(lags.covariances(x[None], y[None], max_lag)[0], expected / n, atol=1e-12)
    cut = [naive.lag_products(x, y, max_lag, *ends) for ends in ((0, n // 3), (n // 3, n))]
    assert_allclose(lags.block_products(x, y, max_lag, np.array([0, n // 3, n])), cut, atol=1e-10)


@given(st.integers(1, 3), st.integers(6, 30), st.integers(0, 5))
def test_lagged_gram(count, n, order):
    columns = noise(count, n)
    shifted = np.stack([columns[:, order - i : n - i] for i in range(order + 1)], axis=1)
    assert_allclose(
        lags.lagged_gram(columns, order), np.einsum("ait,bjt->aibj", shifted, shifted), atol=1e-11
    )


def test_combine_does_not_depend_on_the_batch():
    weights, table = noise(9, 37), noise(37, 5)
    assert_allclose(lags.combine(weights, table), weights @ table, atol=1e-12)
    assert_array_equal(lags.combine(weights[4:5], table), lags.combine(weights, table)[4:5])


@given(st.integers(20, 300), st.integers(0, 9), st.floats(-0.99, 0.99))
def test_burg(n, order, coefficient):
    batch = np.array([naive.ar1(seed, n, coefficient) for seed in (0, 1)])
    assert_allclose(ar.burg(batch, order), [naive.burg(x, order) for x in batch], atol=1e-9)


@pytest.mark.parametrize("level", [1e-3, 1e-6, 1e-8])
def test_burg_keeps_its_digits_on_a_near_deterministic_series(level):
    x = np.sin(0.3 * np.arange(400)) + level * noise(400)
    assert_allclose(ar.burg(x[None], 10)[0], naive.burg(x, 10), atol=1e-6)
    assert ar._burg_by_products(x, naive.lag_products(x, x, 10), np.empty((3, 12)), np.empty(10)) == (
        level == 1e-3
    )


@pytest.mark.parametrize("x", [np.zeros(40), np.resize([1.0, -1.0], 40)])
def test_fits_of_an_exactly_predictable_series_stay_stationary(x):
    assert np.all(np.abs(ar.burg(x[None], 5)) < 1)
    assert np.all(np.abs(ar.levinson(lags.covariances(x[None], x[None], 5))) < 1)


@given(partial_rows, st.integers(10, 500), st.floats(1, 7))
def test_orders(partials, n, penalty):
    scores, row = naive.criteria(partials, n, penalty), partials[None]
    assert_allclose(ar.coefficients(row)[0], naive.coefficients(partials), atol=1e-12)
    assert_array_equal(ar.truncate(row, n, penalty)[0], partials * (np.arange(row.size) < scores.argmin()))
    ratios = [
        np.prod(1 - partials[:k] ** 2) / (1 - naive.coefficients(partials[:k]).sum()) ** 2
        for k in range(len(scores))
    ]
    expected = np.exp(np.average(np.log(ratios), weights=np.exp((scores.min() - scores) / 2)))
    assert_allclose(ar.long_run_ratios(row, n, penalty), expected, rtol=1e-6)


@given(sizes, st.integers(0, 4))
def test_residuals(n, order):
    x, a = noise(n), noise(4) * (np.arange(4) < order)
    expected = lfilter([1, *-a], 1, x) * (np.arange(n) >= order)
    assert_allclose(ar.residuals(x[None], a[None])[0], expected, atol=1e-12)


@given(st.sampled_from([1, 3, 33]), st.sampled_from([1, 5, 129]), st.integers(1, 3), st.integers(0, 3))
def test_recurse(count, size, columns, order):
    shocks, a, past = noise(count, size, columns), noise(order, columns, columns) / 9, noise(order, columns)
    expected = [naive.recurse(rows, a, past) for rows in shocks]
    ar.recurse(shocks, a, past)
    assert_allclose(shocks, expected, atol=1e-11)


@pytest.mark.parametrize("order", [1, 2, 6])
@pytest.mark.filterwarnings("ignore:yule_walker currently returns:FutureWarning")
def test_fits_match_statsmodels(order):
    x = naive.ar1(0, 300, 0.7) + 10
    expected = {
        "burg": burg(x, order)[0],
        "yule_walker": next(iter(yule_walker(x, order, method="mle"))),
        "least_squares": AutoReg(x - x.mean(), order, trend="n").fit().params,
    }
    for method, a in expected.items():
        model = autoregression.fit(x[:, None], order, method=method)
        residuals = lfilter([1, *-a], 1, x)[order:]
        assert_allclose(model.coefficients.ravel(), a, atol=1e-10)
        assert_allclose(model.residuals.ravel(), residuals - residuals.mean(), atol=1e-9)
        assert_allclose(model.radius, np.abs(np.roots([1, *-a])).max())


@pytest.mark.parametrize("n", [200, 9000])
def test_vector_fit_matches_statsmodels(n):
    a = np.array([[[0.5, 0.2], [0, 0.3]], [[-0.4, 0], [0.3, 0.2]]])
    rows = naive.recurse(noise(n, 2), a, np.zeros((2, 2))) * [1, 100]
    model = autoregression.fit(rows, criterion="bic")
    assert_allclose(model.coefficients, VAR(rows - rows.mean(axis=0)).fit(2, trend="n").coefs, rtol=1e-7)


@given(st.integers(1, 9), st.integers(2, 20))
def test_spreads(count, columns):
    draws, (centre, below, above) = noise(count, columns), np.exp(noise(3, columns)) / 3
    down, up = np.maximum(centre - draws, 0), np.maximum(draws - centre, 0)
    assert_allclose(spreads.sided_squares(draws, centre), [(down**2).sum(axis=0), (up**2).sum(axis=0)])
    expected = (down / below + up / above)[:, 1:].max(axis=1)
    assert_allclose(spreads.largest_sizes(draws, centre, below, above, 1, columns), expected)


@pytest.fixture(params=["pyfftw", "scipy"])
def backend(request, monkeypatch):
    if request.param == "scipy":
        monkeypatch.setitem(sys.modules, "pyfftw", None)
    else:
        pytest.importorskip("pyfftw")
    fourier._fftw.cache_clear()
    assert (fourier._fftw() is None) == (request.param == "scipy")
    yield
    fourier._fftw.cache_clear()


@pytest.mark.parametrize("n", [2, 7, 64, 1009, 8200])
def test_transforms_match_numpy(backend, n):
    x = noise(3, 4, n)
    half = fourier.rfft(x)
    assert_allclose(fourier.irfft(half, n), x, atol=1e-12)
    assert_allclose(half, np.fft.rfft(x), atol=1e-9)
    assert_array_equal(fourier.rfft(x[2, 1]), half[2, 1])
    assert_allclose(fourier.power(x, 2 * n + 1), np.abs(np.fft.rfft(x, 2 * n + 1)) ** 2, atol=1e-7)
    assert_allclose(fourier.convolve(x, noise(2))[1, 1], np.convolve(x[1, 1], noise(2), "valid"), atol=1e-11)
