"""A workbook's formulas, when a cell is typed over.

sprtcal calculates none: it reads the value that was saved with each. So whatever was computed from
that cell must lose its saved value, or a stale number would be read as if it were sound.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.sax.saxutils import escape, unescape

from sprtcal.errors import Location
from sprtcal.sheets.containers.grid import LAST_COLUMN, Grid
from sprtcal.sheets.containers.package import Package
from sprtcal.sheets.containers.xlsx import column_index, sheet_parts, workbook_part
from sprtcal.sheets.containers.xlsx_editing import cells_in, is_xlsx
from sprtcal.sheets.spreadsheet import MOST_ROWS

_FORMULA = re.compile(r"<(\w+:|)f\b([^>]*?)(?:/>|>([^<]*)</\1f>)")
_VALUE = re.compile(r"""<(\w+:|)v\b[^>]*?(?:/>|>[^<]*</\1v>)|\st=["']str["']""")
_ATTRIBUTE = re.compile(r"""(\w+)=["']([^"']*)""")
_NAME = re.compile(r"""<(?:\w+:)?definedName\b[^>]*?\sname=["']([^"']+)[^>]*>([^<]*)""")
_QUOTED = re.compile(r"""('(?:[^']|'')*')|"[^"]*\"""")
_OPERAND = re.compile(r"(?:('(?:[^']|'')+'|[\w.:]+)!)?([\w.$:\\]+)(\(|\[)?")
_CORNER = re.compile(r"([A-Z]{0,3})(\d{0,7})")
_INDIRECT = ("INDIRECT", "OFFSET")
_ENTITIES = {"&quot;": '"', "&apos;": "'"}


class _Area(NamedTuple):
    """Some cells of a sheet, or with no `sheet`, of any."""

    sheet: str = ""
    rows: range = range(MOST_ROWS + 1)
    columns: range = range(LAST_COLUMN + 1)

    def meets(self, other: "_Area") -> bool:
        pairs = ((self.rows, other.rows), (self.columns, other.columns))
        overlap = all(a.start < b.stop and b.start < a.stop for a, b in pairs)
        return overlap and self.sheet in ("", other.sheet)


class _Formula(NamedTuple):
    sheet: str
    span: tuple[int, int]  # of its cell in the sheet's XML
    text: str
    fills: _Area  # its own cell, or all those of an array
    shared: bool


def ready_to_type_over(data: bytes, place: Location) -> tuple[bytes, str]:
    """Return the file with no value that rests on the cell, and the cell's own formula."""
    if not is_xlsx(data):
        return data, ""
    package = Package(data, Grid(place.file))
    parts = {part.lower(): sheet for sheet, part in sheet_parts(package).items()}
    with zipfile.ZipFile(io.BytesIO(data)) as old:
        contents = {info: old.read(info) for info in old.infolist()}
    by_name = {info.filename.replace("\\", "/").lower(): info for info in contents}
    xml = {sheet: contents[by_name[p]].decode() for p, sheet in parts.items() if p in by_name}
    formulas = [each for sheet, text in xml.items() for each in _formulas(sheet, text)]
    if not formulas:
        return data, ""
    names: dict[str, str] = {}
    for name, text in _NAME.findall(contents[by_name[workbook_part(package).lower()]].decode()):
        names[name.upper()] = f"{names.get(name.upper(), '')},{unescape(text, _ENTITIES)}"
    target = _area(place.sheet, place.cell) or _Area()
    stale = _resting_on(target, formulas, names)
    for part, sheet in parts.items():
        if own := [each for each in formulas if each.sheet == sheet]:
            contents[by_name[part]] = _rewritten(xml[sheet], own, stale).encode()
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as new:
        for info, content in contents.items():
            new.writestr(info, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue(), next((f"={f.text}" for f in formulas if f.fills == target), "")


def _formulas(sheet: str, xml: str) -> Iterator[_Formula]:
    """Yield each formula in full, though the file gives one that was filled down only once."""
    from openpyxl.formula.translate import Translator

    first: dict[str, Translator] = {}
    filled: list[_Formula] = []
    for place, span in cells_in(xml) if _FORMULA.search(xml) else ():
        here = _area(sheet, place.cell) or _Area()
        if not (found := _FORMULA.search(xml, *span)):  # an array's later cells hold only values
            arrays = (each for each in filled if each.fills.meets(here))
            yield from (each._replace(span=span) for each in arrays)
            continue
        said, text = dict(_ATTRIBUTE.findall(found[2])), unescape(found[3] or "", _ENTITIES)
        if shared := said.get("t") == "shared":
            if text:
                first[said.get("si", "")] = Translator(f"={text}", place.cell)
            elif model := first.get(said.get("si", "")):
                text = model.translate_formula(place.cell)[1:]
        fills = None if shared else _area(sheet, said.get("ref", ""))
        formula = _Formula(sheet, span, text, fills or here, shared)
        filled += [formula] * bool(fills)
        yield formula


def _resting_on(target: _Area, formulas: list[_Formula], names: Mapping[str, str]) -> set[_Formula]:
    uses = {each: list(_areas(each.text, each.sheet, names)) for each in formulas}
    stale, changed = set(), [target]
    while changed:
        area = changed.pop()
        for each in [f for f, used in uses.items() if any(one.meets(area) for one in used)]:
            del uses[each]
            stale.add(each)
            changed.append(each.fills)
    return stale


def _areas(text: str, own: str, names: Mapping[str, str]) -> Iterator[_Area]:
    """Yield what a formula refers to. Where that cannot be told, it may be any cell."""
    for sheet, word, bracket in _OPERAND.findall(_QUOTED.sub(lambda m: m[1] or "", text)):
        word = word.replace("$", "").upper()
        if bracket == "[" or ":" in sheet or (bracket and (word in _INDIRECT or ":" in word)):
            yield _Area()
        elif bracket:
            continue
        elif word in names:
            yield from _areas(names[word], own, {n: t for n, t in names.items() if n != word})
        elif area := _area(sheet.strip("'").replace("''", "'") or own, word):
            yield area
        elif ":" in word:
            yield _Area()


def _area(sheet: str, text: str) -> _Area | None:
    """Read `D5`, `D5:E9`, `D:E` or `5:9`."""
    ends = [_CORNER.fullmatch(end) for end in text.split(":")]
    corners = [end.groups() for end in ends if end]
    if len(corners) < len(ends) or not (len(ends) > 1 or all(corners[0])):
        return None
    rows = [int(row) for _, row in corners if row] or [0, MOST_ROWS]
    columns = [column_index(letters) for letters, _ in corners if letters] or [0, LAST_COLUMN]
    spans = (range(min(each), max(each) + 1) for each in (rows, columns))
    return _Area(sheet.casefold(), *spans)


def _rewritten(xml: str, formulas: list[_Formula], stale: set[_Formula]) -> str:
    pieces, done = [], 0
    for each in formulas:
        cell = xml[each.span[0] : each.span[1]]
        if found := _FORMULA.search(cell):
            if each.shared:  # so that any one of them can be typed over
                cell = cell.replace(found[0], f"<{found[1]}f>{escape(each.text)}</{found[1]}f>")
            cell = _VALUE.sub("", cell) if each in stale else cell
        elif each in stale:  # a blank would be passed over, but an error value is reported
            tag = re.split(r"[\s>/]", cell[1:])[0]
            start = re.sub(r"""\st=["']\w+["']|/$""", "", cell[: cell.index(">")])
            cell = f'{start} t="e"><{tag[:-1]}v>#N/A</{tag[:-1]}v></{tag}>'
        pieces += [xml[done : each.span[0]], cell]
        done = each.span[1]
    return "".join([*pieces, xml[done:]])
