"""The kernels behind the local estimate, its band and the search for lines."""

import naive
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsboot import autoregression, fourier
from tsboot.core import detail, fields, lines
from tsboot.spectral.features.background import less_trend

seeds = st.integers(0, 2**32)


@given(seeds, st.integers(1, 60), st.integers(1, 13), st.integers(1, 3))
def test_smoothing_mirrors_both_ends(seed, count, taps, step):
    rng = np.random.default_rng(seed)
    values, weights = rng.random(count), rng.random(taps)
    twin = naive.smoothed(values, weights, step)
    np.testing.assert_allclose(detail.smoothed(values, weights, step, np.empty(len(twin))), twin)


@given(seeds, st.integers(1, 100))
def test_a_contrast_interpolates_the_wider_level(seed, count):
    rng = np.random.default_rng(seed)
    fine, wide = rng.random(count), 1 + rng.random(-(-count // 8))
    around = np.interp(np.arange(count), 8 * np.arange(len(wide)) + 3.5, wide)
    np.testing.assert_allclose(detail.contrasts(fine, wide, np.empty(count)), fine / around)


@given(seeds, st.integers(1, 200), st.floats(0.5, 3))
def test_bandwidths_grow_gradually(seed, count, cone):
    asked = np.random.default_rng(seed).exponential(60, count)
    twin = naive.gradual(asked, cone, 2.5)
    detail.gradual(asked, cone, 2.5, np.empty(count))
    np.testing.assert_allclose(asked, twin)


@given(seeds, st.integers(1, 300), st.integers(1, 4))
def test_ripple_is_sought_in_every_stretch(seed, count, step):
    squares, asked = np.random.default_rng(seed).chisquare(1, count), np.full(count * step, 9.0)
    detail.lower_at_ripple(asked, squares, step, 1.1, 7.5, 3.0)
    assert list(np.flatnonzero(asked == 3)) == [j * step for j in naive.rippled(squares, 1.1, 7.5)]


def test_a_contrast_beyond_its_limits_asks_for_detail():
    asked = np.array([9.0, 9, 9, 9, 9, 1, 9])
    detail.lower_outside(asked, np.array([0.1, 1, 5, 5]), 2, 0.5, 2.0, 3.0)
    assert list(asked) == [9, 3, 9, 9, 9, 1, 3]


@given(seeds, st.integers(0, 50), st.integers(1, 20), st.integers(1, 9))
def test_random_curves_equal_their_twin(seed, start, nodes, taps):
    rng = np.random.default_rng(seed)
    cells, levels = rng.integers(0, nodes, nodes + taps - 1), rng.random(3)
    parts = rng.random(4096), cells, rng.random(taps), rng.random(len(cells)), rng.random((3, nodes))
    twins = [naive.curve(seed, start + j, level, *parts) for j, level in enumerate(levels)]
    np.testing.assert_allclose(fields.curves(seed, start, levels, *parts), twins, atol=1e-12)


@given(seeds, st.integers(8, 3000), st.sampled_from([1, 5]))
def test_a_trend_is_the_least_squares_polynomial(seed, n, degree):
    x, time = np.random.default_rng(seed).normal(size=n).cumsum(), np.arange(n)
    twin = x - np.polynomial.Legendre.fit(time, x, degree)(time)
    np.testing.assert_allclose(less_trend(x, degree), twin, atol=1e-9)


@given(seeds, st.integers(2, 100), st.integers(1, 32))
def test_heights_over_neighbours_equal_their_twin(seed, count, reach):
    transform = np.random.default_rng(seed).normal(size=2 * count).view(complex)
    logs, reach = np.log(np.abs(transform) ** 2 + 0.1), min(reach, count - 1)
    lines.over_neighbours(transform, 1j, 0.1, reach, logs)
    np.testing.assert_allclose(logs, naive.over_neighbours(transform, 1j, 0.1, reach), atol=1e-10)


@given(st.integers(1, 5000))
def test_a_fast_size_is_the_least_with_small_factors(n):
    assert fourier.fast_size(n) == next(k for k in range(n + n % 2, 2 * n + 2, 2) if 210**13 % k == 0)


@pytest.mark.parametrize("order", [1, 2, 5, 12])
def test_stationarity_agrees_with_the_roots(order):
    models = np.random.default_rng(order).normal(0, order**-0.5, (200, order))
    inside = [np.abs(np.roots(np.append(1, -a))).max() < 1 for a in models]
    assert [autoregression.is_stationary(a) for a in models] == inside and 0 < sum(inside) < 200


def test_a_long_transform_is_not_overwritten_by_the_next():
    rows = np.random.default_rng(0).normal(size=(2, 1 << 22))
    found = [fourier.rfft(row) for row in rows]
    assert np.abs(found - np.fft.rfft(rows)).max() < 1e-8 and np.array_equal(fourier.rfft(rows), found)
