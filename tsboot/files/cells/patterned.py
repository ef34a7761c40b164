"""A long column of text that stays in the file's bytes, so that no cell needs a Python string."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray, ExtensionDtype

from .numbers import divisor_of

Terms = list[tuple[int, int]]  # the place of a digit in a cell, and its weight
_DIGITS = b"0123456789"


class _PatternedDtype(ExtensionDtype):
    name = "patterned"
    type = str


@dataclass(eq=False, repr=False)
class Patterned(ExtensionArray):
    """Strings, NaN where missing. Cells with one code differ only in their digits, and are of one kind.

    The rules for a single cell are applied to one example of each code, and say where the digits of all its
    cells are. Anything else may ask for the strings.
    """

    text: np.ndarray
    starts: np.ndarray
    codes: np.ndarray
    examples: dict[int, str]  # A code without one is that of a missing cell.
    size_of_tables: int  # more than any code

    dtype = _PatternedDtype()

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, int | np.integer):
            return self[[rows]].tolist()[0]
        return replace(self, starts=self.starts[rows], codes=self.codes[rows])

    def take(self, indices: Any, **_: Any) -> Self:
        return self[indices]

    def copy(self) -> Self:
        return replace(self)  # Nothing writes to it.

    def isna(self) -> np.ndarray:
        return self.by_cell(dict.fromkeys(self.examples, False), True)

    def tolist(self) -> list[Any]:
        return np.asarray(self).tolist()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        cells = self.by_cell(self.examples, np.array(np.nan, dtype=object))
        varied = {code: len(cell.encode()) for code, cell in self.examples.items() if _digit_places(cell)}
        lengths = self.by_cell(varied, 0)
        rows = np.flatnonzero(lengths)
        text = self.text.data
        spans = zip(self.starts[rows].tolist(), lengths[rows].tolist(), strict=True)
        cells[rows] = [str(text[start : start + length], "utf-8") for start, length in spans]
        return cells

    def by_cell(self, values: Mapping[int, Any], otherwise: Any) -> np.ndarray:
        """For each cell, the value of its code."""
        return self._table(values, otherwise)[self.codes]

    def _table(self, values: Mapping[int, Any], otherwise: Any) -> np.ndarray:
        table = np.full(self.size_of_tables, otherwise)
        table[list(values)] = list(values.values())
        return table

    def where(self, test: Callable[[str], bool]) -> np.ndarray:
        """Which cells are filled and pass a test that their digits have no part in."""
        return self.by_cell({code: test(cell) for code, cell in self.examples.items()}, False)

    def without(self, spellings: Collection[str]) -> Self:
        """With the cells that are spelled so, in no digits, made missing."""
        return replace(
            self, examples={code: cell for code, cell in self.examples.items() if cell not in spellings}
        )

    def sums(self, terms: Mapping[int, Terms], bases: Mapping[int, int] | None = None) -> np.ndarray:
        """For each cell, its code's base plus the weighted digits that it lists. A missing cell gives 0."""
        from ...core.delimited import weigh_digits

        places = np.zeros((self.size_of_tables, max(map(len, terms.values()), default=0)), np.uint32)
        weights = np.zeros(places.shape, np.int64)
        for code, listed in terms.items():
            places[code, : len(listed)] = [place for place, _ in listed]
            weights[code, : len(listed)] = [weight for _, weight in listed]
        out = np.empty(len(self), np.int64)
        starts, codes = map(np.ascontiguousarray, (self.starts, self.codes))
        weigh_digits(self.text, starts, codes, places, weights, self._table(bases or {}, 0), out)
        return out

    def _digits(self, weight: int = 1) -> dict[int, Terms]:
        return {code: number_at(_digit_places(cell), weight) for code, cell in self.examples.items()}

    def are_numbers(self, decimal: str) -> bool:
        return all(divisor_of(cell, decimal) for cell in self.examples.values())

    def numbers(self, decimal: str) -> np.ndarray:
        """The values, if the cells `are_numbers`."""
        divisors = {code: divisor_of(cell, decimal) for code, cell in self.examples.items()}
        values = self.by_cell(divisors, np.nan)
        return np.divide(self.sums(self._digits()), values, out=values)

    def distinct_numbers(self) -> list[str]:
        """Each filled cell once, in order, if the cells `are_numbers`."""
        ranks = {cell: rank for rank, cell in enumerate(map(_pattern, self.examples.values()), 1)}
        bases = {code: ranks[_pattern(cell)] for code, cell in self.examples.items()}
        keys = self.sums(self._digits(len(self.examples) + 1), bases)
        return self[~pd.Index(keys).duplicated() & (keys > 0)].tolist()


def number_at(places: Sequence[int], weight: int = 1) -> Terms:
    """The terms of the number whose digits are at these places, times a weight."""
    return [(place, weight * 10**power) for power, place in enumerate(reversed(places))]


def _digit_places(cell: str) -> list[int]:
    """Where the digits are among a cell's bytes."""
    return [place for place, byte in enumerate(cell.encode()) if byte in _DIGITS]


def _pattern(cell: str) -> bytes:
    return cell.encode().translate(bytes.maketrans(_DIGITS, b"1" * 10))
