"""Is power still rising at the lowest frequencies, and if so, how large may the error of the mean be?

An autoregression reads the spectrum at frequency 0 from its shape further up, and so misses a part that is
slow beside the record. Here the spectrum is an autoregression times one of many slow shapes. Each is weighed
by Whittle's likelihood for the cosine transform, whose terms are nearly independent under all of them, and
each implies its own standard error. Averaging over such models follows Müller and Watson (2016, Measuring
uncertainty about long-run predictions, Rev. Econ. Stud. 83).
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from .. import fourier
from ..autoregression import highest_bic_order
from ..core import Array, Booleans, ar
from ..grid import Grid

# The prior. It was chosen by judgement and on the study `memory`, which measures what it costs and gains.
_D = np.array([0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.44, 0.47])  # of fractional integration
_D_UNDER_NOISE = np.array([0.2, 0.3, 0.4, 0.44])
_CROSSINGS = np.array([3, 8, 20, 50])  # the cosine at which such a part is as strong as the noise
_SPANS = np.array([8, 16, 32, 64])  # time constants of an AR(1) part in the record
_HEIGHTS = np.array([1.5, 4, 10, 30, 100])  # of that part at frequency 0, over the noise
_SHARES = (20 / 30, 2 / 30, 8 / 30)  # of a power law, a power law under noise, and an AR(1) under noise
_EVEN_ODDS = 1500  # points, at which a slow part is as likely as none; a longer record has more room for one
_PARTIAL_VARIANCE = 0.25  # of the first partial autocorrelation
_PARTIAL_DECAY = 1.5  # the power of the lag, by which that of later ones falls
# Under the first of these chances a slow part is ignored, so that ordinary series keep their usual interval.
# From the second it has its full weight.
_DOUBTFUL = (0.3, 0.7)
_FEWEST = 4  # cosines, below which nothing can be said of their shape
_MOST_LEVERAGE = 0.5  # a cosine that a regression has taken more of is left out
_UNCERTAINTY = (1.96**2 - 1) / 8  # what a unit of variance in the log variance adds to a 95% bound's log
_MOST_DOUBT = 2.0  # the largest such variance that this first-order rule is trusted with


class Shapes(NamedTuple):
    variances: Array  # (shape, cosine), with a geometric mean of 1; the first shape is flat
    prior: Array  # of the others, given that there is a slow part
    d: Array  # of the others; NaN for an AR(1) part
    cosines: Array  # (cosine, lag), which turn a spectrum into autocovariances


def cosine_transform(x: Array) -> Array:
    """The orthonormal DCT-II, along the last axis."""
    n = x.shape[-1]
    terms = (fourier.rfft(x, 2 * n)[..., :n] * np.exp(-0.5j * np.pi * np.arange(n) / n)).real
    terms[..., 0] /= np.sqrt(2)
    return terms * np.sqrt(2 / n)


def cosine_variances(autocovariances: Array) -> Array:
    """The exact variance of each term of that transform, for each row of n autocovariances."""
    n = autocovariances.shape[1]
    lags = np.arange(n)
    variances = 2 * fourier.rfft(autocovariances * (n - lags), 2 * n).real[:, :n] / n - autocovariances[:, :1]
    sines = fourier.rfft(autocovariances, 2 * n).imag[:, 1:n]
    variances[:, 1:] += 2 * sines / np.sin(np.pi * lags[1:] / n) / n
    return variances


def _fractional(d: Array, n: int) -> Array:
    """The autocorrelations of ARFIMA(0, d, 0)."""
    lags = np.arange(1, n)
    return np.cumprod(np.insert((lags - 1 + d[:, None]) / (lags - d[:, None]), 0, 1, axis=1), axis=1)


def _self_similar(d: Array, n: int) -> Array:
    """Those of fractional Gaussian noise, which is what the means of groups of rows tend to."""
    return np.diff(np.abs(np.arange(-1, n + 1)) ** (2 * d[:, None] + 1), 2) / 2


@lru_cache(maxsize=8)
def _shapes(n: int) -> Shapes:
    laws = cosine_variances(np.vstack([_fractional(_D, n), _self_similar(_D, n)]))
    under = cosine_variances(_fractional(_D_UNDER_NOISE, n))
    faint = 1 + under[:, None] / under[:, np.minimum(_CROSSINGS, n // 2), None]
    decays = cosine_variances(np.exp(-np.outer(_SPANS, np.arange(n)) / n))
    humps = 1 + _HEIGHTS[:, None] * (decays / decays[:, :1])[:, None]
    families = laws, faint.reshape(-1, n), humps.reshape(-1, n)
    sizes = [len(family) for family in families]
    variances = np.vstack([np.ones(n), *families])
    return Shapes(
        variances / np.exp(np.log(variances[:, 1:]).mean(axis=1, keepdims=True)),
        np.repeat(np.divide(_SHARES, sizes), sizes),
        np.concatenate([_D, _D, np.repeat(_D_UNDER_NOISE, len(_CROSSINGS)), np.full(sizes[2], np.nan)]),
        np.cos(np.pi / n * np.outer(np.arange(n), np.arange(highest_bic_order(n) + 1))),
    )


def _by_order(terms: Array) -> Array:
    """Sums over the lags up to each order, from order 0."""
    return np.cumsum(np.insert(terms, 0, 0, axis=-1), axis=-1)


class _Fits(NamedTuple):
    """Of an autoregression times each shape."""

    evidence: Array  # its log, over all orders
    errors: Array  # of the mean, over all orders too, and raised for their own uncertainty
    partials: Array  # at the best order
    innovations: Array  # their variance there


def _fit(squares: Array, used: Booleans, shapes: Shapes) -> _Fits:
    """To the squares of the cosine terms that are ``used``. The others are among the lowest."""
    n = len(used)
    count = used.sum()
    variances = shapes.variances[:, used]
    covariances = (squares[used] / variances) @ shapes.cosines[used] / count
    partials = ar.levinson(covariances)
    lags = np.arange(1, partials.shape[1] + 1)
    innovation = np.log(covariances[:, :1]) + _by_order(np.log1p(-(partials**2)))
    at_zero, at_nyquist = (_by_order(np.log1p(-partials * sign**lags)) for sign in (1, -1))
    # The filter's log gain sums to 0 over all frequencies, so over those used it is less what the ends have.
    ends = (2 * (n - count) - 1) * at_zero + at_nyquist
    occam = _by_order(np.log1p(n * _PARTIAL_VARIANCE / lags**_PARTIAL_DECAY))
    scores = -(count * innovation + np.log(variances).sum(axis=1, keepdims=True) + ends + occam) / 2
    order = scores.argmax(axis=1, keepdims=True)
    best = np.take_along_axis(scores, order, 1)
    weights = np.exp(scores - best)
    totals = weights.sum(axis=1, keepdims=True)
    weights /= totals
    logs = innovation - 2 * at_zero + np.log(shapes.variances[:, :1] / n)
    middle = np.sum(weights * logs, axis=1, keepdims=True)
    noise = (2 + _by_order(4 * (1 + partials) / (1 - partials))) / n + (logs - middle) ** 2
    doubt = np.minimum(np.sum(weights * noise, axis=1), _MOST_DOUBT)
    return _Fits(
        (best + np.log(totals))[:, 0],
        np.exp(middle[:, 0] / 2 + _UNCERTAINTY * doubt),
        np.where(lags <= order, partials, 0),
        np.exp(np.take_along_axis(innovation, order, 1)),
    )


@dataclass(frozen=True, eq=False)
class SlowPart:
    """Standard errors of an estimate, and their chances. The first is 0, for having no slow part."""

    errors: Array
    chances: Array
    d: float | None  # of fractional integration, if long memory is the likelier kind


def _weighed(series: Array, leverage: Array, assumed: bool) -> tuple[SlowPart, _Fits] | None:
    """In units of the series' spread. A fit has taken the share ``leverage`` out of each cosine."""
    n = len(series)
    used = leverage < _MOST_LEVERAGE
    if used.sum() < _FEWEST or not 0 < series.std() < np.inf:
        return None
    shapes = _shapes(n)
    fits = _fit(cosine_transform(series / series.std()) ** 2 / np.where(used, 1 - leverage, 1), used, shapes)
    flat, best = fits.evidence[0], fits.evidence[1:].max()
    weights = shapes.prior * np.exp(fits.evidence[1:] - best)
    chance = 1.0 if assumed else expit(best - flat + np.log(weights.sum() * n / _EVEN_ODDS))
    if not (share := chance * np.interp(chance, _DOUBTFUL, (0, 1))) > 0:
        return None
    weights /= weights.sum()
    laws = np.where(np.isnan(shapes.d), 0, weights)
    d = float(laws @ np.nan_to_num(shapes.d) / laws.sum()) if laws.sum() > 0.5 else None
    return SlowPart(np.append(0, fits.errors[1:]), np.append(1 - share, share * weights), d), fits


