"""Amending: a replacement with its own number, which cites the original and lists what changed."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from sprtcal.documents.changes import changes_between, language_change
from sprtcal.documents.issue import Replacement
from sprtcal.documents.result_json import results_json
from sprtcal.errors import ArgumentError
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import Entry, sha256
from sprtcal.reduction.model import Details
from sprtcal.runs.reader import read_detail
from sprtcal.text import message
from sprtcal.workflow.earlier import look_up
from sprtcal.workflow.files import read_run_file
from sprtcal.workflow.issuing.model import Outcome, Proposal, Request
from sprtcal.workflow.issuing.proposals import proposals, stored_proposal
from sprtcal.workflow.issuing.release import release
from sprtcal.workflow.issuing.transaction import SOFTWARE, required_reason
from sprtcal.workflow.reduction import reduce_data
from sprtcal.workflow.stored import (
    LAB,
    LAB_AT_ISSUE,
    RESULT,
    RecordsError,
    ledger_of,
    valid_document,
)

# The date decides which earlier values and which standards hold, so it takes a run file to change.
SETTABLE = tuple(field.name for field in fields(Details) if field.name != "date")


def amend(
    lab: Lab,
    number: str,
    reason: str,
    request: Request,
    *,
    run_file: tuple[str, bytes] | None = None,
    settings: Sequence[tuple[str, str]] = (),
) -> Outcome:
    """Replace a document, from a corrected run file (its name and bytes), from `settings`, or both.

    `settings` pairs the label of a detail with its new text. Without a run file nothing is
    computed again: the stored result is printed with the new details.
    """
    proposal = proposed(lab, number, reason, request, run_file=run_file, settings=settings)
    return Outcome(proposal.result, release(lab, proposal, request))


def proposed(
    lab: Lab,
    number: str,
    reason: str,
    request: Request,
    *,
    run_file: tuple[str, bytes] | None = None,
    settings: Sequence[tuple[str, str]] = (),
) -> Proposal:
    """Return what `amend` would put to the ledger. Nothing is written."""
    reason = required_reason(reason)
    with ledger_of(lab) as ledger:
        entry = valid_document(ledger, number)
        old = stored_proposal(ledger, entry)
    if run_file is None and (request.serial or request.accept):
        raise ArgumentError(message("records.needs_run"))
    new = _from_run(lab, entry, run_file, request) if run_file else old
    result = replace(new.result, details=replace(new.result.details, **_details(settings, lab)))
    language = request.language or old.language
    changes = changes_between(old.result, result, language) + language_change(
        old.language, language
    )
    if result == old.result and not changes and _same_lab(entry, lab):
        raise RecordsError(message("records.no_change", number=entry.number))
    return Proposal(
        result=result,
        language=language,
        files={**new.files, RESULT: results_json([result])},
        person=request.by.strip(),
        replaces=Replacement(number=entry.number or "", reason=reason, changes=changes),
    )


def run_file_at(path: Path) -> tuple[str, bytes]:
    """Return a run file's name and bytes, for `amend`."""
    return str(path), read_run_file(path)


def _from_run(lab: Lab, entry: Entry, run_file: tuple[str, bytes], request: Request) -> Proposal:
    name, data = run_file
    reduced = reduce_data(data, name, lab, look_up=partial(look_up, without=entry.number))
    for proposal in proposals(reduced, replace(request, serial=request.serial or entry.serial)):
        if proposal.result.role == "test":
            return proposal
    raise RecordsError(message("issue.only_checks"))


def _details(settings: Sequence[tuple[str, str]], lab: Lab) -> dict[str, Any]:
    details = {}
    for label, text in settings:
        name, value = read_detail(label, text, lab.dialect)
        if name not in SETTABLE:
            raise ArgumentError(message("records.not_settable", label=label))
        details[name] = getattr(Details(), name) if value is None else value
    return details


def _same_lab(entry: Entry, lab: Lab) -> bool:
    """A document may also be replaced for its letterhead, or for the software that printed it."""
    return entry.software == SOFTWARE and all(
        entry.files.get(LAB_AT_ISSUE + name, entry.files.get(LAB + name)) == sha256(data)
        for name, data in lab.files.items()
    )
