"""Ways to measure how far autocorrelations are from 0. Each is the highest point of a curve.

Several series are first made uncorrelated at the same time, so that a measure over all their pairs is the
same for any mix of them. Only the largest correlation is of the series as they were given.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import fourier
from ..core import Array, lags
from .correlations import Correlations, Map

# The frequencies at which a curve's highest point is sought, by judgement.
_CUMULATIVE_POINTS = 2  # for each lag; the high lags have little weight in this curve
_BARTLETT_POINTS = 4  # for each lag
_FEWEST_LAGS = 16  # fewer get as many points as these
TABULATED = 200  # up to so many lags a table is quicker than a transform, but its size is their square


@dataclass(frozen=True, eq=False)
class Form:
    """A criterion of a single series as numbers, which `scoring` hands to a kernel."""

    errors: Array  # of each point, in a row for each test
    table: Array | None = None  # from `_table`, unless the points are the lags


@dataclass(frozen=True, eq=False)
class Criterion:
    name: str
    curve: Map
    frequencies: Array | None = None  # of the points, in cycles per sample, unless they are lags
    form: Form | None = None

    def __call__(self, correlations: Array) -> Array:
        return np.abs(self.curve(correlations)).max(axis=1)


def _frequencies(found: Correlations, points_per_lag: int) -> Array:
    return np.linspace(0, 0.5, points_per_lag * max(found.reach, _FEWEST_LAGS) + 1)


def _table(weights: Array, frequencies: Array, sine: bool = False) -> Array | None:
    """weights[k]·cos(2πfk) from lag 1, or the same with sines. None if there are too many lags."""
    if len(weights) > TABULATED:
        return None
    angles = 2 * np.pi * np.outer(np.arange(1, len(weights) + 1), frequencies)
    return weights[:, None] * (np.sin(angles) if sine else np.cos(angles))


def _waves(weights: Array, frequencies: Array, sine: bool = False) -> Map:
    """r to its product with that table."""
    if (table := _table(weights, frequencies, sine)) is not None:
        return lambda r: lags.combine(r, table)

    def transformed(r: Array) -> Array:
        sums = fourier.rfft(np.pad(r * weights, ((0, 0), (1, 0))), 2 * len(frequencies) - 2)
        return -sums.imag if sine else sums.real

    return transformed


def _matrix_waves(found: Correlations, weights: Array, frequencies: Array, sine: bool = False) -> Map:
    """To the Hermitian matrix that has `_waves` of each series on its diagonal: (replicate, part, point).

    Its real parts are of the correlations' symmetric half, and its imaginary parts of the other half. They
    are scaled so that their squares add up to the matrix's.
    """
    uncorrelated = found.uncorrelated()
    width = found.width
    halves = [(1, np.triu_indices(width), sine), (-1, np.triu_indices(width, 1), not sine)]
    parts = [(sign, i, j, _waves(weights, frequencies, kind)) for sign, (i, j), kind in halves]

    def matrix(r: Array) -> Array:
        by_pair = uncorrelated(r).transpose(0, 2, 3, 1)
        curves = []
        for sign, i, j, waves in parts:
            half = (by_pair[:, i, j] + sign * by_pair[:, j, i]) * np.where(i == j, 0.5, 0.5**0.5)[:, None]
            curves.append(
                waves(np.ascontiguousarray(half).reshape(-1, len(weights))).reshape(len(r), len(i), -1)
            )
        return np.concatenate(curves, axis=1)

    return matrix


def largest_lag(found: Correlations) -> Criterion:
    errors = found.errors
    form = Form(errors) if found.width == 1 else None
    return Criterion("largest autocorrelation", lambda r: r / errors, form=form)


def portmanteau(found: Correlations) -> Criterion:
    if found.width > 1:
        uncorrelated = found.uncorrelated()
        precisions = np.repeat(found.n / np.maximum(found.weights, 1), found.same_time.size)
        return Criterion(
            "portmanteau",
            lambda r: np.sum(uncorrelated(r).reshape(r.shape) ** 2 * precisions, axis=1, keepdims=True),
        )
    errors = found.errors
    return Criterion(
        "portmanteau", lambda r: np.sum((r / errors) ** 2, axis=1, keepdims=True), form=Form(errors)
    )


def cumulative_periodogram(found: Correlations) -> Criterion:
    """The share of the variance below each frequency, less a flat spectrum's share."""
    frequencies = _frequencies(found, _CUMULATIVE_POINTS)
    weights = 2 / np.pi / np.arange(1, found.reach + 1)
    if found.width == 1:
        table = _table(weights, frequencies, sine=True)
        form = None if table is None else Form(np.ones((found.n.size, len(frequencies))), table)
        return Criterion("cumulative periodogram", _waves(weights, frequencies, sine=True), frequencies, form)
    matrix = _matrix_waves(found, weights, frequencies, sine=True)
    return Criterion("cumulative periodogram", lambda r: np.linalg.norm(matrix(r), axis=1), frequencies)


def _bartlett(found: Correlations) -> tuple[Array, Array]:
    """The weight of each lag, and the frequencies."""
    count = found.reach
    return 2 * (1 - np.arange(1, count + 1) / (count + 1)), _frequencies(found, _BARTLETT_POINTS)


def bartlett_map(found: Correlations) -> tuple[Array, Map, Array]:
    """Frequencies; the map from autocorrelations to Bartlett's estimate / its mean - 1; rows of errors."""
    weights, frequencies = _bartlett(found)
    estimate = _waves(weights, frequencies)
    own = found.own_variance(estimate, 1 + len(weights) // TABULATED)
    # A squared cosine is half of 1 plus the cosine at twice the frequency, which folds back at 1/2.
    cosines = _waves(weights**2, frequencies)(found.errors**2)[:, ::2]
    pooled = (cosines[:, :1] + np.hstack([cosines, cosines[:, -2::-1]])) / 2
    return frequencies, estimate, np.sqrt(pooled if own is None else (own + pooled) / 2)


def _matrix_band(found: Correlations) -> Criterion:
    """A band around each part of the spectral matrix. Its norm is too skewed for random signs."""
    weights, frequencies = _bartlett(found)
    matrix = _matrix_waves(found, weights, frequencies)
    own = found.own_variance(matrix, len(found.blocks))
    errors = (
        1 / np.sqrt(found.n) if own is None else np.sqrt((own + own.mean(axis=1, keepdims=True)) / 2 + 1e-300)
    )
    return Criterion("spectral band", lambda r: np.abs(matrix(r) / errors).max(axis=1), frequencies)


def band(found: Correlations) -> Criterion:
    """How far the Bartlett estimate strays from the constant at its own mean, in standard errors."""
    if found.width > 1:
        return _matrix_band(found)
    frequencies, estimate, errors = bartlett_map(found)
    table = _table(*_bartlett(found))
    form = None if table is None else Form(errors, table)
    return Criterion("spectral band", lambda r: estimate(r) / errors, frequencies, form)


METHODS: dict[str, Callable[[Correlations], Criterion]] = {
    "max_lag": largest_lag,
    "portmanteau": portmanteau,
    "cumulative_periodogram": cumulative_periodogram,
    "band": band,
}
TOGETHER = ("max_lag", "cumulative_periodogram")  # the default: one finds a seasonal lag, the other low lags
