"""Find which columns of a table hold the time, and make an index of them."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tsboot.errors import InputError
from tsboot.files.cells import Kind
from tsboot.files.columns import find_column
from tsboot.files.dates import duration, from_parts, is_clock, read_clocks, read_dates
from tsboot.files.numeric_times import as_time
from tsboot.files.options import ReadOptions
from tsboot.files.settings import stated_rate, time_unit_stated
from tsboot.files.table import Column, Table
from tsboot.files.words import SEASONS, calendar_part, month_number, names_time
from tsboot.sampling import DAY, Sampling, time_unit

_SECONDS = {"hour": 3600, "minute": 60, "second": 1}
_RANGES = {"month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59), "second": (0, 60)}


@dataclass(frozen=True)
class Times:
    index: pd.Index
    columns: list[Column]
    form: str


def find_times(table: Table, options: ReadOptions) -> Times | None:
    """The time of each row, in the file's order, or None if the table has no time."""
    if options.time is False:
        return None
    if options.time is not None and options.time is not True:
        return _chosen(table, find_column(table.columns, options.time, "--time (time=)"), options)
    if table.time is not None:
        return Times(table.time, [], "the file's sampling rate")
    written = [column for column in table.columns if column.kind is Kind.DATE]
    if dates := [column for column in written if not is_clock(column)]:
        # Of several, take one that changes from row to row over a date of issue or of revision.
        most = max(len(set(column.sample)) for column in dates)
        times = _written(table, next(c for c in dates if len(set(c.sample)) >= 0.9 * most), options)
        is_constant = most == 1 and times.index.has_duplicates
        return (is_constant and (_from_calendar_parts(table) or _from_numbers(table))) or times
    found = _from_calendar_parts(table) or _from_numbers(table)
    return found or (_written(table, written[0], options) if written else _from_stated_rate(table))


def _from_stated_rate(table: Table) -> Times | None:
    if (rate := stated_rate(table)) is None:
        return None
    table.notes.append(f"Took the sampling rate, {Sampling(rate, 'second')}, from the lines above the data.")
    index = pd.Index(np.arange(len(table.columns[0].cells)) / rate, name="time (s)")
    return Times(index, [], "the sampling rate that the file states")


def _chosen(table: Table, column: Column, options: ReadOptions) -> Times:
    if column.kind is Kind.DATE:
        return _written(table, column, options)
    if column.kind is Kind.NUMBER:
        parts = _from_calendar_parts(table)
        if parts and parts.columns[0] is column:
            return parts
        if found := as_time(
            table.numbers(column), _name_with_unit(table, column), is_first=True, chosen=True
        ):
            return Times(found[0], [column], found[1])
    raise InputError(f"{column.label} does not hold dates or times. Give --time (time=) another column.")


def _written(table: Table, column: Column, options: ReadOptions) -> Times:
    if not is_clock(column):
        index = read_dates(table, column, options.day_first).rename(column.name or "date")
        return _with_time_of_day(table, Times(index, [column], "dates"))
    seconds = read_clocks(table, column)
    past_midnight = np.cumsum(np.diff(seconds, prepend=seconds[0]) < -DAY / 2)
    index = pd.TimedeltaIndex(duration(seconds + DAY * past_midnight), name=column.name or "time")
    return Times(index, [column], "times of day")


def _with_time_of_day(table: Table, times: Times) -> Times:
    """Add a separate column of clock times, or of hours and minutes, to dates that repeat."""
    index, used = times.index, list(times.columns)
    if not isinstance(index, pd.DatetimeIndex) or not index[:1000].has_duplicates:
        return times
    if clock := next((c for c in table.columns if c.kind is Kind.DATE and is_clock(c)), None):
        index, used = index + duration(read_clocks(table, clock)), [*used, clock]
    else:
        for column in table.columns:
            part = calendar_part(column.name)
            if part in _SECONDS and column.kind is Kind.NUMBER and column not in used:
                index, used = index + duration(table.numbers(column) * _SECONDS[part]), [*used, column]
    return Times(index.rename(times.index.name), used, times.form)


def _name_with_unit(table: Table, column: Column) -> str:
    joined = f"time ({column.unit or time_unit_stated(table)})"
    is_bare = time_unit(column.name) == ("unit time", 1.0) or column.name.lower() in ("", "x", "x-axis")
    return joined if is_bare and time_unit(joined) else column.name


