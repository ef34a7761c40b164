import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.signal import lfilter

from tsboot.trends import harmonics
from tsboot.trends.design import Design, columns


def squares(regressors, y):
    return np.sum((y - regressors @ np.linalg.lstsq(regressors, y, 1e-8)[0]) ** 2)


def lag_one(basis, y):
    """The best of the trials, by the restricted likelihood of the whitened rows."""
    rest = y - basis @ (y @ basis)

    def likelihood(a):
        both = np.column_stack([basis, y])
        white = np.vstack([np.sqrt(1 - a**2) * both[0], both[1:] - a * both[:-1]])
        x = white[:, :-1]
        dof = len(y) - x.shape[1]
        return np.log(1 - a**2) - np.linalg.slogdet(x.T @ x)[1] - dof * np.log(squares(x, white[:, -1]))

    return max(np.tanh(np.arctanh(rest[1:] @ rest[:-1] / (rest @ rest)) + harmonics._RAISED), key=likelihood)


@settings(max_examples=15)
@given(st.integers(30, 120), st.floats(-0.8, 0.95), st.sampled_from([0, 0.3, 0.5]), st.integers(0, 99))
def test_the_pvalues_are_those_of_filtered_regressions(n, coefficient, start, seed):
    times = start + np.arange(n, dtype=float)
    frequencies = np.array([0.07, 1 / 4, 1 / 2])  # the times show only one phase of the last
    design = Design.at(times, frequencies)
    rows = lfilter([1], [1, -coefficient], np.random.default_rng(seed).normal(size=(2, n)))
    found = harmonics.pvalues(design, Design.at(times, frequencies[:1]), rows)
    for y, each, joint in zip(rows, *found, strict=True):
        a = lag_one(design.basis, y)
        x, y = (v[1:] - a * v[:-1] for v in (columns(times, frequencies), y))
        left, dof = squares(x, y), n - 8
        gains = [squares(np.delete(x, out, 1), y) / left - 1 for out in ([4, 5], [6, 7], [4, 5, 6, 7])]
        counts = np.array([2, 2, 3])
        assert [*each, joint] == pytest.approx(stats.f.sf(gains / counts * dof, counts, dof), 1e-6)
