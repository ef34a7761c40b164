"""A wide table, a group of columns at a time."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..core import Array
from .runner import Runner
from .task import Task

Found = TypeVar("Found")

_GROUP_COST = 2e7  # nanoseconds, roughly; each group is then a chunk of its own


def map_columns(
    function: Callable[[int, Array], Found], table: Array, width: int, runner: Runner
) -> list[Found]:
    """``function(first, columns)`` for each group of ``width`` columns, wherever the runner works."""
    firsts = range(0, table.shape[1], width)

    def compute(start: int, stop: int) -> Array:
        rows = np.empty((stop - start, 1), object)
        for row, first in zip(rows, firsts[start:stop], strict=True):
            row[0] = function(first, table[:, first : first + width])
        return rows  # type: ignore[return-value]

    return list(runner.run(Task(compute, _GROUP_COST), len(firsts))[:, 0])
