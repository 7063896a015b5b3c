"""Excel workbooks, `.xlsx` and `.xlsm` (ECMA-376)."""

import posixpath
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from sprtcal.sheets.cells import Cell, UnsavedFormula
from sprtcal.sheets.containers.formats import Format, number_format
from sprtcal.sheets.containers.grid import Grid
from sprtcal.sheets.containers.package import Attributes, Package, local_name
from sprtcal.sheets.containers.rich_text import Look, as_seen
from sprtcal.sheets.limits import MOST_CELL_CHARACTERS

_USUAL_WORKBOOK = "xl/workbook.xml"
_ROOT_LINKS = "_rels/.rels"
_TRUE = ("1", "true")
_DIGITS = "0123456789"
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_EMPTY_ROW = re.compile(  # one that the next row does not count on from
    rb'<row r="[^<>]*+(?:(?<=/)>|>(?:<c [^<>]*+(?<=/)>)*+</row>)(?=\s*+<row r=")'
)
_RANGE = re.compile(r"([A-Z]+)(\d+):[A-Z]+(\d+)")

_Parts = list[tuple[str, Look | None]]  # a part with no font of its own has the cell's


@dataclass(frozen=True, slots=True)
class _Shared:
    """What all the sheets of a workbook draw on."""

    strings: list[str | _Parts]
    formats: dict[str, Format]  # by style number
    struck: frozenset[str]  # the numbers of the styles that are struck through
    calculated: bool  # False if a program wrote it, with 0 for each formula's value


def workbook_part(package: Package) -> str:
    """Return the name of the part that lists the sheets; nothing if this is no such workbook."""
    links = _links(package, "") if _ROOT_LINKS in package else []
    named = (part for _, kind, part in links if kind == "officeDocument" and part.endswith(".xml"))
    for part in (*named, _USUAL_WORKBOOK):
        if part in package and _elements(package, part, "workbook")["workbook"]:
            return part
    return ""


def read_xlsx(package: Package, grid: Grid) -> None:
    """Read every worksheet into `grid`."""
    book = workbook_part(package)
    workbook = _elements(package, book, "sheet", "workbookPr", "calcPr")
    parts = sheet_parts(package)
    by_type = {kind: part for _, kind, part in _links(package, book)}
    from_1904 = any(found.get("date1904") in _TRUE for found in workbook["workbookPr"])
    shared = _Shared(
        _strings(package, by_type.get("sharedStrings", "")),
        *_styles(package, by_type.get("styles", ""), from_1904),
        not any(found.get("fullCalcOnLoad") in _TRUE for found in workbook["calcPr"]),
    )
    for sheet in workbook["sheet"]:
        grid.start_sheet(sheet["name"])
        reader = _SheetReader(grid, shared)
        package.walk(parts[sheet["name"]], reader.start, reader.end, reader.characters, _EMPTY_ROW)
        grid.end_sheet(hidden=sheet.get("state", "visible") != "visible")


def sheet_parts(package: Package) -> dict[str, str]:
    """Return the part that holds each sheet, by the sheet's name."""
    book = workbook_part(package)
    parts = {key: part for key, _, part in _links(package, book)}
    sheets = _elements(package, book, "sheet")["sheet"]
    return {sheet["name"]: parts[sheet["id"]] for sheet in sheets}


