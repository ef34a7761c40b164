"""What lines are fitted against: a polynomial trend, and noise that a filter whitens."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..autoregression import highest_bic_order, roots_within
from ..core import Array, Booleans, Complexes, ar
from ..core.lines import subtract_trend
from ..data import group_means

# Chosen by judgement or on the study `features`, which measures the lines that are then found.
_CURVED = 5  # the degree of a trend that a straight line will not do for
_DOMINANT = 0.1  # the most that such a trend leaves of what the straight line left
_POINTS_PER_DEGREE = 10  # with fewer, so curved a trend could follow the noise
_RESONANCE_REACH = 6  # steps of 1/n to each side, at which a narrow peak has fallen
_RESONANCE_FALL = 2.0  # by this factor
_NOTCH = 2.5  # times 1/n: the least half-width of a notch in the filter
_WIDEST_NOTCH = 0.5  # radians, however short the series, so that the filter keeps some shape
_NO_NOTCHES = np.empty(0)


@lru_cache(maxsize=64)
def polynomials(n: int, degree: int) -> Array:
    """Gram's, which are orthonormal over n even steps, in the form that `subtract_trend` takes."""
    rows = np.zeros((degree + 1, degree + 1))
    last = 0.0
    rows[0, 0] = n**-0.5
    for k in range(1, degree + 1):
        norm = k / n * np.sqrt((n * n - k * k) / (4 * k * k - 1))
        rows[k] = (np.roll(rows[k - 1], 1) - last * rows[k - 2]) / norm
        last = norm
    return rows


def less_trend(series: Array, degree: int) -> Array:
    """The series itself, changed in place."""
    subtract_trend(series, polynomials(len(series), degree))
    return series


@lru_cache(maxsize=8)
def _curves(n: int) -> Array:
    """The values of those polynomials, up to the highest degree."""
    return polynomials(n, _CURVED) @ ((2 * np.arange(n) - n + 1) / n) ** np.arange(_CURVED + 1)[:, None]


def _degrees(rows: Array) -> list[int]:
    """A filter that had to remove a steep, curved trend would remove slow lines with it."""
    means = group_means(rows.T).T
    if means.shape[1] < _POINTS_PER_DEGREE * _CURVED:
        return [1] * len(rows)
    curves = _curves(means.shape[1])
    parts = means @ curves.T
    straight = means - parts[:, :2] @ curves[:2]
    left = np.vecdot(straight, straight)
    return np.where(left - np.vecdot(parts[:, 2:], parts[:, 2:]) < _DOMINANT * left, _CURVED, 1).tolist()


def _widened_notches(coefficients: Array, gap: float) -> tuple[Array, Array]:
    """The filter with its notches away from 0 widened, so that it cannot erase a line; and their places."""
    order = len(coefficients)
    companion = np.eye(order, k=-1)
    companion[0] = coefficients
    roots = np.linalg.eigvals(companion)
    moduli, angles = np.abs(roots), np.abs(np.angle(roots))
    sharp = (moduli > 1 - gap) & (angles > gap / 2)
    if not sharp.any():
        return coefficients, _NO_NOTCHES
    roots[sharp] *= (1 - gap) / moduli[sharp]
    return -np.poly(roots).real[1:], np.unique(angles[sharp]) / (2 * np.pi)


@dataclass(frozen=True, eq=False)
class Background:
    degree: int
    coefficients: Array
    notches: Array  # the frequencies at which the filter was nearly 0, as it is at a line

    @classmethod
    def of_each(cls, rows: Array) -> list["Background"]:
        n = rows.shape[1]
        degrees = _degrees(rows)
        rest = rows.copy()
        for series, degree in zip(rest, degrees, strict=True):
            less_trend(series, degree)
        partials = ar.burg(rest, highest_bic_order(n))
        lags = np.arange(1, partials.shape[1] + 1)
        orders = (ar.truncate(partials, n, np.log(n)) != 0).sum(axis=1)
        filters = ar.coefficients(partials * (lags <= orders[:, None]))
        gap = min(2 * np.pi * _NOTCH / n, _WIDEST_NOTCH)
        blunt = roots_within(filters, 1 - gap)
        return [
            cls(degree, a[:order], _NO_NOTCHES) if plain else cls(degree, *_widened_notches(a[:order], gap))
            for degree, a, order, plain in zip(degrees, filters, orders.tolist(), blunt.tolist(), strict=True)
        ]

    @classmethod
    def of(cls, x: Array) -> "Background":
        return cls.of_each(x[None])[0]

    @property
    def form(self) -> tuple[int, int]:
        """Series whose backgrounds have the same can be worked on together."""
        return self.degree, len(self.coefficients)

    @property
    def absorbed(self) -> int:
        """The cycles in the record, up to which a sinusoid is mostly taken for the trend."""
        return self.degree // 2


def _filters(backgrounds: Sequence[Background]) -> Array:
    """A row of coefficients for each, padded with zeros."""
    filters = np.zeros((len(backgrounds), max(len(own.coefficients) for own in backgrounds)))
    for row, own in zip(filters, backgrounds, strict=True):
        row[: len(own.coefficients)] = own.coefficients
    return filters


def responses(backgrounds: Sequence[Background], frequencies: Array) -> Complexes:
    """What each filter multiplies a sinusoid by, at its own row of frequencies."""
    filters = _filters(backgrounds)
    delays = np.exp(-2j * np.pi * frequencies[..., None] * np.arange(1, filters.shape[1] + 1))
    return 1 - np.vecdot(filters[:, None], delays)


def resonates(backgrounds: Sequence[Background], frequencies: Array, n: int) -> Booleans:
    """Whether each noise has a narrow peak of its own at those frequencies."""
    places = frequencies[:, None] + np.array([[-1], [0], [1]]) * _RESONANCE_REACH / n
    gains = np.maximum(np.abs(responses(backgrounds, places.reshape(len(places), -1))) ** 2, 1e-32)
    below, here, above = gains.reshape(places.shape).swapaxes(0, 1)
    return np.minimum(below, above) > _RESONANCE_FALL * here


def filtered(rows: Array, backgrounds: Sequence[Background]) -> Array:
    """Each row through its filter and less its trend, for backgrounds of one form."""
    degree, order = backgrounds[0].form
    residuals = ar.residuals(np.ascontiguousarray(rows), np.array([own.coefficients for own in backgrounds]))
    for series in residuals[:, order:]:
        less_trend(series, degree)
    return residuals[:, order:]
