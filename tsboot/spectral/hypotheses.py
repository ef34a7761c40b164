"""Tests of a conjectured spectrum."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import autoregression
from ..arrays import Array
from ..core import lags
from ..engine import Runner
from ..inference.confidence import quantile
from ..inference.hypothesis import upper_pvalue
from ..options import stream
from ..results import Result, frame, plain
from ..sampling import Sampling
from . import criteria, theory
from .bands import Errors
from .correlations import Correlations
from .grid import Grid
from .setting import Setting
from .signals import runs

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class SpectrumTest(Result):
    """What `Spectrum.test` returns. It rejects where ``null_density`` leaves ``low`` to ``high``."""

    statistic: float
    pvalue: float
    null: str
    frequencies: Array
    density: Array
    null_density: Array
    low: Array
    high: Array
    confidence_level: float
    n: int
    seed: int
    _sampling: Sampling

    @property
    def _outside(self) -> Any:
        return (self.null_density < self.low) | (self.null_density > self.high)

    @property
    def offending_frequencies(self) -> Array:
        """Where the conjecture lies outside the band."""
        return self.frequencies[self._outside]

    def __repr__(self) -> str:
        where = runs(self.frequencies, self._outside, self._sampling)
        return (
            f"Test of the null that the spectrum is {self.null}, n = {self.n:,}\n"
            f"statistic {self.statistic:.4g}, p-value {self.pvalue:.3g}, seed={self.seed}\n"
            f"Outside the {100 * self.confidence_level:g}% band: {where}"
        )

    def _columns(self) -> dict[str, Array]:
        return {key: getattr(self, key) for key in ("density", "null_density", "low", "high")}

    def to_dict(self) -> dict[str, Any]:
        keys = (
            "n",
            "seed",
            "statistic",
            "pvalue",
            "null",
            "confidence_level",
            "frequencies",
            "offending_frequencies",
        )
        return plain(**{key: getattr(self, key) for key in keys}, **self._columns())

    def to_frame(self) -> "pd.DataFrame":
        return frame({"frequency": self.frequencies, **self._columns(), "offends": self._outside}).set_index(
            "frequency"
        )

    def plot(self, ax: Any = None) -> Any:
        """The estimate and its band, with the conjecture."""
        from ..plots import spectra

        band = {f"{100 * self.confidence_level:g}% simultaneous band": (self.low, self.high)}
        ax = spectra.density(ax, self.frequencies, self.density, band, self._sampling)
        return spectra.conjecture(
            ax, self.frequencies, self.null_density, self._outside, self.null, self._sampling
        )


def best_shift(errors: Errors, frequencies: Array, misfit: Array) -> float:
    """The constant to take from log(estimate / f0) that makes its largest score least, by bisection."""
    low, high = misfit.min() - 20, misfit.max() + 20
    for _ in range(60):
        scores = errors.score(frequencies, misfit - (middle := (low + high) / 2))
        low, high = (middle, high) if scores.max() > -scores.min() else (low, middle)
    return float(low)


def red_noise(
    setting: Setting, span: tuple[float, float], level: float, count: int, runner: Runner, sampling: Sampling
) -> SpectrumTest:
    """Is there more power anywhere than a fitted AR(1) has?

    It is one-sided, on the Bartlett estimate of that model's residuals. The draws lose what the fit used
    up, and take their maximum over the whole span, as the search for a peak does.
    """
    model, n = autoregression.fit(setting.x[:, None], 1), len(setting.x)
    residuals, coefficient = model.residuals[:, 0], model.coefficients[:, 0, 0]
    reach = int(np.clip(np.ceil(setting.smoother.window.lag) - 1, 2, n - 3))
    found = Correlations.of(residuals, reach, theory.fit_directions(coefficient, np.ones(1), reach))
    frequencies, table, errors = criteria.bartlett_ripple(found)
    inside = Grid(frequencies).covering(span)
    frequencies, table, errors = frequencies[inside], np.ascontiguousarray(table[:, inside]), errors[inside]
    task = found.draws(stream(setting.seed, "red noise")).then(
        lambda r: (lags.combine(r, table) / errors).max(axis=1)
    )
    draws, excess = runner.run(task, count), (found.observed @ table)[0]
    statistic, limit = float((excess / errors).max()), quantile(np.sort(draws)[:, None], level)
    null = 2 * np.mean(residuals**2) / Grid(frequencies).gain(coefficient) / sampling.rate
    density = null * np.maximum(1 + excess, 1e-3)
    words = f"red noise, AR(1) {coefficient[0]:.2f}"
    band = density / (1 + limit * errors), np.full_like(density, np.inf)
    pvalue = float(upper_pvalue(draws, statistic))
    return SpectrumTest(
        statistic,
        pvalue,
        words,
        frequencies * sampling.rate,
        density,
        null,
        *band,
        level,
        n,
        setting.seed,
        sampling,
    )
