"""What is kept with a ledger entry, under which names, and the way back to it."""

import json
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, TypeVar

from sprtcal.acceptance.model import Result
from sprtcal.errors import Caution, SprtcalError
from sprtcal.lab.folder import LEDGER_FILE, STANDARDS_FILE, NoLabError, lab_from_files
from sprtcal.lab.model import Lab
from sprtcal.ledger import imports, queries
from sprtcal.ledger.entry import FACTS, ID_LENGTH, Entry
from sprtcal.ledger.store import Ledger, open_ledger
from sprtcal.runs.history import Edit, History, concerning
from sprtcal.runs.model import Run
from sprtcal.runs.reader import read_run
from sprtcal.storage.codec import from_data, to_data
from sprtcal.storage.result_json import read_results
from sprtcal.text import message

RUN = "run/"  # followed by the file's own name
ORIGINAL = "original/"  # and the name of the file from which an edited run file was made
EDITS = "edits.json"
LAB = "lab/"  # the lab's files when the run was reduced
LAB_AT_ISSUE = "lab-at-issue/"  # those that had changed by the time of an approval or amendment
PROCEDURE = "procedure.json"
EARLIER = "earlier.json"
RESULT = "result.json"
PDF = "document.pdf"
DCC = "document.xml"
RECORD = "record.pdf"  # the lab's own; documents of release 0.1.0 have none
ISSUED = (PDF, DCC, RECORD)
OFFER = "offer.json"  # of a result that was submitted before on other terms: it gives the new ID
AMENDING = "amending.json"  # what the author of an amendment was warned of, for its reviewer

_JSON_FORMAT = 1
_Facts = TypeVar("_Facts")


class RecordsError(SprtcalError):
    """The lab's records do not allow what was asked."""


def folder_of(lab: Lab) -> Path:
    """Return the lab's folder, or say that this work needs one."""
    if lab.folder is None:
        raise NoLabError(message("lab.none"))
    return lab.folder


def ledger_of(lab: Lab, *, create: bool = False) -> AbstractContextManager[Ledger]:
    """Open the lab's ledger."""
    return open_ledger(folder_of(lab) / LEDGER_FILE, create=create)


def document_numbered(ledger: Ledger, number: str) -> Entry:
    """Return the entry that issued `number`, or say that none did."""
    if entry := queries.document(ledger, number):
        return entry
    if imports.has_number(ledger, number):
        raise RecordsError(message("importing.no_document", number=number))
    if newest := queries.last_document(ledger):
        raise RecordsError(message("records.unknown", number=number, newest=newest.number))
    raise RecordsError(message("records.none_yet", number=number))


def valid_document(ledger: Ledger, number: str) -> Entry:
    """Return the entry that issued `number`, provided that the document still stands."""
    entry = document_numbered(ledger, number)
    if entry.status != "valid":
        values = {"number": entry.number, "by": entry.replaced_by}
        raise RecordsError(message(f"records.already_{entry.status}", **values))
    return entry


def result_of(ledger: Ledger, entry: Entry) -> Result:
    """Return an entry's result."""
    return read_results(ledger.file(entry, RESULT), RESULT)[0]


def stored_json(key: str, value: object) -> bytes:
    """Return the file in which a value is kept with an entry."""
    data = {"format": _JSON_FORMAT, key: to_data(value)}
    return json.dumps(data, ensure_ascii=False, indent=1).encode()


def stored_value(data: bytes, key: str) -> Any:
    """Return the value in such a file as JSON data. A later format is refused, not guessed at."""
    whole = json.loads(data)
    if whole["format"] != _JSON_FORMAT:
        raise RecordsError(message("ledger.file_format", found=whole["format"], known=_JSON_FORMAT))
    return whole[key]


def amending_warnings(ledger: Ledger, entry: Entry) -> tuple[Caution, ...]:
    """Return the warnings that were kept with an amendment."""
    if AMENDING not in entry.files:
        return ()
    found = stored_value(ledger.file(entry, AMENDING), "warnings")
    return tuple(from_data(Caution, each) for each in found)


def facts_of(ledger: Ledger, entry: Entry, kind: type[_Facts]) -> _Facts:
    """Return the facts that were noted with an entry."""
    return from_data(kind, stored_value(ledger.file(entry, FACTS), "facts"))


def submission_id_of(entry: Entry) -> str:
    """Return the ID under which an entry's result waits, or waited."""
    return entry.files.get(OFFER, entry.files[RESULT])[:ID_LENGTH]


def run_name(files: Mapping[str, object]) -> str:
    """Return the name that the run file had."""
    return next(name.removeprefix(RUN) for name in files if name.startswith(RUN))


def inputs_of(entry: Entry) -> dict[str, str]:
    """Return the hash of each file that an entry's result was computed from, by its name."""
    return {
        name: digest
        for name, digest in entry.files.items()
        if name in (PROCEDURE, EARLIER) or name.startswith((RUN, LAB))
    }


def run_hash(entry: Entry) -> str:
    """Return the hash of an entry's run file, or nothing if it has none."""
    return next((digest for name, digest in entry.files.items() if name.startswith(RUN)), "")


def run_file_of(ledger: Ledger, entry: Entry) -> bytes:
    """Return the exact bytes of an entry's run file."""
    return ledger.file(entry, RUN + run_name(entry.files))


def edits_in(data: bytes | None) -> tuple[Edit, ...]:
    """Return the edits in a stored `edits.json`, if there is one."""
    return tuple(from_data(Edit, each) for each in stored_value(data, "edits")) if data else ()


def edits_of(ledger: Ledger, entry: Entry) -> tuple[Edit, ...]:
    """Return those edits of an entry's run file that concern its thermometer."""
    stored = ledger.file(entry, EDITS) if EDITS in entry.files else None
    return concerning(edits_in(stored), entry.serial)


def history_of(ledger: Ledger, entry: Entry) -> History | None:
    """Return the original of an entry's run file with all its edits, if it was edited."""
    for name in (name for name in entry.files if name.startswith(ORIGINAL)):
        edits = edits_in(ledger.file(entry, EDITS))
        return History(name.removeprefix(ORIGINAL), ledger.file(entry, name), edits)
    return None


def original_of(ledger: Ledger, entry: Entry) -> tuple[str, bytes]:
    """Return the name and bytes that an entry's run file had before it was edited."""
    if (history := history_of(ledger, entry)) is None:
        raise RecordsError(message("editing.unedited"))
    return history.name, history.data


def lab_of(ledger: Ledger, entry: Entry) -> Lab:
    """Return the lab as it was when an entry's run was reduced."""
    names = (name for name in entry.files if name.startswith(LAB))
    return lab_from_files({name.removeprefix(LAB): ledger.file(entry, name) for name in names})


def lab_at_issue(ledger: Ledger, entry: Entry) -> Lab:
    """Return the settings under which a document was printed. Its standards are left unread."""
    names = {
        name.removeprefix(prefix): name
        for prefix in (LAB, LAB_AT_ISSUE)
        for name in entry.files
        if name.startswith(prefix) and name != prefix + STANDARDS_FILE
    }
    return lab_from_files({own: ledger.file(entry, name) for own, name in names.items()})


def run_of(ledger: Ledger, entry: Entry) -> Run:
    """Return an entry's run, read as it was then."""
    dialect = lab_of(ledger, entry).dialect
    return read_run(run_file_of(ledger, entry), run_name(entry.files), dialect)
