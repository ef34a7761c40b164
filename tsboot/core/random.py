"""The counter-based generator: SplitMix64 (Steele, Lea and Flood, 2014), keyed per replicate.

Draw j of replicate i is ``draw(key(seed, i), j)``. Nothing has state, so any range of replicates
can be made anywhere, in any order.
"""

import numpy as np

from .arrays import Array, Integers
from .jit import kernel, part

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_LOW = np.uint64(0xFFFFFFFF)
_HALF = np.uint64(32)
SHORT = 1 << 16  # up to here a 32-bit index is uneven by less than 1 in 65,000

RADEMACHER, MAMMEN, NORMAL = range(3)


@kernel
def draw(state: np.uint64, position: int) -> np.uint64:
    """Output number ``position``, from 0, of SplitMix64 started at ``state``."""
    z = np.uint64(state) + np.uint64(position + 1) * _GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def key(seed: int, replicate: int) -> np.uint64:
    return draw(draw(np.uint64(seed), 0), replicate)


@kernel
def index(bits: np.uint64, count: int) -> np.uint64:
    """floor(bits · count / 2⁶⁴), for a count below 2³²."""
    scale = np.uint64(count) & _LOW
    return ((bits >> _HALF) * scale + (((bits & _LOW) * scale) >> _HALF)) >> _HALF


@kernel
def two_indices(bits: np.uint64, count: int) -> tuple[np.uint64, np.uint64]:
    """One from each half of the bits, for a count up to `SHORT`."""
    scale = np.uint64(count) & _LOW
    return ((bits & _LOW) * scale) >> _HALF, ((bits >> _HALF) * scale) >> _HALF


@kernel
def uniform(bits: np.uint64) -> float:
    """A number strictly between 0 and 1."""
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) * 2.0**-52


@part
def log(x: float) -> float:
    """The logarithm of a positive normal number to 1e-13, in a form that vectorises."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - 0x3FE6A09E667F3BCD) >> 52  # leaves a mantissa between √½ and √2
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    q = s * s
    tail = 1 / 9 + q * (1 / 11 + q * (1 / 13 + q / 15))
    return exponent * 0.6931471805599453 + 2 * s * (1 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7 + q * tail))))


@kernel
def fill_indices(state: np.uint64, count: int, out: Integers) -> None:
    """Uniform integers below ``count``. A small count takes two from each draw."""
    if count > SHORT:
        for j in range(out.size):
            out[j] = index(draw(state, j), count)
        return
    for j in range(out.size // 2):
        out[2 * j], out[2 * j + 1] = two_indices(draw(state, j), count)
    if out.size % 2:
        out[-1] = two_indices(draw(state, out.size // 2), count)[0]


@kernel
def indices(seed: int, start: int, stop: int, size: int, count: int) -> Integers:
    """A row of ``size`` uniform integers below ``count`` for each replicate."""
    out = np.empty((stop - start, size), np.uint32)
    for i in range(stop - start):
        fill_indices(key(seed, start + i), count, out[i])
    return out


@kernel
def uniforms(seed: int, start: int, stop: int, size: int) -> Array:
    """A row of ``size`` uniform numbers for each replicate."""
    out = np.empty((stop - start, size))
    for i in range(stop - start):
        state = key(seed, start + i)
        for j in range(size):
            out[i, j] = uniform(draw(state, j))
    return out


@part
def _fill_normal(state: np.uint64, out: Array) -> None:
    """Marsaglia's polar method."""
    filled = position = 0
    while filled < out.size:
        u = 2 * uniform(draw(state, position)) - 1
        v = 2 * uniform(draw(state, position + 1)) - 1
        position += 2
        radius = u * u + v * v
        if radius < 1:
            scale = np.sqrt(-2 * log(radius) / radius)
            out[min(filled + 1, out.size - 1)] = v * scale
            out[filled] = u * scale
            filled += 2


@kernel
def multipliers(seed: int, start: int, stop: int, size: int, law: int) -> Array:
    """A row of ``size`` independent numbers of mean 0 and variance 1 for each replicate."""
    out = np.empty((stop - start, size))
    root = np.sqrt(5.0)
    chance = 0.5
    low = -1.0
    high = 1.0
    if law == MAMMEN:
        chance = (root + 1) / (2 * root)
        low = (1 - root) / 2
        high = (1 + root) / 2
    for i in range(stop - start):
        state = key(seed, start + i)
        if law == NORMAL:
            _fill_normal(state, out[i])
        else:
            for j in range(size):
                out[i, j] = low if uniform(draw(state, j)) < chance else high
    return out
