"""A file becomes a checked `Run`: containers → cells → blocks → columns → values."""

import gc
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from sprtcal.errors import ArgumentError, InputError, Location
from sprtcal.runs import lists, serials
from sprtcal.runs.bare_temperature import read_in_fitting_unit
from sprtcal.runs.blocks import find_sections
from sprtcal.runs.cells import CellError, Row, Sheet
from sprtcal.runs.columns import Column, Record
from sprtcal.runs.findings import Findings
from sprtcal.runs.headings import nearest_heading, read_heading
from sprtcal.runs.kinds import Setting
from sprtcal.runs.labels import LabelReader
from sprtcal.runs.limits import check_thermometers
from sprtcal.runs.model import Dialect, Reading, Run, RunDetails, Standing, ThermometerEntry
from sprtcal.runs.readings import ReadingsReader
from sprtcal.runs.schema import (
    DETAILS,
    PREVIOUS,
    READINGS,
    RUN,
    STANDARDS,
    THERMOMETERS,
    UNCERTAINTY,
    Block,
)
from sprtcal.runs.sheets import read_sheets
from sprtcal.runs.tables import CellTable, find_tables
from sprtcal.runs.thermometers import THERMOMETER_FIELDS, rows_by_serial, thermometer_entry
from sprtcal.text import message

_PLAIN = Dialect()
_MOST_NOTES = 200  # that are searched for labels
_DETAIL_FIELDS = frozenset(field.name for field in DETAILS)
_DEFAULT_SHEET_NAME = re.compile(
    r"\D*|(sheet|tabelle|feuil|hoja|工作表|data|run) ?\d+", re.IGNORECASE
)


def read_run(data: bytes, name: str, dialect: Dialect = _PLAIN) -> Run:
    """Return the run in the file `name`, or raise `InputError` with every problem in it."""
    with _no_collection():
        return _RunFile(data, name, dialect).run()


def has_readings(data: bytes, name: str) -> bool:
    """Return whether the file has a table of readings at named points, faulty or not."""
    try:
        with _no_collection():
            return any(
                table.column("point") for table in _File(data, name, _PLAIN).tables(READINGS)
            )
    except InputError:
        return False


def read_standing(data: bytes, name: str, dialect: Dialect = _PLAIN) -> Standing:
    """Return the standards, thermometers and budget of a lab's `standards.xlsx`."""
    file = _File(data, name, dialect)
    findings = file.findings
    listed = rows_by_serial(file.tables(THERMOMETERS), "", findings)
    for rows in listed.values():
        if not any("role" in row.cells for row in rows):
            rows[0].values["role"], rows[0].cells["role"] = "reference", rows[0].cells[""]
    standing = Standing(
        standards=lists.read_standards(file.tables(STANDARDS), findings),
        thermometers=tuple(thermometer_entry(*item, Record(), findings) for item in listed.items()),
        budget=lists.read_budget(file.tables(UNCERTAINTY), findings),
        warnings=tuple(findings.warnings),
    )
    if not any(
        section.block in (STANDARDS, THERMOMETERS, UNCERTAINTY) for section in file.sections
    ):
        findings.error(Location(name), message("runs.nothing_standing"))
    findings.raise_problems()
    return standing


def read_detail(label: str, text: str, dialect: Dialect = _PLAIN) -> tuple[str, Any]:
    """Return the field that a label of the Run block names, and `text` as its value.

    The field is one of `RunDetails` or `ThermometerEntry`. A blank is "" for text, otherwise None.
    """
    heading = read_heading(label.strip(), RUN, dialect)
    if heading is None:
        hint = nearest_heading(label, RUN)
        raise ArgumentError(message("runs.not_a_label", found=label, hint=hint))
    field = heading.field
    value = Column(heading, Location(), Setting(heading.unit, "", dialect))[text.strip()]
    if isinstance(value, CellError):
        raise ArgumentError(message("runs.in_column", column=field.label, cause=value.cause))
    blank = getattr(
        RunDetails(), field.name, getattr(ThermometerEntry(serial=""), field.name, None)
    )
    return field.name, blank if value is None else value


