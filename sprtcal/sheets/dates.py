"""Dates and times as people and spreadsheets write them."""

import datetime as dt
import re
from typing import Literal

from sprtcal.sheets.cells import Cell, CellError, read_text
from sprtcal.sheets.numbers import tidy
from sprtcal.text import message

DateOrder = Literal["dmy", "mdy"] | None

_EXCEL_EPOCH = dt.datetime(1899, 12, 30)
_YEARS = range(1950, 2150)
_MONTH_NAMES = ("january", "february", "march", "april", "may", "june", "july", "august",
                "september", "october", "november", "december")  # fmt: skip
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES, start=1)
    for length in (3, 4, len(name))
}
_ISO = re.compile(
    r"(19[5-9]|20\d)\d-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+][01]\d:\d\d)?", re.ASCII
)
_CLOCK = re.compile(
    r"(?:^|(?<=\d)t|[ ,]+|(?<=日))(上午|下午)? ?(\d{1,2}):(\d\d)(?::(\d\d)([.,]\d+)?)? ?([ap]m)?"
    r" ?(z|utc|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?)?$"
)
_CHINESE_CLOCK = re.compile(r"(\d{1,2})[时点](\d{1,2})分(?:(\d{1,2})秒)?")
_WEEKDAY = re.compile(
    r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b[.,]?"
    r"|,? ?\(?(星期|周)[一二三四五六日天]\)?"
)
_EXCEL_DAYS = re.compile(r"[2-7]\d{4}(\.\d+)?")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d{1,2}) ?[-/.月] ?(\d{1,2}) ?[日号.]?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_DAY, _MONTH, _GAP = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})", "[-/., ]*"
_WORDED = (
    re.compile(rf"{_DAY}{_GAP}{_MONTH}{_GAP}(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"{_MONTH}{_GAP}{_DAY}[-/., ]+(?P<year>\d{{4}})"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}"),
)
_ELAPSED = re.compile(r"(\d{2,5}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_LONGEST_DATE = 60


def excel_moment(days: float) -> dt.datetime:
    """Return the moment of one of Excel's day numbers, to the millisecond."""
    return _EXCEL_EPOCH + dt.timedelta(milliseconds=round(days * 86_400_000))


def read_date(cell: Cell, order: DateOrder = None) -> dt.date:
    """Return the cell's date, or raise `CellError`. `order` settles 03/04/2026."""
    moment = read_moment(cell, order)
    if isinstance(moment, dt.time):
        raise CellError(message("cells.not_a_date", found=read_text(cell)))
    return moment.date()


def read_elapsed(text: str) -> dt.timedelta | None:
    """Return a time such as 25:00:00, which is too long to be a time of day; otherwise None."""
    match = _ELAPSED.fullmatch(text)
    if match is None or int(match[1]) < 24:
        return None
    hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
    return dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)


def read_moment(cell: Cell, order: DateOrder = None) -> dt.datetime | dt.time:
    """Return the cell's date and time, or the time alone. A UTC offset is kept, not applied."""
    found = cell if isinstance(cell, str) and _ISO.fullmatch(cell) else None
    try:
        return dt.datetime.fromisoformat(found) if found else _moment(read_text(cell), order)
    except CellError:
        raise
    except ValueError:
        raise CellError(message("cells.not_a_date", found=read_text(cell))) from None


def _moment(found: str, order: DateOrder) -> dt.datetime | dt.time:
    if len(found) > _LONGEST_DATE:
        raise ValueError(found)
    text = _WEEKDAY.sub(" ", tidy(found).lower())
    text = " ".join(_CHINESE_CLOCK.sub(_with_colons, text).split())
    if _EXCEL_DAYS.fullmatch(text):
        return excel_moment(float(text))
    clock = _CLOCK.search(text)
    if clock and not clock.start():
        return _time(clock)
    date = _date(text[: clock.start()] if clock else text, order)
    if date.year not in _YEARS:
        raise ValueError(found)
    return dt.datetime.combine(date, _time(clock) if clock else dt.time())


def _with_colons(clock: re.Match[str]) -> str:
    return ":".join(part.zfill(2) for part in clock.groups("0"))


def _time(clock: re.Match[str]) -> dt.time:
    half_zh, hour, minute, second, fraction, half, zone = clock.groups("")
    hours = int(hour)
    if (half or half_zh) and hours <= 12:
        hours = hours % 12 + (12 if half == "pm" or half_zh == "下午" else 0)
    microseconds = int(fraction[1:7].ljust(6, "0"))
    return dt.time(hours, int(minute), int(second or 0), microseconds, _offset(zone))


def _offset(zone: str) -> dt.tzinfo | None:
    if not zone:
        return None
    return dt.time.fromisoformat("00:00" + (zone.lstrip("zutcgm") or "Z")).tzinfo


def _date(text: str, order: DateOrder) -> dt.date:
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return dt.date(*map(int, match.groups()))
    if match := _YEAR_LAST.fullmatch(text):
        return _year_last(match, order)
    for pattern in _WORDED:
        if (match := pattern.fullmatch(text)) and match["month"] in _MONTHS:
            return dt.date(_year(match["year"]), _MONTHS[match["month"]], int(match["day"]))
    raise ValueError(text)


def _year_last(match: re.Match[str], order: DateOrder) -> dt.date:
    first, second, year = int(match[1]), int(match[3]), _year(match[4])
    if order is None and len(match[4]) == 2:  # 26/03/02 may begin with its year
        raise ValueError(match[0])
    if order is None and match[2] != "." and first != second and max(first, second) <= 12:
        one, other = dt.date(year, second, first), dt.date(year, first, second)
        months = [message(f"cells.month_{date.month}") for date in (one, other)]
        raise CellError(
            message(
                "cells.ambiguous_date", found=match[0], a=one, b=other, x=months[0], y=months[1]
            )
        )
    month_first = order == "mdy" if order else second > 12
    return dt.date(year, first, second) if month_first else dt.date(year, second, first)


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else 1970 + (int(digits) - 70) % 100
