"""Which of a table's columns are read, and what is said of the others."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sprtcal.errors import Location
from sprtcal.runs.cells import Row, Sheet, shown
from sprtcal.runs.findings import Findings
from sprtcal.runs.header import Header, missing_groups
from sprtcal.runs.headings import Heading, nearest_heading
from sprtcal.runs.schema import VALUES, Block
from sprtcal.text import message
from sprtcal.units import usual_unit

_FEWEST_TO_NUMBER = 4


@dataclass(frozen=True, slots=True)
class Matching:
    """Matches one header to its block."""

    sheet: Sheet
    block: Block
    header: Header
    findings: Findings

    def usable(self, body: Sequence[Row]) -> dict[int, Heading]:
        """Return the headings to read by column index, or none if a needed one is missing."""
        headings = {i: h for i, h in self._preferred().items() if not _numbers_rows(h, i, body)}
        self._refuse_twice(headings)
        self._warn_of_unread(headings, body)
        if self.sheet.separator == ",":
            self._refuse_split_numbers(headings, body)
        missing = missing_groups(headings.values(), self.block)
        for group in missing:
            self._refuse_missing(group)
        return {} if missing else headings

    def _at(self, index: int = -1) -> Location:
        return self.sheet.at(self.header.row.number, index)

    def _preferred(self) -> dict[int, Heading]:
        """Leave out the lab's own working: "R (corrected)" or "R (0 mA)" beside "R (Ω)"."""
        headings = self.header.headings
        plain = {
            index: heading
            for index, heading in headings.items()
            if usual_unit(heading.unit) and not re.match(r"0 ?\D?A", heading.current)
        }
        covered = set(map(_purpose, plain.values()))
        return plain | {i: h for i, h in headings.items() if _purpose(h) not in covered}

    def _refuse_twice(self, headings: dict[int, Heading]) -> None:
        first: dict[str, int] = {}
        for index, heading in sorted(headings.items()):
            earlier = first.setdefault(heading.field.name, index)
            wide = heading.current and headings[earlier].current
            if earlier != index and heading.field.name != "note" and not wide:
                about = {"column": heading.field.label, "cell": self._at(earlier).cell}
                self.findings.error(self._at(index), message("runs.column_twice", **about))

    def _warn_of_unread(self, headings: dict[int, Heading], body: Sequence[Row]) -> None:
        unread = set(range(max((len(row.cells) for row in body), default=0))) - headings.keys()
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

    def _refuse_split_numbers(self, headings: dict[int, Heading], body: Sequence[Row]) -> None:
        """Refuse a row that an unquoted decimal comma has split into one cell too many."""
        numeric = [index for index, heading in headings.items() if heading.field.is_numeric]
        for row in body:
            for index in numeric if len(row.cells) > len(self.header.row.cells) else ():
                whole, fraction = shown(row.cell(index)), shown(row.cell(index + 1))
                spills = row.cells[-1] != "" or not any("." in shown(c) for c in row.cells)
                if spills and whole.lstrip("-").isdigit() and fraction.isdigit():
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


def _purpose(heading: Heading) -> str:
    return "value" if heading.field.name in VALUES else heading.field.name


def _numbers_rows(heading: Heading, index: int, body: Sequence[Row]) -> bool:
    """Tell a column "N" that runs 1, 2, 3 from the number of readings in each mean."""
    if heading.field.name != "n":
        return False
    cells = [shown(row.cell(index)) for row in body[:_FEWEST_TO_NUMBER]]
    return cells == [str(number + 1) for number in range(_FEWEST_TO_NUMBER)]
