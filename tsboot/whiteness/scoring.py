"""From a null to the scores of its draws."""

from collections.abc import Sequence

import numpy as np

from ..core import Array, scores
from ..engine import Task
from .correlations import Null, Signs
from .criteria import Criterion, Form

_LEAST_ERROR = 1e-30  # stands in for 0, whose inverse single precision cannot hold
_PRODUCT_COST = 0.018  # nanoseconds, roughly


def measured(criteria: Sequence[Criterion], correlations: Array) -> Array:
    """The score of each row by each criterion."""
    return np.column_stack([criterion(correlations) for criterion in criteria])


def _padded(table: Array, *multiples: int) -> Array:
    """In single precision, with zeros that bring the length of each axis to a multiple."""
    out = np.zeros(
        [size + -size % step for size, step in zip(table.shape, multiples, strict=True)], np.float32
    )
    out[tuple(map(slice, table.shape))] = table
    return out


def _inverse(form: Form) -> Array:
    return 1 / np.maximum(form.errors, _LEAST_ERROR)


def task(null: Null, criteria: Sequence[Criterion]) -> Task:
    """Its rows are (test, criterion). The first of the one or two criteria is the largest lag."""
    first, last = criteria[0].form, criteria[-1].form
    if first is None or last is None:
        draws = null.draws() if isinstance(null, Signs) else null
        return draws.then(lambda r: measured(criteria, r)[:, None])

    tests, lags = first.errors.shape
    signs = null if isinstance(null, Signs) else Signs(np.empty((0, lags)), [0])
    seeds = np.array(signs.seeds, np.int64)
    tile = scores.TILE
    blocks = _padded(signs.blocks.reshape(tests, signs.blocks.shape[-2], lags), 1, tile, tile)
    scales = _padded(_inverse(first), 1, tile)
    waves = np.empty((lags, 0)) if last.table is None else last.table
    half = (waves.shape[1] + 1) // 2
    table = _padded(waves[:, :half], 2 * tile, tile)
    inverse = _inverse(last)
    heights = _padded(np.stack([inverse[:, :half], inverse[:, ::-1][:, :half]], axis=1), 1, 1, tile)

    def compute(start: int, stop: int) -> Array:
        given = np.empty((stop - start, 0)) if isinstance(null, Signs) else null.compute(start, stop)
        return scores.peaks(seeds, start, given, blocks, scales, table, heights)[..., : len(criteria)]

    cost = _PRODUCT_COST * (blocks.size + tests * (table.size + 20 * lags))
    if isinstance(null, Signs):
        return Task(compute, cost, tests)
    return Task(compute, cost + null.cost, null.cells)
