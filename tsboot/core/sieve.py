"""Kernels of the sieve bootstrap for a studentised mean. `intervals.t_ratios` says how they are used.

An autoregression is serial in time and Burg's fit in the lag, so a round of replicates goes side by side. Its
arrays are flat, with row t of a replicate at ``t * LANES + lane``, and each innermost loop is over the lanes.
Their number is also passed as ``lanes``: a loop of known length would be unrolled, and not vectorised.
"""

import numpy as np

from . import random
from .ar import CANCELLED
from .arrays import Array, Integers
from .jit import kernel

LANES = 32
POOL = 128  # replicates whose shocks serve all draws
PIECES = 4  # of those, which make up the shocks of a draw
STRATA = 4  # the quarters of the variance of the shocks, within which a draw takes its factor
_TILE = 8  # rows whose products at four lags are summed in registers
_CONSTANT = 1e-12  # of the shocks' mean square: a variance that is only rounding


@kernel
def _at(row: int, lane: int) -> np.uint64:
    return np.uint64(row * LANES + lane)


@kernel
def _back(row: int, lane: int) -> np.uint64:
    """For rows that fall as a loop goes on. LLVM gives up on vectors there, unless a mask hides the fall."""
    return _at(row & 0xFFFFFFF, lane)


@kernel
def _rows(count: int) -> Array:
    """Zeros that begin on a cache line. Vectors that straddle two lines take twice as long."""
    room = np.zeros(count * LANES + 8)
    first = (64 - np.int64(room.ctypes.data) % 64) // 8
    return room[first : first + count * LANES]


@kernel
def _ladder(partials: Array, order: int, rungs: Array, scales: Array) -> None:
    """Row t of a stationary series is ``rungs[t]`` times its past, plus ``scales[t]`` times a shock.

    From row ``order`` on they stay as they are, so the series needs no burn-in.
    """
    scales[order] = 1.0
    for k in range(order):
        for j in range(k):
            rungs[k + 1, j] = rungs[k, j] - partials[k] * rungs[k, k - 1 - j]
        rungs[k + 1, k] = partials[k]
        back = order - 1 - k
        scales[back] = scales[back + 1] / np.sqrt(1 - partials[back] * partials[back])


@kernel
def _gain(rungs: Array, scales: Array, order: int, weights: Array) -> float:
    """n times the variance of the mean, for shocks of variance 1. ``weights`` has room for n numbers."""
    total = 0.0
    for t in range(weights.size):
        weights[t] = 1.0
    for t in range(weights.size - 1, -1, -1):
        rung = min(t, order)
        total += (weights[t] * scales[rung]) ** 2
        for k in range(rung):
            weights[t - 1 - k] += rungs[rung, k] * weights[t]
    return total / weights.size


@kernel
def _recurse(x: Array, n: int, lanes: int, rungs: Array, scales: Array, order: int) -> None:
    """Turn shocks into centred series."""
    now, means = _rows(1), _rows(1)
    for t in range(n):
        rung = min(t, order)
        scale = scales[rung]
        for lane in range(lanes):
            now[lane] = scale * x[_at(t, lane)]
        for k in range(rung):
            weight = rungs[rung, k]
            for lane in range(lanes):
                now[lane] += weight * x[_back(t - 1 - k, lane)]
        for lane in range(lanes):
            x[_at(t, lane)] = now[lane]
            means[lane] += now[lane]
    for t in range(n):
        for lane in range(lanes):
            x[_at(t, lane)] -= means[lane] * (1 / n)


