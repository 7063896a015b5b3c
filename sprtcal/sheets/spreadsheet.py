"""Rows as a workbook or a CSV file. Text stays text: only a `Formula` is ever calculated."""

import csv
import datetime as dt
import io
import math
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple

MOST_ROWS = 1_048_576  # of an Excel sheet

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_A_SHEET_NAME = re.compile(r"[\\/*?:\[\]']")
_LOOKS_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_NARROWEST, _WIDEST = 9, 60
_ROWS_MEASURED = 5000  # for the widths; a longer table is not centred, which would be slow
_LABEL = 12  # the most letters of a text that is centred
_LINE_HEIGHT, _TALLEST = 15, 409  # points
_OUTPUT = "sprtcal output"  # a workbook's category
_PROPERTIES_BYTES = 10_000


@dataclass(frozen=True, slots=True)
class Formula:
    """A live formula, without its leading `=`. It must hold no text of a user's."""

    text: str


@dataclass(frozen=True, slots=True)
class InputNumber:
    """A number that formulas start from. It is coloured, as one that may be changed."""

    value: float


Value = str | float | dt.date | dt.time | dt.timedelta | Formula | InputNumber | None


@dataclass(frozen=True, slots=True)
class OutputColumn:
    """A heading, and how the numbers below it are shown, such as `0.000`. They keep all digits."""

    heading: str
    number_format: str = ""


@dataclass(frozen=True, slots=True)
class OutputSheet:
    """A table. Each of `notes` takes a row above the headings, and a blank row follows them."""

    name: str
    columns: Sequence[OutputColumn | str]
    rows: Iterable[Sequence[Value]]  # read once, so a long table need not be in memory
    notes: Sequence[str] = ()


def first_row(notes: int) -> int:
    """Return the number of the first row of values, on a sheet with that many notes."""
    return notes + 3 if notes else 2


