"""Many small least-squares fits. The designs are near orthonormal, so the normal equations lose nothing.

A fit with its covariance is shaped (1 + k, k): the coefficients, then their covariance matrix. It is
NaN where the design is singular.
"""

import numpy as np

from . import blocks, lags, random
from .arrays import Array, Integers
from .jit import kernel, part

SINGULAR = 1e-10  # a pivot, relative to the largest diagonal entry; a smaller one leaves under six digits
_TILE = 512  # rows of a weighted design that are built at once, which changes only rounding


@part
def _factor(a: Array) -> bool:
    """Cholesky's factor in place of the lower triangle; False if the matrix is singular."""
    floor = 0.0
    for r in range(a.shape[0]):
        floor = max(floor, SINGULAR * a[r, r])
    for r in range(a.shape[0]):
        for c in range(r + 1):
            rest = a[r, c]
            for j in range(c):
                rest -= a[r, j] * a[c, j]
            if c < r:
                a[r, c] = rest / a[c, c]
            elif rest > floor:
                a[r, r] = np.sqrt(rest)
            else:
                return False
    return True


@part
def _substitute(factor: Array, b: Array) -> None:
    """Solve in place."""
    for r in range(b.size):
        for j in range(r):
            b[r] -= factor[r, j] * b[j]
        b[r] /= factor[r, r]
    for r in range(b.size - 1, -1, -1):
        for j in range(r + 1, b.size):
            b[r] -= factor[j, r] * b[j]
        b[r] /= factor[r, r]


@part
def _wrap_in_inverse(factor: Array, middle: Array) -> None:
    """G⁻¹·M·G⁻¹ in place, from the lower triangle of M."""
    for r in range(middle.shape[0]):
        for c in range(r):
            middle[c, r] = middle[r, c]
    for _ in range(2):
        for r in range(middle.shape[0]):
            _substitute(factor, middle[r])
        for r in range(middle.shape[0]):
            for c in range(r):
                middle[c, r], middle[r, c] = middle[r, c], middle[c, r]


@part
def _solve_moments(moments: Array, factor: Array, out: Array) -> bool:
    place = 0
    for r in range(out.size):
        for c in range(r + 1):
            factor[r, c] = moments[place]
            place += 1
    regular = _factor(factor)
    for r in range(out.size):
        out[r] = moments[place + r] if regular else np.nan
    if regular:
        _substitute(factor, out)
    return regular


@kernel
def solve(moments: Array, k: int) -> Array:
    """Coefficients from rows that hold the lower triangle of xx' and then xy."""
    out = np.empty((moments.shape[0], k))
    factor = np.empty((k, k))
    for i in range(moments.shape[0]):
        _solve_moments(moments[i], factor, out[i])
    return out


@kernel
def block_fits(
    seed: int, start: int, stop: int, layout: blocks.Layout, prefix: Array, centre: Array, k: int
) -> Array:
    """The fit to each block resample of such moments, with the covariance that its own blocks imply."""
    out = np.zeros((stop - start, 1 + k, k))
    starts, edges = blocks.workspace(layout)
    sums = np.empty((starts.size, centre.size))
    total = np.empty(centre.size)
    factor = np.empty((k, k))
    score = np.empty(k)
    for i in range(stop - start):
        count = blocks.draw(random.key(seed, start + i), layout, starts, edges)
        total[:] = 0.0
        for j in range(count):
            first = np.int64(starts[j])
            length = np.int64(edges[j + 1]) - np.int64(edges[j])
            end = first + length - (layout.rows if first + length > layout.rows else 0)
            before = prefix[first]
            after = prefix[end]
            row = sums[j]
            for c in range(centre.size):
                row[c] = after[c] - before[c] + length * centre[c]
                total[c] += row[c]
        b = out[i, 0]
        middle = out[i, 1:]
        if not _solve_moments(total, factor, b):
            out[i] = np.nan
            continue
        for j in range(count):
            place = np.uint64(0)
            for r in range(k):
                own = sums[j, np.uint64(centre.size - k + r)]
                for c in range(r):
                    own -= sums[j, place] * b[c]
                    score[c] -= sums[j, place] * b[r]
                    place += np.uint64(1)
                score[r] = own - sums[j, place] * b[r]
                place += np.uint64(1)
            for r in range(k):
                for c in range(r + 1):
                    middle[r, c] += score[r] * score[c]
        _wrap_in_inverse(factor, middle)
    return out


