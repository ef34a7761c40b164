"""The error of a spectrum's level, which skewed noise and changing volatility make larger."""

import numpy as np
from scipy.special import ndtri

from ...core import Array, fields
from ..density import deviance

# The least share of the data's standard error² that a replicate is given. Without it, a replicate that misses
# the one block with a shock in it has almost no spread, and its studentised error is unbounded. The study
# `signals` measures its effect.
_RIDGE = 0.15
_ALIKE = 1e-11  # a relative variance under which rounding in `deviance` would shape the replicates


class Level:
    """A bootstrap-t of the mean of some power, in a few long blocks."""

    def __init__(self, blocks: Array, steady: Array | float, seed: int) -> None:
        """``blocks`` are its means over the mean of all, with a row for each level if there are several.

        ``steady`` is the variance that the mean of all would have without clusters or bursts.
        """
        self.seed = seed
        count = blocks.shape[-1]
        between = blocks.var(axis=-1, ddof=1) / count + 1e-300
        self.variance = np.maximum(between, steady)  # of that mean
        # Blocks that are all alike, as a computed tone's are, say nothing of the errors' shape.
        if (alike := between < _ALIKE).any():
            normals = ndtri((np.arange(count) + 0.5) / count)
            blocks = np.where(alike[..., None], 1 + _ALIKE**0.25 * normals, blocks)
            between = np.where(alike, blocks.var(axis=-1, ddof=1) / count, between)
        self.blocks = blocks
        # The floor under a replicate's own estimate of it.
        self.least = between * np.maximum(steady / self.variance, _RIDGE)

    def draws(self, start: int, stop: int) -> Array:
        """In standard errors. A replicate has one block fewer, which makes its variance unbiased."""
        count = self.blocks.shape[-1]
        size = count - 1
        terms = np.array([self.blocks, self.blocks**2]).reshape(-1, count) / size
        sums = np.empty((len(terms), stop - start))
        fields.resampled_sums(self.seed, start, terms, np.empty(size, np.uint32), np.empty(count), sums)
        means, squares = sums.reshape(2, *self.blocks.shape[:-1], -1).swapaxes(1, -1)
        variances = (squares - means**2) / (size - 1)
        return deviance.root(np.log(means)) / np.sqrt(np.maximum(variances, self.least))
