"""A block's rows as tables: columns matched to the schema, over the rows of data."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sprtcal.errors import Location
from sprtcal.runs.blocks import Section, misspelt_block
from sprtcal.runs.cells import Row, Sheet, shown
from sprtcal.runs.columns import Column, Record
from sprtcal.runs.findings import Findings
from sprtcal.runs.header import Header, find_header, is_header, missing_groups, read_header
from sprtcal.runs.headings import Heading, nearest_heading
from sprtcal.runs.kinds import Setting
from sprtcal.runs.labels import LabelReader
from sprtcal.runs.model import Dialect
from sprtcal.runs.numbers import is_number
from sprtcal.runs.schema import READINGS, VALUES, Block
from sprtcal.text import message
from sprtcal.units import usual_unit

_MEASURED = re.compile(r"-?\d+[.,]\d")
_PROSE = re.compile(r"[:：。]|^[#*]|\.$|(\S+\s+){3}|[\u4e00-\u9fff]{7}")


@dataclass(frozen=True, slots=True)
class CellTable:
    """One table. `titles` are the rows above its header."""

    sheet: Sheet
    header: Row
    columns: tuple[Column, ...]
    titles: Sequence[Row]
    rows: Sequence[Row]

    @property
    def place(self) -> Location:
        """The row of headings."""
        return self.sheet.at(self.header.number)

    def column(self, name: str) -> Column | None:
        """Return the column of the field `name`."""
        return next((column for column in self.columns if column.name == name), None)

    def records(self, findings: Findings) -> Iterator[Record]:
        """Yield the values of each row, notes aside."""
        for row in self.rows:
            if is_prose(row.lone_text()):
                continue
            record = Record(cells={"": self.sheet.at(row.number)})
            for column in self.columns:
                place = self.sheet.at(row.number, column.index)
                record.take(column, row.cell(column.index), place, findings)
            if record.values:
                yield record


def is_prose(text: str) -> bool:
    """Tell a note from a name."""
    return bool(_PROSE.search(text))


def find_tables(
    section: Section, block: Block, dialect: Dialect, findings: Findings
) -> Iterator[CellTable]:
    """Yield the section's tables. Another header, or a line with a serial number, starts one."""
    rows, sheet = section.rows, section.sheet
    start = _first_header(section, block, dialect, findings)
    if start is None:
        return
    for header, titles, body in _parts(section, start, block, dialect):
        headings = _distinct(header, sheet, findings)
        _check_unread(header, headings, body, block, sheet, findings)
        if sheet.separator == ",":
            _check_commas(header, headings, body, sheet, findings)
        place = sheet.at(header.row.number)
        missing = missing_groups(headings.values(), block)
        for group in missing:
            _report_missing(group, header, block, place, findings)
        if not missing:
            columns = tuple(
                Column(
                    h, replace(place, column=i + 1), Setting(h.unit, sheet.decimal_mark, dialect)
                )
                for i, h in sorted(headings.items())
            )
            yield CellTable(sheet, header.row, columns, titles, body)
    lost = [row.number for row in rows[:start] if sum(map(is_number, row.cells)) > 1]
    findings.warn_of_rows("row-not-read", "runs.rows_above_header", sheet.at(), lost)


def _first_header(
    section: Section, block: Block, dialect: Dialect, findings: Findings
) -> int | None:
    start = find_header(section.rows, block, dialect)
    if start is None:
        start = find_header(section.rows, block, dialect, complete=False)
    if start is None and not all(row.lone_text() for row in section.rows):
        example = [block.field(group[0]).label for group in block.needs]
        cause = message("runs.no_header", block=block.label, columns=example)
        findings.error(section.sheet.at(section.rows[0].number), cause)
    return start


def _parts(
    section: Section, start: int, block: Block, dialect: Dialect
) -> Iterator[tuple[Header, list[Row], list[Row]]]:
    """Yield each table's header, titles and body. A header that is only repeated is passed over."""
    rows, labels = section.rows, LabelReader(section.sheet, dialect)
    header = read_header(rows, start, block, dialect)
    titles, body = list(rows[:start]), list[Row]()
    awaiting_header = False
    position = start + header.height
    while position < len(rows):
        row, step = rows[position], 1
        if _is_data(row) and not awaiting_header:
            body.append(row)
        elif is_header(row, block, dialect) and not row.lone_text():
            again = read_header(rows, position, block, dialect)
            step, awaiting_header = again.height, False
            repeated = again.height == 1 and row.filled() == header.row.filled()
            if not repeated and again.headings != header.headings:
                if body:
                    yield header, titles, body
                header, body = again, []
        elif block is READINGS and _starts_thermometer(row, header, labels):
            if body:
                yield header, titles, body
                titles, body = [], []
            titles.append(row)
            awaiting_header = find_header(rows[position:][:8], block, dialect) is not None
        elif awaiting_header and len(row.filled()) <= 2 and next(labels.pairs(row)).heading:
            titles.append(row)
        else:
            body.append(row)
        position += step
    yield header, titles, body


