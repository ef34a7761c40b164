"""Where to look for an estimator's strict cycles and slow parts: its influence, its data or its residuals."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from ...core import Array
from ...data import group_means, group_size
from ...data.tiles import tiles
from ...engine import blas
from ...intervals.memory import Memory, short_errors
from ...intervals.slow_parts import SlowPart, slow_part_each, slow_parts
from ...statistics import Mean
from ...statistics.base import LinearForm
from .run import Run


def _unseen(rows: Array, n: int) -> float:
    """The rows past the last whole group, each as large beside a group's mean as it is in the data."""
    if not (count := n % group_size(n)):
        return 0.0
    spread = group_means(rows).std(axis=0)
    return np.sqrt(2) * count / n * np.max(rows.std(axis=0)[spread > 0] / spread[spread > 0], initial=1)


class SlowColumn(NamedTuple):
    part: int
    column: int
    series: Array
    slow: SlowPart


def _mean_square(slow: SlowPart | None) -> float:
    return float(slow.chances @ slow.errors**2) if slow else 0.0


class Survey:
    def __init__(self, run: Run, by_means: bool = False) -> None:
        self.run = run
        self.by_means = by_means
        self.assumed = run.memory == "long"

    @cached_property
    def influence(self) -> list[Array]:
        """Where ties leave an entry with none, the data stand in for its pattern."""
        run = self.run
        influence = (
            run.estimator.replacing_groups(by_means=True) if self.by_means else run.estimator.influence
        )
        flat = np.all([~series.any(axis=0) for series in influence], axis=0) & (run.standard_error > 0)
        if not flat.any():
            return influence
        data = run.estimator.applied(run.plan).data
        stand_ins = (
            group_means(data.values[part, :1])[: len(u)]
            for part, u in zip(data.parts, influence, strict=True)
        )
        return [np.where(flat, x - x.mean(), u) for x, u in zip(stand_ins, influence, strict=True)]

    @cached_property
    def slow_columns(self) -> list[SlowColumn]:
        """Of the data themselves."""
        data = self.run.estimator.data
        columns = []
        for part, rows in enumerate(data.parts):
            means = group_means(data.values[rows])
            found = Memory.of_each((means - means.mean(axis=0)).T, self.assumed)
            columns += [SlowColumn(part, j, own.rest, own.slow) for j, own in enumerate(found) if own.slow]
        return columns

    def _hidden(self) -> Array:
        """How far each entry would move if the record showed the swing that is hidden in its own mean.

        That is the bias of a variance or an autocorrelation under long memory, which no influence series has.
        """
        estimator = self.run.estimator
        if estimator.needs_exact_values:
            return np.zeros_like(estimator.estimate)
        values = estimator.data.values
        swing = np.zeros_like(values)
        for part, column, _, slow in self.slow_columns:
            rows = estimator.data.parts[part]
            n = len(values[rows])
            wave = np.cos(np.pi * (column + 1) * (np.arange(n) + 0.5) / n)  # unrelated between columns
            swing[rows, column] = np.sqrt(2 * _mean_square(slow)) * wave
        up, down, still = (estimator.probe(values + k * swing) for k in (1, -1, 0))
        return np.nan_to_num(np.abs((up + down) / 2 - still), posinf=0)

    def _following(self, memories: list[Memory], part: int) -> list[Memory]:
        """A slow part is fainter in a quantile's influence than in the data that it follows."""
        n = len(memories[0].rest)
        columns = [own for own in self.slow_columns if own.part == part and len(own.series) == n]
        if not columns:
            return memories
        regressors = np.array([own.series / (own.series @ own.series) for own in columns])
        sizes = np.array([_mean_square(own.slow) for own in columns])
        found = []
        for tile in tiles(len(memories), max(n, len(columns))):
            slopes = np.abs(np.array([own.rest for own in memories[tile]]) @ regressors.T)
            for own, row, j in zip(memories[tile], slopes, (slopes**2 * sizes).argmax(axis=1), strict=True):
                followed = replace(columns[j].slow, errors=row[j] * columns[j].slow.errors)
                found.append(replace(own, slow=max(own.slow, followed, key=_mean_square)))
        return found

    def _of_regression(self, form: LinearForm, unseen: Callable[[], float]) -> list[list[Memory]]:
        """A slow part shows best in the residuals, and the regressors say how much of it each entry feels.

        Failing that it may be in an entry's influence, as when a coefficient drifts.
        """
        found = Memory.of_cycles(self.influence[0].T, unseen)
        residuals = Memory.of_cycles((form.residuals - form.residuals.mean())[None])[0].rest
        slow = slow_parts(residuals, form.basis, form.weights, short_errors(found), self.assumed)
        parts = slow or slow_part_each([own.rest for own in found])
        return [[replace(own, slow=part)] for own, part in zip(found, parts, strict=True)]

    @cached_property
    def memories(self) -> list[list[Memory]]:
        """For each entry, that of each part."""
        estimator = self.run.estimator
        entries = range(len(estimator.estimate))
        if self.run.memory == "short":
            return [[Memory(u[:, entry]) for u in self.influence] for entry in entries]
        pairs = zip(estimator.data.parts, estimator.part_sizes, strict=True)
        unseen = [cache(partial(_unseen, estimator.data.values[part], n)) for part, n in pairs]
        if form := estimator.linear_form:
            return self._of_regression(form, unseen[0])
        with blas.one_thread(len(entries)):
            series = zip(self.influence, unseen, strict=True)
            parts = [Memory.of_each(u.T, self.assumed, most) for u, most in series]
        if not isinstance(estimator, Mean) and self.slow_columns:  # a mean's influence is its data
            parts = [self._following(memories, part) for part, memories in enumerate(parts)]
            parts[0] = [replace(own, bias=bias) for own, bias in zip(parts[0], self._hidden(), strict=True)]
        return [list(memories) for memories in zip(*parts, strict=True)]

    @cached_property
    def without_cycles(self) -> list[Array]:
        """The influence that the sieve rests on."""
        return [np.column_stack([own.rest for own in part]) for part in zip(*self.memories, strict=True)]
