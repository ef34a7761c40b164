"""`spectrum` and `periodogram`."""

from typing import Any

import numpy as np

from .. import fourier, options
from ..arrays import Array
from ..engine import Runner
from ..errors import InputError, warn
from ..inputs import Data, as_data
from ..options import Rng
from . import diagnostics
from .bands import methods
from .columns import per_column
from .density import theory
from .density.filters import Filters
from .density.lag_windows import SHAPES, LagWindow, usual_lag
from .density.setting import Setting
from .density.smoothing import DETRENDS, Smoother, detrended
from .grid import Grid
from .result import Spectrum
from .signals import checked_frequencies, sampling_for

SHORTEST = 16


def periodogram(
    x: Any, *, fs: float | None = None, detrend: str = "constant", nan_policy: str = "raise"
) -> tuple[Array, Array]:
    """``frequencies, density``, equal to `scipy.signal.periodogram`'s. A table gives several columns.

    >>> import numpy as np, tsboot
    >>> frequencies, density = tsboot.periodogram(np.sin(np.arange(100) * np.pi / 5), fs=50)
    >>> float(frequencies[density.argmax()])
    5.0
    """
    data = as_data(x, name="x", nan_policy=nan_policy)
    sampling, found = sampling_for(data, fs)
    rows = detrended(data.values.T, options.choice("detrend", detrend, DETRENDS))
    density = fourier.power(rows) / (data.n * sampling.rate)
    density[:, 1 : (data.n + 1) // 2] *= 2
    warn(found)
    return Grid.uniform(data.n).frequencies * sampling.rate, data.container.wrap_batch(density.T)


def varying_part(values: Array, detrend: str) -> Array:
    """The detrended rows of a batch, which must not be mere rounding."""
    rest = detrended(values, options.choice("detrend", detrend, DETRENDS))
    if detrend == "linear" and np.any(rest.std(axis=-1) <= 1e-14 * np.abs(values).max(axis=-1)):
        raise InputError("The series is a straight line, so detrending leaves nothing. Check the column.")
    return rest


def given_lag(lag: Any, n: int) -> float:
    if lag is None:
        return usual_lag(n)
    if not 1 <= options.number("lag", lag) <= n:
        raise InputError(f"lag={lag} does not fit n={n} points. Give a lag from 1 to {n}, or leave it out.")
    return int(lag) if lag == int(lag) else float(lag)


def spectrum(
    x: Any,
    *,
    fs: float | None = None,
    window: str = "bartlett",
    lag: float | str | None = None,
    prewhiten: bool = True,
    detrend: str = "constant",
    method: str = "auto",
    length: int | None = None,
    frequencies: Any = None,
    n_resamples: int = 999,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    nan_policy: str = "raise",
) -> Spectrum | Any:
    """Estimate the spectral density, with pointwise intervals and a simultaneous band.

    Returns a `Spectrum`; for a table, a `ByColumn` of them.

    Parameters
    ----------
    fs
        Samples in a unit of time. By default it comes from a regular time index, or is 1.
    window
        "bartlett", "parzen", "tukey_hanning" or "quadratic_spectral".
    lag
        The window's width M. By default 2·n^(1/3); "auto" chooses it from the data.
    prewhiten
        Apply the window to the residuals of a fitted autoregression and undo that filter afterwards,
        which removes most of the window's bias. False gives the textbook estimate.
    detrend
        "constant" or "linear".
    method
        How the bands are made: "ar_residual", which "auto" takes, "subsampling", "blocks_of_blocks",
        "periodogram", "norgaard", "norgaard_simple" or "chi2".
    length
        Of a subsample or a block, for the two methods that have one. By default about √n.
    frequencies
        Where to give the results. By default an even grid from 0 to fs/2 that resolves the sharpest peak.

    Examples
    --------
    >>> import tsboot
    >>> s = tsboot.spectrum(tsboot.read_series("examples/data/sunspots.csv"), rng=0)
    >>> low, high = s.confidence_band(0.95)
    >>> round(1 / s.peak().estimate), s.frequency_unit
    (11, 'cycles/year')
    """
    options.choice("window", window, SHAPES)
    count = options.resample_count(n_resamples)

    def analyse(data: Data, seed: int, runner: Runner) -> tuple[Spectrum, list[str]]:
        sampling, found = sampling_for(data, fs)
        series = varying_part(data.values[:, 0], detrend)
        filters = Filters(series)
        model = filters.model()
        if isinstance(lag, str):
            options.choice("lag", lag, ("auto",))
            best = theory.best_lag(model.residuals[:, 0] if prewhiten else series, window)
            width: float = max(best, usual_lag(data.n)) if prewhiten else best
        else:
            width = given_lag(lag, data.n)
        smoother = Smoother(LagWindow(window, width, data.n), detrend, filters.highest if prewhiten else 0)
        setting = Setting(filters, model, smoother, seed)
        asked = None if frequencies is None else checked_frequencies("frequencies", frequencies, sampling)
        grid = setting.fine_grid if asked is None else Grid(asked / sampling.rate)
        chosen, block = methods.checked(method, length, setting)
        result = Spectrum(
            frequencies=grid.frequencies * sampling.rate if asked is None else asked,
            density=2 * setting.fit.on(grid)[0] / sampling.rate,
            method=chosen,
            length=block,
            _setting=setting,
            _errors=methods.errors(setting, chosen, block, count, runner),
            _sampling=sampling,
            _name=data.labels[0] if data.container.names else None,
            _count=count,
            _runner=runner.local(),
        )
        return result, found + diagnostics.of_spectrum(setting, result.method, sampling)

    return per_column(
        x, analyse, SHORTEST, nan_policy, options.seed_from(rng), Runner(workers, executor, progress)
    )
