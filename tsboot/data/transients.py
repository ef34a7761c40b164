"""A start-up transient: first rows that lie far from the level at which the rest of the record settles.

In a stationary series the first window of any width is like the later ones, whatever the tails and the
memory. So its mean is measured against theirs, at widths that double, and no model is fitted.
"""

from functools import lru_cache

import numpy as np
from scipy.special import stdtrit

from ..core import Array, Booleans, Integers
from .groups import group_means, group_size
from .tiles import tiles

# These decide a warning. The study `simulation_output` measures them.
_SHORTEST = 40  # rows; fewer leave too few windows to measure the first against
_SETTLED = 3  # the windows after n over this show the level and the spread of the settled series
_WIDEST = 8  # the first window has up to n over this rows, and is to stand out from all that begin there
_OVERLAP = 4  # windows begin so often within a width; more would say nothing new
_LEVEL = 1e-4  # of the t test at each width, which the columns share
_MARGIN = 1.4  # times the furthest of the later windows; a trend, a later shift or a cycle stays under it
_LONE = 3e-4  # the chance that a wild first value is taken for a transient, which the columns share
_TOP = 0.1  # of the values: the largest, which show how heavy the tails are
_TAIL = 4  # the index of the tails for which the margin grows with the number of columns
_FEWEST_BENDS = 24  # rows that show how rough the start is; the quickest decays are over in half of them
_FADED = 1.0  # standard deviations of a window's mean, within which the series has reached its level
_SPARE = 1.5  # times the rows until then, since a transient goes on under the noise
_MOST = 0.6  # of the rows; with more to drop, the rest cannot show that the series has settled
_FEW = 32  # windows of each width that are looked at first, which saves time and changes no answer
_LONG = 2**15  # rows, from which a full look costs more than the resamples may
_HEAD = 32  # groups, whose rows hold any window that is too narrow for the groups to show


def rows_to_drop(rows: Array) -> tuple[int, Booleans]:
    """How many rows to drop so that no column has a transient, and the columns that have one.

    It is 0 if there is none, or if the series does not settle in time.
    """
    found = np.zeros(rows.shape[1], bool)
    # A long record is looked at first in two summaries, which show its slow transients and its quick ones.
    if len(rows) > _LONG and not any(
        _starts_far(part).any() for part in (group_means(rows), rows[: _HEAD * group_size(len(rows))])
    ):
        return 0, found
    count = 0
    most = int(_MOST * len(rows))
    while (far := _starts_far(rows[count:])).any():
        if count == most:
            return 0, np.zeros_like(found)
        found |= far
        count = min(_rounded_up(count + _SPARE * max(map(_length, rows[count:, far].T))), most)
    return count, found


