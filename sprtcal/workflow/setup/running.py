"""Which port a lab's workbench already has on this computer, so that a second start can use it."""

import contextlib
import hashlib
import sqlite3
import tempfile
from collections.abc import Iterator
from pathlib import Path

from sprtcal._version import VERSION

_PATIENCE_S = 0.5  # for a workbench that started a moment ago to note its port


@contextlib.contextmanager
def announced(folder: Path, port: int) -> Iterator[int]:
    """Give the port of this user's running workbench for `folder`; if none runs, `port` is that.

    SQLite lends its file lock, which works on every system and ends with the process however that
    ends. So no port is ever asked who it is.
    """
    key = hashlib.sha256(ascii((folder.resolve(), Path.home(), VERSION)).encode()).hexdigest()
    note = Path(tempfile.gettempdir()) / f"sprtcal-{key[:16]}.port"
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, ValueError, sqlite3.Error):  # then two run: no harm
            lock = sqlite3.connect(note.with_suffix(".lock"), timeout=_PATIENCE_S)
            stack.callback(lock.close)
            try:
                lock.execute("BEGIN EXCLUSIVE")
                note.write_text(str(port), encoding="ascii")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    port = int(note.read_text(encoding="ascii"))
        yield port
