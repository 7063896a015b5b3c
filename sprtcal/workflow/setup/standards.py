"""Changing `standards.xlsx` row by row. Nothing is saved that would add a fault to it."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from sprtcal._cached import cached_property
from sprtcal.errors import ArgumentError, Caution, InputError, Problem
from sprtcal.lab.folder import STANDARDS_FILE
from sprtcal.lab.model import Lab
from sprtcal.runs.model import Standing
from sprtcal.runs.reader import read_standing
from sprtcal.runs.schema import COEFFICIENTS, STANDARDS, THERMOMETERS, UNCERTAINTY, Block, Field
from sprtcal.runs.standing_rows import StandingBook, StandingRow, Texts
from sprtcal.sheets.names import name_key
from sprtcal.text import Language, Message, message
from sprtcal.workflow.setup.saving import content, require_version, save, version_of
from sprtcal.workflow.setup.settings import FieldsError, unprintable

_CERTIFICATE = ("certificate_number", "valid_from", "valid_until")
# What the form of each kind of row asks for, after the fields that it cannot do without.
_STANDARD = ("name", "kind", *_CERTIFICATE)
_STATED = ("uncertainty", "k", "range", "note")
_RESISTOR = ("value_ohm", "alpha_per_k", "beta_per_k2", "reference_temperature_k")
_THERMOMETER = ("serial", "role", "manufacturer", "model")
_CURVE = ("basis", "r_tpw_ohm", "subrange", *COEFFICIENTS, "r0_ohm", "uncertainty_k", "k", "range")
FORMS: dict[str, tuple[Block, tuple[str, ...]]] = {
    "cell": (STANDARDS, (*_STANDARD, "point", "depth_m", "cell_offset_k", *_STATED)),
    "resistor": (STANDARDS, (*_STANDARD, *_RESISTOR, *_STATED)),
    "bridge": (STANDARDS, (*_STANDARD, *_STATED)),
    "other": (STANDARDS, tuple(field.name for field in STANDARDS.fields)),
    "reference": (THERMOMETERS, (*_THERMOMETER, *_CERTIFICATE, *_CURVE, "note")),
    "check": (THERMOMETERS, (*_THERMOMETER, "note")),
    "component": (UNCERTAINTY, tuple(field.name for field in UNCERTAINTY.fields)),
}
_NEEDED = {
    STANDARDS: ("name",),
    THERMOMETERS: ("serial",),
    UNCERTAINTY: ("point", "name", "value"),
}
IDENTITY = {  # rows that agree in these are of one thing, and Valid from picks among them
    STANDARDS: ("name",),
    THERMOMETERS: ("serial",),
    UNCERTAINTY: ("point", "name", "applies_to"),
}
# What each certificate states anew, so that an old value must not pass into the new row unseen.
_OWN_VALUES = (*_CERTIFICATE, "value_ohm", "cell_offset_k", "r_tpw_ohm", "r0_ohm", "value")
_CERTIFIED = (*_OWN_VALUES, *COEFFICIENTS)
# What a reference with several subranges need state in only one of its rows.
_OF_ALL_SUBRANGES = (*_THERMOMETER, *_CERTIFICATE, "basis", "r_tpw_ohm")


class StandardsFile:
    """A lab's `standards.xlsx` as it is now, faulty or not. A blank one stands in for none."""

    def __init__(self, lab: Lab) -> None:
        self.lab, self.path = lab, (lab.folder or Path()) / STANDARDS_FILE
        self.data = content(self.path)
        self.version = version_of(self.data)

    @cached_property
    def book(self) -> StandingBook:
        """The rows. Raises `InputError` if the file is no workbook."""
        from sprtcal.runs.templates.blank import template

        language: Language = "en" if self.lab.language == "en" else "zh"
        return self.opened(self.data or template("standards", language))

    def opened(self, data: bytes, name: str = STANDARDS_FILE) -> StandingBook:
        """Return the rows of another workbook, read in the lab's own words."""
        return StandingBook(data, name, self.lab.dialect)

    def standing(self, data: bytes, name: str = STANDARDS_FILE) -> Standing:
        """Read a workbook as the lab will."""
        return read_standing(data, name, self.lab.dialect)

    def findings(self) -> tuple[Sequence[Problem], Sequence[Caution]]:
        """Return the file's faults or, if it has none, its warnings."""
        try:
            return (), self.standing(self.data).warnings if self.data else ()
        except InputError as error:
            return error.problems, ()

    def row(self, key: str) -> StandingRow | None:
        """Return the row that `key_of` named, wherever it stands by now."""
        found = [row for row in self.book.rows if key_of(row).split("-")[0] == key.split("-")[0]]
        return next((row for row in found if key_of(row) == key), found[0] if found else None)

    def completed(self, row: StandingRow) -> StandingRow:
        """Return a row with what it leaves to the other rows of its certificate."""
        texts = dict(row.texts)
        for other in (each for each in self.book.rows if _same_certificate(each, row)):
            stated = other.texts if other.table is row.table else other.with_units()
            texts = {n: text for n, text in stated.items() if n in _OF_ALL_SUBRANGES} | texts
        return replace(row, texts=texts)

    def add(self, version: str, block: Block, texts: Texts, after: StandingRow | None) -> None:
        """Add a row. With `after`, it is that row's successor from its `Valid from` on."""
        require_version(self.path, self.data, version)
        _require_usable(block, texts, needed(block, after))
        data = self.book.changed({}, [(block, texts)])
        before, rows = Counter(map(_said, self.book.rows)), self.opened(data).rows
        if len(rows) != len(self.book.rows) + 1:
            raise ArgumentError(message("standing.not_read"))
        new = [row for row in rows if _said(row) not in before]
        dated = [r for r in rows if new and _same_certificate(r, new[0]) and r is not new[0]]
        if not new or (dated and block is UNCERTAINTY):
            raise ArgumentError(message("standing.there_already"))
        self._save(data, new[0])

    def correct(self, version: str, row: StandingRow, texts: Texts) -> bool:
        """Set the cells that differ from `texts`. Return whether any did."""
        require_version(self.path, self.data, version)
        changes = {name: text for name, text in texts.items() if text != row.texts.get(name, "")}
        if not changes:
            return False
        _require_usable(row.block, changes, set(_NEEDED[row.block]) & changes.keys())
        data = self.book.changed({row: changes}, [])
        if not (found := [each for each in self.opened(data).rows if each.place == row.place]):
            raise ArgumentError(message("standing.not_read"))
        self._save(data, found[0])
        return True

    def remove(self, version: str, row: StandingRow) -> None:
        """Empty the cells of a row that sprtcal reads."""
        require_version(self.path, self.data, version)
        later = self.book.rows[self.book.rows.index(row) + 1 :]
        following = next((each for each in later if each.name == row.name), None)
        if following and following.continues and not row.continues:
            raise ArgumentError(message("standing.is_continued", row=following.number))
        self._save(self.book.changed({row: dict.fromkeys(row.texts, "")}, []), None)

    def _save(self, data: bytes, row: StandingRow | None) -> None:
        """The faults of other rows may stay, or a file with two could never be mended here."""
        try:
            self.standing(data)
        except InputError as error:
            old = Counter(problem.cause.key for problem in self.findings()[0])
            own = [p for p in error.problems if row and _is_in(p, row)]
            if row and own:
                names = {column.index + 1: column.name for column in row.table.columns}
                faults = ((names.get(p.location.column, ""), p.cause) for p in own)
                raise FieldsError(faults) from error
            if Counter(problem.cause.key for problem in error.problems) - old:
                raise
        save(self.path, data, self.data)


