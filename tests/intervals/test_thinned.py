"""Thinned percentiles, and the digest of replicates."""

import numpy as np
import pytest
from helpers import assert_allclose, assert_array_equal, normals, seeds
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tsboot.intervals import Digest, Thinned, from_roots
from tsboot.intervals.thinned import kept_ranks


def pair(sizes):
    """Both forms of the same symmetric draws."""
    ranks = kept_ranks(len(sizes))
    kept = np.sort(sizes, axis=0)[ranks - 1]
    zero = np.zeros(sizes.shape[1])
    thinned = Thinned("", zero, np.r_[-ranks[::-1], 0, ranks], np.vstack([-kept[::-1], zero, kept]))
    return thinned, from_roots("", zero, zero, sizes, True)


@pytest.mark.parametrize("count", [1, 2, 19, 9999])
def test_they_are_the_percentiles_of_all_draws(count):
    thinned, full = pair(np.abs(normals(count, 2)))
    assert thinned.smallest_tail == full.smallest_tail
    for p in (0, 1e-4, 0.001, 0.025, 0.3, 0.5, 0.95, 1):
        assert_allclose(thinned.bound(p), full.bound(p), atol=0.01 if count > 20 and p > 0.001 else 1e-9)
    assert_array_equal(thinned.tails(np.array([-9.0, 9])), full.tails(np.array([-9.0, 9])))


@given(seeds, st.floats(0.001, 0.999))
def test_a_bound_has_its_own_tail_areas(seed, p):
    thinned, _ = pair(np.random.default_rng(seed).exponential(size=(999, 3)))
    assert_allclose(thinned.tails(thinned.bound(p)), np.tile([[p], [1 - p]], 3), 1e-8)


def test_a_point_has_all_confidence_on_both_sides():
    thinned, _ = pair(np.zeros((99, 1)))
    assert_array_equal(thinned.tails(np.zeros(1)), 1)


@given(seeds, st.integers(3, 50), st.integers(1, 20), st.sampled_from([1e-130, 1, 1e130]))
def test_a_digest_has_the_moments_in_any_unit(seed, size, width, unit):
    draws = np.random.default_rng(seed).exponential(size=(size, width)) + 100
    found = Digest.of(unit * draws)
    expected = draws.min(axis=0), draws.max(axis=0), draws.mean(axis=0), draws.std(axis=0)
    assert_allclose(np.divide(found[1:5], unit), expected, 1e-9)
    assert_allclose(found.skewness, stats.skew(draws), atol=1e-8)


def test_a_digest_shows_constant_and_undefined_entries():
    found = Digest.of(np.array([[0.1, 1, 1, 1], [0.1, np.nan, np.inf, 2], [0.1, 2, 2, 3]]))
    assert found.mean[0] == 0.1 and found.deviation[0] == found.skewness[0] == 0
    assert np.isfinite(found.mean).tolist() == [True, False, False, True]
    assert found.varying[[0, 3]].tolist() == [False, True]
