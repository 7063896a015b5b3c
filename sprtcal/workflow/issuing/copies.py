"""The files in `certificates/` and `records/`: copies of what the ledger holds.

A marker is put there before a document is committed, and taken away when its copies are written.
Both happen under the ledger's lock, so a marker always speaks of the newest document.
"""

import contextlib
import datetime as dt
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from sprtcal.documents.certificate.issue import Kind
from sprtcal.errors import Caution, SprtcalError, caution
from sprtcal.lab import numbering
from sprtcal.lab.folder import CERTIFICATES_FOLDER, RECORDS_FOLDER, SETTINGS_FILE
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.text import message
from sprtcal.workflow.files import FileError, read_file, reading, safe_name, write_file, writing
from sprtcal.workflow.issuing import traces
from sprtcal.workflow.issuing.model import Document
from sprtcal.workflow.records.stored import DCC, PDF, RECORD, RecordsError, folder_of, ledger_of

_MARKER = ".issuing"
_STAMP = ".in-order"  # in records/: that certificates/, as it then stood, held no later number
_STAMP_FROM = 500  # entries. A smaller lab's folder is listed in no time


def certificates_folder(lab: Lab) -> Path:
    """Return where the lab's copies are."""
    return folder_of(lab) / CERTIFICATES_FOLDER


def copy_paths(folder: Path, number: str) -> dict[str, Path]:
    """Return the paths of a document's PDF and DCC in `folder`, by their names in the ledger."""
    return {name: folder / (safe_name(number) + Path(name).suffix) for name in (PDF, DCC)}


def record_path(folder: Path, stem: str) -> Path:
    """Return where the record goes of a document that is written into `folder`.

    It is kept apart from what the customer gets: in `records/`, beside the lab's `certificates/`
    or within any other folder.
    """
    of_a_lab = folder.name == CERTIFICATES_FOLDER and folder.with_name(SETTINGS_FILE).is_file()
    return (
        (folder.parent if of_a_lab else folder) / RECORDS_FOLDER / f"{safe_name(stem)}_record.pdf"
    )


def paths_of(entry: Entry, folder: Path) -> dict[str, Path]:
    """Return the paths of all that an entry issued, by their names in the ledger."""
    number = entry.number or ""
    record = {RECORD: record_path(folder, number)} if RECORD in entry.files else {}
    return copy_paths(folder, number) | record


def announce(lab: Lab, number: str) -> None:
    """Before a commit: make sure that the copies can be written, and that `number` is unused."""
    folder = certificates_folder(lab)
    with writing(folder):
        record = record_path(folder, number)
        for path in (*copy_paths(folder, number).values(), record):
            if path.exists():
                raise RecordsError(message("issue.copy_exists", path=path, number=number))
        folder.mkdir(exist_ok=True)
        record.parent.mkdir(exist_ok=True)
        (folder / _MARKER).write_bytes(safe_name(number).encode())


def require_none_later(ledger: Ledger, lab: Lab, day: dt.date, count: int) -> None:
    """Refuse a count if the folder has a later one of its series that the ledger never issued."""
    folder, pattern = certificates_folder(lab), lab.number_pattern
    with contextlib.suppress(OSError):
        stamp = _stamp(folder, numbering.series(pattern, day), count - 1)
        if _stamp_path(lab).read_bytes() == stamp:
            return
    with reading(folder):  # names alone: a Path for each of 20,000 files would slow every issue
        names = "\n".join(os.listdir(folder)) if folder.is_dir() else ""  # noqa: PTH208
    series = safe_name(numbering.series(pattern, day))
    before, after = map(re.escape, numbering.around_count(series))
    found = set(re.findall(rf"(?im)^{before}([0-9]{{1,18}}){after}\.(?:pdf|xml)$", names))
    for later in sorted((n for n in map(int, found) if n > count), reverse=True):
        number = numbering.number(pattern, day, later)
        paths = [path for path in copy_paths(folder, number).values() if path.exists()]
        if paths and not queries.document(ledger, number):
            own = numbering.number(pattern, day, count)
            cause = message("defence.later_copy", path=paths[0], later=number, number=own)
            raise RecordsError(cause)


def unfinished(lab: Lab) -> bool:
    """Return whether the newest document's copies may still be missing."""
    try:
        return (certificates_folder(lab) / _MARKER).exists()
    except OSError:
        return False


def finish(lab: Lab, ledger: Ledger) -> None:
    """Write the copies that were announced. Call it while the ledger is locked."""
    if not unfinished(lab):
        return
    folder, entry = certificates_folder(lab), queries.last_document(ledger)
    if entry and entry.number:
        with _issued_already(entry):
            for name, path in paths_of(entry, folder).items():
                if not path.exists():
                    write_file(path, ledger.file(entry, name), partial_name="copy")
    with writing(folder):
        announced = (folder / _MARKER).read_bytes()
        (folder / _MARKER).unlink()
    if entry and entry.id >= _STAMP_FROM and announced == safe_name(entry.number or "").encode():
        with contextlib.suppress(OSError):  # without it, the folder is listed
            _stamp_path(lab).write_bytes(_stamp(folder, entry.series, entry.count))


def finish_interrupted(lab: Lab) -> None:
    """Finish what an interrupted command left, unless the folder can only be read."""
    if unfinished(lab) or traces.unfinished(lab):
        with contextlib.suppress(SprtcalError), ledger_of(lab) as ledger, ledger.locked():
            traces.finish(lab, ledger)
            finish(lab, ledger)


def hand_out(ledger: Ledger, entry: Entry, folder: Path) -> Document:
    """Return an entry's document, having made sure that `folder` holds true copies."""
    paths = paths_of(entry, folder)
    with _issued_already(entry):
        warnings = [w for name, path in paths.items() for w in put(path, ledger.file(entry, name))]
    return Document(
        serial=entry.serial,
        kind=cast(Kind, entry.kind),
        number=entry.number,
        pdf=paths[PDF],
        dcc=paths[DCC],
        record=paths.get(RECORD),
        warnings=tuple(warnings),
    )


def put(path: Path, data: bytes) -> list[Caution]:
    """Make `path` hold `data`. Another file of that name is set aside, never lost."""
    found, warnings = read_file(path) if path.is_file() else None, []
    if found is not None and found != data:
        aside = write_file(path.with_name(f"{path.name}.{sha256(found)[:8]}.old"), found)
        warnings.append(caution("set-aside", message("issue.set_aside", path=path, aside=aside)))
    if found != data:
        write_file(path, data)
    return warnings


def _stamp_path(lab: Lab) -> Path:
    return folder_of(lab) / RECORDS_FOLDER / _STAMP


def _stamp(folder: Path, series: str | None, count: int | None) -> bytes:
    """Return what stays the same until a file comes or goes, or another number is issued."""
    times = folder.stat()
    return repr((series, count, times.st_mtime_ns, times.st_ctime_ns)).encode()


@contextlib.contextmanager
def _issued_already(entry: Entry) -> Iterator[None]:
    """Let a failed copy say that the document itself is safe."""
    try:
        yield
    except FileError as error:
        cause = message("issue.copy_failed", number=entry.number, cause=error.cause)
        raise FileError(cause) from error
