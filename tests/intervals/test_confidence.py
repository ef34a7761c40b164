"""Simultaneous bands, and the tests that match intervals."""

import numpy as np
import pytest
from helpers import AIRCON
from scipy import stats

from tsboot import IID, bootstrap
from tsboot.intervals.confidence import critical_value, quantile


@pytest.mark.parametrize("count", [1, 2, 19, 200])
def test_a_critical_value_is_the_quantile_of_the_sorted_draws(count):
    normals = np.random.default_rng(count).normal(size=count)
    for draws in (normals, normals.round(), np.append(normals, [np.inf] * 2), np.append(normals, np.nan)):
        for level in (0.001, 0.5, 0.9, 0.95, 0.999):
            twin = quantile(np.sort(draws)[:, None], level)[0]
            assert critical_value(draws, level) == pytest.approx(twin, nan_ok=True)


@pytest.mark.parametrize(
    "how",
    [{"method": "calibrated"}, {"transform": "log"}, {"method": "basic", "transform": "stabilize"}],
    ids=str,
)
def test_a_test_rejects_where_the_interval_ends(how):
    result = bootstrap(AIRCON, scheme=IID(), n_resamples=399, rng=0)
    for bound in result.confidence_interval(0.9, **how):
        assert result.test(bound, **how).pvalue == pytest.approx(0.1, abs=0.016)
    assert result.test(-5, **how).pvalue <= 0.005


def test_cube_and_rectangle_with_more_columns_than_rows():
    rows = np.random.default_rng(0).normal(size=(150, 200))
    result = bootstrap(rows, scheme=IID(), n_resamples=1999, rng=0)
    low, high = result.confidence_band(0.5, method="sup_norm")
    sidak = stats.norm.isf((1 - 0.5 ** (1 / 200)) / 2) / np.sqrt(150)
    assert np.ptp(high - low) < 1e-12
    assert (high - low)[0] / 2 == pytest.approx(sidak, rel=0.05)
    low, high = result.confidence_band(0.5)
    assert np.mean((high - low) / 2 / rows.std(axis=0)) == pytest.approx(sidak, rel=0.05)
