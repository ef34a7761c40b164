"""Least-squares fits of sinusoids, on a series that has passed through a whitening filter.

A filter only scales and shifts a sinusoid, so this is generalised least squares. Time is counted from the
middle of the filtered series, where phase and frequency have uncorrelated errors. Sums over time are products
of two short tables, and the normal equations have a closed form, so no design matrix is built.
Arrays have the series first and the lines last.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..core import Array, Complexes
from ..data.tiles import in_batches, taken
from .background import Background, filtered, less_trend, polynomials, responses

# All are judgements.
_STEPS = 12  # of Gauss and Newton, at most
_STRIDE = 0.3  # times 1/n: the most that one step moves a frequency, which keeps it within the main lobe
_SETTLED = 0.1  # of its standard error: a smaller step is the last
# A line's regressors are Re(c·u^q·exp(2πift)): its cosine, its sine, and the change that its frequency makes.
_Q = np.array([0, 0, 1])


class _Tables(NamedTuple):
    """exp(2πif·(t - origin)) at t = row·width + column is the product of a row's entry and a column's."""

    rows: Complexes
    columns: Complexes

    @classmethod
    def of(cls, frequencies: Array, n: int, origin: float) -> "_Tables":
        width = math.isqrt(n) + 1
        # Each entry is the last times a fixed turn, which is as exact as an exponential and far quicker.
        turns = np.exp(2j * np.pi * (np.array([width, 1, -origin])[:, None, None] * frequencies % 1))
        both = np.repeat(turns[:2, :, None], width + 1, axis=2)
        both[0, :, 0] = turns[2]
        both[1, :, 0] = 1
        rows, columns = np.cumprod(both, axis=2, out=both)
        return cls(rows[:, : n // width + 1], columns[:, :width])

    def waves(self, amplitudes: Complexes, out: Array | None = None) -> Array:
        """Σ Re(amplitude·exp(2πif·(t - origin))), shaped (series, row, column)."""
        left = (self.rows * amplitudes[:, None]).conj()
        return np.matmul(left.view(float), self.columns.view(float).mT, out=out)


class _Powers(NamedTuple):
    """u = 2t / n, where t is centred, is a row's start plus a column's step."""

    starts: Array
    steps: Array
    of_steps: Array  # (power, column) for a whole row, and then for the last row, which ends early
    of_starts: Array  # (q · polynomial · such power, row): their factors in a polynomial times u^q


@lru_cache(maxsize=32)
def _powers(n: int, degree: int) -> _Powers:
    """Those of u split by the binomial theorem."""
    width = math.isqrt(n) + 1
    starts = (2 * np.arange(0, n + 1, width) - n + 1) / n
    steps = 2 * np.arange(width) / n
    k = np.arange(degree + 2)
    binomials = np.array([[math.comb(power, part) for part in k] for power in k])
    split = binomials[..., None] * starts ** np.maximum(k[:, None] - k, 0)[..., None]
    factors = np.array([np.tensordot(polynomials(n, degree), split[q : q + degree + 1], 1) for q in (0, 1)])
    last = starts == starts[-1]
    return _Powers(
        starts[:, None],
        steps[:, None],
        np.vstack([steps ** k[:, None], steps ** k[:, None] * (np.arange(width) < n % width)]),
        np.concatenate([factors * ~last, factors * last], axis=2).reshape(-1, len(starts)),
    )


def _moments(blocks: Array, tables: _Tables, powers: _Powers) -> Complexes:
    """Σ series·u^q·exp(2πift), shaped (series, q, line) for q = 0, 1."""
    rows, columns = tables  # the blocks are cut as these are
    both = np.concatenate([columns, columns * powers.steps], axis=2)
    sums = (blocks @ both.view(float)).view(complex).reshape(*rows.shape[:2], 2, -1)
    sums[:, :, 1] += powers.starts * sums[:, :, 0]
    return np.einsum("srqf,srf->sqf", sums, rows)


def _trend_moments(tables: _Tables, powers: _Powers) -> Complexes:
    """The same sums for each of the trend's polynomials, shaped (series, polynomial, q, line)."""
    along = (powers.of_steps @ tables.columns.view(float)).view(complex)
    across = (powers.of_starts @ tables.rows.view(float)).view(complex)
    return np.einsum("sqpkf,skf->spqf", across.reshape(len(along), 2, -1, *along.shape[1:]), along)


