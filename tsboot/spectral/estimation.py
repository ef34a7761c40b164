"""`spectrum`."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..core import Array, ArrayLike
from ..data import (
    SHORTEST,
    Axis,
    Data,
    Rng,
    checked_frequencies,
    choice,
    documented,
    number,
    sampling_for,
    timing,
)
from ..engine import Executor, Runner, run_options
from ..errors import InputError
from ..resampling.by_column import ByColumn, InTurn, per_column, series_or_table
from .analysis import FixedAnalysis, LocalAnalysis
from .bands import methods
from .density.lag_windows import SHAPES, usual_lag
from .density.smoothing import DETRENDS, detrended
from .features.removal import asked_lines
from .result import Run, Spectrum

_FEW_RESAMPLES = 10_000  # with more, most of the time is in kernels, and threads pay


def detrended_on_grid(data: Data, detrend: str) -> Array:
    """Shaped (column, time), with NaN at the gaps."""
    rest = detrended(data.values.T, choice("detrend", detrend, DETRENDS), data.times.places)
    return replace(data, values=rest.T).on_grid().T


def varying_part(data: Data, detrend: str) -> Array:
    """The same, which must not be mere rounding."""
    rest = detrended_on_grid(data, detrend)
    if detrend == "linear" and np.any(np.nanstd(rest, axis=1) <= 1e-14 * np.abs(data.values).max(axis=0)):
        raise InputError("The series is a straight line, so detrending leaves nothing. Check the column.")
    return np.ascontiguousarray(rest)


def given_lag(lag: float | None, n: int) -> float:
    if lag is None:
        return usual_lag(n)
    if not 1 <= number("lag", lag) <= n:
        raise InputError(f"lag={lag} does not fit n={n} points. Give a lag from 1 to {n}, or leave it out.")
    return int(lag) if lag == int(lag) else float(lag)


@series_or_table
@documented
def spectrum(
    x: ArrayLike,
    *,
    fs: float | None = None,
    times: Any = None,
    lines: str | bool | ArrayLike = "auto",
    window: str = "auto",
    lag: float | str | None = None,
    prewhiten: bool = True,
    detrend: str = "constant",
    method: str = "auto",
    length: int | None = None,
    frequencies: ArrayLike | None = None,
    n_resamples: int = 999,
    rng: Rng = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
    nan_policy: str = "raise",
    axis: Axis = None,
) -> Spectrum | ByColumn[Spectrum]:
    """Estimate the spectral density, with its lines and peaks, pointwise intervals and a simultaneous band.

    Parameters
    ----------
    x
        A series of at least 16 points, or a table of them.
    fs
        Samples in a unit of time. By default it comes from a regular time index, or is 1.
    times
        The time of each row, in any order: numbers, dates or durations. By default they come from the index.
        If they are uneven, the spectrum ends at the highest frequency that they support, and fs is twice
        that. Lines are sought far above it too. ``fs``, ``method``, ``lag`` and ``prewhiten=False`` are for
        even times: with one of them an uneven index is taken as even, with a warning.
    lines
        "auto" searches for tones and strict cycles, and finds a false one in about 1% of series. False turns
        the search off, and a list names their exact frequencies. The band is for the continuum beneath them.
        A method other than "local" takes out only lines that are named, and warns of any that it finds.
    window
        "bartlett", "parzen", "tukey_hanning" or "quadratic_spectral". "auto" takes Parzen's for "local", and
        Bartlett's for the other methods.
    lag
        The window's width M. By default 2·n^(1/3); "auto" chooses it from the data. With ``method="local"``
        it is the M where the spectrum shows no detail.
    prewhiten
        Apply the window to the residuals of a fitted autoregression and undo that filter afterwards,
        which removes most of the window's bias. False gives the textbook estimate.
    detrend
        What is removed first: the mean ("constant") or a straight line ("linear").
    method
        "local" lets the resolution vary with frequency. These use one window everywhere, and differ in how
        the bands are made: "ar_residual", "subsampling", "blocks_of_blocks", "periodogram", "norgaard",
        "norgaard_simple" and "chi2". "auto" takes "local", or "ar_residual" if you give a ``lag`` or
        ``prewhiten=False``.
    length
        Of a subsample or a block, for the two methods that have one. By default about √n.
    frequencies
        Where to give the results. By default an even grid from 0 to fs/2 that resolves the sharpest peak.

    Returns
    -------
    Spectrum
        For a table of several columns, a `ByColumn` of them.

    Notes
    -----
    The "local" estimate takes out the lines (see `Spectrum.lines`), and whitens the rest with an
    autoregression a[1], ..., a[p]. That is fitted by Burg's method, and its order is BIC's, or reaches a
    seasonal lag that stands out. With I the periodogram of the residuals, tapered over 5% at each end,

        density(f) = (2 / fs) · (mean of I around f) / |1 - Σ a[k]·exp(-2πifk / fs)|².

    The mean is weighted by the window's transform. Its bandwidth is fs / (1.25·n^(1/3)) where there is no
    detail. It is finer at frequency 0, at the filter's peaks and dips, and wherever the mean of I at some
    scale differs significantly from the mean eight times as widely around.

    The band works on the signed root deviance of r = estimate / spectrum, which is nearly normal however
    few ordinates are averaged:

        z = sign(r - 1) · √(2·(r - 1 - log r)).

    A replicate of z is Gaussian noise smoothed by the same windows, less its mean, plus a draw of the overall
    level's error from a block bootstrap-t of the squared residuals. The band holds each spectrum with
    |z| ≤ c·se(f), where c is the quantile of the replicates' largest |z| / se. It is widened to span the band
    of a finer estimate, which follows detail that is only suspected, and lowered where leakage may fill a
    dip. A feature that is too narrow and faint to leave a trace in the record can lie outside it.

    Gaps are filled with their mean under an autoregression that is fitted by EM, and I is divided by the
    share g(f) of its expectation that then remains. If κ(f) is the share of the Fisher information that is
    left at the local bandwidth, the mean of I has κ / g² times its usual variance, and shows κ / g of any
    departure from the model. The estimate and its band undo that. The other methods analyse one draw of the
    missing values, and multiply their errors by √(1/κ + 1 - κ).

    At uneven times, a smooth spectrum M(f) in continuous time is fitted by Vecchia's likelihood. The series
    is weighted by the inverse of its covariance, and I is divided by its mean over series that are drawn from
    M at the same times. That ratio is smoothed and bounded as with gaps, and multiplies M. Independent noise
    of variance σ² counts as 2·σ² times the mean step. The limit is the highest frequency at which leakage and
    aliases are each under about 45% of I (less in a short record), and is at most the mean Nyquist frequency.
    The red-noise test fits an AR(1) in continuous time, and takes the highest mean of its innovations'
    periodogram over windows of several widths. Its surrogates have the same times and the same innovations
    with random signs, and are fitted and searched in the same way.

    "ar_residual" repeats the whole estimate on series from a fitted autoregression. The other methods hold
    the filter fixed: "subsampling" follows Politis (1998), "blocks_of_blocks" Politis, Romano and Lai (1992),
    "periodogram" Franke and Härdle (1992), and the two of "norgaard" Norgaard (1992). Their bands hold each
    spectrum with |z / se + se / 3| ≤ c, where

        se(f)² = a·2 / n + b·(v(f) - 2 / n).

    Here v is the large-sample variance of r for Gaussian noise, with the fitting of the filter and the choice
    of its order (Buckland, Burnham and Augustin, 1997). The factors a and b are the replicates' variance, in
    their overall level and in the rest, over what the scheme is expected to give on such noise. And c is a
    quantile of the replicates' most extreme errors, corrected by Rice's (1944) formula for the estimate's
    roughness, and by Student's law for the noise in a and b. "chi2" takes the χ² law with 2 / v degrees of
    freedom, and Rice's formula alone.

    References
    ----------
    Buckland, Burnham and Augustin (1997). Model selection: an integral part of inference. Biometrics 53,
        603-618.
    Franke and Härdle (1992). On bootstrapping kernel spectral estimates. Ann. Statist. 20, 121-145.
    Norgaard (1992). Resampling stochastic processes using a bootstrap approach. Lecture Notes in Economics
        and Mathematical Systems 376, 181-185.
    Politis (1998). Computer-intensive methods in statistical analysis. IEEE Signal Proc. Mag., January,
        39-55.
    Politis, Romano and Lai (1992). Bootstrap confidence bands for spectra and cross-spectra. IEEE Trans.
        Signal Proc. 40, 1206-1215.
    Rice (1944). Mathematical analysis of random noise. Bell System Tech. J. 23, 282-332.
    Vecchia (1988). Estimation and model identification for continuous spatial processes. J. Royal Statist.
        Soc. B 50, 297-312.

    Examples
    --------
    >>> import tsboot
    >>> s = tsboot.spectrum(tsboot.read_series("examples/data/sunspots.csv"), rng=0)
    >>> low, high = s.confidence_band(0.95)
    >>> round(1 / s.peak().estimate), s.frequency_unit
    (11, 'cycles/year')
    """
    fixed = lag is not None or not prewhiten
    chosen = methods.chosen(method, fixed, length)
    timed = timing(times, fs, even=fixed or method != "auto")
    kind = LocalAnalysis if chosen == "local" else FixedAnalysis
    if choice("window", window, ("auto", *SHAPES)) == "auto":
        window = kind.default_window
    if isinstance(lag, str):
        choice("lag", lag, ("auto",))
    choice("detrend", detrend, DETRENDS)
    count, seed, runner = run_options(n_resamples, rng, workers, executor, progress)

    def analyse(data: Data, seed: int, runner: Runner) -> tuple[Spectrum, list[str]]:
        sampling, found = sampling_for(data, fs)
        run = Run(data.name, sampling, detrend, bool(prewhiten), seed, count, runner.later())
        if data.times.instants is not None:
            if chosen != "local" or fixed:
                raise InputError(
                    "The times are uneven, and a named method, a lag or no prewhitening is for even ones. "
                    "Leave that option out."
                )
            from .uneven import analysis as uneven  # it is slow to import

            return uneven.spectrum(data, run, lines, window, frequencies, runner)
        series = varying_part(data, detrend)[0]
        width = lag if lag is None or isinstance(lag, str) else given_lag(lag, len(series))
        grid = None if frequencies is None else checked_frequencies("frequencies", frequencies, sampling)
        analysis = kind(run, chosen, window, width, length, grid, runner)
        asked = asked_lines("lines", lines, sampling, len(series))
        result, warnings = analysis.spectrum(series, asked, data)
        return result, found + warnings

    light = chosen == "local" and count <= _FEW_RESAMPLES
    return per_column(x, InTurn(analyse, light), SHORTEST, nan_policy, axis, seed, runner, timed)
