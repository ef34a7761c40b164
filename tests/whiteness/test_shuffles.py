"""The permutation null, on rare events and skewed amounts."""

import itertools
import warnings

import numpy as np
import pytest
from helpers import assert_allclose
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import whiteness

import tsboot
from tsboot.core import placed
from tsboot.whiteness import shuffles
from tsboot.whiteness.correlations import Correlations

pytestmark = pytest.mark.filterwarnings("ignore::tsboot.InferenceWarning")


def events_at(places, n=250):
    return np.isin(np.arange(n), places)


def shuffled(x, lags):
    places = np.flatnonzero(~np.isnan(x[:, 0]))
    x = x - np.nanmean(x, axis=0)
    return shuffles.Shuffled.at(Correlations.of(x, lags), x[places], places)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(1, 3), st.integers(1, 9))
def test_placed_products_are_those_of_the_full_record(seed, width, lags):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(6, width)) * (rng.random((6, width)) < 0.7)
    places = np.sort(rng.permutation(12)[:9])
    picks = np.array([rng.permutation(9)[:6] for _ in range(3)])
    found = placed.products(picks, places, values, lags)
    for power, replicate, lag in itertools.product((1, 2), range(3), range(1, lags + 1)):
        x = np.zeros((12, width))
        x[places[picks[replicate]]] = values**power
        assert_allclose(found[power - 1, replicate, lag - 1], x[:-lag].T @ x[lag:], atol=1e-12)


def test_standardised_sums_are_centred_and_only_ever_shrunk():
    rng = np.random.default_rng(0)
    sums, squares = rng.random((2, 5, 11))
    scale, centre, usual = rng.random((3, 11))
    expected = sums * scale - centre, np.minimum(np.sqrt(usual / squares / scale), 1)
    placed.standardise(sums, squares, scale, centre, usual)
    assert_allclose((sums, squares), expected)


@pytest.mark.parametrize("flip", [False, True])
def test_two_events_have_the_chance_of_falling_so_close(flip):
    """Of the n(n - 1) / 2 pairs of days, n - k are k days apart."""
    x = events_at([40, 43]) ^ flip
    result = tsboot.whiteness_test(x, method="max_lag", lags=5, n_resamples=39_999, rng=0)
    assert result.pvalue == pytest.approx(sum(250 - k for k in range(1, 6)) / (250 * 249 / 2), abs=0.003)
    assert list(result.offending_lags) == [3] and "by permutation" in str(result)


@pytest.mark.parametrize("method", whiteness.METHODS)
@pytest.mark.parametrize("places", [[0], [120], [0, 249]])
def test_events_that_never_meet_are_no_evidence(method, places):
    with pytest.warns(tsboot.InferenceWarning, match=f"only {len(places)} event"):
        result = tsboot.whiteness_test(events_at(places), method=method, n_resamples=199, rng=0)
    assert result.pvalue > 0.7 and not len(result.offending_lags) + len(result.offending_frequencies)


def test_a_backtest_finds_one_cluster_and_is_quiet_about_its_events():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert tsboot.whiteness_test(events_at([10, 40, 41, 42, 200]), rng=0).pvalue < 0.01


def test_the_portmanteau_keeps_its_size_on_rare_events():
    rng = np.random.default_rng(0)
    tests = (
        tsboot.whiteness_test(rng.random(2000) < 0.015, method="portmanteau", n_resamples=39, rng=rng)
        for _ in range(150)
    )
    assert 0.42 < np.mean([test.pvalue for test in tests]) < 0.6


def test_skewed_series_of_both_signs_must_also_stand_out_from_random_signs():
    x = np.random.default_rng(0).normal(size=300)
    x[100:103] = 30  # a burst of volatility, whose signs agree one time in four
    result = tsboot.whiteness_test(x, n_resamples=999, rng=0)
    assert result.pvalue > 0.2 and "by wild bootstrap and permutation" in str(result)


def test_a_normal_remainder_has_the_moments_of_moving_every_row(monkeypatch):
    x = np.random.default_rng(0).lognormal(0, 0.6, (900, 2)) @ np.array([[1, 0.5], [0, 1]])
    x[300:500] = np.nan
    partial = shuffled(x, 2)
    monkeypatch.setattr(shuffles, "_FEWEST_PLACED", 900)
    whole = shuffled(x, 2)
    assert whole._moved.all() and partial._moved.mean() < 0.7
    a, b = (found._permutations(1).compute(0, 6000) / found.errors for found in (partial, whole))
    assert_allclose(a.mean(axis=0), b.mean(axis=0), atol=0.06)
    assert_allclose(np.cov(a.T), np.cov(b.T), atol=0.09)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.integers(0, 9999),
    st.sampled_from(["events", "counts", "lognormal", "normal"]),
    st.sampled_from(["auto", "max_lag"]),
    st.sampled_from([0.5, 0.8, 0.9, 0.95]),
    st.integers(1, 2),
)
def test_limits_offenders_and_verdict_agree_at_any_level(seed, kind, method, level, width):
    rng = np.random.default_rng(seed)
    z = rng.normal(size=(151, width))
    z = z[1:] + 0.3 * z[:-1]
    x = {"events": z > 1.5, "counts": np.floor(np.exp(z) / 3), "lognormal": np.exp(z), "normal": z}[
        kind
    ] * 1.0
    x[rng.random(150) < 0.1 * (seed % 2)] = np.nan
    options = {"n_resamples": 199, "rng": seed, "nan_policy": "omit", "joint": True}
    result = tsboot.whiteness_test(x, method=method, confidence_level=level, **options)
    table = result.to_frame()
    assert (table["offends"] == (table["autocorrelation"].abs() > table["limit"])).all()
    rejected = result.pvalue <= round(1 - level, 9)
    assert rejected == bool(table["offends"].any() or len(result.offending_frequencies))
    assert rejected == result.verdict.startswith("not white")
