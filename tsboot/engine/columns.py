"""A wide table, a group of columns at a time."""

import pickle
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ..core import Array
from ..data import is_lazy
from . import threads
from .progress import Progress
from .runner import MOST_JOBS, Runner, job_count

Found = TypeVar("Found")
Function = Callable[[int, Array], Found]
Answers = list[tuple[int, int, Any]]  # for each group: its first column, its width, and what was found

_JOB_CELLS = 1 << 18  # values that travel in one job, unless a single group has more


def map_columns(function: Function[Found], table: Array, width: int, runner: Runner) -> list[Found]:
    """``function(first, columns)`` for each group of at most ``width`` columns, in order.

    A worker gets only its own columns, so ``function`` should not hold the table. That may be a dask array,
    whose groups also end where its chunks do.
    """
    found: dict[int, Found] = {}
    with Progress(table.shape[1], "columns", runner.progress) as progress:

        def deliver(_: int, answers: Answers) -> None:
            for first, count, answer in answers:
                found[first] = answer
                progress.advance(count)

        (_of_chunks if is_lazy(table) else _of_array)(function, table, width, runner, deliver)
    return [found[first] for first in sorted(found)]


class _Parcel(list[Any]):
    """Leaves a process by cloudpickle, since an answer may hold a lambda."""

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        return pickle.loads, (cloudpickle.dumps(list(self)),)


def _groups(function: Function[Any], width: int, first: int, columns: Array) -> Answers:
    groups = {first + j: columns[:, j : j + width] for j in range(0, columns.shape[1], width)}
    return _Parcel((place, group.shape[1], function(place, group)) for place, group in groups.items())


def _span(table: Array, width: int, jobs: int) -> int:
    """The columns in a job: whole groups, few enough to make so many jobs and to travel lightly."""
    groups = min(table.shape[1] // jobs, _JOB_CELLS // max(len(table), 1)) // width
    return width * max(groups, 1)


def _of_array(
    function: Function[Any], table: Array, width: int, runner: Runner, deliver: threads.Deliver
) -> None:
    work = partial(_groups, function, width)
    if (executor := runner.executor_for(np.inf)) is None:
        ranges = [(first, first + width) for first in range(0, table.shape[1], width)]
        threads.run(lambda first, stop: work(first, table[:, first:stop]), ranges, runner.threads(), deliver)
        return
    from . import remote

    span = _span(table, width, job_count(remote.slots(executor)))
    jobs = ((first, table[:, first : first + span]) for first in range(0, table.shape[1], span))
    remote.run(work, jobs, executor, deliver)


def _of_chunks(
    function: Function[Any], table: Any, width: int, runner: Runner, deliver: threads.Deliver
) -> None:
    from . import chunked, remote

    executor = runner.executor_for(np.inf) or chunked.default_client()
    on_cluster = remote.is_client(executor)
    slots = remote.slots(executor) if on_cluster else runner.threads()
    span = max(_span(table, width, job_count(slots)), table.shape[1] // (MOST_JOBS * width) * width)
    if on_cluster:
        chunked.on_cluster(partial(_groups, function, width), table, span, executor, deliver)
    elif executor is not None or table.numblocks[0] > 1:
        _of_array(function, chunked.on_disk(table, slots), width, runner, deliver)
    else:
        lock, over = threading.Lock(), threading.Event()

        def work(first: int, columns: Array) -> None:
            for j in range(0, columns.shape[1], width):
                if over.is_set():  # dask cannot stop a thread, after Ctrl-C or an error
                    return
                answers = _groups(function, width, first + j, columns[:, j : j + width])
                with lock:
                    deliver(first + j, answers)

        try:
            chunked.on_threads(work, table, span, slots)
        finally:
            over.set()
