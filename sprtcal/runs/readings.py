"""The rows of a Readings table become `Reading`s."""

import datetime as dt
import re
from collections.abc import Mapping
from typing import Any

from sprtcal.its90._points import FIXED_POINTS
from sprtcal.runs.asides import is_prose, is_run_label, is_summary
from sprtcal.runs.cells import DITTO_MARKS, PLACEHOLDERS, CellError, Row, is_broken, shown
from sprtcal.runs.columns import Column
from sprtcal.runs.doubts import check_together
from sprtcal.runs.extras import Extras
from sprtcal.runs.findings import Findings
from sprtcal.runs.kinds import Setting
from sprtcal.runs.limits import check_thermometers
from sprtcal.runs.model import Reading, Table
from sprtcal.runs.numbers import is_number
from sprtcal.runs.points import point_near
from sprtcal.runs.schema import CURRENT, VALUES
from sprtcal.runs.tables import CellTable
from sprtcal.text import message

_PREFILLED = frozenset({"serial", "point", "current_ma", "standard_resistor", "note"})
_GAS_FILLED = frozenset(n for n, p in FIXED_POINTS.items() if p.state in ("melting", "freezing"))
_LEAST_GAS_PRESSURE_PA = 20e3


class ReadingsReader:
    """Reads one table from top to bottom. `defaults` fills the fields that a row leaves blank."""

    def __init__(
        self,
        table: CellTable,
        defaults: Mapping[str, Any],
        date: dt.date | None,
        findings: Findings,
    ) -> None:
        self.table, self.findings = table, findings
        self.defaults = {name: value for name, value in defaults.items() if name != "serial"}
        self.columns = [column for column in table.columns if column.name not in VALUES]
        self.places = {column.name: column.index + 1 for column in self.columns}
        self.values = [self._value_column(c) for n in VALUES for c in table.columns if c.name == n]
        keys = ("serial", "point", "temperature_k", "current_ma")
        self.key_indexes = [column.index for column in self.columns if column.name in keys]
        self.extras = Extras(table, date, findings)
        self.readings: list[Reading] = []
        self.serial: str = defaults.get("serial", "")
        self.point: tuple[str, str] | None = None
        self.point_typed = False
        self.last_point: dict[str, tuple[str, str]] = {}  # by serial
        self.gaps: dict[str, Row] = {}  # by serial: an empty row, at another point than the last
        self.notes: list[Row] = []
        self.skipped: list[int] = []
        self.summaries: list[int] = []

    def read(self) -> list[Reading]:
        """Return the table's readings."""
        self._settle_placeholders()
        above = None
        for row in self.table.rows:
            if above and not DITTO_MARKS.isdisjoint(row.cells):
                row = self._with_dittos_filled(row, above)
            self._read_row(row)
            above = row
        check_together(self.table, self.readings, self.findings)
        self._warn_of_rows()
        return self.readings

    def _settle_placeholders(self) -> None:
        """Where no cell of Exclude is blank, "-" or "/" is how the lab fills an empty cell."""
        if column := self.table.column("exclude"):
            cells = {row.cell(column.index) for row in self.table.rows if not row.lone_text()}
            if cells & PLACEHOLDERS and all(column[cell] for cell in cells):
                column.ignore_placeholders()

    def _with_dittos_filled(self, row: Row, above: Row) -> Row:
        """Return the row with the cell above for each ditto mark. No reading is ever a ditto."""
        cells = row.cells.copy()
        for column in self.columns:
            if row.cell(column.index) in DITTO_MARKS:
                cells[column.index] = "" if above.lone_text() else above.cell(column.index)
        return Row(row.number, cells)

    def _value_column(self, column: Column) -> tuple[Column, Table, float | None]:
        """Return a column of readings, its place, and the current that its heading states."""
        places, current_ma = self.places | {column.name: column.index + 1}, None
        if column.heading.current:
            places["current_ma"] = column.index + 1
            try:
                current_ma = CURRENT.read(column.heading.current, Setting())
            except CellError as error:
                column.report(error, column.place, self.findings)
        return column, Table(self.table.place, places), current_ma

    def _read_row(self, row: Row) -> None:
        cells, width = row.cells, len(row.cells)
        fields: dict[str, Any] = {}
        faults: list[tuple[Column, CellError]] = []
        for column in self.columns:
            if column.index < width and (value := column[cells[column.index]]) is not None:
                if not isinstance(value, CellError):
                    fields[column.name] = value
                else:
                    faults.append((column, value))
        found = []
        for column, table, current_ma in self.values:
            if column.index < width and (value := column[cells[column.index]]) is not None:
                if isinstance(value, CellError):
                    faults.append((column, value))
                else:
                    found.append((column, table, current_ma, value))
        if (faults or "point" not in fields) and self._is_aside(row, fields, bool(found)):
            return
        for column, error in faults:
            if "exclude" not in fields or column.name in ("serial", "point", "exclude"):
                column.report(error, self.table.sheet.at(row.number, column.index), self.findings)
        if not found and not faults and "exclude" not in fields:
            self._skip(row, fields)
        elif self._carry_down(row, fields, faults) and self.point:
            self._add(row, self.point, fields, found)

    def _is_aside(self, row: Row, fields: dict[str, Any], has_value: bool) -> bool:
        """Set a note or a row of totals aside, and tell whether the row was one."""
        label = next((cell for cell in row.cells if cell != ""), "")
        own_words = (fields.get("note"), fields.get("exclude"), fields.get("stage"))
        words = [
            cell
            for cell in (label, row.cell(self.places.get("point", 1) - 1), fields.get("serial"))
            if isinstance(cell, str) and cell[:1].isalpha() and cell not in own_words
        ]
        if any(map(is_summary, words)):
            self.summaries.append(row.number)
            return True
        in_key_column = any(row.cell(index) == label for index in self.key_indexes)
        if label in words and in_key_column and "point" not in fields and is_run_label(label):
            self.notes.append(row)
            return True
        if has_value or "point" in fields:
            return False
        numeric = (row.cell(c.index) for c in self.table.columns if c.heading.field.is_numeric)
        if any(is_number(cell) or is_broken(cell) for cell in numeric):
            return False
        if any(re.match(r"\d+[.,]\d", shown(row.cell(c.index))) for c, _, _ in self.values):
            return False
        serial = fields.get("serial", "")
        if row.lone_text() != "" and re.search(r"\d", serial) and not is_prose(serial):
            return False
        self.notes.append(row)
        return True

    def _carry_down(
        self, row: Row, fields: dict[str, Any], faults: list[tuple[Column, CellError]]
    ) -> bool:
        """Take the serial and the point out of `fields`, and tell whether the row has a point."""
        if serial := fields.pop("serial", None):
            self.serial = serial
        if "point" in fields:
            self.point, self.point_typed = fields.pop("point"), True
        elif "temperature_k" in fields and not self.point_typed:
            self.point = (point_near(fields["temperature_k"]), "")
        elif any(column.name in ("point", "temperature_k") for column, _ in faults):
            self.point = self.point or ("check", "")  # so that the rows below add no errors
        elif self.point is None and row.number not in self.skipped[-1:]:
            index = self.places.get("point") or self.places["temperature_k"]
            self.findings.error(
                self.table.sheet.at(row.number, index - 1), message("runs.no_point")
            )
        return self.point is not None

    def _skip(self, row: Row, fields: dict[str, Any]) -> None:
        """Pass over a row with no reading, if it holds no more than a template fills in."""
        if not fields.keys() <= _PREFILLED:
            self._report_no_reading(row)
        self.skipped.append(row.number)
        self._carry_down(row, fields, [])
        if self.last_point.get(self.serial, self.point) != self.point:
            self.gaps.setdefault(self.serial, row)

    def _report_no_reading(self, row: Row) -> None:
        place = self.table.sheet.at(row.number, self.values[0][0].index)
        self.findings.error(place, message("runs.no_reading"))

    def _add(
        self,
        row: Row,
        point: tuple[str, str],
        fields: dict[str, Any],
        found: list[tuple[Column, Table, float | None, float]],
    ) -> None:
        gap = self.gaps.pop(self.serial, None)
        if gap and self.last_point[self.serial] == point:  # two measurements would become one
            self._report_no_reading(gap)
        if self.serial not in self.last_point:
            check_thermometers(len(self.last_point) + 1, self.table.sheet.at(row.number))
        self.last_point[self.serial] = point
        if point[0] in _GAS_FILLED and fields.get("pressure_pa", 1e5) < _LEAST_GAS_PRESSURE_PA:
            self._report_low_pressure(row, fields)
        if self.defaults:
            fields = self.defaults | fields
        if self.extras.needed:
            self.extras.settle(fields, *((found[0][0], found[0][3]) if found else ()))
        if not found:
            self.readings.append(
                Reading(self.values[0][1], row.number, self.serial, *point, **fields)
            )
        for column, table, current_ma, value in found:
            if column.name != found[0][0].name:
                cause = message("runs.two_values", used=found[0][0].heading.field.label)
                self.findings.warn("column-not-read", cause, column.place)
                continue
            fields[column.name] = value
            if current_ma is not None:
                fields["current_ma"] = current_ma
            self.readings.append(Reading(table, row.number, self.serial, *point, **fields))

    def _report_low_pressure(self, row: Row, fields: dict[str, Any]) -> None:
        if "exclude" not in fields:
            cause = message("runs.low_pressure", found=f"{fields['pressure_pa'] / 1e3:g}")
            place = self.table.sheet.at(row.number, self.places["pressure_pa"] - 1)
            self.findings.error(place, cause)

    def _warn_of_rows(self) -> None:
        last_row = self.readings[-1].row if self.readings else 0
        doubtful = [
            row.number
            for row in self.notes
            if row.number < last_row
            or (
                not is_prose(row.lone_text())
                and any(row.cell(c.index) != "" for c, _, _ in self.values)
            )
        ]
        sheet, warn = self.table.sheet.at(), self.findings.warn_of_rows
        warn("row-not-read", "runs.rows_of_notes", sheet, doubtful)
        warn("row-not-read", "runs.rows_of_totals", sheet, self.summaries)
        warn("no-reading", "runs.rows_without_reading", sheet, self.skipped)