def csv_bytes(rows: Iterable[Sequence[Value]]) -> bytes:
    """Return the rows as UTF-8 CSV with a byte-order mark, which Excel needs to read it so.

    Text that a spreadsheet program would run as a formula gets a leading apostrophe.
    """
    text = io.StringIO()
    csv.writer(text).writerows([_csv_value(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def csv_field(text: str, separator: str) -> str:
    """Return text as one cell of a file with that separator, guarded as `csv_bytes` guards it."""
    safe = csv_bytes([[text, ""]]).decode("utf-8-sig").removesuffix(",\r\n")
    return f'"{safe}"' if separator in safe and not safe.startswith('"') else safe


def xlsx_bytes(sheets: Iterable[OutputSheet]) -> bytes:
    """Return the sheets as a workbook, with the headings frozen and the columns wide enough."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator, book.properties.category = "sprtcal", _OUTPUT
    for sheet in sheets:
        _write(sheet, book.create_sheet(_NOT_IN_A_SHEET_NAME.sub("_", sheet.name)[:31]))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _csv_value(value: Value) -> Value:
    if isinstance(value, str) and _LOOKS_LIKE_A_FORMULA.match(value):
        return value if _NUMBER.fullmatch(value) else f"'{value}"
    if isinstance(value, dt.date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value


class _Look(NamedTuple):
    """How the cells of one column are shown."""

    number_format: str = ""
    width: int = _WIDEST
    centred: bool = False


def _write(sheet: OutputSheet, page: Any) -> None:
    columns = [
        each if isinstance(each, OutputColumn) else OutputColumn(each) for each in sheet.columns
    ]
    rows = iter(sheet.rows)
    sample = list(islice(rows, _ROWS_MEASURED))
    looks = [_look(column, index, sample) for index, column in enumerate(columns)]
    headings, top = [column.heading for column in columns], first_row(len(sheet.notes))
    _set_up(page, looks, top)
    for note in sheet.notes:
        page.append([_styled(page, note, "note")])
    if sheet.notes:
        page.append([])
    _make_room(page, top - 1, headings, looks)
    page.append([_styled(page, heading, "heading") for heading in headings])
    for number, row in enumerate(chain(sample, rows), start=top):
        looks += [_Look()] * (len(row) - len(looks))
        _make_room(page, number, row, looks)
        page.append([_cell(page, value, look) for value, look in zip(row, looks, strict=False)])


def _look(column: OutputColumn, index: int, sample: Sequence[Sequence[Value]]) -> _Look:
    """Centre a column of short labels, which would otherwise run into the numbers beside it."""
    values = [row[index] for row in sample if index < len(row)]
    needed = max((_value_width(value, column.number_format) for value in values), default=0)
    heading = _text_width(column.heading)
    width = min(max(_NARROWEST, min(heading, 10 + heading // 5), needed), _WIDEST)
    labels = needed <= _LABEL and all(isinstance(v, str | int | dt.date | None) for v in values)
    return _Look(column.number_format, width, labels and len(sample) < _ROWS_MEASURED)


def _set_up(page: Any, looks: Sequence[_Look], top: int) -> None:
    from openpyxl.utils import get_column_letter

    for index, look in enumerate(looks, start=1):
        page.column_dimensions[get_column_letter(index)].width = look.width + 3
    page.freeze_panes = f"A{top}"
    page.print_title_rows = f"{top - 1}:{top - 1}"
    page.oddHeader.left.text, page.oddFooter.right.text = "&A", "&P / &N"  # its name; the page
    page.page_setup.orientation = "landscape"
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.fitToHeight = 0


def _make_room(page: Any, number: int, row: Sequence[Value], looks: Sequence[_Look]) -> None:
    """Heighten a row whose text wraps; not every program does so by itself."""
    texts = (pair for pair in zip(row, looks, strict=False) if isinstance(pair[0], str))
    lines = max((_text_width(str(text)) / look.width for text, look in texts), default=0)
    if lines > 1:
        page.row_dimensions[number].height = min(_LINE_HEIGHT * math.ceil(lines + 0.2), _TALLEST)


def _value_width(value: Value, number_format: str) -> int:
    if isinstance(value, float | Formula | InputNumber):
        return len(number_format) + 3 if number_format else 11
    return 0 if value is None else _text_width(str(value))


def _text_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _cell(page: Any, value: Value, look: _Look) -> Any:
    """Return a plain value where that will do, since a styled cell is slow to write."""
    if value is None or value == "" or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if isinstance(value, dt.datetime) and value.tzinfo:  # Excel has no time zones
        value = value.isoformat()
    if isinstance(value, InputNumber):
        return _styled(page, value.value, "input", look.number_format)
    if isinstance(value, str):
        plain = len(value) <= _WIDEST // 2 and value.isprintable() and value[0] not in "=#"
    else:
        plain = not (look.number_format or isinstance(value, Formula))
    if plain and not look.centred:
        return value
    style = "centred" if look.centred else "text" if isinstance(value, str) else "number"
    return _styled(page, value, style, look.number_format)


def _styled(page: Any, value: Value, style: str, number_format: str = "") -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, str):
        cell = WriteOnlyCell(page, _NOT_IN_XML.sub("\ufffd", value))
        cell.data_type = "s"  # or else "=…" is a formula, and "#N/A" an error
    else:
        cell = WriteOnlyCell(page, f"={value.text}" if isinstance(value, Formula) else value)
    for name, setting in _styles().get(style, {}).items():
        setattr(cell, name, setting)
    if number_format:
        cell.number_format = number_format
    return cell


@cache
def _styles() -> dict[str, dict[str, Any]]:
    from openpyxl.styles import Alignment, Font, PatternFill

    return {
        "heading": {
            "font": Font(name="Calibri", size=11, bold=True),
            "fill": PatternFill("solid", fgColor="DDE5EE"),
            "alignment": Alignment(wrap_text=True, horizontal="center", vertical="center"),
        },
        "note": {"font": Font(name="Calibri", size=11, color="555555")},
        "text": {"alignment": Alignment(wrap_text=True)},
        "centred": {"alignment": Alignment(horizontal="center")},
        "input": {"font": Font(name="Calibri", size=11, color="0000FF")},
    }


def is_own_output(data: bytes) -> bool:
    """Return whether `data` is a workbook that was written here, whatever its sheets resemble."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book, book.open("docProps/core.xml") as core:
            return _OUTPUT.encode() in core.read(_PROPERTIES_BYTES)
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError):
        return False
