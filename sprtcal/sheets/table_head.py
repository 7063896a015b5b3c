"""Finding a table's columns, and their units, by its headings. Every reader does it this way."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, TypeVar

from sprtcal.sheets.cells import Cell, Row, Sheet, shown
from sprtcal.sheets.names import name_key
from sprtcal.sheets.numbers import is_number, tidy
from sprtcal.units import usual_unit

T = TypeVar("T")

MOST_TITLE_ROWS = 200  # above the headings
MOST_UNIT_ROWS = 3  # under them
CURRENT = r"(?:I ?= ?)?(√\d+(?: ?[mμu]?A)?|\d+(?:[.,]\d+)? ?[mμu]A)"
COVERAGE = r"k ?= ?(\d+(?:[.,]\d+)?)"
_ENDINGS = (
    re.compile(r"(.+?) ?[(\[【]([^()\[\]]*)[)\]】]"),
    re.compile(r"(.+?) ?[(\[](.*\(.*)[)\]]"),  # nested, as in "s (kJ/(kg K))"
    re.compile(rf"(.+?)(?:[ _@,]|\bat\b)*(?<![\d.√])({CURRENT}|{COVERAGE})", re.IGNORECASE),
    re.compile(r"(.+?) ?/ ?([^/]+)"),
)
_LAST_WORD = re.compile(
    r"(.+?)(?: in |[ _,]+|(?<=[\u4e00-\u9fff])|(?=[°%Ω]))((?:deg ?|° ?)?[^\s_,\u4e00-\u9fff]+)",
    re.IGNORECASE,
)
_LEADING_CURRENT = re.compile(rf"{CURRENT}[ 时]*(.+)", re.IGNORECASE)
NO_READING = re.compile(  # what a meter writes in the place of a number
    r"[-+]?(over ?(load|flow|range)|OVLD|OVER|O\.?L\.?|OPEN|超量程|过载|溢出)", re.IGNORECASE
)
_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|count|mean|median|average|avg|range|min(imum)?|max(imum)?"
    r"|sd|(std?\.?|standard) ?dev(iation)?)( values?| r| resistance| of .{1,30})?"
    r"|合计|总计|小计|(平均|最大|最小)(值|电阻)?|均值|极差|标准偏?差",
    re.IGNORECASE,
)
_DECIMAL = re.compile(r"[-+]?\d+[.,]\d+(?:[eE][-+]?\d+)?")
_MOMENT = re.compile(r"\d{1,2}:\d\d|\d[-/.年]\d{1,2}[-/.月]\d")
_ALIKE = 0.75  # the share of its cells by which a row is known for one of data
_LONGEST_HEADING = 100
_MOST_NOTES = 3


@dataclass(frozen=True, slots=True)
class TableHead(Generic[T]):
    """A row of headings, joined with the units under them, and what its columns hold."""

    sheet: Sheet
    row: Row
    last_row: int  # the number of the last row of units, or else its own
    columns: dict[int, T]  # by index, from 0

    def heading(self, index: int) -> str:
        """Return a column's heading."""
        return shown(self.row.cell(index))


@lru_cache(maxsize=1024)
def is_summary(cell: Cell) -> bool:
    """Tell whether the cell labels a row of totals or means."""
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(cell.rstrip(".:：")))


def find_head(sheets: Sequence[Sheet], meaning: Callable[[str], T | None]) -> TableHead[T] | None:
    """Return the row with the most meanings; of equals the widest, as a title may share a word."""
    found = []
    for order, sheet in enumerate(sheets):
        for place, row in enumerate(sheet.rows[:MOST_TITLE_ROWS]):
            meant = ((i, meaning(shown(cell))) for i, cell in row.filled() if not is_number(cell))
            columns = {index: thing for index, thing in meant if thing is not None}
            if columns and not any(_DECIMAL.fullmatch(shown(cell)) for cell in row.cells):
                rank = (len(set(columns.values())), -order, len(row.filled()), -place)
                found.append((rank, sheet, place, columns))
    if not found:
        return None
    _, sheet, place, columns = max(found, key=lambda each: each[0])
    return _with_units(sheet, place, columns)


