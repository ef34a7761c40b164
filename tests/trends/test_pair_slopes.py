import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import theilslopes

from tsboot.core import crossings
from tsboot.trends.pair_slopes import PairSlopes

VALUES = {
    "normal": lambda rng, t: rng.normal(size=len(t)),
    "counts": lambda rng, t: rng.poisson(1, len(t)).astype(float),
    "counts on a line": lambda rng, t: 0.1 * t + rng.integers(0, 3, len(t)),
    "a line": lambda rng, t: 0.3 * t,
    "wild": lambda rng, t: 1e6 + rng.standard_cauchy(len(t)),
}


@pytest.mark.parametrize("kind", VALUES)
@given(st.integers(8, 300), st.booleans(), st.integers(0, 99))
def test_the_median_is_scipys(kind, n, repeats, seed):
    rng = np.random.default_rng(seed)
    times = np.sort(rng.integers(0, n, n)) * 0.1 if repeats else np.arange(n, dtype=float)
    values = VALUES[kind](rng, times)
    slope = theilslopes(values, times)[0]
    assert PairSlopes(times, np.array([values, -values])).median() == pytest.approx(
        [slope, -slope], 1e-11, 1e-15
    )


def test_a_long_series_is_halved_without_listing_its_pairs():
    n = 20_000
    pairs = PairSlopes(np.arange(n, dtype=float), np.random.default_rng(0).normal(size=(1, n)))
    pairs.median()  # loads the kernel
    tracemalloc.start()
    median = pairs.median()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert crossings.below(pairs.times, pairs.values, median) == n * (n - 1) // 4
    assert peak < 2000 * n
