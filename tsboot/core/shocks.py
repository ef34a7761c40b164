"""The sizes of the shocks behind a series, where its variance may change."""

import numpy as np

from .arrays import Array
from .jit import kernel


@kernel
def shock_sizes(residuals: Array, weights: Array, stretches: int) -> Array:
    """Two measures of each row's squared shocks, which are scaled to a mean of 1. Shaped (2, row).

    A shock is a residual less its part from the one before. The first measure is their mean, weighted by how
    far each moves the sum with these ``weights``, through its own row and through those after it. The second
    is the mean product of their means in neighbouring ``stretches``, which leaves out their chance parts.
    """
    n = len(weights)
    out = np.empty((2, len(residuals)))
    means = np.empty(stretches)
    for i in range(len(residuals)):
        x = residuals[i]
        lagged = 0.0
        squares = x[0] * x[0]
        for t in range(n - 1):
            lagged += x[t + 1] * x[t]
            squares += x[t + 1] * x[t + 1]
        a = lagged / squares
        reach = reaches = reached = total = 0.0
        for k in range(stretches - 1, -1, -1):
            start, end = k * n // stretches, (k + 1) * n // stretches
            part = 0.0
            for t in range(end - 1, start - 1, -1):
                shock = x[t] - a * (x[t - 1] if t else a * x[0])
                reach = weights[t] + a * reach
                part += shock * shock
                reaches += reach * reach
                reached += (reach * shock) * (reach * shock)
            means[k] = part / (end - start)
            total += part / n
        out[0, i] = reached / reaches / total
        out[1, i] = 0.0
        for k in range(stretches):
            out[1, i] += (means[k] / total) * (means[k - 1] / total) / stretches
    return out
