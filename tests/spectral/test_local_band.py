"""The default estimate and its band, on spectra like those of real recordings."""

import numpy as np
import pandas as pd
import pytest
import spectra
from hypothesis import given
from hypothesis import strategies as st
from processes import BURN_IN, Arma, ar1, at_lag, normal
from scipy import stats
from studies import signals

import tsboot
from tsboot.spectral.density import deviance
from tsboot.spectral.density.local import NODES, Curve, SpectralWindow
from tsboot.spectral.density.ordinates import Ordinates

COVERED, SILENT = 4, 6  # columns of the study


def draw(model, n, seed=0):
    return model(np.random.default_rng(seed), n)


def recorded(name, seed=0):
    return spectra.NAMED[name](np.random.default_rng(seed))


@pytest.mark.parametrize("shape", [3, 10, 100])
def test_the_root_deviance_of_a_gamma_mean_is_normal(shape):
    scores = np.array([-3.5, -2, 0, 2, 3.5])
    ratios = stats.gamma.ppf(stats.norm.cdf(scores), shape) / shape
    roots = deviance.root(np.log(ratios))
    np.testing.assert_allclose(np.sqrt(shape) * roots + 1 / (3 * np.sqrt(shape)), scores, atol=0.04)
    np.testing.assert_allclose(deviance.log_ratio(roots), np.log(ratios), atol=1e-9)


def test_a_curve_is_the_window_laid_on_the_mirrored_periodogram():
    ordinates = Ordinates.of(draw(ar1(0.5), 600), np.empty(0), np.empty(0), 0.0)
    window = SpectralWindow.of("parzen")
    curve = Curve.of(ordinates, np.linspace(5, 40, len(ordinates)), window)
    mirrored, within = np.append(ordinates.power, ordinates.power[::-1]), (np.arange(400) + 0.5) / 400
    cells = np.arange(len(window.taps))[:, None] - len(window.taps) / 2 + within
    for position, width, log in zip(curve.positions, curve.widths, curve.logs, strict=True):
        values = mirrored[np.floor(position + cells * width / NODES).astype(int) % len(mirrored)]
        assert np.exp(log) == pytest.approx(values.mean(axis=1) @ window.taps, rel=0.01)


def test_without_detail_it_is_the_textbook_estimate():
    x, places = draw(Arma(), 20_000), np.linspace(0.1, 0.45, 50)
    shared = {"lag": 100, "prewhiten": False, "window": "parzen", "frequencies": places}
    local, textbook = (tsboot.spectrum(x, method=method, rng=0, **shared) for method in ("local", "chi2"))
    np.testing.assert_allclose(local.density, textbook.density, rtol=0.04)  # one is tapered
    np.testing.assert_allclose(local.resolution, textbook.resolution, rtol=0.01)
    ours, theory = (np.log(np.divide(*s.confidence_interval())).mean() for s in (local, textbook))
    assert ours == pytest.approx(theory, rel=0.1)


def test_the_default_gives_way_to_a_fixed_window():
    x = draw(ar1(0.3), 300)
    methods = [tsboot.spectrum(x, rng=0, **given).method for given in ({}, {"lag": 9}, {"prewhiten": False})]
    assert methods == ["local", "ar_residual", "ar_residual"]


def test_resolution_is_fine_at_a_narrow_peak_and_coarse_elsewhere():
    s = tsboot.spectrum(recorded("faint narrow peak"), fs=10, frequencies=[2, 3.5], rng=0)
    assert s.resolution[0] < 0.012 and s.resolution[1] > 10 * s.resolution[0]
    np.testing.assert_allclose(s.density, [1, 0.2], rtol=0.35)
    np.testing.assert_array_equal(s.to_frame()["resolution"], s.resolution)


def test_the_band_covers_named_spectra():
    found = np.array([signals.outcomes(name, 12)[:, COVERED].mean() for name in spectra.NAMED])
    assert found.min() >= 0.75 and found.mean() > 0.9


