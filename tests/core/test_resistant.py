import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import median_abs_deviation

from tsboot.core import resistant


@given(st.lists(st.integers(-5, 5) | st.floats(-1e6, 1e6), min_size=1, max_size=40))
def test_a_spread_is_the_median_deviation_or_else_the_largest_size(values):
    x = np.array(values, float)
    expected = median_abs_deviation(x) / 0.6745 or np.abs(x).max()
    np.testing.assert_allclose(resistant.spreads(np.array([x, -x])), expected)


@given(st.integers(20, 90), st.integers(1, 6), st.integers(1, 4), st.integers(0, 99))
def test_huber_is_weighted_least_squares_at_each_step(n, size, steps, seed):
    rng = np.random.default_rng(seed)
    basis, values = rng.normal(size=(size, n)), rng.standard_cauchy((2, n))
    for y, found in zip(values, resistant.huber(basis, values, values.copy(), 1.5, 0.0, steps), strict=True):
        fit = np.zeros(size)
        for _ in range(steps):
            rest = y - fit @ basis
            roots = np.minimum(1.5 * median_abs_deviation(rest) / 0.6745 / np.abs(rest), 1) ** 0.5
            fit = np.linalg.lstsq((basis * roots).T, y * roots)[0]
        np.testing.assert_allclose(found, fit, atol=1e-9)
