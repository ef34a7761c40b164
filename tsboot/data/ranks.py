"""Ranks along the last axis, without scipy.stats, whose import takes over half a second."""

import numpy as np

from ..core import Array


def centred_ranks(values: Array) -> Array:
    """How many values are lower, less how many are higher."""
    n = values.shape[-1]
    rows = values.reshape(-1, n)
    order = (rows.argsort() + n * np.arange(len(rows))[:, None]).ravel()
    ordered = rows.ravel()[order]
    new = np.append(True, ordered[1:] != ordered[:-1])
    new[::n] = True
    first = np.flatnonzero(new)
    counts = np.diff(first, append=values.size)
    ranks = np.empty(values.size)
    ranks[order] = np.repeat(2 * (first % n) + counts - n, counts)
    return ranks.reshape(values.shape)


def medians(values: Array) -> Array:
    """As `numpy.median`, which takes several times as long as a sort does."""
    ordered = np.sort(values)
    n = values.shape[-1]
    return (ordered[..., (n - 1) // 2] + ordered[..., n // 2]) / 2
