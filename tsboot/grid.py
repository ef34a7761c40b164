"""Frequencies, in cycles per sample, at which sums over lags are evaluated."""

import math
from dataclasses import dataclass

import numpy as np

from . import fourier
from .core import Array, Complexes

Span = tuple[float, float]  # a range of frequencies
EVERYWHERE = (0.0, 0.5)
BOTH_SIDES = (-0.5, 0.5)  # of a complex signal
# Sizes of transform, all by judgement.
COARSEST_GRID = 1 << 9  # enough for a smooth plot
FINEST_GRID = 1 << 21  # bounds the memory that a result takes
POINTS_PER_LAG = 8  # so many points then fall on each ripple that the longest lag makes
_CELLS = 1 << 20  # in one slice of a table of complex exponentials
# From this size on, a product of two tables is quicker than a transform for up to so many times √size terms.
_LARGE = 1 << 17
_FEW_TERMS = 0.1


@dataclass(frozen=True, eq=False)
class Grid:
    frequencies: Array
    size: int = 0  # of the transform, if the frequencies are k / size

    @classmethod
    def uniform(cls, size: int) -> "Grid":
        frequencies = np.arange(size // 2 + 1.0)
        frequencies /= size
        return cls(frequencies, size)

    @classmethod
    def at_least(cls, size: float) -> "Grid":
        """Uniform, with a power of two as its size."""
        return cls.uniform(1 << math.ceil(math.log2(size)))

    def covering(self, span: Span) -> slice:
        """The points of a rising grid that lie in a span or just beyond its ends."""
        first = int(self.frequencies.searchsorted(span[0], "right")) - 1
        return slice(max(first, 0), int(self.frequencies.searchsorted(span[1])) + 1)

    def transform(self, terms: Array) -> Complexes:
        """Σ terms[k]·exp(-2πifk) along the last axis."""
        count = terms.shape[-1]
        if not self.size:
            pieces = np.array_split(self.frequencies, 1 + count * len(self.frequencies) // _CELLS)
            sums = [terms @ np.exp(-2j * np.pi * np.outer(range(count), f)) for f in pieces]
            return np.concatenate(sums, -1)
        if terms.ndim == 1 and self.size >= _LARGE and count <= _FEW_TERMS * math.sqrt(self.size):
            return self._by_tables(terms)
        if count > self.size:  # the exponentials repeat, so later terms fold onto earlier ones
            padded = np.pad(terms, [(0, 0)] * (terms.ndim - 1) + [(0, -count % self.size)])
            terms = padded.reshape(*terms.shape[:-1], -1, self.size).sum(axis=-2)
        return fourier.rfft(terms, self.size)

    def _by_tables(self, terms: Array) -> Complexes:
        """At the point row·width + column, each exponential is a row's entry times a column's."""
        count = len(self.frequencies)
        width = math.isqrt(count) + 1
        rows, columns = (
            np.exp(-2j * np.pi / self.size * (np.outer(points, np.arange(len(terms))) % self.size))
            for points in (np.arange(0, count, width), np.arange(width))
        )
        return ((rows * terms) @ columns.T).ravel()[:count]

    def even(self, terms: Array) -> Array:
        """The same sum over positive and negative lags, for terms that are equal at both."""
        return 2 * self.transform(terms).real - terms[..., :1]

    def gain(self, coefficients: Array) -> Array:
        """|1 - Σ a[k]·exp(-2πif(k + 1))|², the power that a whitening filter passes."""
        response = self.transform(np.concatenate([np.ones((*coefficients.shape[:-1], 1)), -coefficients], -1))
        gain = fourier.squared(response)
        return np.maximum(gain, 1e-32, out=gain)
