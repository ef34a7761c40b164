"""The moments of each column of a table, in two passes over it."""

from .arrays import Array
from .jit import kernel


@kernel
def extremes(table: Array, low: Array, high: Array, total: Array) -> None:
    """Bring ``low`` and ``high`` up to date, and add each column's departures from its first row."""
    for i in range(table.shape[0]):
        for c in range(table.shape[1]):
            value = table[i, c]
            low[c] = value if value < low[c] else low[c]
            high[c] = value if value > high[c] else high[c]
            total[c] += value - table[0, c]


@kernel
def add_powers(table: Array, mean: Array, factor: Array, squares: Array, cubes: Array) -> None:
    """Of the departures from the mean, times a factor that keeps them from overflowing."""
    for i in range(table.shape[0]):
        for c in range(table.shape[1]):
            z = (table[i, c] - mean[c]) * factor[c]
            squares[c] += z * z
            cubes[c] += z * z * z
