"""Seeking detail in a periodogram at one scale after another, and easing the bandwidth away from it.

The caller gives the room for results, since numpy gets a large array from the system sooner than numba does.
"""

import numpy as np

from .arrays import Array
from .jit import kernel, part
from .random import log

# Chosen by judgement or on the study `signals`, which measures the band that results.
OCTAVES = 3  # between a scale and the one that it is compared with
STRETCH = 32  # steps, whose contrasts are also judged together
_END_SHRINKAGE = 0.75  # the mirror image leaves the log contrast at an end 1 / this times as noisy
_CAPPED = 6.0  # the most that one squared contrast counts for there, lest one feature pass for many


@part
def _reflected(place: int, count: int) -> int:
    place %= 2 * count
    return min(place, 2 * count - 1 - place)


@kernel
def smoothed(values: Array, taps: Array, step: int, out: Array) -> Array:
    """At every ``step``, the values convolved with even ``taps``. They are mirrored at both ends."""
    count = values.size
    reach = (taps.size - 1) // 2
    for j in range(out.size):
        first = j * step - reach
        total = 0.0
        if 0 <= first <= count - taps.size:
            for k in range(taps.size):
                total += taps[k] * values[np.uint64(first + k)]
        else:
            for k in range(taps.size):
                total += taps[k] * values[_reflected(first + k, count)]
        out[j] = total
    return out


@kernel
def contrasts(fine: Array, wide: Array) -> None:
    """Divide one level of a pyramid by the level that is `OCTAVES` above it, interpolated."""
    span = 1 << OCTAVES
    for above in range(wide.size + 1):
        low = wide[max(above - 1, 0)]
        rise = (wide[min(above, wide.size - 1)] - low) / span
        first = above * span - span // 2
        for j in range(span):
            if 0 <= first + j < fine.size:
                fine[np.uint64(first + j)] /= low + (j + 0.5) * rise


@kernel
def lower_at_ripple(asked: Array, squares: Array, step: int, limit: float, lone: float, width: float) -> None:
    """Ask for ``width`` in the middle half of each stretch whose mean squared contrast is over the limit.

    A stretch with one over ``lone`` is passed by: that is a feature, and the others are its shadow.
    """
    total = 0.0
    done = 0
    start = 0
    for j in range(squares.size):
        total += min(squares[j], _CAPPED) - (min(squares[j - STRETCH], _CAPPED) if j >= STRETCH else 0.0)
        if squares[j] > lone:
            start = j + 1
        if j + 1 - start >= STRETCH and total > limit * STRETCH:
            for k in range(max(j + 1 - 3 * STRETCH // 4, done), j + 1 - STRETCH // 4):
                asked[k * step] = min(asked[k * step], width)
            done = j + 1 - STRETCH // 4


@kernel
def lower_outside(asked: Array, ratios: Array, step: int, low: float, high: float, width: float) -> None:
    """Ask for ``width`` wherever a contrast is beyond its limits."""
    for j in range(ratios.size):
        if not low <= ratios[j] <= high:
            place = min(j * step + step // 2, asked.size - 1)
            asked[place] = min(asked[place], width)


@kernel
def seek(
    fine: Array, wide: Array, step: int, factor: float, test: Array, detected: Array, suspected: Array
) -> None:
    """Ask for the bandwidths that one level of a pyramid calls for. The level is overwritten.

    The rows of ``test`` are for detection, suspicion and ripple. Each has two limits and then a width. The
    ``factor`` gives the deviance of a contrast a mean of 1 in noise.
    """
    contrasts(fine, wide)
    last = fine[-1] ** _END_SHRINKAGE
    fine[0] **= _END_SHRINKAGE
    fine[-1] = last
    lower_outside(detected, fine, step, test[0, 0], test[0, 1], test[0, 2])
    if step > 1:  # the finest scale is too noisy to act on a suspicion
        lower_outside(suspected, fine, step, test[1, 0], test[1, 1], test[1, 2])
    for j in range(fine.size):
        fine[j] = factor * (fine[j] - log(fine[j]) - 1)
    lower_at_ripple(detected, fine, step, test[2, 0], test[2, 1], test[2, 2])


@kernel
def gradual(widths: Array, growth: float, finest: float, heights: Array) -> None:
    """Lower the widths, in place, to at most growth·distance^(4/5). ``heights`` is a work array."""
    for j in range(widths.size):
        widths[j] = max(widths[j], finest)
        heights[j] = widths[j] / growth * np.sqrt(np.sqrt(widths[j] / growth))
    least = heights[0]
    for j in range(widths.size):
        least = min(least + 1, heights[j])
        heights[j] = least if least == heights[j] else -least  # the sign marks those that were lowered
    for j in range(widths.size - 1, -1, -1):
        least = min(least + 1, abs(heights[j]))
        if least != heights[j]:
            widths[j] = growth * least**0.8


@kernel
def nodes(widths: Array, density: int) -> Array:
    """Positions from 0 to the last width's end, evenly spaced at just over ``density`` to a width.

    The second row has the width at each.
    """
    total = 0.0
    for j in range(widths.size):
        total += density / widths[j]
    last = int(total) + 1
    out = np.empty((2, last + 1))
    node = 0
    distance = 0.0
    for j in range(widths.size):
        ahead = distance + density / widths[j]
        while node < last and node * (total / last) < ahead:
            out[0, node] = j + (node * (total / last) - distance) * widths[j] / density
            out[1, node] = widths[j]
            node += 1
        distance = ahead
    out[0, last] = widths.size
    out[1, last] = widths[-1]
    return out
