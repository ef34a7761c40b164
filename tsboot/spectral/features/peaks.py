"""Peaks of a spectrum, on plain arrays."""

import numpy as np

from ...arrays import Array


def prominent(estimate: Array, floor: Array, ceiling: Array) -> list[slice]:
    """The basin of each interior peak whose ``floor`` clears the ``ceiling`` on both sides, highest first."""
    tops = 1 + np.flatnonzero((estimate[1:-1] > estimate[:-2]) & (estimate[1:-1] >= estimate[2:]))
    basins = []
    for top in tops[np.argsort(-estimate[tops])]:
        reaches, valleys = [], []
        for side in (slice(top, None, -1), slice(top, None)):
            higher = np.flatnonzero(estimate[side] > estimate[top])
            end = higher[0] if len(higher) else None
            reaches.append(int(estimate[side][:end].argmin()))
            valleys.append(ceiling[side][:end].min())
        basin = slice(top - reaches[0], top + reaches[1] + 1)
        if floor[basin].max() > max(valleys):
            basins.append(basin)
    return basins


def summit(frequencies: Array, logs: Array) -> Array:
    """Where each row is highest, placed between the grid's points by a parabola."""
    top, rows = logs.argmax(axis=1), np.arange(len(logs))
    inner = np.clip(top, 1, logs.shape[1] - 2)
    left, middle, right = (logs[rows, inner + step] for step in (-1, 0, 1))
    shift = (right - left) / np.maximum(2 * (2 * middle - left - right), 1e-300)
    return frequencies[top] + np.where(top == inner, shift, 0) * (frequencies[1] - frequencies[0])
