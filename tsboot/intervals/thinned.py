"""Percentiles of which only some are kept, so that a wide table's are small."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..core import Array, Integers
from .confidence import Confidence, finite_ratio

_THINNING = (
    1.05  # the ratio of one tail area to the next; lines between them err by far less than the draws do
)


@lru_cache(maxsize=8)
def kept_ranks(count: int) -> Integers:
    """Of so many sizes, from 1: all of the largest, and ever fewer of the rest."""
    beyond = np.round(_THINNING ** np.arange(np.log(count) / np.log(_THINNING)))
    return count + 1 - np.unique(np.append(beyond, count).astype(int))[::-1]


@dataclass(frozen=True, eq=False)
class Thinned(Confidence):
    """Each size gives a value on both sides of a middle one, so a bound is order statistic (B + 1)·level."""

    ranks: Integers  # from -B to B
    ordered: Array  # (rank, entry)

    @property
    def smallest_tail(self) -> float:
        return 1 / (2 * int(self.ranks[-1]) + 2)

    def bound(self, p: float) -> Array:
        rank = round(float(p - 0.5) / self.smallest_tail, 9)
        place = np.interp(rank, self.ranks, np.arange(len(self.ranks)))
        low, high = self.ordered[int(place)], self.ordered[int(np.ceil(place))]
        return low + place % 1 * (high - low)

    def _rank(self, value: Array, passed: Integers) -> Array:
        """Of a value that lies just above so many of the kept ones."""
        places = np.clip([passed - 1, passed], 0, len(self.ranks) - 1)
        low, high = np.take_along_axis(self.ordered, places, 0)
        first, last = self.ranks[places]
        return first + finite_ratio(value - low, high - low) * (last - first)

    def tails(self, value: Array) -> tuple[Array, Array]:
        """A value beyond all draws has the whole confidence on one side, and still the least on the other."""
        most, least = (np.sum(passes(self.ordered, value), axis=0) for passes in (np.less_equal, np.less))
        half = self.ranks[-1] + 1
        below = np.where(most == len(self.ranks), 1, (half + self._rank(value, most)) / (2 * half))
        return below, np.where(least == 0, 1, (half - self._rank(value, least)) / (2 * half))
