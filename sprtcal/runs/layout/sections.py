"""Finding the blocks of a file: sheets named for one, and blocks stacked under their names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from sprtcal.runs.layout.header import find_header, is_header, is_measured, other_block, unmeasured
from sprtcal.runs.layout.labels import LabelReader
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import BLOCKS, READINGS, RUN, Block
from sprtcal.sheets.cells import Row, Sheet, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import Names, nearest, own_word
from sprtcal.text import message

_NEAR_MISS = 0.8
_SAMPLED_LABELS = 20


@dataclass(frozen=True, slots=True)
class Section:
    """The rows of one block, without the row that names it. Without a name, `block` is None."""

    block: Block | None
    sheet: Sheet
    rows: Sequence[Row]


def find_sections(sheets: Sequence[Sheet], dialect: Dialect, findings: Findings) -> list[Section]:
    """Return the blocks in order, and the titles above those that are stacked."""
    sections = [section for sheet in sheets for section in _sheet_sections(sheet, dialect)]
    for complete in (True, False):  # a faulty header is told of, if there is no better one
        sections = _with_unnamed_readings(sections, dialect, complete=complete)
        if any(section.block is READINGS for section in sections):
            break
    found = {section.block for section in sections}
    read = {section.sheet.name for section in sections if section.block}
    for section in sections:
        if section.sheet.name in read:
            warn_of_formatting(section, findings)
        else:
            _warn_if_meant(section, found, dialect, findings)
    return [section for section in sections if section.sheet.name in read]


def _with_unnamed_readings(
    sections: list[Section], dialect: Dialect, *, complete: bool
) -> list[Section]:
    """Take each bare table of readings for Readings, unless another sheet has that block."""
    named = {section.sheet.name for section in sections if section.block is READINGS}

    def holds_readings(section: Section) -> bool:
        if section.block or not (
            section.sheet.name in named if named else not section.sheet.hidden
        ):
            return False
        return find_header(section.rows, READINGS, dialect, complete=complete) is not None

    return [replace(s, block=READINGS) if holds_readings(s) else s for s in sections]


def _sheet_sections(sheet: Sheet, dialect: Dialect) -> list[Section]:
    own = _block_named(sheet.name, dialect)
    first, *stacked = _stacked(sheet, dialect)
    if sheet.name and not own and not any(_is_recognised(s, dialect) for s in stacked):
        return [Section(None, sheet, sheet.rows)]
    # A text file that a spreadsheet has saved again is a sheet of its name, whatever that is.
    readings_found = any(section.block is READINGS for section in stacked)
    readings_found |= find_header(first.rows, READINGS, dialect) is not None
    if not readings_found or _is_recognised(replace(first, block=own), dialect):
        first = replace(first, block=own)
    return [part for section in (first, *stacked) for part in _split_run(section, dialect)]


def _stacked(sheet: Sheet, dialect: Dialect) -> Iterator[Section]:
    block, start = None, 0
    for position in unmeasured(sheet.rows):
        row = sheet.rows[position]
        if len(row.cells) - row.cells.count("") <= 2:
            below = sheet.rows[min(position + 1, len(sheet.rows) - 1)]
            if named := _block_starting(row, below, dialect):
                yield Section(block, sheet, sheet.rows[start:position])
                block, start = named, position + 1
    yield Section(block, sheet, sheet.rows[start:])


def _block_starting(row: Row, below: Row, dialect: Dialect) -> Block | None:
    """Return the block that the row names. If its header follows, a slip or a remark may pass."""
    text, is_lone = shown(row.filled()[0][1]), bool(row.lone_text())
    block = _block_named(text, dialect)
    if block and is_lone:
        return block
    if below.lone_text() or is_measured(below):
        return None
    block = _block_nearly_named(text) if is_lone else block
    return block if block and block.needs and is_header(below, block, dialect) else None


def _split_run(section: Section, dialect: Dialect) -> list[Section]:
    """Part a Run block from a table of readings that follows it without a name."""
    start = find_header(section.rows, READINGS, dialect) if section.block is RUN else None
    if start is None:
        return [section] if section.rows else []
    rows = section.rows
    return [replace(section, rows=rows[:start]), Section(None, section.sheet, rows[start:])]


def _is_recognised(section: Section, dialect: Dialect) -> bool:
    """Tell a block from a page of notes that happens to hold a block's name."""
    if section.block is RUN:
        reader = LabelReader(section.sheet, dialect)
        pairs = (pair for row in section.rows[:_SAMPLED_LABELS] for pair in reader.pairs(row))
        return any(pair.heading and pair.value != "" for pair in pairs)
    block = section.block
    return any(
        find_header(section.rows, block, dialect, complete=complete) is not None
        for complete in (True, False)
        if block
    )


def warn_of_formatting(section: Section, findings: Findings) -> None:
    """Warn of rows that are read though they are hidden or struck out."""
    sheet = section.sheet
    if sheet.hidden:
        findings.warn("hidden-rows", message("runs.hidden_sheet"), sheet.at())
    elif sheet.hidden_rows:
        rows = [row.number for row in section.rows if row.number in sheet.hidden_rows]
        findings.warn_of_rows("hidden-rows", "runs.hidden_rows", sheet.at(), rows)
    if sheet.struck_rows:
        rows = [row.number for row in section.rows if row.number in sheet.struck_rows]
        findings.warn_of_rows("struck-rows", "runs.struck_rows", sheet.at(), rows)


def _warn_if_meant(
    section: Section, found: set[Block | None], dialect: Dialect, findings: Findings
) -> None:
    """Warn of a sheet that is left alone, if it looks as though it should not be."""
    place = section.sheet.at()
    if find_header(section.rows, READINGS, dialect) is not None:
        findings.warn("sheet-not-read", message("runs.readings_left_alone"), place)
    elif section.rows and (block := _block_nearly_named(section.sheet.name)):
        findings.warn("sheet-not-read", message("runs.misspelt_sheet", name=block.label), place)
    elif (block := _block_resembled(section, dialect)) and block not in found:
        findings.warn("sheet-not-read", message("runs.block_left_alone", name=block.label), place)


def _block_resembled(section: Section, dialect: Dialect) -> Block | None:
    """Return the block whose header or labels stand near the top of a sheet."""
    rows = section.rows[:_SAMPLED_LABELS]
    if block := next(filter(None, (other_block(row, None, dialect) for row in rows)), None):
        return block
    labelled = LabelReader(section.sheet, dialect).titles(rows, Findings()).cells
    return RUN if len(labelled) > 1 or "procedure" in labelled else None


def _block_named(text: str, dialect: Dialect) -> Block | None:
    return _names().find(own_word(text, dialect.headings) or text)


def _block_nearly_named(text: str) -> Block | None:
    name = nearest(text, (name for block in BLOCKS for name in block.names), likeness=_NEAR_MISS)
    return _names().find(name) if name else None


@cache
def _names() -> Names[Block]:
    return Names((name, block) for block in BLOCKS for name in block.names)