def slow_part(series: Array, assumed: bool = False) -> SlowPart | None:
    """For the mean of a series. None if it shows no sign of one, unless one is ``assumed``."""
    found = _weighed(series, np.eye(1, len(series))[0], assumed)
    return found and replace(found[0], errors=series.std() * found[0].errors)


def slow_part_each(rows: Array, assumed: bool = False) -> list[SlowPart | None]:
    return [slow_part(series, assumed) for series in rows]


def slow_parts(
    residuals: Array, basis: Array, weights: Array, errors: Array, assumed: bool = False
) -> list[SlowPart] | None:
    """The same for estimates that each err by the mean of a row of ``weights`` times a regression's errors.

    The rows of ``basis`` span the regressors, and are orthogonal with a mean square of 1. ``errors`` are the
    standard errors under short memory. What they hold beyond the flat shape's, as from a changing variance,
    is kept under every shape.
    """
    n = len(residuals)
    leverage = np.sum(cosine_transform(basis) ** 2, axis=0) / n
    leverage[0] = 1
    if not (found := _weighed(residuals, leverage, assumed)):
        return None
    slow, fits = found
    gains = Grid.uniform(2 * n).gain(ar.coefficients(fits.partials))[:, :n]
    spectra = residuals.var() * fits.innovations * _shapes(n).variances / gains
    variances = cosine_transform(weights / n) ** 2 @ spectra.T
    variances += np.maximum(errors[:, None] ** 2 - variances[:, :1], 0)
    return [replace(slow, errors=np.append(0, np.sqrt(row[1:]))) for row in variances]