@contextmanager
def _no_collection() -> Iterator[None]:
    """Pause the cycle collector, which would spend a third of the time on a long log's rows."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _File:
    """The blocks of one file, and what has been found wrong in them."""

    def __init__(self, data: bytes, name: str, dialect: Dialect) -> None:
        self.name, self.dialect, self.findings = name, dialect, Findings()
        self.sections = find_sections(read_sheets(data, name), dialect, self.findings)

    def tables(self, block: Block) -> Iterator[CellTable]:
        for section in self.sections:
            if section.block is block:
                yield from find_tables(section, block, self.dialect, self.findings)


class _RunFile(_File):
    """Joins the blocks of a run."""

    def __init__(self, data: bytes, name: str, dialect: Dialect) -> None:
        super().__init__(data, name, dialect)
        self.labelled = any(section.block is RUN for section in self.sections)
        self.details = self._run_block()
        self.run_serial: str = self.details.values.get("serial", "")
        self.listed = rows_by_serial(self.tables(THERMOMETERS), self.run_serial, self.findings)
        if self.run_serial:
            self.listed.setdefault(self.run_serial, [])
        self.titles: dict[str, Record] = {}  # by serial: what stands above its readings
        self.unread: list[tuple[Sheet, Sequence[Row]]] = []  # titles and notes around tables

    def run(self) -> Run:
        findings = self.findings
        readings = self._readings()
        first: dict[str, Reading] = {}
        for reading in readings:
            first.setdefault(reading.serial, reading)
        check_thermometers(len(self.listed.keys() | first), Location(self.name))
        self._check_serials(first)
        entries = [self._entry(serial, first) for serial in dict.fromkeys([*self.listed, *first])]
        tested = [entry.serial for entry in entries if entry.role == "test"]
        only_serial = tested[0] if len(tested) == 1 else None
        previous = lists.read_previous(self.tables(PREVIOUS), only_serial, findings)
        serials.check_previous(previous, [entry.serial for entry in entries], findings)
        standards = lists.read_standards(self.tables(STANDARDS), findings)
        budget = lists.read_budget(self.tables(UNCERTAINTY), findings)
        if not readings and not findings.problems:
            findings.error(Location(self.name), message("runs.no_readings"))
        findings.raise_problems()
        self._warn_of_strays()
        details = self.details.only(_DETAIL_FIELDS)
        return Run(
            details=RunDetails(cells={"": Location(self.name)} | details.cells, **details.values),
            readings=tuple(readings),
            thermometers=tuple(entries),
            standards=standards,
            previous=previous,
            budget=budget,
            warnings=tuple(findings.warnings),
        )

    def _run_block(self) -> Record:
        record = Record()
        for section in self.sections:
            reader = LabelReader(section.sheet, self.dialect)
            if section.block is RUN:
                record.add(reader.block(section.rows, self.findings), self.findings)
            elif section.block is None and not self.labelled:
                record.add(reader.titles(section.rows, self.findings), self.findings)
        return record

    def _warn_of_strays(self) -> None:
        lacking = _DETAIL_FIELDS - {"remarks", "standard_resistor", *self.details.values}
        titles = [(s.sheet, s.rows) for s in self.sections if s.block is None and self.labelled]
        for sheet, rows in (*titles, *self.unread):
            reader = LabelReader(sheet, self.dialect)
            reader.warn_of_strays(rows[:_MOST_NOTES], lacking, self.findings)

    def _readings(self) -> list[Reading]:
        tables = list(self.tables(READINGS))
        names = {table.sheet.name.strip() for table in tables}
        readings: list[Reading] = []
        sheets: dict[str, str] = {}  # by serial: the first sheet with its readings
        for table in tables:
            read = partial(self._read_table, self._defaults(table, names))
            found = read_in_fitting_unit(table, read, self.findings)
            for serial in dict.fromkeys(reading.serial for reading in found):
                if (other := sheets.setdefault(serial, table.sheet.name)) != table.sheet.name:
                    cause = message("runs.several_sheets", other=other)
                    self.findings.warn("several-sheets", cause, table.sheet.at())
            check_thermometers(len(sheets), table.place)
            readings += found
        return readings

    def _read_table(
        self, defaults: dict[str, Any], table: CellTable, findings: Findings
    ) -> list[Reading]:
        date = self.details.values.get("start_date") or self.details.values.get("date")
        reader = ReadingsReader(table, defaults, date, findings)
        self.unread.append((table.sheet, reader.notes))
        return reader.read()

    def _defaults(self, table: CellTable, sheet_names: set[str]) -> dict[str, Any]:
        """Take in what stands above a table, and return the part of it that its rows inherit."""
        unwanted = _DETAIL_FIELDS - {"standard_resistor"} if self.labelled else ()
        reader = LabelReader(table.sheet, self.dialect)
        titles = reader.titles(table.titles, self.findings, but=unwanted)
        serial = titles.values.get("serial") or self._unnamed_serial(table, sheet_names)
        if not self.labelled:
            self.details = self.details.over(titles.only(_DETAIL_FIELDS))
        else:
            self.unread.append((table.sheet, table.titles))
            if serial == self.run_serial and len(self.listed) <= 1 and len(sheet_names) == 1:
                self.details.add(titles.only(THERMOMETER_FIELDS), self.findings)
        if serial or table.column("serial") is None:
            own = self.titles.setdefault(serial, Record())
            own.add(titles.only(THERMOMETER_FIELDS), self.findings)
        else:
            self.details = self.details.over(titles.only(THERMOMETER_FIELDS))
        return titles.only(frozenset({"standard_resistor"})).values | {"serial": serial}

    def _unnamed_serial(self, table: CellTable, sheet_names: set[str]) -> str:
        """Return the serial of the rows that name none: the only one under test, or the sheet's."""
        tested = [serial for serial in self.listed if self._role(serial) == "test"]
        name = table.sheet.name.strip()
        if table.column("serial") is None and name in (*self.listed, *self.dialect.known_serials):
            return name
        named_by_sheet = table.column("serial") is None and not sheet_names.isdisjoint(self.listed)
        if len(tested) == 1 and not named_by_sheet:
            return tested[0]
        if table.column("serial") is not None or not name:
            return ""
        if len(sheet_names) == 1 and _DEFAULT_SHEET_NAME.fullmatch(name):
            return ""
        cause = message("runs.serial_from_sheet", serial=name)
        self.findings.warn("serial-from-sheet", cause, table.sheet.at())
        return name

    def _role(self, serial: str) -> str:
        typed = (row.values["role"] for row in self.listed.get(serial, ()) if "role" in row.values)
        known = self.dialect.known_serials.get(serial, "test")
        recalibrated = serial == self.run_serial and known == "reference"
        return str(next(typed, "test" if recalibrated else known))

    def _check_serials(self, first: dict[str, Reading]) -> None:
        if "" in first and (len(first) > 1 or self.listed):
            self.findings.error(first[""].at("serial"), message("runs.no_serial"))
        known = self.dialect.known_serials
        if self.listed:
            serials.check_listed(first, {*self.listed, *known}, self.findings)
        else:
            serials.check_alike(first, self.findings)

    def _entry(self, serial: str, first: dict[str, Reading]) -> ThermometerEntry:
        place = first[serial].at("serial") if serial in first else self.details.cells.get("serial")
        rows = [*self.listed.get(serial, ()), Record(cells={"": place} if place else {})]
        if serial in self.dialect.known_serials:
            rows.append(Record({"role": self._role(serial)}, {"role": rows[0].cells[""]}))
        defaults = self.titles.get(serial, Record()).over(self.details)
        entry = thermometer_entry(serial, rows, defaults, self.findings)
        return replace(entry, listed=serial in self.listed)
