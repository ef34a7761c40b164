"""The search for lines: tones and strict cycles.

Each round takes the ordinates that stand out of the whitened periodogram, fits sinusoids there together with
those already found, fits the filter again without them, and keeps those that pass the test of `line_test`.
"""

from functools import cached_property

import numpy as np

from .. import fourier
from ..core import Array
from ..core.lines import over_neighbours
from . import line_test
from .background import Background
from .sinusoids import Sinusoids

# Chosen by judgement or on the study `features`, which measures the false alarms and the power.
FALSE_ALARM = 0.01  # the chance of a line in a series that has none
MOST = 100  # lines; the time for a fit grows as the cube of their number
_POINTS_PER_LINE = 12  # each takes three numbers to describe, and the continuum needs most of the rest
ROUNDS = 8  # at most; each may uncover lines that stronger ones hid
_REFITS = 4  # of the background at most
_MOVED = 3.0  # standard errors, by which an amplitude must move for another such fit
_PARTNER = 6  # ordinates, within which one line can hide another
# A sinusoid can take the whole top off a narrow peak, and leave no trace of it in the neighbours. So where
# the filter could also explain a line as a peak, its power is divided by this; tuned by the study `features`.
_PEAK_DISCOUNT = 2.0
_NOTCH_HEIGHT = 2.0  # times the background: what is left of a line in a notch of the filter
FEWEST_CYCLES = 2  # a slower line cannot be told from a trend
_CLOSEST = 1.25  # times 1/n; two sinusoids that are closer only mimic one whose amplitude drifts
_MAIN_LOBE = 0.7  # times 1/n; anything closer to a line, or to fs/2, is taken to lie on it
_AROUND = 32  # ordinates on each side, whose geometric mean is a first guess at the background
_LOCAL_MAXIMUM = np.arange(-2, 3)  # a candidate is the highest of these ordinates, so a line gives only one
_FALSE_CANDIDATES = 0.3  # the number that noise alone gives, on average
# A fit is dear, so a candidate needs this p-value against a flat background, or so many times the height
# that a line must reach. Both are lenient, since a line that is still in the series biases the filter.
_SCREENING_PVALUE = 0.08
_SCREENING_HEIGHT = 1.5
_LONG_RECORD = 100_000  # points, from which a faint line does not, and twice FALSE_ALARM is lenient enough
_FAINTEST = 1e-10  # of the largest value; a fainter line may be rounding
# A height stands for an ordinate or for the point halfway to the next, so these are centred between the two.
_ZOOM = np.linspace(-0.625, 0.625, 11) + 0.25  # steps from an ordinate, where the transform is interpolated
_SINC_TERMS = np.arange(-6, 8)  # the ordinates that it is interpolated from


def _searched(pvalues: Array, n: int) -> Array:
    """With allowance for a search over all frequencies (Davies, 1987)."""
    heights = np.maximum(-np.log(np.maximum(pvalues, 1e-300)), 1)
    return -np.expm1(-np.maximum(pvalues, 1e-300) * n / 2 * np.sqrt(np.pi / 3 * heights))


