"""A run file's cells by the tables that they stand in, whether or not the run can be read."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from sprtcal.errors import ArgumentError, Location
from sprtcal.runs.editing import with_columns
from sprtcal.runs.layout.labels import LabelReader
from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.model import Dialect
from sprtcal.runs.reader import tables_in
from sprtcal.runs.schema import READINGS, VALUES, Block
from sprtcal.runs.values.columns import CellColumn
from sprtcal.runs.values.kinds import Reason, Setting
from sprtcal.sheets.cells import PLACEHOLDERS, Cell, CellError, Row, shown
from sprtcal.sheets.containers.xlsx_formulas import ready_to_type_over
from sprtcal.sheets.editing import EditedFile, edited
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import message

_MOST_MARKS = 30
_LEAST_WIDTH = 2  # a label, and the cell for its value


@dataclass(frozen=True, slots=True)
class Excerpt:
    """Some rows of one table or sheet. A mark with no column is of the whole row."""

    sheet: str
    heading: int  # the number of its row of headings, or 0
    columns: Sequence[int]  # counted from 1
    rows: Sequence[tuple[int, Sequence[str]]]  # each one's number, and its text in those columns
    marks: frozenset[tuple[int, int]]  # row and column


class RunCells:
    """The cells of one file. Raises `InputError` only if it is no table file at all."""

    def __init__(self, data: bytes, name: str, dialect: Dialect) -> None:
        self.data, self.name, self.dialect = data, name, dialect
        self.sheets = {sheet.name: sheet for sheet in read_sheets(data, name)}
        self.tables = tables_in(list(self.sheets.values()), name, dialect)

    def cell(self, place: Location) -> Cell:
        """Return what a cell holds."""
        return self._row(place.sheet, place.row).cell(place.column - 1)

    def first_reading(self) -> Location:
        """Return where the readings start, or else where the file does."""
        for block, table in self.tables:
            if block is READINGS and table.rows:
                index = next((c.index for c in table.columns if c.name in VALUES), 0)
                return table.sheet.at(table.rows[0].number, index)
        return next(s.at(s.rows[0].number, 0) for s in self.sheets.values() if s.rows)

    def excerpts(self, places: Sequence[Location], around: int = 1) -> list[Excerpt]:
        """Return the rows of the first places, with their neighbours and their headings."""
        groups: dict[tuple[str, int], list[Location]] = {}
        known = [place for place in places if place.row and place.sheet in self.sheets]
        for place in known[:_MOST_MARKS]:
            found = self._table_at(place)
            groups.setdefault((place.sheet, found[1].place.row if found else 0), []).append(place)
        return [self._excerpt(*key, marks, around) for key, marks in groups.items()]

    def reading_at(self, place: Location) -> Location | None:
        """Return the cell of the reading that `place` is of, if there is one to exclude."""
        block, table = self._table_at(place) or (None, None)
        if table is None or block is not READINGS or place.row == table.place.row:
            return None
        row, reason = self._row(place.sheet, place.row), table.column("exclude")
        if reason and row.cell(reason.index) not in PLACEHOLDERS and reason[row.cell(reason.index)]:
            return None
        filled = [column.index for column in _readings_in(table, row)]
        if place.column - 1 in filled:
            return place
        return table.sheet.at(place.row, filled[0]) if len(filled) == 1 else None

    def serials_at(self, place: Location) -> Iterator[str]:
        """Yield what may be the serial of the one thermometer that a cell tells of."""
        block, table = self._table_at(place) or (None, None)
        if table is None or place.row == table.place.row:
            return
        column = next((c for c in table.columns if c.index == place.column - 1), None)
        if block is READINGS and not (column and column.name in (*VALUES, "serial")):
            return  # a point or a temperature may be carried to other thermometers' rows
        if column and column.heading.probe:
            yield column.heading.probe
        elif serials := table.column("serial"):
            above = (
                serials[row.cell(serials.index)] for row in table.rows if row.number <= place.row
            )
            yield from [serial for serial in above if isinstance(serial, str) and serial][-1:]
        elif block is READINGS:
            titles = LabelReader(table.sheet, self.dialect).titles(table.titles, Findings())
            yield titles.values.get("serial") or place.sheet.strip()

    def without_reading(self, place: Location, reason: str) -> EditedFile:
        """Return the file with the reason under Exclude.

        Exclude is of a whole row, so a reading that shares its row moves to a new one below it.
        """
        reading, found = self.reading_at(place), self._table_at(place)
        if reading is None or found is None:
            raise ArgumentError(message("editing.no_reading", cell=place.cell))
        if not _is_a_reason(reason):
            raise ArgumentError(message("editing.no_reason", found=reason))
        table, row = found[1], self._row(place.sheet, place.row)
        present = {column.name: column.index + 1 for column in table.columns}
        numbers = range(table.place.row, table.rows[-1].number + 1)
        columns, cells = with_columns(table.sheet, numbers, present, ["exclude"])
        index = columns["exclude"] - 1
        others = {column.index for column in _readings_in(table, row)} - {reading.column - 1}
        if not others:
            return edited(self.data, self.name, cells | {table.sheet.at(row.number, index): reason})
        width = max(len(row.cells), index + 1)
        below = [reason if i == index else "" if i in others else row.cell(i) for i in range(width)]
        data, _ = ready_to_type_over(self.data, reading)
        return edited(data, self.name, cells | {reading: ""}, {reading: [below]})

    def _row(self, sheet: str, number: int) -> Row:
        rows = self.sheets[sheet].rows
        index = bisect_left(rows, number, key=lambda row: row.number)
        return (
            rows[index] if index < len(rows) and rows[index].number == number else Row(number, [])
        )

    def _table_at(self, place: Location) -> tuple[Block, CellTable] | None:
        for block, table in reversed(self.tables):
            if table.sheet.name == place.sheet and table.place.row <= place.row <= table.last_row:
                return block, table
        return None

    def _excerpt(self, name: str, heading: int, marks: list[Location], around: int) -> Excerpt:
        near = {mark.row + step for mark in marks for step in range(-around, around + 1)}
        if found := self._table_at(marks[0]):
            last = found[1].last_row
            near = {heading, *(number for number in near if heading <= number <= last)}
        marked = {mark.row for mark in marks}
        rows = [self._row(name, number) for number in sorted(near) if number > 0]
        rows = [row for row in rows if row.cells or row.number in marked]
        used = {index + 1 for row in rows for index, _ in row.filled()}
        columns = sorted({*used, *range(1, _LEAST_WIDTH + 1), *(m.column or 1 for m in marks)})
        texts = [(row.number, [shown(row.cell(c - 1)) for c in columns]) for row in rows]
        return Excerpt(name, heading, columns, texts, frozenset((m.row, m.column) for m in marks))


def _readings_in(table: CellTable, row: Row) -> list[CellColumn]:
    """Return the row's filled columns of readings. A W beside a resistance is not read."""
    filled = [c for n in VALUES for c in table.columns if c.name == n]
    filled = [column for column in filled if column[row.cell(column.index)] is not None]
    return [column for column in filled if column.name == filled[0].name]


def _is_a_reason(text: str) -> bool:
    with suppress(CellError):
        return text not in PLACEHOLDERS and bool(Reason().read(text, Setting()))
    return False
