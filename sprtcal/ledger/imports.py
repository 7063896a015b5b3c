"""Finding imported records: by an ID, by their own certificate number, and table by table."""

import datetime as dt
import json
from dataclasses import dataclass

from sprtcal.ledger import queries
from sprtcal.ledger.entry import FACTS, ID_LENGTH, IMPORTED_NUMBER, Entry, as_id
from sprtcal.ledger.store import Ledger

TABLE = "table.json"  # says which file an entry came from; all the entries of one import share it

_NUMBERED = "e.changes = ? COLLATE NOCASE"


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportedTable:
    """One import, as a whole."""

    id: str
    file: str
    date: dt.date
    person: str
    records: int
    withdrawn: int


def named(ledger: Ledger, name: str) -> list[Entry]:
    """Return the records with this certificate number or ID, or those of the import with the ID."""
    found = queries.select(ledger, f"e.event = 'import' AND {_NUMBERED}", [_as_stored(name)])
    if found or not (start := as_id(name)):
        return found
    where = """e.event = 'import' AND EXISTS (SELECT 1 FROM json_each(e.files)
        WHERE key IN (?, ?) AND instr(value, ?) = 1) ORDER BY e.id"""
    return queries.select(ledger, where, [TABLE, FACTS, start])


def record_id(entry: Entry) -> str:
    """Return the ID of one imported record."""
    return entry.files[FACTS][:ID_LENGTH]


def has_number(ledger: Ledger, number: str) -> bool:
    """Return whether a record that was imported, and stands, has this certificate number."""
    found = queries.select(ledger, f"e.event = 'import' AND {_NUMBERED}", [_as_stored(number)])
    return any(entry.status == "valid" for entry in found)


def imported_tables(ledger: Ledger) -> list[ImportedTable]:
    """Return each import, in order."""
    query = f"""SELECT substr(json_extract(files, '$."{TABLE}"'), 1, {ID_LENGTH}) AS id,
            reason AS file, substr(time, 1, 10) AS date, person, count(*) AS records,
            sum(EXISTS (SELECT 1 FROM entries WHERE submission = e.id)) AS withdrawn
        FROM entries e WHERE event = 'import' GROUP BY 1 ORDER BY min(e.id)"""
    rows = [dict(row) for row in ledger.rows(query)]
    return [ImportedTable(date=dt.date.fromisoformat(row.pop("date")), **row) for row in rows]


def _as_stored(number: str) -> str:
    return json.dumps([[IMPORTED_NUMBER, "", number.strip()]], ensure_ascii=False)
