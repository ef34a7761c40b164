"""Parts of speed.py: the default interval beside the peers', and grids of many series."""

from functools import partial
from typing import Any

import numpy as np
from processes import ar1
from study import table
from timing import best, duration, peak_gigabytes

import tsboot
from tsboot.core.arrays import Array

RESAMPLES = 9999
GRID = (
    "import warnings, numpy as np, scipy.signal, tsboot; warnings.simplefilter('ignore');"
    "x = scipy.signal.lfilter([1], [1, -0.5], np.random.default_rng(0).normal(size=(500, 10_000)), axis=0)"
)
ON_GRID = {
    "intervals for the mean": "tsboot.bootstrap(x, rng=1, workers=w).confidence_interval()",
    "trends, with intervals and tests": "tsboot.trend(x, rng=1, workers=w).to_frame()",
    "whiteness tests": "tsboot.whiteness_test(x, rng=1, workers=w).pvalue",
    "spectra and bands": "[s.confidence_band() for s in tsboot.spectrum(x, rng=1, workers=w).values()]",
}


def ours(x: Array) -> Any:
    return tsboot.bootstrap(x, n_resamples=RESAMPLES, rng=1).confidence_interval()


def by_arch(x: Array) -> Any:
    from arch.bootstrap import StationaryBootstrap, optimal_block_length

    sampler = StationaryBootstrap(max(optimal_block_length(x)["stationary"].max(), 1), x, seed=1)
    return sampler.conf_int(partial(np.mean, axis=0), RESAMPLES)


def by_tsbootstrap(x: Array, backend: str) -> Any:
    import tsbootstrap as tb

    options = {"n_bootstraps": RESAMPLES, "random_state": 1, "backend": backend}
    return tb.conf_int(x, "mean", method=tb.StationaryBlock(), **options)[:2]


def intervals() -> str:
    """Each time is the mean over the row's series. Every library chooses its own block length."""
    rng = np.random.default_rng(0)
    cases = {
        "AR(1) 0.5, n = 500": [ar1(0.5)(rng, 500) for _ in range(10)],
        "AR(1) 0.9, n = 500": [ar1(0.9)(rng, 500) for _ in range(10)],
        "AR(1) 0.5, n = 100": [ar1(0.5)(rng, 100) for _ in range(10)],
        "AR(1) 0.5, n = 10,000": [ar1(0.5)(rng, 10_000) for _ in range(2)],
        "200 columns of the first": [np.column_stack([ar1(0.5)(rng, 500) for _ in range(200)])],
    }
    jobs = (
        ours,
        by_arch,
        partial(by_tsbootstrap, backend="numpy"),
        partial(by_tsbootstrap, backend="compiled"),
    )
    rows = []
    for name, batch in cases.items():
        if not all(np.size(job(batch[0])) == np.size(ours(batch[0])) for job in jobs):
            raise SystemExit(f"{name}: a peer gives another number of bounds.")
        own, *peers = np.mean(
            [[best(partial(job, x), 1 / len(batch)) for job in jobs] for x in batch], axis=0
        )
        rows.append([name, duration(own), *(f"{peer / own:,.1f}×" for peer in peers)])
    return table(["Interval for a mean", "tsboot", "arch", "tsbootstrap", "its compiled backend"], rows)


def grids() -> str:
    names: dict[str, Any] = {}
    exec(GRID, names)
    rows = []
    for name, code in ON_GRID.items():
        eval(code, names | {"x": names["x"][:, :500], "w": 1})
        usual = best(partial(eval, code, names | {"w": None}))
        serial = name.startswith(("trends", "spectra"))  # they use one thread on defaults
        gain = "" if serial else f"{best(partial(eval, code, names | {'w': 1})) / usual:.2f}×"
        memory = peak_gigabytes(f"{GRID}; w = None; {code}")
        rows.append([name, duration(usual), gain, f"{memory:.2f} GB"])
    return table(["10,000 columns of 500 rows", "Time", "Faster than one thread by", "Peak memory"], rows)


def trend_grids() -> str:
    """Monthly series with dates and an annual cycle, from the call to the table of intervals and p-values."""
    import pandas as pd

    rng = np.random.default_rng(0)
    n, count = 500, 10_000
    seasons = 5 * np.cos(np.pi / 6 * np.arange(n)[:, None] + rng.uniform(0, 2 * np.pi, count))
    grid = pd.DataFrame(seasons + rng.normal(size=(n, count)), pd.date_range("1980", periods=n, freq="MS"))
    gappy = grid.iloc[:, :200].mask(rng.random((n, 200)) < 0.03)

    def ours(x: Any, method: str, workers: int) -> Any:
        return tsboot.trend(x, method=method, nan_policy="omit", rng=1, workers=workers).to_frame()

    rows = [
        [name, method, *(duration(best(partial(ours, x, method, w)) / x.shape[1]) for w in (1, 2))]
        for name, x in (("10,000, complete", grid), ("200, each with its own gaps", gappy))
        for method in ("least_squares", "theil_sen")
    ]
    return table(["Columns", "Method", "A column, on one thread", "On two"], rows)
