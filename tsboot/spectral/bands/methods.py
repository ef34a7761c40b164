"""The ``method`` argument of `spectrum`."""

import math
from functools import partial

from ...engine import Runner
from ...errors import InputError
from ...options import choice, whole_number
from ..density import theory
from ..density.setting import Setting
from . import ar_residual, classical
from .errors import ChiSquared, Errors, Resampled, Widened

METHODS = (
    "ar_residual",
    "subsampling",
    "blocks_of_blocks",
    "periodogram",
    "norgaard",
    "norgaard_simple",
    "chi2",
)


def checked(method: str, length: int | None, setting: Setting) -> tuple[str, int | None]:
    """The method, and its block length if it has one, with automatic choices filled in."""
    method = METHODS[0] if choice("method", method, ("auto", *METHODS)) == "auto" else method
    if method not in ("subsampling", "blocks_of_blocks"):
        if length is not None:
            raise InputError(
                f'length={length} needs method="subsampling" or method="blocks_of_blocks". Leave it out.'
            )
        return method, None
    n = len(setting.whitened)
    if length is not None:
        return method, whole_number("length", length, 1, n // 2, remedy=f"so that n={n} rows hold two blocks")
    reach = math.ceil(min(setting.smoother.window.lag, n / 4)) if method == "blocks_of_blocks" else 0
    return method, max(math.isqrt(n), reach)


def errors(setting: Setting, method: str, length: int | None, count: int, runner: Runner) -> Errors:
    return Widened(_random_errors(setting, method, length, count, runner), *setting.allowance)


def _random_errors(setting: Setting, method: str, length: int | None, count: int, runner: Runner) -> Errors:
    grid, window = setting.grid, setting.smoother.window
    if method == "ar_residual":
        guard = partial(ar_residual.guarded, grid, setting.fit.order) if setting.fit.order else None
        return Resampled(grid, ar_residual.errors(setting), count, runner, biased=True, guard=guard)
    # The other methods hold the whitening filter fixed, so its own error is added from theory.
    inflation = theory.filter_inflation(setting.model, window, grid) if setting.smoother.prewhiten else 1.0
    if method == "chi2":
        return ChiSquared(grid, 2 / (theory.relative_variance(window, grid) * inflation**2), window.lag)
    if method == "subsampling" and length:
        task = classical.subsampling(setting, length)
        count = classical.windows(setting, length).count(len(setting.whitened))
    elif method == "blocks_of_blocks" and length:
        task = classical.blocks_of_blocks(setting, length)
    elif method == "periodogram":
        task = classical.periodogram_residuals(setting)
    else:
        task = classical.norgaard(setting, "simple" if method == "norgaard_simple" else "extended_circle")
    # Their mean is the estimate's own noise, smoothed. Windows overlap too much to give a centre or a scale.
    task = task.then(lambda roots: roots * inflation)
    return Resampled(grid, task, count, runner, biased=False, scaled=method != "subsampling")
