"""Features of an estimated spectrum, with intervals: its power in a range, and its peaks.

Frequencies here are in cycles per sample.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...inference.confidence import critical_value
from ...results import Bounded
from ..bands.errors import EVERYWHERE, Errors, Span
from ..density.setting import Setting
from . import peaks

_LISTED_PEAKS = 5


def _share(frequencies: Array, span: Span) -> Array:
    """How much of each grid point's cell lies in the span."""
    half = frequencies[1] / 2
    return np.clip(frequencies + half, *span) - np.clip(frequencies - half, *span)


@dataclass(frozen=True, eq=False)
class Features:
    setting: Setting
    errors: Errors
    method: str

    @cached_property
    def _logs(self) -> Array:
        """The log of the one-sided estimate, on the replicates' grid."""
        return np.log(2 * self.setting.fit.on(self.setting.grid)[0])

    def _draws(self) -> Array:
        if self.method == "subsampling":
            raise InputError(
                'Subsampling is scaled for the density, and for nothing else. Use method="auto".'
            )
        return self.errors.draws()

    def power(self, span: Span, level: float) -> Bounded:
        grid, fine = self.setting.grid, self.setting.fine_grid
        masses = np.exp(self._logs) * _share(grid.frequencies, span)
        estimate = float(2 * self.setting.fit.on(fine)[0] @ _share(fine.frequencies, span))
        ratios = np.exp(self._draws()) @ masses / masses.sum()
        most, least = (critical_value(ratios, p) for p in ((1 + level) / 2, (1 - level) / 2))
        return Bounded(estimate, estimate / most, estimate / least)

    def highest(self, span: Span, level: float) -> Bounded:
        """The frequency at which the density is highest within the span."""
        step = self.setting.grid.frequencies[1]
        points = slice(int(np.ceil(span[0] / step - 1e-9)), int(span[1] / step + 1e-9) + 1)
        if points.stop - points.start < 3:
            raise InputError("frequency_range is too narrow to hold a peak. Widen it.")
        return self._located(points, level)

    def _summit(self, points: slice) -> float:
        return float(peaks.summit(self.setting.grid.frequencies[points], self._logs[None, points])[0])

    def _located(self, points: slice, level: float) -> Bounded:
        frequencies, top = self.setting.grid.frequencies[points], self._summit(points)
        misses = np.abs(peaks.summit(frequencies, self._logs[points] + self._draws()[:, points]) - top)
        reach = max(critical_value(misses, level), (frequencies[1] - frequencies[0]) / 4)
        low, high = np.clip([top - reach, top + reach], frequencies[0], frequencies[-1])
        return Bounded(top, float(low), float(high))

    def peaks(self, level: float) -> list[tuple[Bounded, Bounded]]:
        """The frequency and the density of the highest peaks that every curve in the band has."""
        least, most = self.errors.limits(self.setting.grid.frequencies, level, EVERYWHERE)
        curves, found = np.array([self._logs, self._logs - most, self._logs - least]), []
        for basin in peaks.prominent(*curves)[:_LISTED_PEAKS]:
            if self.method in ("subsampling", "chi2"):  # they have no replicates of the whole curve
                frequency = Bounded(self._summit(basin), np.nan, np.nan)
            else:
                frequency = self._located(basin, level)
            top = basin.start + self._logs[basin].argmax()
            found.append((frequency, Bounded(*np.exp(curves[:, top]).tolist())))
        return found
