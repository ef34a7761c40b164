"""The kernels that draw blocks, and their order statistics."""

import naive
import numpy as np
from helpers import assert_allclose, assert_array_equal
from hypothesis import given
from hypothesis import strategies as st

import tsboot
from tsboot.core import blocks, ranks
from tsboot.schemes.blocks import BlockSampler

seeds = st.integers(0, 2**63 - 1)


@st.composite
def layouts(draw, kinds=("circular", "moving", "disjoint", "spaced", "seasonal", "stationary")):
    rows, kind = draw(st.integers(4, 90)), draw(st.sampled_from(kinds))
    size, length = draw(st.integers(1, 2 * rows)), draw(st.integers(1, rows))
    if kind == "stationary":  # the kernels on prefix sums take blocks no longer than the rows
        return blocks.Layout(rows, min(size, rows), draw(st.floats(1.01, rows)), rows - 1, 1, True)
    step = draw(st.integers(1, rows - length + 1)) if kind in ("spaced", "seasonal") else 1
    last = rows - 1 if kind == "circular" else rows - length
    return blocks.Layout(
        rows, size, float(length), last, length if kind == "disjoint" else step, False, kind == "seasonal"
    )


def table(layout, columns):
    values = np.random.default_rng(layout.rows).normal(size=(layout.rows, columns))
    return values - values.mean(axis=0)


@given(seeds, layouts(), st.integers(1, 3))
def test_series_and_sums(seed, layout, columns):
    values = table(layout, columns) + 5
    expected = np.array([values[naive.rows(seed, i, layout)] for i in range(2, 5)])
    assert_array_equal(blocks.series(seed, 2, 5, layout, values), expected)
    prefix = blocks.prefix_sums(values, values.mean(axis=0))
    assert_allclose(blocks.sums(seed, 2, 5, layout, prefix), (expected - 5).sum(axis=1), atol=1e-10)


@given(seeds, layouts(("circular", "moving", "disjoint", "seasonal")))
def test_tabled_sums(seed, layout):
    values = table(layout, 1)
    prefix = blocks.prefix_sums(values, np.zeros(1))[:, 0]
    found = blocks.tabled_sums(seed, 2, 5, layout, prefix, blocks.block_sums(prefix, int(layout.length)))
    assert_allclose(found, [values[naive.rows(seed, i, layout)].sum(axis=0) for i in range(2, 5)], atol=1e-10)


@given(seeds, st.integers(2, 50), st.integers(1, 70))
def test_weighted_sums(seed, rows, size):
    layout, weights = blocks.Layout(rows, size, 1.0, rows - 1, 1, False), np.linspace(1, 2, size)
    values = table(layout, 1).ravel()
    expected = [weights @ values[naive.rows(seed, i, layout)] for i in (1, 2)]
    assert_allclose(blocks.weighted_sums(seed, 1, 3, layout, values, weights), expected, atol=1e-10)


@given(seeds, layouts())
def test_linear_variances(seed, layout):
    values, gradients = table(layout, 3), np.random.default_rng(0).normal(size=(2, 2, 3))
    found = blocks.linear_variances(seed, 1, 3, layout, blocks.prefix_sums(values, np.zeros(3)), gradients)
    for i, gradient in enumerate(gradients):
        linear = values @ gradient.T
        linear -= linear[naive.rows(seed, i + 1, layout)].mean(axis=0)
        squares = sum(linear[block].sum(axis=0) ** 2 for block in naive.blocks(seed, i + 1, layout))
        assert_allclose(found[i], squares / layout.size**2, atol=1e-10)


def test_stationary_blocks_that_wrap_more_than_once():
    values = np.random.default_rng(0).normal(size=(12, 1))
    sampler = tsboot.StationaryBlocks(10).sampler(values, 60)
    expected = np.array([values[naive.rows(0, i, sampler.layout)] for i in range(20)])
    assert_array_equal(sampler.series(0, 0, 20), expected)
    assert_allclose(sampler.means(0, 0, 20), expected.mean(axis=1), atol=1e-12)


TALLIED = [blocks.Layout(1200, 1200, 2.0, 1199, 1, geometric) for geometric in (False, True)]


@given(seeds, layouts() | st.sampled_from(TALLIED), st.floats(0, 1))
def test_order_statistics(seed, layout, level):
    order, place = np.argsort(table(layout, 1).ravel()), int(level * (layout.size - 1))
    found = ranks.neighbours(seed, 1, 4, layout, order, ranks.below_pivot(layout, order, place), place)
    drawn = np.sort([np.argsort(order)[naive.rows(seed, i, layout)] for i in range(1, 4)])
    assert_array_equal(found, drawn[:, [place, min(place + 1, layout.size - 1)]])


@given(seeds, layouts(("circular", "moving", "disjoint", "spaced")))
def test_few_tabled_sums(seed, layout):
    values = table(layout, 1)
    sampler = BlockSampler(values, layout)
    found = blocks.few_tabled_sums(seed, 2, 300, layout, *sampler._few_tables)[[0, 1, 297]]
    assert_allclose(found, [values[naive.rows(seed, i, layout)].sum(axis=0) for i in (2, 3, 299)], atol=1e-10)
