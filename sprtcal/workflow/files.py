"""Reading and writing whole files, with errors that a technician can act on."""

import contextlib
import os
import re
import unicodedata
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.lab.folder import CERTIFICATES_FOLDER, RECORDS_FOLDER, SETTINGS_FILE, STANDARDS_FILE
from sprtcal.sheets.limits import MOST_FILE_BYTES
from sprtcal.text import message

PARTIAL_SUFFIX = ".partial"

_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class FileError(SprtcalError):
    """A file or folder cannot be read or written."""


def read_file(path: Path, most_bytes: int = -1) -> bytes:
    """Return the file's bytes, or just the first `most_bytes` of them."""
    with reading(path), path.open("rb") as file:
        return file.read(most_bytes)


def read_run_file(path: Path) -> bytes:
    """Return a run file's bytes, or enough of them for the reader to see that it is too big."""
    return read_file(path, MOST_FILE_BYTES + 1)


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn the system's refusal to read `path` into a `FileError`."""
    try:
        yield
    except FileNotFoundError as error:
        raise FileError(message("files.missing", path=path)) from error
    except OSError as error:
        raise FileError(message("files.unreadable", path=path, cause=error.strerror)) from error


def write_file(path: Path, data: bytes, *, partial_name: str = "") -> Path:
    """Write the whole file or, on any fault, leave what was there untouched."""
    with whole_file(path, partial_name=partial_name) as file:
        file.write(data)
    return path


@contextlib.contextmanager
def whole_file(path: Path, *, partial_name: str = "") -> Iterator[BinaryIO]:
    """Give a file to write in steps, which takes the place of `path` only once it is whole."""
    partial = path.with_name(f".{partial_name or uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}")
    try:
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write `path` into a `FileError`."""
    try:
        yield
    except OSError as error:
        key = "files.locked" if isinstance(error, PermissionError) else "files.unwritable"
        raise FileError(message(key, path=path, cause=error.strerror)) from error


def safe_name(text: str) -> str:
    """Return `text` as part of a file name that Windows accepts and that stays in its folder."""
    name = _NOT_IN_A_NAME.sub("_", unicodedata.normalize("NFC", text))[:60].strip(". ")
    return f"_{name}" if not name or _DEVICE.match(name) else name


def require_suffix(path: Path, suffix: str) -> None:
    """Refuse a name that would hide what kind of file is written."""
    if path.suffix.lower() != suffix:
        raise ArgumentError(message("reports.suffix", path=path, suffix=suffix))


def require_expendable(out: Path, *sources: Path) -> None:
    """Refuse to write over a file that the work reads, a lab's own file, or a run file."""
    if not out.is_file():
        return
    if any(source.exists() and out.samefile(source) for source in sources):
        raise FileError(message("files.own_input", path=out))
    if _belongs_to_a_lab(out.resolve()):
        raise FileError(message("files.of_the_lab", path=out))
    if _is_a_run(out):
        raise FileError(message("files.holds_readings", path=out))


def _belongs_to_a_lab(path: Path) -> bool:
    if path.parent.name.lower() in (CERTIFICATES_FOLDER, RECORDS_FOLDER):
        return (path.parents[1] / SETTINGS_FILE).is_file()
    return path.name.lower() == STANDARDS_FILE and path.with_name(SETTINGS_FILE).is_file()


def _is_a_run(path: Path) -> bool:
    from sprtcal.runs.reader import has_readings
    from sprtcal.sheets.spreadsheet import is_own_output

    data = read_run_file(path)
    return not is_own_output(data) and has_readings(data, path.name)
