"""Is power still rising at the lowest frequencies, and if so, how large may the error of the mean be?

An autoregression reads the spectrum at frequency 0 from its shape further up, and so misses a part that is
slow beside the record. Here the spectrum is an autoregression times one of many slow shapes. Each is weighed
by Whittle's likelihood for the cosine transform, whose terms are nearly independent under all of them, and
each implies its own standard error. Averaging over such models follows Müller and Watson (2016, Measuring
uncertainty about long-run predictions, Rev. Econ. Stud. 83).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from .. import fourier
from ..autoregression import highest_bic_order
from ..core import Array, Booleans, Complexes, ar, schur
from ..data.tiles import tiles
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
    reciprocals: Array  # (cosine, shape), of the variances
    logs: Array  # the same for their logs
    cosines: Array  # (lag, cosine), which turn a spectrum into autocovariances


@lru_cache(maxsize=8)
def _turns(n: int) -> Complexes:
    k = np.arange(n // 2 + 1)
    return np.exp(-0.5j * np.pi * k / n) * np.sqrt((1 + (k > 0)) / n)


def cosine_transform(x: Array) -> Array:
    """The orthonormal DCT-II, along the last axis."""
    n = x.shape[-1]
    # One transform of the same length serves, with the odd times reversed after the even (Makhoul, 1980).
    sums = fourier.rfft(np.concatenate([x[..., ::2], x[..., 1::2][..., ::-1]], axis=-1)) * _turns(n)
    return np.concatenate([sums.real, -sums.imag[..., (n - 1) // 2 : 0 : -1]], axis=-1)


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
    variances /= np.exp(np.log(variances[:, 1:]).mean(axis=1, keepdims=True))
    return Shapes(
        variances,
        np.repeat(np.divide(_SHARES, sizes), sizes),
        np.concatenate([_D, _D, np.repeat(_D_UNDER_NOISE, len(_CROSSINGS)), np.full(sizes[2], np.nan)]),
        np.divide(1, variances.T, order="C"),
        np.log(variances.T),
        np.cos(np.pi / n * np.outer(np.arange(highest_bic_order(n) + 1), np.arange(n))),
    )


@lru_cache(maxsize=8)
def _up_to(lags: int) -> Array:
    """The matrix that sums over the lags up to each order, from order 0."""
    return np.tri(lags + 1, lags, -1)


@lru_cache(maxsize=8)
def _scoring(n: int, count: int) -> tuple[Array, Array, Array]:
    """What each order's score takes from the logs of 1 - p and of 1 + p at each lag, and Occam's factor.

    A lag multiplies the innovations' variance by both. The filter's log gain sums to 0 over all frequencies,
    so over the ``count`` that are used it is less what the ends have: 1 - p at 0, and 1 - p·(-1)^lag at fs/2.
    """
    lags = np.arange(1, highest_bic_order(n) + 1)
    halves = -_up_to(len(lags)) / 2
    occam = halves @ np.log1p(n * _PARTIAL_VARIANCE / lags**_PARTIAL_DECAY)
    return halves * (2 * n - count - lags % 2), halves * (count + lags % 2), occam[:, None]


class _Fits(NamedTuple):
    """Of an autoregression times each shape. The shapes are on the last axis."""

    variances: Array  # of the series, once the shape is divided out
    partials: Array
    weights: Array  # of each order, beside the best

    @property
    def _innovations(self) -> Array:
        """The log of their variance at each order."""
        return np.log(self.variances) + _up_to(len(self.partials)) @ np.log1p(-(self.partials**2))

    def errors(self, shapes: Shapes) -> Array:
        """Of the mean, over all orders, and raised for their own uncertainty."""
        n = shapes.variances.shape[1]
        partials = self.partials
        up_to = _up_to(len(partials))
        weights = self.weights / self.weights.sum(axis=0)
        logs = self._innovations - 2 * up_to @ np.log1p(-partials) + np.log(shapes.variances[:, 0] / n)
        middle = (weights * logs).sum(axis=0)
        noise = (2 + up_to @ (4 * (1 + partials) / (1 - partials))) / n + (logs - middle) ** 2
        return np.exp(middle / 2 + _UNCERTAINTY * np.minimum((weights * noise).sum(axis=0), _MOST_DOUBT))

    def spectra(self, shapes: Shapes) -> Array:
        """The variance of each cosine at the best order, with a row for each shape."""
        n = shapes.variances.shape[1]
        order = self.weights.argmax(axis=0)[:, None]
        partials = np.multiply(self.partials.T, np.arange(len(self.partials)) < order, order="C")
        gains = Grid.uniform(2 * n).gain(ar.coefficients(partials))[:, :n]
        return np.exp(np.take_along_axis(self._innovations.T, order, 1)) * shapes.variances / gains


def _fit(squares: Array, used: Booleans, shapes: Shapes) -> tuple[Array, _Fits]:
    """The log of the evidence over all orders, and the fits. Their last axes are (series, shape).

    Only some squares of the cosine terms are ``used``. The others are 0, and among the lowest.
    """
    size, n = squares.shape
    count = np.count_nonzero(used)
    sums = (shapes.cosines[:, None] * (squares / count)).reshape(-1, n) @ shapes.reciprocals
    variances = sums[:size]
    partials = schur.partials(sums.reshape(len(shapes.cosines), -1))
    down, up, occam = _scoring(n, count)
    scores = down @ np.log(1 - partials) + up @ np.log(1 + partials) + occam
    best = scores.max(axis=0)
    weights = np.exp(scores - best)
    evidence = (best + np.log(weights.sum(axis=0))).reshape(size, -1)
    evidence -= (count * np.log(variances) + used @ shapes.logs) / 2
    return evidence, _Fits(variances, *(each.reshape(-1, *variances.shape) for each in (partials, weights)))


@dataclass(frozen=True, eq=False)
class SlowPart:
    """Standard errors of an estimate, and their chances. The first is 0, for having no slow part."""

    errors: Array
    chances: Array
    d: float | None  # of fractional integration, if long memory is the likelier kind


def _weighed(rows: Array, leverage: Array, assumed: bool) -> Iterator[tuple[int, SlowPart, _Fits]]:
    """Of the rows that have one. A fit has taken the share ``leverage`` out of each cosine."""
    n = rows.shape[1]
    used = leverage < _MOST_LEVERAGE
    units = rows.std(axis=1)
    varied = np.flatnonzero((units > 0) & (units < np.inf))
    if np.count_nonzero(used) < _FEWEST or not len(varied):
        return
    shapes = _shapes(n)
    squares = cosine_transform(rows[varied] / units[varied, None]) ** 2 * (used / (1 - used * leverage))
    for tile in tiles(len(varied), shapes.cosines.size):
        evidence, fits = _fit(squares[tile], used, shapes)
        best = evidence[:, 1:].max(axis=1)
        weights = shapes.prior * np.exp(evidence[:, 1:] - best[:, None])
        odds = best - evidence[:, 0] + np.log(weights.sum(axis=1) * (n / _EVEN_ODDS))
        chances = np.ones(len(odds)) if assumed else expit(odds)
        for j in np.flatnonzero(chances > _DOUBTFUL[0]):
            row = int(varied[tile][j])
            own = _Fits(*(field[..., j, :] for field in fits))
            yield row, _mixture(units[row] * own.errors(shapes), weights[j], chances[j], shapes), own


def _mixture(errors: Array, weights: Array, chance: float, shapes: Shapes) -> SlowPart:
    """From the error under each shape, the weights of the slow ones, and the chance that any holds."""
    share = chance * np.interp(chance, _DOUBTFUL, (0, 1))
    weights = weights / weights.sum()
    laws = ~np.isnan(shapes.d)
    of_laws = weights[laws].sum()
    d = float(weights[laws] @ shapes.d[laws] / of_laws) if of_laws > 0.5 else None
    return SlowPart(np.append(0, errors[1:]), np.append(1 - share, share * weights), d)


def slow_part_each(rows: Array | Sequence[Array], assumed: bool = False) -> list[SlowPart | None]:
    """For the mean of each row. None if it shows no sign of one, unless one is ``assumed``."""
    found: list[SlowPart | None] = [None] * len(rows)
    leverage = np.eye(1, len(rows[0]))[0]
    for tile in tiles(len(rows), len(leverage)):
        for row, slow, _ in _weighed(np.asarray(rows[tile]), leverage, assumed):
            found[tile.start + row] = slow
    return found


def slow_parts(
    residuals: Array, basis: Array, weights: Array, errors: Array, assumed: bool = False
) -> list[SlowPart] | None:
    """The same for estimates that each err by the mean of a row of ``weights`` times a regression's errors.

    The rows of ``basis`` span the regressors, and are orthogonal with a mean square of 1. ``errors`` are the
    standard errors under short memory. What they hold beyond the flat shape's, as from a changing variance,
    is kept under every shape.
    """
    return slow_parts_each(residuals[None], basis, weights, errors[None], assumed).get(0)


def slow_parts_each(
    rows: Array, basis: Array, weights: Array, errors: Array, assumed: bool = False
) -> dict[int, list[SlowPart]]:
    """For those rows of residuals that have one. Each has its own row of ``errors``."""
    n = rows.shape[1]
    leverage = np.sum(cosine_transform(basis) ** 2, axis=0) / n
    leverage[0] = 1
    found = {}
    for row, slow, fits in _weighed(rows, leverage, assumed):
        spectra = rows[row].var() * fits.spectra(_shapes(n))
        variances = cosine_transform(weights / n) ** 2 @ spectra.T
        variances += np.maximum(errors[row, :, None] ** 2 - variances[:, :1], 0)
        found[row] = [replace(slow, errors=np.append(0, np.sqrt(own[1:]))) for own in variances]
    return found
