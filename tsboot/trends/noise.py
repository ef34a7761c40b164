"""How far autocorrelated noise moves a weighted sum of the rows, at any times.

The residuals are reduced to their slowest components. Each of several hundred covariance functions gives
those a likelihood, and gives the sum a t distribution. The sum's error is the mixture of these, so it allows
for how little a short record says about its own memory.
"""

from dataclasses import dataclass

import numpy as np

from ..core import Array
from ..core.shocks import shock_sizes
from ..intervals.mixture import Parts
from .components import FLOOR_PRIOR, NEGLIGIBLE, Slotted, WeightedSum

_STRETCHES = 12  # of the record, among which a change of variance is measured
_STEP = 0.05  # in the log of a scale; the mixture's parts are pooled within it


@dataclass(frozen=True, eq=False)
class Noise:
    """What each row of residuals says about its errors, and about a weighted sum of them."""

    posterior: Array  # (row, model)
    variances: Array  # of the sum, likewise
    dof: Array
    walk_odds: Array  # the likelihood of a random walk, over the mean of the models'

    @classmethod
    def of(cls, rows: Slotted, residuals: Array, total: WeightedSum) -> "Noise":
        parts = rows.components
        n = residuals.shape[1]
        squares = (rows.sums(residuals) @ parts.weights) ** 2
        squares += NEGLIGIBLE**2 / n * np.vecdot(residuals, residuals)[:, None]
        local, unevenness = shock_sizes(residuals, total.weights, min(_STRETCHES, n))
        count = squares.shape[1]
        dof = count / np.maximum(unevenness, 1)
        halves = dof[:, None] / 2
        scales = squares @ parts.precisions.T / count
        evidence = parts.log_prior - halves * (np.log(scales) + parts.log_determinants / count)
        best = evidence.max(axis=1, keepdims=True)
        weights = np.exp(evidence - best)
        totals = weights.sum(axis=1)
        walks = np.log(squares @ (1 / parts.walks.T) / count) + np.log(parts.walks).mean(axis=1)
        odds = np.exp(np.minimum(-halves * walks - best, -np.log(NEGLIGIBLE))) @ FLOOR_PRIOR / totals
        return cls(weights / totals[:, None], scales * total.variances * local[:, None], dof, odds)

    def mixtures(self) -> Parts:
        """The t distributions that each sum's error is a mixture of."""
        logs = np.log(self.variances) / 2
        pools = ((logs - logs.min(axis=1, keepdims=True)) / _STEP).astype(np.int64)
        width = pools.max() + 1
        pools = (pools + width * np.arange(len(pools))[:, None]).ravel()
        shares = np.bincount(pools, self.posterior.ravel())
        kept = np.flatnonzero(shares > NEGLIGIBLE)
        owners, shares = kept // width, shares[kept]
        scales = np.exp(np.bincount(pools, (self.posterior * logs).ravel())[kept] / shares)
        edges = np.searchsorted(owners, np.arange(len(logs) + 1))
        return Parts(edges, scales, shares / np.bincount(owners, shares)[owners], self.dof)
