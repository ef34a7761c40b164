"""From the ``statistic`` argument to an estimator."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..data import Data, choice
from ..errors import InputError, InputTypeError
from ..schemes import Population, Scheme
from . import builtin
from .base import Estimator, Statistic
from .function import FunctionEstimator
from .quantile import Quantile
from .weighted import WeightedFunction

StatisticLike = str | Statistic | Callable[..., Any]

NAMED: dict[str, Callable[[Data], Estimator]] = {
    "mean": builtin.Mean,
    "variance": builtin.Variance,
    "std": builtin.Std,
    "median": Quantile(0.5).bind,
    "correlation": builtin.Correlation,
    "sharpe": builtin.Sharpe,
}
_NUMPY = ((np.mean, "mean"), (np.median, "median"), (np.var, "variance"), (np.std, "std"))


def is_by_column(statistic: Any) -> bool:
    """Whether it is known to treat each column of a table on its own."""
    if isinstance(statistic, str):
        return statistic in NAMED and statistic != "correlation"
    return isinstance(statistic, Statistic) and statistic.by_column


def bind(statistic: Any, data: Data, *, vectorized: bool = False, scheme: Scheme | None = None) -> Estimator:
    """Attach a statistic to data, and check that it has a value there."""
    several = len(data.containers) > 1
    if data.container.flat or several:
        statistic = next((name for function, name in _NUMPY if statistic is function), statistic)
    if isinstance(statistic, str | Statistic):
        if several:
            raise InputError(
                f"A tuple is read as independent samples, which statistic={statistic!r} cannot take. Pass a "
                "callable with an argument for each, or np.column_stack(data) if the rows are paired."
            )
        attach = (
            NAMED[choice("statistic", statistic, NAMED)] if isinstance(statistic, str) else statistic.bind
        )
        estimator = attach(data)
    elif callable(statistic) and not (isinstance(statistic, type) and issubclass(statistic, Statistic)):
        kind = WeightedFunction if scheme and scheme.population is Population.WEIGHTED else FunctionEstimator
        estimator = kind(scheme.prepare(data) if scheme else data, statistic, vectorized)
    else:
        raise InputTypeError(
            f"statistic={statistic!r} cannot be used. Pass a callable, an object such as Quantile(0.9), or "
            f"one of {', '.join(map(repr, NAMED))}."
        )
    if not np.isfinite(estimator.estimate).all():
        raise InputError(
            f"The {estimator.name} of the data is not finite, so there is nothing to resample. Check for a "
            "constant column, or a division by zero."
        )
    if data.warnings != data.times.warnings and not _minds_gaps(estimator, scheme):
        estimator.data = estimator.data.unjoined()
    return estimator


def _minds_gaps(estimator: Estimator, scheme: Scheme | None) -> bool:
    """The observed rows are a stationary series of their own, which serves unless lags or seasons count."""
    if getattr(scheme, "seasonal", False):
        return True
    simulated = scheme is not None and scheme.population in Population.SIMULATED
    return estimator.uses_order and (simulated or not estimator.spans_gaps)
