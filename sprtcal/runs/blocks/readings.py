"""The rows of a Readings table become `Reading`s."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from typing import Any

from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.runs.blocks.slips import check_together
from sprtcal.runs.layout.asides import is_prose, is_run_label
from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.long_readings import LongReadings, joined
from sprtcal.runs.model import Reading, ReadingsPlace
from sprtcal.runs.schema import CURRENT, VALUES
from sprtcal.runs.values.columns import CellColumn
from sprtcal.runs.values.extras import Extras
from sprtcal.runs.values.kinds import Setting
from sprtcal.runs.values.point_names import BATH, named_point, named_temperature_k, point_near
from sprtcal.sheets.cells import DITTO_MARKS, PLACEHOLDERS, Cell, CellError, Row, is_broken, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.limits import check_thermometers
from sprtcal.sheets.long_rows import batches, by_column
from sprtcal.sheets.numbers import is_number
from sprtcal.sheets.progress import report
from sprtcal.sheets.table_head import is_summary
from sprtcal.sheets.whole_columns import all_shaped
from sprtcal.text import message

_PREFILLED = frozenset({"serial", "point", "current_ma", "standard_resistor", "note"})
_GAS_FILLED = frozenset(n for n, p in FIXED_POINTS.items() if p.state in ("melting", "freezing"))
_READ_APART = (*VALUES, "r_tpw_ohm")
_LEAST_GAS_PRESSURE_PA = 20e3
_LONG, _FEWEST_BY_COLUMN = 200, 24  # rows
_NO_WORD = re.compile("0.*")
_SAME_BATH_K = 1.0
_MISSED = "(—)"  # the reason for excluding a blank cell, in any language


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
        self.columns = [column for column in table.columns if column.name not in _READ_APART]
        self.places = {column.name: column.index + 1 for column in self.columns}
        self.values = [self._value_column(c) for n in VALUES for c in table.columns if c.name == n]
        keys = ("serial", "point", "temperature_k", "current_ma")
        self.key_indexes = [column.index for column in self.columns if column.name in keys]
        self.extras = Extras(table, date, findings)
        self.readings: list[Reading] = []  # those since the last part
        self.parts: list[Sequence[Reading]] = []
        self.serial: str = defaults.get("serial", "")
        self.point: tuple[str, str] | None = None
        self.point_typed = False
        self.prt = any(column.setting.dialect.prt for column in table.columns)
        self.labelled_k: float | None = None  # the temperature first typed under the last label
        self.last_point: dict[str, tuple[str, str]] = {}  # by serial
        self.gaps: dict[str, Row] = {}  # by serial: an empty row, at another point than the last
        self.above: Row | None = None
        self.notes: list[Row] = []
        self.skipped: list[int] = []
        self.summaries: list[int] = []

    def read(self) -> Sequence[Reading]:
        """Return the table's readings."""
        self._settle_placeholders()
        for batch in batches(self.table.rows):
            self._read_batch(batch)
            report("reading", batch[-1].number, self.table.rows[-1].number)
        readings = joined([*self.parts, self.readings])
        check_together(self.table, readings, self.findings)
        self._warn_of_rows(readings[-1].row if readings else 0)
        return readings

    def _read_batch(self, rows: Sequence[Row]) -> None:
        """Read a log's rows by column. The first and last, and any odd part, are read singly."""
        if len(rows) < _FEWEST_BY_COLUMN or len(self.values) > 1 or len(self.table.rows) < _LONG:
            self._read_singly(rows)
            return
        self._read_singly(rows[:1])
        if not self._add_by_column(inner := rows[1:-1]):
            for part in batches(inner, len(rows) // 8):
                self._read_batch(part)
        self._read_singly(rows[-1:])

    def _read_singly(self, rows: Sequence[Row]) -> None:
        for row in rows:
            if self.above and not DITTO_MARKS.isdisjoint(row.cells):
                row = self._with_dittos_filled(row, self.above)
            self._read_row(row)
            self.above = row

    def _add_by_column(self, rows: Sequence[Row]) -> bool:
        """Add the rows if each is a sound reading that only continues a measurement."""
        numbers, by_index = by_column(rows)
        (value_column, table, current_ma), columns = self.values[0], {}
        for column in (*self.columns, value_column):
            if column.index < len(by_index) and _is_filled(by_index[column.index]):
                if (values := column.read_all(by_index[column.index])) is None:
                    return False
                columns[column.name] = values
        if not (self.point and self._only_continues(columns, by_index)):
            return False
        self.extras.settle_all(columns, value_column)
        columns.pop("point", None)
        if current_ma is not None:
            columns["current_ma"] = [current_ma] * len(rows)
        same = Reading(table, 0, self.serial, *self.point, **self.defaults)._asdict()
        for name, values in columns.items():
            if same.get(name) is not None and not all(values):
                columns[name] = [same[name] if value is None else value for value in values]
        columns["row"] = numbers
        for name, value in same.items():
            if name not in columns and (name, value) not in Reading._field_defaults.items():
                columns[name] = [value] * len(rows)
        known = {name: values for name, values in columns.items() if name in same}
        self.parts += [self.readings, LongReadings(known, range(len(rows)))]
        self.readings, self.serial, self.above = [], known["serial"][-1], rows[-1]
        return True

    def _only_continues(
        self, columns: Mapping[str, Sequence[Any]], by_index: Sequence[Sequence[Cell]]
    ) -> bool:
        """Tell whether no row of these needs any of the decisions that `_read_row` makes."""
        points, serials = (
            _distinct(columns.get("point", [None])),
            _distinct(columns.get("serial", [self.serial])),
        )
        if (
            self.gaps
            or not all(columns.get(self.values[0][0].name, [None]))
            or not points <= {self.point, None}
            or any(self.last_point.get(serial) != self.point for serial in serials)
            or any(
                each < _LEAST_GAS_PRESSURE_PA
                for each in columns.get("pressure_pa", ())
                if each is not None
            )
        ):
            return False
        if None not in points:
            return self.point_typed
        labels = next(cells for cells in by_index if _is_filled(cells))  # where "Mean" would stand
        if not (
            all_shaped(labels, _NO_WORD)
            or all(str(c)[:1].isdigit() or c in serials for c in set(labels))
        ):
            return False
        typed_k = set(filter(None, columns.get("temperature_k", ())))
        if self.prt:
            return not typed_k or (
                points == {None} and {*map(self._prt_point, typed_k)} == {self.point}
            )
        return self.point_typed or all((point_near(each), "") == self.point for each in typed_k)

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

    def _value_column(self, column: CellColumn) -> tuple[CellColumn, ReadingsPlace, float | None]:
        """Return a column of readings, its place, and the current that its heading states."""
        places, current_ma = self.places | {column.name: column.index + 1}, None
        if column.heading.current:
            places["current_ma"] = column.index + 1
            try:
                current_ma = CURRENT.read(column.heading.current, Setting())
            except CellError as error:
                column.report(error, column.place, self.findings)
        return column, ReadingsPlace(self.table.place, places), current_ma

    def _read_row(self, row: Row) -> None:
        cells, width = row.cells, len(row.cells)
        fields: dict[str, Any] = {}
        faults: list[tuple[CellColumn, CellError]] = []
        for column in self.columns:
            if column.index < width and (value := column[cells[column.index]]) is not None:
                if not isinstance(value, CellError):
                    fields[column.name] = value
                elif point := self._point_for_temperature(column, row):
                    fields["point"] = point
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
        if not found and not faults and self.values[0][0].heading.probe:
            # It missed this bath. The visit still counts, so that later ones pair with their own.
            self.skipped.append(row.number)
            fields.setdefault("exclude", _MISSED)
        if not found and not faults and "exclude" not in fields:
            self._skip(row, fields)
        elif self._carry_down(row, fields, faults) and self.point:
            self._add(row, self.point, fields, found)

    def _point_for_temperature(self, column: CellColumn, row: Row) -> tuple[str, str] | None:
        """In a table with no Point, a point's name may stand in the place of its temperature."""
        if column.name != "temperature_k" or "point" in self.places:
            return None
        return named_point(row.cell(column.index), column.setting.dialect.points)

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
        self, row: Row, fields: dict[str, Any], faults: list[tuple[CellColumn, CellError]]
    ) -> bool:
        """Take the serial and the point out of `fields`, and tell whether the row has a point."""
        if serial := fields.pop("serial", None):
            self.serial = serial
        if "point" in fields:
            self.point, self.point_typed = fields.pop("point"), "point" in self.places
            self.labelled_k = fields.get("temperature_k")
        elif "temperature_k" in fields and self.prt:
            self.point = self._prt_point(fields["temperature_k"])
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

    def _prt_point(self, t90_k: float) -> tuple[str, str]:
        """Carry a label down only to rows at its own temperature, and never a cell's to a bath."""
        if self.point and self.labelled_k is None and named_temperature_k(self.point[0]) is None:
            self.labelled_k = t90_k
        near = self.labelled_k is not None and abs(t90_k - self.labelled_k) <= _SAME_BATH_K
        return self.point if self.point and near else (BATH, "")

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
        found: list[tuple[CellColumn, ReadingsPlace, float | None, float]],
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

    def _warn_of_rows(self, last_row: int) -> None:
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


def _is_filled(cells: Sequence[Cell]) -> bool:
    return cells[0] != "" or cells.count("") < len(cells)


def _distinct(values: Sequence[Any]) -> set[Any]:
    return set(values[:1] if values.count(values[0]) == len(values) else values)
