"""What a reviewer must know before approving: the warnings, and how the run is judged today."""

from dataclasses import dataclass
from itertools import zip_longest
from math import isclose

from sprtcal.acceptance.model import RECALLED, Result
from sprtcal.documents.certificate.record.edits import edit_told
from sprtcal.documents.certificate.sections.checks import departures
from sprtcal.documents.layout.wording import worded
from sprtcal.errors import Caution, InputError, SprtcalError, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import Entry, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.storage.compare import TOLERANCE_MK, same, shifts_mk
from sprtcal.text import Message, message
from sprtcal.workflow.assurance.holds import failed_since
from sprtcal.workflow.issuing import terms
from sprtcal.workflow.issuing.amendment.affected import affected_by
from sprtcal.workflow.issuing.proposals import accepted_as_in, stored_proposal
from sprtcal.workflow.issuing.release import cautions
from sprtcal.workflow.records.distrust import Register, held
from sprtcal.workflow.records.earlier import look_up_replacing
from sprtcal.workflow.records.rounds import dropped_corrections, rejection_warnings, rounds_before
from sprtcal.workflow.records.stored import (
    RESULT,
    RecordsError,
    amending_warnings,
    document_numbered,
    edits_of,
    result_of,
    run_file_of,
    run_name,
    submission_id_of,
    valid_document,
)
from sprtcal.workflow.reduction import reduce_data

_ALIKE = 0.1  # a finding whose size has changed by more is not the one that was accepted


class OvertakenError(RecordsError):
    """A submission is judged otherwise today. `today` is the result that it would now have."""

    today: Result


@dataclass(frozen=True, slots=True, kw_only=True)
class Briefing:
    """A submission as its reviewer sees it. Pass `seen` on to `approve`."""

    entry: Entry
    result: Result
    warnings: tuple[Caution, ...]
    objection: SprtcalError | None  # why it cannot be approved

    @property
    def id(self) -> str:
        """The ID under which it waits."""
        return submission_id_of(self.entry)

    @property
    def today(self) -> Result | None:
        """The result that it would have now, where that stands in the way."""
        return self.objection.today if isinstance(self.objection, OvertakenError) else None

    def summary(self) -> Message:
        """Return the line that says what would be issued."""
        entry = self.entry
        return message(
            "review.summary",
            id=self.id,
            serial=entry.serial,
            date=entry.date,
            verdict=message(f"checks.{entry.verdict}"),
            language=message(f"web.language_{entry.language}"),
            person=entry.person,
        )

    @property
    def seen(self) -> str:
        """A hash of all that is shown beside the result."""
        return sha256(repr((self.entry.hash, self.warnings)).encode())


def briefing(ledger: Ledger, lab: Lab, entry: Entry) -> Briefing:
    """Judge a submission again, by the lab's settings and records of today."""
    result, objection = result_of(ledger, entry), None
    warnings = standing_warnings(ledger, lab, entry)
    try:
        terms.require_issuable(result, lab)
        if entry.cites:
            valid_document(ledger, entry.cites)
        warnings += _differences(result, _judged_again(ledger, lab, entry, result))
    except (InputError, RecordsError) as error:
        objection = error
    return Briefing(entry=entry, result=result, warnings=tuple(warnings), objection=objection)


def standing_warnings(ledger: Ledger, lab: Lab, entry: Entry) -> list[Caution]:
    """Return all that can be said against a submission without judging its run again."""
    result = result_of(ledger, entry)
    accepted = [
        Caution("hold-accepted", worded(line, "en"), worded(line, "zh"))
        for line in departures(result)
    ]
    affected = affected_by(ledger, lab, stored_proposal(ledger, entry)) if entry.cites else []
    rounds, edits = rounds_before(ledger, entry), map(edit_told, edits_of(ledger, entry))
    found = (
        *accepted,
        *(caution("run-edited", message("editing.for_review", edit=told)) for told in edits),
        *amending_warnings(ledger, entry),
        *rejection_warnings(rounds, entry.files[RESULT]),
        *dropped_corrections(rounds, entry.cites, entry.changes),
        *cautions(ledger, lab, result),
        *result.warnings,
        *(caution(f"affected-{other.why}", other.finding) for other in affected),
    )
    taints = Register(ledger).against_entry(entry)
    return list(dict.fromkeys((*(taint.caution() for taint in taints), *found)))


