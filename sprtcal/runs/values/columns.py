"""A column: the cells under one heading, read as values of its field."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from sprtcal._cached import cached_property
from sprtcal.errors import Location
from sprtcal.runs.layout.headings import ColumnHeading
from sprtcal.runs.values.kinds import Quantity, Setting, Time
from sprtcal.sheets.cells import DITTO_MARKS, PLACEHOLDERS, Cell, CellError, ColumnError, Row, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import unspaced
from sprtcal.sheets.numbers import is_number
from sprtcal.text import message

_MOST_REMEMBERED = 10_000
_SAMPLED = 16


class CellColumn(dict[Cell, Any]):
    """`column[cell]` is the cell's value, None for a blank, or the `CellError` that it deserves.

    Most cells of a long table repeat, and each is worked out only once.
    """

    def __init__(
        self, heading: ColumnHeading, place: Location, setting: Setting, rows: Sequence[Row] = ()
    ) -> None:
        super().__init__({"": None})
        self.heading, self.place, self.setting, self._rows = heading, place, setting, rows
        self.name = heading.field.name
        self.index = place.column - 1
        self.kind = heading.field.kind
        self.spellings: dict[str, str] = {}
        if self.name != "exclude":
            self.ignore_placeholders()

    def ignore_placeholders(self) -> None:
        """Take "-", "/" and "n/a" for blanks."""
        self.update(dict.fromkeys(PLACEHOLDERS))

    def __missing__(self, cell: Cell) -> Any:
        try:
            value = self.kind.read(cell, self.setting)
            if self.name == "point":
                value = value[0], self._first_spelling(value[1])
            elif self.name in ("stage", "cell") and value:
                value = self._first_spelling(value)
        except CellError as error:
            value = error.with_traceback(None) if shown(cell) else None
        if len(self) < _MOST_REMEMBERED:
            self[cell] = value
        return value

    def read_all(self, cells: Sequence[Cell]) -> Sequence[Any] | None:
        """Return the value of each cell, or `None` if one is faulty or a ditto mark."""
        kind, varies = self.kind, len(set(cells[:_SAMPLED])) > _SAMPLED / 4
        if (
            varies
            and isinstance(kind, Quantity | Time)
            and (plain := kind.read_plain(cells, self.setting))
        ):
            return plain
        alike = cells[0] == cells[-1] and cells.count(cells[0]) == len(cells)
        values = {cell: self[cell] for cell in dict.fromkeys(cells[:1] if alike else cells)}
        if not DITTO_MARKS.isdisjoint(values) or any(
            isinstance(value, CellError) for value in values.values()
        ):
            return None
        return [*values.values()] * len(cells) if len(values) == 1 else [*map(values.get, cells)]

    def _first_spelling(self, text: str) -> str:
        """Keep a change of case or spacing from starting a new measurement."""
        return self.spellings.setdefault(unspaced(text), text)

    def report(self, error: CellError, place: Location, findings: Findings) -> None:
        """Note the error of the cell at `place`; one of the whole column goes to its heading."""
        field, cause = self.heading.field, error.cause
        if isinstance(error, ColumnError) and not self.setting.unit and self._has_units_in_cells:
            cause = message("cells.lacks_unit", example=field.unit)
        elif isinstance(error, ColumnError):
            place = self.place
        findings.error(place, message("runs.in_column", column=field.label, cause=cause))

    @cached_property
    def _has_units_in_cells(self) -> bool:
        """Whether some cell needs no unit in the heading, so that one which does is at fault."""
        values = (self[row.cell(self.index)] for row in self._rows)
        return any(value is not None and not isinstance(value, CellError) for value in values)

    def read(self, cell: Cell, place: Location, findings: Findings) -> Any:
        """Return the cell's value, or note its error and return None."""
        value, kind = self[cell], self.kind
        if isinstance(value, CellError):
            self.report(value, place, findings)
            return None
        doubtful = isinstance(kind, Quantity) and kind.warn_if_bare and not self.setting.unit
        if doubtful and is_number(number := shown(cell).lstrip("<>=≤≥ ")) and number[-1].isdigit():
            label, unit = self.heading.field.label, self.heading.field.unit
            findings.warn(
                "unit-assumed", message("runs.unit_assumed", column=label, unit=unit), self.place
            )
        return value


@dataclass(slots=True)
class RowValues:
    """The values of one row, or of a block of labels, with the cell of each field that is filled.

    A cell that could not be read is in `cells` but not in `values`.
    """

    values: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, Location] = field(default_factory=dict)

    def take(self, column: CellColumn, cell: Cell, place: Location, findings: Findings) -> None:
        """Read a cell into the record."""
        if column[cell] is not None:
            value = column.read(cell, place, findings)
            taken = RowValues({} if value is None else {column.name: value}, {column.name: place})
            self.add(taken, findings)

    def add(self, other: "RowValues", findings: Findings) -> None:
        """Take over the values of `other`. One that contradicts the record is an error."""
        for name, value in other.values.items():
            if self.values.setdefault(name, value) != value:
                first = self.cells[name].parts()[1:]
                findings.error(other.cells[name], message("runs.contradiction", place=first))
        self.cells = other.cells | self.cells

    def only(self, names: frozenset[str]) -> "RowValues":
        """Return the part of the record that is in `names`."""
        values = {name: value for name, value in self.values.items() if name in names}
        return RowValues(values, {name: cell for name, cell in self.cells.items() if name in names})

    def over(self, defaults: "RowValues") -> "RowValues":
        """Return the record, with `defaults` where it is blank."""
        return RowValues(defaults.values | self.values, defaults.cells | self.cells)
