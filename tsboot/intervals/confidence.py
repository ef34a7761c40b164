"""What every interval method takes and gives. Bounds and p-values come from one object, so the two agree."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..core import Array, Booleans, Integers

_ROUNDING = 2e-15  # about ten units in the last place


class Bootstrap(Protocol):
    """What a method is given. Arrays have the statistic's entries along their last axis."""

    @property
    def estimate(self) -> Array: ...

    @property
    def replicates(self) -> Array: ...

    @property
    def centre(self) -> Array:
        """The statistic's value in the population that the resamples come from."""

    @property
    def standard_error(self) -> Array: ...

    @property
    def dof(self) -> float:
        """The degrees of freedom of that standard error."""


def quantile(ordered: Array, p: Array | float) -> Array:
    """Order statistic number (B + 1)·p of each sorted column, interpolated."""
    count = len(ordered)
    place = np.clip(np.round((count + 1) * np.asarray(p) - 1, 9), 0, count - 1)
    below = np.floor(place).astype(int)
    columns = np.arange(ordered.shape[1])
    low = ordered[below, columns]
    high = ordered[np.ceil(place).astype(int), columns]
    with np.errstate(invalid="ignore"):
        return np.where((low == high) | np.isinf(low), low, low + (place - below) * (high - low))


def critical_value(draws: Array, level: float) -> float:
    """The same quantile, of draws of one number in any order."""
    place = min(max(round((draws.size + 1) * level - 1, 9), 0), draws.size - 1)
    below = int(place)
    parted = np.partition(draws, below, axis=None)
    low = float(parted[below])
    high = float(np.fmin.reduce(parted[below + 1 :])) if place > below else low
    return low if low == high or np.isinf(low) else low + float(place - below) * (high - low)


@dataclass(frozen=True, eq=False)
class Confidence(ABC):
    """How much confidence lies below each value of the parameter, for every entry of a statistic."""

    method: str
    standard_error: Array

    @abstractmethod
    def bound(self, p: float) -> Array:
        """The value with confidence p below it."""

    def bounds(self, tail: float) -> Array:
        """The two values with this much confidence beyond each."""
        return np.array([self.bound(tail), self.bound(1 - tail)])

    @abstractmethod
    def tails(self, value: Array) -> tuple[Array, Array]:
        """The confidence at or below a value, and at or above it: the two one-sided p-values."""

    @property
    def smallest_tail(self) -> float:
        """The least that the replicates can resolve."""
        return 0.0


@dataclass(frozen=True, eq=False)
class Percentiles(Confidence):
    """Each replicate implies a value of the parameter, and the bounds are quantiles of those."""

    values: Array

    @cached_property
    def ordered(self) -> Array:
        return np.sort(self.values, axis=0)

    @property
    def slots(self) -> int:
        return len(self.values) + 1

    @property
    def smallest_tail(self) -> float:
        return 1 / self.slots

    def bound(self, p: float) -> Array:
        return quantile(self.ordered, p)

    def tails(self, value: Array) -> tuple[Array, Array]:
        below = (self.values <= value).sum(axis=0)
        above = (self.values >= value).sum(axis=0)
        return (1 + below) / self.slots, (1 + above) / self.slots


@dataclass(frozen=True, eq=False)
class Clipped(Confidence):
    """``inner``, for a parameter that is known to lie in a range. A test rejects any value outside it."""

    inner: Confidence
    floor: Array
    ceiling: Array

    @property
    def smallest_tail(self) -> float:
        return self.inner.smallest_tail

    def bound(self, p: float) -> Array:
        return np.clip(self.inner.bound(p), self.floor, self.ceiling)

    def tails(self, value: Array) -> tuple[Array, Array]:
        outside = np.select([value < self.floor, value > self.ceiling], [-1, 1])
        tails = np.where(outside, self.inner.smallest_tail or np.finfo(float).tiny, self.inner.tails(value))
        return np.where(outside > 0, 1.0, tails[0]), np.where(outside < 0, 1.0, tails[1])


@dataclass(frozen=True, eq=False)
class Spanning(Confidence):
    """``inner``, widened in some entries to span ``other``. A test rejects only what both reject."""

    inner: Confidence
    other: Confidence  # of those entries
    entries: Integers
    alone: Booleans | bool = False  # where ``other`` takes the place of ``inner``

    @property
    def smallest_tail(self) -> float:
        return 0.0 if np.sum(self.alone) == len(self.standard_error) else self.inner.smallest_tail

    def bound(self, p: float) -> Array:
        bounds = np.array(self.inner.bound(p))
        other = self.other.bound(p)
        outer = np.maximum if p > 0.5 else np.minimum
        bounds[self.entries] = np.where(self.alone, other, outer(bounds[self.entries], other))
        return bounds

    def tails(self, value: Array) -> tuple[Array, Array]:
        tails = np.array(self.inner.tails(value))
        other = self.other.tails(value[self.entries])
        tails[:, self.entries] = np.where(self.alone, other, np.maximum(tails[:, self.entries], other))
        return tails[0], tails[1]


def ratio(top: Array, bottom: Array) -> Array:
    """top / bottom, where 0 / 0 is 0 and anything else over 0 is infinite."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(top == 0, 0.0, top / bottom)


def finite_ratio(top: Array, bottom: Array) -> Array:
    """top / bottom, where anything over 0 is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        found = np.divide(top, bottom)
    return np.where(np.isfinite(found), found, 0.0)[()]


def apart(low: Array, high: Array) -> Booleans:
    """By more than rounding."""
    return high - low > _ROUNDING * np.maximum(high, -low)


def varying(replicates: Array) -> Booleans:
    """Which entries move."""
    return apart(replicates.min(axis=0), replicates.max(axis=0))
