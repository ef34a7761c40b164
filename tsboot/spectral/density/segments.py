"""Where the segments of a recording lie, and their spectra, summed in blocks as they are read."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import Array, Integers
from ...data import Recording
from ...engine import Runner, Task
from .smoothing import detrended
from .tapers import Tapers

FEWEST_BLOCKS = 6  # from which a variance is estimated; a judgement
_MOST_BLOCKS = 64  # more would only slow the replicates
_HELD = 1 << 22  # values in the blocks' spectra, unless the fewest blocks need more
_PIECE = 1 << 15  # values that are transformed at a time, and so stay in the cache
_MOST_LAGS = 32  # of those at which segments overlap; evenly spaced ones stand for the rest
_COST = 3.0  # nanoseconds for each value and taper, roughly


@dataclass(frozen=True, eq=False)
class Segments:
    """They start afresh in each trial and after each gap, and are numbered in that order."""

    recording: Recording
    size: int
    step: int

    @cached_property
    def counts(self) -> Integers:
        """In each stretch of the recording."""
        return np.maximum((self.recording.stretches[2] - self.size) // self.step + 1, 0)

    def __len__(self) -> int:
        return int(self.counts.sum())

    @property
    def used(self) -> int:
        """How many values lie in a segment."""
        return int(np.sum((self.counts[self.counts > 0] - 1) * self.step + self.size))

    def overlaps(self) -> tuple[Integers, Array]:
        """The lags at which segments overlap, from 0, and each one's share of all pairs."""
        reach = min(-(-self.size // self.step), int(self.counts.max()))
        steps = np.unique(np.linspace(0, reach - 1, _MOST_LAGS).round().astype(int))
        pairs = np.array([np.maximum(self.counts - step, 0).sum() for step in steps]) / len(self) ** 2
        stands_for = np.diff(np.append(-1, steps)) + np.diff(np.append(steps, steps[-1] + 1))
        stands_for = np.append(steps[1] if reach > 1 else 1, stands_for[1:])
        return steps * self.step, pairs * stands_for

    def block_edges(self) -> Integers:
        """A block holds whole trials if there are enough, and never less than a segment's length of time."""
        most = int(np.clip(_HELD // self.size, FEWEST_BLOCKS, _MOST_BLOCKS))
        trials = np.bincount(self.recording.stretches[0], self.counts).astype(int)
        firsts = np.unique(np.cumsum(np.append(0, trials)))
        if len(firsts) > FEWEST_BLOCKS:
            return firsts[np.linspace(0, len(firsts) - 1, min(len(firsts), most + 1)).astype(int)]
        count = np.clip(self.used // self.size, 1, min(most, len(self)))
        return np.linspace(0, len(self), count + 1).astype(int)

    def _places(self, first: int, end: int, ends: Integers) -> tuple[Integers, Integers]:
        """The trial and the start of each of these segments."""
        numbers = np.arange(first, end)
        stretch = ends.searchsorted(numbers, "right")
        trials, starts, _ = self.recording.stretches.take(stretch, axis=1)
        return trials, starts + (numbers - ends[stretch] + self.counts[stretch]) * self.step

    def spectra(self, tapers: Tapers, detrend: str | None, runner: Runner) -> tuple[Array, Array, Array]:
        """The mean estimate, and each block's own; and the mean of the segments' relative variances."""
        edges = self.block_edges()
        ends = np.cumsum(self.counts)
        rows = max(_PIECE // self.size, 1)
        precise = complex if self.recording.is_complex else float
        width = self.size if self.recording.is_complex else self.size // 2 + 1

        def compute(start: int, stop: int) -> Array:
            sums = np.zeros((stop - start, 2, width))
            windows = self.recording.windows(self.size)
            for block, total in enumerate(sums, start):
                for first in range(edges[block], edges[block + 1], rows):
                    trials, starts = self._places(first, min(first + rows, edges[block + 1]), ends)
                    segments = windows[starts, trials].astype(precise, copy=False)
                    if detrend:
                        detrended(segments, detrend, out=segments)
                    estimates, variances = tapers.sums(segments)
                    total[0] += estimates
                    total[1] += variances
            return sums

        cost = _COST * np.diff(edges).max() * self.size * tapers.count
        sums = runner.run(Task(compute, cost, 2 * width), len(edges) - 1)
        mean, variance = sums.sum(axis=0) / len(self)
        return mean, sums[:, 0] / np.diff(edges)[:, None], variance
