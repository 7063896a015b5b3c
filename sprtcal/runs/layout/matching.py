"""Which of a table's columns are read, and what is said of the others."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from sprtcal.errors import Location
from sprtcal.runs.layout.header import Header, missing_groups
from sprtcal.runs.layout.headings import ColumnHeading, nearest_heading
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import VALUES, Block
from sprtcal.runs.values.columns import CellColumn
from sprtcal.runs.values.kinds import Setting
from sprtcal.sheets.cells import Row, Sheet, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.long_rows import batches, column_cells, column_shapes, widths
from sprtcal.sheets.numbers import is_number
from sprtcal.text import message
from sprtcal.units import usual_unit

_FEWEST_TO_NUMBER = 4


@dataclass(frozen=True, slots=True)
class Matching:
    """Matches one header to its block."""

    sheet: Sheet
    block: Block
    header: Header
    dialect: Dialect
    findings: Findings

    def usable(self, body: Sequence[Row]) -> dict[int, ColumnHeading]:
        """Return the headings to read by column index, or none if a needed one is missing."""
        headings = {i: h for i, h in self._preferred().items() if not self._numbers_rows(i, body)}
        self._warn_of_unread(headings, body)
        headings = self._once_each(headings, body)
        self._warn_if_cut_short(body)
        if self.sheet.separator == ",":
            self._refuse_split_numbers(headings, body)
        missing = missing_groups(headings.values(), self.block)
        for group in missing:
            self._refuse_missing(group)
        return {} if missing else headings

    def _at(self, index: int = -1) -> Location:
        return self.sheet.at(self.header.row.number, index)

    def _preferred(self) -> dict[int, ColumnHeading]:
        """Leave out the lab's own working: "R (corrected)" or "R (0 mA)" beside "R (Ω)"."""
        headings = self.header.headings
        plain = {
            index: heading
            for index, heading in headings.items()
            if usual_unit(heading.unit) and not re.match(r"0 ?\D?A", heading.current)
        }
        covered = set(map(_purpose, plain.values()))
        return plain | {i: h for i, h in headings.items() if _purpose(h) not in covered}

    def _numbers_rows(self, index: int, body: Sequence[Row]) -> bool:
        """Tell a column "N", "i" or "Point" that only runs 1, 2, 3 from the field of that name."""
        names = {i: heading.field.name for i, heading in self.header.headings.items()}
        if names[index] == "point" and "temperature_k" in names.values():
            fewest = 2
        elif names[index] == "n" or self.header.row.cell(index) == "i":
            fewest = _FEWEST_TO_NUMBER
        else:
            return False
        cells = [shown(row.cell(index)) for row in body[: 2 * _FEWEST_TO_NUMBER]]
        numbers = [int(cell) for cell in cells if re.fullmatch("[0-9]{1,9}", cell)]
        return len(numbers) >= fewest and all(b == a + 1 for a, b in pairwise(numbers))

    def _once_each(
        self, headings: dict[int, ColumnHeading], body: Sequence[Row]
    ) -> dict[int, ColumnHeading]:
        """Refuse a field's second column, unless it says the same, as t/°C does beside T/K."""
        first: dict[tuple[str, str], int] = {}
        kept = {}
        for index, heading in sorted(headings.items()):
            earlier = first.setdefault((heading.field.name, heading.probe), index)
            wide = heading.current and headings[earlier].current
            if earlier == index or heading.field.name == "note" or wide:
                kept[index] = heading
            elif not self._agree(earlier, index, body):
                kept[index] = heading
                about = {"column": heading.field.label, "cell": self._at(earlier).cell}
                self.findings.error(self._at(index), message("runs.column_twice", **about))
        return kept

    def _agree(self, left: int, right: int, body: Sequence[Row]) -> bool:
        headings, mark = self.header.headings, self.sheet.decimal_mark
        one, other = (
            CellColumn(headings[i], self._at(i), Setting(headings[i].unit, mark, self.dialect))
            for i in (left, right)
        )
        rows = (row for row in body if not row.lone_text())
        return all(one[row.cell(left)] == other[row.cell(right)] for row in rows)

    def _warn_if_cut_short(self, body: Sequence[Row]) -> None:
        if self.sheet.ends_mid_line and len(body) > 2 and body[-1] == self.sheet.rows[-1]:
            full = min(len(self.header.row.cells), *widths(body[:-1]))
            if len(body[-1].cells) < full and any(map(is_number, body[-1].cells)):
                place = self.sheet.at(body[-1].number)
                self.findings.warn("cut-short", message("runs.cut_short"), place)

    def _warn_of_unread(self, headings: dict[int, ColumnHeading], body: Sequence[Row]) -> None:
        unread = set(range(max(widths(body), default=0))) - headings.keys()
        unread = {index for index in unread if column_cells(body, index).count("") < len(body)}
        for row in body:
            if not unread:
                break
            used = [index for index, _ in row.filled() if index in unread]
            for index in used if used and not row.lone_text() else ():
                unread.remove(index)
                self._warn_of_column(index, row)

    def _warn_of_column(self, index: int, first_used: Row) -> None:
        if text := shown(self.header.row.cell(index)):
            hint = "" if index in self.header.headings else nearest_heading(text, self.block)
            cause, place = message("runs.unknown_column", found=text, hint=hint), self._at(index)
        else:
            cause = message("runs.no_heading", found=shown(first_used.cell(index)))
            place = self.sheet.at(first_used.number, index)
        self.findings.warn("unknown-column", cause, place)

    def _refuse_split_numbers(
        self, headings: dict[int, ColumnHeading], body: Sequence[Row]
    ) -> None:
        """Refuse a row that an unquoted decimal comma has split into one cell too many."""
        numeric = [index for index, heading in headings.items() if heading.field.is_numeric]
        width = len(self.header.row.cells)
        wider = (
            (row for row in body if len(row.cells) > width)
            if max(widths(body), default=0) > width
            else ()
        )
        split = [row for row in wider if _spills(row, numeric)]
        for index in numeric:  # a reading's decimals may also land in a column of text
            if _purpose(headings[index]) == "value" and index + 1 not in (*numeric, width):
                whole = (row for row in _whole_numbers(body, index) if _splits(row, index))
                split += (row for row in whole if len(shown(row.cell(index + 1))) > 3)
        for row in split:
            self.findings.error(self.sheet.at(row.number), message("runs.split_number"))

    def _refuse_missing(self, group: tuple[str, ...]) -> None:
        known = self.header.headings
        unknown = [shown(cell) for index, cell in self.header.row.filled() if index not in known]
        cause = message(
            "runs.missing_column",
            block=self.block.label,
            columns=[self.block.field(name).label for name in group],
            hint=message("runs.not_understood", found=unknown) if unknown else "",
        )
        self.findings.error(self._at(), cause)


def _whole_numbers(body: Sequence[Row], index: int) -> Iterator[Row]:
    """Yield each row whose cell at `index` has no decimal point."""
    for batch in batches(body):
        if not all("." in shape for shape in column_shapes(batch, index)):
            yield from (row for row in batch if "." not in str(row.cell(index)))


def _splits(row: Row, index: int) -> bool:
    """Tell whether the cell and the next one may be the two parts of a decimal number."""
    return str(row.cell(index)).lstrip("-").isdigit() and shown(row.cell(index + 1)).isdigit()


def _spills(row: Row, numeric: Sequence[int]) -> bool:
    padded = row.cells[-1] == "" and any("." in str(cell) for cell in row.cells)
    return not padded and any(_splits(row, index) for index in numeric)


def _purpose(heading: ColumnHeading) -> str:
    return "value" if heading.field.name in VALUES else heading.field.name
