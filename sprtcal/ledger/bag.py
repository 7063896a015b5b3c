"""A zipped BagIt bag (RFC 8493): writing one piece by piece, and checking one."""

import datetime as dt
import hashlib
import sqlite3
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import IO, Any

from sprtcal.ledger.chain import Fault
from sprtcal.text import message

PAYLOAD = "data/"

_DECLARATION = b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"
_INFO = "bag-info.txt"
_MANIFEST = "manifest-sha256.txt"
_TAG_MANIFEST = "tagmanifest-sha256.txt"
_COMPRESSED_ALREADY = (".pdf", ".xlsx", ".png", ".jpg", ".jpeg")


class Bag:
    """A bag that is being filled."""

    def __init__(self, archive: zipfile.ZipFile, index: sqlite3.Connection) -> None:
        self._archive, self._index = archive, index
        self._time = dt.datetime.now().timetuple()[:6]
        index.execute("CREATE TABLE payload (name TEXT UNIQUE, hash TEXT, size INTEGER)")

    def __contains__(self, name: str) -> bool:
        query = "SELECT 1 FROM payload WHERE name = ?"
        return self._index.execute(query, [PAYLOAD + name]).fetchone() is not None

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        """Add a file to the payload, in as many pieces as it comes in."""
        row = (PAYLOAD + name, *self._write(PAYLOAD + name, chunks))
        self._index.execute("INSERT INTO payload VALUES (?, ?, ?)", row)

    def _seal(self, info: Mapping[str, str]) -> None:
        size, count = self._index.execute("SELECT total(size), count(*) FROM payload").fetchone()
        labels = {**info, "Payload-Oxum": f"{size:.0f}.{count}"}
        tags: dict[str, Iterable[bytes]] = {
            "bagit.txt": [_DECLARATION],
            _INFO: (f"{k}: {' '.join(text.split())}\n".encode() for k, text in labels.items()),
            _MANIFEST: _manifest(self._index.execute("SELECT name, hash FROM payload")),
        }
        hashes = [(name, self._write(name, chunks)[0]) for name, chunks in tags.items()]
        self._write(_TAG_MANIFEST, _manifest(hashes))

    def _write(self, name: str, chunks: Iterable[bytes]) -> tuple[str, int]:
        info, digest = zipfile.ZipInfo(name, self._time), hashlib.sha256()
        info.external_attr = 0o644 << 16
        if not name.lower().endswith(_COMPRESSED_ALREADY):
            info.compress_type = zipfile.ZIP_DEFLATED
        with self._archive.open(info, "w") as member:
            for chunk in chunks:
                member.write(chunk)
                digest.update(chunk)
        return digest.hexdigest(), info.file_size


@contextmanager
def new_bag(file: IO[bytes], info: Mapping[str, str]) -> Iterator[Bag]:
    """Give a bag to fill, and then write its manifests. `info` goes into `bag-info.txt`."""
    with closing(sqlite3.connect("")) as index, zipfile.ZipFile(file, "w") as archive:
        bag = Bag(archive, index)
        yield bag
        bag._seal(info)


def bag_info(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the labels of a bag's `bag-info.txt`."""
    lines = archive.read(_INFO).decode().splitlines()
    return {label: text for label, _, text in (line.partition(": ") for line in lines)}


def bag_faults(archive: zipfile.ZipFile) -> Iterator[Fault]:
    """Yield each file of a bag that is changed, missing or added."""
    unlisted = {name for name in archive.namelist() if not name.endswith("/")} - {_TAG_MANIFEST}
    for manifest in (_TAG_MANIFEST, _MANIFEST):
        for line in archive.read(manifest).decode().splitlines():
            expected, _, name = line.partition("  ")
            if name not in unlisted:
                yield Fault(0, message("ledger.bag_missing", name=name))
                continue
            unlisted.remove(name)
            with archive.open(name) as member:
                if _digest(member) != expected:
                    yield Fault(0, message("ledger.bag_changed", name=name))
    yield from (Fault(0, message("ledger.bag_added", name=name)) for name in sorted(unlisted))


def _digest(member: Any) -> str:
    return hashlib.file_digest(member, "sha256").hexdigest()


def _manifest(hashes: Iterable[tuple[str, str]]) -> Iterator[bytes]:
    return (f"{digest}  {name}\n".encode() for name, digest in hashes)
