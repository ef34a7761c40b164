"""The scores of a whiteness test's draws.

Replicates lie side by side in single precision, in rows of `_LANES`, and none is stored beyond its scores.
"""

import numpy as np

from . import random
from .arrays import Array, Integers
from .jit import kernel, part

_LANES = 256  # replicates at a time; a few dozen such rows fit the first-level cache
_LINE = 16  # values in a cache line. Rows that straddle lines take two thirds longer.
TILE = 4  # rows that are read, and rows that are written, in one pass


@part
def _add_tile(
    table: Array, j: int, k: int, step: int, rows: Array, source: int, out: Array, target: int
) -> None:
    """Add table[j + a·step, k + b] times row ``source`` + a·step to row ``target`` + b, for a, b < 4."""
    j1, j2, j3 = j + step, j + 2 * step, j + 3 * step
    a0, a1, a2, a3 = table[j, k], table[j1, k], table[j2, k], table[j3, k]
    b0, b1, b2, b3 = table[j, k + 1], table[j1, k + 1], table[j2, k + 1], table[j3, k + 1]
    c0, c1, c2, c3 = table[j, k + 2], table[j1, k + 2], table[j2, k + 2], table[j3, k + 2]
    d0, d1, d2, d3 = table[j, k + 3], table[j1, k + 3], table[j2, k + 3], table[j3, k + 3]
    down, row = np.uint64(step * _LANES), np.uint64(_LANES)
    for i in range(_LANES):
        s = np.uint64(source * _LANES + i)
        t = np.uint64(target * _LANES + i)
        x0, x1, x2, x3 = rows[s], rows[s + down], rows[s + down + down], rows[s + down + down + down]
        out[t] += a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3
        out[t + row] += b0 * x0 + b1 * x1 + b2 * x2 + b3 * x3
        out[t + row + row] += c0 * x0 + c1 * x1 + c2 * x2 + c3 * x3
        out[t + row + row + row] += d0 * x0 + d1 * x1 + d2 * x2 + d3 * x3


@kernel
def _rows(count: int) -> Array:
    """Room for so many rows, end to end, from the start of a cache line."""
    room = np.empty(count * _LANES + _LINE, np.float32)
    first = -(np.int64(room.ctypes.data) // 4) % _LINE
    return room[first : first + count * _LANES]


@kernel
def peaks(
    seeds: Integers, start: int, given: Array, blocks: Array, scales: Array, table: Array, heights: Array
) -> Array:
    """Two scores for each row of ``given`` and each test: (replicate, test, 2).

    A test's draw r is that row, plus its ``blocks`` (test, block, lag) under the signs that
    `random.multipliers` gives for its seed from replicate ``start``. The first score is max |r·scales|.

    The second is the highest point of a curve. The ``table`` (lag, point) gives its first half. The other
    half is the mirror image, but for the sign of every second lag. The two rows of the test's ``heights``
    scale the halves. If there are no points, the second score is Σ (r·scales)².

    Blocks, lags and points come in multiples of `TILE`, and the table's rows in multiples of twice that.
    """
    tests, count, lags = blocks.shape
    out = np.empty((len(given), tests, 2), np.float32)
    draws = _rows(len(table))
    tile = _rows(2 * TILE)
    best = _rows(2)  # of the two scores
    keys = np.empty(_LANES, np.uint64)
    for test in range(tests):
        own = blocks[test]
        for first in range(0, len(given), _LANES):
            wanted = min(_LANES, len(given) - first)
            for i in range(_LANES):
                keys[i] = random.key(seeds[test], start + first + i)
                best[i] = best[_LANES + i] = 0
            for i in range(draws.size):
                draws[i] = 0
            for k in range(given.shape[1]):
                for i in range(wanted):
                    draws[np.uint64(k * _LANES + i)] = given[np.uint64(first + i), k]

            for j in range(0, count, TILE):
                for i in range(_LANES):
                    for row in range(TILE):
                        negative = np.int64(random.draw(keys[i], j + row)) >= 0
                        tile[row * _LANES + i] = np.float32(-1) if negative else np.float32(1)
                for k in range(0, lags, TILE):
                    _add_tile(own, j, k, 1, tile, 0, draws, k)

            squared = np.float32(table.shape[1] == 0)
            for k in range(lags):
                scale = scales[test, k]
                for i in range(_LANES):
                    size = abs(draws[np.uint64(k * _LANES + i)] * scale)
                    best[i] = max(size, best[i])
                    best[_LANES + i] += squared * size * size

            for point in range(0, table.shape[1], TILE):
                for i in range(tile.size):
                    tile[i] = 0
                for half in range(len(table) // TILE):
                    k = half // 2 * 2 * TILE + half % 2
                    _add_tile(table, k, point, 2, draws, k, tile, half % 2 * TILE)
                for row in range(TILE):
                    near, far = heights[test, 0, point + row], heights[test, 1, point + row]
                    for i in range(_LANES):
                        odd, even = tile[row * _LANES + i], tile[(TILE + row) * _LANES + i]
                        size = max(abs(odd + even) * near, abs(odd - even) * far)
                        best[_LANES + i] = max(size, best[_LANES + i])

            for i in range(wanted):
                out[np.uint64(first + i), test, 0] = best[i]
                out[np.uint64(first + i), test, 1] = best[_LANES + i]
    return out


@kernel
def passing(scores: Array, bounds: Array, out: Integers) -> None:
    """How many scores (test, one or two criteria, draw) exceed either of their bounds (test, criterion)."""
    last = scores.shape[1] - 1
    for test in range(scores.shape[0]):
        count = 0
        for i in range(scores.shape[2]):
            count += (scores[test, 0, i] > bounds[test, 0]) | (scores[test, last, i] > bounds[test, last])
        out[test] = count