@part
def window_sums(design: Array, residuals: Array, length: int) -> Array:
    """The scores summed over every window that holds a row, shaped (column, window)."""
    k, n = design.shape
    windows = np.empty((k, n + length - 1))
    totals = np.zeros(n + 2 * length - 1)  # of the scores so far, with room for a window before and after
    ends = totals[length:]
    for r in range(k):
        x = design[r]
        total = 0.0
        for t in range(n):
            total += x[t] * residuals[t]
            ends[t] = total
        ends[n:] = total
        row = windows[r]
        for t in range(row.size):
            row[t] = ends[t] - totals[t]
    return windows


@part
def _bartlett(design: Array, residuals: Array, length: int, out: Array) -> None:
    """The lower triangle of Newey and West's sum."""
    windows = window_sums(design, residuals, length)
    for r in range(design.shape[0]):
        for c in range(r + 1):
            out[r, c] = lags.dot(windows[r], windows[c]) / length


@kernel
def fits(designs: Array, responses: Array, length: int) -> Array:
    """Each row of responses on its own design, shaped (column, time), or all on a single one.

    The covariance has a Bartlett window of ``length`` rows: 1 is White's, and 0 leaves it at zero.
    """
    k, n = designs.shape[1:]
    out = np.zeros((responses.shape[0], 1 + k, k))
    factor = np.empty((k, k))
    residuals = np.empty(n)
    regular = False
    for i in range(responses.shape[0]):
        design = designs[min(i, designs.shape[0] - 1)]
        b = out[i, 0]
        if i < designs.shape[0]:
            for r in range(k):
                for c in range(r + 1):
                    factor[r, c] = lags.dot(design[r], design[c])
            regular = _factor(factor)
        if not regular:
            out[i] = np.nan
            continue
        for r in range(k):
            b[r] = lags.dot(design[r], responses[i])
        _substitute(factor, b)
        if length:
            for t in range(n):
                residuals[t] = responses[i, t]
            for r in range(k):
                for t in range(n):
                    residuals[t] -= b[r] * design[r, t]
            _bartlett(design, residuals, length, out[i, 1:])
            _wrap_in_inverse(factor, out[i, 1:])
    return out


@kernel
def extend(a: Array, past: Array, steps: int) -> Array:
    """Continue each row of ``past``, oldest first, by its own autoregression and without shocks."""
    count, order = a.shape
    out = np.zeros((count, order + steps))
    for i in range(count):
        for t in range(order):
            out[i, t] = past[i, t]
        for t in range(order, order + steps):
            for j in range(order):
                out[i, t] += a[i, j] * out[i, t - 1 - j]
    return out[:, order:]


@kernel
def recurse_at(series: Array, a: Array, rows: Integers) -> None:
    """Add its autoregression to each of these rows of (replicate, time, column), in place and in order.

    ``a[k, r, c]`` is the effect of column c at lag k + 1 on column r. The other rows stay as they are.
    """
    order, columns = a.shape[:2]
    for i in range(series.shape[0]):
        for t in rows:
            for r in range(columns):
                total = 0.0
                for k in range(order):
                    for c in range(columns):
                        total += a[k, r, c] * series[i, t - 1 - k, c]
                series[i, t, r] += total


@part
def _dickey_fuller_factor(x: Array, change: Array, terms: int, order: int) -> Array:
    """Cholesky's factor of the cross products of [terms, level, lagged changes, change]; NaN if singular."""
    rows = change.size - order
    first = terms + 1
    size = terms + order + 2
    columns = np.empty((first, rows))
    for t in range(rows):
        for j in range(terms):
            columns[j, t] = t - (rows - 1) / 2 if j else 1.0
        columns[terms, t] = x[order + t]
    for j in range(terms):  # taken out of the level first, so that a steep trend costs no digits
        share = lags.dot(columns[j], columns[terms]) / lags.dot(columns[j], columns[j])
        for t in range(rows):
            columns[terms, t] -= share * columns[j, t]
    products = np.empty((order + 1, order + 1))  # of the changes at two lags, each from its neighbour
    for r in range(order + 1):
        products[r, 0] = lags.dot(change[order - r :], change[order:])
        for c in range(1, r + 1):
            gained = change[order - r] * change[order - c]
            products[r, c] = products[r - 1, c - 1] + gained - change[-r] * change[-c]
    gram = np.zeros((size, size))
    for r in range(size):
        lag = (r - terms) % (order + 1)
        for c in range(r + 1):
            if c < first:
                gram[r, c] = lags.dot(columns[r] if r < first else change[order - lag :], columns[c])
            else:
                other = (c - terms) % (order + 1)
                gram[r, c] = products[max(lag, other), min(lag, other)]
    norms = np.empty(size)
    for r in range(size):
        norms[r] = np.sqrt(gram[r, r])
        for c in range(r + 1):
            gram[r, c] /= norms[r] * norms[c]
    if not _factor(gram):
        gram[:] = np.nan
    return gram


