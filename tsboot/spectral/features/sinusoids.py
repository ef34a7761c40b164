"""Least-squares fits of sinusoids, on a series that has passed through a whitening filter.

A filter only scales and shifts a sinusoid, so this is generalised least squares. Time is counted from the
middle of the filtered series, where phase and frequency have uncorrelated errors. Sums over time are products
of two short tables, and the normal equations have a closed form, so no design matrix is built.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Complexes
from ..grid import Grid
from .background import Background, less_trend

_STEPS = 12  # of Gauss and Newton
_STRIDE = 0.3  # times 1/n: the most that one step moves a frequency
_SETTLED = 0.1  # of its standard error: a smaller step is the last


def _tables(frequencies: Array, n: int, origin: float) -> tuple[Complexes, Complexes]:
    """exp(2πif·(t - origin)) at t = row·width + column is the product of a row's entry and a column's."""
    width = math.isqrt(n) + 1
    times = (np.arange(0, n + 1, width) - origin, np.arange(width))
    rows, columns = (np.exp(2j * np.pi * (np.outer(t, frequencies) % 1)) for t in times)
    return rows, columns


def waves(frequencies: Array, amplitudes: Complexes, n: int, origin: float) -> Array:
    """Σ Re(amplitude·exp(2πif·(t - origin))) at t = 0 to n - 1."""
    rows, columns = _tables(frequencies, n, origin)
    return ((rows * amplitudes).conj().view(float) @ columns.view(float).T).ravel()[:n]


def _moments(batch: Array, frequencies: Array) -> Complexes:
    """Σ series·u^q·exp(2πift), shaped (series, q, frequency), for q = 0, 1; t is centred and u = 2t / n."""
    count, n = batch.shape
    rows, columns = _tables(frequencies, n, (n - 1) / 2)
    width = len(columns)
    table = np.hstack([columns, columns * np.arange(width)[:, None]]).view(float)
    whole = n - n % width
    blocks = batch[:, :whole].reshape(count, -1, width), batch[:, None, whole:]
    sums = np.concatenate([block @ table[: block.shape[2]] for block in blocks], axis=1).view(complex)
    plain, timed = sums[..., : len(frequencies)], sums[..., len(frequencies) :]
    starts = np.arange(0, n + 1, width)[:, None] - (n - 1) / 2
    return np.einsum("qsrf,rf->sqf", np.array([plain, (starts * plain + timed) * 2 / n]), rows)


def _dirichlet(frequencies: Array, n: int) -> Complexes:
    """The same sums for a series of ones, with q = 0 to 2: Dirichlet's kernel and two derivatives."""
    turns = np.round(frequencies)
    angle = np.pi * (frequencies - turns)
    flat = np.abs(angle) * n < 1e-4
    angle = np.where(flat, 1, angle)
    sine, cotangent = np.sin(angle), 1 / np.tan(angle)
    kernel = np.sin(n * angle) / sine
    slope = n * np.cos(n * angle) / sine - kernel * cotangent
    bend = (1 - n * n) * kernel - 2 * cotangent * slope
    sums = [
        np.where(flat, n, kernel),
        np.where(flat, 0, -1j * slope / n),
        np.where(flat, (n - 1 / n) / 3, -bend / n**2),
    ]
    return np.array(sums) * (1 - 2 * (turns * (n - 1) % 2))


def _normal_equations(rest: Array, trend: Array, frequencies: Array, turns: Complexes) -> tuple[Array, Array]:
    """For the regressors Re(c·u^q·exp(2πift)), less their parts along the orthonormal rows of ``trend``.

    They are each line's cosine, its sine, and the change that its frequency makes, whose c is in ``turns``.
    """
    count = len(frequencies)
    which, q = np.tile(np.arange(count), 3), np.repeat([0, 0, 1], count)
    c = np.concatenate([np.ones(count), np.full(count, 1j), turns])
    pairs = frequencies[:, None] + np.array([[-frequencies], [frequencies]])
    apart, together = _dirichlet(pairs, len(rest)).swapaxes(0, 1)
    places = q[:, None] + q, which[:, None], which
    gram = (c[:, None] * (c.conj() * apart[places] + c * together[places])).real / 2
    shared = (c * _moments(trend, frequencies)[:, q, which]).real
    return gram - shared.T @ shared, (c * _moments(rest[None], frequencies)[0, q, which]).real


@dataclass(frozen=True, eq=False)
class Sinusoids:
    """x[t] = Σ Re(amplitude·exp(2πif·t)) + noise. Frequencies are in cycles per sample."""

    frequencies: Array
    amplitudes: Complexes
    # Shaped (line, 3): of the modulus, the phase and the frequency, for noise whose f(w) is 1 near each line.
    variances: Array
    filtered: Array  # the moduli after the filter
    residuals: Array  # of the filtered series

    @classmethod
    def none(cls) -> "Sinusoids":
        return cls(np.empty(0), np.empty(0, complex), np.empty((0, 3)), np.empty(0), np.empty(0))

    @classmethod
    def fit(cls, x: Array, frequencies: Array, background: Background, refine: bool = True) -> "Sinusoids":
        """With ``refine``, the frequencies are only a start. One that is at fs/2 stays there."""
        series, trend = background.removed_from(x)
        n, count = len(series), len(frequencies)
        middle, amplitudes, rest = (n - 1) / 2, np.zeros(count, complex), series
        free = (frequencies < 0.5) & refine
        for step in range(_STEPS):
            turns = 1j * np.exp(1j * np.angle(amplitudes)) * (free & (step > 0))
            gram, products = _normal_equations(rest, trend, frequencies, turns)
            unused = np.diag(gram) < 1e-9 * n  # a fixed frequency, or half of a line at fs/2
            inverse = np.linalg.inv(gram + np.diag(np.where(unused, n, 1e-12 * n))) * ~unused
            change = inverse @ products
            real, imaginary, drift = change.reshape(3, count)
            shifts = drift / np.maximum(np.abs(amplitudes), 1e-300) / (np.pi * n)
            frequencies = np.clip(frequencies + np.clip(shifts, -_STRIDE / n, _STRIDE / n), 0, 0.5)
            amplitudes = amplitudes + real + 1j * imaginary
            rest = less_trend(series - waves(frequencies, amplitudes, n, middle), trend)
            if step and change @ products <= _SETTLED**2 * np.einsum("t,t->", rest, rest) / n:
                break
        start = middle + len(x) - n
        response = Grid(frequencies).transform(np.append(1, -background.coefficients))
        own = amplitudes / response * np.exp(-2j * np.pi * (frequencies * start % 1))
        # Each estimate's gradient in its line's three regressors.
        along, moduli, zero = np.exp(1j * np.angle(amplitudes)), np.abs(own) + 1e-300, np.zeros(count)
        gradients = np.array(
            [
                [along.real, along.imag, zero],
                [-along.imag / moduli, along.real / moduli, -2 * start / n / moduli],
                [zero, zero, 1 / (np.pi * n * moduli)],
            ]
        )
        blocks = np.einsum("ajbj->jab", inverse.reshape(3, count, 3, count))
        variances = np.abs(np.einsum("gaj,jab,gbj->jg", gradients, blocks, gradients))
        return cls(frequencies, own, variances, np.abs(amplitudes), rest)

    def __len__(self) -> int:
        return len(self.frequencies)

    def series(self, n: int) -> Array:
        return waves(self.frequencies, self.amplitudes, n, 0)
