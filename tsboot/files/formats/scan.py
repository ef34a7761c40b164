"""Read the dates and grouped digits of a long table from its bytes. pandas would make a string of each."""

import re
from collections.abc import Collection

import numpy as np

from ..cells.kinds import VALUES, kind_of
from ..cells.numbers import PLAIN
from ..cells.patterned import Patterned
from ..cells.stamps import stamp_places
from ..cells.words import DASHES
from ..layout.separators import SPACES, split

FEWEST_ROWS = 100_000  # Fewer are read as strings in about the time that a kernel takes to load.
_ENDS = 2**12  # bytes at each end of a table, which show whether it has such cells
_NODES = 2**13  # of the tree of patterns; a column of dates may need a thousand
_NODES_PER_COLUMN = 64  # besides
_MOST_PATTERNS = 1000  # in a column
_PIECE = 2**10  # rows; pandas types more at once, unless the table has hundreds of columns
_TYPED_WORD = re.compile(r"(?i)\s*(true|false|[-+]?(inf(inity)?|nan))\s*")  # pandas may not keep it as text


def scan(
    text: memoryview,
    size: tuple[int, int],
    separator: str,
    decimal: str | None,
    as_text: Collection[int],
    missing: Collection[str],
) -> dict[int, np.ndarray | Patterned]:
    """Those columns that are sure to hold what pandas would read. ``size`` is the columns and the rows."""
    width, rows = size
    is_one_byte = len(separator.encode()) == 1 and separator not in (SPACES, '"')
    if (
        rows < FEWEST_ROWS
        or len(text) >= 2**32
        or not is_one_byte
        or not _has_written_values(text, separator)
    ):
        return {}
    from ...core.delimited import AT_ONCE, find_cells

    data = np.frombuffer(text.toreadonly(), np.uint8)
    nodes = min(_NODES + _NODES_PER_COLUMN * width + 1, 2**16 - 1)
    tree = np.zeros((256, nodes), np.uint16)
    ranges = np.full((nodes, 2, AT_ONCE), [[0], [255]], np.uint8)
    spans = np.full((nodes, 3), width, np.uint32)
    starts = np.empty(size, np.uint32)
    codes = np.empty(size, np.uint16)
    if not find_cells(data, ord(separator), tree, ranges, spans, starts, codes):
        return {}
    columns = {}
    for i in range(width):
        used = np.flatnonzero(spans[:, 0] == i).tolist()
        if len(used) > _MOST_PATTERNS or not codes[i].all():
            continue
        found = {code: str(text[spans[code, 1] : spans[code, 2]], "utf-8") for code in used}
        # A spelling with digits, such as 1.#QNAN, does not speak for the other cells of its code.
        examples = {code: cell for code, cell in found.items() if cell not in missing or _has_digits(cell)}
        cells = Patterned(data, starts[i], codes[i], examples, used[-1] + 1)
        if (typed := _typed(cells, separator, decimal, i in as_text)) is not None:
            columns[i] = typed
    return columns


def _has_written_values(text: memoryview, separator: str) -> bool:
    lines = b"\n".join([text[:_ENDS], text[-_ENDS:]]).decode(errors="replace").splitlines()
    cells = (cell for line in lines for cell in split(line, separator))
    return any(not PLAIN.fullmatch(cell.replace(",", ".")) and kind_of(cell) in VALUES for cell in cells)


def _has_digits(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _typed(
    cells: Patterned, separator: str, decimal: str | None, is_text: bool
) -> np.ndarray | Patterned | None:
    """Plain numbers as an array; dates, other numbers and words as they are; and None for anything else."""
    examples = cells.examples.values()
    if not examples:
        return None
    numbers = cells.without(DASHES)
    if is_text:
        are_numbers = bool(numbers.examples) and any(map(numbers.are_numbers, ".,"))
        return cells if are_numbers or all(map(stamp_places, examples)) else None
    if not any(map(_has_digits, examples)):
        return None if any(map(_TYPED_WORD.fullmatch, examples)) else cells
    mark = decimal or "."
    if mark == separator or not numbers.are_numbers(mark):
        return None
    if all(re.fullmatch(rf"-?\d+([{mark}]\d+)?", cell) for cell in examples):
        values = cells.numbers(mark)
        if any(mark in cell for cell in examples):
            return values
        return values + 0.0 if np.isnan(values).any() else values.astype(np.int64)  # No integer is -0.
    is_doubtful = decimal is None and any("." in cell or "," in cell for cell in examples)
    return cells if not is_doubtful and _stays_text(cells, mark) else None


def _stays_text(cells: Patterned, mark: str) -> bool:
    """Whether pandas would leave numbers as text. It types a long column piece by piece.

    A typed piece has the same values. But a dash is judged by how its neighbours are written, so beside one,
    every piece must stay text.
    """
    is_written = re.compile(rf"(?a)\d \d|[^-+\d\s{mark}]").search
    if not any(cell in DASHES for cell in cells.examples.values()):
        return any(map(is_written, cells.examples.values()))
    found = cells.where(lambda cell: bool(is_written(cell)))
    return bool(np.logical_or.reduceat(found, np.arange(0, max(len(found) - _PIECE, 1), _PIECE)).all())
