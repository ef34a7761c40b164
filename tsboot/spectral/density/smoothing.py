"""The lag-window estimate of f(w) = Σ R(s)·exp(-iws), with or without prewhitening, for a batch of series."""

from dataclasses import dataclass

import numpy as np

from ... import fourier
from ...core import Array, Integers, ar, lags
from ...grid import Grid
from . import filters
from .lag_windows import LagWindow

DETRENDS = ("constant", "linear")
_DIRECT_LAGS = 1200  # beyond this many, two transforms are quicker than a sum for each lag
_FLOOR = 1e-13  # of the variance; rounding, or a window with negative lobes, can take an estimate to 0


def detrended(batch: Array, detrend: str, places: Integers | None = None, out: Array | None = None) -> Array:
    """Each row less its mean, or less its least-squares line. ``places`` are its times, if it has gaps."""
    n = batch.shape[-1]
    centred = np.subtract(batch, batch.sum(axis=-1, keepdims=True) / n, out=out, order="C")
    if detrend == "linear":
        time = np.arange(n) - (n - 1) / 2 if places is None else places - places.mean()
        centred -= np.einsum("...t,t->...", centred, time)[..., None] / (time @ time) * time
    return centred


def covariances(batch: Array, count: int) -> Array:
    """The autocovariances of centred rows at lags 0 to ``count`` - 1."""
    if count <= _DIRECT_LAGS:
        return lags.covariances(batch, batch, count - 1)
    size = 1 << (batch.shape[1] + count).bit_length()
    return fourier.irfft(fourier.power(batch, size).astype(complex), size)[:, :count] / batch.shape[1]


def positive(grid: Grid, weighted: Array) -> Array:
    """The spectrum of windowed autocovariances."""
    return np.maximum(grid.even(weighted), _FLOOR * weighted[..., :1] + 1e-300)


@dataclass(frozen=True, eq=False)
class Fit:
    """Estimates in a form that any frequencies can be put into. Each array has a row for each series."""

    coefficients: Array  # of the whitening filter
    weighted: Array  # the windowed autocovariances of the filtered series

    def on(self, grid: Grid) -> Array:
        smooth = positive(grid, self.weighted)
        return smooth / grid.gain(self.coefficients) if self.coefficients.size else smooth


@dataclass(frozen=True)
class Smoother:
    window: LagWindow
    detrend: str
    order: int  # of the whitening filter, or the highest that is tried; 0 for none
    choose: bool = True  # whether each series gets an order of its own

    def fit(self, batch: Array) -> Fit:
        centred = detrended(batch, self.detrend)
        partials = ar.burg(centred, self.order)
        if self.choose:
            partials = filters.chosen(partials, batch.shape[1])
        orders = np.count_nonzero(partials, axis=1)
        coefficients = ar.coefficients(np.ascontiguousarray(partials[:, : orders.max()]))
        whitened = ar.residuals(centred, coefficients) if coefficients.size else centred
        return self.windowed(whitened, coefficients, orders)

    def windowed(self, whitened: Array, coefficients: Array, orders: Integers) -> Fit:
        """The estimates from the filters' residuals, which are 0 in the rows that lack a full past."""
        n = whitened.shape[1]
        weights = self.window.weights[:n]
        return Fit(coefficients, covariances(whitened, len(weights)) * weights * n / (n - orders[:, None]))
