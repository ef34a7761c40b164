"""Quantiles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import autoregression
from ..core import Array, Integers, ranks
from ..data import Data, group_means
from ..engine import Task
from ..errors import InputError
from ..schemes import Plan
from .base import Estimator, Statistic, per_column
from .quantile_errors import independent_rows

_SPARSITY_REACH = 2  # standard errors of a quantile's rank on each side, over which the density is averaged
_BEYOND = 0.1  # the chance that a quantile lies beyond the data, below which their range bounds it


@dataclass(frozen=True)
class Quantile(Statistic):
    """A quantile, interpolated as by `numpy.quantile`.

    Parameters
    ----------
    q
        A probability, which gives a number, or a sequence of them.
    """

    q: float | Sequence[float]

    by_column = True

    def __post_init__(self) -> None:
        levels = np.asarray(self.q)
        if (
            levels.dtype.kind not in "iuf"
            or levels.ndim > 1
            or not levels.size
            or not np.all(abs(levels - 0.5) <= 0.5)
        ):
            raise InputError(
                f"q={self.q!r} cannot be used. Give a number from 0 to 1, or a sequence of them."
            )
        object.__setattr__(self, "q", tuple(levels.tolist()) if levels.ndim else float(levels))

    def bind(self, data: Data) -> Estimator:
        return _Quantiles(data, self.q)


class _Quantiles(Estimator):
    row_cost = 8.0

    def __init__(self, data: Data, q: float | Sequence[float]) -> None:
        self.data = data
        self.levels = np.ravel(q).astype(float)
        self.name = "median" if q == 0.5 else "quantile"
        names = [self.name] if q == 0.5 else [f"quantile {level:g}" for level in self.levels]
        self.shape, self.labels = per_column(data, np.shape(q), names)
        self.estimate = self.evaluate(data.values[None])[0]

    def evaluate(self, batch: Array, data: Data | None = None) -> Array:
        return np.quantile(batch, self.levels, axis=1).transpose(1, 0, 2).reshape(len(batch), -1)

    @cached_property
    def _orders(self) -> Integers:
        return np.argsort(self.data.values.T)

    def weighted(self, weights: Array) -> Array:
        """The first value at which the weights reach the level."""
        values = []
        for column, order in zip(self.data.values.T, self._orders, strict=True):
            reached = np.cumsum(weights[:, order[:-1]], axis=1)
            places = np.column_stack([np.sum(reached < level, axis=1) for level in self.levels])
            values.append(column[order[places]])
        return np.stack(values, axis=2).reshape(len(weights), -1)

    def effective_size(self, error: Array, n_resamples: int) -> Array:
        if len(self.data.parts) > 1:
            return super().effective_size(error, n_resamples)
        return independent_rows(self.data.values, self.levels, error)

    def task(self, plan: Plan) -> Task:
        sampler = plan.samplers[0]
        if len(plan.schemes) > 1 or (layout := sampler.layout) is None:
            return self.series_task(plan)
        columns = self.data.values.T
        orders = np.ascontiguousarray(np.argsort(columns))
        entries = []
        for level in self.levels:
            place, fraction = divmod(level * (layout.size - 1), 1)
            for column, order in zip(columns, orders, strict=True):
                entries.append(
                    (column, order, int(place), fraction, ranks.below_pivot(layout, order, int(place)))
                )

        def compute(start: int, stop: int) -> Array:
            values = []
            for column, order, place, fraction, below in entries:
                low, high = column[
                    order[ranks.neighbours(plan.seed, start, stop, layout, order, below, place)]
                ].T
                values.append(low + fraction * (high - low))
            return np.stack(values, axis=1)

        steps = min(layout.rows, layout.rows**1.5 / layout.length / 8)
        return Task(compute, len(entries) * (sampler.means_load[0] + steps), len(entries))

    @cached_property
    def influence(self) -> list[Array]:
        """Which side of the quantile each row lies on, over the density there."""
        values = self.data.values
        n = self.data.n
        reach = _SPARSITY_REACH * np.sqrt(self.levels * (1 - self.levels) / n) + 1 / n
        around = np.clip([self.levels - reach, self.levels + reach], 0, 1)
        low, high = np.quantile(values, around, axis=0)
        sparsity = (high - low) / (around[1] - around[0])[:, None]
        series = []
        for rows in (values[part] for part in self.data.parts):
            sides = [group_means(np.sign(rows - at)) for at in self.estimate.reshape(sparsity.shape)]
            series.append(np.hstack(sides) * sparsity.ravel() / 2 * len(rows) / n)
        return [values - values.mean(axis=0) for values in series]

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        """The data's range, on each side where the quantile is likely to lie within it.

        A series with memory has fewer chances to reach it: as many as the independent values it is worth.
        """
        values = self.data.values
        levels = self.levels[:, None]
        groups = group_means(values).T
        of_mean = autoregression.long_run_variance(groups, np.log(groups.shape[1])) / groups.shape[1]
        chances = np.full_like(of_mean, self.data.n)
        variances = values.var(axis=0, ddof=1)
        np.divide(variances, of_mean, out=chances, where=variances < self.data.n * of_mean)
        low = np.where((1 - levels) ** chances < _BEYOND, values.min(axis=0), -np.inf)
        high = np.where(levels**chances < _BEYOND, values.max(axis=0), np.inf)
        return low.ravel(), high.ravel()
