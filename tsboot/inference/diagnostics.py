"""Reasons to doubt an inference, in plain words."""

import numpy as np

from .. import autoregression
from ..arrays import Array
from ..errors import InputError
from ..groups import group_means
from ..inputs import Data
from ..schemes.lagged import BlocksOfBlocks
from ..schemes.plan import Plan
from ..statistics.base import Estimator
from .confidence import degenerate
from .run import Run

_SHORTEST = 20  # rows; fewer cannot tell a trend from chance
_FEWEST_EFFECTIVE = 6.5  # independent values that the series is worth; a random walk is worth about 3
_TREND_T = 4.5
_MOST_UNDEFINED = 0.25


def drift(data: Data) -> list[str]:
    """A warning if some column looks like a trend or a random walk."""
    for part in data.parts:
        rows = data.values[part]
        if len(rows) < _SHORTEST:
            continue
        for label, column in zip(data.labels, group_means(rows).T, strict=True):
            if symptom := _symptom(column - column.mean()):
                subject = "The series" if data.container.flat else f"Column {label!r}"
                return [
                    f"{subject} {symptom}, so it may not be stationary and the result may mislead. "
                    "Difference it (for prices, take log returns) or remove the trend."
                ]
    return []


def serial(data: Data, remedy: str = "Pass a length several times as long as the dependence.") -> list[str]:
    """For a method whose default takes rows to be independent. Sorted rows are not in time order."""
    for part in data.parts:
        rows = data.values[part]
        for column in rows.T if len(rows) >= _SHORTEST else ():
            x, steps = column - column.mean(), np.diff(column)
            if steps.min() < 0 < steps.max() and (lag := x[1:] @ x[:-1] / (x @ x)) > max(
                (3.5 + np.sqrt(np.log(rows.shape[1]))) / np.sqrt(len(x)), 0.05
            ):
                return [
                    f"Neighbouring rows are correlated ({lag:.2f}), and taking them to be independent "
                    f"overstates the evidence. {remedy}"
                ]
    return []


def _symptom(x: Array) -> str | None:
    n, time = len(x), np.arange(len(x)) - (len(x) - 1) / 2
    if x.min() == x.max():
        return None
    slope = time @ x / (time @ time)
    whole, rest = autoregression.long_run_variance(
        np.array([x, x - slope * time]), np.log(n), min(12, n // 8)
    )
    if slope**2 * (time @ time) > _TREND_T**2 * rest * (1 + 20 / n):
        return "has a trend"
    if x @ x < _FEWEST_EFFECTIVE * whole and x[1:] @ x[:-1] > 0.6 * (x @ x):
        return "wanders like a random walk (a unit root)"
    return None


def too_few_resamples(count: int, level: float) -> list[str]:
    """For a bound that is the quantile ``level`` of the replicates."""
    if (count + 1) * (1 - level) >= 1 - 1e-9:
        return []
    return [
        f"{count} resamples are too few for a level of {level:g}. Use at least {10 / (1 - level) - 1:,.0f}."
    ]


def undefined(replicates: Array, name: str) -> list[str]:
    """Counts the replicates that are NaN or infinite, and refuses if they are many."""
    count, total = int((~np.isfinite(replicates).all(axis=1)).sum()), len(replicates)
    message = f"The {name} is undefined (NaN or infinite) on {count:,} of {total:,} resamples"
    if count > _MOST_UNDEFINED * total:
        raise InputError(
            f"{message}, too many to leave out. Use more data, or a statistic that is always defined."
        )
    return [f"{message}, which are left out."] if count else []


def constant(replicates: Array, estimator: Estimator) -> list[str]:
    if len(replicates) < 2 or not degenerate(replicates):
        return []
    return [
        f"Every resample gives the same {estimator.name}, so the distribution is degenerate and any "
        "interval is a single point. Check whether the data are constant."
    ]


def of_plan(plan: Plan) -> list[str]:
    """Doubts about the data and the scheme. Rows that the caller calls independent may be in any order,
    and a model of the caller's own need not be stationary.
    """
    doubts = [doubt for sampler in plan.samplers for doubt in sampler.doubts]
    if not (plan.scheme.independent or plan.scheme.python):
        doubts += [*plan.data.doubts, *drift(plan.data)]
    return doubts


def of_run(run: Run) -> list[str]:
    """Everything that is doubtful about a bootstrap."""
    estimator, scheme = run.estimator, run.plan.scheme
    doubts = undefined(run.computed, estimator.name) + of_plan(run.plan)
    if same := constant(run.replicates, estimator):
        return doubts + same
    tied = np.mean(run.replicates == estimator.estimate, axis=0)
    if np.any((tied > 0.55) & (tied < 1)) and len(run.replicates) >= 20:
        doubts.append(
            f"{tied[tied < 1].max():.0%} of the resamples give exactly the estimate, so the distribution "
            "is nearly degenerate, as happens for an extreme value or heavily tied data. For an extreme, "
            "use tsboot.subsample."
        )
    joins = scheme.on_rows or (scheme.own_population and scheme.span is not None)
    ordered = estimator.depends_on_order or (scheme.own_population and getattr(estimator, "lagged", False))
    if joins and ordered and not (scheme.weighted or isinstance(scheme, BlocksOfBlocks)):
        doubts.append(
            f"The {estimator.name} depends on the order of the rows, which {scheme!r} breaks at each join, "
            "so its replicates are biased. Leave scheme out, or use BlocksOfBlocks or Moments."
        )
    elif scheme.own_population and np.any(
        np.abs(run.replicates.mean(axis=0) - estimator.estimate)
        > (3 + np.sqrt(np.log(len(tied)))) * run.standard_error + 1e-12 * np.abs(estimator.estimate)
    ):
        doubts.append(
            f"The resamples of {scheme!r} give a {estimator.name} far from that of the data, so the model "
            "does not fit them. Change it, or use IID() or blocks."
        )
    elif scheme.means_only and not estimator.smooth and not _is_a_mean(run):
        doubts.append(
            f"The series of {scheme!r} reproduce the spread of a mean, and the {estimator.name} is not one. "
            "Write it as Moments, or use blocks."
        )
    return doubts


def _is_a_mean(run: Run) -> bool:
    """Pulling the rows halfway to their mean leaves it as it was."""
    data, values = run.plan.data, run.plan.data.values.copy()
    for part in data.parts:
        values[part] = (values[part] + values[part].mean(axis=0)) / 2
    change = run.estimator.evaluate(values[None])[0] - run.estimator.estimate
    return bool(np.all(np.abs(change) <= 1e-4 * run.standard_error))
