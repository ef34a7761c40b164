"""Autocovariances and autocorrelations. Their features are lag products, so joins do not bias them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core import Array, Integers
from ..core import lags as products
from ..data import Data, listed_lags
from ..errors import InputError
from .base import Estimator, Statistic, per_column
from .builtin import BuiltIn, centred, divide


@dataclass(frozen=True)
class Autocovariance(Statistic):
    """Σ (x[t] - mean)(x[t + lag] - mean) / n, as in statsmodels.

    With gaps, the sum is over the pairs that were observed, and is scaled up to all n - lag of them.

    Parameters
    ----------
    lags
        One lag, which gives a number, or a sequence of them.
    """

    lags: int | Sequence[int] = 1

    by_column = True

    def __post_init__(self) -> None:
        checked = listed_lags(self.lags)
        if not checked:
            raise InputError("lags is empty. Give one lag, or a sequence such as range(1, 11).")
        object.__setattr__(self, "lags", checked if np.ndim(self.lags) else checked[0])

    def bind(self, data: Data) -> Estimator:
        return _Covariances(data, self.lags)


@dataclass(frozen=True)
class Autocorrelation(Autocovariance):
    """The autocovariance over the variance.

    Parameters
    ----------
    lags
        One lag, which gives a number, or a sequence of them.
    """

    def bind(self, data: Data) -> Estimator:
        return _Correlations(data, self.lags)


class _Covariances(BuiltIn):
    name = "autocovariance"
    lagged = True
    spans_gaps = True

    def __init__(self, data: Data, lags: int | Sequence[int]) -> None:
        self.asked = np.shape(lags)
        self.lags = np.append(0, lags)
        if self.lags.max() > data.n - 2:
            raise InputError(f"Lag {self.lags.max()} is too long for n={data.n}. Use at most {data.n - 2}.")
        self.places = data.times.places
        for lag in self.lags if self.places is not None else ():
            if len(self._pairs(lag, data.n)[0]) < 2:
                raise InputError(f"The gaps leave no two pairs of values at lag {lag}. Choose another lag.")
        super().__init__(data)

    def _pairs(self, lag: int, n: int) -> tuple[Integers, Integers]:
        """The rows that are so far apart in time. A series as long as the data has the data's gaps."""
        places = self.places if self.places is not None and len(self.places) == n else np.arange(n)
        later = np.minimum(np.searchsorted(places, places + lag), n - 1)
        earlier = np.flatnonzero(places[later] == places + lag)
        return earlier, later[earlier]

    def describe(self) -> tuple[tuple[int, ...], tuple[str, ...]]:
        return per_column(self.data, self.asked, [f"lag {lag}" for lag in self.lags[1:]])

    def finish(self, covariances: Array) -> Array:
        """From (replicate, lag, column), with lag 0 first, to (replicate, entry)."""
        return covariances[:, 1:].reshape(len(covariances), -1)

    def evaluate(self, batch: Array, data: Data | None = None) -> Array:
        if self.places is not None:
            return self.combine(self.features(batch).mean(axis=1))
        rows = np.ascontiguousarray(centred(batch).transpose(0, 2, 1)).reshape(-1, batch.shape[1])
        covariances = products.covariances(rows, rows, int(self.lags.max()))[:, self.lags]
        return self.finish(covariances.reshape(len(batch), -1, len(self.lags)).transpose(0, 2, 1))

    def features(self, batch: Array) -> Array:
        self._check_width()
        z = centred(batch) / self.scale
        count, n, columns = batch.shape
        table = np.zeros((count, n, len(self.lags) + 1, columns))
        table[:, :, 0] = z
        if self.places is None:
            for j, lag in enumerate(self.lags, 1):
                table[:, : n - lag, j] = z[:, : n - lag] * z[:, lag:]
            return table.reshape(count, n, -1)
        paired = np.zeros((count, n, len(self.lags)))  # further features: whether a row has a partner
        for j, lag in enumerate(self.lags):
            earlier, later = self._pairs(lag, n)
            table[:, earlier, j + 1] = z[:, earlier] * z[:, later]
            paired[:, earlier, j] = 1
        return np.concatenate([table.reshape(count, n, -1), paired], axis=2)

    def combine(self, means: Array) -> Array:
        lags = len(self.lags)
        table = means[:, : (lags + 1) * len(self.scale)].reshape(len(means), lags + 1, -1)
        moments = table[:, 1:]
        if self.places is not None:
            reach = 1 - self.lags[:, None] / (self.places[-1] + 1)
            moments = divide(moments, means[:, -lags:, None]) * reach
        return self.finish((moments - table[:, :1] ** 2) * self.scale**2)


class _Correlations(_Covariances):
    name = "autocorrelation"
    range = (-1.0, 1.0)

    def finish(self, covariances: Array) -> Array:
        return np.clip(super().finish(divide(covariances, covariances[:, :1])), -1, 1)
