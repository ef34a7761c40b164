"""Lines, peaks, slopes and shocks: how often they are found, falsely found, and inside their intervals."""

from functools import partial
from typing import Any

import numpy as np
import spectra
from processes import BURN_IN, ar1, normal
from spectra import NAMED, Recording, at_random, log_uniform
from study import Spread, covers, repeat, table, warned

import tsboot

from .signals import NOISES

SERIES = 500
NOISE = ar1(0.7)
LINES = {  # n, the amplitude at each frequency, and the rise of a trend
    "5 at 0.1234": (2000, {0.1234: 5}, 0),
    "0.35 at 0.1234": (2000, {0.1234: 0.35}, 0),
    "30, 3, 6, 1 at 0.05, 0.1, 0.15, 0.25": (4000, {0.05: 30, 0.1: 3, 0.15: 6, 0.25: 1}, 0),
    "100,000 at 0.2013": (4000, {0.2013: 1e5}, 0),
    "3 and 1, 2/n apart": (2000, {0.2: 3, 0.201: 1}, 0),
    "2 at 0.03, on a trend that rises by 200": (2000, {0.03: 2}, 200),
}
PEAKS = {  # each name, and a range around each of its peaks
    "EEG": [(0.015, 0.025)],
    "vibration": [(0.045, 0.055), (0.12, 0.14), (0.29, 0.33)],
    "faint narrow peak": [(0.19, 0.21)],
    "faint slow cycle": [(0.001, 0.003)],
    "slow cycle": [(0.004, 0.012)],
    "ocean waves": [(0.04, 0.08)],
}
spectrum = partial(tsboot.spectrum, workers=1)


def bounds(found: dict[str, float], key: str) -> tuple[float, float]:
    return found[f"{key}_low"], found[f"{key}_high"]


def lines(name: str, series: int) -> list[Any]:
    n, amplitudes, rise = LINES[name]

    def trial(rng: np.random.Generator) -> list[float]:
        time, phases = np.arange(n), rng.uniform(-np.pi, np.pi, len(amplitudes))
        truths = list(zip(amplitudes, amplitudes.values(), phases, strict=True))
        x = NOISE(rng, n) + rise * time / n + sum(a * np.cos(2 * np.pi * f * time + p) for f, a, p in truths)
        s = spectrum(x, detrend="linear" if rise else "constant", rng=rng)
        listed, scores = s.lines(), []
        for f, a, phase in truths:
            for line in (line for line in listed if abs(line["frequency"] - f) < 0.7 / n):
                phase += 2 * np.pi * round((line["phase"] - phase) / (2 * np.pi))
                least = 12 * NOISE.density(np.array([f]))[0] / (2 * np.pi * a) ** 2 / n**3  # Cramér and Rao's
                values = {"frequency": f, "amplitude": a, "phase": phase}
                held = [covers(bounds(line, key), value) for key, value in values.items()]
                scores.append([*held, (line["frequency"] - f) ** 2 / least])
        band = covers(s.continuum.confidence_band(), NOISE.density(s.frequencies)).all()
        return [
            len(scores) == len(truths),
            len(listed) > len(scores),
            band,
            *np.mean(scores or [[np.nan] * 4], 0),
        ]

    *rates, squared = np.nanmean(repeat(name, trial, series), axis=0)
    return [f"{name}, n = {n:,}", *rates, np.sqrt(squared)]


def peaks(name: str, series: int) -> list[Any]:
    recording, ranges = NAMED[name], PEAKS[name]
    tops = [(f := np.linspace(*ends, 10_001))[recording.shape(f).argmax()] for ends in ranges]

    def trial(rng: np.random.Generator) -> list[float]:
        listed = spectrum(recording(rng), rng=rng).peaks()
        near = [[peak for peak in listed if covers(ends, peak["frequency"])] for ends in ranges]
        held = [covers(bounds(p[0], "frequency"), top) for p, top in zip(near, tops, strict=True) if p]
        return [all(near), np.mean(held or np.nan), len(listed) > len(held)]

    return [name, *np.nanmean(repeat(f"peaks of {name}", trial, series), axis=0)]


