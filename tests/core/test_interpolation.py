"""Straight lines between nodes."""

import numpy as np
from helpers import assert_allclose, seeds
from hypothesis import given
from hypothesis import strategies as st

from tsboot.core.interpolation import interpolate


@given(seeds, st.integers(1, 30), st.integers(0, 200))
def test_it_equals_numpy_in_any_order_and_beyond_the_ends(seed, count, size):
    rng = np.random.default_rng(seed)
    nodes, values = np.sort(rng.integers(0, 40, count)) / 40, rng.normal(size=count)  # some nodes coincide
    places = np.append(rng.uniform(-0.2, 1.2, size), nodes)
    for each in (places, np.sort(places), np.sort(places)[::-1], np.array([places, places]).T):
        assert_allclose(interpolate(each, nodes, values), np.interp(each, nodes, values), atol=1e-12)


def test_a_place_that_is_not_a_number_spoils_no_other():
    found = interpolate(np.array([0.5, np.nan, 0.25]), np.array([0.0, 1]), np.array([0.0, 4]))
    assert np.isnan(found[1]) and list(found[::2]) == [2, 1]
