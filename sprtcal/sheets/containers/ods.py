"""OpenDocument spreadsheets, `.ods`."""

import re

from sprtcal.sheets.cells import Cell, UnsavedFormula
from sprtcal.sheets.containers.formats import elapsed, is_code_prefix, percentage, with_affixes
from sprtcal.sheets.containers.grid import Grid
from sprtcal.sheets.containers.package import Attributes, Package
from sprtcal.sheets.containers.rich_text import Look, as_seen

CONTENT_PART = "content.xml"

_CELLS = ("table:table-cell", "table:covered-table-cell")
_MANIFEST_PART, _STYLES_PART = "META-INF/manifest.xml", "styles.xml"
_ASIDES = ("office:annotation", "draw:", "dr3d:", "table:shapes", "table:content-validations")
_SPACES = ("text:s", "text:tab", "text:line-break")
_AFFIXED = re.compile(r"(\D*?)[-−]?(\d(?:[\d.,'\s]*\d)?(?:E[-+]\d+)?)(\D*)")
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_STROKES = ("style:text-line-through-style", "style:text-line-through-type")
_MOST_DIVISORS = 10
_SECONDS = (86_400, 3600, 60, 1)


def is_encrypted_ods(package: Package) -> bool:
    """Tell whether the package needs a password."""
    tags: set[str] = set()
    if _MANIFEST_PART in package:
        package.walk(_MANIFEST_PART, lambda tag, _: tags.add(tag))
    return "manifest:encryption-data" in tags


def read_ods(package: Package, grid: Grid) -> None:
    """Read every sheet into `grid`."""
    reader = _ContentReader(grid)
    if _STYLES_PART in package:
        package.walk(_STYLES_PART, reader.styles.start, reader.styles.end)
    package.walk(CONTENT_PART, reader.start, reader.end, reader.characters)


class _Styles:
    """The styles by name, as far as they change what a cell means."""

    def __init__(self) -> None:
        self._name = ""
        self._fonts: dict[str, dict[str, bool]] = {}  # only what each style says of a `Look`
        self.hidden: set[str] = set()
        self.divisors = {1.0}  # by which some format scales its number

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("style:style", "style:default-style"):
            self._name = attributes.get("style:name", "")
            parent = self._fonts.get(attributes.get("style:parent-style-name", ""), {})
            self._fonts[self._name] = parent.copy()
        elif attributes.get("table:display") == "false":
            self.hidden.add(self._name)
        elif "number:display-factor" in attributes and len(self.divisors) < _MOST_DIVISORS:
            self.divisors.add(float(attributes["number:display-factor"]) or 1.0)
        elif tag == "style:text-properties" and self._name:
            font = self._fonts[self._name]
            if strokes := [attributes[name] for name in _STROKES if name in attributes]:
                font["struck"] = "none" not in strokes
            if position := attributes.get("style:text-position"):
                font["raised"] = bool(re.match("super|[1-9]", position))

    def end(self, tag: str) -> None:
        if tag == "style:style":
            self._name = ""

    def look(self, name: str, around: Look) -> Look:
        """Return the look of text in the style `name`, inside text that looks like `around`."""
        font = self._fonts.get(name)
        return around._replace(**font) if font else around


class _ContentReader:
    """The XML handlers for all the sheets."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.styles = _Styles()
        self.looks = [Look()]  # the cell's, then those of the spans that are open
        self.parts: list[tuple[str, Look]] = []
        self.table: Attributes = {}
        self.row: Attributes = {}
        self.cell: Attributes = {}
        self.number, self.index = 1, 0
        self.cells: list[Cell] = []
        self.text = ""
        self.gathering = self.paragraph_seen = False
        self.aside_depth = 0  # inside a comment, a drawing or a drop-down's prompt

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.aside_depth or tag.startswith(_ASIDES):
            self.aside_depth += 1
        elif tag in _CELLS:
            self.cell, self.text, self.paragraph_seen = attributes, "", False
            self.parts = []
            self.looks = [self.styles.look(attributes.get("table:style-name", ""), Look())]
        elif tag == "text:span":
            style = attributes.get("text:style-name", "")
            self.looks.append(self.styles.look(style, self.looks[-1]))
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
        else:
            self.styles.start(tag, attributes)

    def characters(self, text: str) -> None:
        if self.gathering and not self.aside_depth:
            self.text += text
            self.parts.append((text, self.looks[-1]))
            self.grid.check_length(len(self.text), self.number, self.index)

    def end(self, tag: str) -> None:
        if self.aside_depth:
            self.aside_depth -= 1
        elif tag == "text:p":
            self.gathering = False
        elif tag == "text:span":
            self.looks.pop()
        elif tag in _CELLS:
            text, struck = self._seen()
            self._end_cell(self._value(text) if tag == "table:table-cell" else "", struck)
        elif tag == "table:table-row":
            self._end_row()
        elif tag == "table:table":
            self.grid.end_sheet(hidden=self.table.get("table:style-name") in self.styles.hidden)
        else:
            self.styles.end(tag)

    def _seen(self) -> tuple[str, bool]:
        if len(self.parts) > 1:
            return as_seen(self.parts)
        return self.text.strip(), (self.parts[0][1] if self.parts else self.looks[0]).struck

    def _end_cell(self, value: Cell, struck: bool) -> None:
        repeats = _count(self.cell, "table:number-columns-repeated")
        if value != "":
            self.grid.check_width(self.index + repeats, self.number)
            self.cells += [""] * (self.index - len(self.cells)) + [value] * repeats
            if struck:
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

    def _value(self, text: str) -> Cell:
        kind = self.cell.get("office:value-type")
        if self.cell.get("calcext:value-type") == "error" or text.startswith("#"):
            return text or "#VALUE!"
        if kind in ("float", "currency"):
            return self._number(float(self.cell["office:value"]), text)
        if kind == "percentage":
            return percentage(float(self.cell["office:value"]))
        if kind == "date":
            return self.cell["office:date-value"].replace("T", " ")
        if kind == "time" and (time := _DURATION.fullmatch(self.cell["office:time-value"])):
            return elapsed(sum(float(n) * s for n, s in zip(time.groups(0), _SECONDS, strict=True)))
        if kind == "boolean":
            return self.cell["office:boolean-value"].upper()
        if (stored := self.cell.get("office:string-value")) and text == self.text.strip():
            self.grid.check_length(len(stored), self.number, self.index)
            return stored.strip()
        unsaved = "table:formula" in self.cell and kind is None and not self.paragraph_seen
        return UnsavedFormula.UNSAVED if unsaved else text

    def _number(self, number: float, text: str) -> Cell:
        """Return the number in full, with what its `text` shows around it."""
        before, digits, after = found.groups() if (found := _AFFIXED.fullmatch(text)) else [""] * 3
        if (before or after) and (
            affixed := with_affixes(before, number / self._divisor(digits, number), after)
        ):
            return affixed
        if not (number.is_integer() and digits.isdigit()):
            return number
        if is_code_prefix(before + "-" * text.startswith(f"{before}-")):
            return text
        return digits if number >= 0 and re.fullmatch(r"0\d+", digits) else number

    def _divisor(self, digits: str, number: float) -> float:
        """Return 1000 if `digits` show the number in thousands, as in 25 kΩ; usually 1."""
        if len(self.styles.divisors) == 1:
            return 1.0
        decimal = re.sub(r"[.,](?=.*[.,])|['\s]", "", digits).replace(",", ".")
        return min(self.styles.divisors, key=lambda each: abs(abs(number) / each - float(decimal)))


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
