"""Searching the documents for a part of a number, serial, customer or date."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from sprtcal.ledger.store import Ledger
from sprtcal.runs.identity import folded

_SPAN = 1000  # entries


class _Span(NamedTuple):
    """What can be searched for in some entries, newest first."""

    last_hash: str  # it vouches for all of them, since each hash covers the one before
    documents: list[tuple[int, str]]
    whole: str


# Entries never change, so a running workbench reads and folds each of them only once.
_known: dict[tuple[Path, int], _Span] = {}


def matching_ids(ledger: Ledger, text: str, before: int | None, most: int) -> list[int]:
    """Return the ids of up to `most` documents older than the entry `before`, newest first."""
    sought = folded(text)
    found = (
        entry_id
        for span in _spans(ledger, before)
        if sought in span.whole
        for entry_id, line in span.documents
        if sought in line and (before is None or entry_id < before)
    )
    return list(islice(found, most))


def _spans(ledger: Ledger, before: int | None) -> Iterator[_Span]:
    head = ledger.head()[0]
    starts = range(0, head if before is None else min(head, before), _SPAN)
    ends = [min(start + _SPAN, head) for start in starts]
    query = "SELECT id, hash FROM entries WHERE id IN (SELECT value FROM json_each(?))"
    hashes = {row["id"]: row["hash"] for row in ledger.rows(query, [str(ends)])}
    for start, end in zip(starts[::-1], ends[::-1], strict=True):
        span = _known.get((ledger.path, start))
        if span is None or span.last_hash != hashes.get(end):
            span = _known[ledger.path, start] = _read(ledger, start, end, hashes.get(end, ""))
        yield span


def _read(ledger: Ledger, start: int, end: int, last_hash: str) -> _Span:
    query = """SELECT id, number, serial, customer, date FROM entries INDEXED BY for_search
        WHERE id > ? AND id <= ? AND +number IS NOT NULL ORDER BY id DESC"""
    documents = [
        (row.pop("id"), "\0".join(folded(str(value or "")) for value in row.values()))
        for row in ledger.rows(query, [start, end])
    ]
    return _Span(last_hash, documents, "\0".join(line for _, line in documents))
