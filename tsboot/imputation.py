"""The missing rows of a series under a Gaussian autoregression, and the fit of that model by EM.

With A the matrix that turns a series into its standardised innovations, the missing values have the banded
precision matrix Q = Aₘᵀ·Aₘ, where Aₘ holds A's columns for them. One Cholesky factor of Q gives their mean
and their draws, at a cost that is linear in the length.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import scipy  # its linalg is imported on first use

from . import autoregression, fourier
from .core import Array, Booleans, ar
from .errors import InputError

OrderRule = Callable[[Array], int]  # from a complete series (time, column) to the order of its model

# All are judgements. The study `gaps` measures the coverage that follows.
_PAIRS = 2  # of opposite draws in a step of EM; within a pair the draws' first-order noise cancels
_MOST_STEPS = 100
_SETTLED = 0.02  # of twice the log-likelihood: a step that changes the model by less is the last
_CHOOSING = 16  # the order is chosen in each of so many first steps, and later in every such step
_RIDGES = (1e-14, 1e-11, 1e-8)  # on Q's diagonal, which rounding may leave singular within a long gap
_LEAST_VARIANCE = 1e-26  # of the series' own, for its innovations: less is rounding


@dataclass(frozen=True, eq=False)
class Model:
    """A stationary autoregression with mean 0."""

    coefficients: Array  # (lag, effect on column, of column)
    covariance: Array  # of the innovations
    partials: Array | None = None  # of a single column

    @classmethod
    def of(cls, batch: Array, order: int) -> Self:
        """The average of the fits to series that are shaped (series, time, column)."""
        if batch.shape[2] == 1:
            rows = np.ascontiguousarray(batch[:, :, 0])
            partials = ar.burg(rows, order).mean(axis=0, keepdims=True)
            a = ar.coefficients(partials)
            residuals = ar.residuals(rows, np.repeat(a, len(rows), axis=0))[:, order:]
            variance = max(np.mean(residuals**2), _LEAST_VARIANCE * np.mean(rows**2))
            return cls(a.reshape(order, 1, 1), np.array([[variance]]), partials[0])
        fits = autoregression.least_squares(batch.mT, order)
        coefficients = fits.coefficients.mean(axis=0)
        radius = autoregression.spectral_radius(coefficients) / (1 - 1 / batch.shape[1])
        shrink = max(radius, 1) ** -np.arange(1.0, order + 1)
        sizes, axes = np.linalg.eigh(fits.covariance.mean(axis=0))
        sizes = np.maximum(sizes, max(_RIDGES[0] * sizes[-1], _LEAST_VARIANCE * np.mean(batch**2)))
        return cls(coefficients * shrink[:, None, None], axes * sizes @ axes.T)

    @property
    def order(self) -> int:
        return len(self.coefficients)

    @cached_property
    def taps(self) -> Array:
        """The standardised innovation at t is Σ taps[j] @ x[t - j]."""
        lead = np.eye(len(self.covariance))[None]
        return np.linalg.inv(np.linalg.cholesky(self.covariance)) @ np.concatenate([lead, -self.coefficients])

    @cached_property
    def head(self) -> Array:
        """The matrix that whitens the first rows, which lack a full past."""
        order = self.order
        if self.partials is not None:  # row t has the filter of order t
            filters = ar.coefficients(np.tril(np.tile(self.partials, (order, 1)), -1))
            head = np.eye(order)
            for t in range(1, order):
                head[t, :t] = -filters[t, t - 1 :: -1]
            kept = np.cumprod(np.maximum(1 - self.partials[::-1] ** 2, 1e-16))[::-1]
            return head * np.sqrt(kept / self.covariance[0, 0])[:, None]
        k = len(self.covariance)
        if not order:
            return np.empty((0, 0))
        companion = np.eye(order * k, k=k)  # of a state whose newest row is last
        companion[-k:] = np.hstack(list(self.coefficients[::-1]))
        state = np.zeros_like(companion)
        state[-k:, -k:] = self.covariance
        for _ in range(40):  # each doubles the terms of the sum for the stationary covariance
            if not 1e-9 < np.abs(companion).max() < 1e9:  # it is whole, or as wide as rounding can tell
                break
            state = state + companion @ state @ companion.T
            companion = companion @ companion
        sizes, axes = np.linalg.eigh(state)
        return (axes / np.sqrt(np.maximum(sizes, 1e-15 * sizes[-1]))).T

    def whitened(self, x: Array) -> Array:
        """A·x, shaped (time, column) as x is."""
        out = np.zeros_like(x)
        out[: self.order] = (self.head @ x[: self.order].ravel()).reshape(-1, x.shape[1])
        for a, b in np.ndindex(self.covariance.shape):
            out[self.order :, a] += _filtered(x[:, b], self.taps[:, a, b])
        return out

    def transposed(self, e: Array) -> Array:
        """Aᵀ·e."""
        out = np.zeros_like(e)
        out[: self.order] = (self.head.T @ e[: self.order].ravel()).reshape(-1, e.shape[1])
        for a, b in np.ndindex(self.covariance.shape):
            out[:, b] += _filtered(np.pad(e[self.order :, a], self.order), self.taps[::-1, a, b])
        return out


def _filtered(x: Array, taps: Array) -> Array:
    """As ``np.convolve(x, taps, "valid")``, by the kernel for residuals, which is several times quicker."""
    scale = np.abs(taps).max() or 1.0
    out = ar.residuals(np.ascontiguousarray(x)[None], -taps[None, 1:] / scale)[0, len(taps) - 1 :]
    out *= scale
    out += (taps[0] - scale) * x[len(taps) - 1 :]
    return out


class Conditional:
    """The distribution of the ``missing`` rows, given the others."""

    def __init__(self, model: Model, missing: Booleans) -> None:
        self.model = model
        self.missing = missing
        self.rows = np.flatnonzero(missing)
        bands = self._precision()
        diagonal = bands[0].copy()
        for ridge in _RIDGES:
            bands[0] = diagonal * (1 + ridge)
            self._factor, failed = scipy.linalg.lapack.dpbtrf(bands, lower=1)
            if not failed:
                return
        raise InputError(
            "The series is predictable almost to rounding error, which leaves no stable model for its gaps. "
            "Interpolate them, or decimate the series."
        )

    def _precision(self) -> Array:
        """Q's lower bands. Away from the record's two ends an entry depends only on a distance in time."""
        taps = self.model.taps
        order = self.model.order
        k = taps.shape[1]
        rows = self.rows
        products = np.zeros((order + 2, k, k))  # between a later row and one that lies so far before it
        for lag in range(order + 1):
            products[lag] = np.einsum("jea,jeb->ab", taps[: order + 1 - lag], taps[lag:])
        reach = int(np.max(np.searchsorted(rows, rows + order, "right") - np.arange(len(rows))))
        bands = np.zeros((reach * k, len(rows) * k), order="F")
        for step in range(reach):
            lags = np.minimum(rows[step:] - rows[: len(rows) - step], order + 1)
            for a, b in np.ndindex(k, k):
                if step or a >= b:
                    bands[step * k + a - b, b : (len(rows) - step) * k : k] = products[lags, a, b]
        # The first rows have `head` in place of their equations, and there are none after the last.
        n = len(self.missing)
        for first, own in ((0, self.model.head), (n, None)):
            chosen = np.flatnonzero(rows < order if own is not None else rows >= n - order)
            lags = first + np.arange(order)[:, None] - rows[chosen]
            absent = taps[np.clip(lags, 0, order)] * ((lags >= 0) & (lags <= order))[:, :, None, None]
            absent = absent.transpose(0, 2, 1, 3).reshape(order * k, len(chosen) * k)
            change = -absent.T @ absent
            if own is not None:
                columns = own[:, (rows[chosen, None] * k + np.arange(k)).ravel()]
                change += columns.T @ columns
            later, earlier = np.tril_indices(len(change))
            bands[later - earlier, earlier + k * chosen[:1].sum()] += change[later, earlier]
        return bands

    def explaining(self, e: Array) -> Array:
        """The series, 0 but at the missing rows, whose innovations come closest to e.

        For standard normal e it is a draw of the missing rows less their mean.
        """
        pull = self.model.transposed(e)[self.rows]
        out = np.zeros_like(e)
        out[self.rows] = scipy.linalg.lapack.dpbtrs(self._factor, pull.ravel(), lower=1)[0].reshape(
            pull.shape
        )
        return out

    def filled(self, x: Array) -> Array:
        """With each missing row at its mean. What x holds there is only a start, and must be finite."""
        return x - self.explaining(self.model.whitened(x))

    def kept(self, e: Array) -> Array:
        """Π·e: the part of the innovations e that the observed rows reveal. Π is a projection."""
        return e - self.model.whitened(self.explaining(e))


@dataclass(frozen=True, eq=False)
class Imputation:
    """A centred series with gaps, shaped (time, column), and its working model."""

    conditional: Conditional
    mean: Array  # the series, with each missing row at its expected value
    settled: bool  # whether EM came to rest

    @classmethod
    def of(cls, x: Array, order_of: OrderRule, refit: Callable[[Array, Array], Array] | None = None) -> Self:
        """By Monte Carlo EM, with the same draws in each step, so that the fit depends on the data alone.

        The series has NaN at its gaps. ``refit`` is for a series that also has a fitted part, such as
        sinusoids. It takes what was left of the series, filled and drawn, and gives what is left now.
        """
        missing = np.isnan(x[:, 0])
        noise = np.random.default_rng(0).standard_normal((_PAIRS, *x.shape))
        model = _first_model(x)
        mean = np.nan_to_num(x)
        for step in range(_MOST_STEPS):
            conditional = Conditional(model, missing)
            mean = conditional.filled(mean)
            deviations = np.array([conditional.explaining(e) for e in noise])
            moved = 0.0
            if refit is not None:
                rest = conditional.filled(refit(mean, mean + deviations[0]))
                moved = float(np.sum(model.whitened(rest - mean) ** 2))
                mean = rest
            draws = np.concatenate([mean + deviations, mean - deviations])
            chooses = step < _CHOOSING or not step % _CHOOSING
            last = model
            model = Model.of(draws, order_of(draws[0]) if chooses else model.order)
            if settled := moved + _divergence(last, model, draws[0]) < _SETTLED:
                break
        conditional = Conditional(model, missing)
        return cls(conditional, conditional.filled(mean), settled)

    @property
    def model(self) -> Model:
        return self.conditional.model

    @property
    def missing(self) -> Booleans:
        return self.conditional.missing

    @cached_property
    def completed(self) -> Array:
        """The series with one draw of its missing rows, which is always the same."""
        return self.mean + self.conditional.explaining(
            np.random.default_rng(1).standard_normal(self.mean.shape)
        )


def _first_model(x: Array) -> Model:
    """An AR(1) for each column, from the neighbours that were both observed."""
    steps = np.diff(x, axis=0)
    steps = steps[~np.isnan(steps[:, 0])]
    variances = np.nanmean(x**2, axis=0)
    slopes = 1 - np.mean(steps**2, axis=0) / (2 * variances) if len(steps) else np.zeros(len(variances))
    slopes = np.clip(slopes, -0.9, 1 - 1e-12)  # a start, from which EM may go on
    partials = slopes if len(slopes) == 1 else None
    return Model(np.diag(slopes)[None], np.diag(variances * (1 - slopes**2)), partials)


def _divergence(first: Model, second: Model, x: Array) -> float:
    """About twice the log-likelihood ratio of two close models, on a series that follows one of them."""
    order = max(first.order, second.order)
    return float(np.sum((first.whitened(x) - second.whitened(x))[order:] ** 2))


def pairs(missing: Booleans, most: int) -> Array:
    """The number of pairs of observed rows, at each lag from 0 to ``most``."""
    power = fourier.power((~missing).astype(float), size := fourier.fast_size(len(missing) + most))
    return np.round(fourier.irfft(power.astype(complex), size)[: most + 1])
