"""Dask arrays, taken for tables without computing them."""

import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import Array


@dataclass(frozen=True, eq=False)
class LazyGrid:
    """A dask array of three axes or more, time first, that stands for ``grid.reshape(len(grid), -1)``.

    Dask's own reshape joins chunks, and may need all of them at once.
    """

    grid: Any
    ndim = 2

    @property
    def shape(self) -> tuple[int, int]:
        return len(self), math.prod(self.grid.shape[1:])

    def __len__(self) -> int:
        return len(self.grid)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.grid, dtype).reshape(self.shape)

    def __getitem__(self, key: Any) -> Any:
        return self.grid.reshape(self.shape)[key]


def is_lazy(values: Any) -> bool:
    """Whether it is a dask array, or stands for one. Nothing is imported to find out."""
    return isinstance(values, (LazyGrid, getattr(sys.modules.get("dask.array"), "Array", ())))
