"""A file becomes a checked `Run`: containers → cells → blocks → columns → values."""

import gc
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from sprtcal.errors import ArgumentError, InputError, Location, input_error
from sprtcal.runs.blocks import lists, slips
from sprtcal.runs.blocks.readings import ReadingsReader
from sprtcal.runs.blocks.serials import check_alike, check_listed, check_previous
from sprtcal.runs.blocks.thermometers import (
    THERMOMETER_FIELDS,
    r_tpw_beside_ratios,
    rows_by_serial,
    standing_thermometers,
    thermometer_entry,
)
from sprtcal.runs.layout.header import is_measured
from sprtcal.runs.layout.headings import nearest_heading, read_heading
from sprtcal.runs.layout.labels import LabelReader
from sprtcal.runs.layout.probe_columns import by_probe, with_probe_headings
from sprtcal.runs.layout.sections import find_sections
from sprtcal.runs.layout.tables import CellTable, find_tables
from sprtcal.runs.long_readings import first_of_each_serial, joined
from sprtcal.runs.model import Dialect, Reading, Run, RunDetails, Standing, ThermometerEntry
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
from sprtcal.runs.values.bare_temperature import read_in_fitting_unit
from sprtcal.runs.values.columns import CellColumn, RowValues
from sprtcal.runs.values.extras import on_one_clock
from sprtcal.runs.values.kinds import Setting
from sprtcal.sheets.cells import CellError, Row, Sheet
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.limits import check_thermometers
from sprtcal.sheets.names import name_key
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import message

_PLAIN = Dialect()
_MOST_NOTES = 200  # that are searched for labels
_DETAIL_FIELDS = frozenset(field.name for field in DETAILS)
_DEFAULT_SHEET_NAME = re.compile(
    r"\D*|(sheet|tabelle|feuil|hoja|工作表|data|run) ?\d+", re.IGNORECASE
)


class UnfinishedRun(NamedTuple):
    """A run that need have no readings yet, with the tables that it has for them."""

    run: Run
    sheets: Sequence[Sheet]
    tables: Sequence[CellTable]
    dialect: Dialect  # in which it was read


def read_run(data: bytes, name: str, dialect: Dialect = _PLAIN) -> Run:
    """Return the run in the file `name`, or raise `InputError` with every problem in it."""
    run = read_unfinished(data, name, dialect).run
    if not run.readings:
        raise input_error(Location(name), message("runs.no_readings"))
    return run


def read_unfinished(data: bytes, name: str, dialect: Dialect) -> UnfinishedRun:
    """Read a run as `read_run` does, but let it lack readings.

    A PRT's run is read more freely. The procedure is known only once the file has been read, so
    it is guessed, and a wrong guess costs a second reading.
    """
    with _no_collection():
        sheets = read_sheets(data, name)

        def is_prt(procedure: str) -> bool:
            return name_key(procedure) in dialect.prt_procedures

        def opened(prt: bool) -> _RunFile:
            own = with_probe_headings(sheets, replace(dialect, prt=True)) if prt else dialect
            return _RunFile(sheets, name, own)

        def read(file: _RunFile) -> UnfinishedRun:
            return UnfinishedRun(file.run(), sheets, file.tables_of_readings, file.dialect)

        file = opened(guess := any(map(is_prt, _texts_at_top(sheets))))
        try:
            found = read(file)
            if is_prt(file.procedure) == guess:
                return found
        except InputError:
            if is_prt(file.procedure) == guess:
                raise
        return read(opened(not guess))


def tables_in(
    sheets: Sequence[Sheet], name: str, dialect: Dialect
) -> list[tuple[Block, CellTable]]:
    """Return a run file's tables, each with its block, however faulty their cells are."""
    if any(name_key(text) in dialect.prt_procedures for text in _texts_at_top(sheets)):
        dialect = with_probe_headings(sheets, replace(dialect, prt=True))
    file = _File(sheets, name, dialect)
    blocks = (READINGS, THERMOMETERS, PREVIOUS, STANDARDS, UNCERTAINTY)
    return [(block, table) for block in blocks for table in file.tables(block)]


