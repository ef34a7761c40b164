"""Coverage of band power, peak frequency and the cross-spectrum, and the size of the tests of a spectrum."""

from functools import partial
from typing import Any

import numpy as np
from processes import Arma, Garch, ar1, exponential
from study import Spread, covers, repeat, table

import tsboot

SERIES = 400
N = 512
OPTIONS: dict[str, Any] = {"n_resamples": 199, "workers": 1}

PEAKED = {
    "1 / 1, -1.3, 0.8": Arma((1,), (1, -1.3, 0.8)),
    "1, 0.5 / 1, -0.6, 0.6, exponential noise": Arma((1, 0.5), (1, -0.6, 0.6), exponential),
}
RED = {
    "1 / 1, -0.3": ar1(0.3),
    "1 / 1, -0.8": ar1(0.8),
    "1 / 1, -0.5, GARCH(0.1, 0.85)": ar1(0.5, Garch(0.1, 0.85)),
}
LINKS = {"unrelated": (0, 0), "y = 0.3·x + noise": (0.3, 0), "y = x, 3 steps late, + noise": (1, 3)}


def peaked(name: str, series: int) -> list[Any]:
    model, grid = PEAKED[name], np.linspace(0, 0.5, 100_001)
    truth = model.density(grid)

    def trial(rng: np.random.Generator) -> list[bool]:
        s = tsboot.spectrum(model(rng, N), rng=rng, **OPTIONS)
        power = covers(s.power((0.1, 0.2))[1:], truth[20_000:40_000].mean() / 10)
        tests = [s.test(model.density, up_to_scale=free).pvalue <= 0.05 for free in (False, True)]
        return [power, covers(s.peak()[1:], grid[truth.argmax()]), *tests, s.test("red_noise").pvalue <= 0.05]

    return [name, *repeat(name, trial, series).mean(axis=0)]


def red(name: str, series: int) -> list[Any]:
    def trial(rng: np.random.Generator) -> bool:
        return (
            tsboot.spectrum(RED[name](rng, N), method="chi2", rng=rng, **OPTIONS).test("red_noise").pvalue
            <= 0.05
        )

    return [name, *[np.nan] * 4, repeat(name, trial, series).mean()]


def linked(name: str, series: int) -> list[Any]:
    (gain, delay), source, noise = LINKS[name], ar1(0.7), Arma((1, 0.5))

    def trial(rng: np.random.Generator) -> list[float]:
        x = source(rng, N + delay)
        c = tsboot.cross_spectrum(x[delay:], gain * x[:N] + noise(rng, N), rng=rng, **OPTIONS)
        own, phase = source.density(c.frequencies), -2 * np.pi * delay * c.frequencies
        coherence = gain**2 * own / (gain**2 * own + noise.density(c.frequencies))
        low, high = c.confidence_interval(of="phase")
        arc = np.mean((phase - low + 1e-9) % (2 * np.pi) <= high - low + 2e-9) if gain else np.nan
        density = covers(np.real(c.confidence_interval(of="density")), gain * own * np.cos(phase))
        return [covers(c.confidence_interval(), coherence).mean(), arc, density.mean()]

    return [name, *repeat(name, trial, series).mean(axis=0)]


def report(series: int, spread: Spread = map) -> str:
    rows = [*spread(partial(peaked, series=series), PEAKED), *spread(partial(red, series=series), RED)]
    header = ["Power, 0.1 to 0.2", "Peak", "Rejects the true f0", "up to scale", "Rejects red noise"]
    pairs = spread(partial(linked, series=series), LINKS)
    return "\n\n".join(
        [
            table([f"Model, n = {N}", *header], rows, series),
            table(
                ["x is 1 / 1, -0.7, and the noise 1, 0.5 / 1", "Coherence", "Phase", "Co-spectrum"],
                pairs,
                series,
            ),
        ]
    )
