"""Amending: a replacement with its own number, which cites the original and lists what changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sprtcal._version import VERSION
from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate import changes as listing
from sprtcal.documents.certificate.changed_readings import changed_readings
from sprtcal.documents.certificate.changes import Amended
from sprtcal.documents.certificate.issue import Replacement
from sprtcal.errors import ArgumentError, Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.model import Details
from sprtcal.runs.history import History
from sprtcal.runs.reader import read_detail, read_run
from sprtcal.storage.result_json import results_json
from sprtcal.text import DocumentLanguage, message
from sprtcal.workflow.files import read_run_file
from sprtcal.workflow.issuing.amendment.affected import Affected, affected_by, left_behind
from sprtcal.workflow.issuing.amendment.causes import causes_of
from sprtcal.workflow.issuing.amendment.corrections import (
    SETTABLE,
    readable_run,
    standing_corrections,
)
from sprtcal.workflow.issuing.certify import certify_run
from sprtcal.workflow.issuing.model import Outcome, Proposal, Request
from sprtcal.workflow.issuing.proposals import proposals, stored_proposal
from sprtcal.workflow.issuing.release import release
from sprtcal.workflow.issuing.rendering import render_draft, write_draft
from sprtcal.workflow.issuing.repeats import same_result, share_of
from sprtcal.workflow.issuing.transaction import required_reason
from sprtcal.workflow.records.distrust import held
from sprtcal.workflow.records.earlier import look_up_replacing
from sprtcal.workflow.records.stored import (
    AMENDING,
    RESULT,
    RecordsError,
    history_of,
    lab_at_issue,
    ledger_of,
    result_of,
    run_file_of,
    run_name,
    stored_json,
    valid_document,
)
from sprtcal.workflow.reduction import Reduced, reduce_data


@dataclass(frozen=True, slots=True)
class Amendment:
    """A replacement that is ready for the ledger, and what its author should know."""

    proposal: Proposal
    changes: tuple[Amended, ...]
    warnings: tuple[Caution, ...]
    affected: tuple[Affected, ...]

    def outcome(self, lab: Lab, request: Request, *, draft: bool = False) -> Outcome:
        """Issue it, submit it where the lab demands review, or only write its draft."""
        proposal = self.proposal
        document = (
            write_draft(proposal, lab, render_draft(proposal, lab), request.out)
            if draft
            else release(lab, proposal, request)
        )
        if document:
            document = replace(document, warnings=(*self.warnings, *document.warnings))
        return Outcome(proposal.result, document)


def proposed(
    lab: Lab,
    number: str,
    reason: str,
    request: Request,
    *,
    run_file: tuple[str, bytes] | None = None,
    settings: Sequence[tuple[str, str]] = (),
    history: History | None = None,
) -> Amendment:
    """Return a document's replacement: from a corrected run file, from `settings`, or from both.

    `run_file` is a name and bytes, with `history` if it was edited. `settings` pairs the label of a
    detail with its new text. Without a run file nothing is computed again: the stored result is
    printed with the new details.
    """
    reason = required_reason(reason)
    with ledger_of(lab) as ledger:
        entry = valid_document(ledger, number)
        old, typed = stored_proposal(ledger, entry), _details(settings, lab)
        language, number = request.language or old.language, entry.number or ""
        if run_file:
            new, changes, warnings = _from_run(
                ledger, lab, entry, run_file, history, request, typed, language
            )
        elif request.serial or request.accept:
            raise ArgumentError(message("records.needs_run"))
        else:
            new, warnings = _with_details(old, typed), ()
            changes = listing.changes_between(old.result, new.result, language)
        changes += listing.language_change(old.language, language)
        changes += listing.letterhead_changes(lab_at_issue(ledger, entry), lab, language)
        if not (changes or run_file or settings):  # it is only to be printed by today's version
            then = entry.software.partition(" (")[0]
            changes = listing.software_change(then, f"sprtcal {VERSION}", language)
        if not changes:
            raise RecordsError(message("records.no_change", number=number))
        files = {name: data for name, data in new.files.items() if name != AMENDING}
        files |= {AMENDING: stored_json("warnings", warnings)} if warnings else {}
        proposal = Proposal(
            result=held(new.result, lab),
            language=language,
            files={**files, RESULT: results_json([new.result])},
            person=request.by.strip(),
            replaces=Replacement(number=number, reason=reason, changes=changes),
        )
        return Amendment(proposal, changes, warnings, tuple(affected_by(ledger, lab, proposal)))


def record_check_again(lab: Lab, number: str, serial: str, by: str) -> list[Outcome]:
    """Record a check thermometer from the corrected run file that a replacement was made from."""
    if not any(a.why == "check" and a.entry.serial == serial for a in left_behind(lab, number)):
        raise RecordsError(message("amending.not_a_check", serial=serial, number=number))
    name, data, history = stored_run_file(lab, number)
    return certify_run(
        replace(reduce_data(data, name, lab), history=history), Request(serial=serial, by=by)
    )


def run_file_at(path: Path) -> tuple[str, bytes]:
    """Return a run file's name and bytes, for `proposed`."""
    return str(path), read_run_file(path)


