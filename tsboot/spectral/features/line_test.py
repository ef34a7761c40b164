"""Is the power at one frequency more than a continuum could give, given the ordinates around it?

Against a flat background that is an F test. But the top of a narrow peak stands above its surroundings too.
So the p-value is averaged over flat and peaked backgrounds, each weighted by how well it explains the
neighbours. A peak is thought as likely as not somewhere in the spectrum, and so unlikely at any one place.
"""

from functools import cache

import numpy as np
from scipy.special import expit

from ...arrays import Array

OFFSETS = np.delete(np.arange(-48.0, 49), 48)  # of the neighbours, in steps of 1/n


@cache
def _backgrounds() -> tuple[Array, Array]:
    """Each background's log at the neighbours, less that at the centre, and its reciprocal. The first is flat.

    The rest are resonances and bells, from 3/n wide at half their height, at or beside the centre.
    """
    places, shapes = np.append(0, OFFSETS), []
    for width in 1.5 * 2.0 ** np.arange(5):
        for shift in (-1, -0.5, 0, 0.5, 1):
            squares = (places / width - shift) ** 2
            shapes += [1 / (1 + squares), 1 / (1 + squares / 2.4) ** 2, np.exp(-np.log(2) * squares)]
        for side in (-1, 1):
            for shift in (0, 2, 5):
                edge = expit(2 * (side * places / width + shift))
                shapes += [edge, edge * (0.25 + 1 / (1 + (places / width) ** 2))]
    heights = 2.0 ** np.array([1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25])
    logs = np.vstack(
        [0 * places, np.log1p(heights[:, None, None] * np.array(shapes)).reshape(-1, len(places))]
    )
    logs = logs[:, 1:] - logs[:, :1]
    return logs, np.exp(-logs)


def pvalues(powers: Array, neighbours: Array, n: int) -> Array:
    """For each power, on its own. Its row of ``neighbours`` is in the same units, and NaN where unknown."""
    logs, reciprocals = _backgrounds()
    known = ~np.isnan(neighbours)
    count = known.sum(axis=1, keepdims=True)
    totals = np.where(known, neighbours, 0) @ reciprocals.T + 1e-300
    evidence = -count * np.log(totals) - known @ logs.T
    evidence[:, 1:] -= np.log(len(logs) * n / 4)
    weights = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    tails = np.exp(-count * (np.log(totals + powers[:, None]) - np.log(totals)))
    return np.sum(weights * tails, axis=1) / weights.sum(axis=1)
