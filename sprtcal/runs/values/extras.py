"""The columns of Readings whose meaning depends on others: spreads and times."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from itertools import compress, repeat
from typing import Any

from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.long_readings import values_of
from sprtcal.runs.model import Reading
from sprtcal.runs.schema import COVERAGE
from sprtcal.runs.values.columns import CellColumn
from sprtcal.runs.values.kinds import Setting
from sprtcal.sheets.cells import CellError
from sprtcal.sheets.findings import Findings
from sprtcal.text import message
from sprtcal.units import convert

_NAMES = ("std_dev", "uncertainty_k", "k", "date", "time", "from_time", "to_time")
_ANY_DAY = dt.date(2000, 1, 1)
_HALF_A_DAY = dt.timedelta(hours=12)
# The names of the zones of times that had no UTC offset: one from their own log, or from another.
CARRIED, BORROWED = "carried", "borrowed"


class Extras:
    """Settles those columns of one table, row by row. Times with no date begin on `date`."""

    def __init__(self, table: CellTable, date: dt.date | None, findings: Findings) -> None:
        self.columns = {column.name: column for column in table.columns if column.name in _NAMES}
        self.needed = bool(self.columns)
        self.findings = findings
        self.start = self.latest = dt.datetime.combine(date or _ANY_DAY, dt.time())
        self.coverage = stated_coverage(self.columns.get("uncertainty_k"), findings)
        self.left_out: set[str] = set()

    def settle(
        self, fields: dict[str, Any], column: CellColumn | None = None, value: float = 0
    ) -> None:
        """Turn what was read into a `Reading`'s fields. `value` is the reading, from `column`."""
        k, date = fields.pop("k", self.coverage), fields.pop("date", None)
        if "std_dev" in fields:
            size, dimension = fields.pop("std_dev")
            if column is not None:
                fields["std_dev"] = self._std_dev(size, dimension, column, value)
        if "uncertainty_k" in fields:
            size, dimension = fields["uncertainty_k"]
            fields["uncertainty_k"] = size / k if dimension == "K" else self._leave("uncertainty_k")
        if "time" in fields or date:
            fields["time"] = self._moment(fields.get("time"), date)
        for name in fields.keys() & {"from_time", "to_time"}:
            fields[name] = self._bound(name, fields[name])

    def settle_all(self, columns: dict[str, Sequence[Any]], column: CellColumn) -> None:
        """Do the same for whole columns, of which `column` holds the readings."""
        names = [name for name in columns if name in _NAMES]
        if names == ["time"] and set(map(type, columns["time"])) == {dt.datetime}:
            self.latest = columns["time"][-1]
        elif names:
            cells = zip(*map(columns.pop, names), strict=True)
            rows = [
                {n: v for n, v in zip(names, row, strict=True) if v is not None} for row in cells
            ]
            for fields, value in zip(rows, columns[column.name], strict=True):
                self.settle(fields, column, value)
            columns |= {name: [row.get(name) for row in rows] for name in {*names, "time"}}

    def _std_dev(
        self, size: float, dimension: str, column: CellColumn, value: float
    ) -> float | None:
        in_ohms = column.name == "resistance_ohm"
        if dimension == "relative":
            return size * value
        if dimension == "" and in_ohms and column.setting.unit:
            return float(convert(size, column.setting.unit, "ohm"))
        return (
            size if dimension == "" or (dimension == "ohm" and in_ohms) else self._leave("std_dev")
        )

    def _moment(self, time: object, date: dt.date | None) -> dt.datetime | None:
        if isinstance(time, dt.timedelta):
            return self.start + time
        if isinstance(time, dt.datetime):
            self.latest = time
        elif isinstance(time, dt.time):
            moment = dt.datetime.combine(date or self.latest.date(), time)
            past_midnight = not date and _wall(moment) < _wall(self.latest) - _HALF_A_DAY
            self.latest = moment + dt.timedelta(days=past_midnight)
        elif time is not None:
            self._leave("time")
            return None
        elif date and "time" not in self.columns:
            self.latest = dt.datetime.combine(date, dt.time())
        else:
            return None
        return self.latest

    def _bound(self, name: str, bound: object) -> object:
        """Return From or To as a moment or a time of day. A bare number is in the unit of Time."""
        if isinstance(bound, float):
            unit = self.columns["time"].setting.unit if "time" in self.columns else ""
            elapsed = CellColumn(
                self.columns[name].heading, self.columns[name].place, Setting(unit)
            )
            if not isinstance(bound := elapsed[bound], dt.timedelta):
                self.findings.error(elapsed.place, message("logs.not_a_bound"))
                return None
        return self.start + bound if isinstance(bound, dt.timedelta) else bound

    def _leave(self, name: str) -> Any:
        if name not in self.left_out:
            self.left_out.add(name)
            cause = message(f"runs.unusable_{name}")
            self.findings.warn("column-not-read", cause, self.columns[name].place)
        return None


def _wall(moment: dt.datetime) -> dt.datetime:
    return moment.replace(tzinfo=None)


def on_one_clock(readings: Sequence[Reading]) -> Sequence[Reading]:
    """Where only some times have a UTC offset, give the others the last one in their own log.

    A log that has none borrows one, so that its times can be compared. That says nothing of where
    its clock stood. Rows that name no log are taken by thermometer and point.
    """
    times = values_of(readings, "time")
    with suppress(TypeError):  # a time that has an offset cannot be compared with one that has none
        min(filter(None, times), default=None)
        return readings
    names = values_of(readings, "log")
    pairs = zip(values_of(readings, "serial"), values_of(readings, "point"), strict=True)
    logs = list(map({name: name for name in set(names) if name}.get, names, pairs))
    has_offset = map(getattr, times, repeat("tzinfo"), repeat(None))
    stated = list(compress(zip(logs, times, strict=True), has_offset))
    zones = {log: _zone(time, CARRIED) for log, time in dict(stated[::-1]).items()}
    above, readings = stated[0][1], list(readings)
    for index, (log, time) in enumerate(zip(logs, times, strict=True)):
        if time and time.tzinfo:
            above, zones[log] = time, _zone(time, CARRIED)
        elif time:
            zone = zones.get(log) or zones.setdefault(log, _zone(above, BORROWED))
            readings[index] = readings[index]._replace(time=time.replace(tzinfo=zone))
    return tuple(readings)


def _zone(time: dt.datetime, name: str) -> dt.timezone:
    return dt.timezone(time.utcoffset() or dt.timedelta(), name)


def stated_coverage(column: CellColumn | None, findings: Findings) -> float:
    """Return the coverage factor in a heading such as "U (k=2)", or 1."""
    if column is not None and column.heading.coverage:
        try:
            return float(COVERAGE.read(column.heading.coverage, Setting()))
        except CellError as error:
            column.report(error, column.place, findings)
    return 1.0
