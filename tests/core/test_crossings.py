import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tsboot.core import crossings


def points(n, seed):
    """Whole numbers, so that many slopes are tied and none is rounded."""
    values = np.random.default_rng(seed).integers(0, 50, (2, n)).astype(float)
    first, second = np.triu_indices(n, 1)
    return (
        np.arange(n, dtype=float),
        values,
        np.sort((values[:, second] - values[:, first]) / (second - first)),
    )


@given(st.integers(2, 150), st.integers(-8, 8), st.integers(0, 99))
def test_the_count_is_that_of_all_the_pairs(n, eighths, seed):
    times, values, slopes = points(n, seed)
    found = crossings.below(times, values, np.full(2, eighths / 8))
    np.testing.assert_array_equal(found, np.sum(slopes < eighths / 8, axis=1))


@given(st.integers(8, 100), st.floats(0, 0.999), st.floats(-99, 99), st.integers(-9, 3), st.integers(0, 99))
def test_a_slope_of_any_rank_is_listed_whatever_the_guess(n, share, guess, power, seed):
    times, values, slopes = points(n, seed)
    rank = int(share * slopes.shape[1])
    out = np.full((2, 2 * n), np.inf)
    hints = (np.full(2, value) for value in (guess, 10.0**power, 1e-12))
    for start, listed, every in zip(
        crossings.around(times, values, rank, *hints, out), out, slopes, strict=True
    ):
        listed = np.sort(listed[listed < np.inf])
        np.testing.assert_allclose(listed[min(rank - start, len(listed) - 1)], every[rank], atol=1e-11)
