"""What a check that fails means for other documents: those issued since, and those that wait.

Their numbers are told to the lab in a warning. It is taken out of any result that is stored or
printed, since a result travels inside its customer's certificate.
"""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

from sprtcal.acceptance.model import Result
from sprtcal.errors import caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import checks
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.control.model import ControlState, is_of_cell
from sprtcal.reduction.control.states import cells_of
from sprtcal.reduction.control.wording import chart_title, finding
from sprtcal.text import Message, message
from sprtcal.workflow.records.stored import ledger_of, result_of, run_hash

_ISSUED_SINCE = "control-issued-since"


def with_documents_since(results: Sequence[Result], lab: Lab) -> tuple[Result, ...]:
    """Return the results, each hold with the documents issued since the last good check."""
    out = dict.fromkeys(s for result in results for s in result.control if not s.in_control)
    if not out or lab.folder is None:
        return tuple(results)
    with ledger_of(lab) as ledger:
        told = {state: since_sentence(state, documents_since(ledger, state)) for state in out}

    def with_list(result: Result) -> Result:
        own = [told[state] for state in result.control if state in told]
        if result.role != "check":
            own = [message("control.with_advice", since=sentence) for sentence in own]
        listed = dict.fromkeys(caution(_ISSUED_SINCE, sentence) for sentence in own)
        return replace(result, warnings=(*result.warnings, *listed))

    return tuple(map(with_list, results))


def without_documents_since(result: Result) -> Result:
    """Return the result as it may be stored or printed."""
    kept = [warning for warning in result.warnings if warning.id != _ISSUED_SINCE]
    return replace(result, warnings=tuple(kept))


def as_told(stored: Result, results: Sequence[Result]) -> Result:
    """Return a stored result with the list again, from `results`, for the lab's own eyes."""
    warnings = next(result.warnings for result in results if result.serial == stored.serial)
    return replace(stored, warnings=warnings)


def documents_since(ledger: Ledger, state: ControlState) -> list[Entry]:
    """Return the valid documents that used the cell since its last good check."""
    since = state.last_good or dt.date.min
    good = [e for e in checks.checks_on(ledger, state.chart.serial, since) if e.verdict != "fail"]
    return [
        entry
        for entry in checks.documents_since(ledger, since)
        if not (entry.date == since and any(_vouches(check, entry) for check in good))
        and any(is_of_cell(state.chart, *cell) for cell in cells_of(result_of(ledger, entry)))
    ]


def since_sentence(state: ControlState, documents: Iterable[Entry]) -> Message:
    """Return the sentence that lists them."""
    numbers = [entry.number for entry in documents]
    key = ("since" if state.last_good else "ever") + ("" if numbers else "_none")
    values = {"chart": chart_title(state.chart), "date": state.last_good, "numbers": numbers}
    return message(f"control.issued_{key}", **values)


def failed_since(then: Result, today: Result) -> list[Message]:
    """Return the failed checks that a submission knew nothing of, and so cannot have accepted."""
    seen = {(state.chart, state.date) for state in then.control if not state.in_control}
    new = (s for s in today.control if not s.in_control and (s.chart, s.date) not in seen)
    return [finding(state) for state in new]


def _vouches(check: Entry, document: Entry) -> bool:
    """A good check speaks for its own run, and for what was issued earlier that day."""
    return document.id < check.id or run_hash(check) == run_hash(document)
