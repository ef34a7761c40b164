import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes import Arma, ar1
from scipy import signal

import tsboot
from tsboot.spectral.bands.methods import METHODS
from tsboot.spectral.grid import Grid

PEAKED = Arma((1,), (1, -1.3, 0.8))
WINDOWS = {
    "bartlett": lambda u: max(1 - u, 0),
    "parzen": lambda u: 1 - 6 * u**2 + 6 * u**3 if u <= 0.5 else 2 * max(1 - u, 0) ** 3,
    "tukey_hanning": lambda u: np.cos(np.pi * u / 2) ** 2 * (u < 1),
    "quadratic_spectral": lambda u: (
        25 / (12 * np.pi**2 * u**2) * (np.sinc(1.2 * u) - np.cos(1.2 * np.pi * u))
    ),
}


def draw(model=PEAKED, n=400, seed=0):
    return model(np.random.default_rng(seed), n)


def formula(z, window, lag, frequencies):
    terms = [
        WINDOWS[window](s / lag) * (z[s:] @ z[:-s]) * np.cos(2 * np.pi * frequencies * s)
        for s in range(1, len(z))
    ]
    return (z @ z + 2 * np.sum(terms, axis=0)) / len(z)


@given(
    st.sampled_from([2, 3, 16, 97, 100, 1009]), st.sampled_from(["constant", "linear"]), st.floats(0.1, 1e4)
)
def test_periodogram_equals_scipys(n, detrend, fs):
    x = draw(n=n) + 5
    for ours, theirs in zip(
        tsboot.periodogram(x, fs=fs, detrend=detrend), signal.periodogram(x, fs, detrend=detrend), strict=True
    ):
        np.testing.assert_allclose(ours, theirs, rtol=1e-8, atol=1e-18)


@pytest.mark.parametrize("n", [200, 201])
def test_a_unit_sine_has_power_one_half(n):
    frequencies, density = tsboot.periodogram(np.sin(2 * np.pi * 10 * np.arange(n) / n), fs=8)
    assert density.sum() * frequencies[1] == pytest.approx(0.5)


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize("frequencies", [None, [0, 0.123, 2]])
def test_textbook_estimate_equals_its_formula(window, frequencies):
    x = draw(ar1(0.3), 150) + 3
    s = tsboot.spectrum(
        x, fs=4, window=window, lag=9.5, prewhiten=False, method="chi2", frequencies=frequencies
    )
    np.testing.assert_allclose(
        s.density, 2 * formula(x - x.mean(), window, 9.5, s.frequencies / 4) / 4, rtol=1e-10
    )


def test_subsamples_are_the_estimate_on_each_window():
    x = draw(ar1(0.3), 216)
    s = tsboot.spectrum(x, prewhiten=False, method="subsampling", length=27)
    z, whole = x - x.mean(), s.density / 2
    windows = [formula(z[i : i + 27], "bartlett", 6, s.frequencies) for i in range(190)]
    assert s.lag == 12
    np.testing.assert_allclose(
        s._errors.inner.draws(), (27 / 189) ** (1 / 3) * np.log(windows / whole), atol=1e-10
    )


def test_terms_beyond_the_transform_fold_onto_it():
    terms, grid = draw(n=50), Grid.uniform(16)
    np.testing.assert_allclose(grid.transform(terms), Grid(grid.frequencies).transform(terms), atol=1e-11)


@pytest.mark.parametrize("model", [PEAKED, ar1(0.98), Arma((1,), (1, -1.6, 0.99))])
def test_density_integrates_to_the_variance(model):
    x = draw(model, 4000)
    s = tsboot.spectrum(x, fs=10, n_resamples=99, rng=0)
    assert np.trapezoid(s.density, s.frequencies) == pytest.approx(x.var(), rel=0.1)
    assert s.power().estimate == pytest.approx(np.trapezoid(s.density, s.frequencies))
    assert (s.frequencies[0], s.frequencies[-1]) == (0, 5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [16, 401])
def test_every_method_gives_nested_bands_that_repeat(method, n):
    one, two = (
        tsboot.spectrum(draw(ar1(0.3), n), method=method, n_resamples=199, rng=3, workers=w) for w in (1, 2)
    )
    (low, high), (inner_low, inner_high) = one.confidence_band(0.9), one.confidence_interval(0.9)
    assert np.all(
        (low > 0) & (low <= inner_low) & (inner_low < inner_high) & (inner_high <= high) & (high < np.inf)
    )
    np.testing.assert_array_equal(two.confidence_band(0.9), (low, high))
    assert f"method={method}" in repr(pickle.loads(pickle.dumps(one)))
    assert one.plot(confidence_level=0.9).get_yscale() == "log"


def test_a_range_gives_a_narrower_band():
    s = tsboot.spectrum(draw(), rng=0)
    part, whole = s.confidence_band(frequency_range=(0.1, 0.2)), s.confidence_band()
    inside = (s.frequencies >= 0.1) & (s.frequencies <= 0.2)
    assert np.all(part.high[inside] < whole.high[inside]) and np.isnan(part.high[~inside]).all()


@pytest.mark.parametrize("method", ["auto", "chi2"])
@pytest.mark.parametrize("side", [0, 1])
def test_the_test_agrees_with_the_band(method, side):
    s = tsboot.spectrum(draw(), method=method, rng=0)
    for step, rejected in ((0.98, False), (1.02, True)):
        f0 = s.density.copy()
        f0[40] = s.confidence_band()[side][40] * step ** (2 * side - 1)
        result = s.test(f0)
        assert (result.pvalue <= 0.05) == rejected
        assert list(result.offending_frequencies) == [s.frequencies[40]] * rejected


