"""Finding entries. What issuing needs goes by an index, and takes no longer as the ledger grows."""

import datetime as dt
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from sprtcal.ledger.entry import POINTS_ONLY, Entry, Event
from sprtcal.ledger.search import matching_ids
from sprtcal.ledger.store import Ledger, Values
from sprtcal.runs.identity import Identity
from sprtcal.text import message

BATCH = 200  # rows to a read transaction

# The valid documents `n`, issued or imported, on later runs of the thermometer that `e` concerns.
_LATER_RUNS = """entries n WHERE n.serial = e.serial AND +n.date > e.date
    AND (+n.number IS NOT NULL OR (+n.event = 'import' AND +n.kind = 'certificate'
        AND NOT EXISTS (SELECT 1 FROM entries WHERE submission = n.id)))
    AND NOT EXISTS (SELECT 1 FROM entries WHERE cites = n.number AND event <> 'submit')
    AND (+n.manufacturer = e.manufacturer OR same_maker(n.manufacturer, e.manufacturer))"""
_WITH_STATUS = f"""
    SELECT e.*, later.number AS replaced_by,
        CASE WHEN e.kind = 'certificate' THEN (SELECT n.number FROM {_LATER_RUNS}
             AND n.kind = 'notice' ORDER BY +n.date LIMIT 1) END AS notice,
        CASE WHEN e.event IN ('import', 'check')
                 AND EXISTS (SELECT 1 FROM entries WHERE submission = e.id) THEN 'withdrawn'
             WHEN later.id IS NULL THEN 'valid'
             WHEN later.event = 'withdraw' THEN 'withdrawn' ELSE 'replaced' END AS status
    FROM entries e LEFT JOIN entries later ON later.cites = e.number AND later.event <> 'submit'
"""
_WAITS = "e.event = 'submit' AND NOT EXISTS (SELECT 1 FROM entries WHERE submission = e.id)"
_NUMBERS = "(SELECT value FROM json_each(:number))"
_SELECTED = {
    "since": "e.date >= :since",
    "until": "e.date <= :until",
    "serial": "e.serial = :serial",
    "customer": "folded(e.customer) = folded(:customer)",
    "number": f"""(e.number IN {_NUMBERS} OR e.cites IN {_NUMBERS}
        OR e.id IN (SELECT submission FROM entries WHERE number IN {_NUMBERS}))""",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Selection:
    """Which entries are meant: all that meet every condition given. Dates are those of the runs."""

    since: dt.date | None = None
    until: dt.date | None = None
    serial: str | None = None
    customer: str | None = None
    number: str | None = None  # that document in all its versions, with their reviews and endings

    def conditions(self) -> dict[str, str]:
        """Return the conditions that are given, as text."""
        return {
            name: str(given).strip() for name, given in asdict(self).items() if given is not None
        }


def entries(
    ledger: Ledger, selection: Selection | None = None, last: int | None = None
) -> Iterator[Entry]:
    """Yield the selected entries in order, up to the id `last`, a few to each transaction."""
    given = (selection or Selection()).conditions()
    where = " AND ".join(["e.id > :after AND e.id <= :last", *(_SELECTED[name] for name in given)])
    values = {**given, "after": 0, "last": ledger.head()[0] if last is None else last}
    if "number" in given:
        values["number"] = json.dumps(versions(ledger, given["number"]))
    while batch := select(ledger, f"{where} ORDER BY e.id LIMIT {BATCH}", values):
        yield from batch
        values["after"] = batch[-1].id


def document(ledger: Ledger, number: str) -> Entry | None:
    """Return the entry that issued `number`."""
    return _first(ledger, "e.number = ?", [number.strip()])


def versions(ledger: Ledger, number: str) -> list[str]:
    """Return the numbers of a document, of those that it replaced, and of its replacements."""
    numbers = [number]
    for each in numbers:
        if entry := document(ledger, each):
            numbers += [n for n in (entry.cites, entry.replaced_by) if n and n not in numbers]
    return numbers


def names_relied_on(ledger: Ledger) -> list[str]:
    """Return the name and certificate number of every standard that was ever used."""
    query = (
        "SELECT DISTINCT value FROM (SELECT DISTINCT relied_on FROM entries), json_each(relied_on)"
    )
    return [row["value"] for row in ledger.rows(query)]


def last_document(ledger: Ledger) -> Entry | None:
    """Return the entry that issued the newest document."""
    return _first(ledger, "+e.number IS NOT NULL ORDER BY e.id DESC", [])


def newest(ledger: Ledger) -> Entry | None:
    """Return the last entry."""
    return _first(ledger, "1 ORDER BY e.id DESC", [])


def with_ids(ledger: Ledger, ids: Sequence[int]) -> Iterator[Entry]:
    """Yield the entries with these ids, which must be in order, a few to each transaction."""
    where = "e.id IN (SELECT value FROM json_each(?)) ORDER BY e.id"
    for start in range(0, len(ids), BATCH):
        yield from select(ledger, where, [json.dumps(ids[start : start + BATCH])])


def of_serial(ledger: Ledger, serial: str) -> list[Entry]:
    """Return all that concerns one serial, by the date of the run and then in order."""
    return select(ledger, "e.serial = ? ORDER BY +e.date, e.id", [serial.strip()])


def of_events(ledger: Ledger, *events: Event) -> list[Entry]:
    """Return every entry of these kinds, in order."""
    return select(ledger, f"e.event IN ({', '.join('?' * len(events))}) ORDER BY +e.id", events)


def against_standards(ledger: Ledger) -> list[dict[str, Any]]:
    """Return the recalls, the withdrawals of documents, and the entries that lifted either.

    Of each it gives only the `id`, `event`, `cites` and `serial`, which is quick.
    """
    return ledger.rows(
        """SELECT id, event, cites, serial FROM entries
        WHERE event IN ('recall', 'lift', 'withdraw')
        AND (+event <> 'withdraw' OR +cites IS NOT NULL) ORDER BY +id"""
    )


def closed_by(ledger: Ledger, entry: Entry) -> Entry:
    """Return the submission that an entry approves, rejects or supersedes."""
    return select(ledger, "e.id = ?", [entry.submission])[0]


def first_with_each_reliance(ledger: Ledger) -> list[Entry]:
    """Return one entry for each different list of standards that was ever used."""
    firsts = "SELECT min(id) FROM entries WHERE relied_on <> '[]' GROUP BY relied_on"
    return select(ledger, f"e.id IN ({firsts}) ORDER BY e.id", [])


def identity(entry: Entry) -> Identity:
    """Return which thermometer an entry concerns."""
    return Identity.of(entry.serial, entry.manufacturer)


def of_thermometer(ledger: Ledger, serial: str, manufacturer: str) -> list[Entry]:
    """Return what `of_serial` does, less what concerns another maker's thermometer."""
    own = Identity.of(serial, manufacturer)
    return [entry for entry in of_serial(ledger, serial) if own.may_be(identity(entry))]


def waiting(ledger: Ledger, serial: str | None = None) -> list[Entry]:
    """Return the submissions that nobody has decided on."""
    if serial is None:
        return select(ledger, f"{_WAITS} ORDER BY e.id", [])
    return select(ledger, f"e.serial = ? AND +{_WAITS} ORDER BY e.id", [serial])


def approval(ledger: Ledger, name: str, hash_start: str) -> Entry | None:
    """Return the newest approval whose file `name` has a hash that starts so."""
    where = """e.event = 'approve' AND EXISTS (SELECT 1 FROM json_each(e.files)
        WHERE key = ? AND instr(value, ?) = 1) ORDER BY e.id DESC"""
    return _first(ledger, where, [name, hash_start])


def newest_due(ledger: Ledger, last: dt.date) -> list[Entry]:
    """Return the valid documents due by `last` that no later one follows.

    A small job that passes follows only another small job, and only if it has a due date.
    """
    mark = f"'\"{POINTS_ONLY}\":'"
    later = f"""SELECT 1 FROM {_LATER_RUNS}
        AND (NOT instr(n.files, {mark}) OR +n.kind = 'notice'
            OR (instr(e.files, {mark}) AND +n.due IS NOT NULL))"""
    where = f"e.due <= ? AND status = 'valid' AND NOT EXISTS ({later})"
    return select(ledger, where, [last.isoformat()])


def latest_checks(ledger: Ledger) -> list[Entry]:
    """Return each check thermometer's result of the latest date."""
    found = select(ledger, "e.event = 'check' ORDER BY +e.date, e.id", [])
    latest: list[Entry] = []
    for entry in (entry for entry in found if entry.status == "valid"):
        latest = [e for e in latest if not identity(e).may_be(identity(entry))] + [entry]
    return latest


def last_count(ledger: Ledger, series: str) -> int:
    """Return the highest count that a series has used, or 0."""
    return int(ledger.value("SELECT max(count) FROM entries WHERE series = ?", [series]) or 0)


def hash_of(ledger: Ledger, entry_id: int) -> str | None:
    """Return the hash that is stored with an entry."""
    found: str | None = ledger.value("SELECT hash FROM entries WHERE id = ?", [entry_id])
    return found


def holds_file(ledger: Ledger, file_hash: str) -> bool:
    """Return whether a file is stored under this hash."""
    return ledger.value("SELECT 1 FROM files WHERE hash = ?", [file_hash]) is not None


def search(ledger: Ledger, text: str, before: int | None, most: int) -> list[Entry]:
    """Return up to `most` documents before the entry `before` that hold `text`, newest first."""
    return list(with_ids(ledger, matching_ids(ledger, text, before, most)[::-1]))[::-1]


def _first(ledger: Ledger, where: str, values: Values) -> Entry | None:
    return next(iter(select(ledger, f"{where} LIMIT 1", values)), None)


def select(ledger: Ledger, where: str, values: Values) -> list[Entry]:
    """Return the entries `e` that meet a condition in SQL, each with its status."""
    found = []
    for row in ledger.rows(f"{_WITH_STATUS} WHERE {where}", values):
        try:
            found.append(Entry.from_row(row))
        except (KeyError, TypeError, ValueError) as error:
            raise ledger.damage(message("ledger.entry", id=row["id"])) from error
    return found
