"""Peaks of a spectrum, on plain arrays."""

import numpy as np

from ..arrays import Array


def prominent(estimate: Array, floor: Array) -> list[slice]:
    """The basin of each interior peak whose ``floor`` clears the valleys on both sides, highest first."""
    tops = 1 + np.flatnonzero((estimate[1:-1] > estimate[:-2]) & (estimate[1:-1] >= estimate[2:]))
    basins = []
    for top in tops[np.argsort(-estimate[tops])]:
        sides = []
        for side in (estimate[top::-1], estimate[top:]):
            higher = np.flatnonzero(side > estimate[top])
            stretch = side[: higher[0]] if len(higher) else side
            sides.append((int(stretch.argmin()), stretch.min()))
        (left, left_valley), (right, right_valley) = sides
        if floor[top] > max(left_valley, right_valley):
            basins.append(slice(top - left, top + right + 1))
    return basins


def summit(frequencies: Array, logs: Array) -> Array:
    """Where each row is highest, placed between the grid's points by a parabola."""
    top, rows = logs.argmax(axis=1), np.arange(len(logs))
    inner = np.clip(top, 1, logs.shape[1] - 2)
    left, middle, right = (logs[rows, inner + step] for step in (-1, 0, 1))
    shift = (right - left) / np.maximum(2 * (2 * middle - left - right), 1e-300)
    return frequencies[top] + np.where(top == inner, shift, 0) * (frequencies[1] - frequencies[0])
