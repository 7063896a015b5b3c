"""The blocks of settings that stand between the samples of a LabVIEW `.lvm` file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sprtcal.sheets.cells import Cell, Sheet, shown
from sprtcal.sheets.numbers import is_number

_END = "***End_of_Header***"
_HEADINGS = "X_Value"


@dataclass(slots=True)
class Segment:
    """The settings of the samples from number `first` on. Each has a cell for every column."""

    first: int
    settings: dict[str, Sequence[Cell]] = field(default_factory=dict)

    def setting(self, name: str) -> str:
        """Return a setting of the first channel."""
        return next(filter(None, map(shown, self.settings.get(name, ())[1:])), "")

    def unit(self, index: int) -> str:
        """Return the unit of a column's samples, if it is stated."""
        cells = [shown(cell) for cell in self.settings.get("Y_Unit_Label", ())]
        own_times = self.setting("X_Columns") == "Multi"  # its settings may stand over those
        return next(filter(None, cells[index:0:-1][: 1 + own_times]), "")


def is_labview(sheet: Sheet) -> bool:
    """Tell whether the file has such blocks."""
    return any(row.cells[0] == _END for row in sheet.rows)


def is_setting(cells: Sequence[Cell]) -> bool:
    """Tell a row of a block from one of samples, which begins with a time or with nothing."""
    return cells[0] != "" and not str(cells[0])[:1].isdigit() and not is_number(cells[0])


def without_settings(sheet: Sheet) -> Sheet:
    """Return the headings and the samples, with the decimal mark that the file states."""
    marks = (row.cell(1) for row in sheet.rows if row.cells[0] == "Decimal_Separator")
    mark = next((str(mark) for mark in marks if mark in (".", ",")), ".")
    rows = [r for r in sheet.rows if r.cells[0] == _HEADINGS or not is_setting(r.cells)]
    return replace(sheet, rows=rows, decimal_mark=mark)
