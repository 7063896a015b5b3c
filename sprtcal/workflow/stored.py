"""What is kept with a ledger entry, under which names, and the way back to it."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.documents.result_json import read_results
from sprtcal.errors import SprtcalError
from sprtcal.lab.folder import LEDGER_FILE, NoLabError, lab_from_files
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger, open_ledger
from sprtcal.runs.model import Run
from sprtcal.runs.reader import read_run
from sprtcal.text import message

RUN = "run/"  # followed by the file's own name
LAB = "lab/"  # the lab's files when the run was reduced
LAB_AT_ISSUE = "lab-at-issue/"  # those that had changed by the time of an approval or amendment
PROCEDURE = "procedure.json"
EARLIER = "earlier.json"
RESULT = "result.json"
PDF = "document.pdf"
DCC = "document.xml"

ID_LENGTH = 10  # of the result's hash: the ID of a draft or a submission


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


def submission_id_of(entry: Entry) -> str:
    """Return the ID under which an entry's result waits, or waited."""
    return entry.files[RESULT][:ID_LENGTH]


def run_name(files: Mapping[str, str]) -> str:
    """Return the name that the run file had."""
    return next(name.removeprefix(RUN) for name in files if name.startswith(RUN))


def run_file_of(ledger: Ledger, entry: Entry) -> bytes:
    """Return the exact bytes of an entry's run file."""
    return ledger.file(entry, RUN + run_name(entry.files))


def lab_of(ledger: Ledger, entry: Entry) -> Lab:
    """Return the lab as it was when an entry's run was reduced."""
    names = (name for name in entry.files if name.startswith(LAB))
    return lab_from_files({name.removeprefix(LAB): ledger.file(entry, name) for name in names})


def run_of(ledger: Ledger, entry: Entry) -> Run:
    """Return an entry's run, read as it was then."""
    dialect = lab_of(ledger, entry).dialect
    return read_run(run_file_of(ledger, entry), run_name(entry.files), dialect)
