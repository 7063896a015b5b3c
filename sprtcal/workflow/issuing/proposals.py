"""From a reduced run to what is put to the ledger, one thermometer at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import cast

from sprtcal.acceptance.judge import accept
from sprtcal.acceptance.model import RECALLED, Result
from sprtcal.acceptance.procedure import Procedure, with_todays_guards
from sprtcal.documents.certificate.issue import Replacement
from sprtcal.errors import ArgumentError
from sprtcal.lab.folder import lab_from_files
from sprtcal.ledger.entry import POINTS_ONLY, Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.context import Earlier
from sprtcal.runs.identity import same_serial
from sprtcal.storage.codec import from_data
from sprtcal.storage.result_json import results_json
from sprtcal.text import DocumentLanguage, message
from sprtcal.workflow.assurance.holds import without_documents_since
from sprtcal.workflow.issuing.model import Proposal, Request
from sprtcal.workflow.records.stored import (
    EARLIER,
    EDITS,
    ISSUED,
    LAB,
    LAB_AT_ISSUE,
    ORIGINAL,
    PROCEDURE,
    RESULT,
    RUN,
    inputs_of,
    result_of,
    run_name,
    stored_json,
    stored_value,
)
from sprtcal.workflow.reduction import Reduced, reduce_data


def proposals(reduced: Reduced, request: Request) -> list[Proposal]:
    """Return one for each thermometer asked for, and for each check thermometer of the run."""
    inputs = {
        RUN + _storable(PurePath(reduced.name).name): reduced.data,
        **_history(reduced),
        **{LAB + name: data for name, data in reduced.lab.files.items()},
        PROCEDURE: stored_json("procedure", reduced.procedure),
        EARLIER: stored_json("earlier", reduced.earlier),
    }
    chosen = [without_documents_since(result) for result in _chosen(reduced, request.serial)]
    results = _with_accepted(chosen, request)
    return [
        Proposal(
            result=result,
            language=request.language or reduced.lab.language,
            files={**inputs, **_marks(result), RESULT: results_json([result])},
            person=request.by.strip() or result.details.operator,
        )
        for result in results
    ]


def stored_proposal(ledger: Ledger, entry: Entry) -> Proposal:
    """Return the proposal that an entry records."""
    inputs = (n for n in entry.files if n not in ISSUED and not n.startswith(LAB_AT_ISSUE))
    replaces = Replacement(number=entry.cites or "", reason=entry.reason, changes=entry.changes)
    return Proposal(
        result=result_of(ledger, entry),
        language=cast(DocumentLanguage, entry.language),
        files={name: ledger.file(entry, name) for name in inputs},
        person=entry.person,
        replaces=replaces if entry.cites else None,
    )


def reduced_again(ledger: Ledger, entry: Entry) -> Reduced:
    """Reduce an entry's run with the settings, procedure and earlier values that it had then."""
    return reduced_from({name: ledger.file(entry, name) for name in inputs_of(entry)})


def reduced_from(files: Mapping[str, bytes]) -> Reduced:
    """Reduce a run from the files that the ledger keeps with it, by their names there."""
    procedure = from_data(Procedure, stored_value(files[PROCEDURE], "procedure"))
    earlier = from_data(Earlier, stored_value(files[EARLIER], "earlier"))
    name = run_name(files)
    return reduce_data(
        files[RUN + name],
        name,
        lab_from_files({n.removeprefix(LAB): d for n, d in files.items() if n.startswith(LAB)}),
        look_up=lambda _run, _lab: earlier,
        procedure=with_todays_guards(procedure),
    )


def accepted_where_possible(result: Result, check_ids: Sequence[str], reason: str) -> Result:
    """Accept those of the checks that the result does not fail; if that is refused, none."""
    failed = {check.id for check in result.checks if check.status == "fail"}
    try:
        return _accepted(result, [name for name in check_ids if name not in failed], reason)
    except ArgumentError:
        return result


def accepted_as_in(earlier: Result, result: Result) -> Result:
    """Accept, where that is possible, the holds that were accepted in an earlier result."""
    reasons = {c.id: c.accepted_reason for c in earlier.checks if c.accepted_reason}
    if not reasons:
        return result
    return accepted_where_possible(result, list(reasons), next(iter(reasons.values())))


def _accepted(result: Result, check_ids: Sequence[str], reason: str) -> Result:
    """The hold on a standard that is not to be trusted stays, whatever else is accepted."""
    stay = tuple(check for check in result.checks if check.id == RECALLED)
    others = replace(result, checks=tuple(c for c in result.checks if c.id != RECALLED))
    found = accept(others, [name for name in check_ids if name != RECALLED], reason)
    return replace(result, checks=found.checks + stay) if stay else found


def _history(reduced: Reduced) -> dict[str, bytes]:
    """An edit of anything but the thermometers under test, such as a reference, concerns all."""
    if (history := reduced.history) is None:
        return {}
    tested = {result.serial for result in reduced.results if result.role == "test"}
    edits = [e if tested.issuperset(e.serials) else replace(e, serials=()) for e in history.edits]
    name = _storable(PurePath(history.name).name)
    return {ORIGINAL + name: history.data, EDITS: stored_json("edits", edits)}


def _marks(result: Result) -> dict[str, bytes]:
    """Return the file by which the ledger's queries know a small job without opening its result."""
    return {POINTS_ONLY: stored_json("points_only", True)} if result.points_only else {}


def _chosen(reduced: Reduced, serial: str | None) -> Sequence[Result]:
    if serial is None:
        return reduced.results
    serials = [result.serial for result in reduced.results]
    if not any(same_serial(own, serial) for own in serials):
        cause = message("issue.no_such_serial", serial=serial, name=reduced.name, serials=serials)
        raise ArgumentError(cause)
    return [r for r in reduced.results if same_serial(r.serial, serial) or r.role == "check"]


def _with_accepted(results: Sequence[Result], request: Request) -> Sequence[Result]:
    """A thermometer on which a check cannot be accepted holds up no other."""
    if not request.accept:
        return results
    found, refusals = [], []
    for result in results:
        try:
            wanted = result.role == "test"
            found.append(_accepted(result, request.accept, request.departure) if wanted else result)
        except ArgumentError as error:
            refusals.append(error)
            found.append(accepted_where_possible(result, request.accept, request.departure))
    tested = [result for result in found if result.role == "test"]
    served = any(check.accepted_reason for result in tested for check in result.checks)
    if refusals and len(refusals) == len(tested) and not served:
        raise refusals[0]
    return found


def _storable(name: str) -> str:
    return name.encode(errors="replace").decode()  # a file's name need not be valid text
