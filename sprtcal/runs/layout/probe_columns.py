"""A PRT run's readings with a column for each thermometer, headed by its serial."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from sprtcal.runs.layout.header import is_header, unmeasured
from sprtcal.runs.layout.headings import ColumnHeading, read_heading, stated_current
from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.model import Dialect, ProbeHeading
from sprtcal.runs.schema import BLOCKS, READINGS, VALUES
from sprtcal.sheets.cells import Row, Sheet, shown
from sprtcal.sheets.long_rows import column_cells
from sprtcal.sheets.numbers import is_number, tidy
from sprtcal.sheets.table_head import split_heading
from sprtcal.units import usual_unit

_ROWS_BELOW = 6  # in which a column must show a number, after any rows of units
_RESISTANCE = r"(?:resistance|R|电阻值?)"
_SET_POINT = re.compile(r"set[ -]?(?:point|temp(?:erature)?)|设定(?:点|值|温度)", re.IGNORECASE)
_NAMED = (
    re.compile(rf"{_RESISTANCE}(?: ?[(\[](.+)[)\]]|[ :]+(.+))", re.IGNORECASE),
    re.compile(rf"(.+?) {_RESISTANCE}()", re.IGNORECASE),
)


def with_probe_headings(sheets: Sequence[Sheet], dialect: Dialect) -> Dialect:
    """Return the dialect with the headings that name a thermometer. Numeric ones become text."""
    worded = [(sheet.rows, place) for sheet in sheets for place in unmeasured(sheet.rows)]
    known = {shown(rows[place].filled()[0][1]) for rows, place in worded}  # as in Thermometers
    known.update(dialect.known_serials)
    probes: dict[str, ProbeHeading] = {}
    for rows, place in worded:
        row, below = rows[place], rows[place + 1 : place + 1 + _ROWS_BELOW]
        _name_set_points(row, below, dialect)
        found, others = _probes(row, below, known, dialect)
        # The template's own Thermometer and Resistance may stay, if nothing is typed under them.
        if found and not any(any(column_cells(rows[place + 1 :], index)) for index in others):
            for index in others:
                row.cells[index] = ""
            for index, probe in found.items():
                row.cells[index] = text = shown(row.cells[index])
                probes[text] = probe
    return replace(dialect, probes=probes)


def by_probe(table: CellTable) -> Iterator[tuple[str, CellTable]]:
    """Yield each serial that heads a column, with its own table; or else a blank and the table."""
    serials = dict.fromkeys(c.heading.probe for c in table.columns if c.heading.probe)
    if not serials:
        yield "", table
    for serial in serials:
        columns = tuple(c for c in table.columns if c.heading.probe in ("", serial))
        others = {c.index for c in table.columns if c.heading.probe not in ("", serial)}
        rows = (_blanked(row, others) for row in table.rows)
        own = replace(table, columns=columns, rows=[row for row in rows if row.filled()])
        yield serial, replace(own, rows=list(_without_others_exclusions(own)))


def _blanked(row: Row, indexes: Collection[int]) -> Row:
    return Row(row.number, ["" if i in indexes else cell for i, cell in enumerate(row.cells)])


def _without_others_exclusions(table: CellTable) -> Iterator[Row]:
    """To exclude one thermometer's reading, its row is given twice. Neither is a missed bath."""
    reason = table.column("exclude")
    own = [column.index for column in table.columns if column.heading.probe]
    shared = [c.index for c in table.columns if c.index not in own and c is not reason]
    for _, alike in groupby(table.rows, lambda row: [row.cell(index) for index in shared]):
        rows = list(alike)
        read = [row for row in rows if any(row.cell(index) != "" for index in own)]
        is_split = read and reason is not None and any(row.cell(reason.index) for row in rows)
        yield from read if is_split else rows


def _name_set_points(row: Row, below: Sequence[Row], dialect: Dialect) -> None:
    """Take a column of set points for the baths' labels, where nothing else tells them apart."""
    cells = [(index, shown(cell)) for index, cell in row.filled()]
    found = [i for i, text in cells if _SET_POINT.fullmatch(split_heading(tidy(text))[0].strip())]
    if len(found) == 1 and len(cells) > 2 and below:
        headings = filter(None, (read_heading(text, READINGS, dialect) for _, text in cells))
        if not any(each.field.name in ("point", "temperature_k") for each in headings):
            row.cells[found[0]] = "Point"


def _probes(
    row: Row, below: Sequence[Row], known: Collection[str], dialect: Dialect
) -> tuple[dict[int, ProbeHeading], list[int]]:
    """If the row heads readings, return the thermometers' columns, and those that they replace."""
    headings = {index: read_heading(cell, READINGS, dialect) for index, cell in row.filled()}
    named = {i: h.field.name for i, h in headings.items() if h and not _names_a_probe(h)}
    others = [index for index, name in named.items() if name in ("serial", *VALUES)]
    rest = _blanked(row, others)
    if set(named.values()).isdisjoint(("point", "temperature_k")) or any(
        is_header(rest, block, dialect) for block in BLOCKS if block.needs and block is not READINGS
    ):
        return {}, []
    found = {}
    for index in headings.keys() - named.keys():
        probe, says_resistance = _taken_apart(shown(row.cell(index)))
        meant = says_resistance or probe.serial in known or re.search(r"\d", probe.serial)
        other_unit = usual_unit(split_heading(probe.serial)[1].strip() or "Ω")
        is_other_quantity = other_unit and other_unit.base != "ohm" and probe.serial not in known
        if meant and not is_other_quantity and any(is_number(r.cell(index)) for r in below):
            found[index] = probe
    return found, others


def _names_a_probe(heading: ColumnHeading) -> bool:
    """Tell "R (P101)" from "R (Ω)"."""
    return heading.field.name == "resistance_ohm" and not usual_unit(heading.unit)


def _taken_apart(text: str) -> tuple[ProbeHeading, bool]:
    """Return the serial with its unit and current, and whether the heading speaks of ohms."""
    name, notes, says_resistance = tidy(text), list[str](), False
    while True:
        shorter, note = split_heading(name)
        parts = re.split(r", |; ?", note)
        if not note or not all(stated_current(part) or _is_ohms(part) for part in parts):
            break
        name, notes, says_resistance = shorter, [*notes, note], True
    if named := next(filter(None, (pattern.fullmatch(name) for pattern in _NAMED)), None):
        name, says_resistance = named[1] or named[2], True
    return ProbeHeading(name.strip(), tuple(notes)), says_resistance


def _is_ohms(text: str) -> bool:
    unit = usual_unit(text)
    return unit is not None and unit.base == "ohm"
