"""Dates whose year, month, day and so on each have a column of their own."""

import itertools
import re

import numpy as np
import pandas as pd

from ...data.sampling import DAY
from ..cells.kinds import Kind
from ..cells.words import SEASONS, calendar_part, month_number
from ..table import Column, Table
from ..thresholds import FIRST_ROWS, FIRST_YEAR, LAST_YEAR
from .dates import duration, from_parts

SECONDS = {"hour": 3600, "minute": 60, "second": 1}
_RANGES = {"month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59), "second": (0, 60)}
_PIVOT = 50  # by convention, two-digit years below it are in the 2000s
_PERIODS = 0.7  # of a column's cells that must name a month or a quarter; the rest may be annual rows


def calendar_dates(table: Table) -> tuple[pd.DatetimeIndex, dict[str, Column]] | None:
    """The dates, and the column that gave each part."""
    parts = _named_parts(table) or _unnamed_parts(table)
    if "year" not in parts or len(parts) < 2:
        return None
    values = {part: _part_numbers(table, column) for part, column in parts.items()}
    year = values["year"]
    if np.isnan(year).mean() > 0.5:  # written once, beside its first month
        year = pd.Series(year).ffill().to_numpy()
    never_repeats = len(year) > 2 and pd.Index(year).is_unique
    if never_repeats or not np.array_equal(year, np.floor(year), equal_nan=True):
        return None
    if np.nanmax(year) < 100:
        year = year + np.where(year < _PIVOT, 2000, 1900)
    if "month" in values:
        dates = from_parts(year, values["month"], values.get("day", 1))
        used = ["month", "day"]
    elif "quarter" in values:
        dates = from_parts(year, 3 * values["quarter"] - 2)
        used = ["quarter"]
    elif day := next((part for part in ("day of year", "day") if part in values), None):
        dates = from_parts(year) + duration((values[day] - 1) * DAY)
        used = [day]
    elif "week" in values:
        monday = np.busday_offset(from_parts(year, 1, 4).astype("datetime64[D]"), 0, "backward", "Mon")
        dates = monday + duration((values["week"] - 1) * 7 * DAY)
        used = ["week"]
    else:
        return None
    if np.isnat(dates).mean() > 0.5:
        return None
    for part, seconds in SECONDS.items():
        if part not in values or used[-1] not in values:
            continue
        if pd.Index(dates[:FIRST_ROWS]).has_duplicates or _continues(table, parts, used[-1], part):
            dates = dates + duration(values[part] * seconds)
            used.append(part)
    columns = {part: parts[part] for part in ("year", *used) if part in parts}
    return pd.DatetimeIndex(dates, name="date"), columns


def _continues(table: Table, parts: dict[str, Column], coarser: str, part: str) -> bool:
    """Whether a column is the next part of the time, though the rows are told apart without it."""
    column = parts[part]
    is_next = (coarser, part) in itertools.pairwise(_RANGES) and column.number == parts[coarser].number + 1
    # An hour that changes may be that of the day's peak, and a "min" that changes may be a minimum.
    may_change = part != "hour" and column.name.lower() not in ("", "min")
    is_complete = is_next and _within(table, column, *_RANGES[part]) and not pd.isna(column.cells).any()
    return is_complete and (may_change or len(set(column.sample)) == 1)


def _named_parts(table: Table) -> dict[str, Column]:
    parts: dict[str, Column] = {}
    for column in table.columns:
        part = calendar_part(column.name)
        if column.name.lower() == "mm" and "month" in parts:
            part = "minute"
        elif column.kind is Kind.TEXT:
            is_period = np.mean([_period_number(cell) > 0 for cell in column.sample[:24]]) > _PERIODS
            part = ("quarter" if column.sample[0][0] in "Qq" else "month") if is_period else None
        if part and part not in parts and column.kind in (Kind.NUMBER, Kind.TEXT):
            parts[part] = column
    return parts if "year" in parts else {}


def _unnamed_parts(table: Table) -> dict[str, Column]:
    """A first column of repeating years, then as many parts as it takes to tell the rows apart."""
    columns = [column for column in table.columns if column.kind is not Kind.BLANK]
    if len(columns) < 3 or columns[0].name:
        return {}
    for i in (0, 1):  # "Jan 2020" and "1 Jan 2020", split at their spaces
        is_month = columns[i].kind is Kind.TEXT and month_number(columns[i].sample[0])
        if is_month and _within(table, columns[i + 1], FIRST_YEAR, LAST_YEAR):
            return {"year": columns[i + 1], "month": columns[i], **({"day": columns[0]} if i else {})}
    if not _within(table, columns[0], FIRST_YEAR, LAST_YEAR):
        return {}
    parts = {"year": columns[0]}
    for (part, limits), column in zip(_RANGES.items(), columns[1:-1], strict=False):
        so_far = pd.DataFrame({name: np.asarray(c.cells[:FIRST_ROWS]) for name, c in parts.items()})
        if not so_far.duplicated().any() and part != "minute":
            break
        if part == "month" and column.kind is Kind.TEXT and month_number(column.sample[0]):
            parts[part] = column
        elif part == "month" and _within(table, column, 1, 4) and so_far["year"].nunique() > 1:
            return {**parts, "quarter": column}
        elif _within(table, column, *limits):
            parts[part] = column
        elif part == "month" and _within(table, column, 1, 366):
            return {**parts, "day of year" if np.nanmax(table.numbers(column)) > 53 else "week": column}
        else:
            break
    return parts


def _within(table: Table, column: Column, low: int, high: int) -> bool:
    """Whether a column holds whole numbers in a range."""
    if column.kind is not Kind.NUMBER or not re.fullmatch(r"\d{1,4}(\.0)?", column.sample[0]):
        return False
    values = table.numbers(column)
    fits = (low <= values) & (values <= high) & (values == np.floor(values))
    return bool(np.all(fits | np.isnan(values)))


def _part_numbers(table: Table, column: Column) -> np.ndarray:
    if column.kind is Kind.NUMBER:
        return table.numbers(column)

    codes, distinct = pd.factorize(np.asarray(column.cells))
    return np.array([*map(_period_number, distinct), np.nan], dtype=float)[codes]


def _period_number(cell: object) -> float:
    """The number of "March", "M03", "FMA" or "Q3"."""
    coded = re.fullmatch(r"(?i)(?:M|Q|Qtr) ?(\d\d?)", text := str(cell).strip())
    return float(coded[1]) if coded else month_number(text) or SEASONS.get(text, np.nan)
