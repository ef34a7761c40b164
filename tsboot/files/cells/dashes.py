"""A dash in place of a number, which is missing in most tables and exactly zero in official statistics."""

import re

import numpy as np
import pandas as pd

from ...text import counted
from ..table import Column, Table
from .kinds import Kind
from .numbers import parse_number
from .pairs import has_pair
from .patterned import Patterned
from .words import DASHES

_LEGEND = re.compile(
    r"(?i)destatis|genesis-(tabelle|online)|statistisches (bundes|landes)amt|nichts vorhanden|genau null"
    r"|(?<!\S)[\"'(]?[-–—][\"')]?[ \t;,=:]+(means |is |magnitude |exactly )*(nil|zero)\b"
)
_DOTS = re.compile(rb'(?m)[;,\t|][ "]*(?:\.{1,3}|\xe2\x80\xa6)[ "]*(?:[;,\t|\r]|$)')
_WITHHELD = ("x", "X", "/")  # in the same tables: not meaningful, and not reliable
_LAST_DIGIT = 2  # units of it; a column that comes so close to 0 would at times be rounded to 0
_FLAG = "--dash (dash=)"


def settle_dashes(table: Table, text: memoryview, choice: str | None) -> None:
    """Put 0 or an empty cell in place of each dash. ``text`` is that of the rows, ``choice`` the user's."""
    has_legend = bool(_LEGEND.search(table.remarks))
    table.na_values += _WITHHELD * has_legend
    marks = {c: _dashes(c.cells) for c in table.columns if c.cells.dtype.kind == "O"}
    marks = {column: found for column, found in marks.items() if found.any()}
    has_dots = bool(marks) and _has_dots(text)  # Then it is the dots that mean missing.
    zeros: list[str] = []
    doubtful: list[str] = []
    for column, found in marks.items():
        is_zero = choice == "zero" and column.kind is Kind.NUMBER
        if choice is None and len(sizes := _sizes(column, table.decimal or ".")):
            is_shown = sizes.min() > 0 and (has_dots or _signs_all_but_zero(column, found, sizes))
            is_zero = has_legend or is_shown
            (zeros if is_zero else doubtful).append(column.label)
        if isinstance(column.cells, Patterned) and not is_zero:
            column.cells = column.cells.without(DASHES)
        else:
            column.cells = np.where(found, np.array("0" if is_zero else np.nan, dtype=object), column.cells)
    if zeros:
        table.notes.caution(f"Took a dash for exactly 0 in {_listed(zeros)}. {_FLAG} can make it missing.")
    if doubtful:
        table.notes.append(
            f"Took a dash for a missing value in {_listed(doubtful)}. {_FLAG} can make it zero."
        )


def _dashes(cells: np.ndarray | Patterned) -> np.ndarray:
    if isinstance(cells, Patterned):
        return cells.where(lambda cell: cell in DASHES)
    return pd.Index(cells, dtype=object).isin(DASHES)


def _has_dots(text: memoryview) -> bool:
    """The slow search is spared where each point has a digit after it, and there is no ellipsis."""
    has_bare_point = text[-1:] == b"." or has_pair(
        text, ".", lambda byte: (byte < ord("0")) | (byte > ord("9"))
    )
    return (has_bare_point or has_pair(text, "\x80", lambda byte: byte == 0xA6)) and bool(_DOTS.search(text))


def _sizes(column: Column, decimal: str) -> np.ndarray:
    """The magnitudes of a sample of the numbers, or none if 0 would lie far from all of them."""
    numbers = [parse_number(cell, decimal) for cell in column.sample if column.kind is Kind.NUMBER]
    values = np.array([number for number in numbers if number is not None])
    return abs(values) if len(values) and abs(values).min() <= np.ptp(values) else np.empty(0)


def _signs_all_but_zero(column: Column, dashes: np.ndarray, sizes: np.ndarray) -> bool:
    """Whether the column holds rounded changes such as +0.1 and -0.2, among which 0 is to be expected."""
    is_signed = {cell[0] for cell in column.sample} in ({"+"}, {"+", "-"}, {"+", "−"}, {"+", "–"})
    decimals = max(len(re.sub(r"^[^.,]*|\D", "", cell)) for cell in column.sample)
    is_inside = not np.trim_zeros(~dashes).all()  # A first row has nothing to change from.
    return is_signed and is_inside and round(sizes.min() * 10.0 ** min(decimals, 20)) <= _LAST_DIGIT


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} and {counted(len(names) - 1, 'other column')}"
