"""The runs of a batch, which are all read before the first is certified."""

import pickle
import tempfile
from contextlib import suppress
from typing import IO

from sprtcal.ledger.entry import sha256
from sprtcal.runs.model import Dialect, Run
from sprtcal.runs.reader import read_run


class ReadAhead:
    """Keeps runs until their turn in a nameless temporary file, so that memory stays flat.

    A run that could not be kept, or whose file or lab has changed meanwhile, is read again.
    """

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._kept: dict[tuple[str, str], tuple[Dialect, int]] = {}  # by the file's name and hash

    def keep(self, data: bytes, name: str, dialect: Dialect) -> Run:
        """Return what `read_run` does, and keep it."""
        run = read_run(data, name, dialect)
        with suppress(OSError):
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115  See `close`.
            start = self._file.seek(0, 2)
            pickle.dump(run, self._file)
            self._file.flush()
            self._kept[name, sha256(data)] = dialect, start
        return run

    def read(self, data: bytes, name: str, dialect: Dialect) -> Run:
        """Return what `read_run` does."""
        if self._file and (kept := self._kept.get((name, sha256(data)))) and kept[0] == dialect:
            with suppress(OSError):
                self._file.seek(kept[1])
                run: Run = pickle.load(self._file)
                return run
        return read_run(data, name, dialect)

    def close(self) -> None:
        """Let the temporary file go."""
        with suppress(OSError):  # what a full disk refused is still waiting to be written
            if self._file:
                self._file.close()
