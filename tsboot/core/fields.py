"""Random errors of a smoothed periodogram: smooth curves, and the level that they share."""

import numpy as np

from .arrays import Array, Integers
from .jit import kernel
from .lags import dot
from .random import draw, fill_indices, key

POOL_BITS = 12  # so many normal quantiles stay in the cache, and a sum over many cells hides their steps


@kernel
def resampled_sums(seed: int, start: int, table: Array, drawn: Integers, counts: Array, out: Array) -> None:
    """``out[row, i]`` is the sum of a row of the table over the columns that replicate ``start + i`` draws.

    ``drawn`` is a work array with a place for each draw, and ``counts`` is one with a place for each column.
    """
    for i in range(out.shape[1]):
        fill_indices(key(seed, start + i), counts.size, drawn)
        for c in range(counts.size):
            counts[c] = 0.0
        for j in range(drawn.size):
            counts[drawn[j]] += 1.0
        for row in range(out.shape[0]):
            out[row, i] = dot(table[row], counts)


@kernel
def curves(
    seed: int,
    start: int,
    levels: Array,
    pool: Array,
    cells: Integers,
    taps: Array,
    weights: Array,
    mix: Array,
    first: int,
    picks: Integers,
    noise: Array,
    rows: Array,
    largest: Array,
) -> None:
    """For each of the ``levels``, a row of mix[0]·smooth - mix[1]·mean + mix[2]·level, and its largest size.

    Each cell draws one of the 2¹² values of the ``pool``. ``cells`` lists their numbers in order, with any
    mirror images; smooth is that list from ``first`` on, convolved with an even number of ``taps``, and mean
    is its sum weighted by ``weights``. ``picks`` and ``noise`` are work arrays as long as the list. If there
    is room for only one of the ``rows``, each overwrites the last.
    """
    for i in range(levels.size):
        state = key(seed, start + i)
        for c in range(cells.size):  # apart from the look-ups, which would stop it from vectorising
            picks[c] = draw(state, cells[c]) >> np.uint64(64 - POOL_BITS)
        for c in range(cells.size):
            noise[c] = pool[picks[c]]
        mean = dot(noise, weights)
        level = levels[i]
        row = rows[min(i, rows.shape[0] - 1)]
        for j in range(row.size):
            row[j] = mix[2, j] * level - mix[1, j] * mean
        for k in range(0, taps.size, 2):
            early = taps[k]
            late = taps[k + 1]
            for j in range(row.size):
                c = first + j + k
                row[j] += mix[0, j] * (early * noise[np.uint64(c)] + late * noise[np.uint64(c + 1)])
        bits = np.int64(0)
        for j in range(row.size):  # sizes are in the same order as their bits, whose maximum vectorises
            bits = max(bits, np.float64(abs(row[j])).view(np.int64))
        largest[i] = np.int64(bits).view(np.float64)
