"""Many short Yule-Walker fits side by side. One fit is serial in its lags, but vectorises across fits."""

import numpy as np

from .arrays import Array
from .jit import kernel

_LIMIT = 1 - 1e-15  # keeps the fit of an exactly predictable series stationary


def partials(covariances: Array) -> Array:
    """The partial autocorrelations for each column of autocovariances, by Schur's recursion."""
    forward = covariances[1:].copy()
    _lattice(forward, covariances[:-1].copy())
    return forward


@kernel
def _lattice(forward: Array, backward: Array) -> None:
    """Each holds the covariances of the series with its errors. A row that is done with holds its partial."""
    lags, fits = forward.shape
    for k in range(lags):
        for i in range(fits):
            variance = backward[0, i]
            forward[k, i] = min(max(forward[k, i] / variance, -_LIMIT), _LIMIT) if variance > 0 else 0.0
            backward[0, i] = variance * (1 - forward[k, i] * forward[k, i])
        for j in range(1, lags - k):
            ahead = np.uint64(k + j)
            for i in range(fits):
                f = forward[ahead, i]
                b = backward[j, i]
                partial = forward[k, i]
                forward[ahead, i] = f - partial * b
                backward[j, i] = b - partial * f
