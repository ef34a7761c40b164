"""Yule-Walker fits side by side."""

import numpy as np
from helpers import assert_allclose, seeds
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

from tsboot.core import schur


@given(seeds, st.integers(1, 12), st.integers(1, 20))
def test_each_partial_is_the_last_coefficient_of_its_order(seed, lags, fits):
    rows = np.random.default_rng(seed).normal(size=(fits, 40)).cumsum(axis=1)
    covariances = np.array([np.correlate(x, x, "full")[39 : 40 + lags] for x in rows])
    twin = [[linalg.solve_toeplitz(c[:k], c[1 : k + 1])[-1] for k in range(1, lags + 1)] for c in covariances]
    assert_allclose(schur.partials(covariances.T).T, twin, atol=1e-9)


def test_a_constant_and_a_zero_series_keep_stationary_fits():
    assert np.all(np.abs(schur.partials(np.tile([1.0, 0.0], (5, 1)))) < 1)
