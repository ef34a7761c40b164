"""How finely the spectrum must be resolved at each frequency. Bandwidths are counted in ordinates.

Fine resolution is asked for at frequency 0, at the filter's own peaks and dips, and wherever the whitened
periodogram still shows detail. From each such place the bandwidth may grow only gradually. The constants
that are marked as tuned were set by the studies `signals` and `bands` in benchmarks/. The others were
chosen by judgement or on the same studies, which measure their effect.
"""

import numpy as np
from scipy.special import chdtri, ndtri

from ...core import Array, detail
from ...core.interpolation import interpolate
from ...grid import COARSEST_GRID, POINTS_PER_LAG, Grid
from . import deviance
from .ordinates import Ordinates

GAUSSIAN = 2 * np.sqrt(np.pi)  # the bandwidth of a Gaussian kernel, over its standard deviation

LAGS = 1.25  # times n^(1/3): 1 / bandwidth where there is no detail; tuned
FINEST = 2.5  # independent ordinates; with fewer the band would span over three decades
_LEVEL_WEIGHT = 2  # of the overall level's error variance, by which that number is raised
_FEWEST_BANDWIDTHS = 1.5  # between 0 and fs/2, so that the estimate is never just the mean
# Where a power law's bias keeps in step with the noise, the bandwidth is GROWTH·distance^(4/5).
GROWTH = 1.6  # tuned
GROWTH_SUSPECT = 1.9  # the same, away from detail that is only suspected; tuned
POLES = 1.8  # 1 / bandwidth, for each unit of the density of the filter's poles; tuned
PEAKS = 7.0  # the same for the root of the curvature of its log spectrum, at a peak; tuned
DIPS = 5.0  # and at a dip; tuned
FALSE_ALARM = 0.003  # the chance that noise alone makes the estimate finer somewhere
SUSPICIONS = 1.15  # the expected number of places where noise alone widens the band; tuned
_AT_BANDWIDTHS = 8  # between 0 and fs/2, for which that number holds
SUSPICIONS_POWER = 0.4  # of the number of bandwidths, by which it grows; tuned
_TESTS_PER_STEP = 0.8  # the effective number of tests for each contrast, since neighbours overlap
_LARGEST_TAIL = 0.1  # the level of one such test, however few there are
FINER = 4.0  # the bandwidth is so much finer than the scale at which detail is detected; tuned
FINER_SUSPECT = 3.5  # or suspected; tuned
COARSEST = 2.8  # times the usual bandwidth: the widest scale at which detail is sought
RIPPLE_ALARM = 0.01  # as FALSE_ALARM, for the test of whole stretches; it grows to 0.04 by n = 30,000
LONE = 0.7  # of a squared contrast that is detected; a larger one is a feature, and no ripple; tuned
_STRETCH_DOF = 20  # of the χ² law whose tail matches that of a stretch's sum in simulated white noise
_END_ORDINATES = 6  # beyond these, the finest window no longer overlaps its mirror image


