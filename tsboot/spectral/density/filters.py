"""Choosing the order of the whitening filter."""

from functools import cached_property
from statistics import median

import numpy as np
from scipy.special import ndtri

from ... import autoregression, fourier
from ...autoregression import ROWS_PER_LAG, Autoregression, bic_order, highest_bic_order, whitened
from ...core import Array, ar

# Chosen by judgement or on the studies `bands` and `signals`. Those and `band_methods` measure their effect.
# The penalty for each lag of the filter is a little over Akaike's 2: the window takes up what a filter
# misses, whereas an idle lag is only noise.
PENALTY = 2.15
# A lag that stands out, such as a seasonal one, is kept whatever the lags before it cost. These are the
# chances that any lag does so falsely: among those that are tried, and among those beyond them, where a false
# one would cost hundreds of idle lags.
_FALSE_ALARM = 6e-3
_FAR_FALSE_ALARM = 2e-4
_FARTHEST = 400  # a yearly cycle in daily data is within reach
_BY_TRANSFORMS = 10_000  # points, from which so many lags are summed sooner that way
_ROUNDING = 1e-28  # of the variance; once a filter leaves less, further lags would fit rounding errors
_NEIGHBOURS = 10  # lags on each side, from which one must stand out to be a season
_NEIGHBOUR_SCORE = ndtri(0.8)  # their median score, at which a lag needs just the usual limit; noise has 0.67
_PAIR_MARGIN = 2  # times what one pair of shocks could give, which a season's score must pass
_SEASONS = 24  # the longest lags that stand out, among which a season is sought
_SHORTEST_SEASON = 4  # a quarterly one; shorter lags are left to BIC
_MULTIPLE_SCORE = 2.0  # standard errors, that a season's multiples need once the season itself stands out


def _scores(partials: Array, n: int) -> Array:
    """The size of each partial autocorrelation, in standard errors."""
    return np.abs(partials) * np.sqrt(n - np.arange(partials.shape[-1]))


def _critical_score(count: int, false_alarm: float) -> float:
    """Bonferroni's critical value for so many scores."""
    return -ndtri(false_alarm / 2 / max(count, 1))


def chosen(partials: Array, n: int, penalty: float = PENALTY) -> Array:
    """Each row of partial autocorrelations, with zeros beyond the order that is chosen for it."""
    stands_out = _scores(partials, n)[:, ::-1] > _critical_score(partials.shape[1], _FALSE_ALARM)
    kept = np.logical_or.accumulate(stands_out, axis=1)[:, ::-1]
    return np.where(kept, partials, ar.truncate(partials, n, penalty))


class Filters:
    """The autoregressions of every order for one detrended series, from a single run of Burg's method."""

    def __init__(self, x: Array) -> None:
        self.x = x
        farthest = min(len(x) // ROWS_PER_LAG, _FARTHEST)
        sums = fourier.lag_sums(x, farthest)[None] if len(x) >= _BY_TRANSFORMS else None
        self.partials = ar.burg(x[None], farthest, sums)[0]
        self.partials[1:][np.cumprod(1 - self.partials[:-1] ** 2) < _ROUNDING] = 0

    @cached_property
    def highest(self) -> int:
        """The highest order that is tried. The usual one is raised to reach twice a long season, and 2."""
        n = len(self.x)
        usual = autoregression.max_order(n)
        far = _scores(self.partials, n)[usual:]
        spread = max(np.median(far) / ndtri(0.75), 1) if len(far) else 1  # over 1 if the volatility changes
        reach = usual + 1 + np.flatnonzero(far > spread * _critical_score(len(far), _FAR_FALSE_ALARM))
        order = np.count_nonzero(chosen(self.partials[None, :usual].copy(), n, np.log(n)))
        return min(max(usual, 2 * int(max([order, *reach])) + 2), len(self.partials))

    def bic_filter(self) -> Array:
        """The coefficients of the local estimate's filter. Its window takes up the rest, but each lag of the
        filter adds noise at all frequencies. So the order is Schwarz's, or that of a lag that stands alone.
        """
        n = len(self.x)
        partials = self.partials
        usual = highest_bic_order(n)
        order = bic_order(partials[:usual], n)
        scores = _scores(partials, n)
        limits = np.full(len(scores), _critical_score(len(scores) - usual, _FAR_FALSE_ALARM))
        near = autoregression.max_order(n)
        limits[:near] = _critical_score(near, _FALSE_ALARM)
        limits[: _SHORTEST_SEASON - 1] = np.inf
        lone = []
        for lag in 1 + np.flatnonzero(scores > limits)[::-1][:_SEASONS]:
            around = scores[max(lag - _NEIGHBOURS, 0) : lag + _NEIGHBOURS]
            spread = median(around.tolist()) / _NEIGHBOUR_SCORE
            if scores[lag - 1] > limits[lag - 1] * spread:
                lone.append(lag)
        shocks = _PAIR_MARGIN * self._one_pair(order) if lone else 0
        if lone := [lag for lag in lone if scores[lag - 1] > shocks]:
            season = max(lone, key=lambda lag: scores[lag - 1])
            multiples = np.logical_and.accumulate(scores[season - 1 :: season] > _MULTIPLE_SCORE).sum()
            order = max(order, lone[0], season * multiples)
        return ar.coefficients(partials[None, :order])[0]

    def _one_pair(self, order: int) -> float:
        """The most that one pair of innovations can add to a lag's score. Two shocks are not a season."""
        squares = whitened(self.x, ar.coefficients(self.partials[None, :order])[0]) ** 2
        return float(np.sqrt(len(squares) * np.partition(squares / squares.sum(), -2)[-2:].prod()))

    def model(self, penalty: float = PENALTY) -> Autoregression:
        partials = chosen(self.partials[None, : self.highest].copy(), len(self.x), penalty)
        return autoregression.from_partials(self.x[:, None], partials)


# The orders of the working models that fill gaps, from a completed series shaped (time, column).


def bic_rule(x: Array) -> int:
    return len(Filters(np.ascontiguousarray(x[:, 0])).bic_filter())


def aic_rule(x: Array) -> int:
    return Filters(np.ascontiguousarray(x[:, 0])).model().order
