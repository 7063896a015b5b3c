"""Finding entries. What issuing needs goes by an index, and takes no longer as the ledger grows."""

import datetime as dt
import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger, Values
from sprtcal.text import message

BATCH = 200  # rows to a read transaction

_WITH_STATUS = """
    SELECT e.*, later.number AS replaced_by,
        CASE WHEN later.id IS NULL THEN 'valid'
             WHEN later.event = 'withdraw' THEN 'withdrawn' ELSE 'replaced' END AS status
    FROM entries e LEFT JOIN entries later ON later.cites = e.number AND later.event <> 'submit'
"""
_WAITS = "e.event = 'submit' AND NOT EXISTS (SELECT 1 FROM entries WHERE submission = e.id)"
_SEARCHED = ("number", "serial", "customer")
_NUMBERS = "(SELECT value FROM json_each(:number))"
_SELECTED = {
    "since": "e.date >= :since",
    "until": "e.date <= :until",
    "serial": "e.serial = :serial",
    "number": f"""(e.number IN {_NUMBERS} OR e.cites IN {_NUMBERS}
        OR e.id IN (SELECT submission FROM entries WHERE number IN {_NUMBERS}))""",
    "relied_on": """EXISTS (SELECT 1 FROM json_each(e.relied_on)
        WHERE value COLLATE NOCASE IN (SELECT value FROM json_each(:relied_on)))""",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Selection:
    """Which entries are meant: all that meet every condition given. Dates are those of the runs."""

    since: dt.date | None = None
    until: dt.date | None = None
    serial: str | None = None
    number: str | None = None  # that document in all its versions, with their reviews and endings
    relied_on: str | None = None  # a standard's name or certificate number; also through references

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
    if "relied_on" in given:
        values["relied_on"] = json.dumps(_resting_on(ledger, given["relied_on"]))
    while batch := _select(ledger, f"{where} ORDER BY e.id LIMIT {BATCH}", values):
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
    query = "SELECT DISTINCT value FROM entries, json_each(relied_on) ORDER BY value"
    return [row["value"] for row in ledger.rows(query)]


def last_document(ledger: Ledger) -> Entry | None:
    """Return the entry that issued the newest document."""
    return _first(ledger, "+e.number IS NOT NULL ORDER BY e.id DESC", [])


def of_serial(ledger: Ledger, serial: str) -> list[Entry]:
    """Return all that concerns one serial, by the date of the run and then in order."""
    return _select(ledger, "e.serial = ? ORDER BY +e.date, e.id", [serial.strip()])


def waiting(ledger: Ledger, serial: str | None = None) -> list[Entry]:
    """Return the submissions that nobody has decided on."""
    if serial is None:
        return _select(ledger, f"{_WAITS} ORDER BY e.id", [])
    return _select(ledger, f"e.serial = ? AND +{_WAITS} ORDER BY e.id", [serial])


def approval(ledger: Ledger, name: str, hash_start: str) -> Entry | None:
    """Return the newest approval whose file `name` has a hash that starts so."""
    where = """e.event = 'approve' AND EXISTS (SELECT 1 FROM json_each(e.files)
        WHERE key = ? AND instr(value, ?) = 1) ORDER BY e.id DESC"""
    return _first(ledger, where, [name, hash_start])


def newest_due(ledger: Ledger, last: dt.date) -> list[Entry]:
    """Return the valid documents due by `last` whose thermometer has no later valid one."""
    where = """e.due <= ? AND later.id IS NULL AND NOT EXISTS (
        SELECT 1 FROM entries n WHERE n.serial = e.serial AND +n.date > e.date
        AND +n.number IS NOT NULL AND ('' IN (n.manufacturer, e.manufacturer)
            OR n.manufacturer = e.manufacturer COLLATE NOCASE)
        AND NOT EXISTS (SELECT 1 FROM entries WHERE cites = n.number AND event <> 'submit'))"""
    return _select(ledger, where, [last.isoformat()])


def latest_checks(ledger: Ledger) -> list[Entry]:
    """Return each check thermometer's result of the latest date."""
    found = _select(ledger, "e.event = 'check' ORDER BY +e.date, e.id", [])
    return list({entry.serial.casefold(): entry for entry in found}.values())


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
    """Return up to `most` documents older than the entry `before`, newest first.

    A whole number, serial, customer or date is found by its index. Any other text is looked for
    inside them.
    """
    values = {
        "text": text,
        "part": "%{}%".format(re.sub(r"[\\%_]", r"\\\g<0>", text)),
        "before": ledger.head()[0] + 1 if before is None else before,
    }
    columns = _SEARCHED if text.strip("0123456789-") else (*_SEARCHED, "date")
    whole = " OR ".join(
        f"{column} = :text"
        for column in columns
        if text and ledger.value(f"SELECT 1 FROM entries WHERE {column} = :text LIMIT 1", values)
    )
    part = " OR ".join(rf"{column} LIKE :part ESCAPE '\'" for column in columns)
    source = f"WHERE ({whole})" if whole else f"INDEXED BY for_search WHERE ({part})"
    ids = f"""SELECT id FROM entries {source} AND +number IS NOT NULL AND id < :before
        ORDER BY id DESC LIMIT {most:d}"""
    return _select(ledger, f"e.id IN ({ids}) ORDER BY e.id DESC", values)


def _resting_on(ledger: Ledger, name: str) -> list[str]:
    """Return `name`, and the numbers of the references' certificates that in turn rest on it."""
    query = """SELECT number FROM entries e WHERE number IN (SELECT value FROM json_each(:used))
        AND """ + _SELECTED["relied_on"]
    used, names = json.dumps(names_relied_on(ledger)), [name]
    while True:
        rows = ledger.rows(query, {"used": used, "relied_on": json.dumps(names)})
        if not (more := [row["number"] for row in rows if row["number"] not in names]):
            return names
        names += more


def _first(ledger: Ledger, where: str, values: Values) -> Entry | None:
    return next(iter(_select(ledger, f"{where} LIMIT 1", values)), None)


def _select(ledger: Ledger, where: str, values: Values) -> list[Entry]:
    found = []
    for row in ledger.rows(f"{_WITH_STATUS} WHERE {where}", values):
        try:
            found.append(Entry.from_row(row))
        except (KeyError, TypeError, ValueError) as error:
            raise ledger.damage(message("ledger.entry", id=row["id"])) from error
    return found
