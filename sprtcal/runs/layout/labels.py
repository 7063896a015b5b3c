"""Rows of labels and values: the Run block, and the lines above a table."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sprtcal.errors import Location
from sprtcal.runs.layout.header import other_block
from sprtcal.runs.layout.headings import ColumnHeading, nearest_heading, read_heading
from sprtcal.runs.model import Dialect
from sprtcal.runs.schema import READINGS, RUN
from sprtcal.runs.values.columns import CellColumn, RowValues
from sprtcal.runs.values.kinds import Setting, Subranges, WordKind
from sprtcal.sheets.cells import Cell, Row, Sheet, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import name_key, nearest
from sprtcal.sheets.numbers import is_number
from sprtcal.sheets.table_head import split_heading
from sprtcal.text import message
from sprtcal.units import usual_unit

_IN_ONE_CELL = re.compile(r"([^:：=]{1,60})[:：=]\s*(.+)", re.DOTALL)
_SERIAL_IN_TITLE = re.compile(
    r"(\b(?:serial(?: number| no)?|s/n|(?-i:SN))\b|^(?:thermometer|SPRT)\b|温度计编号|出厂编号)"
    r"[ .#:：]*(\S{1,60})$",
    re.IGNORECASE,
)
_ONLY_A_SERIAL = re.compile(r"serial|s/n|\bID\b|编号|序列号", re.IGNORECASE)
_COLUMN_TITLES = frozenset({"value", "values", "entry", "内容", "值", "数值"})


class Pair(NamedTuple):
    """A label, known or not, and its value. `spare` are the cells after it that have no use."""

    label: str
    heading: ColumnHeading | None
    label_at: Location
    value: Cell
    value_at: Location
    spare: tuple[tuple[int, Cell], ...] = ()


@dataclass(frozen=True, slots=True)
class LabelReader:
    """Reads the labelled values of one sheet."""

    sheet: Sheet
    dialect: Dialect

    def block(self, rows: Sequence[Row], findings: Findings) -> RowValues:
        """Return the values of a Run block, and warn of all that is left unread."""
        record = RowValues()
        above = None
        for pair in self._across(rows) or self._down(self._before_table(rows, findings)):
            if pair.heading:
                self._take(pair, pair.heading, record, findings)
            elif pair.value != "" and name_key(shown(pair.value)) not in _COLUMN_TITLES:
                self._warn_unknown(pair, findings)
            elif pair.value == "":
                self._warn_if_meant(pair, above, findings)
            above = pair
        return record

    def titles(
        self, rows: Sequence[Row], findings: Findings, *, but: Collection[str] = ()
    ) -> RowValues:
        """Return the values that stand among the titles above a table, `but` for some fields."""
        record = RowValues()
        for pair in (pair for row in rows for pair in self.pairs(row)):
            if pair.heading and pair.heading.field.name in but:
                continue
            if pair.heading and self._is_labelled(pair):
                self._take(pair, pair.heading, record, findings)
            elif pair.heading:
                self._warn_of_stray(pair, findings)
            elif pair.value == "":
                self._warn_if_meant(pair, None, findings)
            elif _is_near_miss(pair.label) or (
                is_number(pair.value) and read_heading(pair.label, READINGS, self.dialect)
            ):
                self._warn_unknown(pair, findings)
        return record

    def warn_of_strays(
        self, rows: Sequence[Row], lacking: Collection[str], findings: Findings
    ) -> None:
        """Warn of each value in the unread `rows` whose field the run is `lacking`."""
        for pair in (pair for row in rows for pair in self.pairs(row)):
            if pair.heading and pair.heading.field.name in lacking:
                self._warn_of_stray(pair, findings)

    def names_serial(self, row: Row) -> bool:
        """Tell whether the row is a line such as "Serial: 00123"."""
        pair = next(self.pairs(row))
        return bool(
            pair.heading and pair.heading.field.name == "serial" and self._is_labelled(pair)
        )

    def pairs(self, row: Row, *, backwards: bool = False) -> Iterator[Pair]:
        """Yield the row's labels with their values. A form may have several in a row."""
        cells = row.filled()[:: -1 if backwards else 1]
        while cells:
            (index, label), *rest = cells
            first = int(self._owns_next(index, label, rest))
            ends = (i for i in range(first, len(rest)) if self._starts_pair(rest[i][1]))
            end = next(ends, len(rest))
            yield self._pair(row.number, index, label, rest[:end])
            cells = rest[end:]

    def _owns_next(self, index: int, label: Cell, rest: list[tuple[int, Cell]]) -> bool:
        """Tell whether the next cell is the value even if it is a label too, as "SPRT" is."""
        if not rest or self._split(label):
            return False
        if (heading := self._heading(label)) is None:
            return len(rest) == 1
        return abs(rest[0][0] - index) == 1 or isinstance(heading.field.kind, WordKind)

    def _before_table(self, rows: Sequence[Row], findings: Findings) -> Sequence[Row]:
        """Refuse a table that follows the labels without its block's name; return the labels."""
        for position, row in enumerate(rows):
            block = other_block(row, None, self.dialect)
            if block and all(read_heading(c, block, self.dialect) for _, c in row.filled()[:3]):
                cause = message("runs.unnamed_block", name=block.label)
                findings.error(self.sheet.at(row.number), cause)
                return rows[:position]
        return rows

    def _down(self, rows: Sequence[Row]) -> Iterator[Pair]:
        """Yield the pairs of a block with a label in each row, be it before or after the value."""
        ends = [(cells[0][1], cells[-1][1]) for cells in map(Row.filled, rows)]
        leaning = sum(self._starts_pair(left) - self._starts_pair(right) for left, right in ends)
        return (pair for row in rows for pair in self.pairs(row, backwards=leaning < 0))

    def _pair(self, row: int, index: int, label: Cell, rest: list[tuple[int, Cell]]) -> Pair:
        text, rest = shown(label), list(rest)
        if split := self._split(label):
            text, rest = split[0], [(index, split[1]), *rest]
        heading = self._heading(text)
        if heading and heading.field.is_numeric:
            for position, (_, cell) in enumerate(rest[:2]):
                if isinstance(cell, str) and cell != "1" and usual_unit(cell.strip("()[]")):
                    heading = heading.with_note(cell)
                    del rest[position]
                    break
        value_index, value = rest[0] if rest else (index + 1, "")
        at = self.sheet.at
        return Pair(text, heading, at(row, index), value, at(row, value_index), tuple(rest[1:]))

    def _across(self, rows: Sequence[Row]) -> list[Pair]:
        """Return the pairs of a block that is laid out as a row of labels over a row of values."""
        wide = [row for row in rows if not row.lone_text()]
        if len(wide) != 2 or len(labels := wide[0].filled()) < 3:
            return []
        if not all(self._starts_pair(label) for _, label in labels[:3]):
            return []
        at, (above, below) = self.sheet.at, wide
        return [
            Pair(
                shown(c), self._heading(c), at(above.number, i), below.cell(i), at(below.number, i)
            )
            for i, c in labels
        ]

    def _heading(self, cell: Cell) -> ColumnHeading | None:
        return read_heading(cell, RUN, self.dialect)

    def _split(self, cell: Cell) -> tuple[str, str] | None:
        """Return the label and the value of a cell that holds both."""
        text = cell if isinstance(cell, str) else ""
        if (match := _IN_ONE_CELL.fullmatch(text)) and (heading := self._heading(match[1].strip())):
            is_footnote = heading.field.name == "remarks"
            return None if is_footnote else (match[1].strip(), match[2])
        match = _SERIAL_IN_TITLE.search(text)
        return (match[1], match[2]) if match and re.search(r"\d", match[2]) else None

    def _starts_pair(self, cell: Cell) -> bool:
        """Tell whether the cell is a label. A lone letter is rather an initial or a unit."""
        return len(shown(cell)) > 1 and bool(self._split(cell) or self._heading(cell))

    def _is_labelled(self, pair: Pair) -> bool:
        """Tell a label and its value from two titles that happen to stand side by side."""
        if pair.heading and pair.heading.field.name == "serial":
            return not pair.spare and (
                bool(re.search(r"\d", shown(pair.value))) or self._is_named(pair)
            )
        near = pair.value_at.column - pair.label_at.column <= 1 or pair.label.endswith((":", "："))
        telling = near or bool(re.search(r"\d", shown(pair.value)))
        return telling and not self._starts_pair(pair.value)

    def _is_named(self, pair: Pair) -> bool:
        """Tell "Serial: Demo" from "Thermometer: capsule", and from two headings side by side."""
        beside = pair.value_at.column - pair.label_at.column
        is_heading = read_heading(pair.value, READINGS, self.dialect) or self._heading(pair.value)
        fits = pair.value != "" and (beside == 0 or (beside == 1 and not is_heading))
        return fits and bool(_ONLY_A_SERIAL.search(pair.label))

    def _take(
        self, pair: Pair, heading: ColumnHeading, record: RowValues, findings: Findings
    ) -> None:
        setting = Setting(heading.unit, self.sheet.decimal_mark, self.dialect)
        record.take(
            CellColumn(heading, pair.label_at, setting), pair.value, pair.value_at, findings
        )
        if not pair.spare:
            return
        index, spare = pair.spare[0]
        place = self.sheet.at(pair.value_at.row, index)
        numeric = heading.field.is_numeric or isinstance(heading.field.kind, Subranges)
        if numeric and shown(spare)[:1].isdigit():
            cause = message("runs.second_value", label=pair.label, found=shown(spare))
            findings.error(place, cause)
        else:
            findings.warn("cell-not-read", message("runs.spare_cell", found=shown(spare)), place)

    def _warn_of_stray(self, pair: Pair, findings: Findings) -> None:
        if pair.value != "" and not self._starts_pair(pair.value):
            cause = message("runs.stray_label", found=pair.label)
            findings.warn("cell-not-read", cause, pair.label_at)

    def _warn_if_meant(self, lone: Pair, above: Pair | None, findings: Findings) -> None:
        """Warn of a lone text that is no title or note, but a label's value or a part of one."""
        first = re.split("[:：=]", lone.label)[0]
        leading = self._heading(re.split(r"\s", lone.label)[0])
        misspelt = first != lone.label and _is_near_miss(first)
        run_together = leading and leading.field.name == "procedure"
        continues = (
            above is not None
            and above.heading is not None
            and lone.label_at.row == above.label_at.row + 1
            and (lone.label_at.column > above.label_at.column or above.value == "")
            and not re.search("[:：]", lone.label)
        )
        if misspelt or run_together or continues:
            hint = nearest_heading(first, RUN) if misspelt else ""
            cause = message("runs.lone_text", found=lone.label, hint=hint)
            findings.warn("cell-not-read", cause, lone.label_at)

    def _warn_unknown(self, pair: Pair, findings: Findings) -> None:
        column = read_heading(pair.label, READINGS, self.dialect)
        hint = message("runs.is_a_column") if column else nearest_heading(pair.label, RUN)
        cause = message("runs.unknown_label", found=pair.label, hint=hint)
        findings.warn("unknown-label", cause, pair.label_at)


def _is_near_miss(label: str) -> bool:
    """Tell whether `label` is one of the Run block's, misspelt."""
    fields = (field for field in RUN.fields if field.name != "remarks")
    names = (field.label.text(language) for field in fields for language in ("en", "zh"))
    return len(label) > 4 and nearest(split_heading(label)[0], names, likeness=0.85) is not None
