"""Editing a workbook's XML in place.

Loading and saving with openpyxl would drop the saved value of every formula, and all pictures.
"""

import io
import re
import zipfile
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple
from xml.sax.saxutils import escape, unescape

from sprtcal.errors import Location, input_error
from sprtcal.sheets.cells import Cell, Sheet, shown
from sprtcal.sheets.containers.grid import Grid
from sprtcal.sheets.containers.package import Package
from sprtcal.sheets.containers.xlsx import column_index, sheet_parts, workbook_part
from sprtcal.sheets.spreadsheet import MOST_ROWS
from sprtcal.text import message

_DATA = re.compile(r"<(\w+:|)sheetData\s*(?:/>|>(.*)</\1sheetData>)", re.DOTALL)
_ROW = re.compile(r"<(\w+:|)row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
_CELL = re.compile(r"<(\w+:|)c\b([^>]*?)(?:/>|>.*?</\1c>)", re.DOTALL)
_PLACE = re.compile(r"""\sr=["']([A-Z]*)(\d+)["']""")
_STYLE = re.compile(r"""\ss=["']\d+["']""")
_NOT_KEPT = re.compile(r"""\s(?:r|spans)=["'][^"']*["']""")
_FORMULA = re.compile(r"(<(?:\w+:)?(?:f|formula\d?|definedName)\b[^>]*(?<!/)>)([^<]+)")
_RANGES = re.compile(r'(\s(?:sq)?ref=")([^"]+)')
_REFERENCE = re.compile(  # quoted text is matched only to be passed over
    r""""[^"]*"|(?:('(?:[^']|'')+'|[\w.]+)!|(?<![\w.]))"""
    r"(\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?)(?![\w(!])"
)
_CHAIN = re.compile(r"<[^<>]*calcChain[^<>]*/>")
_CALCULATION = re.compile(rb"(<(?:\w+:)?calcPr)\b(?![^>]*fullCalcOnLoad)")
_LINKS = ("[Content_Types].xml", ".rels")


class SheetEdits(NamedTuple):
    """What changes in one sheet, by the numbers that its rows have before the change."""

    cells: dict[int, dict[int, Cell]]  # by row, then by index
    below: dict[int, list[Sequence[Cell]]]

    def renumbering(self) -> Callable[[int], int]:
        """Return the function from a row's old number to its new one."""
        after = sorted(self.below)
        added = [0, *accumulate(len(self.below[number]) for number in after)]
        return lambda number: min(number + added[bisect_left(after, number)], MOST_ROWS)


def is_xlsx(data: bytes) -> bool:
    """Return whether a workbook is of the kind that can be edited in place."""
    return data.startswith(b"PK") and bool(workbook_part(Package(data, Grid(""))))


def as_xlsx(sheets: Sequence[Sheet]) -> bytes:
    """Return a workbook with the values of `sheets`, and their hidden and struck rows."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book, stream = Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    edits = {}
    for sheet in sheets:
        page = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", sheet.name))
        page.sheet_state = "hidden" if sheet.hidden else "visible"
        for row in sheet.rows if sheet.hidden_rows or sheet.struck_rows else ():
            page.row_dimensions[row.number].hidden = row.number in sheet.hidden_rows
            for index, _ in row.filled() if row.number in sheet.struck_rows else ():
                page.cell(row.number, index + 1).font = Font(strike=True)
        edits[page.title] = SheetEdits({row.number: dict(row.filled()) for row in sheet.rows}, {})
    book.save(stream)
    return edited_xlsx(stream.getvalue(), sheets[0].file, edits)


def edited_xlsx(data: bytes, name: str, edits: Mapping[str, SheetEdits]) -> bytes:
    """Return the workbook with the edits made. Formulas follow the rows that move."""
    package = Package(data, Grid(name))
    parts, book = sheet_parts(package), workbook_part(package).lower()
    names = {part.lower(): sheet for sheet, part in parts.items()}
    moves = {sheet: each.renumbering() for sheet, each in edits.items() if each.below}
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        for info in old.infolist():
            content, part = old.read(info), info.filename.replace("\\", "/")
            if part.endswith("calcChain.xml"):  # a list of formula cells, which Excel makes anew
                continue
            sheet = names.get(part.lower())
            if part.endswith(_LINKS):
                content = _CHAIN.sub("", content.decode()).encode()
            elif moves and (sheet is not None or part.lower() == book):
                content = _with_references_moved(content.decode(), sheet, moves).encode()
            if part.lower() == book:  # or Excel would show its formulas' old values
                content = _CALCULATION.sub(rb'\1 fullCalcOnLoad="1"', content)
            if sheet is not None and any(edits.get(sheet, ())):
                place = Location(name, sheet)
                content = _edited_sheet(content.decode(), edits[sheet], place).encode()
            new.writestr(info, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def cells_in(xml: str) -> Iterator[tuple[Location, tuple[int, int]]]:
    """Yield the place of each cell of a sheet, and where it starts and ends in the XML."""
    number = 0
    for row in _ROW.finditer(xml):
        number, index = int(stated[2]) if (stated := _PLACE.search(row[2])) else number + 1, -1
        for cell in _CELL.finditer(xml, *row.span()):
            index = column_index(stated[1]) if (stated := _PLACE.search(cell[2])) else index + 1
            yield Location(row=number, column=index + 1), cell.span()


def _with_references_moved(
    xml: str, own: str | None, moves: Mapping[str, Callable[[int], int]]
) -> str:
    def moved(match: re.Match[str]) -> str:
        named = match[1] and unescape(match[1]).strip("'").replace("''", "'")
        move = moves.get(named or own or "")
        if not match[2] or move is None:
            return match[0]
        cells = re.sub(r"\d+", lambda row: str(move(int(row[0]))), match[2])
        return match[0].removesuffix(match[2]) + cells

    for pattern in (_FORMULA, _RANGES):
        xml = pattern.sub(lambda match: match[1] + _REFERENCE.sub(moved, match[2]), xml)
    return xml


def _edited_sheet(xml: str, edits: SheetEdits, place: Location) -> str:
    found = _DATA.search(xml)
    if found is None:
        raise input_error(place, message("sheets.no_such_cell"))
    prefix, renumber = found[1], edits.renumbering()
    rows: dict[int, tuple[str, str]] = {}
    number = 0
    for row in _ROW.finditer(found[2] or ""):
        number = int(stated[2]) if (stated := _PLACE.search(row[2])) else number + 1
        rows[number] = (_NOT_KEPT.sub("", row[2]), row[3] or "")
    written = []
    for number in sorted({*rows, *edits.cells, *edits.below}):
        (attributes, content), now = rows.get(number, ("", "")), renumber(number)
        if now != number or number in edits.cells:
            content = _cells(content, edits.cells.get(number, {}), now, prefix, place)
        written.append(f'<{prefix}row r="{now}"{attributes}>{content}</{prefix}row>')
        for below, cells in enumerate(edits.below.get(number, ()), start=now + 1):
            content = _cells("", dict(enumerate(cells)), below, prefix, place)
            written.append(f'<{prefix}row r="{below}">{content}</{prefix}row>')
    head = re.sub(r"<(\w+:)?dimension\b[^>]*/>", "", xml[: found.start()])  # now out of date
    return f"{head}<{prefix}sheetData>{''.join(written)}</{prefix}sheetData>{xml[found.end() :]}"


def _cells(content: str, new: Mapping[int, Cell], row: int, prefix: str, sheet: Location) -> str:
    """Return a row's cells, at its new number. A cell that is set keeps its style."""
    cells, styles, index = {}, {}, -1
    for cell in _CELL.finditer(content):
        index = column_index(stated[1]) if (stated := _PLACE.search(cell[2])) else index + 1
        rest = cell[0][len(prefix) + 2 + len(cell[2]) :]
        if index in new and re.search(r"<(\w+:)?f\b[^>]*\bref=", rest):
            place = Location(sheet.file, sheet.sheet, row, index + 1)
            raise input_error(place, message("sheets.shared_formula"))
        cells[index] = _PLACE.sub("", cell[2]) + rest
        styles[index] = "".join(_STYLE.findall(cell[2]))
    for index, value in new.items():
        cells[index] = styles.get(index, "") + _value(value, prefix)
    return "".join(
        f'<{prefix}c r="{Location("", "", row, index + 1).cell}"{rest}'
        for index, rest in sorted(cells.items())
    )


def _value(cell: Cell, prefix: str) -> str:
    if isinstance(cell, float):
        return f"><{prefix}v>{shown(cell)}</{prefix}v></{prefix}c>"
    if not (text := escape(shown(cell)).replace("_x", "_x005F_x")):
        return "/>"
    return f' t="inlineStr"><{prefix}is><{prefix}t>{text}</{prefix}t></{prefix}is></{prefix}c>'
