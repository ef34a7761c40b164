"""A band that holds the whole of the true line."""

import numpy as np

from ..core import Array
from ..intervals import critical_value
from .confidence import of_sums
from .lines import Lines
from .noise import Noise

_POINTS = 33  # across the record, at which a replicate's largest error is sought
_MOST_CORRELATED = 0.999  # keeps the covariance of the level and the slope invertible


def half_widths(line: Lines, memory: str, level: float, count: int, seed: int) -> Array:
    """Of one line, at each time. A replicate draws a model of the noise, its scale, and then the errors."""
    design = line.design
    slotted = design.slotted
    sums = slotted.weighted(line.level_weights(0)), line.slope_error
    noises = [Noise.of(slotted, line.scores, total) for total in sums]
    levels, slopes = (noise.variances[0] for noise in noises)
    posterior, dof = noises[0].posterior[0], noises[0].dof[0]
    exchange = np.sqrt(posterior @ (levels / slopes))  # a time over which the two errors are alike
    joined = slotted.weighted(sums[0].weights + exchange * sums[1].weights)
    both = Noise.of(slotted, line.scores, joined).variances[0]
    correlations = (both - levels - exchange**2 * slopes) / (2 * exchange * np.sqrt(levels * slopes))
    correlations = np.clip(correlations, -_MOST_CORRELATED, _MOST_CORRELATED)
    levels, slopes = (
        noise.variances[0] * of_sums(np.zeros(1), total, design, line.scores, noise, memory)[0].widening ** 2
        for total, noise in zip(sums, noises, strict=True)
    )

    def shape(offsets: Array) -> Array:
        steps = offsets / exchange
        return np.sqrt(1 + 2 * (posterior @ correlations) * steps + steps**2)

    rng = np.random.default_rng(seed)
    models = rng.choice(len(levels), count, p=posterior)
    first, second = rng.normal(size=(2, count)) * np.sqrt(dof / rng.chisquare(dof, count))
    level_errors = first * np.sqrt(levels[models])
    related = correlations[models]
    slope_errors = (related * first + np.sqrt(1 - related**2) * second) * np.sqrt(slopes[models])
    offsets = design.centred
    largest = np.zeros(count)
    for offset in np.linspace(offsets[0], offsets[-1], _POINTS):
        largest = np.maximum(largest, np.abs(level_errors + offset * slope_errors) / shape(offset))
    return critical_value(largest, level) * shape(offsets)
