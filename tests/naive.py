"""Slow, obvious twins of the kernels."""

import math

import numpy as np

MASK = 2**64 - 1


def splitmix64(state):
    """The generator as published, with its state."""
    while True:
        z = state = (state + 0x9E3779B97F4A7C15) & MASK
        z = ((z ^ (z >> 30)) * 0xBF58476D1CE4E5B9) & MASK
        z = ((z ^ (z >> 27)) * 0x94D049BB133111EB) & MASK
        yield z ^ (z >> 31)


def key(seed, replicate):
    keys = splitmix64(next(splitmix64(seed)))
    return [next(keys) for _ in range(replicate + 1)][-1]


def uniforms(state):
    return (((bits >> 12) + 0.5) / 2**52 for bits in splitmix64(state))


def indices(state, count):
    for bits in splitmix64(state):
        if count > 2**16:
            yield bits * count >> 64
        else:
            yield from (half * count >> 32 for half in (bits % 2**32, bits >> 32))


def blocks(seed, replicate, layout):
    """The row numbers in each block of one resample."""
    state, found, filled = key(seed, replicate), [], 0
    chances, bits = uniforms(state ^ MASK), splitmix64(state)
    picks = indices(state, layout.last // layout.step + 1)
    while filled < layout.size:
        length = int(layout.length)
        allowed = range(filled % layout.step if layout.seasonal else 0, layout.last + 1, layout.step)
        first = allowed[
            next(bits) * len(allowed) >> 64 if layout.seasonal and length % layout.step else next(picks)
        ]
        if layout.geometric:
            length = 1 + int(math.log(next(chances)) / math.log(1 - 1 / layout.length))
        found.append([(first + t) % layout.rows for t in range(min(length, layout.size - filled))])
        filled += length
    return found


def rows(seed, replicate, layout):
    return np.concatenate(blocks(seed, replicate, layout))


def lag_products(x, y, max_lag, first=0, end=None):
    times = range(first, len(x) if end is None else end)
    return np.array([sum(x[t] * y[t + k] for t in times if t + k < len(y)) for k in range(max_lag + 1)])


def burg(x, order):
    forward, backward, partials = x, x, []
    for _ in range(order):
        f, b = forward[1:], backward[:-1]
        partials.append(partial := 2 * (f @ b) / (f @ f + b @ b))
        forward, backward = f - partial * b, b - partial * f
    return np.array(partials)


def coefficients(partials):
    a = np.empty(0)
    for partial in partials:
        a = np.append(a - partial * a[::-1], partial)
    return a


def criteria(partials, n, penalty):
    """The information criterion of each order from 0."""
    return np.append(0, np.cumsum(n * np.log(1 - partials**2) + penalty))


def recurse(shocks, a, past):
    series = list(past)
    for shock in shocks:
        series.append(shock + sum(matrix @ series[-lag] for lag, matrix in enumerate(a, 1)))
    return np.array(series[len(past) :])


def ar1(seed, n, coefficient):
    """A stationary Gaussian AR(1) series with shocks of variance 1."""
    x = np.random.default_rng(seed).normal(size=n)
    x[0] /= math.sqrt(1 - coefficient**2)
    for t in range(1, n):
        x[t] += coefficient * x[t - 1]
    return x


def smoothed(values, taps, step):
    reach = (len(taps) - 1) // 2
    padded = np.pad(values, (reach, len(taps)), "symmetric")
    return [padded[j : j + len(taps)] @ taps for j in range(0, len(values), step)]


def gradual(asked, cone, finest):
    """Each place allows its own width, grown with the distance from it; the least allowance holds."""
    heights, places = (np.maximum(asked, finest) / cone) ** 1.25, np.arange(len(asked))
    return [cone * np.min(heights + np.abs(places - j)) ** 0.8 for j in places]


def rippled(squares, limit, lone):
    """The places in the middle half of any stretch of 32 that is rough, with no feature in it."""
    stretches = {j: squares[j : j + 32] for j in range(len(squares) - 31)}
    rough = [j for j, part in stretches.items() if part.clip(0, 6).mean() > limit and part.max() <= lone]
    return sorted({j + k for j in rough for k in range(8, 24)})


def curve(seed, replicate, level, pool, cells, taps, weights, mix):
    bits = splitmix64(key(seed, replicate))
    noise = np.array([pool[next(bits) >> 52] for _ in range(max(cells) + 1)])[cells]
    return mix[0] * np.correlate(noise, taps, "valid") - mix[1] * (noise @ weights) + mix[2] * level


def over_neighbours(transform, turn, floor, reach):
    power = np.abs(transform) ** 2 + floor
    halfway = np.append(np.abs(transform[:-1] + turn * transform[1:]) ** 2 / 2, 0)
    padded = np.pad(np.log(power), reach, "reflect")
    means = [np.delete(padded[j : j + 2 * reach + 1], reach).mean() for j in range(len(power))]
    return np.log(np.maximum(power, halfway)) - means


def adaptive(spectra, concentrations):
    """Thomson's iteration at one frequency, for a series of variance 1."""
    estimate = np.mean(spectra[:2])
    for _ in range(1000):
        weights = concentrations * (estimate / (concentrations * estimate + 1 - concentrations)) ** 2
        estimate = weights @ spectra / weights.sum()
    return estimate, weights @ weights / weights.sum() ** 2


def flat_top_ratio(x, power):
    n = len(x)
    run = max(5, int(np.log10(n)))
    widest = min(int(np.ceil(np.sqrt(n))) + run, n - 1)
    x = np.append(x - x.mean(), np.zeros(widest + run))
    r = np.array([x[k:] @ x[: len(x) - k] for k in range(widest + run + 1)]) / (x @ x)
    quiet = (k for k in range(widest) if np.all(np.abs(r[k : k + run]) < 2 * np.sqrt(np.log10(n) / n)))
    width = min(2 * next(quiet, widest), widest)
    k = np.arange(1, width + 1)
    weighted = 2 * np.minimum(1, 2 * (1 - k / width)) * r[k]
    return k**power @ weighted / (1 + weighted.sum())
