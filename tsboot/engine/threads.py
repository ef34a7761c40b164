"""Chunks on this machine's threads."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import numpy as np

from ..core.cores import available as available

Deliver = Callable[[int, Any], None]

_KEPT_BYTES = 1 << 24


@cache
def _pool() -> ThreadPoolExecutor:
    """Threads start on demand and are kept, with their FFT plans."""
    return ThreadPoolExecutor(max_workers=512, thread_name_prefix="tsboot")


# glibc hands freed memory back to the system unless it has seen a larger block freed. Each chunk would then
# fault its working arrays in again, which doubles its time. This block is never touched, so it costs nothing.
np.empty(_KEPT_BYTES, np.uint8)

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def run(
    compute: Callable[[int, int], Any], ranges: Sequence[tuple[int, int]], workers: int, deliver: Deliver
) -> None:
    """The caller works too, so a busy pool cannot stall it and Ctrl-C arrives between chunks."""
    queue = iter(ranges)
    lock = threading.Lock()
    failed = threading.Event()

    def work() -> None:
        try:
            while not failed.is_set():
                with lock:
                    start, stop = next(queue, (0, 0))
                if start == stop:
                    return
                rows = compute(start, stop)
                with lock:
                    deliver(start, rows)
        except BaseException:
            failed.set()
            raise

    try:
        helpers = [_pool().submit(work) for _ in range(min(workers, len(ranges)) - 1)]
        work()
    except BaseException:  # Ctrl-C may come while the threads start
        failed.set()
        raise
    for helper in helpers:
        if not helper.cancel():
            helper.result()
