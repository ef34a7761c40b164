import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from tsboot.core.shocks import shock_sizes


@given(st.integers(12, 80), st.integers(2, 12), st.integers(0, 99))
def test_the_sizes_are_those_of_the_filtered_rows(n, stretches, seed):
    rng = np.random.default_rng(seed)
    rows, weights = rng.normal(size=(2, n)).cumsum(axis=1), rng.normal(size=n)
    for x, found in zip(rows, shock_sizes(rows, weights, stretches).T, strict=True):
        a = x[1:] @ x[:-1] / (x @ x)
        squares = (x - a * np.append(a * x[0], x[:-1])) ** 2
        squares /= squares.mean()
        reach = lfilter([1], [1, -a], weights[::-1])[::-1]
        means = [part.mean() for part in np.split(squares, np.arange(1, stretches) * n // stretches)]
        expected = np.average(squares, weights=reach**2), np.mean(means * np.roll(means, 1))
        np.testing.assert_allclose(found, expected)
