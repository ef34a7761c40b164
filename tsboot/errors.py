"""The error and warning types, and the one way that a warning is raised."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import FrameType


class TsbootError(Exception):
    """Base of every error that tsboot raises on purpose."""


class InputError(TsbootError, ValueError):
    """An argument, a series or a file has a value that cannot be used."""


class InputTypeError(TsbootError, TypeError):
    """An argument is the wrong kind of object."""


class InferenceWarning(UserWarning):
    """The result was computed, but there is a reason to doubt it."""


_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


@contextmanager
def held_doubts() -> Iterator[list[str]]:
    """Collect doubts in a list instead of warning of them."""
    doubts: list[str] = []
    token = _held.set(doubts)
    try:
        yield doubts
    finally:
        _held.reset(token)


def warn(doubts: Iterable[str]) -> None:
    """Raise all the doubts of one call as a single warning, blamed on the caller's own line."""
    if (held := _held.get()) is not None:
        held.extend(doubts)
        return
    message = " ".join(dict.fromkeys(doubts))
    if not message:
        return
    package = Path(__file__).parent
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and Path(frame.f_code.co_filename).is_relative_to(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InferenceWarning, stacklevel=level)