def _dirichlet(frequencies: Array, n: int) -> Complexes:
    """The same sums for a series of ones, with q = 0 to 2 first: Dirichlet's kernel and two derivatives."""
    turns = np.rint(frequencies)
    angle = np.pi * (frequencies - turns)
    flat = np.abs(angle) < 1e-4 / n
    angle[flat] = 1
    sine = np.sin(angle)
    cotangent = 1 / np.tan(angle)
    kernel = np.sin(n * angle) / sine
    slope = n * np.cos(n * angle) / sine - kernel * cotangent
    bend = (1 - n * n) * kernel - 2 * cotangent * slope
    sums = np.array([kernel, slope * (-1j / n), bend / -(n * n)])
    sums[:, flat] = [[n], [0], [(n - 1 / n) / 3]]
    return sums if n % 2 else sums * (1 - 2 * (turns % 2))


def _gram(frequencies: Array, c: Complexes, n: int) -> Array:
    """The products of the regressors, whose factors ``c`` are shaped (series, regressor, line)."""
    pairs = frequencies[..., None] + np.array([-frequencies, frequencies])[:, :, None]
    apart, together = _dirichlet(pairs, n)[_Q[:, None] + _Q].transpose(2, 3, 0, 4, 1, 5)
    other = c[:, None, None]
    gram = (c[..., None, None] * (other.conj() * apart + other * together)).real / 2
    return gram.reshape(len(c), c[0].size, -1)


class _Solution(NamedTuple):
    frequencies: Array
    amplitudes: Complexes  # in the filtered series, at its middle
    covariances: Array  # (series, line, regressor, regressor), for unit noise
    noise: Array


def _solved(series: Array, frequencies: Array, degree: int, refine: bool) -> _Solution:
    """By steps of Gauss and Newton. Each series leaves the batch as it settles."""
    size, count = frequencies.shape
    n = series.shape[1]
    powers = _powers(n, degree)
    amplitudes = np.zeros((size, count), complex)
    found = _Solution(frequencies.copy(), amplitudes.copy(), np.empty((size, count, 3, 3)), np.empty(size))
    going = np.arange(size)
    free = (frequencies < 0.5) & refine
    tables = _Tables.of(frequencies, n, (n - 1) / 2)
    blocks = np.zeros((size, len(powers.starts), len(powers.steps)))  # what is left, padded with zeros
    blocks.reshape(size, -1)[:, :n] = series
    c = np.zeros((size, 3, count), complex) + np.array([[1], [1j], [0]])
    for step in range(_STEPS):
        size = len(going)
        shared = (c[:, None] * _trend_moments(tables, powers)[:, :, _Q]).real.reshape(size, -1, 3 * count)
        gram = _gram(frequencies, c, n) - shared.mT @ shared
        products = (c * _moments(blocks, tables, powers)[:, _Q]).real.reshape(size, -1)
        diagonal = np.einsum("sii->si", gram)
        unused = diagonal < 1e-9 * n  # a fixed frequency, or half of a line at fs/2
        diagonal += np.where(unused, n, 1e-12 * n)
        change = np.linalg.solve(gram, (products * ~unused)[..., None])[..., 0]
        real, imaginary, drift = change.reshape(size, 3, count).swapaxes(0, 1)
        shifts = drift / np.maximum(np.abs(amplitudes), 1e-300) / (np.pi * n)
        frequencies = (frequencies + shifts.clip(-_STRIDE / n, _STRIDE / n)).clip(0, 0.5)
        amplitudes = amplitudes + real + 1j * imaginary
        c[:, 2] = 1j * np.exp(1j * np.angle(amplitudes)) * free
        tables = _Tables.of(frequencies, n, (n - 1) / 2) if step else tables
        padded = tables.waves(-amplitudes, out=blocks).reshape(size, -1)
        padded[:, n:] = 0
        rest = padded[:, :n]
        rest += series
        for own in rest:
            less_trend(own, degree)
        if not step:
            continue
        noise = np.einsum("st,st->s", rest, rest) / n
        moving = ~(np.vecdot(change, products) <= _SETTLED**2 * noise) & (step < _STEPS - 1)
        if (done := ~moving).any():
            inverse = np.linalg.inv(gram[done]) * ~unused[done, None]
            covariances = np.einsum("sajbj->sjab", inverse.reshape(-1, 3, count, 3, count))
            parts = frequencies[done], amplitudes[done], covariances, noise[done]
            for whole, part in zip(found, parts, strict=True):
                whole[going[done]] = part
        if not moving.any():
            break
        if not moving.all():
            state = going, series, blocks, frequencies, amplitudes, c, free
            going, series, blocks, frequencies, amplitudes, c, free = (each[moving] for each in state)
            tables = _Tables(tables.rows[moving], tables.columns[moving])
    return found


