"""A standards workbook row by row, as typed, and the same workbook with rows set or added."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sprtcal.errors import InputError, Location, Problem
from sprtcal.runs.editing import with_columns
from sprtcal.runs.layout.sections import find_sections
from sprtcal.runs.layout.tables import CellTable, find_tables
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import STANDARDS, THERMOMETERS, UNCERTAINTY, Block, Field
from sprtcal.runs.values.columns import RowValues
from sprtcal.runs.values.kinds import AsStated
from sprtcal.sheets.cells import Cell, CellError, is_broken, shown
from sprtcal.sheets.containers.xlsx_formulas import ready_to_type_over
from sprtcal.sheets.editing import edited
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.numbers import read_number
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import message

STANDING_BLOCKS = {block.name: block for block in (STANDARDS, THERMOMETERS, UNCERTAINTY)}

Texts = Mapping[str, str]  # by field


@dataclass(frozen=True, slots=True, eq=False)
class StandingRow:
    """One row. `texts` and `values` include what it takes from its heading or the row above."""

    block: Block
    table: CellTable
    number: int
    texts: Texts
    values: Mapping[str, Any]  # of the cells that can be read
    continues: bool = False  # it leaves its serial or its date to the row above

    @property
    def name(self) -> str:
        """What the row is about."""
        return self.texts.get("serial" if self.block is THERMOMETERS else "name", "")

    @property
    def place(self) -> Location:
        """The row in its sheet."""
        return self.table.sheet.at(self.number)

    @property
    def valid_from(self) -> dt.date:
        """Its first day; the beginning of time if it gives none."""
        day: dt.date = self.values.get("valid_from", dt.date.min)
        return day

    def with_units(self) -> dict[str, str]:
        """Return the texts, each bare number with its heading's unit."""
        return {
            name: f"{text} {unit_in(self.table, self.block.field(name))}".strip()
            if bare_number(text) is not None
            else text
            for name, text in self.texts.items()
        }


class StandingBook:
    """A workbook's rows, faulty ones too. Raises `InputError` only if it is no table at all."""

    def __init__(self, data: bytes, name: str, dialect: Dialect) -> None:
        self.data, self.name, unheard = data, name, Findings()
        self.sheets = read_sheets(data, name)
        sections = find_sections(self.sheets, dialect, unheard)
        self._tables: dict[Block, tuple[CellTable, int]] = {}  # each block's last, and its last row
        self.rows: list[StandingRow] = []
        for section in sections:
            if (block := section.block) and block.name in STANDING_BLOCKS:
                for table in find_tables(section, block, dialect, unheard):
                    rows = list(_rows(block, table))
                    end = table.rows[0].number - 1 if table.rows else section.rows[-1].number
                    self._tables[block] = table, rows[-1].number if rows else end
                    self.rows += rows

    def table(self, block: Block) -> CellTable | None:
        """Return the table that a new row of `block` goes into."""
        return self._tables[block][0] if block in self._tables else None

    def other_sheets(self) -> list[str]:
        """Return the names of the sheets that sprtcal does not read."""
        read = {table.sheet.name for table, _ in self._tables.values()}
        return [sheet.name for sheet in self.sheets if sheet.rows and sheet.name not in read]

    def changed(
        self, corrected: Mapping[StandingRow, Texts], added: Sequence[tuple[Block, Texts]]
    ) -> bytes:
        """Return the workbook with cells set and rows added. A table gains the columns it lacks."""
        cells, below = dict[Location, Cell](), dict[Location, list[list[Cell]]]()
        tables = {row.table.place: (row.block, row.table) for row in corrected}
        tables |= {t.place: (block, t) for block, _ in added if (t := self.table(block))}
        for block, table in tables.values():
            own = {row: texts for row, texts in corrected.items() if row.table is table}
            new = [texts for to, texts in added if self.table(to) is table]
            wanted = [name for texts in (*own.values(), *new) for name in texts if texts[name]]
            last = table.rows[-1].number if table.rows else table.place.row
            present = {column.name: column.index + 1 for column in table.columns}
            numbers = range(table.place.row, last + 1)
            columns, headings = with_columns(table.sheet, numbers, present, wanted, block)
            cells |= headings
            for row, texts in own.items():
                for name in texts.keys() & columns.keys():
                    cell = _cell(texts[name], block.field(name), table)
                    cells[table.sheet.at(row.number, columns[name] - 1)] = cell
            if new:
                anchor = table.sheet.at(self._tables[block][1])
                below[anchor] = [_cells(texts, block, table, columns) for texts in new]
        data = self._sparing_formulas(cells)
        for block in dict.fromkeys(block for block, _ in added if not self.table(block)):
            self._start_block(block, [texts for to, texts in added if to is block], below)
        return edited(data, self.name, cells, below).data

    def _start_block(
        self, block: Block, rows: Sequence[Texts], below: dict[Location, list[list[Cell]]]
    ) -> None:
        """A block that the workbook lacks goes under its name, at the foot of a sheet."""
        sheet = next((table.sheet for table, _ in self._tables.values()), self.sheets[-1])
        names = [f.name for f in block.fields if any(texts.get(f.name) for texts in rows)]
        columns = {name: number for number, name in enumerate(names, start=1)}
        headings: list[Cell] = [block.field(name).heading() for name in names]
        lines = below.setdefault(sheet.at(sheet.rows[-1].number if sheet.rows else 1), [])
        lines += [[], [block.label.text()], headings]
        lines += [_cells(texts, block, None, columns) for texts in rows]

    def _sparing_formulas(self, cells: Mapping[Location, Cell]) -> bytes:
        """Refuse to write over a formula, or to take the value from one that sprtcal reads."""
        data, problems = self.data, []
        for place in cells:
            data, formula = ready_to_type_over(data, place)
            problems += [Problem(place, message("standing.is_formula"))] * bool(formula)
        if data is not self.data:
            now = {s.at(r.number): r for s in read_sheets(data, self.name) for r in s.rows}
            for row in (row for row in self.rows if row.place in now):
                for column in row.table.columns:
                    place = row.table.sheet.at(row.number, column.index)
                    is_lost = shown(now[row.place].cell(column.index)) != row.texts.get(column.name)
                    if is_lost and is_broken(now[row.place].cell(column.index)):
                        problems.append(Problem(place, message("standing.feeds_formula")))
        if problems:
            raise InputError(problems)
        return data


