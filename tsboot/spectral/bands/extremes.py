"""Errors of which a band needs only the extremes, so that a replicate costs the same on any grid.

On the scale of `deviance`, the error at a frequency is noise of its own, plus an error in the level of a
whole cell of frequencies. The level is resampled. The noise is normal, so its highest and lowest value in a
cell are drawn from their law.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from ...core import Array, Integers, random
from ...data import stream
from ...engine import Runner
from ...grid import Grid, Span
from ..density import deviance
from .errors import Replicated

_TAIL = 0.025  # on each side of a usual band; the count of independent values hardly changes with the level


@dataclass(frozen=True, eq=False)
class Noise:
    """What is known of an estimate's errors."""

    variance: Array  # of estimate / expectation, at each frequency
    powers: Array  # of that ratio, which have a gamma law; at most 1
    neighbours: Array | float  # the correlation of the noise at each frequency with that at the next
    edges: Integers  # of the cells
    level_variance: Array  # the part of the variance that is each cell's level
    levels: Array  # shaped (replicate, cell): their errors, in standard errors

    def cell_means(self, values: Array) -> Array:
        return np.add.reduceat(values, self.edges[:-1]) / np.diff(self.edges)


def _highest(tails: Array, levels: Array, spreads: Array) -> Array:
    """In each row, the highest of level + spread · the normal score that has this upper tail.

    Scores are dear, so they are found only where their bound √(-2·log(2·tail)) could be the highest.
    """
    bounds = levels + spreads * np.sqrt(-2 * np.log(np.minimum(2 * tails, 1)))
    likeliest = np.arange(len(tails)), bounds.argmax(axis=1)
    highest = levels[likeliest] - spreads[likeliest[1]] * ndtri(tails[likeliest])
    rivals = np.divmod(np.flatnonzero(bounds > highest[:, None]), len(spreads))
    np.maximum.at(highest, rivals[0], levels[rivals] - spreads[rivals[1]] * ndtri(tails[rivals]))
    return np.asarray(highest)


class Extremes(Replicated):
    def __init__(self, grid: Grid, noise: Noise, seed: int, runner: Runner) -> None:
        super().__init__(grid, len(noise.levels), runner)
        self.noise = noise
        self.seed = seed

    def _law(self, frequencies: Array) -> tuple[Array, Array]:
        """The power of estimate / expectation that has a gamma law, and the standard error of that."""
        powers = self._at(frequencies, self.noise.powers)
        return powers, powers * np.sqrt(self._at(frequencies, self.noise.variance))

    def _offsets(self) -> Array:
        """The mean of the normal scale at each frequency, which is a little below 0."""
        return -self.noise.powers * np.sqrt(self.noise.variance) / 3

    def _root(self, frequencies: Array, errors: Array) -> Array:
        """Errors in the logarithm, in standard errors on the normal scale."""
        powers, spreads = self._law(frequencies)
        return deviance.root(errors * powers) / spreads

    def _error(self, frequencies: Array, root: float) -> Array:
        powers, spreads = self._law(frequencies)
        return deviance.log_ratio(root * spreads) / powers

    def _independent(self, span: Span) -> Array:
        """For each cell, how many independent values would leave the band as often as its noise does.

        A frequency counts by the chance that it is inside the band when the one before it is outside.
        """
        count = len(self.grid.frequencies)
        inside = self.grid.covering(span)
        counts = np.zeros(count)
        height = -ndtri(_TAIL / len(counts[inside]))
        slopes = np.sqrt(2 / (1 + np.minimum(self.noise.neighbours, 1)) - 1)
        counts[inside] = np.broadcast_to(2 * owens_t(height, slopes) / ndtr(-height), count)[inside]
        counts[inside.start] = 1
        return np.add.reduceat(counts, self.noise.edges[:-1])

    def _sizes(self, span: Span | None) -> Array:
        noise = self.noise
        shares = np.minimum(noise.level_variance / noise.cell_means(noise.variance), 1)
        cells = len(shares)
        offsets = (1 - shares) * noise.cell_means(self._offsets())
        levels = (np.sqrt(shares) * noise.levels[:, None] + offsets) * [[1], [-1]]
        if span is None:
            evenly = (np.arange(self.count) + 0.5) / self.count
            return np.abs(levels + np.sqrt(1 - shares) * ndtri(evenly)[:, None, None])
        uniforms = random.uniforms(stream(self.seed, "extremes"), 0, self.count, 2 * cells)
        counts = self._independent(span)
        held = counts > 0
        logs = np.log(uniforms.reshape(self.count, 2, cells).compress(held, axis=-1)) / counts[held]
        tails = -np.expm1(logs).clip(-1 + 1e-16)
        spreads = np.tile(np.sqrt(1 - shares[held]), 2)
        levels = levels.compress(held, axis=-1).reshape(self.count, -1)
        return np.maximum(_highest(tails.reshape(levels.shape), levels, spreads), 0)

    def limits(self, frequencies: Array, level: float, span: Span | None) -> tuple[Array, Array]:
        size = self.critical(level, span)
        return self._error(frequencies, -size), self._error(frequencies, size)

    def score(self, frequencies: Array, errors: Array) -> Array:
        return self._root(frequencies, errors)
