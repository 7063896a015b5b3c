"""Excel's number formats, as far as they change what a number means."""

import datetime as dt
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from sprtcal.runs.cells import Cell
from sprtcal.runs.dates import excel_moment

Format = Callable[[float], Cell]

_PERCENT_IDS = frozenset({9, 10})
_DATE_IDS = frozenset({*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)})
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General|G/', re.IGNORECASE)
_DAYS_1900_TO_1904 = 1462
_LAST_DAY = 2_900_000  # near the year 9999


def number_format(format_id: int, code: str, *, from_1904: bool) -> Format | None:
    """Return what turns a number into a date, a percentage or "00123"; None for a plain number."""
    pattern = _LITERALS.sub("", code).partition(";")[0]
    if "%" in pattern or (not code and format_id in _PERCENT_IDS):
        return percentage
    if re.search("[ymdhs]", pattern, re.IGNORECASE) or (not pattern and format_id in _DATE_IDS):
        return partial(_moment, _DAYS_1900_TO_1904 if from_1904 else 0)
    return partial(_padded, len(pattern)) if re.fullmatch("0{2,30}", pattern) else None


def percentage(fraction: float) -> str:
    """Return 0.45 as "45%"."""
    return f"{Decimal(repr(fraction)).scaleb(2):f}%"


def _moment(shift_days: int, days: float) -> Cell:
    if not 0 <= days < _LAST_DAY:
        return days
    if days < 1:
        return excel_moment(days).time().isoformat()
    moment = excel_moment(days + shift_days)
    return moment.date().isoformat() if moment.time() == dt.time() else moment.isoformat(" ")


def _padded(width: int, number: float) -> Cell:
    return f"{number:0{width}.0f}" if number.is_integer() else number