def _variances(found: _Solution, moduli: Array, start: float, n: int) -> Array:
    """Of the modulus, the phase at ``start`` steps before the middle, and the frequency."""
    along = np.exp(1j * np.angle(found.amplitudes))
    gradients = np.zeros((*moduli.shape, 3, 3))  # of each estimate, in its line's three regressors
    gradients[..., 0, :2] = along[..., None].view(float)
    gradients[..., 1, :2] = (1j * along / moduli)[..., None].view(float)
    gradients[..., 1:, 2] = np.array([-2 * start, 1 / np.pi]) / (n * moduli[..., None])
    return np.abs(np.einsum("sjga,sjab,sjgb->sjg", gradients, found.covariances, gradients))


@dataclass(frozen=True, eq=False)
class Sinusoids:
    """x[t] = Σ Re(amplitude·exp(2πif·t)) + noise. Frequencies are in cycles per sample."""

    frequencies: Array
    amplitudes: Complexes
    # Shaped (line, 3): of the modulus, the phase and the frequency, for noise whose f(w) is 1 near each line.
    variances: Array
    filtered: Array  # the moduli after the filter
    noise: float  # the variance of what is left of the filtered series

    @classmethod
    def none(cls) -> "Sinusoids":
        return cls(np.empty(0), np.empty(0, complex), np.empty((0, 3)), np.empty(0), 0.0)

    @classmethod
    def fit_each(
        cls, rows: Array, frequencies: Array, backgrounds: Sequence[Background], refine: bool = True
    ) -> list["Sinusoids"]:
        """With ``refine``, the frequencies are only a start. One that is at fs/2 stays there."""

        def of_form(group: list[int]) -> list[Sinusoids]:
            noises = [backgrounds[i] for i in group]
            degree, order = noises[0].form
            n = rows.shape[1] - order
            start = (n - 1) / 2 + order
            found = _solved(filtered(taken(rows, group), noises), frequencies[group], degree, refine)
            delays = np.exp(-2j * np.pi * (found.frequencies * start % 1))
            own = found.amplitudes / responses(noises, found.frequencies) * delays
            variances = _variances(found, np.abs(own) + 1e-300, start, n)
            fields = found.frequencies, own, variances, np.abs(found.amplitudes), found.noise.tolist()
            return list(map(cls, *fields))

        return in_batches((own.form for own in backgrounds), of_form, (3 * frequencies.shape[1]) ** 2)

    @classmethod
    def fit(cls, x: Array, frequencies: Array, background: Background, refine: bool = True) -> "Sinusoids":
        return cls.fit_each(x[None], frequencies[None], [background], refine)[0]

    def __len__(self) -> int:
        return len(self.frequencies)

    def removed_from(self, x: Array) -> Array:
        return less_lines(x[None], [self])[0]


def less_lines(rows: Array, lines: Sequence[Sinusoids]) -> Array:
    """Each row without its own, of which all have as many."""
    tables = _Tables.of(np.array([own.frequencies for own in lines]), rows.shape[1], 0)
    waves = tables.waves(-np.array([own.amplitudes for own in lines]))
    rest = waves.reshape(len(rows), -1)[:, : rows.shape[1]]
    rest += rows
    return rest
