"""Numbers as people write them: decimal commas, grouped digits, currency and per cent signs."""

import functools
import math
import re
from collections.abc import Iterable

from .words import FOOTNOTE, is_missing

_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪฿¢]|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|kr\.?|zł|Kč)"
_SPACES = " \u00a0\u202f\u2009'’"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+−–])?\s*(?P<currency>{_CURRENCY})?\s*(?P<inner>[-+−–(])?"
    rf"(?P<digits>[.,]?[0-9][0-9.,{_SPACES}]{{0,400}}?)(?:[eEdD](?P<power>[-+−]?[0-9]{{1,3}}))?"
    rf"(?P<multiple>[KMBT]|k)?\s*(?P<suffix>[%‰]|°\s?[CF]?|{_CURRENCY})?(?P<close>[)-])?{FOOTNOTE}?"
)
EXACT_DIGITS = 15  # A float holds any such integer, so that one division rounds correctly.
ONES = str.maketrans("23456789", "11111111")  # gives a cell's shape, which decides what kind it is
_POWERS = {None: 0, "k": 3, "K": 3, "M": 6, "B": 9, "T": 12}
PLAIN = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[-+]?(?i:inf(inity)?)")


def _digits(mark: str, group: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:\d*|{western}|{indian})(?:[{mark}]\d*)?")


_DIGITS = {".": _digits(".", ","), ",": _digits(",", ".")}
_UNGROUP = {".": str.maketrans("", "", "," + _SPACES), ",": str.maketrans(",", ".", "." + _SPACES)}


def parse_number(cell: str, decimal: str) -> float | None:
    """The value of a trimmed cell, or None. "5%" is 5, "(5)" is -5 and "5K" is 5000."""
    if PLAIN.fullmatch(cell) and (decimal == "." or "." not in cell):
        return float(cell)
    match = _NUMBER.fullmatch(cell)
    if not match or not _DIGITS[decimal].fullmatch(match["digits"]):
        return None
    signs = "".join(match[group] or "" for group in ("open", "sign", "inner", "close"))
    if signs not in ("", "+", "-", "−", "–", "()"):
        return None
    power = int((match["power"] or "0").replace("−", "-")) + _POWERS[match["multiple"]]
    value = float(f"{match['digits'].translate(_UNGROUP[decimal])}e{power}")
    return value if signs in ("", "+") else -value


def parse_at_once(cells: list[str], decimal: str) -> list[float] | None:
    """The values, if every cell is as simple as "-$1,234.5" or "5%". Far quicker than cell by cell."""
    group = "," if decimal == "." else "."
    simple = rf"-?\$?(?:[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[0-9]+)(?:[{decimal}][0-9]+)?%?\n"
    text = "\n".join(cells) + "\n"
    if text.count("\n") != len(cells) or not re.fullmatch(f"(?:{simple})++", text):
        return None
    for mark in (group, "$", "%"):
        text = text.replace(mark, "")
    return list(map(float, text.replace(decimal, ".").split()))


def divisor_of(cell: str, decimal: str) -> float | None:
    """The signed power of ten that divides a cell's digits, as one integer, to give its value; or None."""
    match = _NUMBER.fullmatch(cell)
    if not match or match["power"] or match["multiple"] or cell != cell.strip():
        return None
    value = parse_number(cell, decimal)
    if value is None or sum(map(str.isdigit, cell)) > EXACT_DIGITS:
        return None
    return math.copysign(10 ** len(match["digits"].partition(decimal)[2]), value)


def symbol_of(cell: str) -> str | None:
    """The currency, degree or per cent sign of a number."""
    match = _NUMBER.fullmatch(cell)
    return (match["currency"] or match["suffix"]) if match else None


@functools.lru_cache(maxsize=2**12)
def _marks_for(shape: str) -> list[str]:
    return [mark for mark in ".," if parse_number(shape, mark) is not None]


def decimal_evidence(cells: Iterable[str]) -> tuple[str | None, str | None]:
    """The decimal mark that most cells prove, and a cell such as "1,234" that reads both ways."""
    votes = {".": 0, ",": 0}
    doubtful = None
    for cell in cells:
        if ("." in cell or "," in cell) and not is_missing(cell):
            readable = _marks_for(cell.translate(ONES))
            if len(readable) == 1:
                votes[readable[0]] += 1
            elif readable:
                doubtful = doubtful or cell
    return (max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None), doubtful
