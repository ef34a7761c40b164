"""Is the power at one frequency more than a continuum could give, given the ordinates around it?

Against a flat background that is an F test. But the top of a narrow peak stands above its surroundings too,
and so does the start of a steep fall from frequency 0, or one tooth of a comb. So the p-value is averaged
over such backgrounds, each weighted by how well it explains the neighbours and how likely it was beforehand.
"""

from functools import cache

import numpy as np
from scipy.special import expit, gammaln

from ..core import Array
from ..data.tiles import tiles

# The prior over backgrounds. It was chosen by judgement and on the study `features`, which measures the
# false alarms and the power that result.
OFFSETS = np.delete(np.arange(-48.0, 49), 48)  # of the neighbours, in steps of 1/n
_HEIGHTS = 2.0 ** np.array([1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25])  # of a feature, over the floor
_HALF_WIDTHS = 1.5 * 2.0 ** np.arange(5)  # of a peak or an edge, in steps of 1/n; a narrower one is a line
_PEAK_SHIFTS = (-1, -0.5, 0, 0.5, 1)  # of its top from the centre, in half-widths
_EDGE_SHIFTS = (0, 2, 5)  # steps, by which the centre lies on the high side of an edge
_PLATEAU = 0.25  # the height behind an edge that has a resonance, over that of the resonance
_PEAK_ODDS = 4  # over n: of a peak at one frequency against none, so that one is likely somewhere
_SLOWEST = 0.1  # of the centre's frequency; a fall from frequency 0 is taken as flat below it
_EXPONENTS = np.array([1, 2, 4, 8])  # of a fall from frequency 0
_CONTRASTS = np.array([4, 10, 30])[:, None] ** np.linspace(-0.5, 0.5, 5)  # the levels of a rough spectrum
_ROUGH = 0.05  # the least chance of such a spectrum, beforehand; tuned by the study `features`
_PLACES = np.append(0, OFFSETS)


def _relative(shapes: Array) -> Array:
    """For these shapes at every height: the level at each neighbour, over that at the centre."""
    levels = 1 + _HEIGHTS[:, None, None] * shapes[..., None, :, :]
    levels = levels.reshape(*shapes.shape[:-2], -1, len(_PLACES))
    return levels[..., 1:] / levels[..., :1]


@cache
def _peaks() -> tuple[Array, Array]:
    """Resonances, bells and edges, from 3/n wide at half their height, at or beside the centre."""
    shapes = []
    for width in _HALF_WIDTHS:
        for shift in _PEAK_SHIFTS:
            squares = (_PLACES / width - shift) ** 2
            # Each is about a half where squares is 1, as 2.4 ≈ 1 / (√2 - 1).
            shapes += [1 / (1 + squares), 1 / (1 + squares / 2.4) ** 2, np.exp(-np.log(2) * squares)]
        for side in (-1, 1):
            for shift in _EDGE_SHIFTS:
                edge = expit(2 * (side * _PLACES / width + shift))
                shapes += [edge, edge * (_PLATEAU + 1 / (1 + (_PLACES / width) ** 2))]
    levels = _relative(np.array(shapes))
    return np.log(levels), 1 / levels


def _rough(powers: Array, values: Array, known: Array) -> tuple[Array, Array]:
    """The log of the evidence for each spectrum that takes one of a few levels at random, and the p-value
    under it. The middle of the levels is set by the logs.
    """
    counts = known.sum(axis=1)[:, None]
    middles = np.exp(np.log(values + (1 - known)).sum(axis=1)[:, None] / counts + np.euler_gamma)
    rates = 1 / (_CONTRASTS * middles[..., None])  # (line, contrast, level)
    densities = (rates[:, :, None] @ np.exp(-rates[..., None] * values[:, None, None]))[:, :, 0]
    logs = np.log(densities / rates.shape[2] + 1e-300)
    chances = (1 + (powers / counts)[..., None] * rates) ** -counts[..., None]
    return np.vecdot(logs, known[:, None]) + np.log(2 * np.pi / counts) / 2, chances.mean(axis=2)


def _averaged(powers: Array, neighbours: Array, cycles: Array, n: int, order: int) -> Array:
    """For lines that have two neighbours or more. ``powers`` and ``cycles`` are columns."""
    known = 1.0 - np.isnan(neighbours)
    counts = known.sum(axis=1, keepdims=True)
    values = np.fmax(neighbours, 0)
    means = values.sum(axis=1, keepdims=True) / counts
    powers, values = powers / means, values / means
    peak_logs, peak_reciprocals = _peaks()
    falls = _relative(np.maximum(1 + _PLACES / cycles, _SLOWEST)[:, None] ** -_EXPONENTS[:, None])
    # The smooth shapes, each of any level: flat, peaks and falls.
    totals = np.hstack([counts, values @ peak_reciprocals.T, np.vecdot(1 / falls, values[:, None])])
    logs = np.hstack(
        [
            np.zeros_like(counts),
            known @ peak_logs.T + np.log(len(peak_logs) * n / _PEAK_ODDS),
            np.vecdot(np.log(falls), known[:, None]) + np.log(falls.shape[1] * cycles),
        ]
    )
    rough, rough_chances = _rough(powers, values, known)
    # A filter that does not quite fit leaves ripples, about n / order apart.
    rough += np.log(min(max(OFFSETS[-1] * order / n, _ROUGH), 1) / rough.shape[1])
    evidence = np.hstack([gammaln(counts) - counts * np.log(totals) - logs, rough])
    chances = np.hstack([(1 + powers / totals) ** -counts, rough_chances])
    weights = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    return np.vecdot(weights, chances) / weights.sum(axis=1)


def pvalues(powers: Array, neighbours: Array, cycles: Array, n: int, order: int) -> Array:
    """At frequencies with so many ``cycles`` in a record of n points, whitened by a filter of this order.

    Each has a row of ``neighbours``, in the units of its power and NaN where unknown.
    """
    found = np.ones(len(powers))
    tested = np.flatnonzero(((~np.isnan(neighbours)).sum(axis=1) >= 2) & (cycles > 0))
    for tile in tiles(len(tested), len(_HEIGHTS) * len(_EXPONENTS) * len(_PLACES)):
        lines = tested[tile]
        found[lines] = _averaged(powers[lines, None], neighbours[lines], cycles[lines, None], n, order)
    return found
