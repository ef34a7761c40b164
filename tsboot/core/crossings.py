"""The slopes between all pairs of points, counted and ranked by sorting.

The lines y - b·t of two points cross where b is the slope between them. So the pairs whose slopes lie between
two values are the inversions between the orders at those values, and can be counted without being listed.
Points are in order of time, and of value where they share a time.
"""

import numpy as np

from .arrays import Array, Integers
from .jit import kernel

_RUN = 32  # points; so few are sorted sooner by comparing all their pairs, which vectorises
_GROWTH = 4.0  # of each step that fails to pass the rank that is sought


@kernel
def _sort(times: Array, values: Array, slope: float, keys: Array, rows: Integers) -> int:
    """How many slopes are less than this. It leaves the points' order at that slope in ``rows[0]``.

    Both ``keys`` and ``rows`` are shaped (2, point). No branch depends on the values.
    """
    n = len(times)
    width = _RUN
    source = 0
    while width < n:  # so that the last merge ends in the first half
        width *= 2
        source = 1 - source
    count = 0
    for i in range(n):
        keys[1 - source, i] = values[i] - slope * times[i]
    for start in range(0, n, _RUN):
        run = keys[1 - source, start : start + _RUN]
        for i in range(len(run)):
            key = run[i]
            passed = 0
            passing = 0
            for j in range(len(run)):
                passed += (j < i) & (run[j] > key)
                passing += (j > i) & (run[j] < key)
            count += passed
            ranked = np.uint64(start + i - passed + passing)
            keys[source, ranked] = key
            rows[source, ranked] = start + i
    width = _RUN
    while width < n:
        for start in range(0, n, 2 * width):
            middle = min(start + width, n)
            end = min(start + 2 * width, n)
            left = start
            right = middle
            for place in range(start, end):
                later = (
                    keys[source, np.uint64(min(right, end - 1))] < keys[source, np.uint64(min(left, n - 1))]
                )
                crossed = int((right < end) & (later | (left == middle)))
                taken = np.uint64(left + crossed * (right - left))
                keys[1 - source, np.uint64(place)] = keys[source, taken]
                rows[1 - source, np.uint64(place)] = rows[source, taken]
                count += crossed * (middle - left)
                right += crossed
                left += 1 - crossed
        source = 1 - source
        width *= 2
    return count


@kernel
def below(times: Array, values: Array, slopes: Array) -> Integers:
    """For each row of ``values``, how many of its slopes are less than the one given."""
    keys = np.empty((2, len(times)))
    rows = np.empty((2, len(times)), np.int64)
    counts = np.empty(len(values), np.int64)
    for i in range(len(values)):
        counts[i] = _sort(times, values[i], slopes[i], keys, rows)
    return counts


@kernel
def around(
    times: Array, values: Array, rank: int, guesses: Array, spacings: Array, ties: Array, out: Array
) -> Integers:
    """List in ``out`` the slopes of each row that lie about a rank, in no order. It gives the least's rank.

    The search begins at a guess, and takes the slopes there to be a spacing apart. Where more than will fit
    are within ``ties`` of each other, it lists some of those.
    """
    n = len(times)
    most = out.shape[1]
    keys = np.empty((2, n))
    rows = np.empty((2, n), np.int64)
    order = np.empty(n, np.int64)
    starts = np.empty(len(values), np.int64)
    for i in range(len(values)):
        y = values[i]
        low, high = -np.inf, np.inf
        start, stop = -n * n, n * n
        pivot, spacing = guesses[i], spacings[i]
        while stop - start > most and high - low > ties[i] and low < pivot < high:
            before = stop - start
            count = _sort(times, y, pivot, keys, rows)
            if count <= rank:
                low, start = pivot, count
                for j in range(n):
                    order[j] = rows[0, j]
            else:
                high, stop = pivot, count
            # Aim a little past the rank, on the side whose bound is further from it.
            aim = rank + (0.2 if stop - rank > rank - start else -0.2) * most
            if high - low == np.inf:
                pivot += (rank - count + (0.2 if count <= rank else -0.2) * most) * spacing
                spacing *= _GROWTH
            elif 2 * (stop - start) > before:
                pivot = (low + high) / 2
            else:
                pivot = low + (high - low) * (aim - start) / (stop - start)
        starts[i] = start
        # An insertion sort from the order at one bound to that at the other passes just the pairs between.
        moved = keys[0]
        written = 0
        for j in range(n):
            row = order[j]
            key = y[row] - high * times[row]
            while j and moved[j - 1] > key and written < most:
                other = order[j - 1]
                out[i, written] = (y[row] - y[other]) / (times[row] - times[other])
                written += 1
                order[j], moved[j] = other, moved[j - 1]
                j -= 1
            order[j], moved[j] = row, key
        if not written:  # rounding alone had put slopes between the bounds
            out[i, 0] = (low + high) / 2
    return starts
