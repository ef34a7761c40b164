"""A second core helps to compile what a command needs on its defaults.

``first_run.txt`` lists those kernels. It is written by ``python tests/cli/test_first_run.py``.
"""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

LISTING = Path(__file__).with_suffix(".txt")


def listed(command: str) -> list[str]:
    """The calls of kernels that a command makes, in order."""
    rows = (line.partition(" ") for line in LISTING.read_text(encoding="utf-8").splitlines())
    return [call for name, _, call in rows if name == command]


def compiling_ahead(command: Callable[..., Any]) -> Callable[..., Any]:
    """Put it above the other options, so that it starts before they import pandas."""

    @functools.wraps(command)
    def with_help(**options: Any) -> Any:
        from ..core import ahead, cores

        alone = options["workers"] == 1 or cores.available() == 1
        with ahead.compiling([] if alone else listed(click.get_current_context().command.name or "")):
            return command(**options)

    return with_help
