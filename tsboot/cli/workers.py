"""The options that say where the work is done."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from ..errors import InputError

_TIMEOUT = 10  # seconds to reach a scheduler, and again for it to have a worker


@contextmanager
def _client(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs dask. Install tsboot with its "dask" extra.') from None
    try:
        client = Client(address, timeout=_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"--scheduler {address} cannot be reached ({error}). Check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_TIMEOUT)
        except TimeoutError:
            raise InputError(f"--scheduler {address} has no workers. Start some with dask worker.") from None
        yield client


def worker_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --workers and --scheduler, and hand the command `workers`: keywords for the library."""

    @click.option("--workers", type=int, metavar="N", help="Threads.  [default: -1, which is every core]")
    @click.option("--scheduler", metavar="ADDRESS", help="Run on the dask cluster with this scheduler.")
    @functools.wraps(command)
    def with_workers(*, workers: int | None, scheduler: str | None, **others: Any) -> Any:
        with _client(scheduler) as client:
            return command(workers={"workers": workers, "executor": client}, **others)

    return with_workers
