"""The files in `certificates/`: copies of what the ledger holds.

A marker is put there before a document is committed, and taken away when its copies are written.
Both happen under the ledger's lock, so a marker always speaks of the newest document.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from sprtcal.documents.issue import Kind
from sprtcal.errors import Caution, SprtcalError, caution
from sprtcal.lab.folder import CERTIFICATES_FOLDER
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.text import message
from sprtcal.workflow.files import FileError, read_file, safe_name, write_file, writing
from sprtcal.workflow.issuing.model import Document
from sprtcal.workflow.stored import DCC, PDF, RecordsError, folder_of, ledger_of

_MARKER = ".issuing"


def certificates_folder(lab: Lab) -> Path:
    """Return where the lab's copies are."""
    return folder_of(lab) / CERTIFICATES_FOLDER


def copy_paths(folder: Path, number: str) -> dict[str, Path]:
    """Return the paths of a document's PDF and DCC in `folder`, by their names in the ledger."""
    return {name: folder / (safe_name(number) + Path(name).suffix) for name in (PDF, DCC)}


def announce(lab: Lab, number: str) -> None:
    """Before a commit: make sure that the copies can be written, and that `number` is unused."""
    folder = certificates_folder(lab)
    with writing(folder):
        for path in copy_paths(folder, number).values():
            if path.exists():
                raise RecordsError(message("issue.copy_exists", path=path, number=number))
        folder.mkdir(exist_ok=True)
        (folder / _MARKER).touch()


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
            for name, path in copy_paths(folder, entry.number).items():
                if not path.exists():
                    write_file(path, ledger.file(entry, name), partial_name="copy")
    with writing(folder):
        (folder / _MARKER).unlink()


def finish_interrupted(lab: Lab) -> None:
    """Finish what an interrupted command left, unless the folder can only be read."""
    if unfinished(lab):
        with contextlib.suppress(SprtcalError), ledger_of(lab) as ledger, ledger.locked():
            finish(lab, ledger)


def hand_out(ledger: Ledger, entry: Entry, folder: Path) -> Document:
    """Return an entry's document, having made sure that `folder` holds true copies."""
    paths = copy_paths(folder, entry.number or "")
    with _issued_already(entry):
        warnings = [w for name, path in paths.items() for w in put(path, ledger.file(entry, name))]
    return Document(
        serial=entry.serial,
        kind=cast(Kind, entry.kind),
        number=entry.number,
        pdf=paths[PDF],
        dcc=paths[DCC],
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


@contextlib.contextmanager
def _issued_already(entry: Entry) -> Iterator[None]:
    """Let a failed copy say that the document itself is safe."""
    try:
        yield
    except FileError as error:
        cause = message("issue.copy_failed", number=entry.number, cause=error.cause)
        raise FileError(cause) from error
