"""What the workbench remembers between requests. None of it outlives the program."""

import secrets
import threading
from collections import OrderedDict
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Generic, Literal, TypeVar

from flask import current_app, g
from werkzeug.exceptions import Gone

from sprtcal.documents.layout.wording import Text
from sprtcal.lab.model import Lab
from sprtcal.sheets.limits import MOST_FILE_BYTES
from sprtcal.web.replaying import Replaying
from sprtcal.workflow.issuing.pending import HeldAmendment, HeldRun
from sprtcal.workflow.labs import open_lab, records_in

MOST_FILES = 200  # in one upload
MOST_UPLOAD_BYTES = 5 * MOST_FILE_BYTES

Tone = Literal["good", "warning", "bad"]
_Item = TypeVar("_Item")


class Shelf(Generic[_Item]):
    """The newest few items, each under a key that cannot be guessed."""

    def __init__(self, most: int, most_bytes: int = MOST_UPLOAD_BYTES) -> None:
        self._most, self._most_bytes = most, most_bytes
        self._items: OrderedDict[str, tuple[_Item, int]] = OrderedDict()
        self._first: dict[str, str] = {}  # by key: the first version of its item
        self._lock = threading.Lock()

    def put(self, item: _Item, *, size: int = 0, key: str = "", after: str = "") -> str:
        """Keep `item`, let the oldest go where there is no room, and return its key.

        It may be a new version of the item under the key `after`.
        """
        key = key or secrets.token_hex(8)
        with self._lock:
            self._items[key] = item, size
            self._first[key] = self._first.get(after, key)
            while len(self._items) > 1 and self._overfull():
                del self._first[self._items.popitem(last=False)[0]]
        return key

    def find(self, key: str) -> _Item | None:
        """Return the item, if it is still kept."""
        found = self._items.get(key)
        return found[0] if found else None

    def get(self, key: str) -> _Item:
        """Return the item, or answer that it is gone."""
        if (item := self.find(key)) is None:
            raise Gone
        return item

    def versions(self) -> list[tuple[str, _Item]]:
        """Return each key with its item, the newest first."""
        with self._lock:
            return [(key, item) for key, (item, _) in reversed(self._items.items())]

    def newest(self) -> list[tuple[str, _Item]]:
        """Return the same, but of each item only its latest version."""
        return [(key, item) for key, item in self.versions() if self.latest(key) == key]

    def latest(self, key: str) -> str:
        """Return the key of an item's latest version, from whichever version that was made."""
        with self._lock:
            first = self._first.get(key)
            return next((own for own in reversed(self._first) if self._first[own] == first), key)

    def _overfull(self) -> bool:
        held_bytes = sum(size for _, size in self._items.values())
        return len(self._items) > self._most or held_bytes > self._most_bytes


@dataclass(frozen=True, slots=True)
class Batch:
    """The files of one upload."""

    runs: tuple[HeldRun, ...]
    is_sample: bool = False


@dataclass(frozen=True, slots=True)
class Notice:
    """Something to tell at the top of a page."""

    tone: Tone
    text: Text


@dataclass(frozen=True, slots=True)
class Parcel:
    """A file that waits to be downloaded. Its folder is removed when the parcel is let go."""

    path: Path
    folder: TemporaryDirectory[str]


@dataclass(frozen=True, slots=True)
class Workbench:
    """One running workbench."""

    folder: Path
    token: str = field(default_factory=secrets.token_urlsafe, repr=False)
    batches: Shelf[Batch] = field(default_factory=lambda: Shelf(30))
    logs: Shelf[tuple[str, bytes]] = field(default_factory=lambda: Shelf(5))  # name and content
    tables: Shelf[tuple[str, bytes]] = field(default_factory=lambda: Shelf(20))
    replays: Shelf[Replaying] = field(default_factory=lambda: Shelf(2))
    workbooks: Shelf[tuple[str, bytes]] = field(default_factory=lambda: Shelf(5))  # of standards
    amendments: Shelf[HeldAmendment] = field(default_factory=lambda: Shelf(10))
    exports: Shelf[Parcel] = field(default_factory=lambda: Shelf(2))
    notices: Shelf[list[Notice]] = field(default_factory=lambda: Shelf(100))
    answers: Shelf[str] = field(default_factory=lambda: Shelf(500))  # where each form led
    writing: threading.Lock = field(default_factory=threading.Lock)


class NoLabYetError(Exception):
    """The page needs a lab, and the folder is not one yet."""


def workbench() -> Workbench:
    """Return the workbench that this request came to."""
    found: Workbench = current_app.extensions["sprtcal"]
    return found


def notices_under(key: str) -> list[Notice]:
    """Return what a page was to tell. After Back, "Done" may be undone by what was done since."""
    shelf = workbench().notices
    found = shelf.find(key) or []
    is_newest = bool(found) and shelf.versions()[0][0] == key
    return [notice for notice in found if is_newest or notice.tone != "good"]


def archive_if_any() -> Lab | None:
    """Return the lab, read afresh for each request so that an edit counts at once."""
    if "archive" not in g:
        g.archive = records_in(workbench().folder)
    found: Lab | None = g.archive
    return found


def archive() -> Lab:
    """Return the lab for work on what was issued, which no slip in `standards.xlsx` may stop."""
    if (found := archive_if_any()) is None:
        raise NoLabYetError
    return found


def lab() -> Lab:
    """Return the lab with its standards, or lead to the form that makes one."""
    if "lab" not in g:
        g.lab = open_lab(archive().folder)
    found: Lab = g.lab
    return found
