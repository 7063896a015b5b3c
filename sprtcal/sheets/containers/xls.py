"""Excel 97–2003 workbooks, `.xls`."""

import io
import struct
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from sprtcal.sheets.cells import Cell
from sprtcal.sheets.containers.formats import Format, number_format
from sprtcal.sheets.containers.grid import Grid
from sprtcal.sheets.containers.rich_text import Look, as_seen

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")
_FILE_PASS = 0x002F  # the record that says how the rest is encrypted ([MS-XLS], FilePass)
_RECORDS_SEARCHED = 3  # it follows the first, and at most a note of write protection


def is_encrypted_xls(data: bytes) -> bool:
    """Tell whether the compound file needs a password. An encrypted `.xlsx` is one too."""
    if _ENCRYPTED_XLSX in data:
        return True
    document = CompDoc(data, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b""
    position = 0
    for _ in range(_RECORDS_SEARCHED):
        record, length = struct.unpack_from("<HH", stream, position)
        if record == _FILE_PASS:
            return True
        position += 4 + length
    return False


def read_xls(data: bytes, grid: Grid) -> None:
    """Read every sheet into `grid`."""
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    formats = [_format(book, style.format_key) for style in book.xf_list]
    struck = {i for i, style in enumerate(book.xf_list) if _look(book, style.font_index).struck}
    for sheet in book.sheets():
        grid.start_sheet(sheet.name)
        for row in range(sheet.nrows):
            cells = [_value(cell, formats) for cell in sheet.row(row)]
            for index, cell in enumerate(sheet.row(row)):
                is_struck = cell.value != "" and cell.xf_index in struck
                if cell.ctype == xlrd.XL_CELL_TEXT:
                    grid.check_length(len(cell.value.strip()), row + 1, index)
                    if fonts := sheet.rich_text_runlist_map.get((row, index)):
                        cells[index], is_struck = _rich_text(book, cell, fonts)
                if is_struck:
                    grid.strike(row + 1)
            hidden = row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden)
            grid.add_row(row + 1, cells, hidden=hidden)
        for first_row, end_row, index, _ in sheet.merged_cells:
            grid.merge(first_row + 1, end_row, index)
        grid.end_sheet(hidden=bool(sheet.visibility))


def _format(book: Any, format_id: int) -> Format | None:
    code = book.format_map[format_id].format_str if format_id in book.format_map else ""
    return number_format(format_id, code or "", from_1904=bool(book.datemode))


def _look(book: Any, index: int) -> Look:
    font = book.font_list[index] if index < len(book.font_list) else None
    return Look(bool(font.struck_out), font.escapement == 1) if font else Look()


def _rich_text(book: Any, cell: Any, fonts: list[tuple[int, int]]) -> tuple[str, bool]:
    """`fonts` says where each font starts. The cell's own holds up to the first."""
    edges = pairwise([(0, book.xf_list[cell.xf_index].font_index), *fonts, (len(cell.value), 0)])
    return as_seen((cell.value[start:end], _look(book, font)) for (start, font), (end, _) in edges)


def _value(cell: Any, formats: list[Format | None]) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        styled = formats[cell.xf_index]
        return styled(float(cell.value)) if styled else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return str(cell.value).strip()
