"""`whiteness_test`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import options
from ..arrays import Array, Integers
from ..engine import Runner
from ..errors import InputError
from ..inference.confidence import quantile
from ..inference.hypothesis import upper_pvalue
from ..inputs import Data
from ..options import Rng
from ..results import Result, frame, plain
from ..sampling import Sampling
from . import criteria, residuals
from .columns import per_column
from .correlations import Correlations
from .signals import runs, sampling_for

if TYPE_CHECKING:
    import pandas as pd

_LEVEL = 0.05  # at which the verdict is worded and offenders are named


@dataclass(frozen=True, eq=False)
class _Curve:
    name: str
    frequencies: Array
    values: Array
    limit: float


@dataclass(frozen=True, eq=False, repr=False)
class WhitenessTest(Result):
    """What `whiteness_test` returns. ``limits`` bound all the ``autocorrelations`` at once, at 5%."""

    statistic: float
    pvalue: float
    method: str
    n: int
    seed: int
    n_resamples: int
    fitted_parameters: int
    length: int  # of the blocks that share a sign
    lags: Integers
    autocorrelations: Array
    limits: Array
    offending_lags: Integers
    _curve: _Curve | None
    _sampling: Sampling

    null = "no correlation"  #: weaker than independence, so changing volatility is no reason to reject

    @property
    def offending_frequencies(self) -> Array:
        """Where a test over frequencies leaves its 5% limits."""
        curve = self._curve
        return np.empty(0) if curve is None else curve.frequencies[np.abs(curve.values) > curve.limit]

    @property
    def verdict(self) -> str:
        words = "not white" if self.pvalue <= _LEVEL else "consistent with white noise"
        return f"{words} (p {'≤' if self.pvalue * (self.n_resamples + 1) < 2.5 else '='} {self.pvalue:.3g})"

    def __repr__(self) -> str:
        lines = [
            f"Whiteness: {self.verdict}, n = {self.n:,}",
            f"Null: {self.null} at lags 1 to {len(self.lags)}; the volatility may change",
            f"Method: {self.method}, statistic {self.statistic:.4g}",
        ]
        if len(self.offending_lags):
            shown = [f"{lag} ({self.autocorrelations[lag - 1]:+.2f})" for lag in self.offending_lags]
            lines.append(f"Offending lags: {', '.join(shown[:8])}{', ...' * (len(shown) > 8)}")
        if (curve := self._curve) is not None and len(self.offending_frequencies):
            where = runs(curve.frequencies, np.abs(curve.values) > curve.limit, self._sampling)
            lines.append(f"The {curve.name} leaves its limits at: {where}")
        fitted = f"fitted_parameters={self.fitted_parameters}, " * (self.fitted_parameters > 0)
        lines.append(
            f"Settings: {fitted}length={self.length}, n_resamples={self.n_resamples}, seed={self.seed}"
        )
        return "\n".join(lines)

    def _brief(self) -> dict[str, Any]:
        return {"n": self.n, "statistic": self.statistic, "p-value": self.pvalue}

    def to_dict(self) -> dict[str, Any]:
        keys = "n seed statistic pvalue null method n_resamples fitted_parameters length"
        offenders = ("lags", "autocorrelations", "limits", "offending_lags", "offending_frequencies")
        return plain(**{key: getattr(self, key) for key in (*keys.split(), *offenders)})

    def to_frame(self) -> "pd.DataFrame":
        offends = np.isin(self.lags, self.offending_lags)
        columns = {"lag": self.lags, "autocorrelation": self.autocorrelations, "limit": self.limits}
        return frame(columns | {"offends": offends}).set_index("lag")

    def plot(self, ax: Any = None) -> Any:
        """The autocorrelations, or the curve over frequencies where that is what the test turned on."""
        from ..plots import spectra

        curve, title = self._curve, self.verdict[0].upper() + self.verdict[1:]
        by_lags = len(self.offending_lags) or (" and " in self.method and not len(self.offending_frequencies))
        if curve is None or by_lags:
            return spectra.correlogram(ax, self.autocorrelations, self.limits, self.offending_lags, title)
        return spectra.departure(
            ax, curve.frequencies, curve.values, curve.limit, curve.name, self._sampling, title
        )


def _lag_count(lags: int | None, n: int, fitted: int, longest_fitted: int) -> int:
    if lags is None:
        lags = min(max(min(int(10 * np.log10(n)), n // 4), longest_fitted and longest_fitted + 5), n // 2)
    count = options.whole_number("lags", lags, 1, n - 2)
    if count <= fitted:
        raise InputError(
            f"lags={count} leaves nothing to test after {fitted} fitted parameters. Use more lags than that, "
            "which needs a long enough series."
        )
    return count


def _combined(scores: Array) -> tuple[Array, Array]:
    """From scores (draw, criterion), with the data's first, to one score for each draw and the 5% limits.

    Several criteria are combined by the smallest of their p-values.
    """
    ordered = np.sort(scores, axis=0)
    if scores.shape[1] == 1:
        return scores[:, 0], quantile(np.sort(scores[1:], axis=0), 1 - _LEVEL)
    ranks = np.column_stack(
        [np.searchsorted(o, s * (1 - 1e-12)) for o, s in zip(ordered.T, scores.T, strict=True)]
    )
    highest = ranks.max(axis=1)
    critical = int(quantile(np.sort(highest[1:])[:, None].astype(float), 1 - _LEVEL)[0])
    return -np.log10(1 - highest / len(scores)), ordered[critical]


def one_series(
    data: Data,
    found: Correlations,
    method: str,
    fitted: int,
    sampling: Sampling,
    count: int,
    seed: int,
    runner: Runner,
) -> WhitenessTest:
    chosen = [make(found) for make in criteria.METHODS[method]]
    measures = [criteria.largest_lag(found), *chosen]

    def measure(correlations: Array) -> Array:
        return np.column_stack([criterion(correlations) for criterion in measures])

    scores = np.vstack([measure(found.observed), runner.run(found.draws(seed).then(measure), count)])
    combined, limits = _combined(scores[:, 1:])
    pvalue = float(upper_pvalue(combined[1:], combined[0]))
    lag_limit = limits[0] if method == "auto" else _combined(scores[:, :1])[1][0]
    sizes, lags = np.abs(found.observed[0]) / found.errors, np.arange(1, len(found.values) + 1)
    offends = sizes > lag_limit
    if method == "portmanteau" and not offends.any():  # many small ones: name the largest contributors
        offends = sizes >= min(2, sizes.max())
    last, curve = chosen[-1], None
    if last.frequencies is not None:
        curve = _Curve(last.name, last.frequencies * sampling.rate, last.curve(found.observed)[0], limits[-1])
        offends &= method == "auto"
    name = " and ".join(criterion.name for criterion in chosen)
    settings = data.n, seed, count, fitted, found.length
    offenders = lags[offends & (pvalue <= _LEVEL)]
    return WhitenessTest(
        float(combined[0]),
        pvalue,
        name,
        *settings,
        lags,
        found.values,
        lag_limit * found.errors,
        offenders,
        curve,
        sampling,
    )


def whiteness_test(
    x: Any,
    *,
    method: str = "auto",
    lags: int | None = None,
    fitted_parameters: int = 0,
    fs: float | None = None,
    n_resamples: int = 9999,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    nan_policy: str = "raise",
) -> Any:
    """Test whether a series is uncorrelated. Every method stays valid under changing volatility.

    Returns a `WhitenessTest`; for a table, a `ByColumn` of them.

    Parameters
    ----------
    x
        A series, a table of them, or a fitted statsmodels model, whose residuals are tested with allowance
        for its AR and MA coefficients.
    method
        "max_lag", "portmanteau", "cumulative_periodogram" or "band". "auto" combines the first and the
        third, and its statistic is -log10 of the smaller of their p-values.
    lags
        Lags 1 to this are tested. By default 10·log10(n), and at most n / 4.
    fitted_parameters
        How many AR and MA coefficients were fitted to give these residuals. The model itself is better,
        since a bare count can only leave that many of the first lags out.

    Examples
    --------
    >>> import numpy as np, tsboot
    >>> noise = np.random.default_rng(0).normal(size=500)
    >>> tsboot.whiteness_test(noise[12:] + 0.4 * noise[:-12], rng=1).offending_lags
    array([12])
    """
    options.choice("method", method, criteria.METHODS)
    count, fitted = (
        options.resample_count(n_resamples),
        options.whole_number("fitted_parameters", fitted_parameters, 0),
    )
    filters: list[residuals.Filter] = [(np.zeros(fitted), np.arange(1.0, fitted + 1))] * (fitted > 0)
    if residuals.is_fitted_model(x):
        x, own = residuals.residuals_of(x)
        filters = own or filters
    fitted = sum(len(at) for _, at in filters)
    longest = max((len(tail) for tail, _ in filters), default=0)

    def analyse(data: Data, seed: int, runner: Runner) -> tuple[WhitenessTest, list[str]]:
        sampling, doubts = sampling_for(data, fs)
        values, reach = data.values[:, 0], _lag_count(lags, data.n, fitted, longest)
        found = Correlations.of(values - values.mean(), reach, residuals.directions(filters, reach))
        if count + 1 < 1 / _LEVEL:
            doubts.append(f"{count} resamples are too few to reject at 5%. Use at least 199.")
        return one_series(data, found, method, fitted, sampling, count, seed, runner), doubts

    return per_column(x, analyse, 8, nan_policy, options.seed_from(rng), Runner(workers, executor, progress))
