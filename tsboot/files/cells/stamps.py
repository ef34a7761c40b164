"""Split one written date or time of day into its numbers. `dates.py` reads whole columns."""

import datetime
import re
from typing import NamedTuple

from .numbers import EXACT_DIGITS
from .words import FOOTNOTE, MONTH_NUMBERS, month_number

_ZONE = r"(?:Z|UTC|GMT|[A-Z]{1,3}[SDE]T|Uhr)?(?:(?P<sign>[-+])(?P<zone_h>\d\d?):?(?P<zone_m>\d\d)?)?"
_CLOCK = re.compile(
    r"(?:(?P<days>\d{1,5}) days?,? )?(?P<h>\d{1,3}):(?P<m>[0-5]\d)(?::(?P<s>[0-6]\d))?(?P<fraction>[.,:]\d+)?"
    rf"\s*(?P<half>[AaPp]\.?[Mm]\.?)?\s*{_ZONE}"
)
_CLOCK_START = re.compile(r"(?:,?\s+|(?<=\d)[T_])(?=\d\d?:\d\d)")
# A weekday before the date, and a footnote or the end of a range after it.
_TRIMMINGS = re.compile(
    rf"(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|{FOOTNOTE}$|(?<=\S{{8}}) (?:-|to) [-/.\d]{{8,10}}$"
)
_YEAR_LAST = re.compile(r"([A-Za-z ]+\d\d?) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})")  # as C's ctime writes
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_GAP = r"(?:\s+de\s+|[-/.,' ]{0,3})"
_YEAR = r"(?P<y>\d{4}|\d\d)"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th|er)?"
_FORMS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<y>\d{4})(?:[-/. ]|\. |年|년 ?)(?P<m>\d\d?)(?:[-/. ]|\. |月|월 ?)(?P<d>\d\d?)[.日일]?",
        rf"(?P<a>\d\d?)(?P<gap>[-/.]|\. )(?P<b>\d\d?)(?P=gap){_YEAR}\.?",
        r"(?P<y>[12]\d{3})(?P<m>[01]\d)(?P<d>[0-3]\d)",
        r"(?P<y>\d{4})(?:[-/:年]|[- ]?M)(?P<m>\d\d?)月?",
        r"(?P<m>\d\d?)[-/](?P<y>\d{4})",
        r"(?P<y>\d{4})[-/–](?:1\d|20)\d\d",
        r"(?P<y>\d{4})[-/:. ]?(?:Q|T|K|Qtr ?|Quarter )0?(?P<quarter>[1-4])",
        rf"[QT](?P<quarter>[1-4]){_GAP}{_YEAR}",
        rf"(?P<quarter>[1-4])(?:[QT]|(?:st|nd|rd|th|\.) ?(?:quarter|quartal|qtr)){_GAP}{_YEAR}",
        r"(?P<y>\d{4})[- ]?[SH](?P<half>[12])",
        r"(?P<y>\d{4})[- ]?W(?P<week>\d\d?)",
        rf"(?P<y>\d{{4}}){_GAP}{_NAME}(?:{_GAP}{_DAY})?",
        rf"{_NAME}{_GAP}{_YEAR}",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/., ]{{1,3}}{_YEAR}",
        rf"(?P<y>\d\d)-{_NAME}",
    )
]
_YEAR_FIRST, _DAY_OR_MONTH_FIRST = _FORMS[:2]
_LONGEST = 60  # characters


class Day(NamedTuple):
    """Unless `settled`, `month` and `day` are just the first and second number as written."""

    year: int
    month: int
    day: int
    settled: bool = True
    short_year: bool = False