class FilterDetail:
    """On an even grid of frequencies. Both curves are in lags, the reciprocal of a width."""

    def __init__(self, coefficients: Array, finest: int) -> None:
        order = len(coefficients)
        polynomial = np.append(1, -coefficients)
        terms = polynomial * np.arange(order + 1) ** np.arange(3)[:, None]
        grid = Grid.at_least(max(COARSEST_GRID // 2, 2 * POINTS_PER_LAG * order))
        while True:
            response, first, second = grid.transform(terms)
            response = np.where(response == 0, 1e-16, response)
            first /= response
            # The log of the response must change little from one point to the next.
            if grid.size >= finest or 2 * np.pi * np.abs(first).max() < grid.size:
                break
            grid = Grid.at_least(min(4 * grid.size, finest))
        self.frequencies = grid.frequencies
        self.poles = np.maximum(order - 2 * first.real, 0)  # their density: the order on average
        curvature = 2 * (second / response - first**2).real  # of the log spectrum
        bends = np.sqrt(np.abs(curvature)) * np.where(curvature > 0, DIPS, PEAKS)
        # 1 / the bandwidth that would correct the filter where its shape is wrong.
        self.needed = np.maximum(POLES * self.poles, bends)


def _gaussian(deviation: float, count: int) -> Array:
    taps = np.exp(-0.5 * ((np.arange(count) - (count - 1) / 2) / deviation) ** 2)
    return taps / taps.sum()


# Each reaches three deviations. A variance of 1 + 3 doubles the deviation, and so halves the resolution.
_FIRST = _gaussian(1, 7)
_HALVING = _gaussian(np.sqrt(3), 12)


def _pyramid(power: Array, count: int) -> list[Array]:
    """The power at so many scales. The Gaussian's deviation at each is its step, which doubles from 1."""
    levels = [detail.smoothed(power, _FIRST, 1, np.empty(len(power)))]
    while len(levels) < count:
        levels.append(detail.smoothed(levels[-1], _HALVING, 2, np.empty((len(levels[-1]) + 1) // 2)))
    return levels


# A contrast is the power at one scale over the power eight times as widely around. This is its standard
# deviation, over that of its finer part.
_CONTRAST = np.sqrt(1 + 2.0**-detail.OCTAVES - 2 * np.sqrt(2 / (1 + 4.0**detail.OCTAVES)))


def _gradual(widths: Array, growth: float, finest: float) -> Array:
    detail.gradual(widths, growth, finest, np.empty(len(widths)))
    # At each end, half of the window is a mirror image.
    least = finest * (1 + np.exp(-np.pi * (np.arange(_END_ORDINATES) + 0.5) ** 2 / finest**2))
    for end in (widths[:_END_ORDINATES], widths[::-1][:_END_ORDINATES]):
        np.maximum(end, least[: len(end)], out=end)
    return np.minimum(widths, len(widths) / _FEWEST_BANDWIDTHS, out=widths)


def finest_width(ordinates: Ordinates) -> float:
    """After a shock the overall level is uncertain too, which leaves less room for the noise of detail."""
    return FINEST * ordinates.redundancy * (1 + _LEVEL_WEIGHT * ordinates.volatility.iid_variance)


def bandwidths(ordinates: Ordinates, own: FilterDetail, lags: float) -> tuple[Array, Array]:
    """At each ordinate: for the detail that is detected, and also for what is only suspected.

    ``lags`` is 1 / bandwidth, in cycles per sample, where there is none.
    """
    count = len(ordinates)
    finest = finest_width(ordinates)
    detected = interpolate(
        ordinates.frequencies, own.frequencies, ordinates.size / np.hypot(lags, own.needed)
    )
    detected[0] = finest
    suspected = np.full(count, np.inf)
    scales = max(int(np.log2(COARSEST * min(ordinates.size / lags, count) / GAUSSIAN)) + 1, 1)
    widths = GAUSSIAN * 2.0 ** np.arange(scales)
    trials = 2 * scales * (_TESTS_PER_STEP * count * GAUSSIAN / widths + 1)
    suspicions = SUSPICIONS * (count * lags / ordinates.size / _AT_BANDWIDTHS) ** SUSPICIONS_POWER
    scores = -ndtri(np.minimum([[FALSE_ALARM], [suspicions]] / trials, _LARGEST_TAIL)) * _CONTRAST
    shapes = ordinates.effective_size(widths)
    roots = (np.array([-scores, scores]) - 1 / (3 * np.sqrt(shapes))) / np.sqrt(shapes)  # about their mean
    lows, highs = np.exp(deviance.log_ratio(roots))
    stretches = np.maximum(4 * count * GAUSSIAN / widths / detail.STRETCH, 1)  # each overlaps the next by 3/4
    ripples = chdtri(_STRETCH_DOF, RIPPLE_ALARM / scales / stretches) / _STRETCH_DOF
    lone = LONE * (scores[0] / _CONTRAST) ** 2
    tests = np.array(
        [
            [lows[0], highs[0], widths / FINER],
            [lows[1], highs[1], widths / FINER_SUSPECT],
            [ripples, lone, widths],
        ]
    )
    levels = _pyramid(ordinates.power, scales + detail.OCTAVES)
    for j, factor in enumerate(2 * shapes / _CONTRAST**2):
        wide = levels[detail.OCTAVES]
        detail.seek(levels.pop(0), wide, 1 << j, factor, tests[..., j].copy(), detected, suspected)
    eased = _gradual(detected, GROWTH, finest)
    if not (suspected < eased).any():
        return eased, eased
    return eased, _gradual(np.minimum(eased, suspected, out=suspected), GROWTH_SUSPECT, finest)