def test_up_to_scale_forgives_only_the_scale():
    s = tsboot.spectrum(draw(), rng=0)
    assert s.test(lambda f: 50 * PEAKED.density(f)).pvalue == 0.001
    assert s.test(lambda f: 50 * PEAKED.density(f), up_to_scale=True).pvalue > 0.05
    assert s.test(1.0, up_to_scale=True).pvalue == 0.001


def test_a_chosen_lag_grows_with_the_sharpness():
    flat, sharp = (
        tsboot.spectrum(draw(m, 2000), lag="auto", prewhiten=False, n_resamples=99).lag
        for m in (ar1(0.2), PEAKED)
    )
    assert flat < 15 and sharp > 40


def test_units_come_from_the_index_and_scale_with_the_data():
    x = pd.Series(draw(), pd.date_range("1990", periods=400, freq="MS"))
    s, big = tsboot.spectrum(x, rng=1), tsboot.spectrum(1e9 + 1e3 * x.to_numpy(), rng=1)
    assert (s.fs, s.frequency_unit) == (12, "cycles/year")
    np.testing.assert_allclose(np.array(big.confidence_band()) / 12e6, s.confidence_band(), rtol=1e-6)


def test_linear_detrending_removes_a_line():
    plain, sloped = (tsboot.spectrum(draw() + k * np.arange(400), detrend="linear", rng=0) for k in (0, 1))
    np.testing.assert_allclose(sloped.density, plain.density, rtol=1e-8)
    with pytest.warns(tsboot.InferenceWarning, match="trend"):
        tsboot.spectrum(draw() + np.arange(400), n_resamples=99)


@pytest.mark.parametrize("amplitude, noise", [(1, 0), (10, 1), (1, 1), (0.5, 1)])
def test_a_named_method_warns_of_a_tone(amplitude, noise):
    x = amplitude * np.sin(2 * np.pi * 0.123 * np.arange(2000)) + noise * draw(Arma(), 2000)
    with pytest.warns(tsboot.InferenceWarning, match="pure tone .* at 0.123"):
        s = tsboot.spectrum(x, method="ar_residual", n_resamples=99, rng=0)
    assert np.isfinite(s.confidence_band()).all()


def test_eighty_decibels_are_followed_or_warned_of():
    ma, ar = signal.butter(6, 0.2)
    x = draw(Arma(ma, ar), 4096) + 1e-4 * draw(Arma(), 4096, seed=1)
    s = tsboot.spectrum(x, n_resamples=199, rng=0)
    assert np.abs(np.log(s.density / (Arma(ma, ar).density(s.frequencies) + 2e-8))).max() < 0.7
    with pytest.warns(tsboot.InferenceWarning, match="prewhiten"):
        tsboot.spectrum(x, prewhiten=False, n_resamples=99, rng=0)


def test_short_replicates_give_a_long_series_the_width_of_theory():
    s = tsboot.spectrum(draw(ar1(0.5), 100_000), method="ar_residual", n_resamples=199, rng=0)
    low, high = s.confidence_interval()
    assert np.median(np.log(high / low)) == pytest.approx(2 * 1.96 * np.sqrt(2 * s.lag / (3 * s.n)), rel=0.06)


def test_a_table_gives_each_columns_own_result():
    table = pd.DataFrame({"a": draw(), "b": draw(ar1(0.3))})
    spectra = tsboot.spectrum(table, n_resamples=99, rng=0)
    alone = tsboot.spectrum(table["b"], n_resamples=99, rng=spectra["b"].seed)
    np.testing.assert_array_equal(spectra["b"].confidence_band(0.9), alone.confidence_band(0.9))
    assert list(spectra) == ["a", "b"] and "highest at" in repr(spectra) and len(spectra.plot().lines) == 2


@pytest.mark.parametrize("function", [tsboot.spectrum, tsboot.whiteness_test])
@pytest.mark.parametrize(
    "x, words",
    [
        ([1.0, np.nan] * 20, "nan_policy"),
        ([1.0, np.inf] * 20, "infinite"),
        ([2.5] * 40, "constant"),
        ([1, 2, 3], "too few"),
        (draw() * 1e300, "units"),
        (draw() * 1e-300, "units"),
    ],
)
def test_bad_series_are_refused(function, x, words):
    with pytest.raises(ValueError, match=words):
        function(x)


@pytest.mark.parametrize(
    "option", [{"fs": 0}, {"lag": 0}, {"lag": 401}, {"window": "hann"}, {"frequencies": [0.6]}, {"length": 5}]
)
def test_bad_options_are_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        tsboot.spectrum(draw(), **option)


@pytest.mark.parametrize(
    "x", [[0, 1] * 20, [0] * 39 + [1], [1] + [0] * 39, list(range(40)), [1, 2, 3, 4] * 50]
)
@pytest.mark.parametrize("method", METHODS)
def test_exactly_predictable_series_give_finite_numbers(x, method):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tsboot.InferenceWarning)
        s = tsboot.spectrum(x, method=method, n_resamples=39, rng=0)
        assert np.isfinite(s.to_frame().to_numpy()).all() and "Spectrum" in repr(s)
