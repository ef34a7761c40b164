"""From the scores of the data and of their draws to a p-value, and to limits that agree with it."""

from typing import Any, NamedTuple

import numpy as np

from ..core import Array, Integers, scores

_ROUNDING = 1e-9  # of a level
_TIE = 4e-6  # scores that differ by less than this share are equal but for rounding in single precision


class Decisions(NamedTuple):
    """An entry or a row for each test."""

    statistics: Array
    pvalues: Array
    limits: Array  # for each criterion; a test rejects just when a score passes its limit


def rejects(pvalue: Array | float, level: float) -> Any:
    return pvalue <= (1 - level) * (1 + _ROUNDING)


def heaviest(nulls: list[Array]) -> Array:
    """Draws (draw, test, criterion) with the highest quantiles of any null, ranked as in the first."""
    if len(nulls) == 1:
        return nulls[0]
    draws = np.empty_like(nulls[0])
    # Scores of 0 or more are in the order of their bits. With its number attached, a draw keeps its place
    # among ties, at a tenth of the cost of a stable sort.
    keys = nulls[0].T.astype(np.float32).view(np.int32).astype(np.int64) << 32 | np.arange(len(draws))
    highest = np.maximum.reduce([np.sort(null.T) for null in nulls])
    np.put_along_axis(draws.T, np.sort(keys) & 0xFFFFFFFF, highest, axis=-1)
    return draws


def decide(observed: Array, draws: Array, level: float) -> Decisions:
    """Of scores (test, criterion) and (draw, test, criterion). Two combine by their least p-value."""
    total = len(draws) + 1
    pooled = np.empty((*observed.shape, total), np.float32)
    pooled[..., 0] = observed
    pooled[..., 1:] = draws.transpose(1, 2, 0)
    ordered = np.sort(pooled)
    beyond = min(int((1 - level) * (1 + _ROUNDING) * total), total - 1)
    lowered = pooled * np.float32(1 - _TIE)
    tests = np.arange(len(pooled))

    def reaching(rank: Integers) -> Integers:
        """A draw's rank is the number of scores below its own, by the criterion that gives more."""
        counts = np.empty_like(rank)
        scores.passing(lowered, np.ascontiguousarray(ordered[tests, :, rank - 1]), counts)
        return np.where(rank > 0, counts, total)

    rank = (ordered < lowered[..., :1]).sum(axis=2).max(axis=1)
    highest = np.zeros_like(rank)  # that more than `beyond` draws reach
    for bit in reversed(range(total.bit_length())):
        trial = np.minimum(highest + (1 << bit), total - 1)
        highest = np.where(reaching(trial) > beyond, trial, highest)
    bounds = ordered[tests, :, highest, None]
    within = (lowered <= bounds).sum(axis=2, keepdims=True)
    # Counts give few different scores, so a limit is put halfway from the last that passes to the next.
    sides = np.take_along_axis(ordered, np.minimum(within + np.array([-1, 0]), total - 1), axis=2)
    limits = sides.mean(axis=2, dtype=float) * (1 + _TIE * (within[..., 0] == total))
    statistics = observed[:, 0] if observed.shape[1] == 1 else np.log10(total / (total - rank))
    return Decisions(statistics, reaching(rank) / total, limits)
