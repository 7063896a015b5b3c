"""Recalling a standard, lifting that, and the list of its dependants as a file."""

import datetime as dt
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.model import Details
from sprtcal.sheets.spreadsheet import OutputSheet, Value, csv_bytes, xlsx_bytes
from sprtcal.storage.codec import from_data
from sprtcal.text import Language, Message, message, say
from sprtcal.workflow.files import FileError, require_expendable, safe_name, write_file
from sprtcal.workflow.issuing.copies import certificates_folder, copy_paths
from sprtcal.workflow.issuing.transaction import noted, required_reason, transaction
from sprtcal.workflow.records.dependants import Case, Dependant, case_for
from sprtcal.workflow.records.distrust import Distrust, RecallFacts
from sprtcal.workflow.records.inventory import Inventory
from sprtcal.workflow.records.reliance import StandardIdentity
from sprtcal.workflow.records.stored import PDF, RESULT, RecordsError, folder_of, ledger_of

LISTS_FOLDER = "recalls"

_HEADINGS = (
    *("audit.number", "audit.status", "audit.serial", "audit.date", "audit.customer"),
    *("columns.customer_address", "columns.order_number", "recall.through", "recall.link"),
    "audit.reason",
)


@dataclass(frozen=True, slots=True)
class Recalled:
    """What a recall or its lifting did, and the lists that it concerns."""

    told: Sequence[Message]
    cases: Sequence[Case]

    @property
    def dependants(self) -> list[Dependant]:
        """All that is on those lists, each once and in order."""
        found = {each.entry.id: each for case in self.cases for each in case.dependants}
        return [found[entry_id] for entry_id in sorted(found)]


def recall(
    lab: Lab,
    name: str,
    reason: str,
    *,
    by: str = "",
    since: dt.date | None = None,
    unused: bool = False,
) -> Recalled:
    """Record that a standard is not to be trusted. Doing it twice records it once.

    A name that the lab does not know is taken for a slip, unless it is said to be `unused`.
    """
    reason, told, ids = required_reason(reason), [], []
    if not name.strip():
        raise ArgumentError(message("recall.no_name"))
    if since and since > dt.date.today():
        raise ArgumentError(message("recall.future", since=since))
    with ledger_of(lab, create=True) as ledger:
        with transaction(lab, ledger):
            inventory = Inventory(lab, ledger)
            suspects = inventory.meant_by(name) or _recalled_before(inventory, name)
            if not suspects and inventory.known and not unused:
                names = inventory.nearest(name)
                raise RecordsError(message("recall.unknown", name=name, names=names))
            for suspect in suspects or [StandardIdentity(name.strip())]:
                if standing := _covering(inventory, suspect, since):
                    told.append(message("recall.already", what=standing.statement()))
                    ids.append(standing.entry.id)
                    continue
                facts = RecallFacts(suspect=suspect, since=since)
                shown = (("Since", "–", since.isoformat()),) if since else ()
                entry = noted(
                    ledger, "recall", suspect.name, by=by, reason=reason, facts=facts, changes=shown
                )
                told.append(message("recall.recalled", name=suspect.name))
                ids.append(entry.id)
        return Recalled(told, _cases(Inventory(lab, ledger), ids))


def lift(lab: Lab, name: str, reason: str, *, by: str = "") -> Recalled:
    """Let a standard serve again: end its recalls, and the hold from its withdrawn certificates."""
    reason = required_reason(reason)
    with ledger_of(lab, create=True) as ledger:
        with transaction(lab, ledger):
            inventory = Inventory(lab, ledger)
            standing = {
                distrust.entry.id: distrust
                for suspect in inventory.meant_by(name) or [StandardIdentity(name)]
                for distrust in inventory.distrusts(suspect)
                if distrust.lifted is None
            }
            if not standing:
                raise RecordsError(message("recall.nothing_to_lift", name=name))
            for entry_id, distrust in standing.items():
                noted(ledger, "lift", distrust.name, by=by, reason=reason, submission=entry_id)
        names = dict.fromkeys(distrust.name for distrust in standing.values())
        told = [message("recall.lifted", name=each) for each in names]
        return Recalled(told, _cases(Inventory(lab, ledger), list(standing)))


def case_of(lab: Lab, entry_id: int) -> Case | None:
    """Return the list of a recall, or of a certificate's withdrawal, by its entry."""
    with ledger_of(lab) as ledger:
        return next(iter(_cases(Inventory(lab, ledger), [entry_id])), None)


def require_list_path(path: Path) -> None:
    """Refuse a place for the list at which it cannot, or must not, be written."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise ArgumentError(message("recall.suffix", path=path))
    require_expendable(path)


def list_name(case: Case) -> str:
    """Return the stem of a list's file name."""
    return f"{safe_name(case.distrust.name)}_{case.distrust.entry.id}"


def write_list(
    lab: Lab, cases: Sequence[Case], language: Language, path: Path | None = None
) -> Path:
    """Write the dependants to `path`, by default into the lab's `recalls/`."""
    path = path or folder_of(lab) / LISTS_FOLDER / f"{list_name(cases[0])}.csv"
    try:
        return write_file(path, list_bytes(lab, cases, language, path.suffix))
    except FileError as error:
        raise FileError(message("recall.list_failed", cause=error.cause)) from error


def list_bytes(lab: Lab, cases: Sequence[Case], language: Language, suffix: str) -> bytes:
    """Return the dependants as a `.csv` or `.xlsx` file, with what a letter to each needs."""
    headings, rows = [say(key, language) for key in _HEADINGS], list(_rows(lab, cases, language))
    if suffix.lower() == ".csv":
        return csv_bytes([headings, *rows])
    return xlsx_bytes([OutputSheet(say("recall.sheet", language), headings, rows)])


def link_to(lab: Lab, entry: Entry) -> str:
    """Return the path of a document's PDF; nothing for what has no number."""
    folder = certificates_folder(lab).resolve()
    return str(copy_paths(folder, entry.number)[PDF]) if entry.number else ""


def _rows(lab: Lab, cases: Sequence[Case], language: Language) -> Iterator[list[Value]]:
    with ledger_of(lab) as ledger:
        for case in cases:
            for each in case.dependants:
                entry, details = each.entry, _details(ledger, each.entry)
                yield [
                    entry.number or each.submission,
                    each.state().text(language),
                    entry.serial,
                    entry.date,
                    entry.customer,
                    details.customer_address,
                    details.order_number,
                    each.through,
                    link_to(lab, entry),
                    case.distrust.statement().text(language),
                ]


def _details(ledger: Ledger, entry: Entry) -> Details:
    """Decode no more of a result than is needed, since a list may have thousands."""
    try:
        return from_data(Details, json.loads(ledger.file(entry, RESULT))["results"][0]["details"])
    except SprtcalError:  # a damaged record must still be on the list
        return Details()


def _cases(inventory: Inventory, ids: Sequence[int]) -> list[Case]:
    return [case_for(inventory, d) for d in inventory.register.every() if d.entry.id in ids]


def _recalled_before(inventory: Inventory, name: str) -> list[StandardIdentity]:
    return [distrust.suspect for distrust in inventory.distrusts(StandardIdentity(name))][:1]


def _covering(
    inventory: Inventory, suspect: StandardIdentity, since: dt.date | None
) -> Distrust | None:
    """Return a recall in force that already holds all that a new one would."""
    for own in inventory.distrusts(suspect):
        in_force = not (own.lifted or inventory.register.overtaken_by(own))
        early_enough = (own.since or dt.date.min) <= (since or dt.date.min)
        if own.entry.event == "recall" and in_force and early_enough and own.suspect == suspect:
            return own
    return None
