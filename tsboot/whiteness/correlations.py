"""Residual autocorrelations and their draws under the null of no correlation.

Each lag's products are summed over blocks, and the blocks get random signs (the block wild bootstrap of
Shao, 2011). That keeps whatever the volatility does, so the null is no correlation and not independence.

Of several series, the entries are laid out as (lag, earlier series, later series) and flattened.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ..core import Array, Integers, lags, random
from ..data import MAX_GROUPS
from ..data.limits import MOST_DERIVED
from ..engine import Task
from ..errors import InputError
from .records import Records, products

# The study `whiteness` measures the level and the power that these give.
_BLOCK_LENGTH = 1.25  # times n^(1/3), the usual rate for blocks
_FEWEST_BLOCKS = 16  # a judgement: fewer have too few patterns of signs for a small p-value
_COPIES = 8  # of the table of block sums, which the work holds at once
_COLLINEAR = 1e-9  # a mix of standardised series with less variance than this is only rounding

Map = Callable[[Array], Array]  # from one row for each replicate to another


def each_pair(function: Callable[[Array, Array], Array], series: Array) -> Array:
    """The function's (test, block, lag) for each ordered pair of ``series``, as (test, block, entry)."""
    table = np.stack([function(x, y) for x in series for y in series], axis=-1)
    return table.reshape(*table.shape[:2], -1)


def matrix_power(matrix: Array, power: float) -> Array:
    """Of a covariance matrix of standardised series, in the directions in which they vary."""
    sizes, vectors = np.linalg.eigh(matrix)
    kept = sizes > _COLLINEAR
    return vectors[:, kept] * sizes[kept] ** power @ vectors[:, kept].T


def _centring_loss(series: Array, edges: Integers, count: int) -> Array:
    """What taking out the mean has cost each block's share of the correlations, on average.

    It is about 1 / n at each lag, and would add up over the lags. A product loses in proportion to its own
    two rows' shares of lag 0, so this holds whatever their variances (U-centring).
    """
    n = series.shape[2]
    lag = np.arange(1, count + 1)
    ends = np.minimum(edges[:, None], n - lag)
    prefix = np.zeros((series.shape[1], n + 1))

    def loss(earlier: Array, later: Array) -> Array:
        np.cumsum(earlier * later, axis=1, out=prefix[:, 1:])
        totals = prefix.take(ends, 1) + prefix.take(ends + lag, 1) - prefix[:, -1:, None] * (ends / (n - 1))
        return np.diff(totals, axis=1) / (n - 2)

    return each_pair(loss, series)


def _loss_with_gaps(shares: Array, observed: Array, pairs: Array, edges: Integers) -> Array:
    """The same loss of one pair of series, where only some ``pairs`` of rows are observed."""
    n = observed.sum(axis=1)[:, None, None]
    count = pairs.shape[2]
    own = products(shares, observed, count, edges) + products(observed, shares, count, edges)
    return (own - shares.sum(axis=1)[:, None, None] * pairs / (n - 1)) / (n - 2)


