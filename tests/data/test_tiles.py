"""A series that is checked in a table gets the answer that it gets alone, however the table is cut."""

import naive
import numpy as np
import pytest
from helpers import assert_allclose

from tsboot.data import as_data, assumptions, tiles
from tsboot.data.transients import _sampled_windows, _window_means, rows_to_drop
from tsboot.intervals.memory import Memory, short_errors
from tsboot.lines import line_search
from tsboot.schemes.lengths import politis_white

N = 300


@pytest.fixture(params=[3 * N, 1 << 17], autouse=True)
def cells(request, monkeypatch):
    monkeypatch.setattr(tiles, "_CELLS", request.param)


def mixed():
    """Up to three tones, in noise of several orders and on curves of both degrees; slow parts; a constant."""
    rng = np.random.default_rng(0)
    t = np.arange(N)
    rows = [np.zeros(N)]
    for i in range(24):
        tones = 3 * np.cos(np.outer(t, rng.uniform(0.3, 3, i % 4))).sum(axis=1)
        rows.append(naive.ar1(i, N, [0, 0.6, 0.97][i % 3]) + tones + (i % 5 == 0) * 400 * (t / N) ** 4)
    rows += [naive.ar1(i, N, 0.98) + 3 * rng.normal(size=N) for i in range(4)]
    return rows - np.mean(rows, axis=1, keepdims=True)


def test_lines():
    rows = mixed()[1:]
    found = line_search.search_each(rows)
    assert {len(lines) for lines, _ in found} >= {0, 1, 2, 3}
    for x, (lines, pvalues) in zip(rows, found, strict=True):
        alone, own = line_search.search(x)
        assert len(lines) == len(alone)
        for name in ("frequencies", "amplitudes", "variances", "noise") * bool(len(lines)):
            assert_allclose(getattr(lines, name), getattr(alone, name), 1e-7)
        assert pvalues == pytest.approx(own, rel=1e-6, abs=0)


def test_memories():
    rows = mixed()
    found = Memory.of_each(rows, False)
    assert 0 < sum(own.slow is not None for own in found) < len(rows) - 1
    for x, own, error in zip(rows, found, short_errors(found), strict=True):
        (alone,) = Memory.of_each(x[None], False)
        assert_allclose(own.rest, alone.rest, atol=1e-7)
        assert_allclose(own.radii(error + 1e-9, 1), alone.radii(short_errors([alone])[0] + 1e-9, 1), 1e-6)


@pytest.mark.parametrize("column", [0, 7, 10])
def test_warnings_find_the_column(column):
    noise = np.random.default_rng(0).normal(size=(N, 11))
    only = np.arange(11) == column
    t = np.arange(N)[:, None]
    swing = noise + only * 30 * np.cos(2 * np.pi * t / N)
    trend = as_data(noise + only * t / 50)
    assert assumptions.drift(trend)[0].startswith(f"Column {trend.labels[column]!r} has a trend")
    assert rows_to_drop(noise + only * 50 * 0.9**t)[1].tolist() == only.tolist()
    assert assumptions.any_wanders(swing) and assumptions.serial(as_data(swing))
    assert not (assumptions.any_wanders(noise) or assumptions.serial(as_data(noise)))


@pytest.mark.parametrize("n", [40, 333, 5000])
def test_the_first_look_for_a_transient_is_at_some_of_the_same_windows(n):
    sums = np.random.default_rng(n).normal(size=n + 1)
    for (width,), starts in zip(*_sampled_windows(n), strict=True):
        assert np.isin(
            (sums[starts + width] - sums[starts]) / width, _window_means(sums, n // 8, width)
        ).all()


@pytest.mark.parametrize(("n", "most"), [(N, 0.6), (20_000, 0.98)])
def test_the_block_length_is_that_of_the_column_with_the_most_memory(n, most):
    table = np.column_stack([naive.ar1(i, n, a) for i, a in enumerate([0, -0.5, 0.3, 0.1, most, 0.2])])
    ratio = max(abs(naive.flat_top_ratio(x, 1)) for x in table.T)
    assert_allclose(politis_white(table, "stationary"), (ratio**2 * n) ** (1 / 3), 1e-9)
