"""The law of a mean over its estimated standard error, by a sieve bootstrap that fits the model again.

Such a t ratio is that of the model's shocks, times a factor for how far the new fit errs. The first is cheap.
The second is dear, but it varies little, and hardly depends on the mean and the variance of the shocks. So
only some replicates are fitted. Each draw joins pieces of the shocks of several, and takes the factor of
another. A series for which that does not hold has every replicate fitted.
"""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from .. import autoregression
from ..core import Array, Booleans, Integers, ar, sieve
from ..core.sieve import LANES, PIECES, POOL, STRATA
from ..data import group_means, stream
from ..engine import Runner, Task, map_columns
from ..schemes import IID, ARSampler
from .confidence import finite_ratio
from .thinned import kept_ranks

# The penalty for each lag is a little under Akaike's 2. His suits prediction, but a long-run variance
# suffers more from a weak lag that is missed than from an idle one that is kept. The study `intervals`
# measures it.
_PENALTY = 1.6
# Fits for each draw, over the variance of the factor's log. They then add about as much to the error of a
# critical value as the draws do.
_FITS = 0.2
_MOST_FITS = 0.05  # for each draw; of 9,999, they err by a twentieth of what the standard error itself does
_AMPLE = 1 << 18  # draws; more get no more fits, which bounds the memory and the wait for Ctrl-C
_SHORTEST = 20  # points; with fewer, pieces of a few values make the far quantiles erratic
# The least that a shock fades over the record, in logs. A model of a strict cycle fades less. Its replicates
# must start from the data, since a random start would give the cycle a random amplitude.
_FADING = 0.5
# The variance of the mean, over what the spectrum at 0 implies. Past this the ends of the record move the
# mean, as in a band-passed series, and the new fit then depends on it.
_MOST_AT_ENDS = 1.25
_FEWEST_SQUARES = 5  # shocks that share the variance, in effect; with fewer, the pool is erratic
_CELLS = 1 << 18  # draws that are held at once
_COST = 50  # nanoseconds for each, roughly


def mean_variance(batch: Array) -> Array:
    """Of the mean of each row."""
    return autoregression.long_run_variance(batch, _PENALTY) / batch.shape[1]


def _studentized_means(series: Array, seed: int) -> Task:
    """The job that fits every replicate of one centred series. It gives a mean and its variance."""
    values = series[:, None]
    sampler = ARSampler(values, autoregression.fit(values), IID(), burn_in=True)

    def compute(start: int, stop: int) -> Array:
        batch = sampler.series(seed, start, stop)[:, :, 0]
        return np.column_stack([batch.mean(axis=1), mean_variance(batch)])

    return Task(compute, sampler.cost + 8 * len(series), 2 * len(series))


def mean_errors(series: Array, seed: int) -> Task:
    """The job that gives draws of the error in the mean of one series: t ratios times its standard error."""
    grouped = group_means(series)
    error = np.sqrt(mean_variance(grouped[None])[0])
    pairs = _studentized_means(grouped - grouped.mean(), seed)
    return pairs.then(lambda rows: error * finite_ratio(rows[:, 0], np.sqrt(rows[:, 1])))


class _Fits(NamedTuple):
    """Of blocks of `POOL` replicates."""

    factors: Array  # (block, replicate): the estimated variance of the mean, over the next
    variances: Array  # of the shocks
    pieces: Array  # as `sieve.add_draws` takes them
    gains: Array  # (block,): n times the true variance of the mean, over that of the shocks


class _Models:
    """Autoregressions of Akaike's order, for centred rows."""

    def __init__(self, rows: Array, seed: int) -> None:
        self.seed = seed
        self.n = n = rows.shape[1]
        self.partials = ar.truncate(ar.burg(rows, autoregression.max_order(n)), n, 2.0)
        lags = np.arange(1, self.partials.shape[1] + 1)
        self.orders = np.max(lags * (self.partials != 0), axis=1, initial=0)
        coefficients = ar.coefficients(self.partials)
        self.fading = autoregression.roots_within(coefficients, 1 - _FADING / n)
        self.at_zero = (1 - coefficients.sum(axis=1)) ** 2  # the power that the filter passes there
        shocks = ar.residuals(rows, coefficients)
        counts = n - self.orders
        self.shocks = shocks - (shocks.sum(axis=1) / counts)[:, None]
        squares = self.shocks**2 * (np.arange(n) >= self.orders[:, None])
        self.variances = squares.sum(axis=1) / counts
        self.shares = finite_ratio(squares, squares.sum(axis=1, keepdims=True))

    def unsuited(self, gains: Array) -> Booleans:
        """Where the factor is not independent enough of the shocks' mean and variance."""
        lumpy = np.vecdot(self.shares, self.shares) * _FEWEST_SQUARES > 1
        return lumpy | ~self.fading | (gains * self.at_zero > _MOST_AT_ENDS)

    def refits(self, first: int, blocks: Integers) -> _Fits:
        """So many blocks of `POOL` replicates for each row, from block ``first`` on."""
        n = self.n
        rounds = POOL // LANES
        jobs = np.argwhere(np.arange(rounds * blocks.max()) < rounds * blocks[:, None])
        jobs[:, 1] += rounds * first
        partials, squares, sums, gains = sieve.refits(
            self.seed, np.ascontiguousarray(jobs), self.shocks, self.partials, self.orders, LANES
        )
        pieces = (sums / n).reshape(-1, rounds, 2 * PIECES, LANES).swapaxes(1, 2).reshape(-1, PIECES, 2, POOL)
        mean, square = pieces.sum(axis=1).swapaxes(0, 1)
        variances = square - mean**2
        by_round = partials.reshape(len(jobs), -1, LANES).mT
        ratios = ar.long_run_ratios(by_round, n, _PENALTY)
        with np.errstate(all="ignore"):
            factors = (ratios * squares).reshape(-1, POOL) / (n * (n - 1) * variances)
        return _Fits(factors, variances, pieces, gains[::rounds])


