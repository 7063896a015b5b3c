"""A run file with some of its readings' cells set. The result is a new run file, read afresh."""

from collections.abc import Iterable, Mapping, Sequence

from sprtcal.errors import Location
from sprtcal.runs.model import Reading, Run
from sprtcal.runs.schema import READINGS, Block
from sprtcal.sheets.cells import Cell, Sheet
from sprtcal.sheets.editing import EditedFile, edited
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import Language


def with_readings_set(
    data: bytes, name: str, run: Run, values: Iterable[tuple[Reading, Mapping[str, Cell]]]
) -> EditedFile:
    """Return the file of `run` with each reading's cells set, by field name.

    A table that has no column for a field gains one, headed with the field's usual unit.
    """
    sheets = read_sheets(data, name)
    values, cells = list(values), dict[Location, Cell]()
    for heading in dict.fromkeys(reading.table.heading for reading, _ in values):
        own = [pair for pair in values if pair[0].table.heading == heading]
        wanted = (field for _, fields in own for field, cell in fields.items() if cell != "")
        columns, headings = columns_for(sheets, run, own[0][0], wanted)
        cells |= headings
        for reading, fields in own:
            for field in fields.keys() & columns.keys():
                column = reading.table.columns.get(field, columns[field])
                cells[Location(name, heading.sheet, reading.row, column)] = fields[field]
    return edited(data, name, cells)


def columns_for(
    sheets: Sequence[Sheet], run: Run, reading: Reading, fields: Iterable[str]
) -> tuple[dict[str, int], dict[Location, Cell]]:
    """Return each field's column in the table of `reading`, and the headings that must be added."""
    heading = reading.table.heading
    last = next(each.row for each in reversed(run.readings) if each.table.heading == heading)
    sheet = next(sheet for sheet in sheets if sheet.name == heading.sheet)
    return with_columns(sheet, range(heading.row, last + 1), reading.table.columns, fields)


def with_columns(
    sheet: Sheet,
    numbers: range,
    present: Mapping[str, int],
    fields: Iterable[str],
    block: Block = READINGS,
) -> tuple[dict[str, int], dict[Location, Cell]]:
    """Do the same for the table in the rows of those `numbers`, whose columns are `present`."""
    rows, columns = [row for row in sheet.rows if row.number in numbers], dict(present)
    headers = [row.number for row in rows if row.cells == rows[0].cells]  # it may be repeated
    width = max(row.filled()[-1][0] for row in rows) + 1
    in_chinese = any("一" <= character <= "鿿" for character in str(rows[0].cells))
    headings: dict[Location, Cell] = {}
    for name in dict.fromkeys(fields):
        if name not in columns:
            columns[name] = width = width + 1
            text = block.field(name).heading("zh" if in_chinese else "en")
            headings |= {sheet.at(number, width - 1): text for number in headers}
    return columns, headings


def heading_of(name: str, language: Language = "en") -> str:
    """Return the heading of a field of Readings, with its usual unit."""
    return READINGS.field(name).heading(language)
