"""The permutation null, for series whose lag products are too skewed for random signs.

Rare events seldom coincide, so a sum of their products is a small count, and random signs make it look
symmetric. Putting the rows in random order gives its exact law under independence. Each correlation is
studentised, so that a changing variance is still allowed for (Romano and Tirlea, 2020).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..core import Array, Booleans, Integers, placed, random, shuffle
from ..data import stream
from ..engine import Task
from .correlations import Correlations, Map, Null, each_pair, matrix_power
from .records import products

# The study `whiteness_sparse` measures the level and the power that these give.
_SKEWED = 0.1  # the skewness of a correlation, from which random signs reject too often
_PLACED = 10  # times √n values of a series are moved one by one; skewed 0-or-1 events are fewer than that
_FEWEST_PLACED = 256  # cost so little that a short series may as well be exact
_ROUNDING = 1e-9  # two values that are equally common have no skewness, and squares that do not vary


def are_skewed(cubes: Array, fourths: Array, n: Integers) -> Booleans:
    """For each test, whether random signs would fail for some column with these `Records.power_sums`.

    Between independent rows, a correlation has the squared skewness of a row over √n. That is discounted by
    the squared correlation of the values with their squares, which is 1 for events: a tail on the other side
    makes random signs safer.
    """
    rows = n[:, None]
    skewness = cubes * np.sqrt(rows)
    kurtosis = fourths * rows
    return np.any(skewness**4 > _SKEWED * np.sqrt(rows) * (kurtosis - 1 + _ROUNDING), axis=1)


def are_events(rows: Array) -> Booleans:
    """For each column, whether most of it is its lowest value or its highest, as the zeros of counts are."""
    return np.any([2 * np.sum(rows == end, axis=0) > len(rows) for end in (rows.min(0), rows.max(0))], axis=0)


def _pair_means(rows: Array) -> Array:
    """The mean product of column i and column j over two different rows."""
    sums = rows.sum(axis=0)
    return (np.outer(sums, sums) - np.einsum("ti,tj->ij", rows, rows)) / (len(rows) * (len(rows) - 1.0))


def _covariance(rows: Array) -> Array:
    centred = rows - rows.mean(axis=0)
    return np.einsum("ti,tj->ij", centred, centred) / len(rows)


def _between(left: Array, matrices: Array, right: Array) -> Array:
    """``left @ matrices @ right``, which numpy is slow at where they are single numbers."""
    return matrices * (left * right).item() if left.size == 1 else left @ matrices @ right


@dataclass(frozen=True, eq=False)
class _Statistic:
    """From sums of products and of their squares to correlations, which are the same for tied orders."""

    scale: Array  # from a sum to its mean over a full record
    centre: Array  # of that mean, over all orders
    usual: Array  # likewise for the squares; infinite where the variance cannot change
    allowance: Map

    def __call__(self, sums: Array, squares: Array) -> Array:
        """``squares`` become the standard error of independent rows, over a sum's own if that is larger."""
        placed.standardise(sums, squares, self.scale, self.centre, self.usual)
        return self.allowance(sums) * squares


