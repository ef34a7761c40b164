"""The passes over a whole series that the search for lines makes again and again."""

import numpy as np

from .arrays import Array, Complexes
from .jit import kernel

_TILE = 1024  # values that are worked on together, so that they stay in the cache


@kernel
def subtract_trend(series: Array, polynomials: Array) -> None:
    """Take out, in place, the parts along orthonormal polynomials.

    Each is a row of coefficients of the powers of u, which is 2 / n times the time from the middle.
    """
    n = series.size
    terms = polynomials.shape[1]
    sums = np.zeros(terms)
    trend = np.zeros(terms)
    work = np.empty(min(n, _TILE))
    for first in range(0, n, _TILE):
        size = min(_TILE, n - first)
        start = first - (n - 1) / 2
        for t in range(size):
            work[t] = series[np.uint64(first + t)]
        for k in range(terms):
            total = 0.0
            for t in range(size):
                total += work[t]
                work[t] *= (start + t) * (2 / n)
            sums[k] += total
    for row in range(polynomials.shape[0]):
        for j in range(terms):
            for k in range(terms):
                trend[k] += polynomials[row, k] * polynomials[row, j] * sums[j]
    for first in range(0, n, _TILE):
        size = min(_TILE, n - first)
        start = first - (n - 1) / 2
        for t in range(size):
            work[t] = 0.0
        for k in range(terms - 1, 0, -1):  # by Horner's rule
            term = trend[k]
            for t in range(size):
                work[t] = (work[t] + term) * (start + t) * (2 / n)
        level = trend[0]
        for t in range(size):
            series[np.uint64(first + t)] -= work[t] + level


@kernel
def over_neighbours(transform: Complexes, turn: complex, floor: float, reach: int, logs: Array) -> None:
    """Replace the logs of the ordinates by the logs of their heights over their neighbours' geometric mean.

    There are ``reach`` neighbours on each side, mirrored at the ends. The height is that of the point halfway
    to the next ordinate if it is higher; ``turn`` brings the next one into phase.
    """
    last = logs.size - 1
    span = 2 * reach + 1
    window = np.empty(span)
    total = 0.0
    for k in range(span):
        window[k] = logs[abs(k - reach)]
        total += window[k]
    oldest = 0
    middle = reach
    for j in range(logs.size):
        own = window[middle]
        background = (total - own) / (2 * reach)
        logs[j] = own - background
        if j < last:
            here = transform[j]
            beside = transform[j + 1]
            real = here.real + turn.real * beside.real - turn.imag * beside.imag  # quicker to compile than
            imag = here.imag + turn.real * beside.imag + turn.imag * beside.real  # a complex product
            halfway = (real * real + imag * imag) / 2
            if halfway > here.real * here.real + here.imag * here.imag + floor:
                logs[j] = np.log(halfway) - background
            ahead = j + reach + 1
            coming = logs[ahead] if ahead <= last else window[(2 * last - ahead + reach) % span]
            total += coming - window[oldest]
            window[oldest] = coming
            oldest = oldest + 1 if oldest < span - 1 else 0
            middle = middle + 1 if middle < span - 1 else 0
