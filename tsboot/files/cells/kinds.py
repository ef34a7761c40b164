"""What kind of thing a cell holds, which is all that finding the layout needs to know."""

import functools
import re
from enum import Enum, auto
from typing import Any

from .numbers import ONES, parse_number
from .stamps import is_stamp
from .words import is_missing


class Kind(Enum):
    BLANK = auto()
    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TEXT = auto()


VALUES = (Kind.NUMBER, Kind.DATE)
COMMENT = r"[ \t]*(?:#(?!N/?[AV]\b|[A-Z/0]+[!?]|#*(?:[,;]|$))|%|//|@(?:[ \t]+\w+[ \t]|TYPE|type|target|with))"
# In fixed-width columns, a wide number or the asterisks for a missing one may touch the number before.
_TOUCHING = re.compile(r"[-\d.]*+(?:\*{3,}+[-\d.]*+)+|-?[\d.]++(?:-\d+\.\d+|-999+)+")
# Full-width digits and signs become ASCII, and zero-width marks go.
_NARROW = {ord(wide): chr(ord(wide) - 0xFEE0) for wide in "０１２３４５６７８９．－＋％／："}
_NARROW |= dict.fromkeys((0x200B, 0x200E, 0x200F), "")


def kind_of(cell: str) -> Kind:
    """The kind of a trimmed cell."""
    if "-999" in cell and _TOUCHING.fullmatch(cell):  # by its shape, "1980-9999" would be two years
        return Kind.NUMBER
    # Cells that differ only in their digits are of one kind, so few are really examined.
    return _kind_of_shape(cell.translate(ONES)) if len(cell) < 400 else Kind.TEXT


def all_of_kind(cells: list[Any], kind: Kind) -> bool:
    """Whether every cell is text of this kind. Far quicker than cell by cell."""
    try:
        shapes = "\n".join(cells).translate(ONES).split("\n")
    except TypeError:
        return False
    return len(shapes) == len(cells) and all(kind_of(shape) is kind for shape in set(shapes))


@functools.lru_cache(maxsize=2**14)
def _kind_of_shape(cell: str) -> Kind:
    if not cell:
        return Kind.BLANK
    if is_missing(cell):
        return Kind.MISSING
    if any(parse_number(cell, decimal) is not None for decimal in ".,"):
        return Kind.NUMBER
    if is_stamp(cell):
        return Kind.DATE
    return Kind.NUMBER if _TOUCHING.fullmatch(cell) else Kind.TEXT


def trimmed(cell: str) -> str:
    """Without the spaces, and the marks that keep a cell as text in a spreadsheet: '1 and ="1"."""
    cell = cell.strip() if cell.isascii() else cell.translate(_NARROW).strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'") if cell.startswith("'") else cell
