"""The kernels that draw random curves and levels for the local band."""

import naive
import numpy as np
from helpers import assert_allclose, seeds
from hypothesis import given
from hypothesis import strategies as st

from tsboot.core import fields, random


@given(seeds, st.integers(0, 50), st.integers(1, 70), st.integers(1, 5), st.integers(0, 69))
def test_random_curves_equal_their_twin(seed, start, nodes, pairs, first):
    rng = np.random.default_rng(seed)
    first %= nodes
    cells, levels = rng.integers(0, nodes, nodes + 2 * pairs - 1), rng.random(3)
    parts = rng.normal(size=4096), cells, rng.random(2 * pairs), rng.random(len(cells))
    mix = rng.random((3, nodes))
    twins = np.array([naive.curve(seed, start + j, level, *parts, mix) for j, level in enumerate(levels)])
    work = np.empty(len(cells), np.uint32), np.empty(len(cells))
    for kept in (3, 1):
        rows, largest = np.empty((kept, nodes - first)), np.empty(3)
        fields.curves(seed, start, levels, *parts, mix[:, first:].copy(), first, *work, rows, largest)
        assert_allclose(rows, twins[-kept:, first:], atol=1e-12)
        assert_allclose(largest, np.abs(twins[:, first:]).max(axis=1), atol=1e-12)


@given(seeds, st.integers(0, 50), st.integers(1, 70), st.integers(1, 70))
def test_resampled_sums_are_over_the_drawn_columns(seed, start, count, size):
    table, sums = np.random.default_rng(seed).random((3, count)), np.empty((3, 4))
    fields.resampled_sums(seed, start, table, np.empty(size, np.uint32), np.empty(count), sums)
    assert_allclose(sums, table[:, random.indices(seed, start, start + 4, size, count)].sum(axis=2))