def _from_numbers(table: Table) -> Times | None:
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER and not column.is_sparse]
    if len(numeric) < 2:
        return None
    found = []
    for column in numeric:
        # Unnamed time comes first, or straight after a row counter.
        is_first = column is numeric[0] or (column is numeric[1] and numeric[0].sample[0] in ("0", "1"))
        is_first = is_first and column is not numeric[-1]
        name = _name_with_unit(table, column) if is_first or column.name else ""
        if (is_first or names_time(name)) and (
            time := as_time(table.numbers(column), name, is_first=is_first)
        ):
            index = time[0] if time[0].name else time[0].rename(column.name or "date")
            found.append(_with_time_of_day(table, Times(index, [column], time[1])))
            if not index[:1000].has_duplicates:
                return found[-1]
    return found[0] if found else None


def _from_calendar_parts(table: Table) -> Times | None:
    """Year, month, day and so on, each in its own column."""
    parts = _named_parts(table) or _unnamed_parts(table)
    if "year" not in parts or len(parts) < 2:
        return None
    values = {part: _part_numbers(table, column) for part, column in parts.items()}
    year = values["year"]
    if np.isnan(year).mean() > 0.5:  # written once, beside its first month
        year = pd.Series(year).ffill().to_numpy()
    if not np.array_equal(year, np.floor(year), equal_nan=True):
        return None
    if np.nanmax(year) < 100:
        year = year + np.where(year < 50, 2000, 1900)
    if "month" in values:
        dates, used = from_parts(year, values["month"], values.get("day", 1)), ["month", "day"]
    elif "quarter" in values:
        dates, used = from_parts(year, 3 * values["quarter"] - 2), ["quarter"]
    elif day := next((part for part in ("day of year", "day") if part in values), None):
        dates, used = from_parts(year) + duration((values[day] - 1) * DAY), [day]
    elif "week" in values:
        monday = np.busday_offset(from_parts(year, 1, 4).astype("datetime64[D]"), 0, "backward", "Mon")
        dates, used = monday + duration((values["week"] - 1) * 7 * DAY), ["week"]
    else:
        return None
    if np.isnat(dates).mean() > 0.5:
        return None
    for part, seconds in _SECONDS.items():
        if part in values and used[-1] in values and pd.Index(dates[:1000]).has_duplicates:
            dates, used = dates + duration(values[part] * seconds), [*used, part]
    used = [part for part in ("year", *used) if part in parts]
    times = Times(pd.DatetimeIndex(dates, name="date"), [parts[part] for part in used], ", ".join(used))
    return times if "hour" in used else _with_time_of_day(table, times)


def _named_parts(table: Table) -> dict[str, Column]:
    parts: dict[str, Column] = {}
    for column in table.columns:
        part = calendar_part(column.name)
        if column.name.lower() == "mm" and "month" in parts:
            part = "minute"
        elif column.kind is Kind.TEXT:
            is_period = np.mean([_period_number(cell) > 0 for cell in column.sample[:24]]) > 0.7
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
        if is_month and _within(table, columns[i + 1], 1000, 2300):
            return {"year": columns[i + 1], "month": columns[i], **({"day": columns[0]} if i else {})}
    if not _within(table, columns[0], 1000, 2300):
        return {}
    parts = {"year": columns[0]}
    for (part, limits), column in zip(_RANGES.items(), columns[1:-1], strict=False):
        so_far = pd.DataFrame({name: c.cells[:1000] for name, c in parts.items()})
        if not so_far.duplicated().any():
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
    return bool(
        np.all(((low <= values) & (values <= high) & (values == np.floor(values))) | np.isnan(values))
    )


def _part_numbers(table: Table, column: Column) -> np.ndarray:
    if column.kind is Kind.NUMBER:
        return table.numbers(column)

    codes, distinct = pd.factorize(column.cells)
    return np.array([*map(_period_number, distinct), np.nan], dtype=float)[codes]


def _period_number(cell: object) -> float:
    """The number of "March", "M03", "FMA" or "Q3"."""
    coded = re.fullmatch(r"(?i)(?:M|Q|Qtr) ?(\d\d?)", text := str(cell).strip())
    return float(coded[1]) if coded else month_number(text) or SEASONS.get(text, np.nan)
