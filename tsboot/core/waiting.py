"""Long calls that cannot be cut into pieces, made so that Ctrl-C still arrives."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from typing import Any, TypeVar

Result = TypeVar("Result")

_GLANCE = 0.1  # seconds; not every system wakes a waiting thread for a signal
_LONG = 1 << 19  # numbers; a kernel that sorts fewer ends within about a glance


def aside(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function on another thread, and wait for it.

    Python raises KeyboardInterrupt on the main thread alone. So the wait ends at once, and the function,
    which never sees the interrupt, runs to its end.
    """
    if threading.current_thread() is not threading.main_thread():
        return function(*arguments)
    outcome: Future[Result] = Future()

    def call() -> None:
        try:
            outcome.set_result(function(*arguments))
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=copy_context().run, args=(call,), name="tsboot-aside").start()
    except RuntimeError:  # Python is shutting down, or has no thread to spare
        return function(*arguments)
    while not outcome.done():
        wait([outcome], _GLANCE)
    return outcome.result()


def aside_if_long(size: int, function: Callable[..., Result], *arguments: Any) -> Result:
    """For work on so many numbers. A short call is not worth a thread."""
    return aside(function, *arguments) if size > _LONG else function(*arguments)
