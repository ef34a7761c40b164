"""Which of a run's intervals allow for strict cycles and slow parts, and what a report says of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core import Array
from ...data import choice, stream
from ...errors import InputError
from ...intervals import Confidence, t_ratios
from ...intervals.memory import MEMORIES, Memory, short_errors, stretch
from ...intervals.stretch import Z95, Stretch, sides
from ...intervals.thinned import kept_ranks
from ...schemes import Population, Scheme
from ...text import first_few, printable
from .run import Run
from .survey import Survey

_NOTED = 1.15  # a report says so when a slow part makes the interval this many times as wide


def _sees_time(scheme: Scheme) -> bool:
    """Unlike a scheme for independent rows, or a model or a null that the caller has chosen."""
    given = scheme.as_given
    return not (given.independent or given.python or given.population in Population.KNOWN | Population.NULL)


def check_memory(memory: str, given: Scheme | None) -> None:
    if choice("memory", memory, MEMORIES) == "long" and given is not None and not _sees_time(given):
        raise InputError(
            f'memory="long" cannot be used with the scheme {given!r}, which settles how the rows depend on '
            "each other. Leave memory out, or use the default scheme (in a regression, without lags)."
        )


class Findings(NamedTuple):
    """For each entry."""

    cycles: Array  # 1 if it has some
    widening: Array  # by a slow part
    d: Array  # of long memory, or 0

    def notes(self, labels: Sequence[str], assumed: bool) -> list[str]:
        """For a report."""
        cycles = np.flatnonzero(self.cycles).tolist()
        slow = np.flatnonzero(self.widening > _NOTED).tolist()

        def where(entries: list[int]) -> str:
            return f" ({first_few([printable(labels[j]) for j in entries])})" * (len(labels) > 1)

        notes = [f"A strict cycle averages out, so the interval{where(cycles)} leaves it out."] * bool(cycles)
        if assumed:
            return [*notes, "The interval assumes long memory or a slow part."]
        if slow:
            d = self.d[slow].max()
            kind = f"long memory (d ≈ {d:.2f})" if d else "a slow part or long memory"
            notes.append(
                f"Power still rises at the lowest frequencies, as with {kind}, so the interval{where(slow)} "
                "is widened."
            )
        return notes


class Allowance:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.survey = Survey(run)

    @cached_property
    def _trusted(self) -> list[list[Memory]]:
        """Outside the sieve, a callable's influence is dear and rough. So it is asked for only where the data
        have a slow part, and it narrows nothing.
        """
        estimator = self.run.estimator
        if estimator.smooth:
            return self.survey.memories
        survey = Survey(self.run, by_means=estimator.depends_on_order and not estimator.needs_exact_values)
        if not survey.slow_columns:
            return []
        return [
            [
                Memory(u[:, entry], slow=own.slow, bias=own.bias)
                for u, own in zip(survey.influence, parts, strict=True)
            ]
            for entry, parts in enumerate(survey.memories)
        ]

    def _heeded(self, asked: str, sieve: bool) -> list[list[Memory]]:
        """By default, a method that the caller names stays as the texts define it. The sieve is in none."""
        if sieve:
            return self.survey.memories
        automatic = self.run.memory == asked == "auto" and _sees_time(self.run.plan.scheme)
        return self._trusted if automatic or self.survey.assumed else []

    def _critical(self, series: Array) -> float:
        """The sieve's 95% point for the t ratio of a mean."""
        count = self.run.digest.size
        sizes = t_ratios.sizes(
            [series[:, None]], [stream(self.run.plan.seed, "cycles")], count, self.run.runner
        )
        return float(np.interp(0.95 * (count + 1), kept_ranks(count), sizes[:, 0]))

    def _stretch(self, parts: list[Memory], reach: Array, error: float | None, cycles_in: bool) -> Stretch:
        """``error`` is the standard error that the influence must be scaled to, if it needs that."""
        unit = reach.mean()
        # The shorter side, too, must reach past what a cycle leaves.
        parts = [replace(part, offset=part.offset * unit / (reach.min() or unit)) for part in parts]
        errors = short_errors(parts)
        if cycles_in and any(part.cycles for part in parts):  # so the sieve's width serves instead
            return stretch(parts, errors * [self._critical(part.rest) / Z95 for part in parts], unit)
        total = float(np.linalg.norm(errors)) or unit
        return stretch(parts, errors * unit / total, unit, error / total if error else 1.0)

    def stretches(self, asked: str, sieve: bool, usual: Callable[[], Confidence]) -> dict[int, Stretch]:
        """For the entries of the ``usual`` interval that need one."""
        found = {entry: parts for entry, parts in enumerate(self._heeded(asked, sieve)) if any(parts)}
        if not found:
            return {}
        reach = sides(usual())
        exact = self.run.estimator.smooth and not sieve
        return {
            j: self._stretch(parts, reach[j], None if exact else usual().standard_error[j], not sieve)
            for j, parts in found.items()
            if 0 < reach[j].mean() < np.inf
        }

    def findings(self, asked: str, sieve: bool) -> Findings:
        found = np.zeros((3, len(self.run.estimate)))
        for entry, parts in enumerate(self._heeded(asked, sieve)):
            d = [part.slow.d for part in parts if part.slow and part.slow.d is not None]
            found[:, entry] = any(part.cycles for part in parts), _widening(parts), max(d, default=0)
        return Findings(*found)


def _widening(parts: list[Memory]) -> float:
    """By slow parts alone."""
    if not any(part.slow or part.bias for part in parts):
        return 1.0
    errors = short_errors(parts)
    return stretch([replace(part, offset=0) for part in parts], errors, float(np.linalg.norm(errors))).factor(
        Z95
    )
