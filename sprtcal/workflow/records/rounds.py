"""The rounds of review that a result has been through: its submissions, and their rejections."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sprtcal.errors import Caution, caution
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.runs.identity import plain_name
from sprtcal.text import Message, message
from sprtcal.workflow.records.stored import RESULT, submission_id_of


@dataclass(frozen=True, slots=True)
class Round:
    """A submission, and its rejection if it had one."""

    submission: Entry
    rejection: Entry | None

    @property
    def id(self) -> str:
        """The ID under which it waited."""
        return submission_id_of(self.submission)

    def entries(self) -> list[Entry]:
        """Return both, as far as they exist."""
        return [self.submission, *filter(None, [self.rejection])]

    def statement(self) -> Message:
        """Return the sentence that says who rejected it, and why."""
        submission, end = self.submission, self.rejection or self.submission
        values = {"serial": submission.serial, "submitter": submission.person, "person": end.person}
        return message(
            "review.sent_back", **values, id=self.id, date=end.time.date(), reason=end.reason
        )


def rounds_of(
    ledger: Ledger,
    serial: str,
    manufacturer: str,
    day: dt.date | None,
    result_hash: str,
    *,
    replaces: str | None = None,
    before: int | None = None,
) -> list[Round]:
    """Return the submissions of this very result, and all of that day since its last document.

    Any rejection since the thermometer's last document counts too, as the date may be what was
    wrong, or the run may have been measured again.
    """
    own = [
        entry
        for entry in queries.of_thermometer(ledger, serial, manufacturer)
        if before is None or entry.id < before
    ]
    issued = max((e.id for e in own if e.number and e.date == day), default=0)
    last = max((e.id for e in own if e.number), default=0)
    rejections = {entry.submission: entry for entry in own if entry.event == "reject"}
    return [
        Round(entry, rejections.get(entry.id))
        for entry in sorted(own, key=lambda entry: entry.id)
        if entry.event == "submit"
        if (entry.date == day and entry.id > issued)
        or (entry.id in rejections and rejections[entry.id].id > last)
        or entry.files[RESULT] == result_hash
        or (replaces and entry.cites == replaces)
    ]


def rounds_before(ledger: Ledger, entry: Entry) -> list[Round]:
    """Return the rounds that led up to a document or a submission."""
    return rounds_of(
        ledger,
        entry.serial,
        entry.manufacturer,
        entry.date,
        entry.files[RESULT],
        replaces=entry.cites,
        before=entry.id,
    )


def had_a_hand(ledger: Ledger, person: str, submission: Entry, operator: str) -> bool:
    """Return whether someone measured a result, or submitted it in this round or an earlier one."""
    before = (each.submission for each in rounds_before(ledger, submission))
    earlier = (
        entry.person
        for entry in before
        if entry.date == submission.date or (entry.cites and entry.cites == submission.cites)
    )
    return plain_name(person) in map(plain_name, (submission.person, operator, *earlier))


def rejection_warnings(rounds: Iterable[Round], result_hash: str) -> list[Caution]:
    """Return a warning for each rejection, which says so if nothing has changed since."""
    found = []
    for each in rounds:
        if each.rejection:
            key = "unchanged" if each.submission.files[RESULT] == result_hash else "changed"
            cause = message(f"review.{key}", what=each.statement())
            found.append(caution("rejected-before", cause))
    return found


def dropped_corrections(
    rounds: Iterable[Round], replaces: str | None, changes: Iterable[Sequence[str]]
) -> list[Caution]:
    """Return a warning of each waiting amendment that this one displaces, and does not repeat."""
    made, found = {label for label, *_ in changes}, []
    for each in (r for r in rounds if replaces == r.submission.cites and not r.rejection):
        if lost := [
            f"{what}: {new}" for what, _, new in each.submission.changes if what not in made
        ]:
            values = {"id": each.id, "person": each.submission.person, "changes": lost}
            found.append(caution("correction-dropped", message("review.dropped", **values)))
    return found


def rejected(ledger: Ledger, serial: str | None = None) -> list[Round]:
    """Return the rounds that ended in a rejection, oldest first."""
    every = queries.of_serial(ledger, serial) if serial else queries.of_events(ledger, "reject")
    rejections = sorted((e for e in every if e.event == "reject"), key=lambda entry: entry.id)
    return [Round(queries.closed_by(ledger, entry), entry) for entry in rejections]


def unanswered(ledger: Ledger, rounds: Sequence[Round]) -> list[Round]:
    """Return those whose thermometer has had nothing new submitted or issued since."""
    return [
        each
        for each in rounds
        if not any(
            other.id > each.entries()[-1].id and other.event in ("submit", "certify", "amend")
            for other in queries.of_thermometer(
                ledger, each.submission.serial, each.submission.manufacturer
            )
        )
    ]
