"""The evidence for a slow part, and the stretch that it implies."""

import naive
import numpy as np
import pytest
from helpers import assert_allclose
from hypothesis import given
from hypothesis import strategies as st
from scipy import fft, linalg, stats
from slow_processes import Process, decay, fractional

from tsboot.intervals import Normal
from tsboot.intervals.slow_parts import cosine_transform, cosine_variances, slow_part_each, slow_parts
from tsboot.intervals.stretch import SCORES, Stretch, Stretched, mixture_radii


def draws(covariances, count):
    rng = np.random.default_rng(0)
    return np.array([Process(covariances)(rng) for _ in range(count)])


def typical(slow):
    return np.exp(slow.chances[1:] @ np.log(slow.errors[1:]) / slow.chances[1:].sum())


@pytest.mark.parametrize("n", [7, 64])
def test_the_cosine_terms_and_their_variances_equal_the_matrix_forms(n):
    matrix = fft.dct(np.eye(n), norm="ortho", axis=0)
    x = naive.ar1(0, n, 0.5)
    assert_allclose(cosine_transform(x), matrix @ x, atol=1e-12)
    covariances = fractional(0.3, n)[:n]
    exact = np.diag(matrix @ linalg.toeplitz(covariances) @ matrix.T)
    assert_allclose(cosine_variances(covariances[None])[0], exact, 1e-10)


@pytest.mark.parametrize("d", [0.2, 0.3])
def test_d_and_the_errors_of_a_mean_and_a_slope_are_those_of_fractional_noise(d):
    n = 1000
    covariances = fractional(d, n)
    line = np.sqrt(12) * (np.arange(n) - (n - 1) / 2) / np.sqrt(n * n - 1)
    basis = np.array([np.ones(n), line])
    exact = np.sqrt(np.diag(basis @ linalg.toeplitz(covariances[:n]) @ basis.T)) / n
    found = []
    for x in draws(covariances, 30):
        mean = slow_part_each(x[None], assumed=True)[0]
        slope = slow_parts(x - x @ basis.T @ basis / n, basis, basis, np.zeros(2), assumed=True)[1]
        found.append([mean.d or np.nan, typical(mean), typical(slope)])
    assert_allclose(np.nanmedian(found, axis=0), [d, *exact], 0.2)


@pytest.mark.parametrize("coefficient", [-0.5, 0, 0.5, 0.9])
def test_an_autoregression_is_seldom_taken_for_a_slow_part(coefficient):
    found = slow_part_each(draws(decay(coefficient, 500), 60))
    assert np.mean([1 - slow.chances[0] if slow else 0 for slow in found]) < 0.05


def test_a_slow_part_under_noise_is_not_called_long_memory():
    found = slow_part_each(draws(decay(0, 1000) + 0.3 * decay(0.97, 1000), 20))
    assert sum(slow is not None and slow.d is None for slow in found) >= 15


@pytest.mark.parametrize("series", [np.zeros(50), np.array([1.0, -1, 0])])
def test_too_little_to_judge_gives_none(series):
    assert slow_part_each(series[None], assumed=True) == [None]


@pytest.mark.parametrize("offset", [0, 0.5, 3, 1e4])
def test_an_offset_gives_the_folded_normal(offset):
    exact = stats.foldnorm.isf(2 * stats.norm.sf(SCORES[2:18]), offset / 2, scale=2)
    assert_allclose(mixture_radii(np.array([2.0]), np.ones(1), offset)[2:18], exact, atol=0.01)


def test_a_mixture_has_its_own_tail_areas():
    errors, chances = np.array([1.0, 3, 20]), np.array([0.7, 0.29, 0.01])
    tails = stats.norm.sf(mixture_radii(errors, chances)[:, None] / errors) @ chances
    assert_allclose(tails, stats.norm.sf(SCORES), 0.03)


@given(st.floats(1e-12, 1 - 1e-6), st.floats(0.1, 30), st.floats(0, 1), st.floats(0, 10))
def test_stretched_bounds_and_tails_agree(p, wide, chance, offset):
    usual = Normal("normal", np.array([2.0, 3.0]), np.array([5.0, -1.0]))
    radii = mixture_radii(np.array([1, wide]), np.array([1 - chance, chance]), offset)
    stretched = Stretched.of(usual, {0: Stretch(radii)})
    assert_allclose(stretched.tails(stretched.bound(p))[0], [p, p], 1e-6)
    assert stretched.bound(p)[1] == usual.bound(p)[1]
