"""The series of several tests, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core import Array, Booleans, Integers, ar, lags


@dataclass(frozen=True, eq=False)
class Records:
    """Each record is followed by zeros, so that no lagged product reaches the next."""

    series: Array  # (column, test, time), with 0 at the gaps and squares that add up to 1
    observed: Booleans  # (test, time)
    sizes: Integers  # of each record, with its gaps
    n: Integers  # and without them
    reach: int  # the longest lag

    @classmethod
    def of(cls, tables: Sequence[Array], reach: int) -> "Records":
        """From centred tables (time, column) with NaN rows at their gaps."""
        sizes = np.array([len(table) for table in tables])
        series = np.full((tables[0].shape[1], len(tables), sizes.max() + reach), np.nan)
        for test, table in enumerate(tables):
            series[:, test, : len(table)] = table.T
        missing = np.isnan(series[0])
        np.copyto(series, 0, where=missing)
        series /= np.sqrt(np.einsum("irt,irt->ir", series, series))[..., None]
        return cls(series, ~missing, sizes, missing.shape[1] - missing.sum(axis=1), reach)

    def edges(self, lengths: Sequence[int]) -> Integers:
        """Of blocks of so many observed rows: (test, edge). A test with fewer blocks ends in empty ones."""
        edges = np.full((len(lengths), np.max(-(-self.n // lengths)) + 1), self.observed.shape[1])
        for row, observed, length in zip(edges, self.observed, lengths, strict=True):
            starts = observed.nonzero()[0][::length]
            row[: len(starts)] = starts
        return edges

    def power_sums(self) -> tuple[Array, Array]:
        """Of the cubes and of the fourth powers: (test, column)."""
        squares = self.series * self.series
        return np.einsum("irt,irt->ri", squares, self.series), np.einsum("irt,irt->ri", squares, squares)


def products(x: Array, y: Array, count: int, edges: Integers) -> Array:
    """`lags.block_products` from lag 1 of each row: (test, block, lag). It pauses, so that Ctrl-C arrives."""
    joined = np.append(edges[:, :-1] + x.shape[1] * np.arange(len(x))[:, None], x.size)
    pieces = ar.pieces(0, len(joined) - 1, x.size // (len(joined) - 1) * count)
    parts = [lags.block_products(x.ravel(), y.ravel(), count, joined[a : b + 1])[:, 1:] for a, b in pieces]
    return np.concatenate(parts).reshape(len(x), -1, count)
