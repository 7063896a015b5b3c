"""A heading taken apart: its name, its unit, and the current or coverage factor that it states."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

from sprtcal.runs.cells import Cell, shown
from sprtcal.runs.kinds import Date, Name, Text
from sprtcal.runs.model import Dialect
from sprtcal.runs.names import name_key, own_word, suggestion
from sprtcal.runs.numbers import tidy
from sprtcal.runs.schema import READINGS, VALUES, Block, Field
from sprtcal.text import Message
from sprtcal.units import usual_unit

_CURRENT = r"(?:I ?= ?)?(√\d+(?: ?[mμu]?A)?|\d+(?:[.,]\d+)? ?[mμu]A)"
_COVERAGE = r"k ?= ?(\d+(?:[.,]\d+)?)"
_ENDINGS = (
    re.compile(r"(.+?) ?[(\[【]([^()\[\]]*)[)\]】]"),
    re.compile(rf"(.+?)(?:[ _@,]|\bat\b)*(?<![\d.√])({_CURRENT}|{_COVERAGE})", re.IGNORECASE),
    re.compile(r"(.+?) ?/ ?([^/]+)"),
)
_LAST_WORD = re.compile(
    r"(.+?)(?: in |[ _,]+|(?<=[\u4e00-\u9fff])|(?=[°%Ω]))((?:deg ?|° ?)?[^\s_,\u4e00-\u9fff]+)",
    re.IGNORECASE,
)
_LEADING_CURRENT = re.compile(rf"{_CURRENT}[ 时]*(.+)", re.IGNORECASE)
_HINT = re.compile(r"[-/. ymd年月日]{5,}|-?|optional|required|text|选填|必填", re.IGNORECASE)
_LONGEST_HEADING = 100
_MOST_NOTES = 3


@dataclass(frozen=True, slots=True)
class Heading:
    """What a heading says. All but `field` is still text."""

    field: Field
    unit: str = ""
    current: str = ""  # "√2 mA" in "R (√2 mA)"
    coverage: str = ""  # "2" in "U (k=2)"

    def with_note(self, note: str) -> "Heading":
        """Return the heading with what stood in brackets after it, or in the row under it."""
        heading = self
        for part in re.split(r", |; ?|,(?!\d)", tidy(note).strip("()[]/ ")):
            if self.field.name in VALUES and (current := stated_current(part)):
                heading = replace(heading, current=current)
            elif coverage := re.fullmatch(_COVERAGE, part):
                heading = replace(heading, coverage=coverage[1])
            elif self.field.name == "temperature_k" and name_key(part) == "its90":
                continue
            elif part.strip("-") and (self.field.is_numeric or usual_unit(part)):
                both = heading.unit and usual_unit(heading.unit) != usual_unit(part)
                heading = replace(heading, unit=f"{part} {heading.unit}" if both else part)
        return heading


def stated_current(text: str) -> str:
    """Return `text` if it is a current with its unit, otherwise nothing."""
    match = re.fullmatch(_CURRENT, tidy(text).strip("()[] "), re.IGNORECASE)
    return match[1] if match else ""


@lru_cache(maxsize=1024)
def split_heading(text: str) -> tuple[str, str]:
    """Return a heading's name and what follows it, as in "Depth (cm)", "Depth/cm" or "depth_cm"."""
    text = tidy(text).rstrip(":*. ")
    if len(text) > _LONGEST_HEADING:
        return text, ""
    for pattern in _ENDINGS:
        if match := pattern.fullmatch(text):
            return match[1], match[2].strip()
    if (match := _LAST_WORD.fullmatch(text)) and match[2] != "1" and usual_unit(match[2]):
        return match[1], match[2]
    match = _LEADING_CURRENT.fullmatch(text)
    return (match[2], match[1]) if match else (text, "")


def read_heading(cell: Cell, block: Block, dialect: Dialect) -> Heading | None:
    """Return what the cell says as a heading in `block`, or None if it names no field."""
    if not isinstance(cell, str) or not 0 < len(cell) <= _LONGEST_HEADING:
        return None
    name, notes = shown(cell), list[str]()
    for _ in range(_MOST_NOTES + 1):
        name = own_word(name, dialect.headings) or name
        if "(?)" not in name and (field := block.by_heading.find(name)):
            if name == "t" and block is READINGS and any(map(_is_time_unit, notes)):
                field = block.field("time")
            suited = all(_suits(note, field, block) for note in notes)
            return reduce(Heading.with_note, notes, Heading(field)) if suited else None
        shorter, note = split_heading(name)
        if shorter == name:
            break
        name = shorter
        notes.append(note)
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
    names = (name for field in block.fields for name in field.names if len(name) > 1)
    return suggestion(split_heading(text)[0], names)
