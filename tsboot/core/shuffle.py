"""Draws without replacement."""

import numpy as np

from . import random
from .arrays import Integers
from .jit import kernel


@kernel
def subsets(seed: int, start: int, stop: int, size: int, count: int) -> Integers:
    """For each replicate, ``size`` distinct integers below ``count`` in random order (Fisher and Yates).

    The swaps are undone afterwards, so a replicate costs ``size`` steps and owes nothing to the last.
    """
    out = np.empty((stop - start, size), np.int64)
    deck = np.arange(count)
    picks = np.empty(size, np.uint64)
    for i in range(stop - start):
        state = random.key(seed, start + i)
        for j in range(size):  # apart from the swaps, so that it vectorises
            picks[j] = np.uint64(j) + random.index(random.draw(state, j), count - j)
        for j in range(size):
            pick = picks[j]
            out[i, j] = deck[pick]
            deck[pick] = deck[j]
        for j in range(size):
            deck[picks[j]] = picks[j]
    return out
