"""Reasons to doubt a spectrum, in plain words."""

import numpy as np

from .. import fourier
from ..inference import diagnostics
from ..inputs import Data
from ..sampling import Sampling
from . import theory
from .setting import Setting

_FALSE_ALARM = 1e-4  # the chance that noise passes for a tone
_SEARCHED = 1 << 18  # points; a tone too faint to show in these is lost in the window anyway
_SMOOTHEST = 1e-11  # of the variance; with less left over by the filter, rounding shapes the estimate


def of_spectrum(setting: Setting, method: str, sampling: Sampling) -> list[str]:
    x, model, window = setting.x, setting.model, setting.smoother.window
    doubts = diagnostics.drift(Data(x[:, None]))
    if (line := _tone(setting)) is not None:
        doubts.append(
            f"The series holds a pure tone or a strict cycle at {sampling.format_frequency(line * sampling.rate)}, "
            "or a peak too narrow for this record. A tone has no density, so the height there depends on the "
            "resolution and the band does not apply. Subtract the cycle to study the rest."
        )
    elif np.linalg.norm(model.residuals) ** 2 < _SMOOTHEST * (x @ x):
        doubts.append(
            "The series is predictable almost to rounding error, so the lowest densities are not reliable. "
            "If it is oversampled, decimate it."
        )
    if not setting.smoother.prewhiten:
        bias = np.abs(theory.smoothing_bias(model, window, setting.grid))
        limit = (
            np.log(10)
            if method == "ar_residual"
            else 2 * np.sqrt(theory.relative_variance(window, setting.grid))
        )
        if np.any(bias > limit):
            doubts.append(
                f"Without prewhitening the window blurs this spectrum, by a factor of up to {np.exp(bias.max()):.3g}, "
                "so the estimate is biased and its band may not cover. Leave prewhiten on, or raise lag."
            )
    if np.any(setting.grid.even(setting.fit.weighted) < -1e-12 * setting.fit.weighted[0, 0]):
        doubts.append(
            f"The {window.shape} window gives a negative estimate at some frequencies, which is shown as almost "
            '0. Use window="parzen" or "bartlett".'
        )
    return doubts


def _tone(setting: Setting) -> float | None:
    """The frequency of a line: a spike that the model leaves in its residuals, or a peak it cannot resolve."""
    model, n = setting.model, len(setting.x)
    roots = np.roots(np.append(1, -model.coefficients[:, 0, 0]))
    cycles = roots[np.abs(np.angle(roots)) > 4 * np.pi / n]
    if len(cycles) and n * (1 - np.abs(cycles).max()) < 1:
        return float(np.abs(np.angle(cycles[np.abs(cycles).argmax()])) / (2 * np.pi))
    n = min(n, _SEARCHED)
    size = 1 << (n - 1).bit_length()
    power = fourier.power(model.residuals[:n, 0], size)[:-1]
    top = int(power.argmax())
    if top > 2 * size / n and power[top] > np.log(n / _FALSE_ALARM) * power.mean():
        return top / size
    return None
