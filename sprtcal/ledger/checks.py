"""Finding what the control charts rest on, each by an index."""

import datetime as dt
import json
from collections.abc import Iterator

from sprtcal.ledger import queries
from sprtcal.ledger.entry import ID_LENGTH, Entry, as_id
from sprtcal.ledger.store import Ledger

_CHART_EVENTS = ("check", "baseline", "charts")


def newest_first(ledger: Ledger) -> Iterator[Entry]:
    """Yield the checks, new baselines and summaries, fetching no more than is asked for."""
    before, most = ledger.head()[0] + 1, 2
    each = (
        "SELECT * FROM (SELECT id FROM entries WHERE event = ? AND id < ? ORDER BY id DESC LIMIT ?)"
    )
    ids = " UNION ALL ".join([each] * len(_CHART_EVENTS))
    while True:
        values = [value for event in _CHART_EVENTS for value in (event, before, most)]
        batch = queries.select(ledger, f"e.id IN ({ids}) ORDER BY e.id DESC LIMIT {most:d}", values)
        yield from (entry for entry in batch if entry.status == "valid")
        if len(batch) < most:
            return
        before, most = batch[-1].id, min(4 * most, queries.BATCH)


def imports_of(ledger: Ledger, serial: str) -> list[Entry]:
    """Return a serial's imported records that have not been withdrawn."""
    found = queries.select(ledger, "e.serial = ? AND +e.event = 'import' ORDER BY e.id", [serial])
    return [entry for entry in found if entry.status == "valid"]


def imports_changed(ledger: Ledger, serials: list[str], after: int) -> bool:
    """Return whether a record of one of them was imported or withdrawn after that entry."""
    query = """SELECT 1 FROM entries WHERE serial IN (SELECT value FROM json_each(?)) AND id > ?
        AND (+event = 'import' OR (+event = 'withdraw' AND +cites IS NULL)) LIMIT 1"""
    return ledger.value(query, [json.dumps(serials), after]) is not None


def latest_before(ledger: Ledger, serial: str, day: dt.date, most: int) -> list[Entry]:
    """Return a serial's last few entries of runs before a day, by date and then in order."""
    ids = """SELECT id FROM entries WHERE serial = ? AND +date < ? AND +event <> 'baseline'
        ORDER BY +date DESC, id DESC LIMIT ?"""
    where = f"e.id IN ({ids}) ORDER BY +e.date, e.id"
    return queries.select(ledger, where, [serial.strip(), day.isoformat(), most])


def checks_on(ledger: Ledger, serial: str, day: dt.date) -> list[Entry]:
    """Return a serial's checks of one day that are not withdrawn, in order."""
    where = "e.date = ? AND +e.serial = ? AND +e.event = 'check' ORDER BY e.id"
    found = queries.select(ledger, where, [day.isoformat(), serial])
    return [entry for entry in found if entry.status == "valid"]


def check_id(entry: Entry) -> str:
    """Return the ID of a check's record."""
    return entry.hash[:ID_LENGTH]


def with_id(ledger: Ledger, name: str) -> Entry | None:
    """Return the check that has this ID, whether or not it stands."""
    if not (start := as_id(name)):
        return None
    found = queries.select(ledger, "e.event = 'check' AND instr(e.hash, ?) = 1", [start])
    return next(iter(found), None)


def withdrawn(ledger: Ledger, serial: str) -> list[tuple[Entry, Entry]]:
    """Return each of a serial's checks that was withdrawn, with the entry that did that."""
    where = """e.serial = ? AND +e.event = 'withdraw'
        AND (SELECT event FROM entries WHERE id = e.submission) = 'check' ORDER BY e.id"""
    return [(queries.closed_by(ledger, e), e) for e in queries.select(ledger, where, [serial])]


def replacements_on(ledger: Ledger, day: dt.date) -> list[Entry]:
    """Return the amendments of that day's runs, issued or only submitted."""
    where = "e.date = ? AND +e.cites IS NOT NULL AND +e.event <> 'withdraw' ORDER BY e.id"
    return queries.select(ledger, where, [day.isoformat()])


def documents_since(ledger: Ledger, day: dt.date) -> list[Entry]:
    """Return the valid documents whose runs are of that day or later."""
    where = "e.date >= ? AND +e.number IS NOT NULL ORDER BY e.date, e.id"
    return [e for e in queries.select(ledger, where, [day.isoformat()]) if e.status == "valid"]
