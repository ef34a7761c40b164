"""What the default interval and the warnings need to know of many draws."""

from typing import NamedTuple, Self

import numpy as np

from ..core import Array, Booleans, digest
from .confidence import apart

_TINY = 1e-300


class Digest(NamedTuple):
    """Of each entry. The mean is not finite unless all its draws are."""

    size: int  # how many draws there are
    low: Array
    high: Array
    mean: Array
    deviation: Array  # with the divisor ``size``
    skewness: Array

    @classmethod
    def of(cls, draws: Array) -> Self:
        """``draws`` is shaped (draw, entry)."""
        table = np.require(draws, float, "C")
        size = len(table)
        low, high = table[0].copy(), table[0].copy()
        total, squares, cubes = np.zeros((3, table.shape[1]))
        digest.extremes(table, low, high, total)
        with np.errstate(all="ignore"):
            mean = table[0] + total / size
            unit = np.maximum(high - low, _TINY)
            digest.add_powers(table, mean, 1 / unit, squares, cubes)
        root = np.sqrt(squares / size)
        return cls(size, low, high, mean, unit * root, cubes / size / np.maximum(root**3, _TINY))

    @property
    def varying(self) -> Booleans:
        return apart(self.low, self.high)