def key_of(row: StandingRow) -> str:
    """Return a name for a row by what it holds; its number only tells equal rows apart."""
    return f"{version_of(ascii(_said(row)).encode())[:12]}-{row.number}"


def form_of(row: StandingRow) -> str:
    """Return which of `FORMS` suits a row."""
    if row.block is THERMOMETERS:
        return "check" if row.values.get("role") == "check" else "reference"
    kind = row.values.get("kind") if row.block is STANDARDS else "component"
    return kind if kind in FORMS and FORMS[kind][0] is row.block else "other"


def fields_of(form: str, row: StandingRow | None) -> list[Field]:
    """Return a form's fields, and any other that the row has filled."""
    block, names = FORMS[form]
    return [block.field(name) for name in dict.fromkeys((*names, *(row.texts if row else ())))]


def needed(block: Block, after: StandingRow | None) -> set[str]:
    """Return the fields that a new row must have. A successor needs what its forerunner had."""
    renewed = {"valid_from", *(n for n in _CERTIFIED if n in after.texts)} if after else set()
    return {*_NEEDED[block], *renewed} - {"valid_until"}


def successor_of(row: StandingRow, book: StandingBook) -> dict[str, str]:
    """Return what a row's successor starts with."""
    texts = row.texts if row.table is book.table(row.block) else row.with_units()
    return {name: text for name, text in texts.items() if name not in _CERTIFIED}


def identity(row: StandingRow) -> tuple[object, ...]:
    """Return what the rows of one standard, thermometer or component share."""
    values = (row.values.get(name, "") for name in IDENTITY[row.block])
    return row.block.name, *(name_key(v[0] if isinstance(v, tuple) else str(v)) for v in values)


def terms(rows: Sequence[StandingRow], today: dt.date) -> Mapping[StandingRow, str]:
    """Return each row's term: `earlier`, `later`, `expired` or `current`."""
    latest: dict[object, dt.date] = {}
    for row in (row for row in rows if row.valid_from <= today):
        latest[identity(row)] = max(row.valid_from, latest.get(identity(row), dt.date.min))

    def term(row: StandingRow) -> str:
        if row.valid_from != latest.get(identity(row)):
            return "later" if row.valid_from > today else "earlier"
        return "expired" if row.values.get("valid_until", today) < today else "current"

    return {row: term(row) for row in rows}


def _same_certificate(one: StandingRow, other: StandingRow) -> bool:
    return (identity(one), one.valid_from) == (identity(other), other.valid_from)


def _said(row: StandingRow) -> tuple[object, ...]:
    return row.block.name, *sorted(row.texts.items())


def _is_in(problem: Problem, row: StandingRow) -> bool:
    return (problem.location.sheet, problem.location.row) == (row.place.sheet, row.number)


def _require_usable(block: Block, texts: Texts, required: Iterable[str]) -> None:
    faults: list[tuple[str, Message]] = []
    for field in block.fields:
        if not (text := texts.get(field.name, "")) and field.name in required:
            faults.append((field.name, message("web.required", label=field.label)))
        elif field.name != "note" and (cause := unprintable(text)):
            faults.append((field.name, message("errors.located", place=field.label, cause=cause)))
    if faults:
        raise FieldsError(faults)
