"""The moments of each column of a table, in two passes over it. A single column's stay in registers."""

from .arrays import Array
from .jit import kernel


@kernel
def extremes(table: Array, low: Array, high: Array, total: Array) -> None:
    """Bring ``low`` and ``high`` up to date, and add each column's departures from its first row."""
    if table.shape[1] == 1:
        first = least = most = table[0, 0]
        departures = 0.0
        for i in range(table.shape[0]):
            departures += table[i, 0] - first
        for i in range(table.shape[0]):
            least, most = min(least, table[i, 0]), max(most, table[i, 0])
        low[0], high[0], total[0] = least, most, departures
        return
    for i in range(table.shape[0]):
        for c in range(table.shape[1]):
            value = table[i, c]
            low[c] = value if value < low[c] else low[c]
            high[c] = value if value > high[c] else high[c]
            total[c] += value - table[0, c]


@kernel
def add_powers(table: Array, mean: Array, factor: Array, squares: Array, cubes: Array) -> None:
    """Of the departures from the mean, times a factor that keeps them from overflowing."""
    if table.shape[1] == 1:
        second = third = 0.0
        for i in range(table.shape[0]):
            z = (table[i, 0] - mean[0]) * factor[0]
            second += z * z
            third += z * z * z
        squares[0], cubes[0] = second, third
        return
    for i in range(table.shape[0]):
        for c in range(table.shape[1]):
            z = (table[i, c] - mean[c]) * factor[c]
            squares[c] += z * z
            cubes[c] += z * z * z
