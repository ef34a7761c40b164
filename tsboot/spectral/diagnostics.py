"""Reasons to doubt a spectrum, in plain words."""

import numpy as np

from .. import fourier
from ..arrays import Array
from ..core import ar
from ..inference import symptoms
from ..inference.sieve import mean_error
from ..inputs import Data
from ..sampling import Sampling
from .density import theory
from .density.setting import Setting
from .features import peaks
from .grid import Grid

_FALSE_ALARM = 1e-5  # the chance that noise passes for a tone
_SEARCHED = 1 << 16  # points; a tone too faint to show in these is lost in the window anyway
_SMOOTHEST = 1e-11  # of the variance; with less left over by the filter, rounding shapes the estimate
_BURSTS = 0.3  # the relative standard error of the innovations' variance
_NOTCH = 4  # the factor by which the estimate is too high


def of_spectrum(setting: Setting, method: str, sampling: Sampling) -> list[str]:
    x, model, window = setting.x, setting.model, setting.smoother.window
    doubts = symptoms.drift(Data(x[:, None]))
    if (line := _tone(setting)) is not None:
        doubts.append(
            "The series holds a pure tone or a strict cycle at "
            f"{sampling.format_frequency(line * sampling.rate)}, or a peak too narrow for this record. "
            "A tone has no density, so the height there depends on the resolution and the band does not "
            "apply. Subtract the cycle to study the rest."
        )
    elif np.linalg.norm(model.residuals) ** 2 < _SMOOTHEST * (x @ x):
        doubts.append(
            "The series is predictable almost to rounding error, so the lowest densities are not reliable. "
            "If it is oversampled, decimate it."
        )
    else:
        doubts += symptoms.outliers(x) or _bursts(setting) or _notch(setting, sampling)
    if not setting.smoother.prewhiten:
        bias = np.abs(theory.smoothing_bias(model, window, setting.grid))
        limit = (
            np.log(10)
            if method == "ar_residual"
            else 2 * np.sqrt(theory.relative_variance(window, setting.grid))
        )
        if np.any(bias > limit):
            doubts.append(
                "Without prewhitening the window blurs this spectrum, by a factor of up to "
                f"{np.exp(bias.max()):.3g}, so the estimate is biased and its band may not cover. Leave "
                "prewhiten on, or raise lag."
            )
    if np.any(setting.grid.even(setting.fit.weighted) < -1e-12 * setting.fit.weighted[0, 0]):
        doubts.append(
            f"The {window.shape} window gives a negative estimate at some frequencies, which is shown as "
            'almost 0. Use window="parzen" or "bartlett".'
        )
    return doubts


def _bursts(setting: Setting) -> list[str]:
    """The error in the overall level is large, and lasting changes of volatility are the cause."""
    power = setting.model.residuals[:, 0] ** 2
    error = mean_error(power)
    if error <= _BURSTS * power.mean() or error <= 2 * power.std() / np.sqrt(len(power)):
        return []
    return [
        "The power comes in bursts or drifts, so the series may not be stationary, and the band is very "
        "wide. Analyse a steady stretch."
    ]


def _notch(setting: Setting, sampling: Sampling) -> list[str]:
    frequencies, bias = setting.allowance
    if bias.max() <= np.log(_NOTCH):
        return []
    where = sampling.format_frequency(frequencies[bias.argmax()] * sampling.rate)
    return [
        f"The spectrum has a dip at {where} that is too narrow for this record, as differencing or a notch "
        f"filter gives. The estimate there is about {np.exp(bias.max()):.2g} times too high, and the band "
        "may miss although it was widened."
    ]


def _tone(setting: Setting) -> float | None:
    """The frequency of a line: a peak that the record cannot resolve, or a sinusoid that improves the fit."""
    model, n = setting.model, len(setting.x)
    roots = np.roots(np.append(1, -model.coefficients[:, 0, 0]))
    cycles = roots[np.abs(np.angle(roots)) > 4 * np.pi / n]
    if len(cycles) and n * (1 - np.abs(cycles).max()) < 1:
        return float(np.abs(np.angle(cycles[np.abs(cycles).argmax()])) / (2 * np.pi))
    x = setting.x[:_SEARCHED]
    frequency, n = _sharpest(x), len(x)
    angles = 2 * np.pi * frequency * np.arange(n)
    waves = np.column_stack([np.ones(n), np.cos(angles), np.sin(angles)])
    rest = x - waves @ np.linalg.lstsq(waves, x)[0]
    partials = ar.burg(np.array([x - x.mean(), rest]), model.order)
    without, with_tone = np.log(np.var([x, rest], axis=1) + 1e-300) + np.log1p(-(partials**2)).sum(axis=1)
    return (
        frequency if n * (without - with_tone) > 2 * np.log(n / _FALSE_ALARM) and n * frequency > 2 else None
    )


def _sharpest(x: Array) -> float:
    """Where the tapered periodogram stands highest above the median of its stretch of frequencies."""
    grid = Grid.at_least(max(2 * len(x), 256))
    logs = np.log(fourier.power(x * np.hanning(len(x)), grid.size) + 1e-300)
    stretches = logs[:-1].reshape(-1, 128)
    top = max(int(np.argmax(stretches - np.median(stretches, axis=1, keepdims=True))), 1)
    return float(peaks.summit(grid.frequencies[top - 1 : top + 2], logs[None, top - 1 : top + 2])[0])
