"""The files in `traces/`: a note of each withdrawal and recall, kept outside the ledger.

Such an entry issues no PDF, so nothing else would show that it was cut off the ledger's end. As
with the copies, a marker is set before the commit and taken away when the notes are written.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.chain import Fault
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.text import message
from sprtcal.workflow.files import read_file, reading, safe_name, write_file, writing
from sprtcal.workflow.records.stored import RecordsError, folder_of

FOLDER = "traces"
FORMAT = 1

_EVENTS = ("withdraw", "recall", "lift")
_MARKER = ".writing"
_NAME = re.compile(r"(?P<entry>[0-9]{6,18})_.*_(?P<hash>[0-9a-f]{8})\.json")


def announce(lab: Lab, ledger: Ledger) -> None:
    """Before a commit: make sure that the newest entry's trace can be written, if it needs one."""
    if _newest(ledger):
        with writing(folder := _folder(lab)):
            folder.mkdir(exist_ok=True)
            (folder / _MARKER).touch()


def unfinished(lab: Lab) -> bool:
    """Return whether the newest entry's trace may still be missing."""
    try:
        return (_folder(lab) / _MARKER).exists()
    except OSError:
        return False


def finish(lab: Lab, ledger: Ledger) -> None:
    """Write the trace that was announced. Call it while the ledger is locked."""
    if not unfinished(lab):
        return
    folder = _folder(lab)
    if entry := _newest(ledger):
        subject = entry.cites or entry.serial
        note = {
            "format": FORMAT,
            "event": entry.event,
            "of": subject,
            "time": entry.time.isoformat(),
            "person": entry.person,
            "reason": entry.reason,
            "entry": entry.id,
            "hash": entry.hash,
        }
        name = f"{entry.id:06d}_{entry.event}_{safe_name(subject)}_{entry.hash[:8]}.json"
        text = json.dumps(note, ensure_ascii=False, indent=1)
        write_file(folder / name, text.encode(), partial_name="trace")
    with writing(folder):
        (folder / _MARKER).unlink()


def faults(lab: Lab, ledger: Ledger) -> Iterator[Fault]:
    """Yield each trace whose entry the ledger does not hold. An entry with no trace is no fault."""
    for path in paths(lab):
        try:
            note = json.loads(read_file(path))
            if queries.hash_of(ledger, int(note["entry"])) != note["hash"]:
                said = {name: note[name] for name in ("entry", "of", "time", "reason")}
                yield Fault(0, message("defence.lost_entry", path=path, **said))
        except (KeyError, TypeError, ValueError, OverflowError):
            yield Fault(0, message("defence.unreadable_trace", path=path))


def require_none_lost(lab: Lab, ledger: Ledger) -> None:
    """Refuse to issue while the ledger lacks a withdrawal or a recall, as an old backup may."""
    for path in paths(lab):
        if named := _NAME.fullmatch(path.name):
            known = queries.hash_of(ledger, int(named["entry"])) or ""
            if not known.startswith(named["hash"]):
                raise RecordsError(message("defence.lost_trace", path=path))


def paths(lab: Lab) -> list[Path]:
    """Return the lab's traces, in the order of their entries."""
    with reading(folder := _folder(lab)):
        return sorted(folder.glob("[0-9]*.json"))


def _folder(lab: Lab) -> Path:
    return folder_of(lab) / FOLDER


def _newest(ledger: Ledger) -> Entry | None:
    entry = queries.newest(ledger)
    return entry if entry and entry.event in _EVENTS else None