def _links(package: Package, part: str) -> list[tuple[str, str, str]]:
    """Return the id, the kind and the name of each part that `part` refers to."""
    folder, name = posixpath.split(part)
    listed = _elements(package, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    return [
        (
            link["Id"],
            posixpath.basename(link["Type"]),
            posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/"),
        )
        for link in listed["Relationship"]
    ]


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
        self.fonts: list[tuple[int, Look | None]] = []  # of each part, by where it starts

    def start_font(self, tag: str, attributes: Attributes) -> None:
        """Take in a tag that starts a part of the text, or that describes its font."""
        if tag == "r":
            self.fonts.append((len(self.text), None))
        elif self.fonts and tag in ("rPr", "strike", "vertAlign"):
            start, look = self.fonts[-1]
            look = look or Look()
            if tag == "strike":
                look = look._replace(struck=attributes.get("val", "1") in _TRUE)
            elif tag == "vertAlign":
                look = look._replace(raised=attributes.get("val") == "superscript")
            self.fonts[-1] = start, look

    def characters(self, text: str) -> None:
        # Just enough is kept of an overlong text for its cell to be refused by name.
        if self.gathering and not self.phonetic and len(self.text) <= MOST_CELL_CHARACTERS:
            self.text += text[: 8 * MOST_CELL_CHARACTERS]

    def gathered(self) -> str | _Parts:
        if not self.fonts:
            return _unescaped(self.text).strip()
        edges = pairwise([(0, None), *self.fonts, (len(self.text), None)])
        return [(_unescaped(self.text[start:end]), look) for (start, look), (end, _) in edges]


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)


def _strings(package: Package, part: str) -> list[str | _Parts]:
    strings: list[str | _Parts] = []
    reader = _TextReader()

    def start(tag: str, attributes: Attributes) -> None:
        reader.start_font(local_name(tag), attributes)
        reader.gathering = local_name(tag) == "t"
        reader.phonetic |= local_name(tag) == "rPh"

    def end(tag: str) -> None:
        reader.gathering = False
        if local_name(tag) == "si":
            strings.append(reader.gathered())
            reader.text, reader.phonetic, reader.fonts = "", False, []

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
        self.hidden = self.formula = self.inline = self.struck = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = local_name(tag)
        if tag == "c":
            self.cell, self.text = attributes, ""
            self.formula = self.phonetic = self.inline = False
            place = attributes.get("r")
            self.index = column_index(place.rstrip(_DIGITS)) if place else self.index + 1
        elif tag == "v":
            self.gathering = not self.inline
        elif tag == "t":
            self.gathering = self.inline
        elif tag == "is" and self.cell.get("t") != "s":  # it takes the place of any <v>
            self.text, self.inline, self.fonts = "", True, []
        elif tag == "row":
            self.row, self.index, self.cells = int(attributes.get("r", self.row + 1)), -1, []
            self.hidden = attributes.get("hidden") in _TRUE
        elif tag == "f":
            self.formula = True
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "mergeCell" and (merged := _RANGE.fullmatch(attributes["ref"])):
            self.grid.merge(int(merged[2]), int(merged[3]), column_index(merged[1]))
        elif self.inline:
            self.start_font(tag, attributes)

    def end(self, tag: str) -> None:
        self.gathering = False
        if ":" in tag:
            tag = local_name(tag)
        if tag == "c" and (self.text or self.formula):
            if self.index >= len(self.cells):
                self.grid.check_width(self.index + 1, self.row)
                self.cells += [""] * (self.index + 1 - len(self.cells))
            self.struck = self.cell.get("s") in self.shared.struck
            self.cells[self.index] = self._value()
            if self.struck:
                self.grid.strike(self.row)
        elif tag == "row":
            self.grid.add_row(self.row, self.cells, hidden=self.hidden)

    def _value(self) -> Cell:
        kind = self.cell.get("t", "n")
        if self.formula:
            placeholder = not self.shared.calculated and self.text in ("", "0")
            if placeholder or (not self.text and kind != "str"):
                return UnsavedFormula.UNSAVED
        if kind == "n":
            styled = self.shared.formats.get(self.cell.get("s", "0"))
            return styled(float(self.text)) if styled else float(self.text)
        if kind == "b":
            return "TRUE" if self.text in _TRUE else "FALSE"
        if kind == "s":
            text = self.shared.strings[int(self.text)]
        else:
            text = self.gathered() if self.inline else _unescaped(self.text).strip()
        if not isinstance(text, str):
            own = Look(struck=self.struck)
            text, self.struck = as_seen((part, look or own) for part, look in text)
        self.grid.check_length(len(text), self.row, self.index)
        return text


@lru_cache(maxsize=1024)
def column_index(letters: str) -> int:
    """Return 0 for column A."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a column")
    return sum((ord(c) - ord("A") + 1) * 26**power for power, c in enumerate(letters[::-1])) - 1
