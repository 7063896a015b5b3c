"""A table of states with the properties added as columns."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from sprtcal.calculators.answer import Answer
from sprtcal.calculators.catalogue import Calculator, Values
from sprtcal.calculators.inputs import number_and_unit
from sprtcal.calculators.outputs import UnitSystem
from sprtcal.calculators.refusals import Asked
from sprtcal.calculators.state_columns import StateTable, find_table
from sprtcal.errors import (
    ArgumentError,
    Caution,
    InputError,
    Location,
    OutOfRangeError,
    Problem,
    caution,
    input_error,
)
from sprtcal.sheets import spreadsheet
from sprtcal.sheets.cells import Cell, CellError, Row, Sheet, UnsavedFormula, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.numbers import is_number
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import Language, Message, message

ENDINGS = (".csv", ".xlsx")
_MOST_REFUSED = 20
_MOMENT = re.compile(r"(19|2\d)\d\d-\d\d-\d\d( \d\d:\d\d(:\d\d(\.\d+)?)?)?")
_SETTINGS = ("pressure", "altitude")  # blamed last for values that do not go together


@dataclass(frozen=True, slots=True)
class AnsweredTable:
    """A user's table, and a state for each of its rows."""

    table: StateTable
    answer: Answer
    warnings: Sequence[Caution] = ()

    @property
    def summary(self) -> Message:
        """Which columns were taken for what, so that a wrong match shows."""
        columns = [
            message("props.column_as", heading=column.column.name, label=column.input.label)
            for column in self.table.columns
        ]
        place = self.table.sheet.at().parts()
        return message("props.read", place=place, count=len(self.table.rows), columns=columns)

    def file(self, name: str, units: UnitSystem = "si", language: Language = "en") -> bytes:
        """Return the table's values and the new columns, as the file that `name`'s ending says."""
        ending = Path(name).suffix.lower()
        if ending not in ENDINGS:
            raise ArgumentError(message("props.table_kind", name=name, endings=ENDINGS))
        sheet, top = self.table.sheet, self.table.headings.number
        preamble = [[_kept(cell) for cell in row.cells] for row in sheet.rows if row.number < top]
        headings, rows = self._extended(units, language)
        if ending == ".csv":
            return spreadsheet.csv_bytes([*preamble, headings, *rows])
        rows = [[_dated(cell) for cell in row] for row in rows]
        notes = ["  ".join(map(shown, row)).strip() for row in preamble]
        return spreadsheet.xlsx_bytes(
            [spreadsheet.OutputSheet(sheet.name or "Sheet1", headings, rows, notes)]
        )

    def _extended(
        self, units: UnitSystem, language: Language
    ) -> tuple[list[str], list[list[spreadsheet.Value]]]:
        table = self.table
        given = [column.input.label for column in table.columns]
        added = [row for row in self.answer.rows(units) if row.label not in given]
        width = max(row.filled()[-1][0] + 1 for row in (table.headings, *table.rows))
        headings = [shown(table.headings.cell(index)) for index in range(width)]
        for each in added:
            label = each.label.text(language)
            headings.append(f"{label} ({each.unit})" if each.unit else label)
        values = np.column_stack([each.value for each in added]).tolist()
        pairs = zip(table.rows, values, strict=True)
        return headings, [[*self._own_cells(row, width), *new] for row, new in pairs]

    def _own_cells(self, row: Row, width: int) -> list[str | float]:
        """Return the row as it was, but with the inputs as numbers where they are nothing more."""
        cells = [_kept(row.cell(index)) for index in range(width)]
        for column in self.table.columns:
            if isinstance(cell := cells[column.index], str) and is_number(cell):
                number, unit = number_and_unit(cell, self.table.sheet.decimal_mark)
                cells[column.index] = cell if unit else number
        return cells


