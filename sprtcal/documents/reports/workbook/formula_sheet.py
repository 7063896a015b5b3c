"""A sheet that is filled line by line, whose cells formulas can refer to by name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sprtcal.errors import Location
from sprtcal.sheets import spreadsheet
from sprtcal.text import Language, say

_OWN_CELL = re.compile(r"\[(\w+)\]")

# How a column's numbers are shown: by the first of these that its name ends with.
_FORMATS = {
    "difference_mk": "0.000000",
    "_mk": "0.000",
    "current_ma": "0.000",
    "std_dev_ohm": "0.00E+00",
    "_ohm": "0.00000000",
    "t90_k": "0.000000",
    "delta_w": "0.000000E+00",
    "coefficient": "0.000000000E+00",
    "degrees_of_freedom": "0.0",
    "coverage_factor": "0.00",
    **{f"term_{place}": "0.000000E+00" for place in range(1, 8)},
    "current_squared": "0.000000",
    "_reading": "0.0000000000",
    "_dt_dp": "0.0E+00",
    "_a": "0.00000000",
    "_c": "0.00000000",
    "_w": "0.0000000000",
    "wr": "0.0000000000",
}


class FormulaSheet:
    """One sheet. Its name, and each word of `columns`, is a key of the catalogue's `workbook`."""

    def __init__(self, name: str, columns: str, language: Language, *, noted: bool = True) -> None:
        self.title = say(f"workbook.sheet_{name}", language)
        self.columns = columns.split()
        self.language = language
        self.notes = say(f"workbook.note_{name}", language).splitlines() if noted else []
        self.lines: list[SheetLine] = []

    def add(self, **cells: spreadsheet.Value) -> "SheetLine":
        """Add a line. In a formula, `[name]` stands for the line's own cell in that column."""
        line = SheetLine(self, spreadsheet.first_row(len(self.notes)) + len(self.lines), cells)
        self.lines.append(line)
        return line

    def sheet(self) -> spreadsheet.OutputSheet:
        """Return what has been added, ready to write."""
        columns = [
            spreadsheet.OutputColumn(say(f"workbook.{name}", self.language), _number_format(name))
            for name in self.columns
        ]
        return spreadsheet.OutputSheet(
            self.title, columns, [line.values() for line in self.lines], self.notes
        )


@dataclass(frozen=True, slots=True)
class SheetLine:
    """A line of a sheet. `line[name]` is the address of a cell, for a formula on any sheet."""

    grid: FormulaSheet
    row: int
    cells: dict[str, spreadsheet.Value]

    def __getitem__(self, name: str) -> str:
        return f"'{self.grid.title}'!{self._address(name)}"

    def values(self) -> list[spreadsheet.Value]:
        """Return the cells from left to right."""
        return [self._resolved(self.cells.get(name)) for name in self.grid.columns]

    def _address(self, name: str) -> str:
        return Location(row=self.row, column=self.grid.columns.index(name) + 1).cell

    def _resolved(self, value: spreadsheet.Value) -> spreadsheet.Value:
        if not isinstance(value, spreadsheet.Formula):
            return value
        text = value.text.replace(f"'{self.grid.title}'!", "")
        return spreadsheet.Formula(_OWN_CELL.sub(lambda found: self._address(found[1]), text))


Labels = Mapping[
    str, spreadsheet.Value
]  # the cells at the start of a line that say what it is about


def block(lines: Sequence[SheetLine], name: str, last_name: str = "") -> str:
    """Return the address of a column, or of several, across lines that follow one another."""
    return f"{lines[0][name]}:{lines[-1]._address(last_name or name)}"


def mean(lines: Sequence[SheetLine], name: str) -> spreadsheet.Formula:
    """Return the mean of a column over any lines."""
    cells = ",".join(line[name] for line in lines)
    return spreadsheet.Formula(f"AVERAGE({cells})" if len(lines) > 1 else cells)


def given(value: float | None) -> spreadsheet.InputNumber | None:
    """Return a cell that formulas start from, or a blank, which they take as zero."""
    return None if value is None else spreadsheet.InputNumber(value)


def difference_mk(name: str, sprtcal_name: str, per_kelvin: float) -> spreadsheet.Formula:
    """Return one of a line's cells minus sprtcal's value, as a temperature."""
    return spreadsheet.Formula(f"([{name}]-[{sprtcal_name}])/{per_kelvin:.6G}*1000")


def _number_format(name: str) -> str:
    return next((shown for end, shown in _FORMATS.items() if f"_{name}".endswith(end)), "")
