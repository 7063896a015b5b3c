"""Looking through the records: lists, search, and what falls due."""

import datetime as dt
import difflib
from collections.abc import Sequence
from dataclasses import dataclass

from sprtcal.errors import Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.queries import Selection
from sprtcal.text import message
from sprtcal.workflow.drift import Drift, drifts
from sprtcal.workflow.review import Submission, submissions
from sprtcal.workflow.stored import ledger_of

DUE_WITHIN_DAYS = 90


@dataclass(frozen=True, slots=True)
class Page:
    """Documents, newest first. `older` is the `before` of the next page, if there is one."""

    entries: tuple[Entry, ...]
    older: int | None


@dataclass(frozen=True, slots=True)
class Due:
    """A thermometer or standard whose certificate runs out."""

    name: str
    number: str
    customer: str
    date: dt.date
    overdue: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Overview:
    """The lab's records as a whole, or those of one thermometer or one standard."""

    documents: Sequence[Entry]
    waiting: Sequence[Submission]
    due: Sequence[Due]
    drifts: Sequence[Drift]
    checks: Sequence[Entry] = ()  # the latest result of each check thermometer
    warnings: Sequence[Caution] = ()


def overview(lab: Lab, *, serial: str | None = None, relied_on: str | None = None) -> Overview:
    """Return what `sprtcal history` shows."""
    wanted = None if relied_on is None else relied_on.strip().casefold()
    whole = serial is None and relied_on is None
    return Overview(
        documents=documents(lab, Selection(serial=serial, relied_on=relied_on)),
        waiting=[
            submission
            for submission in submissions(lab, serial)
            if wanted is None or wanted in map(str.casefold, submission.entry.relied_on)
        ],
        due=falling_due(lab) if whole else (),
        drifts=() if serial is None else drifts(lab, serial),
        checks=_latest_checks(lab) if whole else (),
        warnings=() if relied_on is None else _misspelling(lab, relied_on.strip()),
    )


def documents(lab: Lab, selection: Selection | None = None) -> list[Entry]:
    """Return the entries of the selected documents, in the order of issue."""
    with ledger_of(lab) as ledger:
        return [entry for entry in queries.entries(ledger, selection) if entry.number]


def search(lab: Lab, text: str = "", *, before: int | None = None, size: int = 25) -> Page:
    """Return a page of the documents whose serial, customer, number or date matches `text`."""
    with ledger_of(lab) as ledger:
        found = queries.search(ledger, text.strip(), before, size + 1)
    return Page(tuple(found[:size]), found[size - 1].id if len(found) > size else None)


def falling_due(lab: Lab, today: dt.date | None = None) -> list[Due]:
    """Return the thermometers and the lab's standards that are overdue or soon will be."""
    today = today or dt.date.today()
    last = today + dt.timedelta(days=DUE_WITHIN_DAYS)
    with ledger_of(lab) as ledger:
        ending = queries.newest_due(ledger, last)
    rows = [
        *((e.serial, e.number or "", e.customer, e.due) for e in ending),
        *((s.name, s.certificate_number, "", s.valid_until) for s in lab.standing.standards),
        *((t.serial, t.certificate_number, "", t.valid_until) for t in lab.standing.thermometers),
    ]
    found = [
        Due(name, number, customer, day, overdue=day < today)
        for name, number, customer, day in rows
        if day and day <= last
    ]
    return sorted(found, key=lambda due: due.date)


def _latest_checks(lab: Lab) -> list[Entry]:
    with ledger_of(lab) as ledger:
        return queries.latest_checks(ledger)


def _misspelling(lab: Lab, name: str) -> list[Caution]:
    """An empty list must not pass for good news when the standard only has another name."""
    with ledger_of(lab) as ledger:
        used = {known.casefold(): known for known in queries.names_relied_on(ledger)}
    if not used or name.casefold() in used:
        return []
    names = [used[key] for key in difflib.get_close_matches(name.casefold(), used, 5, 0)]
    return [caution("never-used", message("records.nearest_used", name=name, names=names))]
