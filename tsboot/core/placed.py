"""Lagged products of a record that is 0 in all but a few rows."""

import numpy as np

from .arrays import Array, Integers
from .jit import kernel

_SPAN = 8  # a row's products are taken in multiples of this, which fill whole vectors


@kernel
def products(picks: Integers, places: Integers, values: Array, lags: int) -> Array:
    """Σ x[t, i]·x[t + lag, j] from lag 1, and the sum of its squared terms: (2, replicate, lag, i, j).

    In each replicate x holds the rows of ``values`` at those of the rising ``places`` that it ``picks``. Four
    rows share each pass over the sums.
    """
    count, width = values.shape
    span = lags * width + -(lags * width) % _SPAN
    out = np.empty((2, len(picks), lags, width, width))
    record = np.zeros((places[-1] + 1) * width + span)
    sums = np.empty(span)
    squares = np.empty(span)
    following = np.zeros(count + 3, np.uint64)  # where the row after each begins
    rows = np.zeros((width, count + 3), np.uint64)  # of each column, those that are not 0, and their values
    factors = np.zeros((width, count + 3))
    filled = np.zeros(width, np.int64)
    for i in range(width):
        for e in range(count):
            if values[e, i] != 0:
                rows[i, filled[i]] = e
                factors[i, filled[i]] = values[e, i]
                filled[i] += 1

    for r in range(len(picks)):
        for e in range(count):
            following[e] = (places[np.uint64(picks[r, e])] + 1) * width
        for i in range(width):
            for e in range(count):
                record[following[e] - np.uint64(width - i)] = values[e, i]
        for i in range(width):
            for c in range(span):
                sums[c] = squares[c] = 0.0
            for e in range(0, filled[i], 4):
                t0, t1 = following[rows[i, e]], following[rows[i, e + 1]]
                t2, t3 = following[rows[i, e + 2]], following[rows[i, e + 3]]
                v0, v1, v2, v3 = factors[i, e], factors[i, e + 1], factors[i, e + 2], factors[i, e + 3]
                for c in range(span):
                    p0, p1 = v0 * record[t0 + np.uint64(c)], v1 * record[t1 + np.uint64(c)]
                    p2, p3 = v2 * record[t2 + np.uint64(c)], v3 * record[t3 + np.uint64(c)]
                    sums[c] += p0 + p1 + p2 + p3
                    squares[c] += p0 * p0 + p1 * p1 + p2 * p2 + p3 * p3
            for j in range(width):
                for lag in range(lags):
                    out[0, r, lag, i, j] = sums[np.uint64(lag * width + j)]
                    out[1, r, lag, i, j] = squares[np.uint64(lag * width + j)]
        for i in range(width):
            for e in range(count):
                record[following[e] - np.uint64(width - i)] = 0.0
    return out


@kernel
def standardise(sums: Array, squares: Array, scale: Array, centre: Array, usual: Array) -> None:
    """In place, to sums·scale - centre and to 1 / √max(squares·scale / usual, 1). Rows are replicates."""
    for r in range(len(sums)):
        for c in range(len(scale)):
            sums[r, c] = sums[r, c] * scale[c] - centre[c]
        for c in range(len(scale)):
            ratio = squares[r, c] * scale[c] / usual[c]
            squares[r, c] = 1 / np.sqrt(ratio if ratio > 1 else 1.0)
