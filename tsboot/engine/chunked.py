"""A dask array shaped (time, column), some columns at a time. Each of its chunks is computed once."""

import os
import sys
import tempfile
import uuid
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import cloudpickle
import dask.array
import numpy as np

from ..core import Array
from ..errors import InputError
from . import remote
from .threads import Deliver

Work = Callable[[int, Array], Any]  # of the place of the first column, and the columns


def default_client() -> Any:
    """The one that dask itself would use, or None."""
    try:
        return sys.modules["distributed"].Client.current()
    except (KeyError, ValueError):
        return None


def _strips(table: Any, span: int) -> list[tuple[int, Any]]:
    """Whole columns, at most ``span`` at a time, each with the place of its first.

    No strip joins columns of two chunks, which might tie all chunks together in memory.
    """
    widths = [min(span, size - start) for size in table.chunks[1] for start in range(0, size, span)]
    strips = table.rechunk((-1, tuple(widths))).to_delayed()[0]
    return list(zip(accumulate(widths, initial=0), strips, strict=False))


def on_cluster(work: Work, table: Any, span: int, client: Any, deliver: Deliver) -> None:
    """As one graph, so that the scheduler keeps a chunk just as long as it is needed."""
    token = uuid.uuid4().hex
    shared = dask.delayed(bytes)(cloudpickle.dumps(work), dask_key_name=f"tsboot-task-{token}")
    call = dask.delayed(remote.call)
    jobs = {
        first: call(token, shared, first, strip, dask_key_name=(f"tsboot-{token}", first))
        for first, strip in _strips(table, span)
    }
    futures = client.compute(list(jobs.values()))
    remote.collect(zip(futures, jobs, strict=True), len(jobs), client, deliver)


def on_threads(work: Work, table: Any, span: int, workers: int) -> None:
    """Of a table that is not chunked along time."""
    call = dask.delayed(work, name="tsboot", pure=False)
    dask.compute([call(first, strip) for first, strip in _strips(table, span)], **_scheduler(workers))


def on_disk(table: Any, workers: int) -> Array:
    """A copy in a temporary file, which goes when the array does."""
    folder = dask.config.get("temporary-directory", None) or tempfile.gettempdir()
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            if hasattr(os, "posix_fallocate"):  # a memory map that finds the disk full kills the process
                os.posix_fallocate(file.fileno(), 0, table.nbytes)
            copy = np.asarray(np.memmap(file, table.dtype, "r+", shape=table.shape))
    except OSError as error:
        raise InputError(
            f"The dask array needs a temporary file of {table.nbytes / 1e9:.3g} GB in {folder} "
            f"({error.strerror}). Name another folder with dask.config.set(temporary_directory=...), or open "
            "the data in chunks that each hold all times, and pass no executor but a dask Client."
        ) from None

    def write(chunk: Array, rows: slice, columns: slice) -> None:
        copy[rows, columns] = chunk

    call = dask.delayed(write, name="tsboot", pure=False)
    places = dask.array.core.slices_from_chunks(table.chunks)
    chunks = table.to_delayed().ravel()
    dask.compute(
        [call(chunk, *place) for chunk, place in zip(chunks, places, strict=True)], **_scheduler(workers)
    )
    return copy


def _scheduler(workers: int) -> dict[str, Any]:
    return {"scheduler": "threads" if workers > 1 else "sync", "num_workers": workers}
