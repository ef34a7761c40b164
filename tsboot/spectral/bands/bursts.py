"""How much an averaged estimate varies, as its blocks of segments show.

Bursts, trials of unequal strength and peaks that are narrower than the resolution all make it vary more than
steady Gaussian noise would. Blocks show by how much, but there are too few to show it at each frequency
alone. So their variance is pooled over neighbouring frequencies, and is taken from a narrower pool, or from
longer blocks, wherever those show significantly more. At a peak, they need only show more.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy  # its ndimage is imported on first use
from scipy.special import ndtri

from ...core import Array, Booleans, Integers
from ..density.averaged import AveragedEstimate
from ..density.segments import FEWEST_BLOCKS
from ..density.tapers import stands_out

# All are judgements. The study `averaged` measures their effect.
_POOL = 200  # independent values in the widest pool, which then gives a variance to about 10%
_MOST_CELLS = 32  # of frequencies, each of which has a level of its own
_NARROWER = 4  # the ratio of one pool's width to the next
_FALSE_ALARM = 0.2  # the chance that noise alone widens the band somewhere, for each width and block length
_DOUBT = 0.5  # standard errors, by which longer blocks must show more variance to set a level's
_LARGEST = 1.0  # relative variance: what blocks show when one of them holds all the power
_MOST_GAMMA = 0.1  # the relative variance up to which a mean of bursts follows a gamma law


@dataclass(frozen=True, eq=False)
class Bursts:
    variance: Array  # of estimate / expectation, at each frequency
    edges: Integers  # of the cells of frequencies
    levels: Array  # shaped (cell, block): the power in each, over its mean
    level_variance: Array  # the part of the variance that all frequencies of a cell share
    steady: Array  # the variance of each cell's level, were there no such part
    blocks: Array  # shaped (block, frequency), at the length that shows the most variance

    @classmethod
    def of(cls, estimate: AveragedEstimate) -> "Bursts":
        count = len(estimate.frequencies)
        cells = np.clip(count * len(estimate.blocks) / (_POOL * estimate.redundancy), 1, _MOST_CELLS)
        edges = np.linspace(0, count, int(cells) + 1).astype(int)
        sizes = np.diff(edges)

        def by_cell(values: Array) -> Array:
            return np.add.reduceat(values, edges[:-1], axis=-1) / sizes

        peaked = stands_out(estimate.values, estimate.variance, estimate.redundancy)
        variance = estimate.variance
        most = -np.inf
        blocks = estimate.blocks
        for longer in _lengthened(estimate.blocks):
            departures = longer - 1  # from their mean
            observed = np.einsum("bf,bf->f", departures, departures) / (len(longer) * (len(longer) - 1))
            variance = _raised(variance, observed, len(longer), int(sizes[0]), estimate, peaked)
            shown = observed.mean() * (1 - _DOUBT * np.sqrt(2 / (len(longer) - 1)))
            if shown > most:
                most = shown
                blocks = longer
        share = np.minimum(estimate.redundancy / sizes, 0.5)  # of a frequency's own noise, in its cell's mean
        between = _unbiased(by_cell(blocks).var(axis=0, ddof=1) / len(blocks))
        shared = np.maximum((between - share * by_cell(variance)) / (1 - share), 0)
        variance = np.maximum(variance, with_level(estimate.variance, shared, edges))
        levels = by_cell(estimate.blocks).T  # a few long ones would give replicates far too wild
        return cls(variance, edges, levels, shared, share * (by_cell(variance) - shared), blocks)


def with_level(steady: Array, by_cell: Array, edges: Integers) -> Array:
    """Bursts that unsettle the level leave fewer ordinates that count, which adds up to as much again."""
    level_variance = np.interp(np.arange(len(steady)) + 0.5, (edges[1:] + edges[:-1]) / 2, by_cell)
    return steady + level_variance + np.minimum(level_variance, steady)


def powers(variance: Array, steady: Array) -> Array:
    """The power of estimate / expectation that has a gamma law.

    A gamma variable of large variance is often almost 0. A mean of bursts is not, and is nearer lognormal.
    """
    return np.sqrt(np.minimum(np.maximum(steady, _MOST_GAMMA) / variance, 1))


def _lengthened(blocks: Array) -> Iterator[Array]:
    """The blocks, and then ever longer ones."""
    while len(blocks) >= FEWEST_BLOCKS:
        yield blocks
        longer = blocks[:-1:2] + blocks[1::2]
        if len(blocks) % 2:  # the last takes three
            longer[-1] = (longer[-1] + blocks[-1]) * (2 / 3)
        blocks = longer
        blocks /= blocks.mean(axis=0)


def _unbiased(observed: Array) -> Array:
    """Blocks are measured against their own mean, which shrinks a gamma law's variance v to v / (1 + v)."""
    return observed / np.maximum(1 - observed, observed / _LARGEST + 1e-300)


def _raised(
    variance: Array, observed: Array, count: int, width: int, estimate: AveragedEstimate, peaked: Booleans
) -> Array:
    """``observed`` is the variance that ``count`` blocks show at each frequency."""
    ratios = observed / estimate.variance
    widest = width
    while width:
        pooled = _unbiased(np.maximum(scipy.ndimage.uniform_filter1d(ratios, width), 0) * estimate.variance)
        independent = max(width / estimate.redundancy, 1)
        if width == widest:
            error = np.sqrt((2 / (count - 1) + 6 * estimate.variance) / independent)
            variance = np.maximum(variance, pooled - error * estimate.variance)
        else:
            error = np.sqrt((2 / (count - 1) + 6 * variance) / independent)
            score = -ndtri(_FALSE_ALARM * independent * estimate.redundancy / len(ratios) / 2)
            root = 1 + error * (max(score, 2) / 3)
            limit = root * root * root  # Wilson and Hilferty's, for a χ² law
            limit[peaked] = 1
            variance = np.where(pooled > limit * variance, pooled, variance)
        width = width // _NARROWER or int(width > 1)
    return variance