def calculate_table(
    calculator: Calculator,
    data: bytes,
    name: str,
    typed: Mapping[str, str],
    *,
    columns: Mapping[str, str],
    sheet: str = "",
    skip_outside: bool = False,
) -> AnsweredTable:
    """Return a state for each row of the file `name`. What is `typed` holds for every row.

    `columns` gives headings by the names of inputs, or is empty to have them recognised.
    With `skip_outside`, a row that has no state is left blank with a warning, and is no error.
    """
    values = calculator.read(typed)
    table = find_table(_sheets(data, name, sheet), calculator, columns)
    findings, warnings = Findings(), []
    for column in table.columns:
        if column.input.name in values:
            cause = message("props.typed_too", label=column.input.label)
            findings.error(table.sheet.at(table.headings.number, column.index), cause)
        values[column.input.name], overloaded = table.read(column, findings)
        warnings += table.log.overload_warnings(column.column, overloaded)
    findings.raise_problems()
    units = calculator.units(typed)
    try:
        return AnsweredTable(table, calculator.answer(values), warnings)
    except ArgumentError as error:
        cause = Asked(calculator.inputs, values, units).reworded(error.cause)
        cause = message("props.wrong_columns", cause=cause)
        raise input_error(table.sheet.at(table.headings.number), cause) from error
    except OutOfRangeError:
        refusals = _refusals(calculator, table, values, units, range(len(table.rows)))
    refused = dict(refusals if skip_outside else islice(refusals, _MOST_REFUSED + 1))
    problems = list(refused.values())[:_MOST_REFUSED]
    if len(refused) > _MOST_REFUSED:
        problems.append(Problem(Location(name), message("props.more_refused")))
    if not skip_outside or len(refused) == len(table.rows):
        raise InputError(problems)
    for column in table.columns:
        values[column.input.name][list(refused)] = np.nan
    warnings.append(caution("left-blank", message("convert.left_blank", count=len(refused))))
    warnings += [caution("outside", each.cause, each.location) for each in problems]
    return AnsweredTable(table, calculator.answer(values), warnings)


def _sheets(data: bytes, name: str, wanted: str) -> list[Sheet]:
    every = read_sheets(data, name)
    sheets = [s for s in every if (s.name == wanted if wanted else not s.hidden)]
    if not sheets:
        cause = message("props.no_such_sheet", sheet=wanted, sheets=[s.name or "–" for s in every])
        raise input_error(Location(name), cause)
    return sheets


def _refusals(
    calculator: Calculator, table: StateTable, values: Values, units: Mapping[str, str], rows: range
) -> Iterator[tuple[int, Problem]]:
    """Find the rows that the provider refuses, by halving. `units` are those that were typed."""
    indexes = {column.input.name: column.index for column in table.columns}
    try:
        calculator.answer({**values, **{n: values[n][rows.start : rows.stop] for n in indexes}})
    except OutOfRangeError as error:
        blamed = str(error.cause.values.get("name", ""))
        if blamed in values and blamed not in indexes:  # it was typed, and is no row's fault
            cause = Asked(calculator.inputs, values, units).reworded(error.cause)
            raise OutOfRangeError(cause) from error
        if len(rows) == 1:
            row = table.rows[rows.start]
            own = {**values, **{name: values[name][rows.start] for name in indexes}}
            asked = Asked(calculator.inputs, own, {**units, **_units_in(table, row)})
            last = max(indexes, key=lambda name: (name not in _SETTINGS, indexes[name]))
            place = table.sheet.at(row.number, indexes.get(blamed, indexes[last]))
            yield rows.start, Problem(place, asked.reworded(error.cause))
        else:
            for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
                yield from _refusals(calculator, table, values, units, half)


def _units_in(table: StateTable, row: Row) -> dict[str, str]:
    units = {}
    for column in table.columns:
        with suppress(CellError):  # a blank
            own = number_and_unit(row.cell(column.index), table.sheet.decimal_mark)[1]
            units[column.input.name] = own or column.unit
    return units


def _dated(cell: spreadsheet.Value) -> spreadsheet.Value:
    """Dates are read as text. Give them back as dates, so that a log can still be plotted."""
    if isinstance(cell, str) and _MOMENT.fullmatch(cell):
        with suppress(ValueError):
            return (dt.datetime if " " in cell else dt.date).fromisoformat(cell)
    return cell


def _kept(cell: Cell) -> str | float:
    return (
        "#N/A" if isinstance(cell, UnsavedFormula) else cell
    )  # a formula whose value was not saved
