"""Dask arrays, made into tables without computing them."""

import math
import sys
from typing import Any

import numpy as np


def is_lazy(values: Any) -> bool:
    """Whether it is a dask array. Nothing is imported to find out."""
    return isinstance(values, getattr(sys.modules.get("dask.array"), "Array", ()))


def flattened(grid: Any) -> Any:
    """As ``grid.reshape(len(grid), -1)``, but each new chunk is a part of one old chunk.

    Dask's own reshape joins chunks, and may need all of them at once.
    """
    import dask.array

    split = max((axis for axis in range(1, grid.ndim) if grid.numblocks[axis] > 1), default=1)
    chunks = grid.chunks[0], tuple(size * math.prod(grid.shape[split + 1 :]) for size in grid.chunks[split])
    parts = [grid[:, *place] for place in np.ndindex(grid.shape[1:split])]
    options = {"chunks": chunks, "drop_axis": range(2, parts[0].ndim), "meta": np.empty((0, 0), grid.dtype)}
    return dask.array.concatenate([part.map_blocks(_flat, **options) for part in parts], axis=1)


def _flat(chunk: Any) -> Any:
    return chunk.reshape(len(chunk), math.prod(chunk.shape[1:]))
