"""Fitting and running autoregressions: x[t] = Σ a[k]·x[t-1-k] + e[t].

A fit is given by its partial autocorrelations, from which every lower order follows. Ctrl-C waits for a
running kernel, so a long series at a high order goes through them in `pieces`.
"""

from functools import reduce

import numpy as np

from . import lags
from .arrays import Array
from .jit import kernel, part

_LANES = 32  # a recursion is serial in time, so replicates run side by side
_TILE = 128  # rows of those replicates that are held at once, so that they stay in the cache
CANCELLED = 1e-8  # the least share of the variance that the quick form of Burg's fit resolves
_LIMIT = 1 - 1e-15  # keeps the fit of an exactly predictable series stationary
_PIECE = 1 << 27  # products in one call of a kernel; the slowest, a single recursion, then takes 0.5 s


def pieces(first: int, end: int, products: int) -> list[tuple[int, int]]:
    """``first:end`` cut into short ranges, where a step costs so many ``products``."""
    size = max(_PIECE // max(products, 1), 1)
    return [(start, min(start + size, end)) for start in range(first, end, size)]


def lag_sums(x: Array, max_lag: int) -> Array:
    """Σ x[t]·x[t + lag] at lags 0 to ``max_lag``, along the last axis."""
    n = x.shape[-1]
    rows = x.reshape(-1, n)
    sums = (lags.products(rows, rows, max_lag, np.array(edges)) for edges in pieces(0, n, max_lag))
    return reduce(np.add, sums).reshape(*x.shape[:-1], max_lag + 1)


@kernel
def _burg_by_filtering(forward: Array, backward: Array, first: int, end: int, out: Array) -> None:
    """The lattice as Burg gave it: two passes for each lag, over errors that begin as the series."""
    for k in range(first, end):
        ahead = forward[k + 1 :]
        cross = power = 0.0
        for t in range(ahead.size):
            cross += ahead[t] * backward[t]
            power += ahead[t] * ahead[t] + backward[t] * backward[t]
        out[k] = partial = min(max(2 * cross / power, -_LIMIT), _LIMIT) if power > 0 else 0.0
        for t in range(ahead.size):
            f = ahead[t]
            b = backward[t]
            ahead[t] = f - partial * b
            backward[t] = b - partial * f


@part
def _burg_by_products(x: Array, sums: Array, work: Array, out: Array) -> bool:
    """The same numbers from the sums of lag products and the two ends of the series (Vos, 2013).

    It gives up where the series is so predictable that cancellation would cost digits.
    """
    a = work[0]
    g = work[1]
    r = work[2]
    last = x.size - 1
    a[0] = 1.0
    g[0] = 2 * sums[0] - x[0] * x[0] - x[last] * x[last]
    g[1] = 2 * sums[1]
    r[0] = 2 * sums[1]
    for i in range(1, out.size + 1):
        a[i] = cross = power = size = 0.0
        for j in range(i):
            cross += a[j] * g[np.uint64(i - j)]
            power += a[j] * g[j]
            size += a[j] * a[j]
        if not (power > CANCELLED * size * sums[0] and abs(cross) < power):
            return False
        out[i - 1] = partial = cross / power
        if i == out.size:
            break
        head = tail = 0.0
        for j in range(i // 2 + 1):
            m = np.uint64(i - j)
            a[j], a[m] = a[j] - partial * a[m], a[m] - partial * a[j]
            g[j], g[m] = g[j] - partial * g[m], g[m] - partial * g[j]
        for j in range(i):  # r is held in reverse, so that it grows at its end
            r[j] -= x[np.uint64(i - 1 - j)] * x[i] + x[np.uint64(last - i + 1 + j)] * x[last - i]
        r[i] = 2 * sums[i + 1]
        g[i + 1] = 0.0
        for j in range(i + 1):
            head += a[j] * x[np.uint64(i - j)]
            tail += a[j] * x[np.uint64(last - i + j)]
            g[i + 1] += a[j] * r[np.uint64(i - j)]
        for j in range(i + 1):
            g[j] -= head * x[np.uint64(i - j)] + tail * x[np.uint64(last - i + j)]
    return True


def burg(batch: Array, max_order: int, sums: Array | None = None) -> Array:
    """Burg's partial autocorrelations for each centred row. Its `lag_sums` may be given."""
    out = np.zeros((len(batch), max_order))
    if max_order:
        sums = lag_sums(batch, max_order) if sums is None else sums
        row = -1
        while (row := _burg_from(row + 1, batch, sums, out)) < len(batch):
            errors = batch[row].copy(), batch[row].copy()
            for first, end in pieces(0, max_order, batch.shape[1]):
                _burg_by_filtering(*errors, first, end, out[row])
    return out


@kernel
def _burg_from(row: int, batch: Array, sums: Array, out: Array) -> int:
    """Fit by products from this row on, and return the row at which that stopped."""
    work = np.empty((3, out.shape[1] + 2))
    while row < len(batch) and _burg_by_products(batch[row], sums[row], work, out[row]):
        row += 1
    return row


@part
def _raise_order(a: Array, k: int, partial: float) -> None:
    """Levinson's step from order k to k + 1, in place."""
    for j in range((k + 1) // 2):
        low = a[j]
        high = a[k - 1 - j]
        a[j] = low - partial * high
        a[k - 1 - j] = high - partial * low
    a[k] = partial


@kernel
def levinson(covariances: Array) -> Array:
    """The Yule-Walker partial autocorrelations for each row of autocovariances."""
    out = np.zeros((covariances.shape[0], covariances.shape[1] - 1))
    a = np.empty(out.shape[1])
    for i in range(out.shape[0]):
        variance = covariances[i, 0]
        for k in range(a.size):
            if variance <= 0:
                break
            unexplained = covariances[i, k + 1]
            for j in range(k):
                unexplained -= a[j] * covariances[i, k - j]
            out[i, k] = partial = min(max(unexplained / variance, -_LIMIT), _LIMIT)
            _raise_order(a, k, partial)
            variance *= 1 - partial * partial
    return out


def truncate(partials: Array, n: int, penalty: float) -> Array:
    """Zero each row beyond the order that minimises n·log(variance) + penalty·order."""
    scores = np.zeros((len(partials), partials.shape[1] + 1))
    np.cumsum(np.log(1 - partials * partials) + penalty / n, axis=1, out=scores[:, 1:])
    return np.where(np.arange(partials.shape[1]) < scores.argmin(axis=1)[:, None], partials, 0.0)


def long_run_ratios(partials: Array, n: int, penalty: float) -> Array:
    """The long-run variance over the variance, for each row of a table or of a stack of them.

    Its logarithm is averaged over the orders, with the weights exp(-criterion / 2). Unlike the single
    best order's, it does not jump when a lag is on the verge of being chosen.
    """
    up, down = np.log(1 + partials.mT), np.log(1 - partials.mT)
    sums = np.tri(
        partials.shape[-1] + 1, partials.shape[-1], -1
    )  # up to each order, far sooner than by `cumsum`
    logs = sums @ (up - down)
    weights = -n / 2 * sums @ (up + down + penalty / n)
    weights -= weights.max(axis=-2, keepdims=True)
    np.exp(weights, out=weights)
    return np.exp(np.einsum("...ki,...ki->...i", weights, logs) / weights.sum(axis=-2))


@kernel
def coefficients(partials: Array) -> Array:
    """The coefficients a for each row of partial autocorrelations."""
    out = np.zeros(partials.shape)
    for i in range(partials.shape[0]):
        for k in range(partials.shape[1]):
            if partials[i, k] != 0:
                _raise_order(out[i], k, partials[i, k])
    return out


def residuals(batch: Array, a: Array) -> Array:
    """Filter each row by its own coefficients. Entries that lack a full past are 0."""
    out = np.zeros(batch.shape)  # numpy gets a large array sooner than numba does
    for first, end in pieces(0, batch.shape[1], a.size):
        _add_residuals(batch, a, first, end, out)
    return out


@kernel
def _add_residuals(batch: Array, a: Array, first: int, end: int, out: Array) -> None:
    for i in range(batch.shape[0]):
        order = a.shape[1]
        while order and a[i, order - 1] == 0:
            order -= 1
        for tile in range(max(order, first), end, lags.TILE):
            target = out[i, tile : min(tile + lags.TILE, end)]
            for k in range(order + 1):
                weight = -a[i, k - 1] if k else 1.0
                source = batch[i, tile - k :]
                for t in range(target.size):
                    target[t] += weight * source[t]


def recurse(shocks: Array, a: Array, past: Array) -> None:
    """Turn shocks (replicate, time, column) into a vector autoregression, in place.

    ``a[k, r, c]`` is the effect of column c at lag k + 1 on column r, and ``past`` holds the rows
    before the first, oldest first.
    """
    for start, end in pieces(0, shocks.shape[1], len(shocks) * a.size):
        _recurse(shocks, a, past, start, end)


@kernel
def _recurse(shocks: Array, a: Array, past: Array, start: int, end: int) -> None:
    """Rows ``start:end``, once those before them are done."""
    count, size, columns = shocks.shape
    order = a.shape[0]
    head = order * columns
    flat = shocks.reshape(count, size * columns)
    lanes = min(_LANES, count)
    window = np.zeros((head + _TILE * columns, lanes))
    for first in range(0, count, lanes):
        used = min(lanes, count - first)
        for j in range(head):
            row = start - order + j // columns
            for lane in range(used):
                window[j, lane] = (
                    past[order + row, j % columns] if row < 0 else shocks[first + lane, row, j % columns]
                )
        for tile in range(start * columns, end * columns, _TILE * columns):
            cells = min(_TILE * columns, end * columns - tile)
            for lane in range(used):
                source = flat[first + lane, tile:]
                for j in range(cells):
                    window[np.uint64(head + j), lane] = source[j]
            for now in range(head, head + cells, columns):
                for r in range(columns):
                    target = np.uint64(now + r)
                    for k in range(order):
                        for c in range(columns):
                            weight = a[k, r, c]
                            origin = np.uint64(now - (k + 1) * columns + c)
                            for lane in range(lanes):
                                window[target, lane] += weight * window[origin, lane]
            for lane in range(used):
                source = flat[first + lane, tile:]
                for j in range(cells):
                    source[j] = window[np.uint64(head + j), lane]
            for j in range(head):
                for lane in range(lanes):
                    window[j, lane] = window[cells + j, lane]
