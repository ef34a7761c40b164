"""Find the cells of delimited text, group them by pattern, and add up their digits."""

import numpy as np
from numpy.typing import NDArray

from .arrays import Integers
from .jit import kernel

Bytes = NDArray[np.uint8]
Codes = NDArray[np.uint16]
Offsets = NDArray[np.uint32]

AT_ONCE = 32  # bytes, that one vector instruction compares with a pattern
_WORTH_A_GUESS = 10  # bytes; shorter cells are numbers, whose pattern changes from row to row
_FEED, _RETURN, _SPACE, _QUOTE, _COLON, _ZERO, _ONE, _FIVE, _NINE = b'\n\r ":0159'
_STEP = np.uint64(1)  # An unsigned index needs no check for a minus sign.


@kernel
def find_cells(
    text: Bytes, separator: int, tree: Codes, ranges: Bytes, spans: Offsets, starts: Offsets, codes: Codes
) -> bool:
    """Fill in ``starts`` and ``codes``, by column and row. False if the text is not a plain grid.

    A code stands for a pattern, and is a node of a tree that grows as it is walked: ``tree[byte, node]`` is
    the next node. Column j has the roots 2j + 1 and, for quoted cells, 2j + 2. Code 0 means that the tree was
    full. ``ranges[code]`` becomes the least and the greatest of each byte, and ``spans[code]`` the column,
    the start and the end of one such cell.
    """
    width, rows = codes.shape
    size = np.uint64(text.size)
    at = np.uint64(0)
    nodes = 2 * width + 1
    for row in range(rows):
        byte = separator
        for column in range(width):
            start = end = at
            node = np.uint16(2 * column + 1)
            if byte == separator:  # or else the row is short
                while at < size and text[at] == _SPACE:
                    at += _STEP
                is_quoted = at < size and text[at] == _QUOTE
                if is_quoted:
                    at += _STEP
                    node = np.uint16(2 * column + 2)
                start = at
                # A date nearly always has the pattern of the one above it, which saves the walk.
                above = codes[column, row - 1] if row else np.uint16(0)
                length = np.uint64(spans[above, 2] - spans[above, 1])
                if above and _WORTH_A_GUESS <= length <= AT_ONCE and at + np.uint64(AT_ONCE) <= size:
                    was_quoted = text[spans[above, 1] - 1] == _QUOTE if spans[above, 1] else False
                    if is_quoted == was_quoted and _fits(text, at, ranges, above):
                        node = above
                        at += length
                byte = _FEED
                while at < size:
                    after = tree[text[at], node]
                    if not after:
                        byte = text[at]
                        if byte in (_FEED, _RETURN, _QUOTE) or (byte == separator and not is_quoted):
                            break
                        if node and nodes < len(spans):
                            _grow(tree, ranges, node, nodes, text, start, at)
                            nodes += 1
                        after = tree[byte, node]
                        byte = _FEED
                    node = after
                    at += _STEP
                end = at
                if is_quoted:
                    if byte != _QUOTE:
                        return False
                    at += _STEP
                    byte = text[at] if at < size else _FEED
                at += _STEP
                if byte == _RETURN and (at == size or text[at] == _FEED):
                    at += _STEP
                    byte = _FEED
                if byte != separator and byte != _FEED:
                    return False
            starts[column, row] = start
            codes[column, row] = node
            spans[node, 0] = column
            spans[node, 1] = start
            spans[node, 2] = end
        if byte != _FEED:
            return False
    return True


@kernel
def _fits(text: Bytes, at: np.uint64, ranges: Bytes, node: np.uint16) -> bool:
    misfits = np.uint8(0)
    for j in range(ranges.shape[2]):  # With a constant count, this is unrolled and not vectorised.
        byte = text[at + np.uint64(j)]
        misfits = np.uint8(misfits | (byte < ranges[node, 0, j]) | (byte > ranges[node, 1, j]))
    return not misfits


@kernel
def _grow(
    tree: Codes, ranges: Bytes, node: np.uint16, new: int, text: Bytes, start: np.uint64, at: np.uint64
) -> None:
    """Lead to a new node by the byte at ``at``, and by the digits that may stand in for it.

    Those that change a cell's kind stand alone: a first digit of 0, and 6 to 9 after a colon.
    """
    least = _ONE
    for i in range(start, at):
        if _ZERO <= text[i] <= _NINE:
            least = _ZERO
    most = _FIVE if at > start and text[at - _STEP] == _COLON else _NINE
    if not least <= text[at] <= most:
        least = most = text[at]
    for byte in range(least, most + 1):
        tree[byte, node] = new
    for j in range(AT_ONCE):
        ranges[new, 0, j] = least if j == at - start else ranges[node, 0, j]
        ranges[new, 1, j] = most if j == at - start else ranges[node, 1, j]


@kernel
def weigh_digits(
    text: Bytes,
    starts: Offsets,
    codes: Codes,
    places: Offsets,
    weights: Integers,
    bases: Integers,
    out: Integers,
) -> None:
    """For each cell, its code's base plus weight times digit at each of its code's places."""
    last = np.uint64(text.size - 1)  # An empty cell may start past it.
    for i in range(out.size):
        code = codes[i]
        total = bases[code]
        for j in range(places.shape[1]):
            at = min(np.uint64(starts[i]) + np.uint64(places[code, j]), last)
            total += weights[code, j] * (np.int64(text[at]) - _ZERO)
        out[i] = total
