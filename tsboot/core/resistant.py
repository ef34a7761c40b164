"""Medians, spreads and regressions that resist wild values, for each row of a table."""

import numpy as np

from .arrays import Array
from .jit import kernel

_NORMAL_MAD = 0.6745  # the median size of a standard normal value
_GOLDEN = 0.6180339887498949  # steps of this share of the values give pivots that no pattern in them follows


@kernel
def _median(x: Array, work: Array) -> float:
    """By quickselect, whose splits do not branch on the values. ``work`` is shaped (2, point)."""
    n = size = len(x)
    rank = n // 2
    part = x
    before = -np.inf  # the largest value that has been left below the part
    place = 0.0
    while True:
        place = (place + _GOLDEN) % 1
        pivot = part[int(place * size)]
        less = more = 0
        for i in range(size):
            value = part[i]
            work[0, np.uint64(less)] = work[1, np.uint64(more)] = value
            less += value < pivot
            more += value > pivot
        if rank < less:
            part, size = work[0], less
        elif rank >= size - more:
            part, size, rank, before = work[1], more, rank - (size - more), pivot
        elif n % 2 or rank > less:
            return pivot
        else:
            for i in range(less):
                before = max(before, work[0, i])
            return (before + pivot) / 2


@kernel
def _spread(x: Array, work: Array) -> float:
    """``work`` is shaped (3, point)."""
    centre = _median(x, work)
    for t in range(len(x)):
        work[2, t] = abs(x[t] - centre)
    spread = _median(work[2], work) / _NORMAL_MAD
    if not spread:
        for t in range(len(x)):
            spread = max(spread, abs(x[t]))
    return spread


@kernel
def spreads(rows: Array) -> Array:
    """Robust standard deviations. Where most values are tied, it is the largest, so that none is wild."""
    work = np.empty((3, rows.shape[1]))
    out = np.empty(len(rows))
    for i in range(len(rows)):
        out[i] = _spread(rows[i], work)
    return out


@kernel
def huber(basis: Array, values: Array, rests: Array, bend: float, settled: float, steps: int) -> Array:
    """Huber's coefficients of the rows of ``basis``, by reweighted least squares from residuals ``rests``.

    Past a limit of ``bend`` spreads a residual counts less. It ends once none moves by ``settled`` limits.
    """
    size, n = basis.shape
    out = np.empty((len(values), size))
    work = np.empty((3, n))
    system = np.empty((size, size + 1))
    for i in range(len(values)):
        y, rest, fit = values[i], rests[i], out[i]
        for _ in range(steps):
            limit = bend * _spread(rest, work) or 1.0
            for t in range(n):
                work[0, t] = limit / max(abs(rest[t]), limit)
            for j in range(size):
                for k in range(j, size + 1):
                    other = basis[k] if k < size else y
                    total = 0.0
                    for t in range(n):
                        total += work[0, t] * basis[j, t] * other[t]
                    system[j, k] = total
                for above in range(j):  # Gauss's elimination, on the upper half
                    for k in range(j, size + 1):
                        system[j, k] -= system[above, j] / system[above, above] * system[above, k]
            for t in range(n):
                work[1, t] = y[t]
            for j in range(size - 1, -1, -1):
                total = system[j, size]
                for k in range(j + 1, size):
                    total -= system[j, k] * fit[k]
                fit[j] = total = total / system[j, j]
                for t in range(n):
                    work[1, t] -= total * basis[j, t]
            moved = 0
            for t in range(n):
                moved += abs(work[1, t] - rest[t]) > settled * limit
                rest[t] = work[1, t]
            if not moved:
                break
    return out
