"""Writing to the ledger: take the number and the time, render, store and commit, as one step."""

import datetime as dt
import getpass
import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any

import numpy as np

from sprtcal._version import VERSION
from sprtcal.lab import numbering
from sprtcal.lab.model import Lab
from sprtcal.ledger import imports, queries
from sprtcal.ledger.entry import FACTS, Entry, Event, sha256
from sprtcal.ledger.store import Ledger, LedgerError
from sprtcal.text import message
from sprtcal.workflow.files import FileError
from sprtcal.workflow.issuing import copies, terms, traces
from sprtcal.workflow.issuing.model import Proposal
from sprtcal.workflow.issuing.rendering import Seal, draft_issue, now, rendered
from sprtcal.workflow.records.distrust import require_trusted
from sprtcal.workflow.records.stored import (
    DCC,
    LAB,
    LAB_AT_ISSUE,
    PDF,
    RECORD,
    RecordsError,
    stored_json,
)

SOFTWARE = f"sprtcal {VERSION} (Python {platform.python_version()}, numpy {np.__version__})"


@contextmanager
def transaction(lab: Lab, ledger: Ledger) -> Iterator[None]:
    """Lock the ledger, commit what is appended, and then write its copies or its trace."""
    with ledger.locked():
        copies.finish(lab, ledger)
        traces.finish(lab, ledger)
        head = ledger.head()
        yield
        if ledger.head() != head:
            traces.announce(lab, ledger)
    if traces.unfinished(lab):
        with suppress(LedgerError, FileError), ledger.locked():  # the next command tries again
            traces.finish(lab, ledger)
    if copies.unfinished(lab):
        # The commit stands, so a ledger that is now busy only leaves this to the next command.
        with suppress(LedgerError), ledger.locked():
            copies.finish(lab, ledger)


def record(ledger: Ledger, event: Event, proposal: Proposal, closes: Entry | None = None) -> Entry:
    """Append a result that takes no number. `closes` is a submission that it supersedes."""
    return ledger.append(_entry(event, proposal, proposal.files, closes), proposal.files.values())


def issue(
    ledger: Ledger, lab: Lab, event: Event, proposal: Proposal, seal: Seal, closes: Entry | None
) -> Entry:
    """Append a numbered document. `closes` is the submission that it approves or supersedes."""
    require_trusted(ledger, proposal.result)  # it may have been recalled since the run was reduced
    traces.require_none_lost(lab, ledger)
    draft = draft_issue(proposal, lab)
    number, series, place = _next_number(ledger, lab, proposal, draft.issued_at.date())
    issued = replace(
        draft,
        kind="certificate" if proposal.result.verdict == "pass" else "notice",
        number=number,
        approved_by=proposal.person if event == "approve" else "",
        preceding_hash=ledger.head()[1],
    )
    made = rendered(proposal, issued, lab)
    changed = {
        LAB_AT_ISSUE + n: d for n, d in lab.files.items() if proposal.files.get(LAB + n) != d
    }
    documents = {PDF: seal(made.pdf), DCC: made.dcc, RECORD: seal(made.record)}
    files = {**proposal.files, **changed, **documents}
    entry = replace(
        _entry(event, proposal, files, closes),
        time=issued.issued_at,
        number=number,
        series=series,
        count=place,
        kind=issued.kind,
        wording=issued.wording,
        due=terms.due_date(proposal.result),
    )
    copies.announce(lab, number)
    return ledger.append(entry, files.values())


def sequel(earlier: Entry, event: Event, by: str, reason: str) -> Entry:
    """Return an entry that ends an earlier one, and holds no files of its own."""
    return Entry(
        time=now(),
        event=event,
        person=by.strip() or login(),
        account=account(),
        software=SOFTWARE,
        cites=earlier.number,
        submission=None if earlier.number else earlier.id,
        serial=earlier.serial,
        manufacturer=earlier.manufacturer,
        customer=earlier.customer,
        date=earlier.date,
        reason=required_reason(reason),
    )


def noted(
    ledger: Ledger,
    event: Event,
    subject: str,
    *,
    by: str = "",
    reason: str = "",
    facts: object = None,
    stored: Mapping[str, bytes] | None = None,
    **columns: Any,
) -> Entry:
    """Append an event that takes no number, about a thermometer or a standard.

    What no column holds goes in `facts`, which `facts_of` reads back, or in the `stored` files.
    The date defaults to today.
    """
    time, files = now(), {} if facts is None else {FACTS: stored_json("facts", facts)}
    files.update(stored or {})
    entry = Entry(
        time=time,
        event=event,
        person=by.strip() or login(),
        account=account(),
        software=SOFTWARE,
        serial=subject,
        date=time.date(),
        reason=reason,
        files={name: sha256(data) for name, data in files.items()},
    )
    return ledger.append(replace(entry, **columns), files.values())


def required_reason(reason: str) -> str:
    """Return a reason for the record, which may not be blank."""
    if not reason.strip():
        raise RecordsError(message("records.no_reason"))
    return reason.strip()


def _entry(
    event: Event, proposal: Proposal, files: Mapping[str, bytes], closes: Entry | None
) -> Entry:
    result, replaces = proposal.result, proposal.replaces
    if result.details.date is None:
        raise RecordsError(terms.about(result, message("issue.no_date")))
    used = [name for s in result.standards for name in (s.name, s.certificate_number)]
    used += [name for m in result.measurements for name in (m.cell, m.standard_resistor)]
    return Entry(
        time=now(),
        event=event,
        person=proposal.person or login(),
        account=account(),
        software=SOFTWARE,
        cites=replaces.number if replaces else None,
        submission=closes.id if closes else None,
        language=proposal.language,
        verdict=result.verdict,
        serial=result.serial,
        manufacturer=result.details.manufacturer,
        customer=result.details.customer,
        date=result.details.date,
        reason=replaces.reason if replaces else "",
        changes=replaces.changes if replaces else (),
        relied_on=tuple(dict.fromkeys(filter(None, used))),
        files={name: sha256(data) for name, data in files.items()},
    )


def _next_number(
    ledger: Ledger, lab: Lab, proposal: Proposal, day: dt.date
) -> tuple[str, str | None, int | None]:
    """Return the number, with its series and its count where sprtcal does the counting."""
    if lab.numbers_from_outside:
        typed = proposal.result.details.certificate_number
        if holder := queries.document(ledger, typed):
            raise RecordsError(message("issue.number_taken", number=typed, serial=holder.serial))
        if imports.has_number(ledger, typed):
            raise RecordsError(message("importing.number_taken", number=typed))
        return typed, None, None
    series = numbering.series(lab.number_pattern, day)
    last = max(queries.last_count(ledger, series), numbering.count_in(series, lab.continue_after))
    numbers = ((numbering.number(lab.number_pattern, day, n), series, n) for n in count(last + 1))
    free = (found for found in numbers if not queries.document(ledger, found[0]))
    unused = next(found for found in free if not imports.has_number(ledger, found[0]))
    copies.require_none_later(ledger, lab, day, unused[2])
    return unused


@cache
def login() -> str:
    """Return the name of the computer account, which stands in for a name that is not given."""
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):  # an account with no name
        return "?"


def account() -> str:
    """Return login@computer."""
    return f"{login()}@{platform.node()}"
