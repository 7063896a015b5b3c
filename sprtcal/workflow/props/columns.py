"""Finding the columns of a table of states by their headings, and reading them in SI."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import ArgumentError, Location, input_error
from sprtcal.runs.cells import CellError, Row, Sheet, shown
from sprtcal.runs.findings import Findings
from sprtcal.runs.headings import split_heading
from sprtcal.runs.names import Names, name_key
from sprtcal.text import Message, message
from sprtcal.workflow.props.calculators import Calculator
from sprtcal.workflow.props.inputs import Input, number_and_unit

_ROWS_SEARCHED = 100  # for the headings, under a logger's preamble
_BRACKETS = re.compile(r"(.+?) ?[(\[](.*\(.*)[)\]]")  # nested, as in "s (kJ/(kg K))"


@dataclass(frozen=True, slots=True)
class Column:
    """A column that gives an input. `unit` is its heading's, and `index` counts from 0."""

    input: Input
    index: int
    heading: str
    unit: str


@dataclass(frozen=True, slots=True)
class Table:
    """The rows under a row of headings, and the columns among them that give inputs."""

    sheet: Sheet
    headings: Row
    columns: Sequence[Column]
    rows: Sequence[Row]

    def read(self, column: Column, findings: Findings) -> NDArray[np.float64]:
        """Return the column in SI, with NaN for a blank. Its faults go to `findings`."""

        def fault(row: Row, cause: Message) -> None:
            about = message("props.about", label=column.input.label, cause=cause)
            findings.error(self.sheet.at(row.number, column.index), about)

        values = np.full(len(self.rows), np.nan)
        places_by_unit = defaultdict(list)
        for place, row in enumerate(self.rows):
            if (cell := row.cell(column.index)) != "":
                try:
                    values[place], unit = number_and_unit(cell, self.sheet.decimal_mark)
                    places_by_unit[unit].append(place)
                except CellError as error:
                    fault(row, error.cause)
        for unit, places in places_by_unit.items():
            try:
                values[places] = column.input.in_si(values[places], unit or column.unit)
            except ArgumentError as error:
                fault(self.rows[places[0]] if unit else self.headings, error.cause)
        return values


def find_table(sheets: Sequence[Sheet], calculator: Calculator, chosen: Mapping[str, str]) -> Table:
    """Return the table under the row that has the most headings of inputs, the first of equals.

    `chosen` gives a heading for each input's name; then no other column is used.
    """
    names = _names(calculator, chosen)
    candidates = [
        (_columns(row, names), sheet, place)
        for sheet in sheets
        for place, row in enumerate(sheet.rows[:_ROWS_SEARCHED])
    ]
    columns, sheet, place = max(candidates, key=lambda c: len(c[0]), default=([], sheets[0], 0))
    found = {column.input.name for column in columns}
    if missing := [heading for name, heading in chosen.items() if name not in found]:
        raise input_error(Location(sheet.file), message("props.no_such_column", headings=missing))
    if not columns:
        labels = [each.label for each in calculator.inputs]
        raise input_error(Location(sheet.file), message("props.no_columns", labels=labels))
    table = Table(sheet, sheet.rows[place], columns, sheet.rows[place + 1 :])
    _require_sound(table)
    return table


def _require_sound(table: Table) -> None:
    first: dict[str, Column] = {}
    for column in table.columns:
        if (other := first.setdefault(column.input.name, column)) is not column:
            cause = message("props.two_columns", heading=other.heading, name=column.input.name)
            raise input_error(table.sheet.at(table.headings.number, column.index), cause)
    if not table.rows:
        raise input_error(table.sheet.at(table.headings.number), message("props.no_rows"))


def _names(calculator: Calculator, chosen: Mapping[str, str]) -> Names[Input]:
    inputs = {each.name: each for each in calculator.inputs}
    if unknown := [name for name in chosen if name not in inputs]:
        raise ArgumentError(message("props.not_a_choice", found=unknown[0], values=list(inputs)))
    if chosen:
        return Names((heading, inputs[name]) for name, heading in chosen.items())
    return Names(
        (name, each)
        for each in calculator.inputs
        for name in (each.name, each.label.text("en"), each.label.text("zh"), *each.headings)
    )


def _columns(row: Row, names: Names[Input]) -> list[Column]:
    columns = []
    for index, cell in row.filled():
        heading = shown(cell)
        name, unit = _name_and_unit(heading)
        if found := names.find(name) or names.find(heading):
            columns.append(Column(found, index, heading, unit))
    return columns


def _name_and_unit(heading: str) -> tuple[str, str]:
    if name_key(heading) == "%rh":
        return "RH", "%"
    nested = _BRACKETS.fullmatch(heading)
    return (nested[1], nested[2]) if nested else split_heading(heading)
