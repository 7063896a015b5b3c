"""Blank workbooks, written from the schema."""

import io
from typing import Any

from sprtcal.errors import ArgumentError
from sprtcal.runs.schema import COEFFICIENTS, RUN, Field
from sprtcal.runs.templates.contents import LAYOUTS, TemplateSheet
from sprtcal.runs.values import kinds
from sprtcal.runs.values.point_names import POINTS
from sprtcal.text import Language, Message, message, say

KINDS = tuple(LAYOUTS)

_LAST_ROW = 5000  # that has drop-downs
_FONT = "Calibri"  # that of the other cells
_HEADING_FILL = "DCE6F1"
_WIDE = {"name": 38, "note": 28, "point": 18, "resistance_ohm": 18, "serial": 16}
_WIDE |= dict.fromkeys((*COEFFICIENTS, "r_tpw_ohm", "stage", "exclude", "manufacturer"), 19)
_PROCEDURES = ("JJG 350", "ITS-90", "PRT")


def template(kind: str, language: Language = "en") -> bytes:
    """Return a blank `.xlsx` workbook of one of `KINDS`."""
    from openpyxl import Workbook

    if kind not in LAYOUTS:
        raise ArgumentError(message("templates.unknown_kind", found=kind, kinds=KINDS))
    book = Workbook()
    book.properties.creator = "sprtcal"
    _write_how_to(book.active, kind, language)
    for page in LAYOUTS[kind]:
        sheet = book.create_sheet(page.block.label.text(language))
        (_write_labels if page.block is RUN else _write_table)(sheet, page, language)
    for sheet in book:
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.print_options.gridLines = sheet is not book.active
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _write_how_to(sheet: Any, kind: str, language: Language) -> None:
    from openpyxl.styles import Alignment, Font

    sheet.title = say("templates.how_to", language)
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width = 90
    lines = say(f"templates.how_to_{kind}", language).splitlines()
    for row, line in enumerate(lines, start=1):
        sheet.cell(row, 1, line).alignment = Alignment(wrap_text=True, vertical="top")
        sheet.row_dimensions[row].height = 48 if len(line) > 170 else 34
    sheet["A1"].font = Font(name=_FONT, bold=True, size=14)


def _write_labels(sheet: Any, page: TemplateSheet, language: Language) -> None:
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 28, 48
    for row, name in enumerate(page.names, start=1):
        field = page.block.field(name)
        _write_heading(sheet.cell(row, 1), field, language)
        cell = sheet.cell(row, 2, _worded(field, page.rows[0].get(name), language))
        _format(cell, field)
        _guide(sheet, cell.coordinate, field, language)


def _write_table(sheet: Any, page: TemplateSheet, language: Language) -> None:
    sheet.freeze_panes = "B2"
    for column, name in enumerate(page.names, start=1):
        field, heading = page.block.field(name), sheet.cell(1, column)
        _write_heading(heading, field, language, page.units.get(name, ""))
        letter = heading.column_letter
        width = len(heading.value.encode("gb18030")) + 3  # a Chinese character is twice as wide
        sheet.column_dimensions[letter].width = max(width, _WIDE.get(name, 13))
        _format(sheet.column_dimensions[letter], field)
        _guide(sheet, f"{letter}2:{letter}{_LAST_ROW}", field, language)
        for row, values in enumerate(page.rows, start=2):
            cell = sheet.cell(row, column, _worded(field, values.get(name), language))
            _format(cell, field)


def _write_heading(cell: Any, field: Field, language: Language, unit: str = "") -> None:
    from openpyxl.styles import Font, PatternFill

    label = field.label.text(language)
    unit = say("templates.months", language) if field.unit == "months" else unit or field.unit
    cell.value = f"{label} ({unit})" if unit else label
    cell.font = Font(name=_FONT, size=11, bold=True)
    cell.fill = PatternFill("solid", fgColor=_HEADING_FILL)


def _guide(sheet: Any, cells: str, field: Field, language: Language) -> None:
    """Show the field's meaning when one of `cells` is selected, and offer its words."""
    from openpyxl.worksheet.datavalidation import DataValidation

    guide = DataValidation(sqref=cells, allow_blank=True, showInputMessage=True)
    guide.prompt = field.meaning.text(language)
    if words := offered(field, language):
        guide.type, guide.formula1 = "list", f'"{",".join(words)}"'
    sheet.add_data_validation(guide)


def offered(field: Field, language: Language) -> list[str]:
    """Return the words that a field offers to choose from."""
    if isinstance(field.kind, kinds.WordKind):
        return field.kind.offered(language)
    if isinstance(field.kind, kinds.PointKind):
        return [*POINTS, "all"] if isinstance(field.kind, kinds.PointOrAll) else [*POINTS]
    return [*_PROCEDURES] if field.name == "procedure" else []


def _worded(field: Field, value: Any, language: Language) -> object:
    if isinstance(field.kind, kinds.WordKind) and value is not None:
        return dict(zip(field.kind.words, field.kind.offered(language), strict=True))[value]
    return value.text(language) if isinstance(value, Message) else value


def _format(cells: Any, field: Field) -> None:
    from openpyxl.styles import Alignment

    cells.number_format, cells.alignment = _number_format(field), Alignment(horizontal="left")


def _number_format(field: Field) -> str:
    """Keep a spreadsheet from making 123 of the serial 00123, or a number of the subranges 4,8."""
    if isinstance(field.kind, kinds.Text | kinds.Name | kinds.Subranges):
        return "@"
    if field.name in COEFFICIENTS:
        return "0.0000000000E+00"  # a CSV file keeps only the digits that are shown
    return "yyyy-mm-dd" if isinstance(field.kind, kinds.Date) else "General"
