"""`unit_root_test`."""

import math
from typing import Any

import numpy as np

from .. import options
from ..arrays import Array
from ..core import regression
from ..engine import Runner, Task
from ..errors import InputError, warn
from ..inference.hypothesis import HypothesisTest, upper_pvalue
from ..inputs import as_signal
from ..options import Rng
from ..schemes.autoregressive import ARResidual
from ..schemes.wild import Wild

_TRENDS = {"n": "no constant", "c": "a constant", "ct": "a constant and a trend"}


def unit_root_test(
    x: Any,
    *,
    trend: str = "c",
    lags: int | None = None,
    n_resamples: int = 9999,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    nan_policy: str = "raise",
) -> HypothesisTest:
    """The augmented Dickey-Fuller test, valid when the variance shifts. A small p-value says stationary.

    The statistic is that of statsmodels' ``adfuller``. Its null distribution comes from random walks whose
    steps follow an autoregression on the differences, with a random sign on each residual, so that each
    keeps its place in time (Cavaliere and Taylor, 2009).

    Parameters
    ----------
    trend
        What the series is stationary around under the alternative: "c" for a constant, "ct" for a straight
        line, or "n" for zero. A series that drifts needs "ct".
    lags
        Lagged differences in the regression. By default Akaike's choice, which each replicate makes again.

    Examples
    --------
    >>> import numpy as np, tsboot
    >>> steps = np.random.default_rng(0).normal(size=200)
    >>> [tsboot.unit_root_test(x, rng=0).pvalue < 0.05 for x in (steps, steps.cumsum())]
    [True, False]
    """
    count, runner = options.resample_count(n_resamples), Runner(workers, executor, progress)
    terms, seed = list(_TRENDS).index(options.choice("trend", trend, _TRENDS)), options.seed_from(rng)
    data = as_signal(x, nan_policy=nan_policy, minimum=12)
    most = data.n // 2 - terms - 2
    if lags is None:
        highest = min(math.ceil(12 * (data.n / 100) ** 0.25), most, data.n // 4)
    else:
        highest = options.whole_number("lags", lags, 0, most, remedy=f"so that it fits n={data.n} rows")
    series = data.values[:, 0] - (terms > 0) * data.values[0, 0]
    statistic, order = regression.dickey_fuller(series[None], terms, highest, lags is None)[0]
    if not np.isfinite(statistic):
        raise InputError(
            "x follows its own past exactly, as a line or a cycle does. Pass a series with noise."
        )
    changes = np.diff(series)[:, None]
    changes -= changes.mean()
    scheme = ARResidual(innovations=Wild(1), burn_in=False).resolve(changes)
    sampler = scheme.sampler(changes)

    def compute(start: int, stop: int) -> Array:
        steps = sampler.series(seed, start, stop)[:, :, 0]
        walks = np.cumsum(np.column_stack([np.full(len(steps), series[0]), steps]), axis=1)
        return regression.dickey_fuller(walks, terms, highest, lags is None)[:, 0].copy()

    draws = runner.run(Task(compute, sampler.cost + (data.n + highest**2) * (4 + highest), 3 * data.n), count)
    draws = draws[np.isfinite(draws)]
    warn(data.doubts)
    method = f"Dickey-Fuller with {_TRENDS[trend]}, lags={order:.0f}; wild bootstrap of an AR({scheme.order})"
    pvalue = float(upper_pvalue(-draws, -statistic))
    return HypothesisTest(
        float(statistic), pvalue, "the series has a unit root", "less", method, data.n, seed, draws
    )