@pytest.mark.parametrize("noise", ["", *signals.NOISES])
def test_the_band_covers_spectra_drawn_at_random(noise):
    found = np.vstack([signals.outcomes(name, 15, noise) for name in spectra.FAMILIES])
    assert found[:, COVERED].mean() > 0.86 and found[:, SILENT].mean() < 0.13


def test_a_dip_that_leakage_fills_is_named():
    shape = spectra.butterworth(4, [0.1, 0.14], "bandstop", 1e-8)
    with pytest.warns(tsboot.InferenceWarning, match="dip at 0.1[0-3]"):
        tsboot.spectrum(spectra.Recording(500, shape)(np.random.default_rng(0)), rng=0)


@pytest.mark.parametrize(
    ("index", "place"),
    [(None, "position 400,"), (pd.date_range("1950", periods=900, freq="MS"), "1983-05-01")],
)
def test_one_shock_is_named_and_leaves_a_usable_band(index, place):
    x = draw(ar1(0.95, lambda rng, n: normal(rng, n) + 50 * (np.arange(n) == BURN_IN + 400)), 900)
    with pytest.warns(tsboot.InferenceWarning, match=f"One shock, at {place}"):
        low, high = tsboot.spectrum(pd.Series(x, index), rng=0).confidence_band()
    assert np.all(high / low < 1000)


@pytest.mark.filterwarnings("ignore::tsboot.InferenceWarning")
@given(st.integers(0, 2**32), st.integers(16, 700), st.sampled_from([-0.9, 0, 0.99]), st.floats(-60, 60))
def test_any_series_has_an_ordered_band_that_scales_with_it(seed, n, coefficient, power):
    x, scale = draw(ar1(coefficient), n, seed) ** 3, 2.0 ** round(power)
    plain, scaled = (tsboot.spectrum(k * x, n_resamples=99, rng=0).to_frame() for k in (1, scale))
    ordered = plain[["low", "pointwise_low", "density", "pointwise_high", "high"]].to_numpy()
    assert np.all(ordered > 0) and np.all(np.diff(ordered) >= 0)
    np.testing.assert_allclose(scaled["high"] / scale**2, plain["high"], rtol=1e-5)


@pytest.mark.parametrize(("name", "scale"), [("slow cycle", "log"), ("notch", "linear")])
def test_the_axis_is_logarithmic_when_the_detail_is_low(name, scale):
    s = tsboot.spectrum(recorded(name), rng=0)
    ax = s.plot()
    assert ax.get_xscale() == scale
    assert {"periodogram", "resolution"} <= {text.get_text() for text in ax.get_legend().get_texts()}
    assert s.plot(scale="linear").get_xscale() == "linear"


@pytest.mark.filterwarnings("ignore:.*(trend|dip)")
@pytest.mark.parametrize("exponent", [-2.5, -1, 0, 1])
def test_the_slope_of_a_power_law(exponent):
    x = spectra.Recording(8000, lambda f: f.clip(1e-5) ** exponent)(np.random.default_rng(1))
    slope = tsboot.spectrum(x, fs=100, rng=0).slope((0.5, 50), confidence_level=0.999)
    logs = np.log(np.arange(40, 4001))
    error = 1 / np.sqrt(np.sum((logs - logs.mean()) ** 2))  # by Whittle's information
    assert slope.low < exponent < slope.high
    assert slope.high - slope.low == pytest.approx(2 * 3.29 * error, rel=0.1)


def test_a_slope_needs_a_power_law_and_room():
    s = tsboot.spectrum(draw(Arma((1,), (1, -1.3, 0.8)), 4000), rng=0)
    with pytest.warns(tsboot.InferenceWarning, match="not a power law"):
        s.slope()
    with pytest.raises(ValueError, match="Widen"):
        s.slope((0.1, 0.1003))


def test_two_shocks_are_not_a_season():
    x = draw(ar1(0.5, lambda rng, n: normal(rng, n) + 30 * np.isin(np.arange(n) - BURN_IN, [500, 700])), 3000)
    assert tsboot.spectrum(x, rng=0).order == 1
    assert tsboot.spectrum(draw(Arma((1,), at_lag(200, -0.3)), 3000), rng=0).order == 200