def head_by_shape(sheets: Sequence[Sheet]) -> TableHead[None]:
    """Return the headings above the first row that looks like data. There may be none: row 0."""
    sheet = next((s for s in sheets if any("number" in _shape(r) for r in _first(s))), sheets[0])
    shapes = [_shape(row) for row in _first(sheet)]
    usual = max(reversed(shapes), key=lambda shape: shape.count("number"), default=[])
    first = next((place for place, shape in enumerate(shapes) if _is_like(shape, usual)), 1)
    above = range(first - 1, max(first - 2 - MOST_UNIT_ROWS, -1), -1) if shapes else ()
    for place in above:
        filled = [shown(cell) for _, cell in sheet.rows[place].filled()]
        if all(map(is_unit, filled)) and place > 0 and "number" not in shapes[place]:
            continue
        if len(filled) > min(1, len(usual) - usual.count("") - 1):
            return _with_units(sheet, place, dict.fromkeys(range(len(sheet.rows[place].cells))))
        break
    return TableHead(sheet, Row(0, []), sheet.rows[first - 1].number if above else 0, {})


def _first(sheet: Sheet) -> Sequence[Row]:
    return sheet.rows[:MOST_TITLE_ROWS]


def _shape(row: Row) -> list[str]:
    return [_kind(cell) for cell in row.cells]


def _kind(cell: Cell) -> str:
    text = shown(cell)
    if _MOMENT.search(text):
        return "moment"
    has_no_reading = NO_READING.fullmatch(text) or text.lower() == "nan"
    return "number" if is_number(cell) or has_no_reading else "word" if text else ""


def _is_like(shape: Sequence[str], usual: Sequence[str]) -> bool:
    """A blank cell is like any other, so that a first sample that is missing is still one."""
    pairs = [(own, kind) for own, kind in zip(shape, usual, strict=False) if own and kind]
    enough = len(pairs) * 2 >= len(usual) - list(usual).count("")
    is_data = any(own != "word" for own, _ in pairs)
    return enough and is_data and sum(a == b for a, b in pairs) >= _ALIKE * len(pairs)


def _with_units(sheet: Sheet, place: int, columns: dict[int, T]) -> TableHead[T]:
    row = sheet.rows[place]
    last_row = row.number
    for under in sheet.rows[place + 1 : place + 1 + MOST_UNIT_ROWS]:
        if any(map(is_number, under.cells)):
            break
        if any(is_unit(shown(under.cell(index))) for index in columns):
            cells = [_with_unit(cell, shown(under.cell(i))) for i, cell in enumerate(row.cells)]
            row, last_row = Row(row.number, cells), under.number
    return TableHead(sheet, row, last_row, columns)


def readings_of(
    heading: str, translated: Callable[[str], str] = str
) -> Iterator[tuple[str, list[str]]]:
    """Yield each way to read a heading as a name and the notes after it, the longest name first."""
    notes: list[str] = []
    while len(notes) <= _MOST_NOTES and len(heading) <= _LONGEST_HEADING:
        heading = translated(heading)
        yield heading, notes
        name, note = split_heading(heading)
        if name == heading:
            return
        heading, notes = name, [*notes, note]


@lru_cache(maxsize=1024)
def split_heading(text: str) -> tuple[str, str]:
    """Return a heading's name and what follows it, as in "Depth (cm)", "Depth/cm" or "depth_cm"."""
    text = tidy(text).rstrip(":*. ")
    if len(text) > _LONGEST_HEADING:
        return text, ""
    if name_key(text) == "%rh":
        return "RH", "%"
    for pattern in _ENDINGS:
        if match := pattern.fullmatch(text):
            return match[1], match[2].strip()
    if (match := _LAST_WORD.fullmatch(text)) and match[2] != "1" and usual_unit(match[2]):
        return match[1], match[2]
    match = _LEADING_CURRENT.fullmatch(text)
    return (match[2], match[1]) if match else (text, "")


def is_unit(text: str) -> bool:
    """Tell whether a cell under a heading gives its unit, or its coverage factor."""
    note = re.split("[,;(]", text.strip("()[]/ "))[0].strip()
    return bool(note and usual_unit(note)) or bool(re.fullmatch(COVERAGE, note))


def _with_unit(heading: Cell, under: str) -> Cell:
    unit = under[1:-1] if re.fullmatch(r"[(\[].*[)\]]", under) else under.lstrip("/ ")
    is_new = is_unit(under) and unit != split_heading(shown(heading))[1]
    return f"{shown(heading)} ({unit})" if is_new else heading
