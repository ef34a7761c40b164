"""The scores of a whiteness test's draws, and their ranks.

Replicates lie side by side in single precision, in rows of `LANES`, and none is stored beyond its scores.
"""

import numpy as np

from . import random
from .arrays import Array, Integers
from .jit import kernel, part

LANES = 256  # replicates at a time; a few dozen such rows fit the first-level cache
TILE = 4  # rows that are read, and rows that are written, in one pass. Tables are padded to a multiple.
_LINE = 16  # values in a cache line. Rows that straddle lines take two thirds longer.


@part
def _add_tile(table: Array, j: int, k: int, rows: Array, source: int, out: Array, target: int, used: int) -> None:
    """Add the transposed tile of the table at (j, k), times the rows from ``source``, to those from ``target``."""
    a0, a1, a2, a3 = table[j, k], table[j + 1, k], table[j + 2, k], table[j + 3, k]
    b0, b1, b2, b3 = table[j, k + 1], table[j + 1, k + 1], table[j + 2, k + 1], table[j + 3, k + 1]
    c0, c1, c2, c3 = table[j, k + 2], table[j + 1, k + 2], table[j + 2, k + 2], table[j + 3, k + 2]
    d0, d1, d2, d3 = table[j, k + 3], table[j + 1, k + 3], table[j + 2, k + 3], table[j + 3, k + 3]
    one, two, three = np.uint64(LANES), np.uint64(2 * LANES), np.uint64(3 * LANES)
    for i in range(used):
        s = np.uint64(source * LANES + i)
        t = np.uint64(target * LANES + i)
        x0, x1, x2, x3 = rows[s], rows[s + one], rows[s + two], rows[s + three]
        out[t] += a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3
        out[t + one] += b0 * x0 + b1 * x1 + b2 * x2 + b3 * x3
        out[t + two] += c0 * x0 + c1 * x1 + c2 * x2 + c3 * x3
        out[t + three] += d0 * x0 + d1 * x1 + d2 * x2 + d3 * x3


@kernel
def _rows(count: int) -> Array:
    """So many rows of zeros, end to end, from the start of a cache line."""
    room = np.zeros(count * LANES + _LINE, np.float32)
    first = -(np.int64(room.ctypes.data) // 4) % _LINE
    return room[first : first + count * LANES]


@kernel
def peaks(
    seeds: Integers, start: int, given: Array, blocks: Array, scales: Array, table: Array, heights: Array
) -> Array:
    """Two scores for each row of ``given`` and each test: (replicate, test, 2).

    A test's draw r is that row plus its ``blocks`` (test, block, lag) under the signs that `random.multipliers`
    gives for its seed, from replicate ``start``. The first score is the largest |r·scales|. The second is the
    largest |(r @ table)·heights|, or Σ (r·scales)² if the table has no columns.
    """
    tests, count, lags = blocks.shape
    out = np.empty((len(given), tests, 2), np.float32)
    draws = _rows(lags)
    tile = _rows(TILE)
    largest = _rows(1)
    second = _rows(1)
    keys = np.empty(LANES, np.uint64)
    for test in range(tests):
        own = blocks[test]
        for first in range(0, len(given), LANES):
            wanted = min(LANES, len(given) - first)
            used = wanted + -wanted % (4 * _LINE)  # whole vectors, so that no lane is rounded differently
            for i in range(used):
                keys[i] = random.key(seeds[test], start + first + i)
                largest[i] = second[i] = 0
            for i in range(draws.size):
                draws[i] = 0
            for k in range(given.shape[1]):
                for i in range(wanted):
                    draws[np.uint64(k * LANES + i)] = given[np.uint64(first + i), k]

            for j in range(0, count, TILE):
                for row in range(TILE):
                    for i in range(used):
                        negative = np.int64(random.draw(keys[i], j + row)) >= 0
                        tile[np.uint64(row * LANES + i)] = np.float32(-1) if negative else np.float32(1)
                for k in range(0, lags, TILE):
                    _add_tile(own, j, k, tile, 0, draws, k, used)

            squared = np.float32(table.shape[1] == 0)
            for k in range(lags):
                scale = scales[test, k]
                for i in range(used):
                    size = abs(draws[np.uint64(k * LANES + i)] * scale)
                    largest[i] = size if size > largest[i] else largest[i]
                    second[i] += squared * size * size

            for point in range(0, table.shape[1], TILE):
                for i in range(tile.size):
                    tile[i] = 0
                for k in range(0, lags, TILE):
                    _add_tile(table, k, point, draws, k, tile, 0, used)
                for row in range(TILE):
                    height = heights[test, point + row]
                    for i in range(used):
                        size = abs(tile[np.uint64(row * LANES + i)] * height)
                        second[i] = size if size > second[i] else second[i]

            for i in range(wanted):
                out[np.uint64(first + i), test, 0] = largest[i]
                out[np.uint64(first + i), test, 1] = second[i]
    return out


@kernel
def _passing(first: Array, last: Array, share: np.float32, bound: np.float32, other: np.float32) -> int:
    """At how many places this share of ``first`` exceeds ``bound``, or that of ``last`` exceeds ``other``."""
    count = 0
    for i in range(first.size):
        count += (first[i] * share > bound) | (last[i] * share > other)
    return count


@kernel
def ranks(scores: Array, ordered: Array, share: np.float32, beyond: int) -> Integers:
    """Of scores (test, one or two criteria, draw), with the data's first, and of the same in order.

    A draw's rank is the number of scores below this ``share`` of its own, by the criterion that gives more.
    Each test gets the data's rank, the number of draws that reach it, and for each criterion the number of
    scores within the highest rank that more than ``beyond`` draws reach.
    """
    tests, criteria, total = scores.shape
    out = np.empty((tests, 2 + criteria), np.int64)
    for test in range(tests):
        first, last = scores[test, 0], scores[test, -1]
        firsts, lasts = ordered[test, 0], ordered[test, -1]
        rank = 0
        for i in range(total):
            rank += (firsts[i] < first[0] * share) | (lasts[i] < last[0] * share)
        out[test, 0] = rank
        out[test, 1] = _passing(first, last, share, firsts[rank - 1], lasts[rank - 1]) if rank else total
        low, high = 0, total - 1
        while low < high:
            middle = (low + high) // 2
            if _passing(first, last, share, firsts[middle], lasts[middle]) > beyond:
                low = middle + 1
            else:
                high = middle
        for c in range(criteria):
            own = ordered[test, c]
            out[test, 2 + c] = total - _passing(own, own, share, own[low], own[low])
    return out
