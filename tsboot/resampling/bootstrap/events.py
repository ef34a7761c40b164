"""Entries of a statistic that rest on a few rows: rare events, sparse counts and far quantiles.

They are known by their influence series, which has one value in most rows. The other rows are the events.
So a callable is treated as the built-in statistic is.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core import Array, Integers
from ...data import group_size
from ...intervals import Clipped, Confidence, Spanning, finite_ratio
from ...intervals.exact import ClopperPearson
from ...statistics import Estimator, Mean
from .run import Run

# A quantile with k separate values beyond it lies past the whole record with chance exp(-k). Four are the
# fewest that keep this under 0.025. A callable also shows the row on the near side, hence one row more.
_FEWEST_EPISODES = 4
_FEWEST_ROWS = 5
_RARE = 0.25  # of the rows; with more events than this, what is small is the sample
_NEAR = 0.05  # of the mean wait; events as close as this are one episode, and seldom so by chance
_CLUSTERED = 2  # events that join another's episode; one does so by chance
_SIEVE_EVENTS = 10  # with fewer, many resamples have none, and studentised bounds are erratic
_MANY_EPISODES = 30  # from which resamples show all that exact bounds would
_ROUNDING = 1e-6  # of the influence's range
_LEFT_OVER = 2e-3  # the relative error that groups make, since they leave out up to a thousandth of the rows
_UNBOUNDED = 1e7  # times an amount's mean, as its ceiling: the binomial bounds are then Poisson's
_FAR = 1e6  # times the data's largest magnitude: past any threshold that a callable may count beyond


class Events(NamedTuple):
    """Of one entry."""

    entry: int
    rows: int  # or groups, that hold an event
    episodes: int
    base: float = math.nan  # where the entry is a mean of events, its value without any
    sign: float = 1.0  # of what they do to it
    total: float = math.nan  # where the events are whole units, how many
    is_rate: bool = False  # it lies from 0 to 1
    inflation: float = 1.0  # of the variance by unequal sizes, over that of as many equal events

    @property
    def clustered(self) -> bool:
        return (self.rows if math.isnan(self.total) else self.total) - self.episodes >= _CLUSTERED

    @property
    def too_few(self) -> bool:
        """Units that come one at a time have exact bounds, however few they are."""
        if math.isnan(self.total):
            return self.rows < _FEWEST_ROWS or self.episodes < _FEWEST_EPISODES
        return self.rows == 0 or (self.clustered and self.episodes < _FEWEST_EPISODES)


def _episodes(places: Integers, n: int, run: Run) -> int:
    if run.plan.scheme.independent or not len(places):
        return len(places)
    return 1 + int(np.sum(np.diff(places) > max(1, _NEAR * n / len(places))))


def _departures(series: Array) -> Array | None:
    """From the value that half the rows or more share; all NaN in a column that has none, or None if all."""
    ordered = np.sort(series, axis=0)
    rounding = _ROUNDING * (ordered[-1] - ordered[0])
    half = (len(series) + 1) // 2
    if not (ordered[half - 1 :] - ordered[: len(series) - half + 1] <= 2 * rounding).any():
        return None
    lower = ordered[(len(series) - 1) // 2]
    upper = ordered[len(series) // 2]
    usual = np.where(lower - ordered[0] <= rounding, lower, upper)
    changes = np.where(np.abs(series - usual) > rounding, series - usual, 0.0)
    return np.where(2 * np.count_nonzero(changes, axis=0) <= len(series), changes, np.nan)


def _base(run: Run, entry: int, shift: float) -> float:
    """The value without the events, which add ``shift``; NaN unless the entry is their mean."""
    estimate = run.estimate[entry]
    if isinstance(run.estimator, Mean):
        column = run.estimator.data.values[:, entry]
        base = float(np.quantile(column, 0.5, method="lower" if shift > 0 else "higher"))
        return base if (estimate - base) * shift > 0 else math.nan
    base = float(round(estimate - shift))
    adds_up = base in (0, 1) and abs(estimate - shift - base) <= _LEFT_OVER * abs(shift)
    # A quantile of whole numbers may add up by chance, but its resamples pass that value.
    bounded = np.min((run.replicates[:, entry] - base) / shift) > -_ROUNDING
    return base if adds_up and bounded and (run.estimator.python or run.estimator.smooth) else math.nan


def _described(run: Run, entry: int, changes: Array) -> Events:
    """For a single sample, where the entry may be the mean of its events."""
    places = np.flatnonzero(changes)
    events = Events(entry, len(places), _episodes(places, len(changes), run))
    if changes.min() < 0 < changes.max() or math.isnan(base := _base(run, entry, changes.mean())):
        return events
    sign = np.sign(changes.mean())
    sizes = np.abs(changes[places])
    units = sizes * group_size(run.estimator.part_sizes[0])
    whole = np.allclose(units, np.round(units), rtol=_LEFT_OVER, atol=0) and round(units.min()) == 1
    return events._replace(
        base=base,
        sign=sign,
        total=np.round(units).sum() if whole else math.nan,
        is_rate=whole and base == (sign < 0) and sizes.max() <= 1 + _LEFT_OVER,
        inflation=len(sizes) * (sizes @ sizes) / sizes.sum() ** 2,
    )


def _unseen(estimator: Estimator, entries: Integers) -> list[int]:
    """Which of these entries, all 0 or 1, are rates: one unusual row would move them by 1 / n."""
    if isinstance(estimator, Mean) or not len(entries):
        return entries.tolist()
    values = estimator.data.values
    step = (1 - 2 * estimator.estimate[entries]) / len(values)
    far = _FAR * (1 + np.abs(values).max())
    rates = np.zeros(len(entries), dtype=bool)
    for row in (1 - values[0], far, -far) if estimator.python else ():
        changed = values.copy()
        changed[0] = row
        change = (estimator.probe(changed) - estimator.estimate)[entries]
        rates |= np.isclose(change, step, rtol=_ROUNDING, atol=0)
    return entries[rates].tolist()


def find(run: Run) -> list[Events]:
    """The entries whose influence is that of events, and the rates that have none."""
    parts = [part for part in map(_departures, run.estimator.influence) if part is not None]
    if len(parts) < len(run.estimator.influence):
        return []
    rows = np.abs(np.sign(np.vstack(parts))).sum(axis=0)
    found = []
    for entry in np.flatnonzero(rows > 0).tolist():
        if len(parts) == 1:
            found.append(_described(run, entry, parts[0][:, entry]))
        else:
            episodes = sum(_episodes(np.flatnonzero(part[:, entry]), len(part), run) for part in parts)
            found.append(Events(entry, int(rows[entry]), episodes))
    still = (rows == 0) & (run.standard_error == 0) & np.isin(run.estimate, (0, 1))
    for entry in _unseen(run.estimator, np.flatnonzero(still)):
        base = run.estimate[entry]
        found.append(Events(entry, 0, 0, base, 1 - 2 * base, 0, True))
    return found


def unsupported(run: Run) -> list[Events]:
    """Those that are too few for an interval to be trusted."""
    rare = _RARE * sum(map(len, run.estimator.influence))
    return [events for events in find(run) if events.too_few and events.rows <= rare]


def _spanning(inner: Confidence, run: Run, means: list[Events]) -> Confidence:
    """The Clopper-Pearson interval, at the effective number of trials (Korn and Graubard, 1998)."""
    entries, rows, _, base, sign, total, is_rate, inflation = map(np.array, zip(*means, strict=True))
    size = np.abs(run.estimate[entries] - base)
    span = np.where(is_rate, 1.0, _UNBOUNDED * size)
    share = size / span
    errors = inner.standard_error[entries]
    alone = (total < _SIEVE_EVENTS) & np.array([not events.clustered for events in means])
    trials = np.where(is_rate, run.estimator.data.n, _UNBOUNDED * rows / inflation)
    if not run.plan.scheme.independent:  # no more than would give the interval's own standard error
        implied = share * (1 - share) * finite_ratio(span, errors) ** 2
        trials = np.where(alone | (errors == 0), trials, np.minimum(trials, implied))
    exact = ClopperPearson("clopper-pearson", errors, base, sign * span, share * trials, trials)
    name = exact.method if alone.sum() == len(run.estimate) else inner.method
    return Spanning(name, inner.standard_error, inner, exact, entries, alone)


def widened(inner: Confidence, run: Run) -> Confidence:
    """A mean of events keeps within its range, and where they are few it spans an exact interval."""
    if not (means := [events for events in find(run) if not math.isnan(events.base)]):
        return inner
    if few := [events for events in means if events.episodes < _MANY_EPISODES]:
        inner = _spanning(inner, run, few)
    ends = np.tile([[-np.inf], [np.inf]], len(run.estimate))
    for events in means:
        far = events.base + events.sign * (1 if events.is_rate else np.inf)
        ends[:, events.entry] = sorted([events.base, far])
    return Clipped(inner.method, inner.standard_error, inner, *ends)
