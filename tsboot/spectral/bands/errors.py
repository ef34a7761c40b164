"""From the distribution of log(estimate / spectrum) to intervals, bands and p-values."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core import Array, Booleans, spreads
from ...core.interpolation import interpolate
from ...engine import Runner, Task
from ...errors import InputError
from ...grid import EVERYWHERE, Grid, Span
from ...intervals import critical_value
from ...resampling.hypothesis import upper_pvalue

# These are judgements. The study `band_methods` measures their effect.
DEEP_DIP = np.log(4)  # a bias in log(estimate), from which a dip may be deeper than the band allows for
_POOLED = 100_000  # errors that a pointwise interval is taken from
_LEAST_SHARE = 0.25  # of a squared scale, that is left when one replicate's own part is taken out


def interpolated(rows: Array, grid: Grid, frequencies: Array) -> Array:
    """Each row of values on the grid, at other frequencies."""
    places = np.interp(frequencies, grid.frequencies, np.arange(len(grid.frequencies)))
    below = np.minimum(places.astype(int), len(grid.frequencies) - 2)
    return rows[:, below] * (below + 1 - places) + rows[:, below + 1] * (places - below)


class Errors(ABC):
    """``limits`` and ``score`` take any frequencies, and interpolate what was found on the grid."""

    count: int | None = None  # of replicates
    corrects_bias = False  # whether the limits allow for the window's smoothing bias

    def __init__(self, grid: Grid) -> None:
        self.grid = grid  # where the errors are drawn

    def _at(self, frequencies: Array, values: Array) -> Array:
        return np.interp(frequencies, self.grid.frequencies, values)

    @abstractmethod
    def limits(self, frequencies: Array, level: float, span: Span | None) -> tuple[Array, Array]:
        """The least and the greatest error: over a span at once, or with None at each frequency."""

    @abstractmethod
    def score(self, frequencies: Array, errors: Array) -> Array:
        """How far out these errors are, with their sign. A band is a limit on its size."""

    @abstractmethod
    def pvalue(self, score: float, span: Span) -> float:
        """The chance of a score this large anywhere in the span."""

    def reduced(self, frequencies: Array, function: Callable[[Array], Array]) -> Array:
        """The function of rows of errors at these frequencies, which gives a number for each replicate."""
        raise InputError('method="chi2" has no replicates to build this from. Use method="auto".')

    def totals(self, weights: Array) -> Array:
        """Replicates of estimate / spectrum for an integral, to which the nodes give these shares."""
        return self.reduced(self.grid.frequencies, lambda rows: np.exp(rows) @ weights)

    def release(self) -> None:  # noqa: B027 (most have nothing to let go)
        """Keep what a 95% report needs and let the replicates go, so that many results fit in memory."""


class Replicated(Errors):
    """Errors whose critical values and p-values are read from replicates."""

    count: int

    def __init__(self, grid: Grid, count: int, runner: Runner) -> None:
        super().__init__(grid)
        self.count = count
        self.runner = runner.later()
        self._critical: dict[tuple[float, Span | None], float] = {}

    @abstractmethod
    def _sizes(self, span: Span | None) -> Array:
        """The largest score of each replicate over a span. With None, all of them in one pool: standardised
        errors are alike, and one frequency's alone would give a ragged interval.
        """

    def critical(self, level: float, span: Span | None) -> float:
        if (level, span) not in self._critical:
            self._critical[level, span] = critical_value(self._sizes(span), level)
        return self._critical[level, span]

    def pvalue(self, score: float, span: Span) -> float:
        return float(upper_pvalue(self._sizes(span), score))


class Resampled(Replicated):
    """Replicates at every point of the grid."""

    def __init__(self, grid: Grid, task: Task, count: int, runner: Runner) -> None:
        super().__init__(grid, count, runner)
        self.task = task
        self._draws: Array | None = runner.run(task, count)

    def draws(self) -> Array:
        """Shaped (replicate, frequency of the grid); replayed if they were let go."""
        return self.runner.run(self.task, self.count) if self._draws is None else self._draws

    def reduced(self, frequencies: Array, function: Callable[[Array], Array]) -> Array:
        raise InputError('Subsampling is scaled for the density, and for nothing else. Use method="auto".')

    def release(self) -> None:
        for span in (None, EVERYWHERE):
            self.critical(0.95, span)
        self._draws = None


class Standardised(Resampled):
    """Replicates, centred at each frequency and with a scale for each side, since they are skewed."""

    def __init__(self, grid: Grid, task: Task, count: int, runner: Runner) -> None:
        super().__init__(grid, task, count, runner)
        self.centre = self.draws().mean(axis=0)
        squares = spreads.sided_squares(self.draws(), self.centre)
        self.below, self.above = np.sqrt(2 * np.maximum(squares, 1e-24) / count)
        self.band_below = self.below  # a band may have its own scale for the low side
        self.bias: Array = np.zeros(len(grid.frequencies))

    def reduced(self, frequencies: Array, function: Callable[[Array], Array]) -> Array:
        return function(interpolated(self.draws(), self.grid, frequencies))

    def _sizes(self, span: Span | None) -> Array:
        """A replicate has added to its own scale, as the estimate's error has not, so its part comes out."""
        sizes = self._deviations(span)
        return sizes / np.sqrt(np.maximum(1 - 2 * sizes**2 / self.count, _LEAST_SHARE))

    def _deviations(self, span: Span | None) -> Array:
        draws = self.draws()
        if span is None:
            points = slice(None, None, 1 + draws.size // _POOLED)
            deviations = draws[:, points] - self.centre[points]
            return np.maximum(deviations / self.above[points], deviations / -self.below[points]).ravel()
        first, end, _ = self.grid.covering(span).indices(len(self.centre))
        return spreads.largest_sizes(draws, self.centre, self.band_below, self.above, first, end)

    def limits(self, frequencies: Array, level: float, span: Span | None) -> tuple[Array, Array]:
        size = self.critical(level, span)
        below = self.below if span is None else self.band_below
        least = self.bias - size * below
        most = self.bias + size * self.above
        return self._at(frequencies, least), self._at(frequencies, most)

    def score(self, frequencies: Array, errors: Array) -> Array:
        deviations = errors - self._at(frequencies, self.bias)
        above, below = (self._at(frequencies, scale) for scale in (self.above, self.band_below))
        return deviations / np.where(deviations > 0, above, below)


@dataclass(frozen=True, eq=False)
class Widened:
    """Random errors, plus any share of a bias. It is too uncertain to be subtracted, so it only widens."""

    inner: Errors
    frequencies: Array
    bias: Array
    unreliable: Booleans  # where even that may not be enough
    pointwise: float = 1.0  # the share of it that a pointwise interval takes

    @classmethod
    def unbiased(cls, inner: Errors) -> "Widened":
        return cls(inner, np.zeros(1), np.zeros(1), np.zeros(1, bool))

    def _sides(self, frequencies: Array) -> tuple[Array, Array]:
        bias = interpolate(frequencies, self.frequencies, self.bias)
        return np.minimum(bias, 0), np.maximum(bias, 0)

    def limits(self, frequencies: Array, level: float, span: Span | None) -> tuple[Array, Array]:
        least, most = self.inner.limits(frequencies, level, span)
        if not self.bias.any():
            return least, most
        down, up = self._sides(frequencies)
        share = self.pointwise if span is None else 1
        return least + share * down, most + share * up

    def score(self, frequencies: Array, errors: Array) -> Array:
        highest, lowest = (self.inner.score(frequencies, errors - side) for side in self._sides(frequencies))
        return np.clip(0, lowest, highest)