def parse_day(text: str) -> Day | None:
    """The numbers of a date without a time of day. A month or a quarter gives its first day."""
    text = _TRIMMINGS.sub("", text)
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return None
    found = {key: value for key, value in match.groupdict().items() if value and key != "gap"}
    name = found.pop("name", None)
    parts = {key: int(value) for key, value in found.items()}
    year = parts["y"]
    short = len(found["y"]) == 2
    if "a" in parts:
        return Day(year, parts["a"], parts["b"], False, short)
    if "week" in parts:
        try:
            return Day(*datetime.date.fromisocalendar(year, parts["week"], 1).timetuple()[:3])
        except ValueError:
            return None
    month = parts.get("m", 3 * parts.get("quarter", 1) + 6 * parts.get("half", 1) - 8)
    if name is not None and not (month := MONTH_NUMBERS.get(name.lower()) or month_number(name) or 0):
        return None
    return Day(year, month, parts.get("d", 1), True, short)


def parse_clock(text: str) -> tuple[float, int] | None:
    """Seconds since midnight, and the offset from UTC in seconds."""
    match = _CLOCK.fullmatch(text)
    if match is None:
        return None
    hours = int(match["h"])
    minutes = int(match["m"])
    seconds = int(match["s"] or 0)
    if match["fraction"] and not match["s"]:  # 01:30.5 is minutes and seconds
        hours, minutes, seconds = 0, hours, minutes
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"][0] in "Pp")
    hours += 24 * int(match["days"] or 0)
    fraction = float("." + match["fraction"][1:]) if match["fraction"] else 0.0
    offset = 3600 * int(match["zone_h"] or 0) + 60 * int(match["zone_m"] or 0)
    return 3600 * hours + 60 * minutes + seconds + fraction, -offset if match["sign"] == "-" else offset


def split_stamp(text: str) -> tuple[str, str]:
    """The date and the time of day, which may be empty."""
    if year_last := _YEAR_LAST.fullmatch(text):
        return f"{year_last[1]} {year_last[3]}", year_last[2]
    gap = _CLOCK_START.search(text) if ":" in text else None
    return (text[: gap.start()], text[gap.end() :]) if gap else (text, "")


class Places(NamedTuple):
    """Where the numbers of a date and a time of day stand in a cell. One that it lacks has an empty range."""

    form: str = ""  # the date, with 1 for each digit
    is_settled: bool = False
    year: range = range(0)
    month: range = range(0)
    day: range = range(0)
    hour: range = range(0)
    minute: range = range(0)
    second: range = range(0)
    fraction: range = range(0)
    zone_hour: range = range(0)
    zone_minute: range = range(0)
    half: bool | None = None  # of the day: whether it is PM
    sign: int = 0  # of the offset from UTC


def stamp_places(text: str) -> Places | None:
    """For a date of three numbers, a time of day or both, in a form that other digits would not change."""
    if not text.isascii() or text != text.strip() or len(text) > _LONGEST:
        return None
    day, clock = ("", text) if _CLOCK.fullmatch(text) else split_stamp(text)
    places = Places()
    if day:
        if not (match := _YEAR_FIRST.fullmatch(day) or _DAY_OR_MONTH_FIRST.fullmatch(day)):
            return None
        is_settled = match.re is _YEAR_FIRST
        spans = (range(*match.span(group)) for group in ("ymd" if is_settled else "yab"))
        places = Places(re.sub(r"\d", "1", day), is_settled, *spans)  # type: ignore[arg-type]
    if not clock:
        return places if day else None
    match = _CLOCK.fullmatch(text, len(text) - len(clock))
    if not match or match["days"] or int(match["s"] or 0) > 59:
        return None
    fraction = range(*match.span("fraction"))[1:]
    if fraction and (not match["s"] or len(fraction) > EXACT_DIGITS):
        return None
    return places._replace(
        hour=range(*match.span("h")),
        minute=range(*match.span("m")),
        second=range(*match.span("s")),
        fraction=fraction,
        zone_hour=range(*match.span("zone_h")),
        zone_minute=range(*match.span("zone_m")),
        half=match["half"][0] in "Pp" if match["half"] else None,
        sign={"+": 1, "-": -1, None: 0}[match["sign"]],
    )


def is_stamp(text: str) -> bool:
    """Whether a trimmed cell is a date, a time of day or both."""
    if len(text) > _LONGEST:
        return False
    day, clock = split_stamp(text)
    return bool(parse_clock(text) or (parse_day(day) and (not clock or parse_clock(clock))))