def _texts_at_top(sheets: Sequence[Sheet]) -> Iterator[str]:
    """Yield what may be the value of a label, among the first rows of each sheet."""
    rows = (row for sheet in sheets for row in sheet.rows[:_MOST_NOTES] if not is_measured(row))
    for cell in {cell for row in rows for cell in row.cells if isinstance(cell, str)}:
        yield re.split("[:：=]", cell)[-1]


def has_readings(data: bytes, name: str) -> bool:
    """Return whether the file has a table of readings at named points, faulty or not."""
    try:
        with _no_collection():
            return any(
                table.column("point")
                for table in _File(read_sheets(data, name), name, _PLAIN).tables(READINGS)
            )
    except InputError:
        return False


def read_standing(data: bytes, name: str, dialect: Dialect = _PLAIN) -> Standing:
    """Return the standards, thermometers and budget of a lab's `standards.xlsx`."""
    file = _File(read_sheets(data, name), name, dialect)
    findings = file.findings
    standing = Standing(
        standards=lists.read_standards(file.tables(STANDARDS), findings),
        thermometers=standing_thermometers(file.tables(THERMOMETERS), findings),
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
    value = CellColumn(heading, Location(), Setting(heading.unit, "", dialect))[text.strip()]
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

    def __init__(self, sheets: Sequence[Sheet], name: str, dialect: Dialect) -> None:
        self.name, self.dialect, self.findings = name, dialect, Findings()
        self.sections = find_sections(sheets, dialect, self.findings)

    def tables(self, block: Block) -> Iterator[CellTable]:
        for section in self.sections:
            if section.block is block:
                yield from find_tables(section, block, self.dialect, self.findings)


class _RunFile(_File):
    """Joins the blocks of a run."""

    def __init__(self, sheets: Sequence[Sheet], name: str, dialect: Dialect) -> None:
        super().__init__(sheets, name, dialect)
        self.labelled = any(section.block is RUN for section in self.sections)
        self.details = self._run_block()
        self.run_serial: str = self.details.values.get("serial", "")
        self.listed = rows_by_serial(self.tables(THERMOMETERS), self.run_serial, self.findings)
        if self.run_serial:
            self.listed.setdefault(self.run_serial, [])
        self.titles: dict[str, RowValues] = {}  # by serial: what stands above its readings
        self.beside: dict[str, RowValues] = {}  # by serial: what stands in a column beside them
        self.tables_of_readings: list[CellTable] = []
        self.unread: list[tuple[Sheet, Sequence[Row]]] = []  # titles and notes around tables

    @property
    def procedure(self) -> str:
        """The procedure's name, as far as the file has been read."""
        return str(self.details.values.get("procedure", RunDetails().procedure))

    def run(self) -> Run:
        findings = self.findings
        readings = self._readings()
        first = first_of_each_serial(readings)
        check_thermometers(len(self.listed.keys() | first), Location(self.name))
        self._check_serials(first)
        entries = [self._entry(serial, first) for serial in dict.fromkeys([*self.listed, *first])]
        day = self.details.values.get("date")
        previous = lists.read_previous(self.tables(PREVIOUS), entries, day, findings)
        check_previous(previous, [entry.serial for entry in entries], findings)
        standards = lists.read_standards(self.tables(STANDARDS), findings)
        budget = lists.read_budget(self.tables(UNCERTAINTY), findings)
        findings.raise_problems()
        self._warn_of_strays()
        details = self.details.only(_DETAIL_FIELDS)
        return Run(
            details=RunDetails(cells={"": Location(self.name)} | details.cells, **details.values),
            readings=readings,
            thermometers=tuple(entries),
            standards=standards,
            previous=previous,
            budget=budget,
            warnings=tuple(findings.warnings),
        )

    def _run_block(self) -> RowValues:
        record = RowValues()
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

    def _readings(self) -> Sequence[Reading]:
        tables = self.tables_of_readings = list(self.tables(READINGS))
        names = {table.sheet.name.strip() for table in tables}
        parts: list[Sequence[Reading]] = []
        sheets: dict[str, str] = {}  # by serial: the first sheet with its readings
        for table, defaults in self._parts(tables, names):
            read = partial(self._read_table, defaults)
            found = read_in_fitting_unit(table, read, self.findings)
            for serial in first_of_each_serial(found):
                if (other := sheets.setdefault(serial, table.sheet.name)) != table.sheet.name:
                    cause = message("runs.several_sheets", other=other)
                    self.findings.warn("several-sheets", cause, table.sheet.at())
            check_thermometers(len(sheets), table.place)
            self.beside |= r_tpw_beside_ratios(table, found, self.findings)
            parts.append(found)
        readings = joined(parts)
        references = {serial for serial in sheets if self._role(serial) == "reference"}
        for table in tables:
            slips.check_rounded_points(table, readings, references, self.findings)
        return on_one_clock(readings)

    def _parts(
        self, tables: Sequence[CellTable], sheet_names: set[str]
    ) -> Iterator[tuple[CellTable, dict[str, Any]]]:
        """Yield each table with what its rows inherit. A thermometer's own column makes a table."""
        for table in tables:
            defaults = self._defaults(table, sheet_names)
            for serial, part in by_probe(table):
                yield part, defaults | {"serial": serial} if serial else defaults

    def _read_table(
        self, defaults: dict[str, Any], table: CellTable, findings: Findings
    ) -> Sequence[Reading]:
        date = self.details.values.get("start_date") or self.details.values.get("date")
        reader = ReadingsReader(table, defaults, date, findings)
        self.unread.append((table.sheet, reader.notes))
        return reader.read()

    def _defaults(self, table: CellTable, sheet_names: set[str]) -> dict[str, Any]:
        """Take in what stands above a table, and return the part of it that its rows inherit."""
        unwanted = _DETAIL_FIELDS - {"standard_resistor"} if self.labelled else ()
        reader = LabelReader(table.sheet, self.dialect)
        titles = reader.titles(table.titles, self.findings, but=unwanted)
        in_columns = any(column.heading.probe for column in table.columns)
        serial = (
            titles.values.get("serial") or self._unnamed_serial(table, sheet_names)
            if not in_columns
            else ""
        )
        if not self.labelled:
            self.details = self.details.over(titles.only(_DETAIL_FIELDS))
        else:
            self.unread.append((table.sheet, table.titles))
            if serial == self.run_serial and len(self.listed) <= 1 and len(sheet_names) == 1:
                self.details.add(titles.only(THERMOMETER_FIELDS), self.findings)
        if serial or (table.column("serial") is None and not in_columns):
            own = self.titles.setdefault(serial, RowValues())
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
            check_listed(first, {*self.listed, *known}, self.findings)
        else:
            check_alike(first, self.findings)

    def _entry(self, serial: str, first: dict[str, Reading]) -> ThermometerEntry:
        place = first[serial].at("serial") if serial in first else self.details.cells.get("serial")
        rows = [*self.listed.get(serial, ()), RowValues(cells={"": place} if place else {})]
        if serial in self.dialect.known_serials:
            rows.append(RowValues({"role": self._role(serial)}, {"role": rows[0].cells[""]}))
        defaults = self.titles.get(serial, RowValues()).over(self.details)
        beside = self.beside.get(serial, RowValues())
        entry = thermometer_entry(serial, rows, defaults.over(beside), self.findings)
        if beside.values.get("r_tpw_ohm", entry.r_tpw_ohm) != entry.r_tpw_ohm:
            cause = message("cells.r_tpw_unread")
            self.findings.warn("cell-not-read", cause, beside.cells["r_tpw_ohm"])
        return replace(entry, listed=serial in self.listed)
