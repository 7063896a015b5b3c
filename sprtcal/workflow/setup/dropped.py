"""A standards workbook from elsewhere: its rows join the lab's, or it takes the file's place."""

from dataclasses import dataclass, replace
from pathlib import Path

from sprtcal.errors import ArgumentError, InputError
from sprtcal.runs.schema import UNCERTAINTY
from sprtcal.runs.standing_rows import StandingBook, StandingRow
from sprtcal.sheets.cells import shown
from sprtcal.sheets.containers.xlsx_editing import as_xlsx, is_xlsx
from sprtcal.sheets.names import name_key
from sprtcal.text import message
from sprtcal.workflow.setup.saving import keep_copy, require_version, save
from sprtcal.workflow.setup.standards import StandardsFile, identity


@dataclass(frozen=True, slots=True)
class Loss:
    """What one of the lab's rows keeps if the dropped rows join it, but not if they replace it."""

    fields: list[str]  # for which the dropped table has no column
    unread: list[tuple[str, str, str]]  # in the lab's own columns: heading, old text, new text


class Dropped:
    """A dropped workbook beside the lab's own. Raises `InputError` if it has a fault."""

    def __init__(self, file: StandardsFile, name: str, data: bytes) -> None:
        self.file, self.name = file, name
        self._standing, self._book = file.standing(data, name), file.opened(data, name)
        self.warnings = self._standing.warnings
        if not (rows := [row for row in self._book.rows if _counts(row)]):
            raise ArgumentError(message("standing.no_rows", name=name))
        try:
            own, sheets, self.is_readable = file.book.rows, _other_sheets(file.book), True
        except InputError:
            own, sheets, self.is_readable = [], {}, False
        offered = _other_sheets(self._book)
        self.lost_sheets = [name for name in sheets if name not in offered]
        self.changed_sheets = [n for n in sheets if n in offered and sheets[n] != offered[n]]
        self.losses: dict[StandingRow, Loss] = {}  # of the lab's rows that both workbooks have
        self.added: list[StandingRow] = []
        self.corrected: dict[StandingRow, StandingRow] = {}  # the lab's row, and the dropped one
        waiting: dict[object, list[StandingRow]] = {}
        for row in own:
            waiting.setdefault(_key(row), []).append(row)
        for row in rows:
            if not waiting.get(_key(row)):
                self.added.append(row)
                continue
            if differences(old := waiting[_key(row)].pop(0), row):
                self.corrected[old] = row
            if loss := _loss(old, row):
                self.losses[old] = loss
        self.left = [row for rest in waiting.values() for row in rest if _counts(row)]

    @property
    def replacing_costs_more(self) -> bool:
        """Whether replacing loses or changes anything that joining would keep."""
        return bool(self.left or self.losses or self.lost_sheets or self.changed_sheets)

    @property
    def risks_nothing(self) -> bool:
        """Whether the lab has no workbook yet, or only a blank one as `init` writes it."""
        from sprtcal.runs.templates.blank import template

        def cells(data: bytes) -> list[object]:
            return [(sheet.name, list(sheet.rows)) for sheet in self.file.opened(data).sheets]

        if not self.file.data or not self.is_readable or self.left:
            return not self.file.data
        return any(
            cells(self.file.data) == cells(template("standards", each)) for each in ("en", "zh")
        )

    def join(self, version: str) -> None:
        """Add the new rows to the lab's workbook and set those that differ. All else stays."""
        file = self.file
        require_version(file.path, file.data, version)
        corrected = {
            old: {name: new.with_units().get(name, "") for name in differences(old, new)}
            for old, new in self.corrected.items()
        }
        data = file.book.changed(corrected, [(row.block, row.with_units()) for row in self.added])
        try:
            file.standing(data)
        except InputError as error:
            raise ArgumentError(message("standing.cannot_join", cause=error.cause)) from error
        joined = file.opened(data).rows
        for row in (*self.added, *self.corrected.values()):
            if all(differences(each, row) for each in joined if _key(each) == _key(row)):
                cause = message("standing.altered", name=row.name)
                raise ArgumentError(message("standing.cannot_join", cause=cause))
        save(file.path, data, file.data)

    def replace(self, version: str) -> Path | None:
        """Make it the lab's workbook, and return the copy of the old one if that held anything."""
        file, book = self.file, self._book
        require_version(file.path, file.data, version)
        sheets = [replace(sheet, name=sheet.name or "Sheet1") for sheet in book.sheets]
        is_plain = is_xlsx(book.data) and self.name.lower().endswith(".xlsx")  # Excel minds macros
        data = book.data if is_plain else as_xlsx(sheets)
        if replace(file.standing(data), warnings=()) != replace(self._standing, warnings=()):
            raise ArgumentError(message("standing.save_as_xlsx", name=self.name))
        copy = keep_copy(file.path) if file.data else None
        save(file.path, data, file.data)
        return copy


def differences(old: StandingRow, new: StandingRow) -> list[str]:
    """Return the fields that differ. One that the dropped table has no column for does not."""
    names = dict.fromkeys((*(column.name for column in new.table.columns), *new.texts))
    return [
        name
        for name in names
        if old.values.get(name) != new.values.get(name)
        or (name in old.texts) != (name in new.texts)
    ]


def unread_cells(row: StandingRow) -> dict[str, str]:
    """Return a row's cells in the columns that sprtcal does not read, by heading or else letter."""
    table = row.table
    lines = (line for line in table.sheet.rows if line.number == table.place.row)
    headings = {index: shown(cell) for line in lines for index, cell in line.filled()}
    read, found = {column.index for column in table.columns}, dict[str, str]()
    for index, cell in next(line for line in table.rows if line.number == row.number).filled():
        if index not in read:
            letter = table.sheet.at(row.number, index).cell.rstrip("0123456789")
            heading = headings.get(index, letter)
            found[f"{heading} ({letter})" if heading in found else heading] = shown(cell)
    return found


def _loss(old: StandingRow, new: StandingRow) -> Loss | None:
    fields = [name for name in old.texts if name not in new.texts and not new.table.column(name)]
    offered = {name_key(heading): text for heading, text in unread_cells(new).items()}
    cells = ((h, text, offered.get(name_key(h), "")) for h, text in unread_cells(old).items())
    unread = [(heading, was, becomes) for heading, was, becomes in cells if was != becomes]
    return Loss(fields, unread) if fields or unread else None


def _other_sheets(book: StandingBook) -> dict[str, object]:
    """Return the cells of each sheet that sprtcal does not read."""
    names = set(book.other_sheets()) - {row.table.sheet.name for row in book.rows}
    return {
        sheet.name: [(row.number, i, shown(cell)) for row in sheet.rows for i, cell in row.filled()]
        for sheet in book.sheets
        if sheet.name in names
    }


def _counts(row: StandingRow) -> bool:
    """A template's row that nobody has filled in says nothing."""
    return "value" in row.texts if row.block is UNCERTAINTY else bool(row.name)


def _key(row: StandingRow) -> object:
    return identity(row), row.valid_from, row.values.get("subrange")
