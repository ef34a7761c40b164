import multiprocessing
import os
import weakref
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest


@pytest.fixture(scope="session")
def pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        yield executor


@pytest.fixture
def watched(tmp_path):
    """Makes a dask array of some values, and a function that lists the chunks made so far.

    Of each it gives the process, the place, and the share of the array that the process then held.
    """
    log = tmp_path / "chunks"

    def watch(values, chunks):
        def make(block_info):
            chunk = values[tuple(slice(*ends) for ends in block_info[None]["array-location"])].copy()
            held = tmp_path / f"held {os.getpid()} {id(chunk)} {chunk.size}"
            held.touch()
            weakref.finalize(chunk, held.unlink)
            size = sum(int(file.name.split()[-1]) for file in tmp_path.glob(f"held {os.getpid()} *"))
            place = np.ravel_multi_index(block_info[None]["chunk-location"], block_info[None]["num-chunks"])
            with log.open("a") as file:
                file.write(f"{os.getpid()} {place} {size / values.size}\n")
            return chunk

        dask_array = pytest.importorskip("dask.array")
        shape = dask_array.core.normalize_chunks(chunks, values.shape)
        lazy = dask_array.map_blocks(make, chunks=shape, meta=np.empty((0,) * values.ndim), dtype=float)
        return lazy, lambda: np.loadtxt(log, ndmin=2).T if log.exists() else None

    return watch