def stored_run_file(lab: Lab, number: str) -> tuple[str, bytes, History | None]:
    """Return the name, bytes and history of the run file that a valid document was made from."""
    with ledger_of(lab) as ledger:
        entry = valid_document(ledger, number)
        return run_name(entry.files), run_file_of(ledger, entry), history_of(ledger, entry)


def _from_run(
    ledger: Ledger,
    lab: Lab,
    entry: Entry,
    run_file: tuple[str, bytes],
    history: History | None,
    request: Request,
    typed: Mapping[str, Any],
    language: DocumentLanguage,
) -> tuple[Proposal, tuple[Amended, ...], tuple[Caution, ...]]:
    """Return the new result, with the changes to list and the warnings to give."""
    (name, data), serial, number = run_file, request.serial or entry.serial, entry.number or ""
    run, then = read_run(data, name, lab.dialect), readable_run(ledger, entry)
    kept = standing_corrections(ledger, entry, run, serial)
    details = {**kept, **typed}
    if history is None and data == run_file_of(ledger, entry):
        history = history_of(ledger, entry)
    reduced = replace(_reduced(lab, entry, run_file, serial, details), history=history)
    own = [
        p for p in proposals(reduced, replace(request, serial=serial)) if p.result.role == "test"
    ]
    if not own:
        raise RecordsError(message("issue.only_checks"))
    old, new = result_of(ledger, entry), _with_details(own[0], details)
    result = new.result
    same = same_result(ledger, entry, result)
    if same and then and share_of(then, old.serial, lab) == share_of(run, result.serial, lab):
        # What a later version adds to a result is no correction of it.
        return new, listing.changes_between(old, replace(old, details=result.details), language), ()
    changes = listing.changes_between(old, result, language)
    warnings: tuple[Caution, ...] = ()
    if not same_result(ledger, entry, result, apart_from="details"):
        if not listing.changes_between(replace(old, details=result.details), result, language):
            changes += (listing.working_change(number, language),)
        causes = causes_of(ledger, entry, reduced, result)
        changes, warnings = causes.explain(changes, number, language)
    if labels := [message(f"columns.{field}") for field in kept if field not in typed]:
        warnings += (caution("correction-kept", message("amending.kept", labels=labels)),)
    readings = changed_readings(then, run, _serials(old, result), language) if then else ()
    return new, readings + changes, warnings


def _reduced(
    lab: Lab, entry: Entry, run_file: tuple[str, bytes], serial: str, details: Mapping[str, Any]
) -> Reduced:
    """Reduce the new file, with the ledger asked under the maker that will be printed."""
    name, data = run_file
    look_up = look_up_replacing(entry.number, serial, details.get("manufacturer"))
    return reduce_data(data, name, lab, look_up=look_up)


def _serials(old: Result, new: Result) -> dict[str, str]:
    """Return the thermometer and its references, from the new serial to the old."""
    references = (s.name for s in (*new.standards, *old.standards) if s.kind == "reference")
    return {new.serial: old.serial} | {name: name for name in references if name != new.serial}


def _with_details(proposal: Proposal, details: Mapping[str, Any]) -> Proposal:
    result = proposal.result
    return replace(proposal, result=replace(result, details=replace(result.details, **details)))


def _details(settings: Sequence[tuple[str, str]], lab: Lab) -> dict[str, Any]:
    details = {}
    for label, text in settings:
        name, value = read_detail(label, text, replace(lab.dialect, prt=True))
        if name not in SETTABLE:
            raise ArgumentError(message("records.not_settable", label=label))
        details[name] = getattr(Details(), name) if value is None else value
    return details
