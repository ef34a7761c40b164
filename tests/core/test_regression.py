"""Each kernel against a slow twin, or against statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from helpers import assert_allclose
from scipy.signal import lfilter, lfiltic
from statsmodels.tsa.stattools import adfuller

import tsboot
from tsboot.core import blocks, random, regression

RNG = np.random.default_rng(0)
X, Y = RNG.normal(size=(53, 3)), RNG.normal(size=53)
MOMENTS = np.column_stack([X[:, r] * X[:, c] for r in range(3) for c in range(r + 1)] + [X * Y[:, None]])


def test_solve_is_least_squares_and_marks_a_singular_system():
    found = regression.solve(np.array([MOMENTS.mean(axis=0), MOMENTS[:2].mean(axis=0)]), 3)
    assert_allclose(found[0], np.linalg.lstsq(X, Y)[0])
    assert np.isnan(found[1]).all()


@pytest.mark.parametrize("length", [1, 2, 11, 19, 52])
def test_fits_gives_newey_and_wests_covariance(length):
    expected = sm.OLS(Y, X).fit(cov_type="HAC", cov_kwds={"maxlags": length - 1})
    found = regression.fits(X.T.copy()[None], np.array([-Y, Y]), length)[1]
    assert_allclose(found, np.vstack([expected.params, expected.cov_params()]))


def test_a_recursion_leaves_the_other_rows_alone():
    series = RNG.normal(size=(2, 12, 2))
    a = RNG.normal(size=(2, 2, 2))
    rows = np.array([2, 3, 4, 7, 8, 11])
    expected = series.copy()
    for t in rows:
        expected[:, t] += expected[:, t - 1] @ a[0].T + expected[:, t - 2] @ a[1].T
    regression.recurse_at(series, a, rows)
    assert_allclose(series, expected)


@pytest.mark.parametrize("scheme", [tsboot.IID(), tsboot.CircularBlocks(5), tsboot.StationaryBlocks(4)])
def test_block_fits_cluster_by_the_drawn_blocks(scheme):
    layout, centre = scheme.layout(53), MOMENTS.mean(axis=0)
    found = regression.block_fits(7, 0, 4, layout, blocks.prefix_sums(MOMENTS, centre), centre, 3)
    for i, rows in enumerate(blocks.series(7, 0, 4, layout, np.column_stack([Y, X]))):
        starts, edges = blocks.workspace(layout)
        count = blocks.draw(np.uint64(random.key(7, i)), layout, starts, edges)
        options = {
            "groups": np.repeat(np.arange(count), np.diff(edges[: count + 1])),
            "use_correction": False,
        }
        expected = sm.OLS(rows[:, 0], rows[:, 1:]).fit(cov_type="cluster", cov_kwds=options)
        assert_allclose(found[i], np.vstack([expected.params, expected.cov_params()]), atol=1e-12)


def test_extend_runs_the_recursion():
    expected = lfilter([1], [1, -0.5, 0.3], np.zeros(5), zi=lfiltic([1], [1, -0.5, 0.3], [2, 1]))[0]
    assert_allclose(regression.extend(np.array([[0.5, -0.3]]), np.array([[1.0, 2.0]]), 5)[0], expected)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("terms", "trend"), list(enumerate(["n", "c", "ct"])))
def test_dickey_fuller_is_adfuller(terms, trend):
    x = 5 + lfilter([1, 0.6], [1, -1], np.random.default_rng(terms).normal(0.2, size=150))
    assert_allclose(regression.dickey_fuller(x[None], terms, 6), adfuller(x, 6, trend, None)[0])


@pytest.mark.parametrize("terms", [0, 1, 2])
def test_the_weighted_dickey_fuller_regression_is_weighted_least_squares(terms):
    """Longer than a tile."""
    rng = np.random.default_rng(terms)
    spread = rng.uniform(0.2, 3, 700)
    x = np.cumsum(np.append(1, spread * rng.normal(size=700)))
    change = np.diff(x)

    def fitted(order, first, level=True):
        t = np.arange(first, 700)
        columns = [x[t]] * level + [t**j for j in range(terms)] + [change[t - j - 1] for j in range(order)]
        return sm.WLS(change[t], np.column_stack(columns), spread[t] ** -2).fit()

    found = regression.weighted_dickey_fuller(np.array([x, x]), terms, np.array([0, 3]), spread)
    assert_allclose(found, [[fit.params[0], fit.tvalues[0]] for fit in (fitted(0, 0), fitted(3, 3))])
    for level in (True, False):
        expected = [696 * np.log(fitted(order, 4, level).ssr) + 2.5 * order for order in range(1, 5)]
        assert_allclose(regression.weighted_criteria(x[None], terms, 4, spread, 2.5, level)[0, 1:], expected)
