"""When each sample of a log was taken: from one column, from several, or from its settings."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence

import numpy as np

from sprtcal.errors import ArgumentError, input_error
from sprtcal.sheets.cells import CellError, shown
from sprtcal.sheets.dates import DateOrder, read_elapsed, read_moment
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.logs.table import MOST_FAULTS, LogColumn, LogTable, Values
from sprtcal.sheets.names import name_key
from sprtcal.sheets.numbers import is_number, read_number
from sprtcal.sheets.table_head import split_heading
from sprtcal.text import message
from sprtcal.units import convert, usual_unit

Moment = dt.datetime | dt.time | dt.timedelta | None

_CLOCK = re.compile(r"(?<!\d)\d{1,2}:\d\d|\d[时点]\d")
_DATE = re.compile(
    r"\d[-/.年 ](\d{1,2}|[A-Za-z]{3,9})[-/.月 ]\d{1,2}|[A-Za-z]{3,9} \d{1,2},? \d{4}"
)
_DAY_AND_MONTH = re.compile(r"(\d{1,2})[-/](\d{1,2})[-/](\d{4}|\d\d)(?!\d)")
_DASH_BEFORE_CLOCK = re.compile(r"(?<=\d\d)[-_](?=\d{1,2}:\d\d:\d\d)")
_COLON_BEFORE_FRACTION = re.compile(r"(?<=\d:\d\d:\d\d):(?=\d{3}(?!\d))")
_TIME_HEADING = re.compile(r"t|.*(time|elapsed|时间|时刻).*|xvalue|secs?|seconds|minutes|hours")
_FRACTION_HEADINGS = ("fractionalseconds", "fraction", "fractionofasecond")
_NEAR = dt.timedelta(days=14)  # to a run's date, for one reading of 03/04 to be the right one
_UNIX_SECONDS = (1e9, 5e9)  # no log runs for thirty years


class DateOrderError(ArgumentError):
    """Nothing says whether a log's dates have the day or the month first."""


def time_columns(table: LogTable, chosen: LogColumn | None = None) -> list[LogColumn]:
    """Return the columns that together give the time, the date first; none if there are none."""
    dates = [column for column in table.columns if _mostly(_DATE, table, column)]
    clocks = [c for c in ([chosen] if chosen else table.columns) if _mostly(_CLOCK, table, c)]
    fractions = [c for c in table.columns if name_key(c.heading) in _FRACTION_HEADINGS]
    if stamps := [c for c in clocks if c.index in {date.index for date in dates}]:
        return [stamps[0], *fractions[:1]]
    if clocks:
        return [*dates[:1], clocks[0], *fractions[:1]]
    counted = (c for c in table.columns if table.first_cells(c) and _counts_time(c))
    return [chosen] if chosen else list(counted)[:1]


def read_times(
    table: LogTable,
    columns: Sequence[LogColumn],
    *,
    order: DateOrder,
    near: dt.date | None,
    usual_order: DateOrder,
) -> list[Moment]:
    """Return each sample's moment, its time of day, or the time elapsed; nothing if unknown.

    `order` settles 03/04/2026. Without it the log's other dates do, or else the date that is
    `near`, or else the lab's `usual_order`.
    """
    table.load(*columns)
    if columns and not any(_mostly(_CLOCK, table, column) for column in columns):
        seconds = _seconds(table, columns[0])
        if not table.segments:
            return [_counted(each) for each in seconds.tolist()]
        return _by_segments(table, seconds)
    if not columns:
        return _by_segments(table, None)
    parts = [c for c in columns if name_key(c.heading) not in _FRACTION_HEADINGS]
    rows = zip(*map(table.cells, parts), strict=True)
    texts = [_DASH_BEFORE_CLOCK.sub(" ", " ".join(map(shown, row)).strip()) for row in rows]
    order = order or _date_order(texts, near, usual_order)
    findings, moments = Findings(), list[Moment]()
    for sample, text in enumerate(texts):
        try:
            moments.append(_moment(text, order))
        except CellError as error:
            findings.error(table.at(sample, parts[-1]), error.cause)
            if findings.problem_count == MOST_FAULTS:
                break
    findings.raise_problems()
    if len(columns) > len(parts):
        fractions = _seconds(table, columns[-1], "s").tolist()
        moments = list(map(_with_fraction, moments, fractions))
    return moments


def _mostly(pattern: re.Pattern[str], table: LogTable, column: LogColumn) -> bool:
    cells = table.first_cells(column)
    return sum(bool(pattern.search(cell)) for cell in cells) * 2 > len(cells)


