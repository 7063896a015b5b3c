"""Excel workbooks, `.xlsx` and `.xlsm` (ECMA-376)."""

import posixpath
import re
from dataclasses import dataclass
from functools import lru_cache

from sprtcal.runs.cells import Cell, Formula
from sprtcal.runs.containers.formats import Format, number_format
from sprtcal.runs.containers.grid import Grid
from sprtcal.runs.containers.package import Attributes, Package, local_name
from sprtcal.runs.limits import MOST_CELL_CHARACTERS

WORKBOOK_PART = "xl/workbook.xml"

_TRUE = ("1", "true")
_DIGITS = "0123456789"
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*+(?:(?<=/)>|>(?:<c [^<>]*+(?<=/)>)*+</row>)')
_RANGE = re.compile(r"([A-Z]+)(\d+):[A-Z]+(\d+)")


@dataclass(frozen=True, slots=True)
class _Shared:
    """What all the sheets of a workbook draw on."""

    strings: list[str]
    formats: dict[str, Format]  # by style number
    struck: frozenset[str]  # the numbers of the styles that are struck through
    calculated: bool  # False if a program wrote it, with 0 for each formula's value


def read_xlsx(package: Package, grid: Grid) -> None:
    """Read every worksheet into `grid`."""
    workbook = _elements(package, WORKBOOK_PART, "sheet", "workbookPr", "calcPr")
    links = _elements(package, "xl/_rels/workbook.xml.rels", "Relationship")["Relationship"]
    parts = {link["Id"]: _part(link) for link in links}
    by_type = {posixpath.basename(link["Type"]): _part(link) for link in links}
    from_1904 = any(found.get("date1904") in _TRUE for found in workbook["workbookPr"])
    shared = _Shared(
        _strings(package, by_type.get("sharedStrings", "")),
        *_styles(package, by_type.get("styles", ""), from_1904),
        not any(found.get("fullCalcOnLoad") in _TRUE for found in workbook["calcPr"]),
    )
    for sheet in workbook["sheet"]:
        grid.start_sheet(sheet["name"])
        reader = _SheetReader(grid, shared)
        package.walk(parts[sheet["id"]], reader.start, reader.end, reader.characters, _EMPTY_ROW)
        grid.end_sheet(hidden=sheet.get("state", "visible") != "visible")


def _part(link: Attributes) -> str:
    return posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")


def _elements(package: Package, part: str, *tags: str) -> dict[str, list[Attributes]]:
    found: dict[str, list[Attributes]] = {tag: [] for tag in tags}

    def start(tag: str, attributes: Attributes) -> None:
        if local_name(tag) in found:
            found[local_name(tag)].append({local_name(k): v for k, v in attributes.items()})

    package.walk(part, start)
    return found


def _styles(
    package: Package, part: str, from_1904: bool
) -> tuple[dict[str, Format], frozenset[str]]:
    """Return the number formats by style, and the styles that are struck through."""
    codes: dict[str, str] = {}
    format_ids: list[str] = []
    fonts: list[bool] = []  # whether each is struck through
    struck: set[str] = set()
    section = ""

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal section
        name = local_name(tag)
        if name in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = name
        elif (section, name) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"][:255]
        elif (section, name) == ("fonts", "font"):
            fonts.append(False)
        elif (section, name) == ("fonts", "strike"):
            fonts[-1] = attributes.get("val", "1") in _TRUE
        elif (section, name) == ("cellXfs", "xf"):
            font = int(attributes.get("fontId", 0))
            if font < len(fonts) and fonts[font]:
                struck.add(str(len(format_ids)))
            format_ids.append(attributes.get("numFmtId", "0"))

    if part in package:
        package.walk(part, start)
    by_id = {i: number_format(int(i), codes.get(i, ""), from_1904=from_1904) for i in {*format_ids}}
    formats = {str(style): found for style, i in enumerate(format_ids) if (found := by_id[i])}
    return formats, frozenset(struck)


class _TextReader:
    """Gathers the text of one string or cell, without its phonetic guide."""

    def __init__(self) -> None:
        self.text = ""
        self.gathering = self.phonetic = False

    def characters(self, text: str) -> None:
        # Just enough is kept of an overlong text for its cell to be refused by name.
        if self.gathering and not self.phonetic and len(self.text) <= MOST_CELL_CHARACTERS:
            self.text += text[: 8 * MOST_CELL_CHARACTERS]

    def unescaped(self) -> str:
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), self.text).strip()


def _strings(package: Package, part: str) -> list[str]:
    strings: list[str] = []
    reader = _TextReader()

    def start(tag: str, _: Attributes) -> None:
        reader.gathering = local_name(tag) == "t"
        reader.phonetic |= local_name(tag) == "rPh"

    def end(tag: str) -> None:
        reader.gathering = False
        if local_name(tag) == "si":
            strings.append(reader.unescaped())
            reader.text, reader.phonetic = "", False

    if part in package:
        package.walk(part, start, end, reader.characters)
    return strings


class _SheetReader(_TextReader):
    """The XML handlers for one worksheet."""

    def __init__(self, grid: Grid, shared: _Shared) -> None:
        super().__init__()
        self.grid, self.shared = grid, shared
        self.row, self.index = 0, -1
        self.cells: list[Cell] = []
        self.cell: Attributes = {}
        self.hidden = self.formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = local_name(tag)
        if tag == "c":
            self.cell, self.text = attributes, ""
            self.formula = self.phonetic = False
            place = attributes.get("r")
            self.index = _column_index(place.rstrip(_DIGITS)) if place else self.index + 1
        elif tag in ("v", "t"):
            self.gathering = True
        elif tag == "row":
            self.row, self.index, self.cells = int(attributes.get("r", self.row + 1)), -1, []
            self.hidden = attributes.get("hidden") in _TRUE
        elif tag == "f":
            self.formula = True
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "mergeCell" and (merged := _RANGE.fullmatch(attributes["ref"])):
            self.grid.merge(int(merged[2]), int(merged[3]), _column_index(merged[1]))

    def end(self, tag: str) -> None:
        self.gathering = False
        if ":" in tag:
            tag = local_name(tag)
        if tag == "c" and (self.text or self.formula):
            if self.index >= len(self.cells):
                self.grid.check_width(self.index + 1, self.row)
                self.cells += [""] * (self.index + 1 - len(self.cells))
            self.cells[self.index] = self._value()
            if self.shared.struck and self.cell.get("s") in self.shared.struck:
                self.grid.strike(self.row)
        elif tag == "row":
            self.grid.add_row(self.row, self.cells, hidden=self.hidden)

    def _value(self) -> Cell:
        kind = self.cell.get("t", "n")
        if self.formula:
            placeholder = not self.shared.calculated and self.text in ("", "0")
            if placeholder or (not self.text and kind != "str"):
                return Formula.UNSAVED
        if kind == "n":
            styled = self.shared.formats.get(self.cell.get("s", "0"))
            return styled(float(self.text)) if styled else float(self.text)
        if kind == "b":
            return "TRUE" if self.text in _TRUE else "FALSE"
        text = self.shared.strings[int(self.text)] if kind == "s" else self.unescaped()
        self.grid.check_length(len(text), self.row, self.index)
        return text


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a column")
    return sum((ord(c) - ord("A") + 1) * 26**power for power, c in enumerate(letters[::-1])) - 1
