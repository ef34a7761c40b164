"""A dask array with time first, some of its cells at a time. Each of its chunks is computed once."""

import math
import os
import sys
import tempfile
import uuid
from collections.abc import Callable
from typing import Any

import cloudpickle
import dask.array
import numpy as np

from ..core import Array, Integers
from ..errors import InputError
from . import remote
from .threads import Deliver

Work = Callable[[int, Integers, Array], Any]  # of a job's number, its groups, and their values
Chunks = tuple[tuple[int, ...], ...]  # their sizes along each axis but time


def default_client() -> Any:
    """The one that dask itself would use, or None."""
    try:
        return sys.modules["distributed"].Client.current()
    except (KeyError, ValueError):
        return None


def _last_cut(grid: Any) -> int:
    """The axis from which on the cells of a chunk are neighbours in the table."""
    return max((axis for axis in range(1, grid.ndim) if grid.numblocks[axis] > 1), default=1)


def groups(grid: Any, chunks: Chunks, width: int) -> list[Integers]:
    """For each block of these ``chunks`` of the cells: the first column and the width of its groups."""
    shape, cut = grid.shape[1:], _last_cut(grid)
    columns = np.arange(math.prod(shape)).reshape(shape)
    found = []
    for block in dask.array.core.slices_from_chunks(chunks):
        cells = columns[block]
        run = max(math.prod(cells.shape[cut - 1 :]), 1)
        starts = np.flatnonzero(np.arange(cells.size) % run % width == 0)
        found.append(np.column_stack([cells.ravel()[starts], np.diff(starts, append=cells.size)]))
    return found


def _strips(grid: Any, width: int, span: int) -> list[tuple[Integers, Any]]:
    """All times of about ``span`` cells at the most, with their groups, which are those of whole chunks.

    No strip joins the cells of two chunks, which might tie all chunks together in memory.
    """
    chunks: Chunks = ()
    held = 1
    cut = _last_cut(grid)
    for axis in range(grid.ndim - 1, 0, -1):
        unit = width // math.gcd(width, held) if axis == cut else 1
        most = grid.shape[axis] if axis > cut else max(span // (held * unit), 1) * unit
        sizes = tuple(min(most, size - start) for size in grid.chunks[axis] for start in range(0, size, most))
        chunks = (sizes, *chunks)
        held *= max(sizes)
    strips = grid.rechunk((-1, *chunks)).to_delayed().ravel()
    return list(zip(groups(grid, chunks, width), strips, strict=True))


def on_cluster(work: Work, grid: Any, width: int, span: int, client: Any, deliver: Deliver) -> None:
    """As one graph, so that the scheduler keeps a chunk just as long as it is needed."""
    token = uuid.uuid4().hex
    shared = dask.delayed(bytes)(cloudpickle.dumps(work), dask_key_name=f"tsboot-task-{token}")
    call = dask.delayed(remote.call)
    jobs = [
        call(token, shared, j, *strip, dask_key_name=(f"tsboot-{token}", j))
        for j, strip in enumerate(_strips(grid, width, span))
    ]
    remote.collect(zip(client.compute(jobs), range(len(jobs)), strict=True), len(jobs), client, deliver)


def on_threads(work: Work, grid: Any, width: int, span: int, workers: int) -> None:
    """Of an array that is not chunked along time."""
    call = dask.delayed(work, name="tsboot", pure=False)
    dask.compute(
        [call(j, *strip) for j, strip in enumerate(_strips(grid, width, span))], **_scheduler(workers)
    )


def on_disk(grid: Any, workers: int) -> Array:
    """A table in a temporary file, which goes when the array does."""
    folder = dask.config.get("temporary-directory", None) or tempfile.gettempdir()
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            if hasattr(os, "posix_fallocate"):  # a memory map that finds the disk full kills the process
                os.posix_fallocate(file.fileno(), 0, grid.nbytes)
            copy = np.asarray(np.memmap(file, grid.dtype, "r+", shape=grid.shape))
    except OSError as error:
        raise InputError(
            f"The dask array needs a temporary file of {grid.nbytes / 1e9:.3g} GB in {folder} "
            f"({error.strerror}). Name another folder with dask.config.set(temporary_directory=...), or open "
            "the data in chunks that each hold all times, and pass no executor but a dask Client."
        ) from None

    def write(chunk: Array, *place: slice) -> None:
        copy[place] = chunk

    call = dask.delayed(write, name="tsboot", pure=False)
    places = dask.array.core.slices_from_chunks(grid.chunks)
    chunks = grid.to_delayed().ravel()
    dask.compute(
        [call(chunk, *place) for chunk, place in zip(chunks, places, strict=True)], **_scheduler(workers)
    )
    return copy.reshape(len(copy), -1)


def _scheduler(workers: int) -> dict[str, Any]:
    return {"scheduler": "threads" if workers > 1 else "sync", "num_workers": workers}
