"""Certificate numbers from a pattern such as `{year}-{count:04d}`."""

import datetime as dt
import re

DEFAULT_PATTERN = "{year}-{count:04d}"

_FIELD = re.compile(r"\{(year|yy|month|day|count)(?::0([1-9])d?)?\}")
_COUNT = "{count}"


def is_pattern(pattern: str) -> bool:
    """Return whether `pattern` has one count, and no braces but those of known fields."""
    names = [field[1] for field in _FIELD.finditer(pattern)]
    rest = _FIELD.sub("", pattern)
    return names.count("count") == 1 and rest.isprintable() and not set(rest) & set("{}")


def number(pattern: str, day: dt.date, count: int | None) -> str:
    """Return the number of the `count`-th document of its series, issued on `day`."""
    values = {
        "year": f"{day.year}",
        "yy": f"{day.year % 100:02d}",
        "month": f"{day.month:02d}",
        "day": f"{day.day:02d}",
        "count": _COUNT if count is None else f"{count}",
    }
    return _FIELD.sub(lambda field: values[field[1]].zfill(_width(field, count)), pattern)


def series(pattern: str, day: dt.date) -> str:
    """Return what the numbers that are counted together share: `2026-{count}`."""
    return number(pattern, day, None)


def around_count(series_name: str) -> tuple[str, str]:
    """Return what stands before the count in a series, and what stands after it."""
    before, _, after = series_name.partition(_COUNT)
    return before, after


def count_in(series_name: str, text: str) -> int:
    """Return the count in the number `text`, or 0 if it belongs to another series."""
    before, after = around_count(series_name)
    found = re.fullmatch(rf"{re.escape(before)}([0-9]+){re.escape(after)}", text)
    return int(found[1]) if found else 0


def fits(pattern: str, text: str) -> bool:
    """Return whether `pattern` could give the number `text`."""
    literals = _FIELD.split(pattern)[::3]
    return re.fullmatch("[0-9]+".join(map(re.escape, literals)), text) is not None


def _width(field: re.Match[str], count: int | None) -> int:
    return 0 if field[1] == "count" and count is None else int(field[2] or 0)
