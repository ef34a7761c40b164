"""The default estimate: a prewhitened lag-window estimate whose bandwidth varies with frequency.

A lag window is applied as its transform, the spectral window, to the periodogram. The estimate is worked out
at nodes, several to a bandwidth, and interpolated between them, so it costs the same whatever the spectrum.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ...core import Array
from ...core.detail import nodes
from ...core.interpolation import interpolate
from ...grid import COARSEST_GRID, FINEST_GRID, Grid
from . import resolution
from .estimate import LagWindowEstimate
from .gaps import restored
from .lag_windows import LagWindow, usual_lag
from .ordinates import Ordinates
from .resolution import FilterDetail

# These trade accuracy for time and memory, by judgement. The study `signals` measures the result.
NODES = 7  # to a bandwidth
_REACH = 16  # bandwidths from its centre, over which a spectral window is worked out
_HELD = 0.99  # of a spectral window's weight; its far tails, which only leak, are cut off
_CELLS = 1 << 18  # in one slice of the table of nodes and taps
_FLOOR = 1e-13  # of the mean; rounding, or a window with negative lobes, can take an estimate to 0
_USUAL_GRID = 1 << 18  # the largest transform, unless a long record's detail needs more
_POINTS = 2  # of that grid to a bandwidth, which show the detail there
_UNRESOLVED = 0.01  # the share of the variance that may go with fewer


@dataclass(frozen=True, eq=False)
class SpectralWindow:
    shape: str
    taps: Array  # the weights of cells that are 1 / NODES of a bandwidth wide, with the centre between two
    lag: float  # M times the bandwidth

    @classmethod
    @cache
    def of(cls, shape: str) -> "SpectralWindow":
        window = LagWindow(shape, 64, 1 << 12)  # in bandwidths, any long lag gives about the same shape
        centres = (np.arange(_REACH * NODES) + 0.5) / NODES * window.bandwidth
        half = Grid(centres).even(window.weights)
        held = np.cumsum(np.abs(half))
        half = half[: np.searchsorted(held, _HELD * held[-1]) + 1]
        return cls(shape, np.append(half[::-1], half) / (2 * half.sum()), window.lag * window.bandwidth)


@dataclass(frozen=True, eq=False)
class Curve:
    """The smoothed periodogram of the whitened series, at its nodes."""

    positions: Array
    frequencies: Array
    widths: Array  # the bandwidths, in ordinates
    logs: Array
    negative: bool  # somewhere, before it was floored

    @classmethod
    def of(cls, ordinates: Ordinates, widths: Array, window: SpectralWindow) -> "Curve":
        taps = window.taps
        positions, widths = nodes(np.ascontiguousarray(widths, float), NODES)
        offsets = (np.arange(len(taps) + 1) - len(taps) / 2) / NODES
        values = np.empty(len(positions))
        rows = _CELLS // len(taps)
        for first in range(0, len(positions), rows):
            part = slice(first, first + rows)
            sums = ordinates.sums(positions[part, None] + widths[part, None] * offsets)
            values[part] = np.einsum("jk,k->j", sums, taps) * NODES / widths[part]
        logs = np.log(np.maximum(values, _FLOOR * ordinates.mean))
        negative = bool(taps.min() < 0 and values.min() < 0)
        return cls(positions, ordinates.frequencies_at(positions), widths, logs, negative)

    def at(self, frequencies: Array, values: Array | None = None) -> Array:
        """The logs, or other values of the nodes, at any frequencies."""
        return interpolate(frequencies, self.frequencies, self.logs if values is None else values)


@dataclass(eq=False)
class LocalEstimate(LagWindowEstimate):
    x: Array
    ordinates: Ordinates
    window: SpectralWindow
    given_lag: float | None  # the window's M where the spectrum shows no detail
    detail: FilterDetail
    curve: Curve
    finer: Curve  # also follows the detail that is only suspected, for the band

    @classmethod
    def of(cls, x: Array, ordinates: Ordinates, shape: str, lag: float | None) -> "LocalEstimate":
        window = SpectralWindow.of(shape)
        detail = FilterDetail(ordinates.coefficients, min(ordinates.size, _USUAL_GRID))
        lags = resolution.LAGS * len(x) ** (1 / 3) if lag is None else lag / window.lag
        detected, suspected = resolution.bandwidths(ordinates, detail, lags)
        curve = Curve.of(ordinates, detected, window)
        finer = curve if suspected is detected else Curve.of(ordinates, suspected, window)
        return cls(x, ordinates, window, lag, detail, curve, finer)

    def __post_init__(self) -> None:
        self.order = len(self.ordinates.coefficients)
        self.shape = self.window.shape
        self.bandwidth = float(self.curve.widths.max() / self.ordinates.size)
        self.lag = round(self.window.lag / self.bandwidth, 1)
        self.red_noise_lag = self.lag if self.given_lag else usual_lag(len(self.x))
        self.negative = self.curve.negative
        self._energy = float(np.einsum("t,t->", self.x, self.x)) + len(self.x) * self.ordinates.floor

    def resolution(self, frequencies: Array) -> Array:
        return self.curve.at(frequencies, self.curve.widths) / self.ordinates.size

    def on(self, grid: Grid) -> Array:
        """It is never over what all the variance would give at one frequency, as a trend's filter may be."""
        values = self.curve.at(grid.frequencies, self._logs)
        np.exp(values, out=values)
        values /= grid.gain(self.ordinates.coefficients)
        return np.minimum(values, self._energy, out=values)

    @cached_property
    def departures(self) -> tuple[Array, Array]:
        """With gaps, at each node: log(curve / the working model), and the share of it that shows."""
        ordinates = self.ordinates
        assert ordinates.information is not None
        response = ordinates.information.at(self.curve.frequencies, ordinates.size / self.curve.widths, 1)
        return self.curve.logs - np.log(ordinates.level), response

    @cached_property
    def _logs(self) -> Array:
        if self.ordinates.information is None:
            return self.curve.logs
        return np.log(self.ordinates.level) + restored(*self.departures)

    @cached_property
    def fine_grid(self) -> Grid:
        """Two points to an ordinate. A long record gets so many only if its variance lies in such detail."""
        size = 2 * len(self.x)
        if size > _USUAL_GRID:
            places = self.curve.frequencies
            masses = self.on(Grid(places)) * np.gradient(places)
            unresolved = masses[self.resolution(places) < _POINTS / _USUAL_GRID].sum() / masses.sum()
            size = min(size, FINEST_GRID) if unresolved > _UNRESOLVED else _USUAL_GRID
        return Grid.at_least(max(size, COARSEST_GRID))
