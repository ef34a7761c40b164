"""F tests of sinusoids beside a line, for many series at once, once their lag-1 correlation is filtered out.

All sums of squares of a filtered series follow from a few products of the unfiltered, whatever the filter.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from ..core import Array
from .design import Design

ROUNDING = 1e-11  # of the values' spread; residuals that are smaller hold nothing
_RAISED = np.linspace(0, 1, 8) ** 2  # in Fisher's z: the coefficients tried, over the residuals' own
_RIDGE = 1e-12  # keeps sums of squares positive where a filter leaves only rounding
_SINGULAR = 1e-12  # of a sinusoid's larger variance; with less in the other, the times show only one phase


class _Products(NamedTuple):
    """Among the basis and, last, a row of residuals of length 1. Each is shaped (row, column, column)."""

    whole: Array
    lagged: Array  # with the time before, plus with the time after
    first: Array  # at the first time alone
    last: Array

    @classmethod
    def of(cls, basis: Array, residuals: Array) -> "_Products":
        rows, size = len(residuals), basis.shape[1] + 1
        whole, lagged = np.empty((2, rows, size, size))
        for out, late, early in (whole, slice(None), slice(None)), (lagged, slice(1, None), slice(-1)):
            out[:, :-1, :-1] = basis[late].T @ basis[early]
            out[:, :-1, -1] = residuals[:, early] @ basis[late]
            out[:, -1, :-1] = residuals[:, late] @ basis[early]
            out[:, -1, -1] = np.vecdot(residuals[:, late], residuals[:, early])
        ends = (np.column_stack([np.tile(basis[t], (rows, 1)), residuals[:, t]]) for t in (0, -1))
        first, last = (end[:, :, None] * end[:, None] for end in ends)
        return cls(whole + _RIDGE * np.eye(size), lagged + lagged.mT, first, last)

    def filtered(self, a: Array, first: Array) -> Array:
        """The products after each filter in a row of ``a``, with so much of the first time's added."""
        factors = np.stack([1 + a**2, -a, first - 1, -(a**2)], axis=-1)
        stacked = np.stack(self, axis=1)
        return (factors @ stacked.reshape(len(a), len(self), -1)).reshape(*a.shape, *stacked.shape[2:])

    def lag_one(self, n: int) -> Array:
        """The errors' AR(1) coefficient, by restricted likelihood. The residuals' own is too low."""
        trials = np.tanh(np.arctanh(self.lagged[:, -1, -1:] / 2) + _RAISED)
        logs = 2 * np.log(np.linalg.cholesky(self.filtered(trials, 1 - trials**2)).diagonal(0, 2, 3))
        dof = n - logs.shape[2] + 1
        likelihoods = np.log1p(-(trials**2)) - logs[..., :-1].sum(axis=2) - dof * logs[..., -1]
        return trials[np.arange(len(trials)), likelihoods.argmax(axis=1)]


def pvalues(design: Design, without: Design, values: Array) -> tuple[Array, Array]:
    """For each row: of each sinusoid that ``design`` has beyond those of ``without``, and of them all."""
    n, size = design.basis.shape
    residuals = design.residuals(values)
    squares = np.vecdot(residuals, residuals)
    floors = ROUNDING**2 * values.var(axis=1)
    lengths = np.sqrt(np.where(squares, squares, 1))[:, None]
    products = _Products.of(design.basis, residuals / lengths)
    a = np.where(squares / n > floors, products.lag_one(n), 0)[:, None]
    grams = products.filtered(a, np.zeros_like(a))[:, 0]
    covariances = np.linalg.inv(grams[:, :-1, :-1])
    shifts = np.vecdot(covariances, grams[:, None, -1, :-1])
    fits = values @ design.basis + lengths * shifts
    dof = n - 1 - size
    noise = squares * np.maximum(grams[:, -1, -1] - np.vecdot(shifts, grams[:, -1, :-1]), 0) / dof + floors
    each = _pair_squares(design.mixing[len(without.mixing) :], fits, covariances)
    shared = design.basis.T @ without.basis
    overlaps, directions = np.linalg.eigh(shared @ shared.T)
    added = directions[:, overlaps < 0.5]
    parts = fits @ added
    gained = np.vecdot(parts, np.linalg.solve(added.T @ covariances @ added, parts[..., None])[..., 0])
    extra = max(added.shape[1], 1)
    return fdtrc(2, dof, each / 2 / noise[:, None]), fdtrc(extra, dof, np.maximum(gained, 0) / extra / noise)


def _pair_squares(mixing: Array, fits: Array, covariances: Array) -> Array:
    """The sum of squares that each sinusoid explains: that of its stronger part, and what the other adds."""
    spread = mixing @ covariances
    variances = np.vecdot(spread, mixing).reshape(len(fits), -1, 2)
    crossed = np.vecdot(spread[:, ::2], mixing[1::2])
    pairs = (fits @ mixing.T).reshape(variances.shape)
    swapped = variances[..., :1] < variances[..., 1:]
    (one, other), (larger, smaller) = (
        np.moveaxis(np.where(swapped, both[..., ::-1], both), 2, 0) for both in (pairs, variances)
    )
    left = smaller - crossed**2 / larger
    return one**2 / larger + (other - crossed / larger * one) ** 2 / np.where(
        left > _SINGULAR * larger, left, np.inf
    )
