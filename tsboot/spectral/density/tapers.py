"""What is done to one segment: a window, as Welch has it, or Slepian's tapers with adaptive weights.

The variances here are those for steady Gaussian noise.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # its ndimage is imported on first use

from ... import fourier
from ...core import Array, Booleans, Integers, multitaper
from ...errors import InputError

_LEAST_LEAKAGE = 1e-16  # of a taper: its concentration is known no closer to 1
# These are judgements, which the study `averaged` measures.
_SURROUNDINGS = 4  # independent frequencies on each side, above which a peak stands
_PEAK_SCORE = 2.5  # by so many standard errors,
_LEAST_PEAK = 0.2  # and by this much in the logarithm


def stands_out(estimates: Array, variance: Array, redundancy: float) -> Booleans:
    """Where there is a peak, which may hide a narrower one, or a rhythm that comes and goes."""
    logs = np.log(estimates + 1e-300)
    around = scipy.ndimage.uniform_filter1d(logs, 2 * round(_SURROUNDINGS * redundancy) + 1, mode="mirror")
    return logs - around > np.maximum(_PEAK_SCORE * np.sqrt(variance), _LEAST_PEAK)


class Tapers(ABC):
    size: int  # of a segment
    count: int
    bins: float  # the resolution, in steps of 1 / size

    @abstractmethod
    def sums(self, segments: Array) -> tuple[Array, Array | int]:
        """Over detrended rows, which it may overwrite: of the estimates, and of their relative variances."""

    @abstractmethod
    def covariances(self, lags: Integers, pairs: Array) -> Array:
        """Σ pairs · the correlation of the estimates from two segments that start ``lags`` apart.

        It has a value for each distance between their frequencies, from 0 to size // 2 steps.
        """

    @abstractmethod
    def at_zero(self, lags: Integers, pairs: Array, centred: bool) -> float:
        """The same for frequency 0 with itself, where it matters whether segments are ``centred``."""


@dataclass(eq=False)
class Window(Tapers):
    name: str
    values: Array  # their squares sum to 1

    def __post_init__(self) -> None:
        self.size = len(self.values)
        self.count = 1
        self.bins = float(self.size / self.values.sum() ** 2)  # the equivalent noise bandwidth

    @classmethod
    def of(cls, window: Any, size: int) -> "Window":
        """``window`` is whatever `scipy.signal.welch` takes."""
        from scipy.signal import get_window  # it is slow to import

        is_named = isinstance(window, str | tuple)
        remedy = 'Give a name such as "hann", a tuple such as ("kaiser", 10), or an array of weights.'
        try:
            values = np.asarray(get_window(window, size) if is_named else window, float)
        except (TypeError, ValueError, IndexError) as error:
            raise InputError(f"window={window!r:.60} cannot be used ({error}). {remedy}") from None
        if values.ndim != 1 or not np.isfinite(values).all() or not values.sum():
            raise InputError(f"window={window!r:.60} cannot be used. {remedy}")
        if len(values) != size:
            raise InputError(f"window has {len(values)} weights, and nperseg is {size}. Leave nperseg out.")
        return cls(str(window) if is_named else "array", values / np.linalg.norm(values))

    def sums(self, segments: Array) -> tuple[Array, int]:
        segments *= self.values
        return fourier.total_power(segments), len(segments)

    def covariances(self, lags: Integers, pairs: Array) -> Array:
        terms = (fourier.power(self.values[lag:] * self.values[: self.size - lag], self.size) for lag in lags)
        return sum((count * term for count, term in zip(pairs, terms, strict=True)), np.zeros(1))

    def at_zero(self, lags: Integers, pairs: Array, centred: bool) -> float:
        weights = self.values - centred * self.values.mean()
        products = np.array([np.einsum("t,t->", weights[lag:], weights[: self.size - lag]) for lag in lags])
        return float(pairs @ (products / (products[0] + 1e-300)) ** 2) or float(pairs[0])


@dataclass(eq=False)
class Slepians(Tapers):
    """Their segments do not overlap."""

    nw: float
    values: Array  # shaped (taper, time)
    concentrations: Array  # the share of each taper's power that lies within nw / size of its centre

    def __post_init__(self) -> None:
        self.count, self.size = self.values.shape
        self.bins = 2 * self.nw
        # The weight of each point in the variance that the tapers see, and so can leak.
        self._seen = np.einsum(
            "k,kt,kt->t", self.concentrations / self.concentrations.sum(), self.values, self.values
        )

    @classmethod
    def of(cls, size: int, nw: float, count: int) -> "Slepians":
        from scipy.signal.windows import dpss  # it is slow to import

        values, concentrations = dpss(size, nw, count, return_ratios=True)
        return cls(nw, values, np.minimum(concentrations, 1 - _LEAST_LEAKAGE))

    def sums(self, segments: Array) -> tuple[Array, Array]:
        variances = np.einsum("it,t->i", np.abs(segments) ** 2, self._seen)[:, None] + 1e-300
        segments /= np.sqrt(variances)
        eigenspectra = np.stack([fourier.power(segments * taper) for taper in self.values], axis=1)
        estimates, relative_variances = multitaper.adaptive(eigenspectra, self.concentrations)
        peaked = stands_out(estimates, relative_variances, self.count)
        if peaked.any():
            relative_variances = np.maximum(relative_variances, peaked * self._concentration(segments))
        return (estimates * variances).sum(axis=0), relative_variances.sum(axis=0)

    def _concentration(self, segments: Array) -> Array:
        """The relative variance where the spectrum S is not flat across the resolution: Σ S² / (Σ S)².

        An ordinate's square has the mean 2·S², and the product of two has that of their spectra.
        """
        power = fourier.power(segments)
        box = np.ones(2 * round(self.nw) + 1)
        squares, sums = (
            scipy.ndimage.correlate1d(power**exponent, box, mode="mirror") for exponent in (2, 1)
        )
        return squares / (2 * sums**2 - squares + 1e-300)

    def covariances(self, lags: Integers, pairs: Array) -> Array:
        """It falls in a nearly straight line, from a rounded top."""
        correlations = np.maximum(1 - np.arange(self.size // 2 + 1) / self.count, 0)
        angles = 2 * np.pi * np.arange(self.size) / self.size
        parts = ((self.values * wave) @ self.values.T for wave in (np.cos(angles), np.sin(angles)))
        correlations[1] = sum(np.sum(part**2) for part in parts) / self.count
        return pairs[0] * correlations

    def at_zero(self, lags: Integers, pairs: Array, centred: bool) -> float:
        return float(pairs[0] * self.count / max(self.count - centred, 1))
