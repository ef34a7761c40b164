"""Tables that are not one row to a time: a year to a row, or several series one under another."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from . import limits
from .cells.kinds import Kind
from .cells.words import month_number, names_flag, plain
from .columns import DATA, PART, TIME
from .table import Column, Table
from .times.dates import from_parts
from .times.index import Times

_FREQUENCIES = {
    "yearly": r"\d{4}",
    "quarterly": r"\d{4}[- ]?Q\d",
    "monthly": r"\d{4}[- ]?(M?\d\d|[A-Za-z]{3})",
}
_MOST_PERIODS = 100_000  # rows; a longer table is not one of years, quarters and months
_ANNUAL_TOLERANCE = 0.1  # of the months' spread, by which a rounded annual mean or sum may miss theirs
_ROWS_PER_TIME = 1.2  # at the least, where several series share their times


def one_frequency(table: Table) -> Table:
    """Where yearly, quarterly and monthly rows share a column of dates, keep the most numerous."""
    column = next((column for column in table.columns if column.kind is Kind.DATE), None)
    if column is None or len(column.cells) > _MOST_PERIODS or len(set(map(_frequency, column.sample))) < 2:
        return table
    forms = pd.Series([_frequency(str(cell).strip()) for cell in column.cells])
    if (forms == "other").any():
        return table
    kept = forms.mode()[0]
    rows = np.flatnonzero(forms == kept)
    table.notes.caution(f"The file mixes frequencies. Read only its {len(rows):,} {kept} rows.")
    lines = None if table.lines is None else np.asarray(table.lines)[rows]
    return replace(table, columns=[replace(c, cells=c.cells[rows]) for c in table.columns], lines=lines)


def _frequency(date: str) -> str:
    return next((name for name, pattern in _FREQUENCIES.items() if re.fullmatch(pattern, date)), "other")


def stack_months(table: Table, times: Times) -> tuple[Table, Times] | None:
    """A year-by-month or year-by-quarter table as the one series that it is."""
    if times.form != "years":
        return None
    others = [c for c in table.columns if c not in times.columns and (c.name or c.kind is Kind.NUMBER)]
    parts = _named_periods(others) or _unnamed_months(table, others)
    if not parts:
        return None
    count = len(parts)
    years = times.index.to_numpy(dtype=float)
    rows = np.arange(len(years))[:: -1 if years[0] > years[-1] else 1]
    values = np.column_stack([table.numbers(column) for column in parts])[rows].ravel()
    dates = from_parts(np.repeat(years[rows], count), np.tile(np.arange(1, 13, 12 // count), len(rows)))
    lines = None if table.lines is None else np.repeat(np.asarray(table.lines)[rows], count)
    form = "a table of years by months" if count == 12 else "a table of years by quarters"
    stacked = replace(table, columns=[Column(1, values, "value", parts[0].unit)], lines=lines)
    return stacked, Times(pd.DatetimeIndex(dates, name="date"), [], form)


def _named_periods(columns: list[Column]) -> list[Column]:
    for count, prefix in ((12, "(?:m|month ?)?0?"), (4, "(?:q|qtr ?|quarter ?)")):
        found: dict[int | None, Column] = {}
        for column in columns:
            numbered = re.fullmatch(rf"{prefix}(\d\d?)", plain(column.name))
            found.setdefault(int(numbered[1]) if numbered else month_number(column.name), column)
        is_complete = list(filter(None, found)) == list(range(1, count + 1))
        if is_complete and (count == 12 or not month_number(found[1].name)):
            return [found[number] for number in range(1, count + 1)]
    return []


def _unnamed_months(table: Table, columns: list[Column]) -> list[Column]:
    """Twelve unnamed columns after the year, and perhaps a thirteenth with their mean or sum."""
    if len(columns) not in (12, 13) or any(column.name for column in columns):
        return []
    if len(columns) == 13:
        frame = pd.DataFrame({column.number: table.numbers(column) for column in columns})
        months = frame.iloc[:, :12]
        annual = frame.iloc[:, 12]
        misses = [(annual - total).abs().median() for total in (months.mean(axis=1), months.sum(axis=1))]
        if not min(misses) <= _ANNUAL_TOLERANCE * months.std(axis=1).median():
            return []
    table.notes.caution("Took the twelve columns after the year for months. --column picks one.")
    return columns[:12]


def spread_series(table: Table, times: Times, roles: dict[Column, str]) -> tuple[Table, Times] | None:
    """If times repeat because a label (a country, a ticker) changes, give each label its own column."""
    labels = [
        column
        for column, role in roles.items()
        if role not in (TIME, PART) and not names_flag(column.name) and not column.is_sparse
        if column.kind is Kind.TEXT or re.search(r"\b(id|station|code|site)$", plain(column.name))
    ]
    if not labels or times.index.hasnans or times.index.is_unique:
        return None
    rows, distinct = pd.factorize(times.index, sort=True)
    for label in labels:
        codes, names = pd.factorize(np.asarray(label.cells))
        # A remark that happens to differ on a repeated row is not a label: series share their times.
        shares_times = len(rows) >= _ROWS_PER_TIME * len(distinct) and len(names) <= len(rows) / 2
        if shares_times and codes.min() >= 0 and pd.Index(rows * len(names) + codes).is_unique:
            break
    else:
        return None
    measures = [column for column, role in roles.items() if role == DATA and column not in labels]
    limits.check_shape(len(distinct), len(names) * len(measures), sheet=True)
    columns: list[Column] = []
    for measure in measures:
        grid = np.full((len(names), len(distinct)), np.nan)
        grid[codes, rows] = table.numbers(measure)
        for name, values in zip(map(str, names), grid, strict=True):
            full = f"{name.strip()} {measure.label}"
            title = full if len(measures) > 1 else name.strip()
            columns.append(Column(len(columns) + 1, values, title, measure.unit, (name, measure.label, full)))
    table.notes.append(f"The file holds {len(names):,} series, one for each {label.label}.")
    index = distinct.rename(times.index.name)
    return replace(table, columns=columns, lines=None), Times(index, [], times.form)
