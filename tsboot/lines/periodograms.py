"""What some sinusoids and their background leave: where more lines may lie, and whether these are real."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .. import fourier
from ..core import Array, Booleans, Integers
from ..core.lines import over_neighbours
from . import line_test
from .background import Background, filtered, resonates
from .sinusoids import Sinusoids, less_lines

# Chosen by judgement or on the study `features`, which measures the false alarms and the power.
FALSE_ALARM = 0.01  # the chance of a line in a series that has none
MOST = 100  # lines; the time for a fit grows as the cube of their number
# A sinusoid can take the whole top off a narrow peak, and leave no trace of it in the neighbours. So where
# the filter could also explain a line as a peak, its power is divided by this; tuned by the study `features`.
_PEAK_DISCOUNT = 2.0
_NOTCH_HEIGHT = 2.0  # times the background: what is left of a line in a notch of the filter
FEWEST_CYCLES = 2  # a slower line cannot be told from a trend
CLOSEST = 1.25  # times 1/n; two sinusoids that are closer only mimic one whose amplitude drifts
_MAIN_LOBE = 0.7  # times 1/n; anything closer to a line, or to fs/2, is taken to lie on it
_AROUND = 32  # ordinates on each side, whose geometric mean is a first guess at the background
_LOCAL_MAXIMUM = np.arange(-2, 3)  # a candidate is the highest of these ordinates, so a line gives only one
FALSE_CANDIDATES = 0.3  # the number that noise alone gives, on average
# A fit is dear, so a candidate needs this p-value against a flat background, or so many times the height
# that a line must reach. Both are lenient, since a line that is still in the series biases the filter.
_SCREENING_PVALUE = 0.08
_SCREENING_HEIGHT = 1.5
_LONG_RECORD = 100_000  # points, from which a faint line does not, and twice FALSE_ALARM is lenient enough
_FAINTEST = 1e-10  # of the largest value; a fainter line may be rounding
# A height stands for an ordinate or for the point halfway to the next, so these are centred between the two.
_ZOOM = np.linspace(-0.625, 0.625, 11) + 0.25  # steps from an ordinate, where the transform is interpolated
_SINC_TERMS = np.arange(-6, 8)  # the ordinates that it is interpolated from

Places = tuple[Integers, Array]  # frequencies in a batch, after the row that each belongs to
_NOWHERE: Places = np.empty(0, int), np.empty(0)


def _searched(pvalues: Array, n: int) -> Array:
    """With allowance for a search over all frequencies (Davies, 1987)."""
    pvalues = np.maximum(pvalues, 1e-300)
    return -np.expm1(-pvalues * n / 2 * np.sqrt(np.pi / 3 * np.maximum(-np.log(pvalues), 1)))


class Periodograms:
    """Of series with as many lines each, and backgrounds of one form.

    ``wholes`` are the backgrounds as they were fitted with all lines left in.
    """

    def __init__(
        self,
        rows: Array,
        lines: Sequence[Sinusoids],
        backgrounds: Sequence[Background],
        wholes: Sequence[Background],
    ) -> None:
        self.lines = lines
        self.backgrounds = backgrounds
        self.wholes = wholes
        self.frequencies = np.array([own.frequencies for own in lines])
        residuals = filtered(less_lines(rows, lines) if len(lines[0]) else rows, backgrounds)
        self.n = residuals.shape[1]
        self.size = fourier.fast_size(rows.shape[1])
        self.transforms = fourier.rfft(residuals, self.size)
        self.floors = self.n * (_FAINTEST * np.ptp(rows, axis=1)) ** 2  # under the squared transforms

    @cached_property
    def heights(self) -> Array:
        """The log of each ordinate over the background."""
        logs = np.abs(self.transforms)
        logs *= logs
        logs += self.floors[:, None]
        np.log(logs, out=logs)
        logs[:, 0] = logs[:, 1]
        turn = complex(np.exp(1j * np.pi * (self.n - 1) / self.size))
        reach = min(_AROUND, logs.shape[1] - 1)
        for transform, floor, own in zip(self.transforms, self.floors.tolist(), logs, strict=True):
            over_neighbours(transform, turn, floor, reach, own)
        logs -= np.euler_gamma
        return logs

    def _zoomed(self, rows: Integers, ordinates: Integers) -> tuple[Array, Array]:
        """The frequency and the height of the periodogram's maximum beside each of these ordinates."""
        n = self.n
        near = ordinates[:, None] + _SINC_TERMS
        places = near % self.size
        values = self.transforms[rows[:, None], np.minimum(places, self.size - places)]
        values = np.where(places > self.size // 2, values.conj(), values)
        centred = values * np.exp(1j * np.pi * (n - 1) / self.size * near)
        kernels = np.sinc((_ZOOM - _SINC_TERMS[:, None]) * (n / self.size))
        powers = np.abs(centred @ kernels) ** 2 / (self.size * np.vecdot(kernels.T, kernels.T))
        frequencies = (ordinates + _ZOOM[powers.argmax(axis=1)]) / self.size
        return np.where(frequencies > 0.5 - _MAIN_LOBE / n, 0.5, frequencies), powers.max(axis=1)

    def _neighbours(self, rows: Integers, frequencies: Array) -> Array:
        """The ordinates around each frequency, with NaN at lines, at 0 and beyond the ends."""
        rows = rows[:, None]
        places = np.rint((frequencies[:, None] + line_test.OFFSETS / self.n) * self.size).astype(int)
        inside = (places > self.backgrounds[0].absorbed) & (2 * places < self.size)
        known = inside & (self._distance(rows, places / self.size) > _MAIN_LOBE)
        powers = np.abs(self.transforms[rows, places * known]) ** 2 + self.floors[rows]
        return np.where(known, powers / self.n, np.nan)

    def _distance(self, rows: Integers, frequencies: Array) -> Array:
        """To the nearest line, in steps of 1/n."""
        nearest = np.full(frequencies.shape, np.inf)
        for line in self.frequencies.T:
            np.minimum(nearest, np.abs(frequencies - line[rows]), out=nearest)
        return nearest * self.n

    def _allowed(self, rows: Integers, frequencies: Array) -> Booleans:
        """Of first guesses, which may be half a step off."""
        slow = frequencies * self.n < FEWEST_CYCLES + self.backgrounds[0].absorbed - 0.5
        return ~slow & (self._distance(rows, frequencies) >= CLOSEST - 0.5)

    def _candidates(self) -> Places:
        """Where a line is likely; in each row, the likeliest first."""
        n = self.n
        width = self.heights.shape[1]
        rows, found = np.divmod(np.flatnonzero(self.heights > np.log(np.log(n / FALSE_CANDIDATES))), width)
        if not len(found):
            return _NOWHERE
        heights = self.heights[rows, found]
        around = (found[:, None] + _LOCAL_MAXIMUM).clip(0, width - 1)
        tops = np.lexsort((-heights, rows))
        tops = tops[(heights >= self.heights[rows[:, None], around].max(axis=1))[tops]]
        tops = tops[np.arange(len(tops)) - rows[tops].searchsorted(rows[tops]) < MOST]
        rows = rows[tops]
        frequencies, powers = self._zoomed(rows, found[tops])
        neighbours = np.fmax(self._neighbours(rows, frequencies), 0)
        # The mean of the neighbours is the better background, unless they hold a line's own skirts.
        counts = np.maximum((neighbours > 0).sum(axis=1), 1)
        chances = (1 + powers / np.maximum(neighbours.sum(axis=1), self.floors[rows] / n)) ** -counts
        likely = _searched(chances, n) < (_SCREENING_PVALUE if n < _LONG_RECORD else 2 * FALSE_ALARM)
        likely |= np.exp(heights[tops]) > _SCREENING_HEIGHT * np.log(n / FALSE_ALARM)
        likely &= self._allowed(rows, frequencies)
        return rows[likely], frequencies[likely]

    def beside(self, rows: Integers, frequencies: Array, reach: int, least: float) -> Places:
        """Where the ratio is highest within so many ordinates of each frequency, if it is over ``least``."""
        width = self.heights.shape[1]
        heights = self.heights.ravel()
        near = np.rint(frequencies * self.size).astype(int)[:, None] + np.arange(-reach, reach + 1)
        near = near.clip(0, width - 1) + width * rows[:, None]
        best = near[np.arange(len(near)), heights[near].argmax(axis=1)]
        if not len(best := best[heights[best] > np.log(least)]):
            return _NOWHERE
        rows, ordinates = np.divmod(np.unique(best), width)
        found = self._zoomed(rows, ordinates)[0]
        allowed = self._allowed(rows, found)
        return rows[allowed], found[allowed]

    @cached_property
    def suspects(self) -> list[list[float]]:
        """The candidates, and then any in the filter's notches, where it may have all but erased a line."""
        places = [self._candidates()]
        notches = [background.notches for background in self.backgrounds]
        if any(counts := [len(own) for own in notches]):
            owners = np.arange(len(counts)).repeat(counts)
            places.append(self.beside(owners, np.concatenate(notches), 1, _NOTCH_HEIGHT))
        found: list[list[float]] = [[] for _ in counts]
        for rows, frequencies in places:
            for row, frequency in zip(rows.tolist(), frequencies.tolist(), strict=True):
                found[row].append(frequency)
        return found

    @cached_property
    def pvalues(self) -> Array:
        """Of each line, at its own frequency alone."""
        n = self.n
        count, each = self.frequencies.shape
        powers = np.array([own.filtered**2 / (2 * own.variances[:, 0] + 1e-300) for own in self.lines])
        powers[resonates(self.wholes, self.frequencies, n)] /= _PEAK_DISCOUNT
        frequencies = self.frequencies.ravel()
        neighbours = self._neighbours(np.arange(count).repeat(each), frequencies)
        order = len(self.backgrounds[0].coefficients)
        return line_test.pvalues(powers.ravel(), neighbours, frequencies * n, n, order).reshape(count, each)

    @cached_property
    def searched(self) -> Array:
        """The same, with allowance for the search over frequencies."""
        return _searched(self.pvalues, self.n)
