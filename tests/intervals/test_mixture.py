import numpy as np
import pytest
from scipy import stats

from tsboot.intervals.mixture import Parts


@pytest.mark.parametrize("p", [1e-6, 0.025, 0.5, 0.9])
def test_a_bound_has_its_share_of_each_part_below_it(p):
    parts = Parts(np.array([0, 1, 3]), np.array([5.0, 1, 16]), np.array([1, 0.75, 0.25]), np.array([2.0, 7]))
    mixture = parts.about(np.array([0.0, 3]))[1]
    bound = mixture.bound(p)
    assert 0.75 * stats.t.cdf(bound, 7, 3, 1) + 0.25 * stats.t.cdf(bound, 7, 3, 16) == pytest.approx(p)
    assert np.ravel(mixture.tails(bound)) == pytest.approx([p, 1 - p])
    assert mixture.standard_error == pytest.approx(2)
