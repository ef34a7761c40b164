"""The two ways to fit the line. Each also writes its error as a weighted sum, which gives the interval."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core import Array
from ..core.resistant import huber, spreads
from ..core.waiting import aside_if_long
from ..data.ranks import centred_ranks, medians
from .components import WeightedSum
from .design import Design
from .pair_slopes import PairSlopes

_WILD = 5.0  # robust standard deviations, past which a value is drawn in before cycles are sought
_HUBER = 1.5  # and past which a residual counts less in their fit; it costs 4% of efficiency on normal noise
_HUBER_STEPS = 50  # at most
_SETTLED = 1e-3  # of that limit
_SECANT = 2.0  # standard errors to each side, over which the density of the pairs' slopes is measured
_MIDDLE = 0.15  # the share of the residuals to each side, over which their density at the median is


@dataclass(frozen=True, eq=False)
class Lines:
    """One for each row. In large samples it errs by Σ weights·scores, with the true line's scores."""

    design: Design
    slopes: Array
    levels: Array  # at the mean time
    seasonal: Array  # the sum of the cycles
    residuals: Array
    scores: Array  # the residuals, or what stands for them; free of the regressors
    ranked: bool  # whether ranks do
    tied: Array  # the share of the pairs' slopes that equal the estimate, if it is their median

    @property
    def slope_error(self) -> WeightedSum:
        return self.design.rank_slope_error if self.ranked else self.design.slope_error

    def level_weights(self, row: int) -> Array:
        """If the level is a median, its error is taken to be as persistent as that of the ranks."""
        if not self.ranked:
            return self.design.weights(0)
        sparsity = np.ptp(np.quantile(self.residuals[row], [0.5 - _MIDDLE, 0.5 + _MIDDLE])) / (2 * _MIDDLE)
        return self.design.weights(0) * max(sparsity / 2 / (self.scores[row].std() or 1), 1)


def least_squares(design: Design, values: Array) -> Lines:
    means = values.mean(axis=1)
    values = values - means[:, None]
    coefficients = design.coefficients(values)
    slopes = coefficients[:, 1] / (design.times[-1] - design.times[0])
    residuals = design.residuals(values)
    seasonal = design.seasonal(coefficients)
    levels = means + coefficients[:, 0]
    return Lines(design, slopes, levels, seasonal, residuals, residuals, False, np.zeros(len(values)))


def _less_median(values: Array) -> Array:
    return values - medians(values)[:, None]


def tamed(times: Array, values: Array) -> Array:
    """What a resistant line through the first and last thirds leaves, with wild values drawn in."""
    third = len(times) // 3
    run = medians(times[-third:]) - medians(times[:third])
    rises = medians(values[:, -third:]) - medians(values[:, :third])
    rest = _less_median(values - np.outer(rises / (run or np.inf), times))
    limits = _WILD * spreads(rest)[:, None]
    return np.clip(rest, -limits, limits)


def _seasonal(design: Design, values: Array) -> Array:
    """Huber's estimate of the cycles."""
    rest = design.residuals(tamed(design.times, values))
    fits = aside_if_long(
        values.size, huber, design.basis.T.copy(), _less_median(values), rest, _HUBER, _SETTLED, _HUBER_STEPS
    )
    return design.seasonal(fits @ design.mixing.T)


def theil_sen(design: Design, values: Array) -> Lines:
    """The estimate is the root of Kendall's S between the times and the residuals.

    Near the true slope, S is Σ (rank of time)·(rank of error) / n, with both ranks centred (Hájek's
    projection), and it falls at twice the density of the pairs' slopes.
    """
    centred = design.centred
    seasonal = _seasonal(design, values) if design.regressors.shape[1] > 2 else np.zeros(values.shape)
    adjusted = values - seasonal
    pairs = PairSlopes(design.times, adjusted)
    slopes = pairs.median()
    residuals = adjusted - np.outer(slopes, centred)
    levels = medians(residuals)
    residuals -= levels[:, None]
    spread = spreads(residuals)
    rounding = pairs.rounding(slopes)
    reach = np.maximum(_SECANT * spread / np.sqrt(centred @ centred), rounding)
    near = np.maximum(pairs.within(slopes, reach), 1)
    scales = (design.rank_weights @ centred) * reach / near  # which put the ranks in the unit of the values
    ranks = centred_ranks(np.round(residuals / np.where(spread, spread, 1)[:, None], 9))
    scores = design.residuals(ranks) * (scales / len(centred))[:, None]
    tied = pairs.within(slopes, rounding) / pairs.count
    return Lines(design, slopes, levels, seasonal, residuals, scores, True, tied)


METHODS: dict[str, Callable[[Design, Array], Lines]] = {
    "least_squares": least_squares,
    "theil_sen": theil_sen,
}
