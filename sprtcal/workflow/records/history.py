"""Looking through the records: lists, search, and what falls due."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sprtcal.errors import Caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import imports, queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.imports import ImportedTable, imported_tables
from sprtcal.ledger.queries import Selection
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.context import standards_on
from sprtcal.runs.identity import same_serial
from sprtcal.text import Message
from sprtcal.workflow.issuing.review import Submission, sent_back, submissions, warnings_of
from sprtcal.workflow.records.dependants import Dependant, barred, relying_on
from sprtcal.workflow.records.distrust import Distrust, Mark, marks_on
from sprtcal.workflow.records.drift import Drift, drifts
from sprtcal.workflow.records.imported import marked_as_imported
from sprtcal.workflow.records.past_results import setting_due_date, standing_results
from sprtcal.workflow.records.rounds import Round
from sprtcal.workflow.records.stored import ledger_of

DUE_WITHIN_DAYS = 90


@dataclass(frozen=True, slots=True)
class Page:
    """Documents, newest first. `older` is the `before` of the next page, if there is one."""

    entries: tuple[Entry, ...]
    older: int | None
    serial: str | None = None  # where the text is a whole serial or an imported record's number


@dataclass(frozen=True, slots=True)
class Due:
    """A thermometer or standard whose certificate runs out."""

    name: str
    number: str
    customer: str
    date: dt.date
    overdue: bool
    imported: bool = False
    entry: Entry | None = None  # of a certificate in the ledger

    @property
    def marked_number(self) -> Message | str:
        """Its number, which says so if the certificate was imported."""
        return marked_as_imported(self.number) if self.imported else self.number


@dataclass(frozen=True, slots=True, kw_only=True)
class Overview:
    """The lab's records as a whole, or those of one thermometer or one standard."""

    documents: Sequence[Entry]
    waiting: Sequence[Submission]
    due: Sequence[Due]
    drifts: Sequence[Drift]
    checks: Sequence[Entry] = ()  # the latest result of each check thermometer
    forewarnings: Mapping[str, Sequence[Caution]]  # of each submission that waits, by its ID
    marks: Mapping[int, Mark]  # of the documents that relied on a bad standard, by entry
    rejected: Sequence[Round] = ()
    barred: Sequence[Distrust] = ()  # in the whole lab
    imported: Sequence[Entry] = ()  # of one thermometer
    check_records: Sequence[Entry] = ()  # of one thermometer
    imports: Sequence[ImportedTable] = ()
    warnings: Sequence[Caution] = ()


def overview(lab: Lab, *, serial: str | None = None, relied_on: str | None = None) -> Overview:
    """Return what `sprtcal history` shows."""
    if relied_on is not None:
        found, warnings = relying_on(lab, relied_on)
        own = [e for e in found if serial is None or same_serial(e.entry.serial, serial)]
        listed = replace(overview_of(lab, own), warnings=warnings)
        return listed if serial is None else replace(listed, drifts=drifts(lab, serial))
    waiting = submissions(lab, serial)
    with ledger_of(lab) as ledger:
        tables = imported_tables(ledger) if serial is None else []
        entries = queries.of_serial(ledger, serial or "")
    issued = documents(lab, Selection(serial=serial))
    return Overview(
        imports=tables,
        imported=[entry for entry in entries if entry.event == "import"],
        check_records=[entry for entry in entries if entry.event == "check"],
        documents=issued,
        marks=marks_on(lab, issued),
        waiting=waiting,
        forewarnings=warnings_of(lab, waiting),
        rejected=sent_back(lab, serial),
        due=falling_due(lab) if serial is None else (),
        drifts=() if serial is None else drifts(lab, serial),
        checks=latest_checks(lab) if serial is None else (),
        barred=barred(lab),
    )


def overview_of(lab: Lab, found: Sequence[Dependant]) -> Overview:
    """Return what relied on a standard, in the form of the lab's records."""
    waiting = [Submission(each.submission or "", each.entry) for each in found if each.waits]
    issued = [each.entry for each in found if each.entry.number]
    return Overview(
        documents=issued,
        marks=marks_on(lab, issued),
        waiting=waiting,
        forewarnings=warnings_of(lab, waiting),
        due=(),
        drifts=(),
        checks=[each.entry for each in found if each.entry.event == "check"],
        barred=barred(lab),
    )


def documents(lab: Lab, selection: Selection | None = None) -> list[Entry]:
    """Return the entries of the selected documents, in the order of issue."""
    with ledger_of(lab) as ledger:
        return [entry for entry in queries.entries(ledger, selection) if entry.number]


def search(lab: Lab, text: str = "", *, before: int | None = None, size: int = 25) -> Page:
    """Return a page of the documents whose serial, customer, number or date matches `text`."""
    with ledger_of(lab) as ledger:
        found = queries.search(ledger, text.strip(), before, size + 1)
        same = queries.of_serial(ledger, text)
        if not (found or same):
            same = [e for e in imports.named(ledger, text) if e.imported_number == text.strip()]
    own = next((entry for entry in same if entry.number or entry.event == "import"), None)
    older = found[size - 1].id if len(found) > size else None
    return Page(tuple(found[:size]), older, own.serial if own else None)


def falling_due(lab: Lab, today: dt.date | None = None) -> list[Due]:
    """Return the thermometers and the lab's standards that are overdue or soon will be."""
    today = today or dt.date.today()
    last = today + dt.timedelta(days=DUE_WITHIN_DAYS)
    with ledger_of(lab) as ledger:
        ending = [e for e in queries.newest_due(ledger, last) if _counts(ledger, e)]
    standards = standards_on(lab.standing.standards, None).values()  # the newest of each
    rows = [
        *((e.serial, e.certificate_number, e.customer, e.due, e) for e in ending),
        *((s.name, s.certificate_number, "", s.valid_until, None) for s in standards),
        *(
            (t.serial, t.certificate_number, "", t.valid_until, None)
            for t in lab.standing.thermometers
        ),
    ]
    found = [
        Due(name, number, customer, day, day < today, imported=bool(e and not e.number), entry=e)
        for name, number, customer, day, e in rows
        if day and day <= last
    ]
    return sorted(found, key=lambda due: due.date)


def _counts(ledger: Ledger, entry: Entry) -> bool:
    """A small job's due date gives way to that of the calibration before it."""
    if not entry.points_only:
        return True
    history = queries.of_thermometer(ledger, entry.serial, entry.manufacturer)
    return setting_due_date(standing_results(history)) == entry


def latest_checks(lab: Lab) -> list[Entry]:
    """Return the latest result of each check thermometer."""
    with ledger_of(lab) as ledger:
        return queries.latest_checks(ledger)
