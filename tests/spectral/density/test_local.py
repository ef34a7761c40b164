"""The estimate whose resolution varies with frequency."""

import numpy as np
import pytest
from helpers import assert_allclose, assert_array_equal, draw, recorded
from processes import Arma, ar1
from scipy import stats

import tsboot
from tsboot.spectral.density import deviance
from tsboot.spectral.density.local import NODES, Curve, SpectralWindow
from tsboot.spectral.density.ordinates import Ordinates


@pytest.mark.parametrize("shape", [3, 10, 100])
def test_the_root_deviance_of_a_gamma_mean_is_normal(shape):
    scores = np.array([-3.5, -2, 0, 2, 3.5])
    ratios = stats.gamma.ppf(stats.norm.cdf(scores), shape) / shape
    roots = deviance.root(np.log(ratios))
    assert_allclose(np.sqrt(shape) * roots + 1 / (3 * np.sqrt(shape)), scores, atol=0.04)
    assert_allclose(deviance.log_ratio(roots), np.log(ratios), atol=1e-9)


def test_the_root_deviance_follows_its_formula_and_stops_at_the_ends_of_its_table():
    logs = np.random.default_rng(0).uniform(-10, 3, 1000)
    assert_allclose(deviance.root(logs), np.sign(logs) * np.sqrt(2 * (np.expm1(logs) - logs)), atol=2e-5)
    assert_allclose(deviance.root(np.array([-np.inf, np.inf])), deviance.root(np.array([-1e3, 1e3])))
    assert np.isnan(deviance.root(np.array([np.nan]))).all()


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
    assert_allclose(local.density, textbook.density, rtol=0.04)  # one is tapered
    assert_allclose(local.resolution, textbook.resolution, rtol=0.01)
    ours, theory = (np.log(np.divide(*s.confidence_interval())).mean() for s in (local, textbook))
    assert ours == pytest.approx(theory, rel=0.1)


def test_resolution_is_fine_at_a_narrow_peak_and_coarse_elsewhere():
    s = tsboot.spectrum(recorded("faint narrow peak"), fs=10, frequencies=[2, 3.5], rng=0)
    assert s.resolution[0] < 0.012 and s.resolution[1] > 10 * s.resolution[0]
    assert_allclose(s.density, [1, 0.2], rtol=0.35)
    assert_array_equal(s.to_frame()["resolution"], s.resolution)
