"""A block's rows as tables: columns matched to the schema, over the rows of data."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sprtcal.errors import Location
from sprtcal.runs.layout.asides import is_prose, is_run_label
from sprtcal.runs.layout.header import (
    Header,
    find_header,
    is_header,
    other_block,
    read_header,
    unmeasured,
)
from sprtcal.runs.layout.labels import LabelReader
from sprtcal.runs.layout.matching import Matching
from sprtcal.runs.layout.sections import Section
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import READINGS, Block
from sprtcal.runs.values.columns import CellColumn, RowValues
from sprtcal.runs.values.kinds import Setting
from sprtcal.sheets.cells import Row, Sheet, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.long_rows import joined_rows
from sprtcal.sheets.numbers import is_number
from sprtcal.sheets.table_head import is_summary
from sprtcal.text import message

_MOST_TITLES_BETWEEN = 8


@dataclass(frozen=True, slots=True)
class CellTable:
    """One table. `place` is its row of headings, and `titles` are the rows above that."""

    sheet: Sheet
    place: Location
    columns: tuple[CellColumn, ...]
    titles: Sequence[Row]
    rows: Sequence[Row]

    @property
    def last_row(self) -> int:
        """The number of its last row, which is that of the headings if it has no others."""
        return self.rows[-1].number if self.rows else self.place.row

    def column(self, name: str) -> CellColumn | None:
        """Return the column of the field `name`."""
        return next((column for column in self.columns if column.name == name), None)

    def records(self, findings: Findings) -> Iterator[RowValues]:
        """Yield the values of each row, notes aside."""
        for row in self.rows:
            if is_prose(row.lone_text()) or self._is_footer(row, findings):
                continue
            record = RowValues(cells={"": self.sheet.at(row.number)})
            for column in self.columns:
                place = self.sheet.at(row.number, column.index)
                record.take(column, row.cell(column.index), place, findings)
            if record.values:
                yield record

    def _is_footer(self, row: Row, findings: Findings) -> bool:
        """Tell whether the row is a total or a signature line, and warn if so."""
        index, label = row.filled()[0]
        if not any(c.index == index and c.name in ("serial", "point") for c in self.columns):
            return False
        if is_summary(label):
            sheet = self.sheet.at()
            findings.warn_of_rows("row-not-read", "runs.rows_of_totals", sheet, [row.number])
        elif is_run_label(label):
            cause = message("runs.stray_label", found=label)
            findings.warn("cell-not-read", cause, self.sheet.at(row.number, index))
        return is_summary(label) or is_run_label(label)


def find_tables(
    section: Section, block: Block, dialect: Dialect, findings: Findings
) -> Iterator[CellTable]:
    """Yield the section's tables. Another header, or a line with a serial number, starts one."""
    sheet = section.sheet
    start = _first_header(section, block, dialect, findings)
    if start is None:
        return
    lost = [row.number for row in section.rows[:start] if sum(map(is_number, row.cells)) > 1]
    findings.warn_of_rows("row-not-read", "runs.rows_above_header", sheet.at(), lost)
    for header, titles, body in _parts(section, start, block, dialect, findings):
        number = header.row.number
        headings = Matching(sheet, block, header, dialect, findings).usable(body)
        columns = tuple(
            CellColumn(
                h, sheet.at(number, index), Setting(h.unit, sheet.decimal_mark, dialect), body
            )
            for index, h in sorted(headings.items())
        )
        if columns:
            yield CellTable(sheet, sheet.at(number), columns, titles, body)


def _first_header(
    section: Section, block: Block, dialect: Dialect, findings: Findings
) -> int | None:
    start = find_header(section.rows, block, dialect)
    if start is None:
        start = find_header(section.rows, block, dialect, complete=False)
    if start is None and not all(row.lone_text() for row in section.rows):
        needed = [block.field(group[0]).label for group in block.needs]
        cause = message("runs.no_header", block=block.label, columns=needed)
        findings.error(section.sheet.at(section.rows[0].number), cause)
    return start


def _parts(
    section: Section, start: int, block: Block, dialect: Dialect, findings: Findings
) -> Iterator[tuple[Header, list[Row], Sequence[Row]]]:
    """Yield each table's header, titles and body. A header that is only repeated is passed over."""
    rows, labels = section.rows, LabelReader(section.sheet, dialect)
    header = read_header(rows, start, block, dialect)
    titles, body = list(rows[:start]), list[Sequence[Row]]()
    position = start + header.height
    others = [*unmeasured(rows), len(rows)]
    while position < len(rows):
        row, step = rows[position], 1
        if (end := others[bisect_left(others, position)]) > position:
            body.append(rows[position:end])
            step = end - position
        elif _heads_again(row, header, block, dialect):
            again = read_header(rows, position, block, dialect)
            step = again.height
            if not again.repeats(header):
                yield from [(header, titles, joined_rows(body))] if body else []
                header, body = again, []
        elif block is READINGS and _starts_thermometer(row, header, labels):
            yield from [(header, titles, joined_rows(body))] if body else []
            ahead = rows[position : position + _MOST_TITLES_BETWEEN]
            step = _title_count(ahead, dialect)
            titles, body = [*([] if body else titles), *ahead[:step]], []
        elif other := other_block(row, block, dialect):
            cause = message("runs.unnamed_block", name=other.label)
            findings.error(section.sheet.at(row.number), cause)
            break
        else:
            body.append([row])
        position += step
    yield header, titles, joined_rows(body)


def _heads_again(row: Row, header: Header, block: Block, dialect: Dialect) -> bool:
    """Tell a header from a row of data in which a word, such as "SPRT", is also a heading."""
    if row.filled() == header.row.filled():
        return True
    if row.lone_text() or not is_header(row, block, dialect):
        return False
    known = read_header([row], 0, block, dialect).headings
    unknown = [shown(cell) for index, cell in row.filled() if index not in known]
    return len(known) > max(len(unknown), 1) and not re.search(r"\d", "".join(unknown))


def _starts_thermometer(row: Row, header: Header, labels: LabelReader) -> bool:
    has_column = any(heading.field.name == "serial" for heading in header.headings.values())
    is_tin = shown(row.filled()[0][1]).lower().split()[:1] == ["sn"]
    return not has_column and not is_tin and labels.names_serial(row)


def _title_count(rows: Sequence[Row], dialect: Dialect) -> int:
    """Count the titles that begin with a line such as "Serial: 00123": all up to a header."""
    count = find_header(rows, READINGS, dialect) or 1
    return 1 if any(sum(map(is_number, row.cells)) > 1 for row in rows[1:count]) else count
