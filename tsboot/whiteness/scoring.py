"""From a null to the scores of its draws."""

from collections.abc import Sequence

import numpy as np

from ..core import Array, scores
from ..engine import Task
from .correlations import Null, Signs
from .criteria import Criterion

_LEAST_ERROR = 1e-30  # stands in for 0, whose inverse single precision cannot hold
_PRODUCT_COST = 0.015  # nanoseconds, roughly


def measured(criteria: Sequence[Criterion], correlations: Array) -> Array:
    """The score of each row by each criterion."""
    return np.column_stack([criterion(correlations) for criterion in criteria])


def _tiled(table: Array, axes: int = 2) -> Array:
    """In single precision, with zeros that fill whole tiles along so many of the last axes."""
    shape = [*table.shape[:-axes], *(size + -size % scores.TILE for size in table.shape[-axes:])]
    out = np.zeros(shape, np.float32)
    out[tuple(map(slice, table.shape))] = table
    return out


def task(null: Null, criteria: Sequence[Criterion]) -> Task:
    """Its rows are (test, criterion). The first of the one or two criteria is the largest lag."""
    first, last = criteria[0].form, criteria[-1].form
    if first is None or last is None:
        draws = null.draws() if isinstance(null, Signs) else null
        return draws.then(lambda r: measured(criteria, r)[:, None])

    tests, lags = first.errors.shape
    signs = null if isinstance(null, Signs) else Signs(np.empty((0, lags)), [0])
    seeds = np.array(signs.seeds, np.uint64)
    blocks = _tiled(signs.blocks.reshape(tests, signs.blocks.shape[-2], lags))
    table = _tiled(np.empty((lags, 0)) if last.table is None else last.table)
    scales, heights = (_tiled(1 / np.maximum(form.errors, _LEAST_ERROR), 1) for form in (first, last))

    def compute(start: int, stop: int) -> Array:
        given = np.empty((stop - start, 0)) if isinstance(null, Signs) else null.compute(start, stop)
        return scores.peaks(seeds, start, given, blocks, scales, table, heights)[..., : len(criteria)]

    cost = _PRODUCT_COST * (blocks.size + tests * (table.size + 20 * lags))
    if isinstance(null, Signs):
        return Task(compute, cost, tests)
    return Task(compute, cost + null.cost, null.cells)
