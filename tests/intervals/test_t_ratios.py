"""The sieve's t ratios from a few fits, beside those of a fit for every replicate."""

import naive
import numpy as np
import pytest
from helpers import assert_allclose, assert_array_equal, normals
from scipy import signal, stats

from tsboot.engine import Runner
from tsboot.intervals import t_ratios
from tsboot.intervals.thinned import kept_ranks

COUNT = 19_999
LEVELS = np.array([0.5, 0.8, 0.95])


def quick(*parts):
    sizes = t_ratios.sizes([x[:, None] for x in parts], list(range(len(parts))), COUNT, Runner())
    return np.interp(LEVELS * (COUNT + 1), kept_ranks(COUNT), sizes[:, 0])


def slow(*parts):
    tasks = (t_ratios._studentized_means(x - x.mean(), 9 + j) for j, x in enumerate(parts))
    mean, variance = sum(Runner().run(task, COUNT) for task in tasks).T
    return np.quantile(np.abs(mean[variance > 0]) / np.sqrt(variance[variance > 0]), LEVELS)


@pytest.mark.parametrize(
    "parts",
    [
        [naive.ar1(0, 300, 0.5)],
        [naive.ar1(1, 100, 0.9)],
        [naive.ar1(2, 200, -0.7)],
        [naive.ar1(3, 150, 0.8) ** 2],
        [np.exp(0.6 * normals(120))],
        [np.exp(2 * normals(120))],
        [1.0 * (normals(200) > 1.3)],
        [30 * np.cos(0.3 * np.arange(300)) + normals(300)],
        [signal.sosfilt(signal.butter(2, [0.2, 0.3], "band", output="sos"), normals(400))[100:]],
        [naive.ar1(4, 60, 0.6), 3 * naive.ar1(5, 200, 0.2)],
    ],
    ids=[
        "mild",
        "persistent",
        "alternating",
        "squares",
        "skewed",
        "a few huge values",
        "events",
        "a cycle",
        "band-passed",
        "two parts",
    ],
)
def test_they_have_the_law_of_the_full_bootstrap(parts):
    """Seeds alone move these points by up to 0.02."""
    assert_allclose(quick(*parts), slow(*parts), 0.06)


def test_four_rows_allow_no_lag_and_give_the_bootstrap_t():
    x = np.array([0.3, -1.2, 2.0, 0.9])
    draws = (x - x.mean())[np.array(list(np.ndindex(4, 4, 4, 4)))]
    with np.errstate(divide="ignore"):
        exact = np.nan_to_num(np.abs(draws.mean(axis=1)) / stats.sem(draws, axis=1), posinf=0)
    assert_allclose(quick(x)[:2], np.quantile(exact[exact < 1e9], LEVELS[:2]), 0.1)


def test_a_series_too_smooth_for_the_quick_fit_is_fitted_in_full():
    x = signal.sosfilt(signal.butter(8, 0.03, output="sos"), normals(900))[500:]
    assert not np.isfinite(t_ratios._Models((x - x.mean())[None], 0).refits(0, np.ones(1, int)).factors).all()
    assert_allclose(quick(x), slow(x), 0.06)


def test_a_column_owes_nothing_to_its_neighbours_or_the_workers(monkeypatch):
    table = np.column_stack([naive.ar1(j, 80, 0.2 * j) for j in range(5)] + [np.zeros(80)])
    together = t_ratios.sizes([table], [3], 2999, Runner(1))
    monkeypatch.setattr(t_ratios, "_CELLS", 1)
    assert_allclose(t_ratios.sizes([table], [3], 2999, Runner(2)), together, 1e-6)
    assert_array_equal(together[:, -1], 0)


@pytest.mark.parametrize("coefficient", [-0.5, 0, 0.5, 0.9])
def test_ordinary_series_need_few_fits(coefficient):
    rows = np.array([naive.ar1(seed, 300, coefficient) for seed in range(20)])
    rows -= rows.mean(axis=1, keepdims=True)
    assert not t_ratios._add_recombined(rows, 0, np.zeros((2, len(rows), 9))).any()
