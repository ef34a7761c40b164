"""The moment statistics that are asked for by name."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..core import Array, Integers
from ..data import Data
from ..data.limits import check_derived, check_paired
from ..engine import Task
from ..errors import InputError
from ..schemes import Plan
from .base import per_column
from .sparse import SparseEstimator

_SURROUNDING = 12  # rows; as many from a symmetric law all lie to one side of its mean once in 2,048


class BuiltIn(SparseEstimator):
    """Series are evaluated as NumPy does it. Features are standardised, so an offset costs no digits."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self.shape, self.labels = self.describe()
        self.estimate = self.evaluate(data.values[None])[0]

    def describe(self) -> tuple[tuple[int, ...], tuple[str, ...]]:
        return per_column(self.data, (), [self.name])

    @property
    def width(self) -> int:
        """About how many features a row has."""
        return math.prod(self.shape)

    def _check_width(self) -> None:
        """Only where features are formed, since a model's replicates need none."""
        if self.width > self.data.values.shape[1]:
            remedy = "Use fewer lags." if self.lagged else "Use fewer columns."
            check_derived(f"The {self.name}", self.data.n, self.width, remedy)

    @cached_property
    def rows(self) -> Array:
        self._check_width()
        return super().rows

    def leave_out(self, batch: Array, groups: Sequence[Integers], features: bool = False) -> Array:
        self._check_width()
        return super().leave_out(batch, groups, features)

    @cached_property
    def location(self) -> Array:
        return self.data.values.mean(axis=0)

    @cached_property
    def scale(self) -> Array:
        spread = self.data.values.std(axis=0)
        return np.where(spread > 0, spread, 1.0)


def divide(top: Array, bottom: Array) -> Array:
    """NaN where the divisor is 0."""
    return top / np.where(bottom > 0, bottom, np.nan)


def spread(first: Array, second: Array) -> Array:
    """A variance from two moments; 0 where no more than rounding is left."""
    variance = second - first**2
    return np.where(variance > 1e-13 * (1 + second), variance, 0.0)


def centred(batch: Array) -> Array:
    """Less the mean over time; exactly 0 for a constant."""
    shifted = batch - batch[:, :1]
    shifted -= shifted.mean(axis=1, keepdims=True)
    return shifted


class Mean(BuiltIn):
    name = "mean"

    def evaluate(self, batch: Array, data: Data | None = None) -> Array:
        return batch.mean(axis=1)

    def features(self, batch: Array) -> Array:
        return batch

    def combine(self, means: Array) -> Array:
        return means

    def gradient(self, means: Array) -> Array:
        return np.tile(np.eye(means.shape[1]), (len(means), 1, 1))

    def slopes(self, means: Array) -> Array:
        return np.ones((*means.shape, 1))

    def task(self, plan: Plan) -> Task:
        """Rounding in the prefix sums must not take a share below 0."""
        if plan.samplers[0].layout is None:
            return super().task(plan)
        low, high = self.limits
        return (
            super()
            .task(plan)
            .then(lambda means: np.minimum(np.maximum(means, low, out=means), high, out=means))
        )

    def series_task(self, plan: Plan) -> Task:
        return Task(plan.means, *plan.means_load, plan.scheme.python)

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        """The data's range, which keeps counts and shares valid; a few rows may well miss the mean."""
        low = self.data.values.min(axis=0)
        high = self.data.values.max(axis=0)
        unseen = (low == high) & ((low == 0) | (low == 1))  # a rate with no event, or with nothing else
        low = np.where(unseen, 0.0, low)
        high = np.where(unseen, 1.0, high)
        if self.data.n >= _SURROUNDING:
            return low, high
        return np.where(low == 0, 0, -np.inf), np.where((low == 0) & (high == 1), 1, np.inf)


class Variance(BuiltIn):
    name = "variance"
    range = (0.0, np.inf)

    def evaluate(self, batch: Array, data: Data | None = None) -> Array:
        return np.mean(centred(batch) ** 2, axis=1)

    def features(self, batch: Array) -> Array:
        z = (batch - self.location) / self.scale
        return np.concatenate([z, z * z], axis=-1)

    def combine(self, means: Array) -> Array:
        return spread(*np.hsplit(means, 2)) * self.scale**2