def _add_draws(rows: Array, seed: int, out: Array) -> None:
    """Add draws of the mean of each row to ``out[0]``, and of its estimated variance to ``out[1]``."""
    left = rows.any(axis=1)
    if rows.shape[1] >= _SHORTEST:
        left &= _add_recombined(rows, seed, out)
    for row in np.flatnonzero(left):
        out[:, row] += Runner(1, progress=False).run(_studentized_means(rows[row], seed), out.shape[2]).T


def _add_recombined(rows: Array, seed: int, out: Array) -> Booleans:
    """It returns the rows that it had to leave out."""
    models = _Models(rows, seed)
    factors, variances, pools, gains = models.refits(0, np.ones(len(rows), int))
    with np.errstate(all="ignore"):
        wanted = np.minimum(_FITS * np.log(factors).var(axis=1), _MOST_FITS) * min(out.shape[2], _AMPLE)
    unsuited = models.unsuited(gains)
    blocks = np.fmax(np.where(unsuited, 1, np.round(wanted / POOL)), 1).astype(int)
    edges = np.append(0, np.cumsum(blocks))
    if edges[-1] > len(rows):
        later = models.refits(1, blocks - 1)
        places = edges[:-1] - np.arange(len(rows))
        factors = np.insert(later.factors, places, factors, axis=0)
        variances = np.insert(later.variances, places, variances, axis=0)
    order = np.arange(len(factors))[:, None], np.argsort(variances, axis=1)
    limits = np.ascontiguousarray(variances[order][:, POOL // STRATA :: POOL // STRATA])
    # The mean and the variance that the pool has by chance are put right.
    shares = pools[:, :, 0]
    slopes = np.sqrt(finite_ratio(gains * models.variances / models.n, shares.var(axis=2).sum(axis=1)))
    lines = np.column_stack([-slopes * shares.mean(axis=2).sum(axis=1), slopes])
    # A fit may lose its digits on a very smooth series, and a much tied one may give a constant replicate.
    failed = unsuited | ~np.isfinite(np.add.reduceat(factors.ravel(), POOL * edges[:-1]))
    lines[failed] = factors[np.repeat(failed, blocks)] = 0
    sieve.add_draws(stream(seed, "draws"), np.tile(pools, 2), lines, factors[order], limits, edges, out)
    return failed


def sizes(parts: list[Array], seeds: list[int], count: int, runner: Runner) -> Array:
    """The `kept_ranks` of ``count`` draws of |t|, shaped (rank, entry).

    Each independent part has a centred series (time, entry) and a seed. They add their means and variances.
    """
    ranks = kept_ranks(count) - 1
    rows = [slice(*ends) for ends in pairwise(accumulate(map(len, parts), initial=0))]

    def of_group(first: int, columns: Array) -> Array:
        draws = np.zeros((2, columns.shape[1], count))
        for own, seed in zip(rows, seeds, strict=True):
            if (part := columns[own]).any():
                _add_draws(np.ascontiguousarray((part - part.mean(axis=0)).T), seed, draws)
        squares = np.empty(draws.shape[1:], np.float32)  # which sort twice as fast
        sieve.squared_ratios(draws, squares)
        squares.sort()
        return np.sqrt(squares[:, ranks].T, dtype=float)

    table = np.vstack(parts)
    if runner.executor_for(_COST * count * table.shape[1]) is None:
        runner = runner.local()
    return np.hstack(map_columns(of_group, table, max(_CELLS // max(count, len(table)), 1), runner))
