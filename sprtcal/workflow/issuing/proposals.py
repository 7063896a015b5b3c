"""From a reduced run to what is put to the ledger, one thermometer at a time."""

import json
from collections.abc import Sequence
from pathlib import PurePath
from typing import cast

from sprtcal.acceptance.judge import accept
from sprtcal.acceptance.model import Result
from sprtcal.acceptance.procedure import Procedure
from sprtcal.documents.issue import Replacement
from sprtcal.documents.records import from_data, to_data
from sprtcal.documents.result_json import results_json
from sprtcal.errors import ArgumentError
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.context import Earlier
from sprtcal.text import DocumentLanguage, message
from sprtcal.workflow.issuing.model import Proposal, Request
from sprtcal.workflow.reduction import Reduced, reduce_data
from sprtcal.workflow.stored import (
    DCC,
    EARLIER,
    LAB,
    LAB_AT_ISSUE,
    PDF,
    PROCEDURE,
    RESULT,
    RUN,
    lab_of,
    result_of,
    run_file_of,
    run_name,
)

_INPUTS_FORMAT = 1


def proposals(reduced: Reduced, request: Request) -> list[Proposal]:
    """Return one for each thermometer asked for, and for each check thermometer of the run."""
    inputs = {
        RUN + _storable(PurePath(reduced.name).name): reduced.data,
        **{LAB + name: data for name, data in reduced.lab.files.items()},
        PROCEDURE: _json("procedure", reduced.procedure),
        EARLIER: _json("earlier", reduced.earlier),
    }
    results = [_accepted(result, request) for result in _chosen(reduced, request.serial)]
    return [
        Proposal(
            result=result,
            language=request.language or reduced.lab.language,
            files={**inputs, RESULT: results_json([result])},
            person=request.by.strip() or result.details.operator,
        )
        for result in results
    ]


def stored_proposal(ledger: Ledger, entry: Entry) -> Proposal:
    """Return the proposal that an entry records."""
    inputs = (n for n in entry.files if n not in (PDF, DCC) and not n.startswith(LAB_AT_ISSUE))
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
    procedure = from_data(Procedure, json.loads(ledger.file(entry, PROCEDURE))["procedure"])
    earlier = from_data(Earlier, json.loads(ledger.file(entry, EARLIER))["earlier"])
    return reduce_data(
        run_file_of(ledger, entry),
        run_name(entry.files),
        lab_of(ledger, entry),
        look_up=lambda _run, _lab: earlier,
        procedure=procedure,
    )


def _chosen(reduced: Reduced, serial: str | None) -> Sequence[Result]:
    if serial is None:
        return reduced.results
    wanted = serial.strip().casefold()
    serials = [result.serial for result in reduced.results]
    if wanted not in map(str.casefold, serials):
        cause = message("issue.no_such_serial", serial=serial, name=reduced.name, serials=serials)
        raise ArgumentError(cause)
    return [r for r in reduced.results if r.serial.casefold() == wanted or r.role == "check"]


def _accepted(result: Result, request: Request) -> Result:
    wanted = request.accept and result.role == "test"
    return accept(result, request.accept, request.departure) if wanted else result


def _json(key: str, value: object) -> bytes:
    data = {"format": _INPUTS_FORMAT, key: to_data(value)}
    return json.dumps(data, ensure_ascii=False, indent=1).encode()


def _storable(name: str) -> str:
    return name.encode(errors="replace").decode()  # a file's name need not be valid text
