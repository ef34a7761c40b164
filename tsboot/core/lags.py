"""Sums of lagged products."""

import numpy as np

from .arrays import Array, Integers
from .jit import kernel, part

TILE = 2048  # rows that stay in the first-level cache while every lag visits them


@part
def dot(a: Array, b: Array) -> float:
    """Σ a[t]·b[t] over the length of ``b``."""
    total = 0.0
    for t in range(b.size):
        total += a[t] * b[t]
    return total


@part
def add_products(x: Array, y: Array, first: int, end: int, out: Array) -> None:
    """Add Σ x[t]·y[t + lag] over t in ``first:end`` to ``out[lag]``. Four lags share each load of x."""
    for tile in range(first, end, TILE):
        stop = min(tile + TILE, end)
        for lag in range(0, out.size, 4):
            shared = max(min(stop, y.size - lag - 3), tile)
            s0 = s1 = s2 = s3 = 0.0
            for j in range(shared - tile):
                t = np.uint64(tile + j)
                u = np.uint64(tile + j + lag)
                s0 += x[t] * y[u]
                s1 += x[t] * y[u + np.uint64(1)]
                s2 += x[t] * y[u + np.uint64(2)]
                s3 += x[t] * y[u + np.uint64(3)]
            for k in range(min(4, out.size - lag)):
                total = (s0, s1, s2, s3)[k]
                for rest in range(shared, min(stop, y.size - lag - k)):
                    total += x[rest] * y[rest + lag + k]
                out[lag + k] += total


@kernel
def products(x: Array, y: Array, max_lag: int, edges: Integers) -> Array:
    """Σ x[i, t]·y[i, t + lag] over t in ``edges[j]:edges[j + 1]``, shaped (i, j, lag)."""
    out = np.zeros((x.shape[0], edges.size - 1, max_lag + 1))
    for i in range(x.shape[0]):
        for j in range(edges.size - 1):
            add_products(x[i], y[i], edges[j], edges[j + 1], out[i, j])
    return out


def covariances(x: Array, y: Array, max_lag: int) -> Array:
    """Σ x[t]·y[t + lag] / n at lags 0 to ``max_lag``, for each row of two centred batches."""
    n = x.shape[1]
    return products(x, y, max_lag, np.array([0, n]))[:, 0] / n


def block_products(x: Array, y: Array, max_lag: int, edges: Integers) -> Array:
    """The `products` of two series, shaped (block, lag)."""
    return products(x[None], y[None], max_lag, edges)[0]


@kernel
def combine(weights: Array, table: Array) -> Array:
    """``weights @ table``, with each row's digits the same whatever else is in the batch."""
    out = np.zeros((weights.shape[0], table.shape[1]))
    for i in range(weights.shape[0]):
        row = out[i]
        for j in range(table.shape[0]):
            weight = weights[i, j]
            source = table[j]
            for c in range(row.size):
                row[c] += weight * source[c]
    return out


@kernel
def lagged_gram(batch: Array, order: int) -> Array:
    """Entry (r, i, a, j, b) is Σ batch[r, a, t - i]·batch[r, b, t - j] over t from ``order`` on.

    Moving both lags back by one changes a sum only at its two ends.
    """
    count, columns, n = batch.shape
    out = np.empty((count, order + 1, columns, order + 1, columns))
    for r, a, b in np.ndindex(count, columns, columns):
        x = batch[r, a]
        y = batch[r, b]
        for gap in range(order + 1):
            total = dot(x[order:], y[order - gap : n - gap])
            for i in range(order + 1 - gap):
                j = i + gap
                if i:
                    total += x[order - i] * y[order - j] - x[n - i] * y[n - j]
                out[r, i, a, j, b] = out[r, j, b, i, a] = total
    return out
