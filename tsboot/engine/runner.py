"""The one replicate loop."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from ..core import Array
from ..data import Rng, resample_count, seed_from, whole_number
from ..errors import InputError, InputTypeError
from . import threads
from .progress import Progress
from .task import Task

_MAX_VALUES = 1 << 30  # in a table of replicates: 8 GB
_REMOTE_COST = 1e8  # nanoseconds of work that repay a trip to another process
_LATER_COST = 1e7  # a result does less than this itself: the trips would take several times as long
_FEWEST_JOBS, MOST_JOBS = 16, 2000  # that an executor's work is cut into
_JOBS_EACH = 8  # for a worker, so that little is left when the first runs out


class Executor(Protocol):
    """A `concurrent.futures` executor or a dask ``Client``."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any: ...


@dataclass(frozen=True)
class Runner:
    """Where replicates are computed: the ``workers``, ``executor`` and ``progress`` arguments."""

    workers: int | None = None
    executor: Executor | None = None
    progress: bool | None = None
    kept_in: int | None = None  # the process in which a result keeps it; a fork cannot use the executor

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers != -1:
            whole_number("workers", self.workers, 1, remedy="or leave it out to use every core")
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise InputTypeError(
                f"executor={self.executor!r} has no submit method. "
                "Pass a concurrent.futures executor or a dask.distributed Client."
            )

    def __reduce__(self) -> tuple[Any, ...]:
        """An executor stays behind, so a copy of a result works alone and no worker submits a job."""
        return Runner, (self.workers, None, self.progress)

    def local(self) -> "Runner":
        """For work that should not travel."""
        return Runner(self.workers, None, self.progress)

    def later(self) -> "Runner":
        """For work that a result does later, when the executor may be gone."""
        return self if self.executor is None or self.kept_in else replace(self, kept_in=os.getpid())

    def executor_for(self, cost: float) -> Executor | None:
        """Where a job of so many nanoseconds goes. None is this machine's threads."""
        if self.kept_in is None or self.executor is None:
            return self.executor
        from . import remote

        usable = cost >= _LATER_COST and self.kept_in == os.getpid() and remote.is_open(self.executor)
        return self.executor if usable else None

    def threads(self, python: bool = False) -> int:
        """The user's ``python`` code gets several only on request."""
        if self.workers is None:
            return 1 if python else threads.available()
        return threads.available() if self.workers == -1 else self.workers

    def run(self, task: Task, count: int) -> Array:
        """The rows of replicates 0 to ``count`` - 1."""
        chunk = task.chunk(count)
        # What the user's code costs is not known, and it is why a cluster is wanted.
        cost = np.inf if task.python else task.cost * count
        with _Table(count, "resamples", self.progress) as table:
            if (executor := self.executor_for(cost)) is None:
                threads.run(task.compute, _ranges(count, chunk), self.threads(task.python), table.deliver)
            else:
                from . import remote

                # One report may ask for several later jobs, and each may be quick.
                most = job_count(remote.slots(executor)) if self.kept_in else MOST_JOBS
                span = chunk * int(np.ceil(count / chunk / np.clip(cost / _REMOTE_COST, _FEWEST_JOBS, most)))
                remote.run(partial(task.span, chunk=chunk), _ranges(count, span), executor, table.deliver)
        return table.rows


def job_count(slots: int) -> int:
    """Enough jobs to keep so many workers evenly busy."""
    return min(max(_JOBS_EACH * slots, _FEWEST_JOBS), MOST_JOBS)


def run_options(
    n_resamples: int, rng: Rng, workers: int | None, executor: Executor | None, progress: bool | None
) -> tuple[int, int, Runner]:
    """The options that every resampling function takes, checked: the count, the seed and the runner."""
    return resample_count(n_resamples), seed_from(rng), Runner(workers, executor, progress)


def _ranges(count: int, size: int) -> list[tuple[int, int]]:
    return [(start, min(start + size, count)) for start in range(0, count, size)]


class _Table(Progress):
    """Collects rows as they arrive."""

    rows: Array = np.empty(0)

    def deliver(self, start: int, rows: Array) -> None:
        if not self.done:
            if self.count * rows[0].size > _MAX_VALUES:
                raise InputError(
                    f"{self.count:,} replicates of {rows[0].size:,} values each would need over 8 GB. "
                    "Lower n_resamples, or use a statistic with fewer entries."
                )
            self.rows = np.empty((self.count, *rows.shape[1:]), rows.dtype)
        self.rows[start : start + len(rows)] = rows
        self.advance(len(rows))
