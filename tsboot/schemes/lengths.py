"""Block lengths: checking a given one, and the plug-in rule for an omitted one."""

import math
from numbers import Real
from typing import Any

import numpy as np

from ..core import Array, Integers, lags
from ..data.tiles import centred_tiles
from ..errors import InputError, InputTypeError

#: The best length is (factor · ratio² · n) ^ (1 / (2·power + 1)), where ratio is Σ|k|^power·R(k) / ΣR(k).
#: Politis and White (2004) as corrected by Patton, Politis and White (2009); for the trapezoid
#: taper, Paparoditis and Politis (2001).
RULES = {
    "circular": (1.5, 1),
    "moving": (1.5, 1),
    "stationary": (1.0, 1),
    "non_overlapping": (1.0, 1),
    "tapered": (108.0, 2),
}
_FEWEST_BLOCKS = 3  # two give only three different means
_FIRST_REACH = 64  # lags; most series need only this cheap look, and it changes no answer


def checked(length: Any, n: int) -> float:
    if isinstance(length, bool) or not isinstance(length, Real):
        raise InputTypeError(f"length={length!r} is not a number. Give a block length from 1 to n={n}.")
    if not 1 <= float(length) <= n:
        raise InputError(
            f"Block length {length} does not fit n={n} rows. Give a length from 1 to {n}, "
            "or leave it out to have it chosen from the data."
        )
    return float(length)


def whole(length: Any, values: Array, rule: str) -> int:
    """The given length, or else the rule's, rounded up."""
    return math.ceil(checked(politis_white(values, rule) if length is None else length, len(values)))


def even_edges(n: int, length: int) -> Integers:
    """Of ⌊n / length⌋ blocks that cover the rows, and differ in size by at most one."""
    count = n // length
    return np.arange(count + 1) * n // count


def too_few_blocks(length: float, n: int) -> tuple[str, ...]:
    if length == 1 or n >= _FEWEST_BLOCKS * length:
        return ()
    return (
        f"Blocks of length {length:g} leave too few blocks in n={n} rows, so the resamples differ too "
        "little and intervals are too short. Use a shorter length or more data.",
    )


def politis_white(values: Array, rule: str) -> float:
    """The length that minimises the error in the variance of a mean; of several columns, the longest."""
    n = len(values)
    factor, power = RULES[rule]
    ratio = max(np.abs(_flat_top_ratios(rows, power)).max() for rows in centred_tiles(values))
    best = (factor * ratio**2 * n) ** (1 / (2 * power + 1))
    return float(min(max(best, 1), math.ceil(min(3 * math.sqrt(n), n / 3))))


def _flat_top_ratios(rows: Array, power: int, reach: int = _FIRST_REACH) -> Array:
    """Each window ends at twice the first lag from which a run of autocorrelations is negligible.

    The numbers are those of Politis and White (2004).
    """
    n = rows.shape[1]
    run = max(5, int(math.log10(n)))
    widest = min(math.ceil(math.sqrt(n)) + run, n - 1)
    reach = min(reach, widest)
    covariances = lags.covariances(rows, rows, reach + run)
    small = np.abs(covariances) < 2 * math.sqrt(math.log10(n) / n) * covariances[:, :1]
    counts = small.cumsum(axis=1)  # lag 0 is never small
    quiet = counts[:, run:] - counts[:, :-run] == run
    widths = np.where(quiet.any(axis=1), np.minimum(2 * quiet.argmax(axis=1) + 2, widest), widest)
    k = np.arange(1, reach + 1)
    weighted = (4 - 4 * k / np.maximum(widths[:, None], 1)).clip(0, 2) * covariances[:, 1 : reach + 1]
    totals = covariances[:, 0] + weighted.sum(axis=1)
    ratios = weighted @ k**power / np.where(totals, totals, np.inf)
    if (wider := widths > reach).any():
        ratios[wider] = _flat_top_ratios(rows if wider.all() else rows[wider], power, widest)
    return ratios