@lru_cache(maxsize=8)
def _sampled_windows(n: int) -> tuple[Integers, Integers]:
    """The widths, and for each the starts of a few of the later windows, from all over the record."""
    widths = n // _WIDEST >> np.arange((n // _WIDEST).bit_length())[:, None]
    steps = np.maximum(widths // _OVERLAP, 1)
    last = (n - n // _WIDEST - widths) // steps
    return widths, n // _WIDEST + steps * (last * np.arange(_FEW) // (_FEW - 1))


def _sums(x: Array) -> Array:
    sums = np.zeros((len(x) + 1, *x.shape[1:]))
    x.cumsum(axis=0, out=sums[1:])
    return sums


def _window_means(sums: Array, first: int, width: int) -> Array:
    step = max(width // _OVERLAP, 1)
    return (sums[first + width :: step] - sums[first:-width:step]) / width


def _starts_far(rows: Array) -> Booleans:
    n, columns = rows.shape
    if n < _SHORTEST:
        return np.zeros(columns, bool)
    return np.concatenate([_far(rows[:, tile], columns) for tile in tiles(columns, n)])


def _far(rows: Array, columns: int) -> Booleans:
    """Of some of so many columns."""
    n = len(rows)
    far = np.zeros(rows.shape[1], bool)
    x = rows - rows[-1]  # exactly 0 for a constant
    x -= x[n // _SETTLED :].mean(axis=0)
    sums = _sums(x)
    head = x[: n // _WIDEST]
    later = x[n // _WIDEST :]
    floor = later.min(axis=0)
    ceiling = later.max(axis=0)
    margin = _MARGIN * columns ** (1 / _TAIL)
    # A wild value among the first rows is no transient, unless the series begins with it and chance cannot.
    if (begins := _beyond(x[0], floor, ceiling, margin)).any():
        factor = (columns / (_LONE * n)) ** _tail_weight(later[:, begins])
        begins[begins] = _beyond(x[0, begins], floor[begins], ceiling[begins], factor)
    totals = np.where(begins, head, head.clip(floor, ceiling)).cumsum(axis=0)
    widths, starts = _sampled_windows(n)
    firsts = totals[widths[:, 0] - 1] / widths
    few = sums[starts + widths] - sums[starts]
    likely = _beyond(firsts, few.min(axis=1) / widths, few.max(axis=1) / widths, margin).any(axis=1)
    for width, first in zip(widths[likely, 0].tolist(), firsts[likely], strict=True):
        others = _window_means(sums, n // _WIDEST, width)
        if (out := _beyond(first, others.min(axis=0), others.max(axis=0), margin) & ~far).any():
            critical = _critical(np.sign(first[out]) * x[n // _SETTLED :, out], width, _LEVEL / columns)
            far[out] = np.abs(first[out]) > critical * _volatility(x[:, out], width)
    # Rare events that all came early leave the later rows no spread to judge them by.
    far[far] = [np.ptp(column[n // _SETTLED :]) > 0 or len(np.unique(column)) > 2 for column in x[:, far].T]
    return far


def _beyond(value: Array, floor: Array, ceiling: Array, margin: Array | float) -> Booleans:
    """Each side has its own bound, since one tail may be much the longer."""
    return (value < margin * np.minimum(floor, 0)) | (value > margin * np.maximum(ceiling, 0))


def _tail_weight(x: Array) -> Array:
    """One over the index of each centred column's tails, by Hill's estimate."""
    count = int(_TOP * len(x))
    top = np.partition(np.abs(x), -count - 1, axis=0)[-count - 1 :]
    return np.log(np.maximum(_over(top[1:], top[0]), 1)).mean(axis=0)


def _volatility(x: Array, width: int) -> Array:
    """How many times rougher the start is than the rest, if it is: a burst of noise moves a mean by chance.

    Second differences and their median hardly see a decay.
    """
    bends = np.abs(np.diff(x, 2, axis=0))
    usual = bends[len(x) // _SETTLED :].mean(axis=0)
    start = np.median(bends[: max(width, _FEWEST_BENDS)], axis=0)
    return np.maximum(_over(start, usual), 1)


def _critical(x: Array, width: int, level: float) -> Array:
    """Student's upper bound for the mean of one more window of a centred series.

    Windows that are correlated count for less. A long upper tail raises the bound by Cornish and Fisher's
    term, with the skewness of the rows, since a few windows do not show their own.
    """
    means = _window_means(_sums(x), 0, width)
    count = len(x) / width
    variance = np.mean(means**2, axis=0)
    lag = width // max(width // _OVERLAP, 1)
    r = np.clip(1 - _over(np.mean((means[lag:] - means[:-lag]) ** 2, axis=0), 2 * variance), 0, 1)
    t = -stdtrit(np.maximum(count * (1 - r**2) / (1 + r**2), 2), level / 2)
    squares = np.mean(x * x, axis=0)
    skewness = _over(np.mean(x * x * x, axis=0) * np.sqrt(variance), squares**2)
    return (t + np.maximum(skewness, 0) * (t**2 - 1) / 6) * np.sqrt(variance * (count + 1) / (count - 1))


def _over(top: Array, bottom: Array) -> Array:
    return top / np.where(bottom > 0, bottom, np.inf)


def _length(x: Array) -> int:
    """The rows until a column with a transient reaches its level."""
    n = len(x)
    sums = _sums(x - x[n // 2 :].mean())
    lengths = np.arange(1, n // _SETTLED)
    end = int(np.argmax(sums[lengths] ** 2 / lengths)) + 1  # of the step that fits the start best
    width = min(end, n // _WIDEST)
    spread = np.sqrt(np.mean(_window_means(sums, n // 2, width) ** 2))
    ahead = np.abs(sums[end + width :] - sums[end:-width]) / width
    return end + int(np.argmax(ahead <= _FADED * spread)) + width // 2


def _rounded_up(count: float) -> int:
    """To two digits, which is all that is known of it."""
    unit = 10 ** max(int(np.log10(count)) - 1, 0)
    return int(np.ceil(count / unit)) * unit