@kernel
def dickey_fuller(batch: Array, terms: int, order: int) -> Array:
    """The augmented Dickey-Fuller t ratio of each row, with so many lagged changes.

    ``terms`` is 0 for no constant, 1 for a constant and 2 for a trend too.
    """
    count, n = batch.shape
    out = np.empty(count)
    change = np.empty(n - 1)
    for i in range(count):
        x = batch[i]
        drift = (x[-1] - x[0]) / (n - 1) if terms else 0.0
        for t in range(n - 1):
            change[t] = x[t + 1] - x[t] - drift
        factor = _dickey_fuller_factor(x, change, terms, order)
        k = terms + 1 + order
        level = np.zeros(k)  # the level's column of the inverse factor
        slope = variance = 0.0
        for r in range(terms, k):
            level[r] = ((1.0 if r == terms else 0.0) - lags.dot(factor[r], level[:r])) / factor[r, r]
            slope += level[r] * factor[k, r]
            variance += level[r] ** 2
        out[i] = slope / factor[k, k] * np.sqrt((n - 1 - order - k) / variance)
    return out


@part
def _weighted_factor(x: Array, terms: int, order: int, spread: Array, place: int) -> Array:
    """Cholesky's factor for [terms, lagged changes, change], each over its ``spread``; NaN if singular.

    The level is put in as column ``place``, or left out if that is past the last.
    """
    n = spread.size
    size = terms + order + 1 + (place <= terms + order)
    gram = np.zeros((size, size))
    columns = np.empty((size, min(_TILE, n)))
    weights = np.empty(min(_TILE, n))
    for first in range(order, n, _TILE):
        rows = min(_TILE, n - first)
        for t in range(rows):
            weights[t] = 1 / spread[first + t]
        for c in range(size):
            column = columns[c]
            lag = 0 if c == size - 1 else c - terms + (c < place)
            if c < terms:
                for t in range(rows):
                    column[t] = weights[t] * (first + t - n / 2 if c else 1.0)
                continue
            past = x[first - lag * (c != place) :]
            if c == place:
                for t in range(rows):
                    column[t] = weights[t] * past[t]
            else:
                for t in range(rows):
                    column[t] = weights[t] * (past[t + 1] - past[t])
        for r in range(size):
            for c in range(r + 1):
                gram[r, c] += lags.dot(columns[r, :rows], columns[c, :rows])
    norms = np.empty(size)
    for r in range(size):
        norms[r] = np.sqrt(gram[r, r])
        for c in range(r + 1):
            gram[r, c] /= norms[r] * norms[c]
    regular = _factor(gram)
    for r in range(size):
        for c in range(r + 1):
            gram[r, c] *= norms[r] if regular else np.nan
    return gram


@kernel
def weighted_dickey_fuller(batch: Array, terms: int, orders: Integers, spread: Array) -> Array:
    """The coefficient of the level in each row, and its t ratio, where a change has weight 1 / spread²."""
    out = np.empty((batch.shape[0], 2))
    for i in range(batch.shape[0]):
        order = int(orders[i])
        factor = _weighted_factor(batch[i], terms, order, spread, terms + order)
        out[i, 0] = factor[-1, -2] / factor[-2, -2]
        out[i, 1] = factor[-1, -2] / factor[-1, -1] * np.sqrt(spread.size - 2 * order - terms - 1)
    return out


@kernel
def weighted_criteria(
    batch: Array, terms: int, highest: int, spread: Array, penalty: float, level: bool
) -> Array:
    """Of that regression at each order up to ``highest``, on the changes that all orders share."""
    out = np.empty((batch.shape[0], highest + 1))
    for i in range(batch.shape[0]):
        last = _weighted_factor(batch[i], terms, highest, spread, terms if level else terms + highest + 1)[-1]
        unexplained = 0.0
        for order in range(highest, -1, -1):
            unexplained += last[terms + level + order] ** 2
            out[i, order] = (spread.size - highest) * np.log(unexplained) + penalty * order
    return out
