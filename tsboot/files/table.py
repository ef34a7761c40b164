"""A table as it stands in a file, before any column has been given a meaning."""

import functools
import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..data.units import Sampling
from ..errors import InputError
from .cells.kinds import Kind, kind_of, trimmed
from .cells.numbers import decimal_evidence, parse_at_once, parse_number
from .cells.patterned import Patterned
from .cells.words import is_missing
from .options import Notes

_SAMPLE = 400  # cells, from which a column's kind is judged
_MOST_SETTINGS = 100  # rows that a list of settings beside the data may fill
_DATA_PER_SETTING = 5  # rows; a column of bare numbers that fills more of the table is a short series
_FEWEST_GROUPED = 8  # distinct cells, for whole numbers among them to suggest a thousands separator
_WHOLE_SHARE = 0.1  # of those cells


@dataclass(eq=False)
class Column:
    """`cells` holds numbers, dates, durations, or objects: strings, and floats that are already read."""

    number: int
    cells: np.ndarray | Patterned
    name: str = ""
    unit: str | None = None
    aliases: tuple[str, ...] = ()  # the column's other header cells

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @functools.cached_property
    def sample(self) -> list[str]:
        """Filled cells from all along the column, as text."""
        cells = self.cells[:: max(1, len(self.cells) // _SAMPLE)]
        if len(cells) < len(self.cells) and pd.isna(cells).mean() > 0.5:
            cells = self.cells[~pd.isna(self.cells)]
            cells = cells[:: max(1, len(cells) // _SAMPLE)]
        cells = cells[~pd.isna(cells)]
        texts = (trimmed(str(cell)) for cell in (cells if cells.dtype.kind in "mM" else cells.tolist()))
        return [text for text in texts if not is_missing(text)]

    @functools.cached_property
    def is_sparse(self) -> bool:
        """Whether this is a few settings or remarks that stand beside the data."""
        if self.name or not pd.isna(self.cells[-3:]).all():
            return False
        filled = np.flatnonzero(~pd.isna(self.cells))
        has_words = any(kind_of(cell) is Kind.TEXT for cell in self.sample)
        room = min(_MOST_SETTINGS, len(self.cells) / (1 if has_words else _DATA_PER_SETTING))
        return not len(filled) or filled[-1] < room

    @functools.cached_property
    def kind(self) -> Kind:
        """The kind of most cells."""
        if not self.sample:
            return Kind.BLANK
        if self.cells.dtype.kind != "O":
            return Kind.DATE if self.cells.dtype.kind in "mM" else Kind.NUMBER
        counts = Counter(map(kind_of, self.sample))
        return max((Kind.NUMBER, Kind.DATE, Kind.TEXT), key=lambda kind: counts[kind])


@dataclass
class Table:
    columns: list[Column]
    facts: dict[str, str]  # how the file was read, for `tsboot inspect`
    notes: Notes
    lines: np.ndarray | range | None = None  # each row's line in the file
    time: pd.Index | None = None  # when the format itself gives the times
    separator: str | None = None
    decimal: str | None = None  # the mark that the file's cells prove, or that the user gave
    decimal_given: bool = False
    na_values: tuple[str, ...] = ()
    preamble: str = ""
    footer: str = ""
    sampling: Sampling | None = None  # when the format itself gives a rate, but perhaps times as well
    blank_rows: int = 0
    _numbers: dict[Column, np.ndarray] = field(default_factory=dict, init=False)

    @property
    def remarks(self) -> str:
        """The text around the table. A lone number under it is its code for a missing value."""
        return self.preamble + "\n" + re.sub(r"(?m)\A\s*(-?[\d.]+)\s*?$", r"missing: \1", self.footer)

    def place(self, row: int) -> str:
        return f"row {row + 1:,}" if self.lines is None else f"line {self.lines[row]:,}"

    def numbers(self, column: Column) -> np.ndarray:
        """The column as floats, NaN where missing. A cell that is neither is an error."""
        if column not in self._numbers:
            is_text = column.cells.dtype.kind == "O"
            self._numbers[column] = self._parse(column) if is_text else column.cells.astype(float, copy=False)
        return self._numbers[column]

    def _parse(self, column: Column) -> np.ndarray:
        if isinstance(column.cells, Patterned) and (mark := self._shared_mark(column, column.cells)):
            return column.cells.numbers(mark)
        cells = np.asarray(column.cells)
        if self.decimal and pd.api.types.infer_dtype(cells) == "string":
            filled = ~pd.isna(cells)
            if (quick := parse_at_once(cells[filled].tolist(), self.decimal)) is not None:
                values = np.full(len(filled), np.nan)
                values[filled] = quick
                return values
        return self._parse_each(column, *pd.factorize(cells))

    def _shared_mark(self, column: Column, cells: Patterned) -> str | None:
        """The decimal mark, if every cell is a number with it."""
        if self.decimal or decimal_evidence(cells.examples.values()) == (None, None):
            return mark if cells.are_numbers(mark := self.decimal or ".") else None
        if all(map(cells.are_numbers, ".,")):
            return self._decimal_mark(column, cells.distinct_numbers())
        return None

    def _parse_each(self, column: Column, codes: np.ndarray, distinct: np.ndarray) -> np.ndarray:
        cells = [trimmed(cell) if isinstance(cell, str) else cell for cell in distinct.tolist()]
        decimal = self._decimal_mark(column, [cell for cell in cells if isinstance(cell, str)])
        values = np.full(len(cells) + 1, np.nan)  # The code of an empty cell is -1.
        for code, cell in enumerate(cells):
            is_read = isinstance(cell, float)
            value = cell if is_read else parse_number(cell := str(cell), decimal)
            if value is not None:
                values[code] = value
            elif not is_missing(cell) and cell not in self.na_values:
                remedy = "Check --decimal (decimal=)." if kind_of(cell) is Kind.NUMBER else "Correct it."
                raise InputError(
                    f"{self.place(int(np.argmax(codes == code))).capitalize()}: {cell[:60]!r} in "
                    f"{column.label} is not a number. {remedy} If it marks a missing value, "
                    "name it with --na-value (na_values=)."
                )
        return values[codes]

    def _decimal_mark(self, column: Column, cells: list[str]) -> str:
        if self.decimal_given and self.decimal:
            return self.decimal
        proven, doubtful = decimal_evidence(cells[:: max(1, len(cells) // 20_000)])
        if proven or self.decimal or not doubtful:
            return proven or self.decimal or "."
        mark = "." if "." in doubtful else ","
        # 987 beside 1.234 suggests grouped digits: a writer that drops ".000" would also write 1.5.
        whole = sum(cell.lstrip("-").isdigit() for cell in cells)
        grouped = len(cells) >= _FEWEST_GROUPED and whole >= _WHOLE_SHARE * len(cells)
        usual = {",": ".", ";": ","}.get(self.separator or "")
        if mark == "." and (usual == "." or not (usual or grouped)):
            return "."
        if mark == usual and not grouped:
            return ","
        remedy = "--decimal . or --decimal , (decimal=)"
        if (mark == "," and usual == ".") or (grouped and usual != mark and (usual or mark == ",")):
            self.notes.caution(f"Read {doubtful!r} as thousands. If it is not, use {remedy}.")
            return "." if mark == "," else ","
        raise InputError(
            f"{doubtful!r} in {column.label} could have a decimal mark or a thousands separator, and "
            f"nothing in the file tells which. Name the decimal mark with {remedy}."
        )