def _is_data(row: Row) -> bool:
    """Tell quickly that a row holds a measured number, as neither a header nor a serial does."""
    for cell in row.cells:
        if not cell.is_integer() if isinstance(cell, float) else _MEASURED.match(str(cell)):
            return True
    return False


def _starts_thermometer(row: Row, header: Header, labels: LabelReader) -> bool:
    has_column = any(heading.field.name == "serial" for heading in header.headings.values())
    if has_column or len(filled := row.filled()) > 4 or filled[0][1] in ("Sn", "SN", "sn"):
        return False
    return labels.names_serial(row)


def _distinct(header: Header, sheet: Sheet, findings: Findings) -> dict[int, Heading]:
    """Return one heading for each field, but for the readings at each current of a wide table."""

    def group(heading: Heading) -> str:
        return "value" if heading.field.name in VALUES else heading.field.name

    # Beside "R (Ω)", the columns "R (corrected)" and "R (0 mA)" are the lab's own working.
    plain = {i: h for i, h in header.headings.items() if _is_plain(h)}
    groups = set(map(group, plain.values()))
    headings = plain | {i: h for i, h in header.headings.items() if group(h) not in groups}
    first: dict[str, int] = {}
    for index, heading in sorted(headings.items()):
        name = heading.field.name
        earlier = first.setdefault(name, index)
        if (
            earlier != index
            and name != "note"
            and not (heading.current and headings[earlier].current)
        ):
            other = sheet.at(header.row.number, earlier).cell
            cause = message("runs.column_twice", column=heading.field.label, cell=other)
            findings.error(sheet.at(header.row.number, index), cause)
    return headings


def _is_plain(heading: Heading) -> bool:
    return usual_unit(heading.unit) is not None and not re.match(r"0 ?\D?A", heading.current)


def _check_unread(
    header: Header,
    headings: dict[int, Heading],
    body: Sequence[Row],
    block: Block,
    sheet: Sheet,
    findings: Findings,
) -> None:
    """Warn of each column that holds something and is not read, and of a misspelt block."""
    for index in range(max((len(row.cells) for row in body), default=0)):
        if index in headings:
            continue
        used = (row for row in body if row.cell(index) != "" and not row.lone_text())
        if (row := next(used, None)) is None:
            continue
        if text := shown(header.row.cell(index)):
            cause = message("runs.unknown_column", found=text, hint=nearest_heading(text, block))
            findings.warn("unknown-column", cause, sheet.at(header.row.number, index))
        else:
            cause = message("runs.no_heading", found=shown(row.cell(index)))
            findings.warn("unknown-column", cause, sheet.at(row.number, index))
    for text, row in {text: row for row in body if (text := row.lone_text())}.items():
        if len(body) < 10_000 and (name := misspelt_block(text)):
            cause = message("runs.misspelt_block", found=text, name=name)
            findings.error(sheet.at(row.number), cause)


def _check_commas(
    header: Header,
    headings: dict[int, Heading],
    body: Sequence[Row],
    sheet: Sheet,
    findings: Findings,
) -> None:
    """Refuse a row that an unquoted decimal comma has split into one cell too many."""
    numeric = [index for index, heading in headings.items() if heading.field.is_numeric]
    for row in body:
        if len(row.cells) <= len(header.row.cells):
            continue
        for index in numeric:
            found = f"{row.cell(index)},{row.cell(index + 1)}"
            spills = row.cells[-1] != "" or len(shown(row.cell(index + 1))) > 2
            if spills and re.fullmatch(r"-?\d+,\d+", found):
                findings.error(sheet.at(row.number), message("runs.split_number"))


def _report_missing(
    group: tuple[str, ...], header: Header, block: Block, place: Location, findings: Findings
) -> None:
    labels = [block.field(name).label for name in group]
    unknown = [shown(cell) for index, cell in header.row.filled() if index not in header.headings]
    hint = message("runs.not_understood", found=unknown) if unknown else ""
    findings.error(
        place, message("runs.missing_column", block=block.label, columns=labels, hint=hint)
    )
