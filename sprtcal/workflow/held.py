"""Work that is looked at several times before it is issued: a run file, or an amendment."""

from dataclasses import dataclass, field, replace

from sprtcal.documents.changes import Change
from sprtcal.lab.model import Lab
from sprtcal.text import DocumentLanguage
from sprtcal.workflow import amend
from sprtcal.workflow.certify import Preview, preview, preview_of
from sprtcal.workflow.issuing.model import Outcome, Proposal, Request
from sprtcal.workflow.issuing.release import release
from sprtcal.workflow.issuing.rendering import render_draft
from sprtcal.workflow.issuing.repeats import alike
from sprtcal.workflow.records import stored_result
from sprtcal.workflow.reduction import Reduced, reduce_data
from sprtcal.workflow.review import submissions
from sprtcal.workflow.stored import ledger_of


class HeldRun:
    """A run file's bytes. They are reduced again whenever the lab or its ledger has changed."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self._last: tuple[object, Reduced] | None = None

    def reduced(self, lab: Lab) -> Reduced:
        """Return what `reduce_data` would give now."""
        with ledger_of(lab) as ledger:
            state = (lab.folder, lab.files, ledger.head())
        last = self._last  # another thread may replace it
        if last is None or last[0] != state:
            last = self._last = (state, reduce_data(self.data, self.name, lab))
        return last[1]


@dataclass(frozen=True, slots=True, kw_only=True)
class Prospect:
    """How far a result has come on its way to a document."""

    preview: Preview
    number: str | None = None  # of the document that it has, in whatever language
    differs: bool = False  # from that document's result: settings or details have changed since
    in_the_way: str | None = None  # of a document for the same day, made from other input
    submission: str | None = None  # the ID under which it waits for approval

    @property
    def ready(self) -> bool:
        """Whether it can be issued as it is, and has not been."""
        done = self.number or self.submission
        return not (done or self.preview.refusal or self.preview.result.verdict == "incomplete")


def prospects(reduced: Reduced, request: Request) -> dict[str, Prospect]:
    """Return the prospect of each thermometer under test, by its serial."""
    waiting = [submission.id for submission in submissions(reduced.lab, request.serial)]
    found = preview(reduced, request)
    return {each.result.serial: _prospect(each, reduced.lab, waiting) for each in found}


def _prospect(found: Preview, lab: Lab, waiting: list[str]) -> Prospect:
    cause = found.refusal.cause if found.refusal else None
    named = {cause.key: str(cause.values.get("number"))} if cause else {}
    number = found.number or named.get("issue.other_language")
    issued = stored_result(lab, number)[0] if number else found.result
    return Prospect(
        preview=found,
        number=number,
        differs=not alike(issued, found.result),
        in_the_way=named.get("issue.other_input"),
        submission=next(filter(found.hash.startswith, waiting), None),
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class HeldAmendment:
    """The arguments of `amend`, until somebody confirms them."""

    number: str
    reason: str
    language: DocumentLanguage | None = None
    serial: str | None = None
    run_file: tuple[str, bytes] | None = field(default=None, repr=False)
    settings: tuple[tuple[str, str], ...] = ()

    def preview(self, lab: Lab, request: Request) -> tuple[Preview, tuple[Change, ...]]:
        """Return what `issue` would do, and the changes that the replacement would list."""
        proposal = self._proposal(lab, request)
        return preview_of(proposal, lab), proposal.replaces.changes if proposal.replaces else ()

    def draft_pdf(self, lab: Lab, request: Request) -> bytes:
        """Return the replacement as a draft."""
        return render_draft(self._proposal(lab, request), lab).pdf

    def issue(self, lab: Lab, request: Request) -> Outcome:
        """Issue the replacement or, where the lab demands review, submit it."""
        proposal = self._proposal(lab, request)
        return Outcome(proposal.result, release(lab, proposal, request))

    def _proposal(self, lab: Lab, request: Request) -> Proposal:
        return amend.proposed(
            lab,
            self.number,
            self.reason,
            replace(request, serial=self.serial, language=self.language),
            run_file=self.run_file,
            settings=self.settings,
        )