@dataclass(frozen=True, eq=False)
class Shuffled(Correlations):
    """Each correlation is shrunk to the standard error that it would have between independent rows."""

    _statistic: _Statistic
    _observed: Array
    _shrinkage: Array
    _rows: Array  # standardised, without gaps
    _moved: Booleans  # the rows that are placed one by one. The products of the others are nearly normal.
    _places: Integers  # of the rows, among the gaps
    _events: bool  # whether all the series are, so that no large value could have had the other sign

    @classmethod
    def at(cls, found: Correlations, rows: Array, places: Integers) -> "Shuffled":
        """``rows`` are the centred ones behind ``found``, and ``places`` their positions on the grid."""
        n, width = rows.shape
        count = found.reach
        most = max(_FEWEST_PLACED, int(_PLACED * np.sqrt(n)))
        events = are_events(rows)
        raised = rows - np.median(rows, axis=0)
        # Measured from their floor, events are the only rows with a product.
        rows = np.where(events & (np.count_nonzero(raised, axis=0) <= most), raised, rows) / rows.std(axis=0)
        sizes = np.abs(rows)
        largest = np.zeros((n, width), bool)
        np.put_along_axis(largest, np.argsort(-sizes, axis=0, kind="stable")[:most], True, axis=0)
        moved = np.any(largest & (sizes > 0), axis=1)

        # Two values alone have a variance that is set by their mean.
        binary = np.all((rows == rows.min(axis=0)) | (rows == rows.max(axis=0)), axis=0)
        usual = np.where(np.outer(binary, binary), np.inf, np.maximum(_pair_means(rows * rows), 1e-300))
        # One share for all lags keeps the end of the record from breaking ties between them.
        share = 1 - (count + 1) / 2 / (places[-1] + 1)
        scale = np.repeat(found.weights / n, width**2)
        centre = share * np.tile(_pair_means(rows).ravel(), count) * (scale > 0)
        statistic = _Statistic(scale, centre, share * np.tile(usual.ravel(), count), found.allowance)

        series = np.zeros((width, 1, places[-1] + 1))
        series[:, 0, places] = rows.T
        edges = np.append(places[:: int(found.length)], places[-1] + 1)[None]
        sums, shrinkage = (
            each_pair(lambda a, b: products(a, b, count, edges), values).sum(axis=1)
            for values in (series, series * series)
        )
        observed = statistic(sums, shrinkage)
        shared = vars(found) | {"blocks": found.blocks * shrinkage}
        return cls(
            **shared,
            _statistic=statistic,
            _observed=observed,
            _shrinkage=shrinkage,
            _rows=rows,
            _moved=moved,
            _places=places,
            _events=bool(events.all()),
        )

    @property
    def observed(self) -> Array:
        return self._observed

    @property
    def errors(self) -> Array:
        return np.sqrt(self._statistic.scale[None] + 1e-300)

    def own_variance(self, estimate: Map, pieces: int) -> None:
        """It would not be the same in every order."""

    def limits(self, critical: Array) -> Array:
        margins = (critical * self.errors - np.abs(self.observed)) / self._shrinkage
        return np.maximum(np.abs(self.values) + margins, 0)

    def nulls(self, seeds: Sequence[int], inflation: Callable[[], Array | float]) -> dict[str, Null]:
        signs = {} if self._events else super().nulls(seeds, inflation)
        return signs | {"permutation": self._permutations(stream(seeds[0], "permutation"))}

    def _permutations(self, seed: int) -> Task:
        count, width, _ = shape = self.shape
        places = self._places
        statistic = self._statistic
        values = self._rows[self._moved]
        remainder = self._remainder(stream(seed, "remainder"))

        def compute(start: int, stop: int) -> Array:
            picks = shuffle.subsets(seed, start, stop, len(values), len(places))
            sums, squares = placed.products(picks, places, values, count).reshape(2, stop - start, -1)
            if remainder is not None:
                noise, more = remainder(start, stop)
                sums += noise
                squares += more
            return statistic(sums, squares)

        entries = int(np.prod(shape))
        cost = np.count_nonzero(values) * (4 + 0.1 * count * width) + 10 * entries
        return Task(compute, cost, len(values) + 6 * entries)

    def _remainder(self, seed: int) -> Callable[[int, int], tuple[Array, Array]] | None:
        """Normal draws for the products that involve a row which is not moved, and their sum of squares."""
        rows = self._rows
        if not rows[~self._moved].any():
            return None
        moved = rows * self._moved[:, None]
        count = self.reach
        complete = 1 - np.arange(1, count + 1) / (self._places[-1] + 1)
        pairs = (self.n * complete * (self.weights > 0) / (self.weights + 1e-300))[:, None, None]
        mean = pairs * (_pair_means(rows) - _pair_means(moved))
        squares = (pairs * (_pair_means(rows * rows) - _pair_means(moved * moved))).ravel()
        whole = _covariance(rows)
        part = _covariance(moved)
        a, b, c = (matrix_power(matrix, 0.5) for matrix in (part, whole - part, whole))
        shape = self.shape

        def draw(start: int, stop: int) -> tuple[Array, Array]:
            z = random.multipliers(seed, start, stop, 2 * len(squares), random.NORMAL).reshape(-1, 2, *shape)
            sums = mean + np.sqrt(pairs) * (_between(a, z[:, 0], b) + _between(b, z[:, 1], c))
            return sums.reshape(stop - start, -1), squares

        return draw
