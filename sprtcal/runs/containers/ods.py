"""OpenDocument spreadsheets, `.ods`."""

import re

from sprtcal.runs.cells import Cell, Formula
from sprtcal.runs.containers.formats import is_unit, percentage, with_unit
from sprtcal.runs.containers.grid import Grid
from sprtcal.runs.containers.package import Attributes, Package

CONTENT_PART = "content.xml"

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes",
           "table:content-validations")  # fmt: skip
_SPACES = ("text:s", "text:tab", "text:line-break")
_UNIT_AFTER = re.compile(r"[-\d.,]+(\D+)")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def read_ods(package: Package, grid: Grid) -> None:
    """Read every sheet into `grid`."""
    reader = _ContentReader(grid)
    package.walk(CONTENT_PART, reader.start, reader.end, reader.characters)


class _ContentReader:
    """The XML handlers for all the sheets."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.style, self.hidden_styles = "", set[str]()
        self.struck_styles: set[str] = set()
        self.table: Attributes = {}
        self.row: Attributes = {}
        self.cell: Attributes = {}
        self.number, self.index = 1, 0
        self.cells: list[Cell] = []
        self.text = ""
        self.gathering = self.paragraph_seen = False
        self.aside_depth = 0  # inside a comment, a drawing or a drop-down's prompt

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.aside_depth or tag in _ASIDES:
            self.aside_depth += 1
        elif tag in _CELLS:
            self.cell, self.text, self.paragraph_seen = attributes, "", False
        elif tag == "text:p":
            self.gathering = self.paragraph_seen = True
            self.characters("\n" if self.text else "")
        elif tag in _SPACES:
            self.characters(" ")
        elif tag == "table:table-row":
            self.row, self.index, self.cells = attributes, 0, []
        elif tag == "table:table":
            self.table, self.number = attributes, 1
            self.grid.start_sheet(attributes.get("table:name", ""))
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self.struck_styles.add(self.style)

    def characters(self, text: str) -> None:
        if self.gathering and not self.aside_depth:
            self.text += text
            self.grid.check_length(len(self.text), self.number, self.index)

    def end(self, tag: str) -> None:
        if self.aside_depth:
            self.aside_depth -= 1
        elif tag == "text:p":
            self.gathering = False
        elif tag in _CELLS:
            self._end_cell(self._value() if tag == "table:table-cell" else "")
        elif tag == "table:table-row":
            self._end_row()
        elif tag == "table:table":
            self.grid.end_sheet(hidden=self.table.get("table:style-name") in self.hidden_styles)

    def _end_cell(self, value: Cell) -> None:
        repeats = _count(self.cell, "table:number-columns-repeated")
        if value != "":
            self.grid.check_width(self.index + repeats, self.number)
            self.cells += [""] * (self.index - len(self.cells)) + [value] * repeats
            if self.cell.get("table:style-name") in self.struck_styles:
                self.grid.strike(self.number)
            height = _count(self.cell, "table:number-rows-spanned")
            self.grid.merge(self.number, self.number + height - 1, self.index)
        self.index += repeats

    def _end_row(self) -> None:
        repeats = _count(self.row, "table:number-rows-repeated")
        hidden = self.row.get("table:visibility", "visible") != "visible"
        for number in range(self.number, self.number + repeats) if self.cells else ():
            self.grid.add_row(number, self.cells.copy(), hidden=hidden)
        self.number += repeats

    def _value(self) -> Cell:
        kind, text = self.cell.get("office:value-type"), self.text.strip()
        if self.cell.get("calcext:value-type") == "error" or text.startswith("#"):
            return text or "#VALUE!"
        if kind in ("float", "currency"):
            number = float(self.cell["office:value"])
            if (unit := _UNIT_AFTER.fullmatch(text)) and is_unit(unit[1]):
                return with_unit(unit[1], number) if _shows(text, number) else number
            return text if number.is_integer() and re.fullmatch(r"0\d+", text) else number
        if kind == "percentage":
            return percentage(float(self.cell["office:value"]))
        if kind == "date":
            return self.cell["office:date-value"].replace("T", " ")
        if kind == "time" and (time := _DURATION.fullmatch(self.cell["office:time-value"])):
            return ":".join(time.groups())
        if kind == "boolean":
            return self.cell["office:boolean-value"].upper()
        unsaved = "table:formula" in self.cell and kind is None and not self.paragraph_seen
        return Formula.UNSAVED if unsaved else text


def _shows(text: str, number: float) -> bool:
    """Tell whether `text` is the number rounded, and not scaled to thousands."""
    shown = re.match(r"-?\d+([.,]\d+)?", text)
    return shown is not None and abs(float(shown[0].replace(",", ".")) - number) <= 0.5


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
