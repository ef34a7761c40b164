"""Least squares on a line and sinusoids."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..core import Array
from ..data.ranks import centred_ranks
from .components import Slotted, WeightedSum

_ALIASED = 1e-9  # of the largest; a direction with less is one that the times cannot show, as sin(πt) is
_KEPT = 64  # designs; monthly columns that differ only in the harmonics of the year have 33 between them
_LARGEST_KEPT = 1 << 14  # values in the regressors


def sinusoids(times: Array, frequencies: Array) -> Array:
    """A cosine and a sine for each frequency, as columns."""
    return np.exp(2j * np.pi * np.outer(times, frequencies)).view(float)


def columns(times: Array, frequencies: Array) -> Array:
    """A constant, the time in records from its mean, and the sinusoids."""
    line = (times - times.mean()) / (times[-1] - times[0])
    return np.column_stack([np.ones(len(times)), line, sinusoids(times, frequencies)])


@dataclass(frozen=True, eq=False)
class Design:
    """What the series with the same times and cycles share. Those are the rows of any ``values``."""

    times: Array
    regressors: Array
    basis: Array  # orthonormal columns
    mixing: Array  # the regressors, times this, are the basis

    @classmethod
    def of(cls, times: Array, regressors: Array) -> "Design":
        squares, directions = np.linalg.eigh(regressors.T @ regressors)
        kept = squares > _ALIASED * squares[-1]
        mixing = directions[:, kept] / np.sqrt(squares[kept])
        return cls(times, regressors, regressors @ mixing, mixing)

    @classmethod
    def at(cls, times: Array, frequencies: Array) -> "Design":
        """The same object for the same arguments, unless it is too large to keep."""
        if 2 * len(times) * (1 + len(frequencies)) > _LARGEST_KEPT:
            return cls.of(times, columns(times, frequencies))
        return _kept(times.tobytes(), frequencies.tobytes())

    def coefficients(self, values: Array) -> Array:
        return values @ self.basis @ self.mixing.T

    def residuals(self, values: Array) -> Array:
        return values - values @ self.basis @ self.basis.T

    def seasonal(self, coefficients: Array) -> Array:
        """The sum of the cycles."""
        return coefficients[:, 2:] @ self.regressors[:, 2:].T

    def weights(self, coefficient: int) -> Array:
        """That coefficient is the sum of the values with these weights."""
        return self.basis @ self.mixing[coefficient]

    @cached_property
    def centred(self) -> Array:
        """The times, from their mean."""
        return self.times - self.times.mean()

    @cached_property
    def slotted(self) -> Slotted:
        return Slotted.of(self.times, self.basis)

    @cached_property
    def rank_weights(self) -> Array:
        """The ranks of the times, less what the cycles' own errors take from a sum with those weights."""
        ranks = centred_ranks(self.times)
        return ranks - self.basis @ (self.mixing[2:].T @ (ranks @ self.regressors[:, 2:]))

    @cached_property
    def slope_error(self) -> WeightedSum:
        return self.slotted.weighted(self.weights(1) / (self.times[-1] - self.times[0]))

    @cached_property
    def rank_slope_error(self) -> WeightedSum:
        return self.slotted.weighted(self.rank_weights / (self.rank_weights @ self.centred))


@lru_cache(maxsize=_KEPT)
def _kept(times: bytes, frequencies: bytes) -> Design:
    instants = np.frombuffer(times)
    return Design.of(instants, columns(instants, np.frombuffer(frequencies)))
