"""Excel's number formats, as far as they change what a number means."""

import datetime as dt
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from sprtcal.runs.cells import Cell
from sprtcal.runs.dates import excel_moment
from sprtcal.units import usual_unit

Format = Callable[[float], Cell]

_PERCENT_IDS = frozenset({9, 10})
_DATE_IDS = frozenset({*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)})
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General|G/', re.IGNORECASE)
_UNIT_AFTER = re.compile(
    r"(?:General|G/通用格式|[#0,. ]*[#0](?:E[-+]0+)?)([^#0,.].*)", re.IGNORECASE
)
_DAYS_1900_TO_1904 = 1462
_LAST_DAY = 2_900_000  # near the year 9999


def number_format(format_id: int, code: str, *, from_1904: bool) -> Format | None:
    """Return what turns a number into a date, "45%", "26.5 cm" or "00123", or else None."""
    pattern = _LITERALS.sub("", code).partition(";")[0]
    if "%" in pattern or (not code and format_id in _PERCENT_IDS):
        return percentage
    if re.search("[ymdhs]", pattern, re.IGNORECASE) or (not pattern and format_id in _DATE_IDS):
        return partial(_moment, _DAYS_1900_TO_1904 if from_1904 else 0)
    if (unit := _UNIT_AFTER.fullmatch(code.partition(";")[0])) and is_unit(
        suffix := re.sub(r'_.|["\\]', "", unit[1])
    ):
        return partial(with_unit, suffix)
    return partial(_padded, len(pattern)) if re.fullmatch("0{2,30}", pattern) else None


def is_unit(suffix: str) -> bool:
    """Tell whether what a format shows after a number is a unit."""
    return bool(suffix.strip()) and not suffix.strip().isdigit() and usual_unit(suffix) is not None


def with_unit(suffix: str, number: float) -> str:
    """Return the number in full, with the unit that its format shows."""
    digits = f"{number:.15g}"
    never_thousands = "0" * bool(re.search(r"\.\d{3}$", digits))
    return f"{digits}{never_thousands}{suffix}".strip()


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
