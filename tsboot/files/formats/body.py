"""Read the rows of a text table with pandas, and take out the lines that are not data."""

import functools
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from .. import limits
from ..cells.kinds import Kind, all_of_kind, kind_of, trimmed
from ..cells.patterned import Patterned
from ..cells.words import MISSING_SPELLINGS
from ..layout.separators import SPACES, split
from ..layout.start import Row, Shape, is_empty
from ..options import Notes
from .scan import scan

# Before pandas 3.1 the fast parser can be wrong in the last digits.
_PARSER_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_LARGE = 2**25  # bytes, above which the exact parser would be too slow
_CHUNK = 2**18
_CELLS = 2**15  # that are checked at once


class _Stream:
    """A file over a part of the bytes. BytesIO would copy them, and pandas would decode them."""

    def __init__(self, text: memoryview) -> None:
        self.rest = text

    def read(self, size: int) -> bytes:
        chunk = self.rest[:size]
        self.rest = self.rest[size:]
        return bytes(chunk)

    def __iter__(self) -> Iterator[bytes]:  # pandas asks that a file be iterable
        return iter(lambda: self.read(_CHUNK), b"")


@dataclass
class Body:
    """The bytes from the first row of data to the last, and how to split them."""

    text: memoryview
    first_line: int
    separator: str
    shape: Shape

    @functools.cached_property
    def _edges(self) -> np.ndarray:
        """Where the line feeds are, with one before the first line and one after the last."""
        feeds = [start + np.flatnonzero(is_feed) for start, is_feed in self._line_feeds()]
        return np.concatenate([[-1], *feeds, [len(self.text)]])

    def _line_feeds(self) -> Iterator[tuple[int, np.ndarray]]:
        for start in range(0, len(self.text), _CHUNK):
            yield start, np.frombuffer(self.text[start : start + _CHUNK], np.uint8) == ord("\n")

    def lines(self, rows: np.ndarray) -> list[str]:
        """The text of some rows, by position."""
        rows = rows[rows < len(self._edges) - 1]
        spans = zip((self._edges[rows] + 1).tolist(), self._edges[rows + 1].tolist(), strict=True)
        return [str(self.text[start:end], "utf-8") for start, end in spans]

    def parse(self, decimal: str | None, as_text: list[int], na_values: tuple[str, ...]) -> pd.DataFrame:
        """One row for each line. Columns of plain numbers are typed, and others are left as text."""
        first_row = bytes(self.text[: 2**20]).partition(b"\n")[0].decode(errors="replace")
        width = max(self.shape.width, len(split(first_row, self.separator)))
        rows = 1 + sum(int(np.count_nonzero(is_feed)) for _, is_feed in self._line_feeds())
        limits.check_shape(rows, width)
        missing = [*MISSING_SPELLINGS, *na_values]
        scanned = {}
        if not re.search(r"\d", "".join(na_values)):  # A pattern does not show which cells have such a code.
            scanned = scan(self.text, (width, rows), self.separator, decimal, as_text, missing)
        if len(scanned) == width:
            return pd.DataFrame(scanned, copy=False)
        types = dict.fromkeys(as_text, "O") | dict.fromkeys(scanned, "S1")  # One byte costs next to nothing.
        frame = self._read_csv(width, rows, decimal or ".", types, missing)
        return pd.DataFrame({**frame, **scanned}, copy=False) if scanned else frame

    def _read_csv(
        self, width: int, rows: int, decimal: str, types: dict[int, str], missing: list[str]
    ) -> pd.DataFrame:
        exact = {} if _PARSER_IS_EXACT or len(self.text) > _LARGE else {"float_precision": "round_trip"}
        for _ in range(20):
            limits.check_shape(rows, width)
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", pd.errors.DtypeWarning)
                    warnings.simplefilter("ignore", pd.errors.ParserWarning)
                    frame = pd.read_csv(
                        _Stream(self.text),
                        sep=r"\s+" if self.separator == SPACES else self.separator,
                        names=range(width),
                        index_col=False,
                        dtype=types,
                        decimal=decimal if decimal != self.separator else ".",
                        na_values=missing,
                        keep_default_na=False,
                        skipinitialspace=True,
                        skip_blank_lines=False,
                        **exact,
                    )
            except (ValueError, OverflowError) as error:
                if not (wider := re.search(r"Expected \d+ fields in line \d+, saw (\d+)", str(error))):
                    raise self._unreadable(error) from None
                width = int(wider[1])
            else:
                if len(frame) < rows:
                    self._check_quotes(frame)
                return frame
        raise InputError("The rows keep changing in length. Check --separator (separator=).")

    def _unreadable(self, error: Exception) -> InputError:
        if unclosed := re.search(r"EOF inside string starting at row (\d+)", str(error)):
            line = self.first_line + int(unclosed[1])
            return InputError(f"Line {line:,} opens a quotation mark that is never closed. Correct it.")
        return InputError(f"The table cannot be read ({str(error).strip()}). Check --separator (separator=).")

    def _check_quotes(self, frame: pd.DataFrame) -> None:
        """A cell may span lines, but a stray quotation mark must not swallow rows of data."""
        for column in frame.columns[[dtype.kind == "O" for dtype in frame.dtypes]]:
            for row, cell in enumerate(frame[column].tolist()):
                if isinstance(cell, str) and "\n" in cell:
                    inner = split(cell.split("\n")[1], self.separator)
                    if len(inner) >= self.shape.width and self.shape.fits(inner):
                        raise InputError(
                            f"A quotation mark near line {self.first_line + row:,} runs over the "
                            "next rows. Close it or remove it."
                        )

    def drop_strays(self, frame: pd.DataFrame, header: list[Row], notes: Notes) -> tuple[pd.DataFrame, int]:
        """Without blank lines, remarks, repeated headers and later tables; and the count of blank lines."""
        strays = self._strays(frame)
        if not strays:
            return frame, 0
        keep = np.ones(len(frame), dtype=bool)
        positions = np.array(list(strays))
        blank = 0
        remarks = []
        for block in np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1):
            rows = [strays[position] for position in block]
            words = [row for row in rows if not is_empty(row) and row not in header]
            if words and len(rows) > 1 and any(self.shape.is_header(row) for row in rows):
                keep[block[0] :] = False
                line = self.first_line + block[0]
                notes.caution(f"Read only the first table: another starts after line {line - 1:,}.")
                break
            # What stands where a value should is kept, so that reading it names the fault.
            dropped = [i for i, row in zip(block, rows, strict=True) if not self._is_fault(row, words)]
            keep[dropped] = False
            blank += sum(map(is_empty, rows))
            remarks += [i for i in dropped if strays[i] in words]
        if remarks:
            line = self.first_line + remarks[0]
            text = " ".join(strays[remarks[0]]).strip()
            notes.caution(f"Skipped {len(remarks):,} lines of text, from line {line:,}: {text[:60]!r}.")
        return frame[keep], blank

    def _is_fault(self, row: Row, words: list[Row]) -> bool:
        if row not in words:
            return False
        return not self.shape.values or self.shape.has_numbers(row) or self.shape.is_header(row)

    def _strays(self, frame: pd.DataFrame) -> dict[int, Row]:
        """The rows that do not fit, found without looking at each line of a clean file."""
        key = frame[self.shape.key]
        other = frame[self.shape.values[0]] if self.shape.values else key
        if key.dtype.kind != "O":
            suspects = np.flatnonzero(key.isna())
        elif isinstance(key.array, Patterned):
            is_suspect = ~key.array.where(self._is_key)
            suspects = np.flatnonzero(is_suspect & other.isna() if other.dtype.kind != "O" else is_suspect)
        else:
            suspects = np.flatnonzero(other.isna()) if other.dtype.kind != "O" else np.arange(len(frame))
            suspects = suspects[self._not_keys(key.to_numpy()[suspects].tolist())]
        if not len(suspects):
            return {}
        if len(self._edges) - 1 == len(frame):
            lines = self.lines(suspects)
            distinct = set(lines)
            cut = {text: ["NA"] if text.strip() == '""' else split(text, self.separator) for text in distinct}
            strays = {line for line, row in cut.items() if self._is_stray(row)}
            return {i: cut[line] for i, line in zip(suspects.tolist(), lines, strict=True) if line in strays}
        cells = frame.iloc[suspects].to_numpy(dtype=object).tolist()  # Some cells span lines.
        rows = [["" if pd.isna(cell) else trimmed(str(cell)) for cell in row] for row in cells]
        found = zip(suspects.tolist(), rows, strict=True)
        return {i: row for i, row in found if self._is_stray(row)}

    def _is_stray(self, row: Row) -> bool:
        return is_empty(row) or not self.shape.fits(row)

    def _not_keys(self, cells: list[object]) -> np.ndarray:
        found = np.zeros(len(cells), dtype=bool)
        for start in range(0, len(cells), _CELLS):
            if not all_of_kind(batch := cells[start : start + _CELLS], self.shape.key_kind):
                found[start : start + _CELLS] = [not self._is_key(cell) for cell in batch]
        return found

    def _is_key(self, cell: object) -> bool:
        if not isinstance(cell, str):
            return cell == cell and self.shape.key_kind is Kind.NUMBER
        return kind_of(cell) is self.shape.key_kind
