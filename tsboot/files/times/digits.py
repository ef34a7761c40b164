"""What `parse_day` and `parse_clock` give for one cell, for all those of a patterned column."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..cells.patterned import Patterned, number_at
from ..cells.stamps import Places, stamp_places

_NOON = 43_200  # seconds


class Days(NamedTuple):
    distinct: np.ndarray  # a row for each written date, with the fields of a `Day`
    codes: np.ndarray  # which of them each run of equal dates has, or -1
    lengths: np.ndarray  # of the runs
    last: str  # the last of them as it is written


def places_in(cells: Patterned) -> dict[int, Places] | None:
    """Where the numbers are in the cells of each code, if all are dates or times of day."""
    found = {code: places for code, cell in cells.examples.items() if (places := stamp_places(cell))}
    return found if len(found) == len(cells.examples) else None


def days_of(cells: Patterned, places: dict[int, Places]) -> Days | None:
    """The distinct dates, as they appear. None if a cell has none, or only some have the year first."""
    forms = list({found.form: found for found in places.values()}.values())
    if not all(form.day for form in forms) or len({form.is_settled for form in forms}) > 1:
        return None
    ranks = {form.form: rank for rank, form in enumerate(forms, 1)}
    bases = {code: ranks[found.form] * 10**8 for code, found in places.items()}
    keys = _weighed(cells, places, bases, year=10**4, month=100, day=1)
    starts = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1]])
    is_filled = keys[starts] > 0
    codes = np.full(len(starts), -1)
    codes[is_filled] = pd.factorize(keys[starts[is_filled]])[0]
    firsts = cells[starts[np.diff(np.maximum.accumulate(codes), prepend=-1) > 0]]
    if not len(firsts):
        return None
    numbers = [_weighed(firsts, places, **{name: 1}) for name in ("year", "month", "day")]
    is_short = firsts.by_cell({code: len(found.year) == 2 for code, found in places.items()}, False)
    distinct = np.column_stack([*numbers, np.full(len(firsts), forms[0].is_settled), is_short])
    last = firsts[-1][: len(places[firsts.codes[-1]].form)]
    return Days(distinct, codes, np.diff(starts, append=len(keys)), last)


def clocks_of(cells: Patterned, places: dict[int, Places]) -> tuple[np.ndarray, np.ndarray]:
    """Seconds since midnight and the offset from UTC, which are 0 where a cell has no time of day."""
    seconds = _weighed(cells, places, hour=3600, minute=60, second=1)
    if halves := {code: found.half for code, found in places.items() if found.half is not None}:
        half = cells.by_cell(halves, np.int8(-1))
        seconds -= _NOON * (seconds // _NOON - half) * (half >= 0)
    if scales := {code: 10.0 ** len(found.fraction) for code, found in places.items() if found.fraction}:
        seconds = seconds + _weighed(cells, places, fraction=1) / cells.by_cell(scales, 1.0)
    if signs := {code: found.sign for code, found in places.items() if found.sign}:
        return seconds, _weighed(cells, places, zone_hour=3600, zone_minute=60) * cells.by_cell(signs, 0)
    return seconds, np.zeros(len(cells), np.int8)


def _weighed(
    cells: Patterned, places: dict[int, Places], bases: dict[int, int] | None = None, /, **weights: int
) -> np.ndarray:
    """The weighted sum of the named numbers of each cell."""
    terms = {
        code: [term for name, weight in weights.items() for term in number_at(getattr(found, name), weight)]
        for code, found in places.items()
    }
    return cells.sums(terms, bases)
