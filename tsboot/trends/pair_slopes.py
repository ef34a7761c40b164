"""The slopes between all pairs of points: counted and ranked in n·log(n) time, without being listed."""

import numpy as np

from ..core import Array, Integers, crossings
from ..core.waiting import aside_if_long
from ..data.ranks import medians

_LISTED = 2  # times n: so many slopes are listed at once
_SPACING = (
    2.7  # about how far apart the middle slopes lie, in interquartile ranges of a sample over their number
)
_ROUNDING = 1e-12  # of the steepest line across the record; closer slopes count as tied


class PairSlopes:
    """Of each row of ``values``, in order of time. Two points that share a time have no slope."""

    def __init__(self, times: Array, values: Array) -> None:
        if np.any(times[1:] == times[:-1]):
            values = np.take_along_axis(values, np.lexsort(np.broadcast_arrays(values, times)), 1)
        self.times = times - times[0]
        self.values = np.ascontiguousarray(values - medians(values)[:, None])
        self.count = int(np.searchsorted(times, times).sum())
        self.units = np.abs(self.values).mean(axis=1) / self.times[-1]

    def within(self, slopes: Array, reach: Array) -> Integers:
        """How many are so close to these."""
        under, over = (crossings.below(self.times, self.values, slopes + side) for side in (-reach, reach))
        return over - under

    def rounding(self, slopes: Array, rows: slice | Integers = slice(None)) -> Array:
        """How close to these a slope must be to count as tied. It is never 0."""
        return _ROUNDING * (self.units[rows] + np.abs(slopes)) + np.finfo(float).tiny

    def median(self) -> Array:
        """Theil and Sen's estimate."""
        lower, upper = self._ranked(slice(None), (self.count - 1) // 2)
        if self.count % 2:
            return lower
        if len(unlisted := np.flatnonzero(upper == np.inf)):
            upper[unlisted] = self._ranked(unlisted, self.count // 2)[0]
        return (lower + upper) / 2

    def _ranked(self, rows: slice | Integers, rank: int) -> Array:
        """The slopes of this rank, and of the next if it was listed too, or else infinity."""
        values = self.values[rows]
        half = len(self.times) // 2  # pairs so far apart give the first guess
        runs = self.times[half:] - self.times[:-half]
        sample = np.sort((values[:, half:] - values[:, :-half]) / np.where(runs, runs, np.inf))
        low, guesses, high = sample.T[np.arange(1, 4) * len(runs) // 4]
        ties = self.rounding(guesses, rows)
        most = _LISTED * len(self.times)
        spacings = np.maximum(_SPACING * (high - low) / self.count, ties / most)
        listed = np.full((len(values), most), np.inf)
        starts = aside_if_long(
            values.size, crossings.around, self.times, values, rank, guesses.copy(), spacings, ties, listed
        )
        listed.sort()
        last = np.count_nonzero(listed < np.inf, axis=1) - 1
        places = rank - starts
        lower, upper = listed[np.arange(len(values)), np.minimum([places, places + 1], last)]
        return np.array([lower, np.where(places < last, upper, np.inf)])
