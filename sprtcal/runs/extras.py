"""The columns of Readings whose meaning depends on others: spreads and times."""

import datetime as dt
from typing import Any

from sprtcal.runs.cells import CellError
from sprtcal.runs.columns import Column
from sprtcal.runs.findings import Findings
from sprtcal.runs.kinds import Setting
from sprtcal.runs.schema import COVERAGE
from sprtcal.runs.tables import CellTable
from sprtcal.text import message
from sprtcal.units import convert

_NAMES = ("std_dev", "uncertainty_k", "k", "date", "time")
_ANY_DAY = dt.date(2000, 1, 1)
_HALF_A_DAY = dt.timedelta(hours=12)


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
        self, fields: dict[str, Any], column: Column | None = None, value: float = 0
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

    def _std_dev(self, size: float, dimension: str, column: Column, value: float) -> float | None:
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
            past_midnight = not date and moment < self.latest - _HALF_A_DAY
            self.latest = moment + dt.timedelta(days=past_midnight)
        elif time is not None:
            self._leave("time")
            return None
        elif date and "time" not in self.columns:
            self.latest = dt.datetime.combine(date, dt.time())
        else:
            return None
        return self.latest

    def _leave(self, name: str) -> Any:
        if name not in self.left_out:
            self.left_out.add(name)
            cause = message(f"runs.unusable_{name}")
            self.findings.warn("column-not-read", cause, self.columns[name].place)
        return None


def stated_coverage(column: Column | None, findings: Findings) -> float:
    """Return the coverage factor in a heading such as "U (k=2)", or 1."""
    if column is not None and column.heading.coverage:
        try:
            return float(COVERAGE.read(column.heading.coverage, Setting()))
        except CellError as error:
            column.report(error, column.place, findings)
    return 1.0