def random_peaks(series: int) -> list[Any]:
    """A listed peak's interval covers if it holds any maximum of the spectrum."""

    def trial(rng: np.random.Generator) -> list[float]:
        recording = at_random(rng, spectra.peaks)
        listed, f = spectrum(recording(rng), rng=rng).peaks(), np.linspace(0, 0.5, 4 * recording.n + 20_000)
        rises = np.diff(recording.shape(f)) > 0
        tops = f[1:-1][rises[:-1] & ~rises[1:]]
        held = [covers(bounds(peak, "frequency"), tops).any() for peak in listed]
        return [len(listed) >= len(tops), np.mean(held or np.nan), len(listed) > len(tops)]

    return ["`peaks`, drawn at random", *np.nanmean(repeat("random peaks", trial, series), axis=0)]


def flat(rng: np.random.Generator, n: int) -> spectra.Shape:
    return np.ones_like


def low_pass(rng: np.random.Generator, n: int) -> spectra.Shape:
    edge, floor = log_uniform(rng, max(20 / n, 0.002), 0.3), log_uniform(rng, 1e-8, 1e-2)
    return spectra.butterworth(int(rng.integers(1, 9)), edge, "lowpass", floor)


PEAKLESS = {family.__name__: family for family in (flat, spectra.slopes, spectra.knees, low_pass)}
LINELESS = PEAKLESS | spectra.FAMILIES | {"narrow_peaks": spectra.narrow_peaks}


def false_alarms(name: str, series: int) -> list[Any]:
    def trial(noise: str, rng: np.random.Generator) -> list[float]:
        s = spectrum(at_random(rng, LINELESS[name])(rng, NOISES.get(noise, normal)), rng=rng)
        return [bool(s.lines()), bool(s.peaks()) if name in PEAKLESS else np.nan]

    found = [repeat(f"false {name}{k}", partial(trial, k), series) for k in ("", "GARCH(0.1, 0.85)")]
    return [name, *np.hstack(found).mean(axis=0)]


def slopes(noise: str, series: int) -> list[Any]:
    def trial(rng: np.random.Generator) -> list[float]:
        n, exponent = round(log_uniform(rng, spectra.SHORTEST, spectra.LONGEST)), rng.uniform(-3, 1)
        x = Recording(n, lambda f: f.clip(0.1 / n) ** exponent)(rng, NOISES.get(noise, normal))
        s, low = spectrum(x, rng=rng), log_uniform(rng, 1 / n, 0.04)
        found = [warned(partial(s.slope, ends)) for ends in (None, (low, max(10 * low, 20 / n)))]
        return [cell for slope, doubts in found for cell in (covers(slope[1:], exponent), bool(doubts))]

    return [noise, *repeat(f"slopes {noise}", trial, series).mean(axis=0)]


def shock(series: int) -> list[Any]:
    def trial(rng: np.random.Generator) -> list[float]:
        row = int(rng.integers(20, 880))
        x = ar1(0.95, lambda rng, n: normal(rng, n) + 50 * (np.arange(n) == BURN_IN + row))(rng, 900)
        s, doubts = warned(partial(spectrum, x, rng=rng))
        low, high = s.confidence_band()
        return [any(f"position {row}," in doubt for doubt in doubts), np.log10(high / low).max()]

    found = repeat("shock", trial, series)
    return [
        "50 standard deviations, in 1 / 1, -0.95, n = 900",
        found[:, 0].mean(),
        *np.quantile(found[:, 1], [0.5, 1]),
    ]


def report(series: int, spread: Spread = map) -> str:
    def rows(function: Any, names: Any) -> list[Any]:
        return list(spread(partial(function, series=series), names))

    intervals = ["Frequency", "Amplitude", "Phase", "Frequency's error over the Cramér-Rao bound"]
    alarms = ["A false line", "A false peak", "With GARCH: line", "peak"]
    tables = [
        table(["Lines", "All found", "One too many", "Continuum's band", *intervals], rows(lines, LINES)),
        table(
            ["Peaks", "All listed", "Frequency", "One too many"], [*rows(peaks, PEAKS), random_peaks(series)]
        ),
        table(["Drawn at random", *alarms], rows(false_alarms, LINELESS)),
        table(
            ["`slope`", "All frequencies", "Warns", "A decade", "Warns"], rows(slopes, ["normal", *NOISES])
        ),
        table(["One shock", "Named", "Widest band, in decades: median", "most"], [shock(series)], series),
    ]
    return "\n\n".join(tables)
