"""Finding the blocks of a file: sheets named for one, and blocks stacked under their names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from sprtcal.runs.cells import Row, Sheet
from sprtcal.runs.findings import Findings
from sprtcal.runs.header import find_header
from sprtcal.runs.labels import LabelReader
from sprtcal.runs.model import Dialect
from sprtcal.runs.names import Names, nearest, own_word
from sprtcal.runs.schema import BLOCKS, READINGS, RUN, Block
from sprtcal.text import message

_NEAR_MISS = 0.8
_LONGEST_NAME = 40


@dataclass(frozen=True, slots=True)
class Section:
    """The rows of one block, without the row that names it. Without a name, `block` is None."""

    block: Block | None
    sheet: Sheet
    rows: Sequence[Row]


def find_sections(sheets: Sequence[Sheet], dialect: Dialect, findings: Findings) -> list[Section]:
    """Return the blocks in order. Unnamed tables of readings count only if no named one exists."""
    sections = [part for sheet in sheets for part in _sheet_sections(sheet, dialect, findings)]
    named = {section.sheet.name for section in sections if section.block is READINGS}
    found = []
    for section in sections:
        sheet = section.sheet
        if section.block is not None:
            found.append(section)
        elif find_header(section.rows, READINGS, dialect) is not None:
            if sheet.name in named or not (named or sheet.hidden):
                found.append(replace(section, block=READINGS))
            else:
                findings.warn("sheet-not-read", message("runs.readings_left_alone"), sheet.at())
        elif sheet.name in named:
            found.append(section)
    for section in found:
        _warn_of_hidden(section, findings)
    return found


def misspelt_block(text: str) -> str | None:
    """Return the block's name that `text` nearly is."""
    names = (name for block in BLOCKS for name in block.names)
    return nearest(text, names, likeness=_NEAR_MISS) if len(text) <= _LONGEST_NAME else None


def _sheet_sections(sheet: Sheet, dialect: Dialect, findings: Findings) -> list[Section]:
    own = _block_named(sheet.name, dialect)
    first, *stacked = _stacked(sheet, dialect)
    if not own and not any(_is_recognised(section, dialect) for section in stacked):
        if sheet.name and sheet.rows and (name := misspelt_block(sheet.name)):
            findings.warn("sheet-not-read", message("runs.misspelt_sheet", name=name), sheet.at())
        if sheet.name or not stacked:
            return [Section(None, sheet, sheet.rows)]
    # A stacked file that a spreadsheet has saved again bears the file's name, whatever that is.
    if own and (
        _is_recognised(replace(first, block=own), dialect)
        or not _has_readings(first, stacked, dialect)
    ):
        first = replace(first, block=own)
    return [part for section in (first, *stacked) for part in _split_run(section, dialect)]


def _has_readings(first: Section, stacked: list[Section], dialect: Dialect) -> bool:
    named = any(section.block is READINGS for section in stacked)
    return named or find_header(first.rows, READINGS, dialect) is not None


def _stacked(sheet: Sheet, dialect: Dialect) -> Iterator[Section]:
    block, start = None, 0
    for position, row in enumerate(sheet.rows):
        if (text := row.lone_text()) and (named := _block_named(text, dialect)):
            yield Section(block, sheet, sheet.rows[start:position])
            block, start = named, position + 1
    yield Section(block, sheet, sheet.rows[start:])


def _split_run(section: Section, dialect: Dialect) -> list[Section]:
    """Part a Run block from a table of readings that follows it without a name."""
    start = find_header(section.rows, READINGS, dialect) if section.block is RUN else None
    if start is None:
        return [section] if section.rows or section.block is READINGS else []
    rows = section.rows
    return [replace(section, rows=rows[:start]), Section(None, section.sheet, rows[start:])]


def _is_recognised(section: Section, dialect: Dialect) -> bool:
    """Tell a block from a page of notes that happens to hold a block's name."""
    if section.block is RUN:
        reader = LabelReader(section.sheet, dialect)
        pairs = (pair for row in section.rows[:20] for pair in reader.pairs(row))
        return any(pair.heading and pair.value != "" for pair in pairs)
    return bool(section.block and find_header(section.rows, section.block, dialect) is not None)


def _warn_of_hidden(section: Section, findings: Findings) -> None:
    sheet = section.sheet
    if sheet.hidden:
        findings.warn("hidden-rows", message("runs.hidden_sheet"), sheet.at())
    elif sheet.hidden_rows:
        rows = [row.number for row in section.rows if row.number in sheet.hidden_rows]
        findings.warn_of_rows("hidden-rows", "runs.hidden_rows", sheet.at(), rows)


def _block_named(text: str, dialect: Dialect) -> Block | None:
    return _names().find(own_word(text, dialect.headings) or text)


@cache
def _names() -> Names[Block]:
    return Names((name, block) for block in BLOCKS for name in block.names)
