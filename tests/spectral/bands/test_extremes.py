"""Bands that draw only the extremes of their noise."""

import numpy as np
from helpers import assert_allclose, seeds
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri

from tsboot.spectral.bands.extremes import _highest


@given(seeds, st.integers(1, 64), st.floats(0, 20))
def test_no_score_that_is_passed_over_could_be_the_highest(seed, cells, rarity):
    rng = np.random.default_rng(seed)
    tails, levels, spreads = (
        rng.random((50, cells)) ** (1 + rarity),
        rng.normal(size=(50, cells)),
        rng.random(cells),
    )
    assert_allclose(_highest(tails, levels, spreads), (levels - spreads * ndtri(tails)).max(axis=1))
