"""Saving one of the lab's own files, which another person or program may be changing too."""

import contextlib
import datetime as dt
import hashlib
import os
import time
from collections.abc import Iterator
from pathlib import Path

from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.workflow.files import FileError, read_file, write_file, writing

EARLIER_FOLDER = "earlier"

_ABANDONED_S = 10  # a save takes milliseconds, so a lock that stays this long has lost its owner


class StaleError(SprtcalError):
    """A file has changed since it was shown."""

    def __init__(self, path: Path) -> None:
        super().__init__(message("settings.stale", name=path.name))


def content(path: Path) -> bytes:
    """Return a file's bytes; none if it is not there."""
    return read_file(path) if path.exists() else b""


def version_of(data: bytes) -> str:
    """Return what a form carries to tell which state of a file it shows."""
    return hashlib.sha256(data).hexdigest()[:24]


def require_version(path: Path, data: bytes, version: str) -> None:
    """Refuse a form that showed another state of the file than `data`."""
    if version_of(data) != version:
        raise StaleError(path)


def save(path: Path, data: bytes, was: bytes) -> None:
    """Write the whole file, but only if it still holds `was` and no spreadsheet has it open."""
    _require_closed(path)
    target = path.resolve()  # a link stays a link
    with _locked(target):
        require_version(path, content(target), version_of(was))
        mode = target.stat().st_mode if target.exists() else None
        write_file(target, data)
        if mode is not None:
            with contextlib.suppress(OSError):  # some shares have no modes
                target.chmod(mode)


def keep_copy(path: Path) -> Path:
    """Copy a file that is about to be replaced whole into `earlier/`, and return the copy."""
    stamp = f"{dt.datetime.now():%Y%m%d-%H%M%S}-{version_of(content(path))[:4]}"
    copy = path.parent / EARLIER_FOLDER / f"{path.stem}-{stamp}{path.suffix}"
    return write_file(copy, content(path))


def _require_closed(path: Path) -> None:
    """Windows itself refuses a file that is open. Elsewhere, only the program's note tells."""
    if path.exists() and not os.access(path, os.W_OK):
        raise FileError(message("settings.read_only", path=path))
    for note in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.name != "nt" and path.with_name(note).exists():
            raise FileError(message("settings.open_elsewhere", path=path, note=note))


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Take turns with other computers. Their clocks may differ, so only the wait is timed."""
    lock, patience = path.with_name(f".{path.name}.saving"), time.monotonic() + _ABANDONED_S
    with writing(path):
        while time.monotonic() < patience:
            with contextlib.suppress(FileExistsError):
                lock.touch(exist_ok=False)
                break
            time.sleep(0.05)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            lock.unlink()
