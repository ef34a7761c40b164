"""Jobs on a concurrent.futures executor or a dask cluster. What they share travels once to each worker."""

import pickle
import threading
import uuid
from collections.abc import Callable, Iterable
from itertools import islice
from queue import SimpleQueue
from typing import Any

import cloudpickle

from .threads import Deliver

Job = tuple[Any, ...]  # the arguments of one call; the first says where its answer belongs

_KEPT = 4
_UNTOLD_SLOTS = 64  # jobs that are out at once on an executor that does not tell its size
_QUEUED = (4, 32)  # jobs that are out on a cluster: for each thread, and at least
_works: dict[str, Callable[..., Any]] = {}  # on a worker: the latest functions that it was sent


def call(token: str, payload: bytes | None, *job: Any) -> Any:
    """Runs on a worker. None asks for the function to be sent."""
    work = _works.get(token)
    if work is None:
        if payload is None:
            return None
        work = _works[token] = pickle.loads(payload)
        for old in list(_works)[:-_KEPT]:
            _works.pop(old, None)
    return work(*job)


def is_client(executor: Any) -> bool:
    return hasattr(executor, "get_executor") and hasattr(executor, "scatter")


def slots(executor: Any) -> int:
    """How many jobs it runs at once."""
    if is_client(executor):
        return int(sum(executor.nthreads().values()))
    return getattr(executor, "_max_workers", None) or _UNTOLD_SLOTS


def is_open(executor: Any) -> bool:
    """Whether it would take a job from this thread. None of the user's code runs to find out."""
    if threading.current_thread() in getattr(executor, "_threads", ()):
        return False  # its own worker might wait for itself
    try:
        if is_client(executor):
            return executor.status == "running" and slots(executor) > 0
        executor.submit(int)
    except Exception:  # each kind of executor refuses with an error of its own
        return False
    return True


def run(work: Callable[..., Any], jobs: Iterable[Job], executor: Any, deliver: Deliver) -> None:
    """Deliver ``work(*job)`` for every job, or cancel what is left and raise the first error.

    Jobs are taken only as the workers get near them.
    """
    token = uuid.uuid4().hex
    submit = _on_dask if is_client(executor) else _on_executor
    try:
        submit(token, cloudpickle.dumps(work), jobs, executor, deliver)
    finally:
        _works.pop(token, None)


def _on_dask(token: str, payload: bytes, jobs: Iterable[Job], client: Any, deliver: Deliver) -> None:
    # Submitted rather than scattered, so that they are made again if their worker dies.
    shared = client.submit(bytes, payload, key=f"tsboot-task-{token}")
    futures = (
        (client.submit(call, token, shared, *job, key=f"tsboot-{token}-{job[0]}"), job[0]) for job in jobs
    )
    try:
        collect(futures, max(_QUEUED[0] * slots(client), _QUEUED[1]), client, deliver)
    finally:
        client.cancel([shared])


def collect(futures: Iterable[tuple[Any, int]], most: int, client: Any, deliver: Deliver) -> None:
    """Deliver each future's result to its place, with at most so many taken and not yet delivered."""
    from distributed import as_completed

    waiting = iter(futures)
    places = dict(islice(waiting, most))
    try:
        arriving = as_completed(places, loop=client.loop)
        for future in arriving:
            deliver(places.pop(future), future.result())
            future.release()
            for following, place in islice(waiting, 1):
                places[following] = place
                arriving.add(following)
    finally:
        client.cancel(list(places))


def _on_executor(token: str, payload: bytes, jobs: Iterable[Job], executor: Any, deliver: Deliver) -> None:
    """An executor cannot address its workers, so the function goes with a job only when one asks for it.

    One job is out for each worker, which makes the worker that asked the one that is free.
    """
    waiting = iter(jobs)
    running: dict[Any, Job] = {}
    finished: SimpleQueue[Any] = SimpleQueue()

    def submit(cargo: bytes | None, job: Job) -> None:
        future = executor.submit(call, token, cargo, *job)
        running[future] = job
        future.add_done_callback(finished.put)

    try:
        for job in islice(waiting, slots(executor)):
            submit(payload, job)
        while running:
            job = running.pop(future := finished.get())
            if (answer := future.result()) is None:
                submit(payload, job)
                continue
            deliver(job[0], answer)
            for job in islice(waiting, 1):
                submit(None, job)
    finally:
        for future in running:
            future.cancel()