class Std(Variance):
    name = "std"
    title = "standard deviation"

    def evaluate(self, batch: Array, data: Data | None = None) -> Array:
        return np.sqrt(super().evaluate(batch))

    def combine(self, means: Array) -> Array:
        return np.sqrt(super().combine(means))


class Sharpe(Std):
    """The mean over the standard deviation, for one period: not annualised."""

    name = "sharpe"
    title = "Sharpe ratio"
    note = "The ratio is for one period. To annualise it, multiply by the root of the periods in a year."
    range = (-np.inf, np.inf)

    def evaluate(self, batch: Array, data: Data | None = None) -> Array:
        return divide(batch.mean(axis=1), super().evaluate(batch))

    def combine(self, means: Array) -> Array:
        return divide(self.location + self.scale * np.hsplit(means, 2)[0], super().combine(means))


class Correlation(BuiltIn):
    """Of two columns; of more, their matrix."""

    name = "correlation"
    range = (-1.0, 1.0)

    def describe(self) -> tuple[tuple[int, ...], tuple[str, ...]]:
        names = self.data.labels
        if len(names) < 2:
            raise InputError('statistic="correlation" needs two columns. Pass np.column_stack([x, y]).')
        if len(names) == 2:
            return (), (self.name,)
        check_paired('statistic="correlation"', len(names))
        return (len(names),) * 2, tuple(f"{a}, {b}" for a in names for b in names)

    @property
    def width(self) -> int:
        return math.comb(self.data.values.shape[1] + 2, 2) - 1

    def _normalise(self, covariances: Array, variances: Array) -> Array:
        deviations = np.sqrt(variances)
        matrices = np.clip(divide(covariances, deviations[:, :, None] * deviations[:, None]), -1, 1)
        np.einsum("icc->ic", matrices)[:] = np.where(variances > 0, 1, np.nan)  # not 1 less some rounding
        return matrices.reshape(len(matrices), -1) if self.shape else matrices[:, 0, 1:]

    def evaluate(self, batch: Array, data: Data | None = None) -> Array:
        z = centred(batch)
        covariances = z.transpose(0, 2, 1) @ z
        return self._normalise(covariances, np.einsum("icc->ic", covariances))

    def features(self, batch: Array) -> Array:
        z = (batch - self.location) / self.scale
        first, second = np.triu_indices(z.shape[-1])
        return np.concatenate([z, z[..., first] * z[..., second]], axis=-1)

    def combine(self, means: Array) -> Array:
        columns = len(self.location)
        first, second = np.triu_indices(columns)
        z = means[:, :columns]
        products = np.empty((len(means), columns, columns))
        products[:, first, second] = products[:, second, first] = means[:, columns:]
        return self._normalise(
            products - z[:, :, None] * z[:, None], spread(z, np.einsum("icc->ic", products))
        )

    @cached_property
    def sources(self) -> Integers | None:
        """The means of the two columns, of their squares and of their product."""
        if not self.shape:
            return None
        columns = len(self.location)
        first, second = np.triu_indices(columns)
        places = np.empty((columns, columns), dtype=int)
        places[first, second] = places[second, first] = columns + np.arange(len(first))
        a, b = np.indices(self.shape).reshape(2, -1)
        return np.column_stack([a, b, places[a, a], places[b, b], places[a, b]])

    def slopes(self, means: Array) -> Array:
        assert self.sources is not None
        x, y, xx, yy = (means[:, source] for source in self.sources.T[:4])
        r = self.combine(means)
        by_xx = divide(-r / 2, spread(x, xx))
        by_yy = divide(-r / 2, spread(y, yy))
        by_xy = divide(np.ones_like(r), np.sqrt(spread(x, xx) * spread(y, yy)))
        slopes = np.stack([-y * by_xy - 2 * x * by_xx, -x * by_xy - 2 * y * by_yy, by_xx, by_yy, by_xy], -1)
        slopes[:, :: len(self.location) + 1] = 0  # the diagonal is 1 whatever the means
        return np.nan_to_num(slopes)
