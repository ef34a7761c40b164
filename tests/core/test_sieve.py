"""The sieve's kernels, beside slow twins."""

import naive
import numpy as np
import pytest
from helpers import assert_allclose, normals, seeds
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf

from tsboot.core import ar, random, sieve
from tsboot.core.sieve import LANES, PIECES, POOL, STRATA


@settings(max_examples=15)
@given(seeds, st.integers(12, 70), st.lists(st.floats(-0.9, 0.9), max_size=3))
def test_a_round_is_a_stationary_series_and_its_fit(seed, n, partials):
    """The Cholesky factor of the model's covariances turns the same shocks into the same series."""
    order, highest = len(partials), 5
    padded = np.array([[0.0] * highest, partials + [0.0] * (highest - order)])
    shocks = normals(2, n)
    found = sieve.refits(seed, np.array([[0, 0], [1, 3]]), shocks, padded, np.array([0, order]), LANES)
    fitted, squares, sums, gain = (each[1] for each in found)
    picks = random.indices(seed, 3, 4, n * LANES, n - order).reshape(n, LANES)
    drawn = shocks[1, order:][picks]
    covariance = toeplitz(arma_acovf(np.append(1, -ar.coefficients(padded)[1]), [1], n))
    series = np.linalg.cholesky(covariance) @ drawn
    series -= series.mean(axis=0)
    assert_allclose(gain, covariance.sum() / n, 1e-7)
    assert_allclose(squares, np.sum(series**2, axis=0), 1e-7)
    assert_allclose(fitted.reshape(highest, LANES).T, [naive.burg(x, highest) for x in series.T], atol=1e-6)
    pieces = np.split(drawn, np.arange(1, PIECES) * n // PIECES)
    assert_allclose(sums, np.ravel([[p.sum(axis=0), np.sum(p**2, axis=0)] for p in pieces]), atol=1e-12)


@pytest.mark.parametrize("count", [1, POOL, 3 * POOL + 5])
def test_a_draw_joins_pieces_and_takes_a_factor_from_its_stratum(count):
    rng = np.random.default_rng(count)
    pools = np.stack(
        [rng.normal(0, 0.1, (2, PIECES, POOL)), rng.uniform(0.2, 0.4, (2, PIECES, POOL))], axis=2
    )
    lines, factors = rng.normal(size=(2, 2)), rng.uniform(1, 2, (3, POOL))
    limits, edges = np.sort(rng.uniform(1, 1.3, (3, STRATA - 1))), np.array([0, 1, 3])
    out = np.ones((2, 2, count))
    sieve.add_draws(7, np.tile(pools, 2), lines, factors, limits, edges, out)
    for row, i in np.ndindex(2, count):
        block, j = divmod(i, POOL)
        bits = naive.splitmix64(naive.key(7, block * POOL))
        mean, square = sum(piece[:, ((next(bits) * POOL >> 64) + j) % POOL] for piece in pools[row])
        variance = square - mean**2
        own = edges[row] + block % (row + 1)
        factor = factors[own].reshape(STRATA, -1)[np.sum(variance > limits[own]), j % (POOL // STRATA)]
        assert_allclose(out[:, row, i] - 1, [lines[row] @ [1, mean], variance * factor], atol=1e-12)