def _counts_time(column: LogColumn) -> bool:
    name, note = split_heading(column.heading)
    unit = usual_unit(note) if note else None
    if name == "T" or (unit and unit.base != "s"):  # a temperature
        return False
    return bool(_TIME_HEADING.fullmatch(name_key(name))) and (name != "t" or unit is not None)


def _seconds(table: LogTable, column: LogColumn, bare_unit: str = "") -> Values:
    name, note = split_heading(column.heading)
    named = (text for text in (note, name) if (unit := usual_unit(text)) and unit.base == "s")
    usual = column.stated_unit or next(named, "ms" if note == "ms" else bare_unit)

    def in_seconds(values: Values, unit: str) -> Values:
        is_unix = _UNIX_SECONDS[0] < np.nanmin(values, initial=np.inf) < _UNIX_SECONDS[1]
        if not (unit := usual or ("s" if table.segments or is_unix else unit)):
            raise ArgumentError(message("log_files.time_unit", name=column.name))
        return np.asarray(convert(values, unit, "s"))

    findings = Findings()
    values, _ = table.read(column, in_seconds, findings)
    findings.raise_problems()
    for sample in np.flatnonzero(abs(values) >= _UNIX_SECONDS[1])[:1].tolist():
        cause = message("log_files.time_too_large", name=column.name, found=f"{values[sample]:g}")
        raise input_error(table.at(sample, column), cause)
    return values


def _counted(seconds: float) -> Moment:
    if np.isnan(seconds):
        return None
    if _UNIX_SECONDS[0] < seconds < _UNIX_SECONDS[1]:
        return dt.datetime.fromtimestamp(seconds, dt.UTC)
    return dt.timedelta(seconds=seconds)


def _by_segments(table: LogTable, seconds: Values | None) -> list[Moment]:
    """A segment's date and time are those of its first sample. The rest follow by `seconds`."""
    moments: list[Moment] = []
    for segment, end in table.segment_ends():
        date, clock, first, step = (
            segment.setting(name) for name in ("Date", "Time", "X0", "Delta_X")
        )
        if seconds is not None:
            offsets = seconds[len(moments) : end]
        elif is_number(step):
            offsets = np.arange(end - len(moments)) * _setting(table, step) + _setting(table, first)
        else:
            return []
        start = read_moment(f"{date} {clock}") if date and clock and offsets.size else None
        if isinstance(start, dt.datetime):
            spans = map(_counted, (offsets - offsets[0]).tolist())
            moments += (start + s if isinstance(s, dt.timedelta) else None for s in spans)
        else:
            moments += map(_counted, offsets.tolist())
    return moments


def _setting(table: LogTable, text: str) -> float:
    return read_number(text or "0", table.sheet.decimal_mark)[0]


def _moment(text: str, order: DateOrder) -> Moment:
    text = _COLON_BEFORE_FRACTION.sub(".", text)
    if text.count(":") == 2 and (elapsed := read_elapsed(text)):  # 25:00 may be minutes
        return elapsed
    return read_moment(text, order) if text else None


def _with_fraction(moment: Moment, seconds: float) -> Moment:
    if isinstance(moment, dt.datetime | dt.time) and 0 <= seconds < 1:
        return moment.replace(microsecond=int(seconds * 1e6))
    return moment


def _date_order(texts: Iterable[str], near: dt.date | None, usual: DateOrder) -> DateOrder:
    found = (match.groups() for text in texts if (match := _DAY_AND_MONTH.match(text)))
    dates = [(int(a), int(b), int(year) % 100 + 2000) for a, b, year in dict.fromkeys(found)]
    if any(first > 12 for first, _, _ in dates):
        return "dmy"
    if any(second > 12 for _, second, _ in dates):
        return "mdy"
    if all(first == second or not (first and second) for first, second, _ in dates):
        return usual or ("dmy" if dates else None)
    first, second, year = next(date for date in dates if date[0] != date[1] and all(date))
    by_order: dict[DateOrder, dt.date] = {
        "dmy": dt.date(year, second, first),
        "mdy": dt.date(year, first, second),
    }
    fitting = [order for order, date in by_order.items() if near and abs(date - near) <= _NEAR]
    if order := fitting[0] if len(fitting) == 1 else usual:
        return order
    one, other = by_order.values()
    raise DateOrderError(message("log_files.date_order", one=one, other=other))