@kernel
def _add_pieces(shocks: Array, n: int, lanes: int, out: Array) -> None:
    """The sum of each piece, and of its squares."""
    for piece in range(PIECES):
        for t in range(piece * n // PIECES, (piece + 1) * n // PIECES):
            for lane in range(lanes):
                shock = shocks[_at(t, lane)]
                out[_at(2 * piece, lane)] += shock
                out[_at(2 * piece + 1, lane)] += shock * shock


@kernel
def _add_products(x: Array, n: int, lanes: int, out: Array) -> None:
    """Σ x[t]·x[t + lag]. Zeros follow the n rows, as far as the last tile reads."""
    for tile in range(0, n, _TILE):
        for lag in range(0, out.size // LANES, 4):
            for lane in range(lanes):
                s0 = s1 = s2 = s3 = 0.0
                for j in range(_TILE):
                    value = x[_at(tile + j, lane)]
                    s0 += value * x[_at(tile + j + lag, lane)]
                    s1 += value * x[_at(tile + j + lag + 1, lane)]
                    s2 += value * x[_at(tile + j + lag + 2, lane)]
                    s3 += value * x[_at(tile + j + lag + 3, lane)]
                out[_at(lag, lane)] += s0
                out[_at(lag + 1, lane)] += s1
                out[_at(lag + 2, lane)] += s2
                out[_at(lag + 3, lane)] += s3


@kernel
def _burg(x: Array, n: int, lanes: int, sums: Array, out: Array) -> None:
    """`ar._burg_by_products` in every lane. Where that would give up, ``out`` has NaN."""
    room = sums.size // LANES
    a, g, r = _rows(room), _rows(room), _rows(room)
    next_a, next_g = _rows(room), _rows(room)
    partial, power, size = _rows(1), _rows(1), _rows(1)
    head, tail = _rows(1), _rows(1)
    last = n - 1
    for lane in range(lanes):
        a[lane] = 1.0
        g[lane] = 2 * sums[lane] - x[lane] * x[lane] - x[_at(last, lane)] * x[_at(last, lane)]
        g[_at(1, lane)] = r[lane] = 2 * sums[_at(1, lane)]
    for i in range(1, out.size // LANES + 1):
        for lane in range(lanes):
            partial[lane] = power[lane] = size[lane] = head[lane] = tail[lane] = 0.0
        for j in range(i):
            for lane in range(lanes):
                own = a[_at(j, lane)]
                partial[lane] += own * g[_back(i - j, lane)]
                power[lane] += own * g[_at(j, lane)]
                size[lane] += own * own
            for lane in range(lanes):
                early = x[_back(i - 1 - j, lane)] * x[_at(i, lane)]
                r[_at(j, lane)] -= early + x[_at(last - i + 1 + j, lane)] * x[_at(last - i, lane)]
        for lane in range(lanes):
            sound = power[lane] > max(CANCELLED * size[lane] * sums[lane], abs(partial[lane]))
            out[_at(i - 1, lane)] = partial[lane] = partial[lane] / power[lane] if sound else np.nan
            r[_at(i, lane)] = 2 * sums[_at(i + 1, lane)]
        for j in range(i + 1):
            for lane in range(lanes):
                next_a[_at(j, lane)] = a[_at(j, lane)] - partial[lane] * a[_back(i - j, lane)]
                next_g[_at(j, lane)] = g[_at(j, lane)] - partial[lane] * g[_back(i - j, lane)]
            for lane in range(lanes):
                own = next_a[_at(j, lane)]
                head[lane] += own * x[_back(i - j, lane)]
                tail[lane] += own * x[_at(last - i + j, lane)]
                g[_at(i + 1, lane)] += own * r[_back(i - j, lane)]
        for j in range(i + 1):
            for lane in range(lanes):
                ends = head[lane] * x[_back(i - j, lane)] + tail[lane] * x[_at(last - i + j, lane)]
                g[_at(j, lane)] = next_g[_at(j, lane)] - ends
        a, next_a = next_a, a


@kernel
def refits(
    seed: int, jobs: Integers, shocks: Array, partials: Array, orders: Integers, lanes: int
) -> tuple[Array, Array, Array, Array]:
    """Each job names a series and a round. The series has a row of ``shocks``, from its order on.

    For each job and lane come Burg's partial autocorrelations, the sum of the series' squares, and
    (piece, shocks or their squares) sums; and for each job the model's `_gain`.
    """
    n = shocks.shape[1]
    highest = partials.shape[1]
    count = jobs.shape[0]
    fitted = np.zeros((count, highest * LANES))
    squares = np.zeros((count, LANES))
    sums = np.zeros((count, 2 * PIECES * LANES))
    gains = np.zeros(count)
    rungs = np.zeros((highest + 1, highest + 1))
    scales, weights = np.zeros(highest + 1), np.zeros(n)
    picks = np.empty(n * LANES, np.uint32)
    x = _rows(n + highest + _TILE + 4)
    for job in range(count):
        row = jobs[job, 0]
        order = orders[row]
        if job and row == jobs[job - 1, 0]:
            gains[job] = gains[job - 1]
        else:
            _ladder(partials[row], order, rungs, scales)
            gains[job] = _gain(rungs, scales, order, weights)
        random.fill_indices(random.key(seed, jobs[job, 1]), n - order, picks)
        source = shocks[row, order:]
        for j in range(picks.size):
            x[j] = source[picks[j]]
        pieces = _rows(2 * PIECES)
        _add_pieces(x, n, lanes, pieces)
        for j in range(pieces.size):
            sums[job, j] = pieces[j]
        _recurse(x, n, lanes, rungs, scales, order)
        products = _rows((highest + 5) // 4 * 4)
        _add_products(x, n, lanes, products)
        _burg(x, n, lanes, products, fitted[job])
        for lane in range(lanes):
            squares[job, lane] = products[lane]
    return fitted, squares, sums, gains


@kernel
def add_draws(
    seed: int, pools: Array, lines: Array, factors: Array, limits: Array, edges: Integers, out: Array
) -> None:
    """Add draws of each series' mean to ``out[0]``, and of its estimated variance to ``out[1]``.

    ``pools`` has the pieces' shares in the mean of the shocks and in their mean square, shaped (series,
    piece, which of those, replicate), with the replicates twice over. `POOL` draws in a row take each piece
    once. The series' mean is ``lines[series, 0]`` plus ``lines[series, 1]`` times that of the shocks.

    Its variance is that of the shocks times a factor. Rows ``edges[series]:edges[series + 1]`` of ``factors``
    are each in order of the variance of their own shocks, and ``limits`` cuts them into `STRATA` by it.
    """
    means, squares = np.zeros(POOL), np.zeros(POOL)
    places = np.empty(POOL, np.uint32)
    for row in range(pools.shape[0]):
        offset, slope = lines[row, 0], lines[row, 1]
        for first in range(0, out.shape[2], POOL):
            state = random.key(seed, first)
            count = min(POOL, out.shape[2] - first)
            for j in range(count):
                means[j] = squares[j] = 0.0
            for piece in range(PIECES):
                start = random.index(random.draw(state, piece), POOL)
                for j in range(count):
                    means[j] += pools[row, piece, 0, start + np.uint64(j)]
                    squares[j] += pools[row, piece, 1, start + np.uint64(j)]
            block = np.uint64(edges[row] + first // POOL % (edges[row + 1] - edges[row]))
            low, middle, high = limits[block, 0], limits[block, 1], limits[block, 2]
            for j in range(count):
                variance = squares[j] - means[j] * means[j]
                stratum = int(variance > low) + int(variance > middle) + int(variance > high)
                out[0, row, np.uint64(first + j)] += offset + slope * means[j]
                squares[j] = variance if variance > _CONSTANT * squares[j] else 0.0
                places[j] = POOL // STRATA * stratum + (j & (POOL // STRATA - 1))
            for j in range(count):
                out[1, row, np.uint64(first + j)] += squares[j] * factors[block, places[j]]


@kernel
def squared_ratios(draws: Array, out: Array) -> None:
    """Of each mean to its standard error, or 0 if it has none."""
    for row in range(out.shape[0]):
        for j in range(out.shape[1]):
            mean, variance = draws[0, row, j], draws[1, row, j]
            out[row, j] = mean * mean / variance if variance > 0 else 0.0
