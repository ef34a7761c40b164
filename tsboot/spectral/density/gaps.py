"""What gaps leave of a spectrum's information, at each frequency and resolution.

Filling the gaps with their mean projects the whitened series by a matrix Π. Near the frequency f that acts as
a mask m(t) = exp(-2πift)·Π·exp(2πift), which for white noise is 1 where a value was observed. A periodogram
then has the share g = mean(m) of its expectation. An average of it over a bandwidth 1/L keeps the share
κ = mean(|m averaged over L rows|²) of its Fisher information: its variance is κ / g² times the usual one,
and it shows κ / g of any departure of the spectrum from the model.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # its ndimage is imported on first use

from ... import fourier
from ...core import Array, Complexes
from ...grid import COARSEST_GRID, POINTS_PER_LAG, Grid
from ...imputation import Conditional

# All trade accuracy for time, by judgement. The study `gaps` measures the result.
_PROBES = 16  # frequencies at which κ is found
_POOLED = 256  # simulated ordinates behind each value of g
_DRAWS = (4, 64)  # the limits on how many series they come from,
_BUDGET = 500_000  # which have about so many rows in all
LEAST = 0.02  # g and κ are taken to be at least this; the record then says all but nothing


def mask(conditional: Conditional, frequency: float, column: int = 0) -> Complexes:
    """m(t), shaped (time, column), for a wave in one column of the innovations."""
    n = len(conditional.missing)
    steps = np.arange(math.isqrt(n) + 1)
    wave = np.outer(*np.exp(2j * np.pi * frequency * np.array([steps * len(steps), steps]))).reshape(-1, 1)[
        :n
    ]
    unit = np.eye(len(conditional.model.covariance))[column]
    cosine, sine = (conditional.kept(part * unit) for part in (wave.real, wave.imag))
    return np.asarray((cosine + 1j * sine) * wave.conj(), complex)


@dataclass(frozen=True, eq=False)
class Information:
    frequencies: Array  # of the probes
    lengths: Array  # L, doubling
    shares: Array  # g, at each probe
    kept: Array  # κ, shaped (probe, length)

    @classmethod
    def of(cls, conditional: Conditional) -> "Information":
        """Of several columns, the mean over them."""
        frequencies = _probes(conditional)
        columns = range(len(conditional.model.covariance))
        lengths = 2.0 ** np.arange(len(conditional.missing).bit_length())
        shares = np.empty(len(frequencies))
        kept = np.empty((len(frequencies), len(lengths)))
        for j, frequency in enumerate(frequencies):
            means = np.stack([mask(conditional, frequency, column) for column in columns], axis=-1)
            shares[j] = max(np.trace(means.real.mean(axis=0)) / len(columns), LEAST)
            for k in range(len(lengths)):
                kept[j, k] = np.vdot(means, means).real / (len(means) * len(columns))
                means = (means[:-1:2] + means[1::2]) * 0.5  # complex division is slow
        return cls(frequencies, lengths, shares, np.clip(kept, shares[:, None] ** 2, shares[:, None]))

    def at(self, frequencies: Array, lags: Array | float, power: int = 0) -> Array:
        """κ / g to this ``power``, where the bandwidth is 1 / ``lags``."""
        table = self.kept / self.shares[:, None] ** power
        return _bilinear(
            table,
            np.interp(frequencies, self.frequencies, np.arange(len(table))),
            np.clip(np.log2(lags), 0, len(self.lengths) - 1),
        )

    def inflation(self, frequencies: Array, lags: float) -> Array:
        """On the errors of an estimate from one completed series: for the model's error, and the draw's."""
        kept = self.at(frequencies, lags)
        return np.sqrt(1 / kept + 1 - kept)

    @cached_property
    def _weights(self) -> Array:
        return np.diff(np.concatenate([[0], (self.frequencies[1:] + self.frequencies[:-1]) / 2, [0.5]])) * 2

    @property
    def overlap(self) -> Array:
        """For each length, the mean over frequency of the factor on the variance of the periodogram."""
        return self._weights @ (self.kept / self.shares[:, None] ** 2)

    @property
    def loss(self) -> Array:
        """The same for the spectrum, which the model's own error adds to."""
        return 1 / np.maximum(self._weights @ self.kept, LEAST)


def _bilinear(table: Array, rows: Array, columns: Array) -> Array:
    return scipy.ndimage.map_coordinates(table, np.broadcast_arrays(rows, columns), order=1, mode="nearest")


def _probes(conditional: Conditional) -> Array:
    """Evenly along the curve of the filter's log gain, on which the information mostly depends."""
    model = conditional.model
    grid = Grid.at_least(max(COARSEST_GRID, POINTS_PER_LAG * model.order))
    changes = np.abs(np.diff(np.log(grid.gain(np.einsum("lkk->kl", model.coefficients))))).sum(axis=0)
    distance = np.append(0, np.cumsum(changes + max(changes.mean(), 1e-9)))
    return np.interp((np.arange(_PROBES) + 0.5) / _PROBES * distance[-1], distance, grid.frequencies)


def expected_shares(conditional: Conditional, taper: Array, size: int) -> Array:
    """g at each frequency of a transform, by simulation. The ``taper`` is for the rows with a full past."""
    n = len(conditional.missing)
    count = int(np.clip(_BUDGET // n, *_DRAWS))
    generator = np.random.default_rng(2)
    powers = np.zeros((2, size // 2 + 1))
    for _ in range(count):
        noise = generator.standard_normal((n, 1))
        kept = conditional.kept(noise)
        powers += fourier.power(np.hstack([kept, noise - kept])[n - len(taper) :].T * taper, size)
    powers = scipy.ndimage.uniform_filter1d(powers, _POOLED // count | 1, mode="mirror")
    return np.maximum(powers[0] / powers.sum(axis=0), LEAST)


def restored(logs: Array, response: Array) -> Array:
    """The log of spectrum / model, from that of an estimate which shows only a share of any departure.

    Above the model that is linear in the ratio. Below it is linear in the log, and so stays positive.
    """
    return np.where(logs > 0, np.log1p(np.expm1(np.clip(logs, 0, 700)) / response), logs / response)


def shown(logs: Array, response: Array) -> Array:
    """The inverse of `restored`."""
    return np.where(logs > 0, np.log1p(np.expm1(np.clip(logs, 0, 700)) * response), logs * response)
