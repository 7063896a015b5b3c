"""A heading taken apart: its name, its unit, and the current or coverage factor that it states."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import READINGS, VALUES, Block, Field
from sprtcal.runs.values.kinds import Date, Name, Text
from sprtcal.sheets.cells import Cell, shown
from sprtcal.sheets.names import name_key, own_word, suggestion
from sprtcal.sheets.numbers import tidy
from sprtcal.sheets.table_head import COVERAGE, CURRENT, readings_of, split_heading
from sprtcal.text import Message, message
from sprtcal.units import usual_unit

_HINT = re.compile(r"[-/. ymd年月日]{5,}|-?|optional|required|text|选填|必填", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class ColumnHeading:
    """What a heading says. All but `field` is still text."""

    field: Field
    unit: str = ""
    current: str = ""  # "√2 mA" in "R (√2 mA)"
    coverage: str = ""  # "2" in "U (k=2)"
    probe: str = ""  # the serial, where each thermometer has a column of its own

    def with_note(self, note: str) -> "ColumnHeading":
        """Return the heading with what stood in brackets after it, or in the row under it."""
        heading = self
        for part in re.split(r", |; ?|,(?!\d)", tidy(note).strip("()[]/ ")):
            if self.field.name in VALUES and (current := stated_current(part)):
                heading = replace(heading, current=current)
            elif coverage := re.fullmatch(COVERAGE, part):
                heading = replace(heading, coverage=coverage[1])
            elif self.field.name == "temperature_k" and name_key(part) == "its90":
                continue
            elif part.strip("-") and (self.field.is_numeric or usual_unit(part)):
                both = heading.unit and usual_unit(heading.unit) != usual_unit(part)
                heading = replace(heading, unit=f"{part} {heading.unit}" if both else part)
        return heading


def stated_current(text: str) -> str:
    """Return `text` if it is a current with its unit, otherwise nothing."""
    match = re.fullmatch(CURRENT, tidy(text).strip("()[] "), re.IGNORECASE)
    return match[1] if match else ""


def read_heading(cell: Cell, block: Block, dialect: Dialect) -> ColumnHeading | None:
    """Return what the cell says as a heading in `block`, or None if it names no field."""
    if not isinstance(cell, str) or not cell:
        return None
    if block is READINGS and (probe := dialect.probes.get(shown(cell))):
        heading = ColumnHeading(block.field("resistance_ohm"), probe=probe.serial)
        return reduce(ColumnHeading.with_note, probe.notes, heading)
    return _heading(shown(cell), block, dialect.prt, tuple(dialect.headings.items()))


@lru_cache(maxsize=2048)  # each cell of a header is tried in every block
def _heading(
    text: str, block: Block, prt: bool, own_words: tuple[tuple[str, str], ...]
) -> ColumnHeading | None:
    for name, notes in readings_of(text, lambda own: own_word(own, dict(own_words)) or own):
        if "(?)" not in name and (field := block.by_heading.find(name)):
            if name == "t" and block is READINGS and any(map(_is_time_unit, notes)):
                field = block.field("time")
            if field.prt_only and not prt:
                return None
            suited = all(_suits(note, field, block) for note in notes)
            return reduce(ColumnHeading.with_note, notes, ColumnHeading(field)) if suited else None
    return None


def _is_time_unit(note: str) -> bool:
    unit = usual_unit(note)
    return unit is not None and unit.base == "s"


def _suits(note: str, field: Field, block: Block) -> bool:
    """Tell "Date (yyyy-mm-dd)" from "Date (issued)" and "Bridge S/N", which name other things."""
    if not isinstance(field.kind, Text | Name | Date):
        return True
    return block.by_heading.find(note) is field or bool(_HINT.fullmatch(note))


def nearest_heading(text: str, block: Block) -> Message | str:
    """Return a sentence that offers the known name nearest to `text`, if one is near."""
    if (field := block.by_heading.find(split_heading(text)[0])) and field.prt_only:
        return message("prt.only_for_prts")
    names = (name for field in block.fields for name in field.names if len(name) > 1)
    return suggestion(split_heading(text)[0], names)
