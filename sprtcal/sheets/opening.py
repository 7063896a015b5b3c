"""Any spreadsheet or text file as sheets of cells. Its content decides its kind, not its name.

`numbers`, `dates` and `table_head` read what the cells hold.
"""

import codecs

from sprtcal.errors import InputError
from sprtcal.sheets.cells import Sheet
from sprtcal.sheets.containers.delimited import read_delimited
from sprtcal.sheets.containers.grid import Grid
from sprtcal.sheets.containers.ods import CONTENT_PART, is_encrypted_ods, read_ods
from sprtcal.sheets.containers.package import Package
from sprtcal.sheets.containers.xlsx import read_xlsx, workbook_part
from sprtcal.sheets.limits import MOST_FILE_BYTES
from sprtcal.text import message

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OTHER_FILES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"<?xml", b"<html", b"<!DOCTYPE", b"{\\rtf")


def read_sheets(data: bytes, name: str) -> list[Sheet]:
    """Return the sheets of the file `name`, or raise `InputError`. At least one has a row."""
    grid = Grid(name)
    if len(data) > MOST_FILE_BYTES:
        grid.refuse(message("sheets.too_large", limit=MOST_FILE_BYTES // 1_000_000))
    if data[:20].removeprefix(codecs.BOM_UTF8).startswith(_OTHER_FILES):
        grid.refuse(message("sheets.not_a_spreadsheet"))
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        try:
            _read_workbook(data, grid)
        except InputError:
            raise
        except Exception:  # zipfile, zlib, expat and xlrd each have many ways to fail
            grid.refuse(message("sheets.damaged"))
    else:
        read_delimited(data, grid)
    if not any(sheet.rows for sheet in grid.sheets):
        grid.refuse(message("sheets.empty"))
    return grid.sheets


def _read_workbook(data: bytes, grid: Grid) -> None:
    if data.startswith(_COMPOUND_FILE):
        from sprtcal.sheets.containers.xls import is_encrypted_xls, read_xls

        if is_encrypted_xls(data):
            grid.refuse(message("sheets.encrypted"))
        read_xls(data, grid)
    elif workbook_part(package := Package(data, grid)):
        read_xlsx(package, grid)
    elif is_encrypted_ods(package):
        grid.refuse(message("sheets.encrypted"))
    elif CONTENT_PART in package:
        read_ods(package, grid)
    else:
        grid.refuse(message("sheets.not_a_spreadsheet"))
