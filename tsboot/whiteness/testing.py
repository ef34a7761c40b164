"""`whiteness_test`."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..core import Array, ArrayLike
from ..data import (
    MOST_ORDER,
    Axis,
    Container,
    Data,
    Fitted,
    Rng,
    TimeAxis,
    check_varies,
    checked_rows,
    choice,
    documented,
    is_fitted,
    unpack,
    whole_number,
)
from ..data.fitted.residuals import var_slopes
from ..data.options import level
from ..engine import Executor, run_options
from ..errors import InputError
from ..resampling.by_column import ByColumn, each_column, per_column, series_or_table
from . import analysis, criteria, residuals
from .result import WhitenessTest

_SHORTEST = 8  # points, which give two lags to test
_UNTESTED = (
    "Each column is tested against its own past only. joint=True also tests whether one leads another."
)
_UNTESTED_OF_VAR = (
    "Not tested: whether one residual leads another, which is how a VAR's missing lags often show.\n"
    "Nor are its coefficients allowed for, so these p-values tend to be too large. joint=True does both."
)


def _table(values: Array, container: Container, name: str, times: TimeAxis, nan_policy: str) -> Data:
    """Checked for a joint test."""
    data = checked_rows(values, container, name, nan_policy, _SHORTEST, times)
    width = len(data.labels)
    if len(set(data.labels)) < width:
        raise InputError(
            f"{name} has columns of the same name, so pairs could not be told apart. Rename them."
        )
    for label, column in zip(data.labels, data.values.T, strict=True):
        check_varies(Data(column[:, None]), f"Column {label!r} of {name}" if width > 1 else name)
    return data


@series_or_table
@documented
def whiteness_test(
    x: ArrayLike | Fitted,
    *,
    method: str = "auto",
    lags: int | None = None,
    joint: bool = False,
    fitted_parameters: int = 0,
    confidence_level: float = 0.95,
    fs: float | None = None,
    n_resamples: int = 9999,
    rng: Rng = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
    nan_policy: str = "raise",
    axis: Axis = None,
) -> WhitenessTest | ByColumn[WhitenessTest]:
    """Test whether a series is uncorrelated. Every method stays valid under changing volatility.

    Parameters
    ----------
    x
        A series, a table of them, or a fit from statsmodels or arch, whose standardised residuals are tested
        with allowance for its AR and MA coefficients.
    method
        "max_lag", "portmanteau", "cumulative_periodogram" or "band". "auto" combines the first and the
        third, and its statistic is -log10 of the smaller of their p-values.
    lags
        Lags 1 to this are tested. By default 10·log10(n), and at most n / 4. The limit is 10,000.
    joint
        Test a table's columns as one: no column is correlated with the past of any. Correlation at the same
        time is no departure from white noise. A row counts only if no column is missing. The coefficients of
        a fitted VAR or VECM are allowed for.
    fitted_parameters
        How many AR and MA coefficients were fitted to give these residuals; with ``joint``, the order of the
        VAR. The model itself is better, since a bare count can only leave that many of the first lags out.
    confidence_level
        Of the limits. The verdict, and what is named as offending, are those of a test at 1 minus this.
    fs
        Samples in a unit of time, for the offending frequencies. By default it comes from a regular time
        index, or is 1.

    Returns
    -------
    WhitenessTest
        For a table of several columns, a `ByColumn` of them, unless the test is ``joint``.

    Notes
    -----
    The products behind each autocorrelation r[k] are summed in blocks of about 1.25·n^(1/3) rows, so that
    r[k] = Σ B[j, k] over the blocks j. B is corrected for the bias of subtracting the mean, and the
    directions in which a fitted model has moved r are projected out (Box and Pierce, 1970). A replicate gives
    each block a random sign, which is the block wild bootstrap (Shao, 2011):

        r*[k] = Σ ±B[j, k].

    The variance se[k]² is the average of Σ B[j, k]² and its mean over the lags. With L lags and f in cycles
    per sample, the statistics are:

        max_lag                 max over k of |r[k]| / se[k]
        portmanteau             Σ (r[k] / se[k])²
        cumulative_periodogram  max over f of |(2/π)·Σ r[k]·sin(2πfk) / k|
        band                    max over f of |2·Σ (1 - k/(L + 1))·r[k]·cos(2πfk)| / se(f)

    A missing value counts as 0 in the products, whose sum is scaled up by the share of pairs that it lacks.
    The p-value is (1 + the number of replicates as large) / (1 + ``n_resamples``). "auto" calibrates the
    smaller of its two p-values on the same replicates.

    Random signs cannot imitate the skewed r[k] of rare events. Where a series is that skewed (for 0-or-1
    events, with fewer than about 10·√n of them), the replicates are random orders of its observed rows, and
    each r[k] is divided by its own standard error if that exceeds 1/√n (Romano and Tirlea, 2020). Unless most
    values are the lowest or the highest, as the zeros of counts are, the test must reject under random signs
    as well.

    In a joint test r[k] is a matrix, and all its entries share a block's sign. "max_lag" takes the largest
    over the pairs too. For the others the columns are first made uncorrelated at lag 0. "portmanteau" is then
    n·Σ tr(r[k]' r[0]⁻¹ r[k] r[0]⁻¹), "cumulative_periodogram" takes the norm of the integrated spectral
    matrix, and "band" the largest of that matrix's real and imaginary parts before integration. Where the
    columns or a VAR's coefficients are many for the rows, the replicates are scaled at each lag by what they
    lack on series that are simulated from the fit and fitted again.

    References
    ----------
    Box and Pierce (1970). Distribution of residual autocorrelations in autoregressive-integrated moving
        average time series models. J. Amer. Statist. Assoc. 65, 1509-1526.
    Romano and Tirlea (2020). Permutation testing for dependence in time series. arXiv:2009.03170.
    Shao (2011). A bootstrap-assisted spectral test of white noise under unknown dependence. J. Econometrics
        162, 213-224.

    Examples
    --------
    >>> import numpy as np, tsboot
    >>> noise = np.random.default_rng(0).normal(size=500)
    >>> tsboot.whiteness_test(noise[12:] + 0.4 * noise[:-12], rng=1).offending_lags
    array([12])
    """
    choice("method", method, ("auto", *criteria.METHODS))
    count, seed, runner = run_options(n_resamples, rng, workers, executor, progress)
    fitted = whole_number("fitted_parameters", fitted_parameters, 0, MOST_ORDER)
    filters: list[residuals.Filter] = [(np.zeros(fitted), np.arange(1.0, fitted + 1))] * (fitted > 0)
    slopes = None
    if is_fitted(fit := x):
        x, own = residuals.residuals_of(fit)
        filters = own or filters
        slopes = var_slopes(fit)
        nan_policy = "omit"  # the fit has allowed for its missing rows
    options = analysis.Options(method, lags, fs, level(confidence_level), count, filters, slopes)
    analyse = partial(analysis.run, options)
    if joint:
        prepare = partial(_table, nan_policy=nan_policy)
        return each_column(*unpack(x, "x", axis), prepare, analyse, nan_policy, seed, runner, together=True)
    result = per_column(x, analyse, _SHORTEST, nan_policy, axis, seed, runner)
    if isinstance(result, ByColumn):
        return replace(result, _note=_UNTESTED if slopes is None else _UNTESTED_OF_VAR)
    return result
