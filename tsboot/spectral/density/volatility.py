"""What the innovations' squares say of an estimate's errors, beyond what holds for Gaussian noise.

With u = e² / mean(e²), the lag-s autocorrelation of uncorrelated e has the variance E[u(t)·u(t + s)] / n,
and the overall level has the variance of the mean of u. Skewness and heavy tails touch only the second.
"""

import numpy as np

from ...core import Array

_BLOCKS = 0.8  # times n^(1/3): few enough to outlast a cluster of volatility; tuned by the study `signals`

_FEWEST_BLOCKS = 4  # a judgement: a replicate has one fewer, and needs a variance of its own


class Volatility:
    def __init__(self, residuals: Array) -> None:
        n = len(residuals)
        u = residuals * residuals
        u += 1e-300
        self.variance = float(u.sum()) / n  # of the innovations
        u /= self.variance
        count = max(round(_BLOCKS * n ** (1 / 3)), _FEWEST_BLOCKS)
        edges = (np.arange(count + 1) * (n / count)).astype(int)
        edges[-1] = n
        self.blocks = np.add.reduceat(u, edges[:-1]) / np.diff(edges)  # the mean of u in a few long blocks
        # The variance of the mean of u: by batch means, and were its values independent.
        self.batch_variance = float(self.blocks.var(ddof=1)) / len(self.blocks)
        self.iid_variance = max(float(np.einsum("t,t->", u, u)) / n - 1, 0) / n
        self.largest = int(u.argmax())  # the row of the largest u
        self.share = float(u[self.largest] / n)  # of that row in the sum
        self.lengths = 2.0 ** np.arange(1, n.bit_length())  # of blocks, doubling
        crossed = np.empty(len(self.lengths))
        for j in range(len(crossed)):
            early = u[:-1:2]
            late = u[1::2]
            crossed[j] = np.einsum("t,t->", early, late)
            u = early + late
        pairs = np.cumsum(n // self.lengths * self.lengths**2 / 4)
        self.products = np.maximum(np.cumsum(crossed) / pairs, 1)  # the mean of u(t)·u(s) within such blocks

    def inflation(self, lags: Array | float) -> Array:
        """The factor on the variance of an estimate that weighs about so many lags."""
        return np.asarray(np.interp(lags, self.lengths, self.products))