def _judged_again(ledger: Ledger, lab: Lab, entry: Entry, result: Result) -> Result:
    replaced = entry.cites and result_of(ledger, document_numbered(ledger, entry.cites))
    if (as_submitted := held(result, lab)) is not result:
        return as_submitted  # though today's reduction might take a newer certificate
    if replaced and same(replaced, result, apart_from="details"):
        return result  # correcting a detail computes nothing, here as in `amend`
    data, name = run_file_of(ledger, entry), run_name(entry.files)
    look_up = look_up_replacing(entry.cites, entry.serial, entry.manufacturer)
    reduced = reduce_data(data, name, lab, look_up=look_up)
    today = next((r for r in reduced.results if (r.serial, r.role) == (entry.serial, "test")), None)
    if today is None:
        raise RecordsError(terms.about(result, message("issue.only_checks")))
    return accepted_as_in(result, today)


def _differences(then: Result, today: Result) -> list[Caution]:
    """Raise if the result must not be issued any more; otherwise return what has moved."""
    verdicts = {k: message(f"checks.{r.verdict}") for k, r in (("then", then), ("now", today))}
    if any(check.id == RECALLED for check in today.checks):
        raise _overtaken(today, "review.distrusted")
    for finding in failed_since(then, today):
        raise _overtaken(today, "control.held_since", finding=finding)
    if then.verdict != today.verdict:
        raise _overtaken(today, "review.judged_otherwise", **verdicts)
    if then.rules == today.rules and _has_other_holds(then, today):
        raise _overtaken(today, "review.held_since")  # the reason was given for another hold
    shifts = {name: mk for name, mk in shifts_mk(then, today).items() if mk is not None}
    where = max(shifts, key=lambda name: abs(shifts[name]), default="")
    known = {warning.id for warning in then.warnings}
    found = [warning for warning in today.warnings if warning.id not in known]
    if _standards(then) != _standards(today):
        found.append(caution("standards-changed", message("review.standards_changed")))
    if where and abs(shifts[where]) > TOLERANCE_MK:
        values = {"where": where, "mk": f"{shifts[where]:+.3f}"}
        if _references_moved(then, today):
            raise _overtaken(today, "review.reference_moved", **values)
        found.append(caution("result-moved", message("review.moved", **values)))
    elif _previous(then) != _previous(today):
        found.append(caution("result-moved", message("review.previous_moved")))
    return found


def _references_moved(then: Result, today: Result) -> bool:
    """Whether a reference now gives another temperature or uncertainty, under whatever number."""

    def said_mk(result: Result) -> list[float]:
        readings = (reading for m in result.measurements for reading in m.references)
        return [mk for r in readings for mk in (r.t90_k * MK_PER_K, r.standard_uncertainty_mk or 0)]

    pairs = zip_longest(said_mk(then), said_mk(today), fillvalue=0.0)
    return any(abs(before - now) > TOLERANCE_MK for before, now in pairs)


def _has_other_holds(then: Result, today: Result) -> bool:
    """Whether a check that was accepted now holds for a new cause, or a larger one."""
    accepted = {check.id for check in today.checks if check.accepted_reason}
    if "standards" in accepted and _standards(then) != _standards(today):
        return True
    before = [doubt for doubt in then.doubts if doubt.held_by]
    return any(
        not any(old.id == now.id and isclose(old.size, now.size, rel_tol=_ALIKE) for old in before)
        for now in today.doubts
        if now.held_by
    )


def _standards(result: Result) -> set[object]:
    return {(each.name, each.certificate_number, each.valid_until) for each in result.standards}


def _previous(result: Result) -> set[object]:
    return {(change.date, change.certificate_number) for change in result.changes}


def _overtaken(today: Result, key: str, **values: object) -> OvertakenError:
    error = OvertakenError(terms.about(today, message(key, **values)))
    error.today = today
    return error
