"""Excel 97–2003 workbooks, `.xls`."""

import io
from typing import Any

import xlrd

from sprtcal.runs.cells import Cell
from sprtcal.runs.containers.formats import Format, number_format
from sprtcal.runs.containers.grid import Grid


def read_xls(data: bytes, grid: Grid) -> None:
    """Read every sheet into `grid`."""
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    formats = [_format(book, style.format_key) for style in book.xf_list]
    struck = {i for i, style in enumerate(book.xf_list) if _is_struck(book, style.font_index)}
    for sheet in book.sheets():
        grid.start_sheet(sheet.name)
        for row in range(sheet.nrows):
            cells = [_value(cell, formats) for cell in sheet.row(row)]
            for index, cell in enumerate(cells):
                grid.check_length(len(cell) if isinstance(cell, str) else 0, row + 1, index)
            if struck and any(c.value != "" and c.xf_index in struck for c in sheet.row(row)):
                grid.strike(row + 1)
            hidden = row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden)
            grid.add_row(row + 1, cells, hidden=hidden)
        for first_row, end_row, index, _ in sheet.merged_cells:
            grid.merge(first_row + 1, end_row, index)
        grid.end_sheet(hidden=bool(sheet.visibility))


def _format(book: Any, format_id: int) -> Format | None:
    code = book.format_map[format_id].format_str if format_id in book.format_map else ""
    return number_format(format_id, code or "", from_1904=bool(book.datemode))


def _is_struck(book: Any, font: int) -> bool:
    return font < len(book.font_list) and bool(book.font_list[font].struck_out)


def _value(cell: Any, formats: list[Format | None]) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        styled = formats[cell.xf_index]
        return styled(float(cell.value)) if styled else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return str(cell.value).strip()
