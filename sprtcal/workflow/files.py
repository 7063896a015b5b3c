"""Reading and writing whole files, with errors that a technician can act on."""

import contextlib
import os
import re
import unicodedata
import uuid
from pathlib import Path

from sprtcal.errors import SprtcalError
from sprtcal.text import message

PARTIAL_SUFFIX = ".partial"

_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class FileError(SprtcalError):
    """A file or folder cannot be read or written."""


def read_file(path: Path, most_bytes: int = -1) -> bytes:
    """Return the file's bytes, or just the first `most_bytes` of them."""
    try:
        with path.open("rb") as file:
            return file.read(most_bytes)
    except FileNotFoundError as error:
        raise FileError(message("files.missing", path=path)) from error
    except OSError as error:
        raise FileError(message("files.unreadable", path=path, cause=error.strerror)) from error


def write_file(path: Path, data: bytes) -> Path:
    """Write the whole file or, on any fault, leave what was there untouched."""
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            partial.unlink()
        key = "files.locked" if isinstance(error, PermissionError) else "files.unwritable"
        raise FileError(message(key, path=path, cause=error.strerror)) from error
    return path


def require_other_file(out: Path, *sources: Path) -> None:
    """Refuse to write over a file that the work reads."""
    if out.exists() and any(source.exists() and out.samefile(source) for source in sources):
        raise FileError(message("files.own_input", path=out))


def safe_name(text: str) -> str:
    """Return `text` as part of a file name that Windows accepts and that stays in its folder."""
    name = _NOT_IN_A_NAME.sub("_", unicodedata.normalize("NFC", text))[:60].strip(". ")
    return f"_{name}" if not name or _DEVICE.match(name) else name
