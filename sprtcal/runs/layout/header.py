"""A table's header: its row of headings, and the rows of units under that."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from sprtcal.runs.layout.asides import is_prose
from sprtcal.runs.layout.headings import ColumnHeading, read_heading, stated_current
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import BLOCKS, READINGS, VALUES, Block
from sprtcal.sheets.cells import Cell, Row, shown
from sprtcal.sheets.long_rows import batches, column_shapes
from sprtcal.sheets.numbers import is_number
from sprtcal.sheets.table_head import MOST_TITLE_ROWS, MOST_UNIT_ROWS, is_unit, split_heading
from sprtcal.units import is_known_unit

_PLAINLY_A_HEADER = 3  # known headings
_SYMBOL = re.compile(r"(?![KkCFAm])[A-Za-z]")  # such as h for the depth; not a unit
_DECIMAL = re.compile(r"-?\d+[.,]\d")


@dataclass(frozen=True, slots=True)
class Header:
    """The known headings by column index. `height` counts the rows of units too."""

    row: Row
    headings: dict[int, ColumnHeading]
    height: int = 1

    def repeats(self, other: "Header") -> bool:
        """Tell whether this is `other` again, perhaps without its row of units."""
        same_row = self.height == 1 and self.row.filled() == other.row.filled()
        return same_row or self.headings == other.headings


def is_measured(row: Row) -> bool:
    """Tell quickly whether the row holds a decimal number, as no header or serial does."""
    for cell in reversed(row.cells):  # names come first in most tables
        if not cell.is_integer() if isinstance(cell, float) else _DECIMAL.match(str(cell)):
            return True
    return False


def unmeasured(rows: Sequence[Row]) -> Iterator[int]:
    """Yield the position of each row that is not `is_measured`, passing quickly over a log's."""
    start = 0
    for batch in batches(rows):
        decimals = [index for index, cell in enumerate(batch[0].cells) if _DECIMAL.match(str(cell))]
        if not any(all(map(_DECIMAL.match, column_shapes(batch, i))) for i in decimals[::-1]):
            yield from (start + place for place, row in enumerate(batch) if not is_measured(row))
        start += len(batch)


def missing_groups(headings: Iterable[ColumnHeading], block: Block) -> list[tuple[str, ...]]:
    """Return the groups of fields that the block needs and that have no heading."""
    names = {heading.field.name for heading in headings}
    return [group for group in block.needs if names.isdisjoint(group)]


def is_header(row: Row, block: Block, dialect: Dialect, *, complete: bool = True) -> bool:
    """Tell whether the row is the block's header; if not `complete`, a part of one will do."""
    if any(isinstance(cell, float) for cell in row.cells):
        return False
    headings = _headings(row, block, dialect).values()
    if not complete:
        names = {heading.field.name for heading in headings}
        has_point = block is READINGS and "point" in names and not row.lone_text()
        return len(headings) >= 2 or has_point
    labels_a_value = len(headings) == 1 and any(re.search(r"\d", shown(c)) for c in row.cells)
    return not (missing_groups(headings, block) or labels_a_value)


def find_header(
    rows: Sequence[Row], block: Block, dialect: Dialect, *, complete: bool = True
) -> int | None:
    """Return the position in `rows` of the block's header."""
    for position, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if is_header(row, block, dialect, complete=complete):
            return position
    return None


def read_header(rows: Sequence[Row], position: int, block: Block, dialect: Dialect) -> Header:
    """Return the header that starts at `position`."""
    header = Header(rows[position], _headings(rows[position], block, dialect))
    extended = header
    for row in rows[position + 1 : position + 1 + MOST_UNIT_ROWS]:
        found = _with_units(extended, row, block, dialect)
        if found is None or (not found[1] and (block is not READINGS or is_prose(row.lone_text()))):
            break
        extended, telling = found
        header = extended if telling else header
    return header


def other_block(row: Row, own: Block | None, dialect: Dialect) -> Block | None:
    """Return the block whose header the row plainly is, unless it suits `own` as well."""
    filled = len(row.filled())
    if filled < _PLAINLY_A_HEADER or any(map(is_number, row.cells)):
        return None
    known = {block: _headings(row, block, dialect) for block in BLOCKS if block.needs}
    fitting = (block for block in known if not missing_groups(known[block].values(), block))
    best = max(fitting, key=lambda block: len(known[block]), default=None)
    least = max(_PLAINLY_A_HEADER, filled * 2 / 3, len(known[own]) + 1 if own in known else 0)
    return best if best and len(known[best]) >= least else None


def _headings(row: Row, block: Block, dialect: Dialect) -> dict[int, ColumnHeading]:
    found = ((index, read_heading(cell, block, dialect)) for index, cell in row.filled())
    return {index: heading for index, heading in found if heading}


def _with_units(
    header: Header, row: Row, block: Block, dialect: Dialect
) -> tuple[Header, bool] | None:
    """Return the header with `row` as a row of units, symbols or currents; None if it is data.

    The second value tells whether the row is certainly such a one.
    """
    headings, telling = dict(header.headings), False
    notes: dict[int, str] = {}
    for index, cell in row.filled():
        text, heading = shown(cell), _heading_over(header, index, cell)
        again = read_heading(cell, block, dialect)
        if heading is None:
            if is_number(cell):
                return None
        elif again and again.field is heading.field:
            telling |= heading.field.is_numeric
            headings[index] = heading.with_note(f"{again.unit}; {again.current}")
        elif joined := _joined(header.row.cell(index), text, block):
            telling, headings[index] = True, joined
        elif heading.field.name in VALUES and stated_current(text):
            telling, headings[index] = True, heading.with_note(text)
        elif re.match(r"[-+.√]?\d", text) and (text != "1" or heading.field.unit):
            return None
        elif heading.field.name == "time" or (
            heading.field.is_numeric and not _SYMBOL.fullmatch(text)
        ):
            telling |= text != "1" and is_unit(text)
            headings[index], notes[index] = heading, text
    for index, text in notes.items():
        headings[index] = headings[index].with_note(text if telling else _unit_in(text))
    return replace(header, headings=headings, height=header.height + 1), telling


def _unit_in(description: str) -> str:
    """Return the unit in a cell of a row that is not one of units, but describes the columns."""
    note = split_heading(description)[1]
    whole = is_known_unit(description.strip("()[]/ ")) or description[:1] in "(["
    return description if whole else note if is_unit(note) else ""


def _joined(upper: Cell, lower: str, block: Block) -> ColumnHeading | None:
    """Return the heading that is written over two rows, as "Resistance" over "ratio"."""
    field = block.by_heading.find(f"{shown(upper)} {lower}")
    changes = field is not None and field is not block.by_heading.find(shown(upper))
    return ColumnHeading(field) if field and changes and field.is_numeric and upper != "" else None


def _heading_over(header: Header, index: int, cell: Cell) -> ColumnHeading | None:
    """Return the column's heading. One "Resistance" may stand over several currents."""
    if index in header.headings or not stated_current(shown(cell)):
        return header.headings.get(index)
    left = max((i for i, _ in header.row.filled() if i <= index), default=-1)
    heading = header.headings.get(left)
    return heading if heading and heading.field.name in VALUES else None