def _block_length(n: int) -> int:
    return max(1, min(round(_BLOCK_LENGTH * n ** (1 / 3)), n // _FEWEST_BLOCKS), math.ceil(n / MAX_GROUPS))


def _allowance(directions: Array | None, weights: Array, same_time: Array) -> Map:
    """The projection that takes out what a fit has used up, by generalised least squares."""
    if directions is None or not directions.size:
        return lambda r: r
    width = len(same_time)
    precision = ((weights > 0) / np.sqrt(weights + 1e-300))[:, None, None] * matrix_power(same_time, -0.5)
    moves = directions.reshape(len(weights), width, -1)
    inverse = np.linalg.pinv((precision @ moves).reshape(len(directions), -1), rcond=1e-9)
    fit = (precision @ inverse.T.reshape(moves.shape)).reshape(directions.shape)
    paired = np.ascontiguousarray(directions.T * np.repeat(weights > 0, width))

    def project(r: Array) -> Array:
        by_later = np.ascontiguousarray(r.reshape(len(r), -1, width).transpose(0, 2, 1))
        used = lags.combine(lags.combine(by_later.reshape(-1, len(fit)), fit), paired)
        return r - used.reshape(by_later.shape).transpose(0, 2, 1).reshape(r.shape)

    return project


@dataclass(frozen=True, eq=False)
class Signs:
    """The null of random signs, for one test or for a stack of them."""

    blocks: Array
    seeds: Sequence[int]

    def draws(self) -> Task:
        """The correlations of one test."""
        blocks = self.blocks
        count, width = blocks.shape
        [seed] = self.seeds

        def compute(start: int, stop: int) -> Array:
            return lags.combine(random.multipliers(seed, start, stop, count, random.RADEMACHER), blocks)

        return Task(compute, count * (2 + 0.15 * width), count + 8 * width)


Null = Signs | Task  # a task gives a row of correlations for each replicate


@dataclass(frozen=True, eq=False)
class Correlations:
    """Of one test, or of a stack of tests of single series. Each field then has a first axis for the test."""

    values: Array  # the sample correlations, from lag 1
    blocks: Array  # each block's share of them, less what a fitted model has used up: (block, entry)
    length: Integers  # of a block
    n: Integers
    weights: Array  # how much gaps have raised the variance at each lag; 0 where they leave no pair
    same_time: Array  # the correlation matrix of the series
    directions: Array | None  # in which a fit has moved those of every test: (lag and earlier series, any)

    @classmethod
    def of(cls, x: Array, count: int, directions: Array | None = None) -> "Correlations":
        """Of a centred series or table with NaN rows at its gaps."""
        return cls.stack(Records.of([x.reshape(len(x), -1)], count), directions)[0]

    @classmethod
    def stack(cls, records: Records, directions: Array | None) -> "Correlations":
        """Where there are gaps, products are scaled up to a full record's."""
        series, n, count = records.series, records.n, records.reach
        width = len(series)
        lengths = [_block_length(rows) for rows in n.tolist()]
        edges = records.edges(lengths)
        if (entries := count * width**2) * edges.shape[1] * _COPIES > MOST_DERIVED:
            raise InputError(
                f"{width:,} series at {count:,} lags have {entries:,} correlations, too many for one test. "
                "Use fewer lags or fewer columns, and check that time is along the rows."
            )
        if np.all(n == records.sizes.max()):
            weights: Array = np.ones((len(n), count))
            loss = _centring_loss(series[..., : n[0]], edges[0], count)
        else:
            mask = records.observed.astype(float)
            pairs = products(mask, mask, count, edges)
            totals = pairs.sum(axis=1)
            complete = 1 - np.arange(1, count + 1) / records.sizes[:, None]
            weights = complete * n[:, None] / np.maximum(totals, 1) * (totals > 0)
            loss = each_pair(lambda a, b: _loss_with_gaps(a * b, mask, pairs, edges), series)
        scale = np.repeat(weights, width**2, axis=1)[:, None]
        blocks = each_pair(lambda a, b: products(a, b, count, edges), series) * scale
        values = blocks.sum(axis=1)
        blocks += loss * scale
        same_time = np.einsum("irt,jrt->rij", series, series)
        if directions is not None and directions.size:
            for test, own in enumerate(weights):
                if not test or (own != weights[test - 1]).any():
                    allowance = _allowance(directions, own, same_time[test])
                blocks[test] = allowance(blocks[test])
        return cls(values, blocks, np.array(lengths), n, weights, same_time, directions)

    def __getitem__(self, tests: int | Integers) -> "Correlations":
        """One test of a stack, or a stack of some."""
        own = {name: field[tests] for name, field in vars(self).items() if name != "directions"}
        return replace(self, **own)

    @property
    def reach(self) -> int:
        """The longest lag."""
        return self.weights.shape[-1]

    @property
    def width(self) -> int:
        """The number of series in a test."""
        return self.same_time.shape[-1]

    @property
    def shape(self) -> tuple[int, int, int]:
        """Of the entries, before they are flattened."""
        return self.reach, self.width, self.width

    @property
    def allowance(self) -> Map:
        """Of one test: takes out what a fitted model has used up."""
        return _allowance(self.directions, self.weights, self.same_time)

    @property
    def observed(self) -> Array:
        """The correlations that are tested, as a row for each test."""
        return np.atleast_2d(self.blocks.sum(axis=-2))

    @property
    def errors(self) -> Array:
        """A standard error for each of those, from its own blocks and from those of all lags alike.

        A lag's own is too small just when skewed noise happens to give it no large product.
        """
        weights = self.weights.reshape(-1, self.reach, 1)
        own = np.einsum("...be,...be->...e", self.blocks, self.blocks).reshape(len(weights), self.reach, -1)
        pooled = weights * own.sum(axis=1, keepdims=True) / np.maximum(weights.sum(axis=1, keepdims=True), 1)
        return np.sqrt((own + pooled).reshape(len(own), -1) / 2 + 1e-300)

    def own_variance(self, estimate: Map, pieces: int) -> Array | None:
        """Of a linear estimate, from the blocks in so many pieces. None if `errors` alone are to be used."""

        def squares(blocks: Array) -> Array:
            found = estimate(np.ascontiguousarray(blocks).reshape(-1, blocks.shape[-1]))
            return np.sum(found.reshape(blocks.shape[:-1] + found.shape[1:]) ** 2, axis=blocks.ndim - 2)

        return reduce(np.add, map(squares, np.array_split(self.blocks, pieces, axis=-2)))

    def uncorrelated(self) -> Map:
        """To the entries of mixes that are uncorrelated at lag 0: (replicate, lag, earlier, later)."""
        root = matrix_power(self.same_time, -0.5)
        shape = self.shape
        return lambda r: root @ r.reshape(len(r), *shape) @ root

    def limits(self, critical: Array) -> Array:
        """How far from 0 each of `values` may lie, when `observed` may lie so many `errors` from it."""
        return np.maximum(critical * self.errors + np.abs(self.values) - np.abs(self.observed), 0)

    def nulls(self, seeds: Sequence[int], inflation: Callable[[], Array | float]) -> dict[str, Null]:
        """The draws that `observed` must stand out from, by name. ``inflation()`` scales random signs."""
        return {"wild bootstrap": Signs(self.blocks * inflation(), seeds)}
