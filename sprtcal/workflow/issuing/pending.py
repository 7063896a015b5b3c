"""Work that is looked at several times before it is issued: a run file, or an amendment."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.render import Rendered
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.runs.history import History
from sprtcal.text import DocumentLanguage
from sprtcal.workflow.issuing import amend
from sprtcal.workflow.issuing.certify import Preview, preview, preview_of
from sprtcal.workflow.issuing.model import Outcome, Request
from sprtcal.workflow.issuing.proposals import accepted_as_in
from sprtcal.workflow.issuing.rendering import render_draft
from sprtcal.workflow.issuing.repeats import DayTakenError, same_result
from sprtcal.workflow.issuing.review import Submission, submissions
from sprtcal.workflow.records.stored import document_numbered, ledger_of, result_of
from sprtcal.workflow.reduction import Reduced, reduce_data

if TYPE_CHECKING:
    from sprtcal.runs.cells import RunCells


class HeldRun:
    """A run file's bytes. They are reduced again whenever the lab or its ledger has changed."""

    def __init__(self, name: str, data: bytes, history: History | None = None) -> None:
        self.name, self.data, self.history = name, data, history
        self._last: tuple[object, Reduced] | None = None

    def reduced(self, lab: Lab) -> Reduced:
        """Return what `reduce_data` would give now."""
        with ledger_of(lab) as ledger:
            state = (lab.folder, lab.files, ledger.head())
        last = self._last  # another thread may replace it
        if last is None or last[0] != state:
            last = self._last = (
                state,
                replace(reduce_data(self.data, self.name, lab), history=self.history),
            )
        return last[1]

    def cells(self, lab: Lab) -> "RunCells":
        """Return the file's cells, which can be had though the run has faults."""
        from sprtcal.runs.cells import RunCells  # the file editors, which `certify` does not need

        return RunCells(self.data, self.name, lab.dialect)

    @property
    def size(self) -> int:
        """The bytes that it holds."""
        return len(self.data) + (len(self.history.data) if self.history else 0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Prospect:
    """How far a result has come on its way to a document."""

    preview: Preview
    result: Result  # with the holds that its document or submission has accepted
    number: str | None = None  # of the document that it has, in whatever language
    differs: bool = False  # from that document's result: settings or details have changed since
    in_the_way: str | None = None  # of a document for the same day, made from other input
    submission: str | None = None  # the ID under which it waits for approval
    language: str = ""  # of that submission
    earlier: str | None = None  # the ID under which another result of the same day still waits

    @property
    def ready(self) -> bool:
        """Whether it can be issued as it is, and has not been."""
        done = self.number or self.submission
        return not (done or self.preview.refusal or self.preview.result.verdict == "incomplete")


def prospects(reduced: Reduced, request: Request) -> dict[str, Prospect]:
    """Return the prospect of each thermometer under test, by its serial."""
    waiting = submissions(reduced.lab, request.serial)
    found = preview(reduced, request)
    return {each.result.serial: _prospect(each, reduced.lab, waiting) for each in found}


def as_accepted(reduced: Reduced, request: Request) -> Request:
    """Return the request with the holds that the result's document or submission has accepted."""
    results = (each.result for each in prospects(reduced, request).values())
    reasons = {c.id: c.accepted_reason for r in results for c in r.checks if c.accepted_reason}
    if not reasons:
        return request
    return replace(request, accept=tuple(reasons), departure=next(iter(reasons.values())))


def _prospect(found: Preview, lab: Lab, waiting: list[Submission]) -> Prospect:
    taken = found.refusal if isinstance(found.refusal, DayTakenError) else None
    number = taken.number if taken and taken.same_input else found.number
    own = [each for each in waiting if each.entry.serial == found.result.serial]
    differs, result = False, found.result
    same_day = [each.id for each in own if each.entry.date == result.details.date]
    if number or own:
        with ledger_of(lab) as ledger:
            alike = {each.id: _as_in(ledger, each.entry, result) for each in own}
            own = [each for each in own if alike[each.id]]
            issued = _as_in(ledger, document_numbered(ledger, number), result) if number else None
        differs = bool(number) and issued is None
        result = issued or next(filter(None, alike.values()), result)
    return Prospect(
        preview=found,
        result=result,
        number=number,
        differs=differs,
        in_the_way=taken.number if taken and not taken.same_input else None,
        submission=own[0].id if own else None,
        language=own[0].entry.language if own else "",
        earlier=same_day[0] if same_day and not own else None,
    )


def _as_in(ledger: Ledger, entry: Entry, result: Result) -> Result | None:
    """Return the result with the entry's holds accepted, if it is then the entry's result."""
    if same_result(ledger, entry, result):
        return result
    accepted = accepted_as_in(result_of(ledger, entry), result)
    return accepted if same_result(ledger, entry, accepted) else None


@dataclass(frozen=True, slots=True, kw_only=True)
class HeldAmendment:
    """The arguments of `amend`, until somebody confirms them."""

    number: str
    reason: str
    language: DocumentLanguage | None = None
    serial: str | None = None
    run_file: tuple[str, bytes] | None = field(default=None, repr=False)
    settings: tuple[tuple[str, str], ...] = ()
    history: History | None = None  # of the run file

    def preview(self, lab: Lab, request: Request) -> tuple[Preview, amend.Amendment]:
        """Return what `issue` would do, and the amendment with its changes and warnings."""
        amendment = self._proposed(lab, request)
        return preview_of(amendment.proposal, lab), amendment

    def draft(self, lab: Lab, request: Request) -> Rendered:
        """Return the replacement as a draft."""
        return render_draft(self._proposed(lab, request).proposal, lab)

    def issue(self, lab: Lab, request: Request) -> Outcome:
        """Issue the replacement or, where the lab demands review, submit it."""
        return self._proposed(lab, request).outcome(lab, request)

    def _proposed(self, lab: Lab, request: Request) -> amend.Amendment:
        return amend.proposed(
            lab,
            self.number,
            self.reason,
            replace(request, serial=self.serial, language=self.language),
            run_file=self.run_file,
            settings=self.settings,
            history=self.history,
        )
