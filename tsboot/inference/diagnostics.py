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
from .confidence import degenerate, varying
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
                    "Difference it (for prices, take returns) or remove the trend."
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


def _long_run_variances(batch: Array) -> Array:
    """By spare autoregressions, which chance does not lead far."""
    n = batch.shape[1]
    return autoregression.long_run_variance(batch, np.log(n), min(12, n // 8))


def wanders(x: Array, fewest: float = _FEWEST_EFFECTIVE) -> bool:
    """Whether a centred series is smooth, and worth fewer independent values than this."""
    if len(x) < _SHORTEST or x[1:] @ x[:-1] <= 0.6 * (x @ x):
        return False
    if np.var([tenth.mean() for tenth in np.array_split(x, 10)]) < 0.15 * x.var():  # as in a quick cycle
        return False
    return bool(x @ x < fewest * _long_run_variances(x[None])[0])


def _symptom(x: Array) -> str | None:
    n, time = len(x), np.arange(len(x)) - (len(x) - 1) / 2
    if x.min() == x.max():
        return None
    slope = time @ x / (time @ time)
    rest = x - slope * time
    # A strict cycle has no long-run variance, and yet its last, broken period gives it a slope.
    noise = max(_long_run_variances(rest[None])[0], 0.1 * rest.var())
    if slope**2 * (time @ time) > _TREND_T**2 * noise * (1 + 20 / n):
        return "has a trend"
    return "wanders like a random walk (a unit root)" if wanders(x) else None


def outliers(x: Array) -> list[str]:
    """For a method that rests on products of a centred series' values, which one wild value swamps."""
    top = int(np.abs(x).argmax())
    squares = (x / x[top]) ** 2
    if len(x) < 2 * _SHORTEST or squares.sum() ** 2 > 3 * (squares @ squares):
        return []
    return [
        f"The value at position {top} holds {1 / squares.sum():.0%} of the variance, which hides any pattern "
        "in the rest. Correct it if it is an error. The first residuals of a differenced ARIMA model are "
        "such values: leave them out."
    ]


def too_few_resamples(count: int, level: float, tail: float | None = None) -> list[str]:
    """For bounds that each leave the share ``tail`` of the replicates outside: by default, 1 - level."""
    tail = 1 - level if tail is None else tail
    if (count + 1) * tail >= 1 - 1e-9:
        return []
    return [
        f"{count:,} resamples are too few for a level of {level:.4g}: the bounds are the most extreme of "
        f"them. Use {10 / tail - 1:,.0f} or more."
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
    estimator = run.estimator
    doubts = undefined(run.computed, estimator.name) + of_plan(run.plan)
    if same := constant(run.replicates, estimator):
        return doubts + same
    return doubts + _tied(run) + _unsuited(run)


def _tied(run: Run) -> list[str]:
    shares = np.mean(run.replicates == run.estimator.estimate, axis=0)[varying(run.replicates)]
    if len(run.replicates) < 20 or not np.any(shares > 0.55):
        return []
    return [
        f"{shares.max():.0%} of the resamples give exactly the estimate, so the distribution is nearly "
        "degenerate, as happens for an extreme value or heavily tied data. For an extreme, use "
        "tsboot.subsample."
    ]


def _unsuited(run: Run) -> list[str]:
    """The first sign, if any, that the scheme does not suit the statistic."""
    estimator, scheme = run.estimator, run.plan.scheme
    joins = scheme.on_rows or (scheme.own_population and scheme.span is not None)
    ordered = estimator.depends_on_order or (scheme.own_population and estimator.lagged)
    if joins and ordered and not (scheme.weighted or isinstance(scheme, BlocksOfBlocks)):
        return [
            f"The {estimator.name} depends on the order of the rows, which {scheme!r} breaks at each join, "
            "so its replicates are biased. Put any lagged values or calendar dates that it needs in columns "
            f"of their own, or {'use Moments' if estimator.needs_exact_values else 'leave scheme out'}."
        ]
    if scheme.means_only and not estimator.smooth and not _is_a_mean(run):
        return [
            f"The series of {scheme!r} reproduce the spread of a mean, and the {estimator.name} is not one. "
            "Write it as Moments, or use blocks."
        ]
    if scheme.imposes_null or len(run.replicates) < 20:
        return []
    distance = np.abs(run.replicates.mean(axis=0) - estimator.estimate) - 1e-12 * np.abs(estimator.estimate)
    if np.all(distance <= (3 + np.sqrt(np.log(len(distance)))) * run.standard_error):
        return []
    remedy = "Change the scheme."
    if estimator.python and run.plan.data.container.index is not None:
        remedy = "If it reads the index, which stays put while the rows move, put those values in a column."
    return [
        f"The resamples of {scheme!r} give a {estimator.name} far from that of the data, so the scheme does "
        f"not fit them. {remedy}"
    ]


def _is_a_mean(run: Run) -> bool:
    """Pulling the rows halfway to their mean leaves it as it was."""
    data, values = run.plan.data, run.plan.data.values.copy()
    for part in data.parts:
        values[part] = (values[part] + values[part].mean(axis=0)) / 2
    change = run.estimator.evaluate(values[None])[0] - run.estimator.estimate
    return bool(np.all(np.abs(change) <= 1e-4 * run.standard_error))
