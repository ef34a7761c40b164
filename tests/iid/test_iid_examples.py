"""The numbers that the examples for independent data return."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats


def run(name):
    return runpy.run_path(str(Path(__file__).parents[2] / "examples" / f"{name}.py"))["main"]()


def test_ranking():
    found = run("ranking_systems")
    mean, error = found["mean"], found["standard error"]
    normal = stats.norm.cdf((mean["B"] - mean["A"]) / np.hypot(error["A"], error["B"]))
    assert found["row beats column"].loc["B", "A"] == pytest.approx(normal, abs=0.04)
    assert_allclose(found["share best"], [1 - normal, normal, 0], atol=0.04)


def test_input_uncertainty():
    """An M/M/1 queue with service mean s and arrival rate 1/2 has a mean wait of s² / (2 - s)."""
    found = run("input_uncertainty")
    s = found["service mean"]
    assert found["mean wait"] == pytest.approx(s**2 / (2 - s), rel=0.03)
    slope = s * (4 - s) / (2 - s) ** 2
    assert found["spread from inputs"] == pytest.approx(slope * found["its standard error"], rel=0.2)


def test_factorial():
    found = run("factorial_distributions")
    assert found["p-value that all cells are alike"] == 0.001
    assert list(found["components"].idxmax(axis=1)) == ["location", "location", "scale", "scale"]


def test_covariance_band():
    found = run("covariance_band")
    assert np.all(
        (found["band"].low < found["true covariance"]) & (found["true covariance"] < found["band"].high)
    )
    low, high = found["partial correlations"]
    truth = np.array([0, 2 / 3, 2 / 3])
    assert np.all((low < truth) & (truth < high) & (high - low < 0.35))


def test_delta_method():
    found = run("delta_method")
    assert found["parametric"][0] == pytest.approx(found["delta method"][0], rel=0.05)
    assert_allclose(found["nonparametric"], found["delta method"], atol=0.015)


def test_posterior():
    resampled, weighted = run("posterior_resampling").values()
    assert_allclose(resampled, stats.beta(14, 30).ppf([0.025, 0.5, 0.975]), atol=0.005)
    assert_allclose(weighted, stats.beta(12, 28).ppf([0.025, 0.5, 0.975]), atol=0.007)


def test_bootstrap_t_covers_better_than_z():
    """Smeekes reports 0.918 for the z interval, from a million samples."""
    found, error = run("coverage_study"), np.sqrt(0.918 * 0.082 / 2000)
    assert found["z"] == pytest.approx(0.918, abs=3 * error)
    assert 0.918 + 3 * error < found["studentized"] < 0.965


def test_failures_and_remedies():
    found = run("bootstrap_failures")
    for case in ("uniform maximum", "squared mean at 0"):
        assert found[case]["coverage of the bootstrap"] == 0
        assert found[case]["coverage of subsampling"] > 0.9
    cauchy = found["Cauchy mean"]
    assert cauchy["bootstrap"][1] > 10 * cauchy["bootstrap"][0]
    assert 1 < cauchy["subsampling"][0] < 2 < cauchy["subsampling"][1] < 3
    assert cauchy["coverage of the median"] > 0.9
