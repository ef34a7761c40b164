"""The kernels that smooth a periodogram and look for detail in it."""

import naive
import numpy as np
from helpers import assert_allclose, seeds
from hypothesis import given
from hypothesis import strategies as st

from tsboot.core import detail


@given(seeds, st.integers(1, 60), st.integers(1, 13), st.integers(1, 3))
def test_smoothing_mirrors_both_ends(seed, count, taps, step):
    rng = np.random.default_rng(seed)
    values, weights = rng.random(count), rng.random(taps)
    twin = naive.smoothed(values, weights, step)
    assert_allclose(detail.smoothed(values, weights, step, np.empty(len(twin))), twin)


@given(seeds, st.integers(1, 100))
def test_a_contrast_interpolates_the_wider_level(seed, count):
    rng = np.random.default_rng(seed)
    fine, wide = rng.random(count), 1 + rng.random(-(-count // 8))
    around = np.interp(np.arange(count), 8 * np.arange(len(wide)) + 3.5, wide)
    twin = fine / around
    detail.contrasts(fine, wide)
    assert_allclose(fine, twin)


@given(seeds, st.integers(1, 300), st.sampled_from([1, 2, 8]))
def test_a_level_is_put_to_each_test(seed, count, step):
    fine, wide = np.random.default_rng(seed).gamma(4, 0.5, count), np.full(-(-count // 8), 2.0)
    ratios = fine / 2
    ratios[[0, -1]] **= 0.75
    twins = np.full((2, count * step), 9.0)
    middles = np.arange(count) * step + step // 2
    twins[0, middles[(ratios < 0.2) | (ratios > 3)]] = 1
    twins[1, middles[((ratios < 0.4) | (ratios > 2)) & (step > 1)]] = 2
    for j in naive.rippled(8 * (ratios - 1 - np.log(ratios)), 1.1, 7.5):
        twins[0, j * step] = min(twins[0, j * step], 3)
    asked = np.full((2, count * step), 9.0)
    detail.seek(fine, wide, step, 8.0, np.array([[0.2, 3, 1], [0.4, 2, 2], [1.1, 7.5, 3]]), *asked)
    assert_allclose(asked, twins)


@given(seeds, st.integers(1, 200), st.floats(0.5, 3))
def test_bandwidths_grow_gradually(seed, count, cone):
    asked = np.random.default_rng(seed).exponential(60, count)
    twin = naive.gradual(asked, cone, 2.5)
    detail.gradual(asked, cone, 2.5, np.empty(count))
    assert_allclose(asked, twin)


@given(seeds, st.integers(1, 300), st.integers(1, 4))
def test_ripple_is_sought_in_every_stretch(seed, count, step):
    squares, asked = np.random.default_rng(seed).chisquare(1, count), np.full(count * step, 9.0)
    detail.lower_at_ripple(asked, squares, step, 1.1, 7.5, 3.0)
    assert list(np.flatnonzero(asked == 3)) == [j * step for j in naive.rippled(squares, 1.1, 7.5)]


def test_a_contrast_beyond_its_limits_asks_for_detail():
    asked = np.array([9.0, 9, 9, 9, 9, 1, 9])
    detail.lower_outside(asked, np.array([0.1, 1, 5, 5]), 2, 0.5, 2.0, 3.0)
    assert list(asked) == [9, 3, 9, 9, 9, 1, 3]


@given(seeds, st.integers(1, 200))
def test_nodes_are_evenly_spaced_in_bandwidths(seed, count):
    widths = 2 + np.random.default_rng(seed).exponential(20, count)
    distance = np.append(0, np.cumsum(7 / widths))
    twin = np.interp(np.linspace(0, distance[-1], int(distance[-1]) + 2), distance, np.arange(count + 1))
    assert_allclose(detail.nodes(widths, 7), [twin, widths[np.minimum(twin.astype(int), count - 1)]])
