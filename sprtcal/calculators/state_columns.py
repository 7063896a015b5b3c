"""Finding the columns of a table of states by their headings, and reading them in SI."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sprtcal.calculators.catalogue import Calculator
from sprtcal.calculators.inputs import Input, number_and_unit
from sprtcal.errors import ArgumentError, Location, input_error
from sprtcal.sheets.cells import Row, Sheet
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.logs.files import Log
from sprtcal.sheets.logs.table import LogColumn, LogTable, Samples, Values, named_by, open_table
from sprtcal.sheets.names import Names
from sprtcal.sheets.table_head import split_heading
from sprtcal.text import message


@dataclass(frozen=True, slots=True)
class InputColumn:
    """A column that gives an input."""

    input: Input
    column: LogColumn

    @property
    def unit(self) -> str:
        """The unit of a cell that has none of its own."""
        return self.column.stated_unit or split_heading(self.column.heading)[1]

    @property
    def index(self) -> int:
        """Its place, from 0."""
        return self.column.index


@dataclass(frozen=True, slots=True)
class StateTable:
    """The rows of states, and the columns among them that give inputs."""

    log: LogTable
    columns: Sequence[InputColumn]
    rows: Sequence[Row]

    @property
    def sheet(self) -> Sheet:
        """The sheet that the table is on."""
        return self.log.sheet

    @property
    def headings(self) -> Row:
        """The row of headings, whose number is 0 if there is none."""
        return self.log.head.row

    def read(self, column: InputColumn, findings: Findings) -> Samples:
        """Return the column in SI, with NaN for a blank. Its faults go to `findings`."""
        usual = column.unit

        def in_si(values: Values, unit: str) -> Values:
            if not (unit or usual or column.input.is_ratio):
                about = {"name": column.input.name, "heading": column.column.name}
                unit = column.input.example.partition(" ")[2]
                raise ArgumentError(message("props.column_needs_unit", unit=unit, **about))
            converted: Values = column.input.in_si(values, unit or usual)
            return converted

        own = Findings()
        values, overloaded = self.log.read(column.column, in_si, own, parsed=number_and_unit)
        for problem in own.problems.values():
            about = message("props.about", label=column.input.label, cause=problem.cause)
            findings.error(problem.location, about)
        filled = {row.number for row in self.rows}
        return Samples(values[[number in filled for number in self.log.row_numbers]], overloaded)


def find_table(
    sheets: Sequence[Sheet], calculator: Calculator, chosen: Mapping[str, str]
) -> StateTable:
    """Return the table under the row that has the most headings of inputs, the first of equals.

    `chosen` gives a heading or a number for each input's name; then no other column is used.
    """
    inputs = {each.name: each for each in calculator.inputs}
    if unknown := [name for name in chosen if name not in inputs]:
        raise ArgumentError(message("props.not_a_choice", found=unknown[0], values=list(inputs)))
    logs = [Log(sheet) for sheet in sheets]
    if chosen:
        log, columns = _chosen(logs, {inputs[name]: text for name, text in chosen.items()})
    else:
        log, columns = _recognised(logs, calculator)
    log.load(*(each.column for each in columns))
    samples = set(log.row_numbers)
    table = StateTable(log, columns, [row for row in log.sheet.rows if row.number in samples])
    _require_sound(table)
    return table


def _chosen(logs: Sequence[Log], chosen: Mapping[Input, str]) -> tuple[LogTable, list[InputColumn]]:
    tests = {each: named_by(text) for each, text in chosen.items()}

    def meaning(heading: str) -> Input | None:
        return next((each for each in tests if any(test(heading) for test in tests[each])), None)

    log = open_table(logs, meaning)
    found = {each: log.named(text) for each, text in chosen.items()}
    if missing := [chosen[each] for each in chosen if not found[each]]:
        cause = message("props.no_such_column", headings=missing)
        raise input_error(Location(log.sheet.file), cause)
    columns = [InputColumn(each, column) for each in found for column in found[each]]
    return log, sorted(columns, key=lambda each: each.index)


def _recognised(logs: Sequence[Log], calculator: Calculator) -> tuple[LogTable, list[InputColumn]]:
    names = Names(
        (name, each)
        for each in calculator.inputs
        for name in (each.name, each.label.text("en"), each.label.text("zh"), *each.headings)
    )

    def meaning(heading: str) -> Input | None:
        return names.find(split_heading(heading)[0]) or names.find(heading)

    log = open_table(logs, meaning)
    columns = [InputColumn(each, c) for c in log.columns if (each := meaning(c.heading))]
    if not columns:
        labels = [each.label for each in calculator.inputs]
        raise input_error(Location(log.sheet.file), message("props.no_columns", labels=labels))
    return log, columns


def _require_sound(table: StateTable) -> None:
    first: dict[str, InputColumn] = {}
    for column in table.columns:
        if (other := first.setdefault(column.input.name, column)) is not column:
            cause = message("props.two_columns", heading=other.column.name, name=column.input.name)
            raise input_error(table.sheet.at(table.headings.number, column.index), cause)
    if not table.rows:
        raise input_error(table.sheet.at(table.headings.number), message("props.no_rows"))
