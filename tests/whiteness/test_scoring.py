"""The kernels that score and rank the draws, against the obvious ways."""

import numpy as np
import pytest
from helpers import assert_allclose, assert_array_equal
from hypothesis import given, settings
from hypothesis import strategies as st

from tsboot.whiteness import criteria, scoring
from tsboot.whiteness.correlations import Correlations, Signs
from tsboot.whiteness.decision import decide, heaviest


@pytest.mark.parametrize("method", criteria.METHODS)
@settings(max_examples=15, deadline=None, derandomize=True)
@given(seed=st.integers(0, 999), n=st.integers(45, 400), lags=st.integers(1, 40), stop=st.integers(8, 600))
def test_fused_scores_are_those_of_the_draws(method, seed, n, lags, stop):
    x = np.random.default_rng(seed).standard_t(4, n)
    found = Correlations.of(x - x.mean(), lags)
    measures = [criteria.largest_lag(found), criteria.METHODS[method](found)][: 1 + (method != "max_lag")]
    signs = Signs(found.blocks, [seed])
    expected = scoring.measured(measures, signs.draws().compute(0, stop))
    for null in (signs, signs.draws()):
        task = scoring.task(null, measures)
        scores = task.compute(0, stop)
        assert_allclose(scores[:, 0], expected, rtol=1e-5, atol=1e-5 * expected.mean(axis=0).min())
        assert_array_equal(task.compute(7, stop), scores[7:])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.integers(0, 999),
    st.integers(2, 90),
    st.integers(1, 2),
    st.sampled_from([1, 3, 10, 10_000]),
    st.sampled_from([0.001, 0.5, 0.8, 0.95]),
)
def test_decisions_are_those_of_ranking_every_draw(seed, total, width, distinct, level):
    rng = np.random.default_rng(seed)
    exact = rng.integers(distinct, size=(total, 3, width))
    rounded = exact * (1 + 3e-7 * rng.uniform(-1, 1, exact.shape))
    found = decide(rounded[0], rounded[1:], level)
    ranks = (exact[:, None] > exact).sum(axis=1).max(axis=2)
    pvalues = (ranks[:, None] <= ranks).mean(axis=1)  # had each draw been the data
    assert_allclose(found.pvalues, pvalues[0])
    assert_array_equal((rounded > found.limits).any(axis=2), pvalues <= round(1 - level, 9))
    if width == 2:
        assert_allclose(found.statistics, -np.log10((exact >= exact[0]).mean(axis=0).min(axis=1)), atol=1e-12)


def test_the_heavier_null_is_ranked_as_the_first():
    nulls = np.random.default_rng(0).integers(20, size=(2, 200, 1, 2)).astype(np.float32)
    ranks = np.argsort(np.argsort(nulls[0], axis=0, kind="stable"), axis=0)
    expected = np.take_along_axis(np.sort(nulls, axis=1).max(axis=0), ranks, axis=0)
    assert_array_equal(heaviest(list(nulls)), expected)