def bare_number(text: str) -> float | None:
    """Return a number that has no unit and only one meaning; otherwise None."""
    try:
        number, unit = read_number(text)
    except CellError:
        return None
    return None if unit else float(number)


def unit_in(table: CellTable | None, field: Field) -> str:
    """Return the unit of a bare number in a table's column, which it may have yet to gain."""
    column = table.column(field.name) if table else None
    return column.heading.unit if column else field.unit


def _rows(block: Block, table: CellTable) -> Iterator[StandingRow]:
    cells, above = {row.number: row for row in table.rows}, dict[str, StandingRow]()
    serial = ""
    for record in table.records(Findings()):
        number = record.cells[""].row
        texts = {c.name: shown(cells[number].cell(c.index)) for c in table.columns}
        texts, values = {n: t for n, t in texts.items() if n in record.cells}, dict(record.values)
        for column in table.columns:
            if column.heading.coverage and column.name in texts and "k" not in record.cells:
                texts["k"] = column.heading.coverage
                values["k"] = bare_number(column.heading.coverage)
        carried = []
        if block is THERMOMETERS:
            serial = values.get("serial") or (serial if "subrange" in values else "")
            carried = _carried(record, above[serial]) if serial in above else []
            texts |= {name: above[serial].texts[name] for name in carried}
            values |= {name: above[serial].values[name] for name in carried}
        above[serial] = StandingRow(block, table, number, texts, values, continues=bool(carried))
        yield above[serial]


def _carried(record: RowValues, above: StandingRow) -> list[str]:
    """Return what a reference's further row takes from the one before, as the reader has it."""
    number = above.values.get("certificate_number")
    same = record.values.get("certificate_number", number) == number
    names = ("serial", "valid_from") if same else ("serial",)
    return [name for name in names if name in above.values and name not in record.cells]


def _cells(
    texts: Texts, block: Block, table: CellTable | None, columns: Mapping[str, int]
) -> list[Cell]:
    row: list[Cell] = [""] * max(columns.values())
    for name in texts.keys() & columns.keys():
        row[columns[name] - 1] = _cell(texts[name], block.field(name), table)
    return row


def _cell(text: str, field: Field, table: CellTable | None) -> Cell:
    """A number in the column's own unit becomes a number, so that a lab's formulas can use it."""
    if not field.is_numeric or isinstance(field.kind, AsStated):
        return text
    number = bare_number(text.removesuffix(f" {unit_in(table, field)}"))
    return text if number is None else number