class Round:
    """Some sinusoids, and the periodogram of what they and the background leave."""

    def __init__(self, x: Array, lines: Sinusoids, background: Background, whole: Background) -> None:
        self.lines = lines
        self.background = background
        self.whole = whole  # the background as it was fitted with all lines left in
        residuals = background.removed_from(lines.removed_from(x) if len(lines) else x)
        self.n = len(residuals)
        self.size = fourier.fast_size(len(x))
        self.transform = fourier.rfft(residuals, self.size)
        self.floor = self.n * float(_FAINTEST * np.ptp(x)) ** 2  # under the squared transform

    @cached_property
    def heights(self) -> Array:
        """The log of each ordinate over the background."""
        logs = np.abs(self.transform)
        logs *= logs
        logs += self.floor
        np.log(logs, out=logs)
        logs[0] = logs[1]
        turn = np.exp(1j * np.pi * (self.n - 1) / self.size)
        over_neighbours(self.transform, turn, self.floor, min(_AROUND, len(logs) - 1), logs)
        logs -= np.euler_gamma
        return logs

    def _zoomed(self, ordinates: np.ndarray) -> tuple[Array, Array]:
        """The frequency and the height of the periodogram's maximum beside each of these ordinates."""
        n = self.n
        near = ordinates[:, None] + _SINC_TERMS
        places = near % self.size
        values = self.transform[np.minimum(places, self.size - places)]
        values = np.where(places > self.size // 2, values.conj(), values)
        centred = values * np.exp(1j * np.pi * near * (n - 1) / self.size)
        kernels = np.sinc((_ZOOM - _SINC_TERMS[:, None]) * n / self.size)
        powers = np.abs(centred @ kernels) ** 2 / np.sum(kernels**2, axis=0) / self.size
        frequencies = (ordinates + _ZOOM[powers.argmax(axis=1)]) / self.size
        return np.where(frequencies > 0.5 - _MAIN_LOBE / n, 0.5, frequencies), powers.max(axis=1)

    def _neighbours(self, frequencies: Array) -> Array:
        """The ordinates around each frequency, with NaN at lines, at 0 and beyond the ends."""
        n = self.n
        places = np.round((frequencies[:, None] + line_test.OFFSETS / n) * self.size).astype(int)
        inside = (places > self.background.absorbed) & (2 * places < self.size)
        known = inside & (self._distance(places / self.size) > _MAIN_LOBE)
        return np.where(known, (np.abs(self.transform[places * known]) ** 2 + self.floor) / n, np.nan)

    def _distance(self, frequencies: Array) -> Array:
        """To the nearest line, in steps of 1/n."""
        gaps = np.abs(frequencies[..., None] - self.lines.frequencies)
        return gaps.min(axis=-1, initial=np.inf) * self.n

    def candidates(self) -> Array:
        """Frequencies where a line is likely, the likeliest first."""
        n = self.n
        heights = self.heights
        found = np.flatnonzero(heights > np.log(np.log(n / _FALSE_CANDIDATES)))
        if not len(found):
            return np.empty(0)
        around = np.clip(found[:, None] + _LOCAL_MAXIMUM, 0, len(heights) - 1)
        found = found[heights[found] >= heights[around].max(axis=1)]
        found = found[np.argsort(-heights[found])][:MOST]
        frequencies, powers = self._zoomed(found)
        neighbours = self._neighbours(frequencies)
        # The mean of the neighbours is the better background, unless they hold a line's own skirts.
        counts = np.maximum(np.sum(neighbours > 0, axis=1), 1)
        chances = (1 + powers / np.maximum(np.nansum(neighbours, axis=1), self.floor / n)) ** -counts
        likely = _searched(chances, n) < (_SCREENING_PVALUE if n < _LONG_RECORD else 2 * FALSE_ALARM)
        likely |= np.exp(heights[found]) > _SCREENING_HEIGHT * np.log(n / FALSE_ALARM)
        return frequencies[likely & self._allowed(frequencies)]

    def suspects(self) -> Array:
        """The candidates, and then any in the filter's notches, where it may have all but erased a line."""
        notches = self.background.notches
        return np.append(self.candidates(), self.beside(notches, 1, _NOTCH_HEIGHT) if len(notches) else [])

    def _allowed(self, frequencies: Array) -> np.ndarray:
        """Of first guesses, which may be half a step off."""
        slow = frequencies * self.n < FEWEST_CYCLES + self.background.absorbed - 0.5
        return ~slow & (self._distance(frequencies) >= _CLOSEST - 0.5)

    def beside(self, frequencies: Array, reach: int, least: float) -> Array:
        """Where the ratio is highest within so many ordinates of each frequency, if it is over ``least``."""
        near = np.round(frequencies * self.size).astype(int)[:, None] + np.arange(-reach, reach + 1)
        near = np.clip(near, 0, len(self.heights) - 1)
        best = np.unique(near[np.arange(len(near)), self.heights[near].argmax(axis=1)])
        found = self._zoomed(best[self.heights[best] > np.log(least)])[0]
        return found[self._allowed(found)]

    @cached_property
    def pvalues(self) -> Array:
        """Of each line, at its own frequency alone."""
        lines = self.lines
        n = self.n
        powers = lines.filtered**2 / (2 * lines.variances[:, 0] + 1e-300)
        powers[self.whole.resonates(lines.frequencies, n)] /= _PEAK_DISCOUNT
        cases = zip(powers, self._neighbours(lines.frequencies), lines.frequencies * n, strict=True)
        return np.array([line_test.pvalue(*case, n, len(self.background.coefficients)) for case in cases])

    @cached_property
    def searched(self) -> Array:
        """The same, with allowance for the search over frequencies."""
        return _searched(self.pvalues, self.n)


def _fitted(x: Array, frequencies: Array, last: Round, refine: bool = True) -> Round:
    """The lines and their background are fitted in turn, until the lines stop changing."""
    lines = Sinusoids.fit(x, frequencies, last.background, refine)
    for _ in range(_REFITS):
        background = Background.of(lines.removed_from(x))
        before = lines
        lines = Sinusoids.fit(x, lines.frequencies, background, refine)
        change = np.abs(lines.amplitudes - before.amplitudes)
        moved = change * lines.filtered / (np.abs(lines.amplitudes) + 1e-300)
        if np.all(moved**2 <= _MOVED**2 * lines.noise * lines.variances[:, 0]):
            break
    return Round(x, lines, background, last.whole)


def first_round(x: Array) -> Round:
    whole = Background.of(x)
    return Round(x, Sinusoids.none(), whole, whole)


def distinct(frequencies: Array, n: int) -> np.ndarray:
    """Which lines are not too close to one that was found before them."""
    return np.tril(np.abs(frequencies[:, None] - frequencies) * n < _CLOSEST, -1).sum(axis=1) == 0


def most_lines(n: int) -> int:
    return min(MOST, max(n // _POINTS_PER_LINE, 2))


def stopped(count: int, n: int) -> list[str]:
    """A warning if a search has found as many lines as it may."""
    return [
        f"The search stopped at {count} lines, so fainter ones may be left in the continuum. If the "
        "series repeats itself, name the multiples of its frequency as the lines."
    ] * (count >= most_lines(n))


def named(x: Array, frequencies: Array) -> tuple[Sinusoids, Array]:
    """The sinusoids at just these frequencies, and their p-values."""
    done = _fitted(x, frequencies, first_round(x), refine=False)
    return done.lines, done.pvalues


def _passing(x: Array, frequencies: Array, last: Round) -> Round:
    """The fit of those that pass, if they are more than the last.

    Close lines hide each other, so one that fails may first take a partner.
    """
    n = len(x)
    trial = last
    paired = False
    while len(frequencies) > len(last.lines):
        trial = _fitted(x, frequencies, trial)
        frequencies = trial.lines.frequencies
        kept = distinct(frequencies, n) & (frequencies * n >= FEWEST_CYCLES + trial.background.absorbed)
        if not kept.all():
            frequencies = frequencies[kept]
            continue
        passed = trial.searched <= FALSE_ALARM
        if passed.all():
            return trial
        room = 0 if paired else most_lines(n) - len(frequencies)
        partners = trial.beside(frequencies[~passed], _PARTNER, np.log(n / _FALSE_CANDIDATES))[:room]
        frequencies = np.append(frequencies, partners) if len(partners) else frequencies[passed]
        paired = True
    return last


def search(x: Array) -> tuple[Sinusoids, Array]:
    """The lines of a centred series, and their p-values."""
    n = len(x)
    done = first_round(x)
    for _ in range(ROUNDS):
        frequencies = np.append(done.lines.frequencies, done.suspects())
        if len(frequencies) == len(done.lines):
            break
        frequencies = frequencies[distinct(frequencies, n)][: most_lines(n)]
        if (trial := _passing(x, frequencies, done)) is done:
            break
        done = trial
    return done.lines, done.searched if len(done.lines) else np.empty(0)


def search_each(rows: Array) -> list[tuple[Sinusoids, Array]]:
    """The same for each centred row."""
    return [search(x) for x in rows]
