"""Block schemes. They differ only in where a block may start, and `IID` is length 1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from .. import fourier
from ..core import Array, Integers, blocks, random
from ..data import whole_number
from ..errors import InputError
from . import lengths
from .base import Sampler
from .rows import RowScheme


class BlockSampler(Sampler):
    layout: blocks.Layout

    def __init__(self, values: Array, layout: blocks.Layout) -> None:
        super().__init__(values, layout.size)
        self.layout = layout
        self.warnings = lengths.too_few_blocks(layout.length, layout.rows)

    @property
    def _even(self) -> bool:
        """Whether every row is as likely in every place."""
        return self.layout.last == self.layout.rows - 1 and self.layout.step == 1

    def centred(self) -> Sampler:
        return BlockSampler(self.values - self.mean, self.layout) if self._even else super().centred()

    def expected_series(self) -> Array:
        rows, size, length, last, step, _, seasonal = self.layout
        wrapped = np.take(self.values - self.mean, np.arange(rows + int(length) - 1), axis=0, mode="wrap").T
        phases, kinds = np.unique(np.arange(0, size, int(length)) % step * seasonal, return_inverse=True)
        starts = (np.isin(np.arange(rows), np.arange(phase, last + 1, step)) for phase in phases)
        expected = np.empty((len(phases), int(length), self.columns))
        for block, start in zip(expected, starts, strict=True):
            block[:] = fourier.convolve(wrapped, start[::-1] / start.sum()).T
        return self.mean + expected[kinds].reshape(-1, self.columns)[:size]

    @cached_property
    def _table(self) -> Array:
        return blocks.block_sums(self.prefix[:, 0], int(self.layout.length))

    @cached_property
    def _few_tables(self) -> tuple[Array, ...]:
        """For one column in a few blocks of fixed length: the sums of a whole one and of the last."""
        rows, size, length, last, step, geometric, seasonal = self.layout
        if self.columns > 1 or geometric or seasonal or size > blocks.FEW * length or rows > random.SHORT:
            return ()
        runs = int(length), (size - 1) % int(length) + 1
        return tuple(blocks.block_sums(self.prefix[:, 0], run)[: last + 1 : step].copy() for run in runs)

    def series(self, seed: int, start: int, stop: int) -> Array:
        return blocks.series(seed, start, stop, self.layout, self.values)

    def means(self, seed: int, start: int, stop: int) -> Array:
        if self.layout.geometric and self.size > self.layout.rows:
            return super().means(seed, start, stop)  # a block may wrap twice, which prefix sums cannot follow
        if self._few_tables:
            sums = blocks.few_tabled_sums(seed, start, stop, self.layout, *self._few_tables)
        elif self.columns == 1 and not self.layout.geometric:
            sums = blocks.tabled_sums(seed, start, stop, self.layout, self.prefix[:, 0], self._table)
        else:
            sums = blocks.sums(seed, start, stop, self.layout, self.prefix)
        sums /= self.size
        sums += self.mean
        return sums

    def _kinds_of_block(self) -> Iterator[tuple[Integers, Integers, float]]:
        """For each phase and length, where such blocks may start and stop, and the weight of a row in one."""
        _, size, length, last, step, _, seasonal = self.layout
        places = np.arange(0, size, int(length))
        kinds = np.column_stack([places % step * seasonal, np.minimum(int(length), size - places)])
        for (phase, run), count in zip(*np.unique(kinds, axis=0, return_counts=True), strict=True):
            starts = np.arange(phase, last + 1, step)
            yield starts, starts + run, count / len(starts) / size

    def expected_weights(self) -> Array | None:
        if self._even:
            return None
        change = np.zeros(2 * self.layout.rows + 1)
        for starts, stops, weight in self._kinds_of_block():
            change[starts] += weight
            change[stops] -= weight
        return np.cumsum(change[:-1]).reshape(2, -1).sum(axis=0)

    @property
    def expected_mean(self) -> Array:
        """From the prefix sums, which cost one look-up for each start and not a pass over the rows."""
        return self.mean + sum(
            weight * (self.prefix[stops % self.layout.rows] - self.prefix[starts]).sum(axis=0)
            for starts, stops, weight in (() if self._even else self._kinds_of_block())
        )

    @property
    def cost(self) -> float:
        return 0.3 * self.size * self.columns + self.means_load[0]

    @property
    def means_load(self) -> tuple[float, int]:
        if self._few_tables:
            return 2 + 0.4 * self.size / self.layout.length, 1
        return 20 + self.size / self.layout.length * (self.columns + 3 * self.layout.geometric), self.columns


@dataclass(frozen=True)
class BlockScheme(RowScheme):
    """Joins ⌈n / length⌉ blocks and cuts them to n rows. A fractional length is rounded up."""

    length: float | None = None

    rule: ClassVar[str] = "circular"  # which of `lengths.RULES` chooses an omitted length
    geometric: ClassVar[bool] = False
    seasonal: ClassVar[bool] = False

    def last_start(self, n: int, length: int) -> int:
        return n - 1

    def step(self, n: int, length: int) -> int:
        """The distance between the rows that can start a block."""
        return 1

    def choose_length(self, values: Array) -> float:
        return lengths.politis_white(values, self.rule)

    def resolve(self, values: Array) -> Self:
        asked = self.choose_length(values) if self.length is None else self.length
        length = lengths.checked(asked, len(values))
        length = length if self.geometric else math.ceil(length)
        return (
            self if length == self.length and not isinstance(asked, float) else replace(self, length=length)
        )

    @property
    def block_length(self) -> float:
        assert self.length is not None
        return self.length

    @property
    def independent(self) -> bool:
        """Unlike `block_length`, this may be asked before a length is chosen."""
        return self.length == 1

    def layout(self, n: int, size: int | None = None) -> blocks.Layout:
        length = int(self.block_length)
        geometric = self.geometric and self.block_length > 1
        starts = self.last_start(n, length), self.step(n, length)
        return blocks.Layout(n, size or n, float(self.block_length), *starts, geometric, self.seasonal)

    def sampler(self, values: Array, size: int | None = None) -> Sampler:
        return BlockSampler(values, self.layout(len(values), size))


@dataclass(frozen=True)
class IID(BlockScheme):
    """Rows drawn one at a time with replacement, for independent data.

    References
    ----------
    Efron (1979). Bootstrap methods: another look at the jackknife. Ann. Statist. 7, 1-26.
    """

    length: float | None = field(default=1, init=False, repr=False)


@dataclass(frozen=True)
class CircularBlocks(BlockScheme):
    """Blocks of consecutive rows that wrap around the end, so every row is equally likely.

    Parameters
    ----------
    length
        Rows in a block. By default it is chosen from the data, as by `block_length`.

    References
    ----------
    Politis and Romano (1992). A circular block-resampling procedure for stationary data. In LePage and
        Billard (eds.), Exploring the Limits of Bootstrap, Wiley, 263-270.
    """


@dataclass(frozen=True)
class StationaryBlocks(BlockScheme):
    """The stationary bootstrap: circular blocks of geometric length.

    Parameters
    ----------
    length
        The mean length, which may be fractional. By default it is chosen from the data, as by `block_length`.

    References
    ----------
    Politis and Romano (1994). The stationary bootstrap. J. Amer. Statist. Assoc. 89, 1303-1313.
    """

    rule = "stationary"
    geometric = True


@dataclass(frozen=True)
class MovingBlocks(BlockScheme):
    """The moving block bootstrap: any of the n - length + 1 runs of consecutive rows.

    Parameters
    ----------
    length
        Rows in a block. By default it is chosen from the data, as by `block_length`.

    References
    ----------
    Künsch (1989). The jackknife and the bootstrap for general stationary observations. Ann. Statist. 17,
        1217-1241.
    """

    def last_start(self, n: int, length: int) -> int:
        return n - length


@dataclass(frozen=True)
class NonOverlappingBlocks(MovingBlocks):
    """The ⌊n / length⌋ disjoint blocks from the start of the series.

    Parameters
    ----------
    length
        Rows in a block. By default it is chosen from the data, as by `block_length`.

    References
    ----------
    Carlstein (1986). The use of subseries values for estimating the variance of a general statistic from a
        stationary sequence. Ann. Statist. 14, 1171-1179.
    """

    rule = "non_overlapping"

    def step(self, n: int, length: int) -> int:
        return length


@dataclass(frozen=True)
class SeasonalBlocks(MovingBlocks):
    """Moving blocks that keep their place in a cycle.

    Parameters
    ----------
    length
        Rows in a block. By default a whole number of periods, chosen from the data less its seasonal means.
    period
        Rows in a cycle, such as 12 for months.

    References
    ----------
    Dudek, Leśkow, Paparoditis and Politis (2014). A generalized block bootstrap for seasonal time series. J.
        Time Series Analysis 35, 89-114.
    """

    period: int = field(kw_only=True)

    seasonal = True

    def step(self, n: int, length: int) -> int:
        return int(self.period)

    def choose_length(self, values: Array) -> float:
        period = int(self.period)
        phases = np.arange(len(values)) % int(self.period)
        season = np.array([values[phase::period].mean(axis=0) for phase in range(period)])
        return period * math.ceil(super().choose_length(values - season[phases]) / period)

    def resolve(self, values: Array) -> Self:
        n = len(values)
        period = whole_number("period", self.period, 1, n // 2, remedy=f"so that n={n} rows hold two cycles")
        resolved = super().resolve(values)
        if resolved.block_length > n - period + 1:
            raise InputError(
                f"Block length {resolved.length} cannot start at every phase of period={period} in n={n} "
                f"rows. Give a length of at most {n - period + 1}."
            )
        return resolved
