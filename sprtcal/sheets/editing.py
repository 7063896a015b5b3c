"""A table file with some cells set and some rows added, and all else as it was."""

import codecs
import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from sprtcal.errors import Location, input_error
from sprtcal.sheets.cells import Cell, Sheet, shown
from sprtcal.sheets.containers.delimited import stated_separator
from sprtcal.sheets.containers.encoding import find_encoding
from sprtcal.sheets.containers.xlsx_editing import SheetEdits, as_xlsx, edited_xlsx, is_xlsx
from sprtcal.sheets.containers.xlsx_formulas import ready_to_type_over
from sprtcal.sheets.opening import read_sheets
from sprtcal.sheets.spreadsheet import csv_field
from sprtcal.text import message

_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.(?:\d{0,2}[1-9]|\d{4,}))?")  # not 007, not 1.10


class EditedFile(NamedTuple):
    """The new file. Its name changes only where its kind had to."""

    name: str
    data: bytes


def edited(
    data: bytes,
    name: str,
    cells: Mapping[Location, Cell],
    rows_below: Mapping[Location, Sequence[Sequence[Cell]]] | None = None,
) -> EditedFile:
    """Return the file with `cells` set, and with new rows below each row in `rows_below`.

    All places are those of the file as it is. A cell beyond a row's end widens the row, and ""
    empties a cell. Text stays text. An `.xls` or `.ods` file becomes an `.xlsx` of its values.
    """
    sheets = read_sheets(data, name)
    edits = {sheet.name: SheetEdits({}, {}) for sheet in sheets}
    for place in (*cells, *(rows_below or {})):
        if place.sheet not in edits or place.row < 1 or (place in cells and place.column < 1):
            raise input_error(place, message("sheets.no_such_cell"))
    for place, cell in cells.items():
        edits[place.sheet].cells.setdefault(place.row, {})[place.column - 1] = cell
    for place, rows in (rows_below or {}).items():
        edits[place.sheet].below.setdefault(place.row, []).extend(rows)
    if sheets[0].separator:
        return EditedFile(name, _edited_text(data, sheets[0], edits[""]))
    if not is_xlsx(data):
        name, data = str(PurePath(name).with_suffix(".xlsx")), as_xlsx(sheets)
    return EditedFile(name, edited_xlsx(data, name, edits))


def typed_over(data: bytes, name: str, place: Location, text: str) -> tuple[EditedFile, str, str]:
    """Return the file with `text` typed in a cell, and what the cell held before and holds now.

    Formulas that rest on the cell lose their saved values. A number stays text where the cell's
    format would make something else of it, such as a date or a percentage.
    """
    old, text = _held_at(data, name, place), shown(" ".join(text.split()))
    data, formula = ready_to_type_over(data, place)
    cell: Cell = float(text) if _NUMBER.fullmatch(text) else text
    file = edited(data, name, {place: cell})
    if isinstance(cell, float) and _held_at(file.data, file.name, place).replace(",", ".") != shown(
        cell
    ):
        file = edited(data, name, {place: text})
    old = formula if old == "=" else f"{old} ({formula})" if formula else old
    return file, old, _held_at(file.data, file.name, place)


def _held_at(data: bytes, name: str, place: Location) -> str:
    sheets = (sheet for sheet in read_sheets(data, name) if sheet.name == place.sheet)
    rows = (row for sheet in sheets for row in sheet.rows if row.number == place.row)
    return next((shown(row.cell(place.column - 1)) for row in rows), "")


def _edited_text(data: bytes, sheet: Sheet, edits: SheetEdits) -> bytes:
    encoding = find_encoding(data)
    lines = io.StringIO(data.decode(encoding), newline="").readlines()
    line_end = lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"
    start = 1 if stated_separator(lines[0]) else 0
    records = _records(lines[start:], sheet.separator)
    last = max((0, *edits.cells, *edits.below))
    records += [""] * (last - len(records))
    for number, cells in edits.cells.items():
        body = records[number - 1].rstrip("\r\n")
        fields = _fields(body, sheet.separator)
        fields += [""] * (max(cells) + 1 - len(fields))
        for index, cell in cells.items():
            fields[index] = _field(cell, sheet)
        records[number - 1] = sheet.separator.join(fields) + records[number - 1][len(body) :]
    for index in range(last if edits.below.get(last) else last - 1):
        if not records[index].endswith(("\n", "\r")):
            records[index] += line_end
    for number, rows in edits.below.items():
        added = (sheet.separator.join(_field(cell, sheet) for cell in row) for row in rows)
        records[number - 1] += "".join(row + line_end for row in added)
    return _encoded("".join([*lines[:start], *records]), encoding, data)


def _records(lines: list[str], separator: str) -> list[str]:
    """Return each row as it was typed: a quoted cell may run over several lines."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    ends = [reader.line_num for _ in reader]
    return ["".join(lines[start:end]) for start, end in zip([0, *ends], ends, strict=False)]


def _fields(record: str, separator: str) -> list[str]:
    """Split a row into its cells as they were typed, quotation marks and all."""
    mark = re.escape(separator)
    return re.findall(rf'((?: *"(?:[^"]|"")*")?[^{mark}]*){mark}', record + separator)


def _field(cell: Cell, sheet: Sheet) -> str:
    if isinstance(cell, float):
        with_comma = sheet.decimal_mark == "," and sheet.separator != ","
        return shown(cell).replace(".", "," if with_comma else ".")
    if re.fullmatch(r"[\w .:/+-]*", text := shown(cell)) and not text.startswith(("+", "-")):
        return text
    return csv_field(text, sheet.separator)


def _encoded(text: str, encoding: str, original: bytes) -> bytes:
    """Keep the file's encoding, unless the new text would not be read back from it."""
    if original.startswith(codecs.BOM_UTF16_BE):
        return codecs.BOM_UTF16_BE + text.encode("utf-16-be")
    data = text.encode(encoding, errors="replace")
    keeps = data.decode(find_encoding(data), errors="replace") == text
    plain_until_now = original.isascii() and not data.isascii()  # Excel needs to be told
    return data if keeps and not plain_until_now else text.encode("utf-8-sig")
