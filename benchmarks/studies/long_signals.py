"""Coverage at a length where intervals work on groups of rows."""

from functools import partial
from typing import Any

import numpy as np
from study import Spread, covers, repeat, table

import tsboot

from .bands import MODELS, score

SERIES = 400
N = 100_000
NAMES = [list(MODELS)[j] for j in (0, 7, 8, 9)]


def row(name: str, series: int) -> list[Any]:
    def trial(rng: np.random.Generator) -> list[float]:
        x, options = MODELS[name](rng, N), {"n_resamples": 999, "rng": rng, "workers": 1}
        s = tsboot.spectrum(x, **options)
        truth = MODELS[name].density(s.frequencies)
        mean = tsboot.bootstrap(x, **options).confidence_interval()
        return [
            *score(*s.confidence_band(), truth),
            covers(s.confidence_interval(), truth).mean(),
            covers(mean, 0),
        ]

    return [name, *repeat(name, trial, series).mean(axis=0)]


def report(series: int, spread: Spread = map) -> str:
    header = [f"Model, n = {N:,}", "Band", "Its width", "Pointwise", "Interval for the mean"]
    return table(header, spread(partial(row, series=series), NAMES), series)
