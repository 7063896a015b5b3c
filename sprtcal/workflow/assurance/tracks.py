"""The control charts as the ledger holds them.

A check's entry keeps its values, and a summary of every chart as it then stood. A run starts from
the newest summary that ends before its date, so its cost does not grow with the lab's history.
A summary is only a short cut: without one that fits, the charts are worked out from the values.
"""

import datetime as dt
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sprtcal.acceptance.revisions import current_revision
from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.lab.model import Lab
from sprtcal.ledger import checks, queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.context import Earlier, completed
from sprtcal.reduction.control.chart import absorbed, with_values
from sprtcal.reduction.control.model import ChartName, CheckValue, Track
from sprtcal.reduction.control.values import check_values
from sprtcal.runs.identity import Identity
from sprtcal.runs.model import Run
from sprtcal.storage.codec import from_data, to_data
from sprtcal.workflow.records.imported import certificate_of
from sprtcal.workflow.records.stored import result_of, stored_value

VALUES = "check.json"
SUMMARY = "charts.json"

_BROUGHT = "imported-checks.json"
_FORMAT = 1


@dataclass(frozen=True, slots=True)
class Charts:
    """The lab's charts, and the thermometers whose records are in them."""

    tracks: list[Track]
    thermometers: list[tuple[str, str]]  # serial and maker


def tracks_for(ledger: Ledger, lab: Lab, run: Run) -> tuple[Track, ...]:
    """Return the charts of a run's points: as they stood before its date, and the next values."""
    day, points = run.details.date or dt.date.max, {reading.point for reading in run.readings}
    entries = completed(run, lab.standing, Earlier()).thermometers
    own = [(entry.serial, entry.manufacturer) for entry in entries if entry.role == "check"]
    tracks = charts_from(ledger, lab, day, own).tracks
    return tuple(_around(track, lab, day) for track in tracks if track.chart.point in points)


def charts_from(
    ledger: Ledger,
    lab: Lab,
    day: dt.date = dt.date.min,
    thermometers: Iterable[tuple[str, str]] = (),
    new: Sequence[CheckValue] = (),
) -> Charts:
    """Return every chart, with its values from `day` on. Earlier ones may be in its memory.

    `thermometers` are check thermometers that the lab may not know yet, and `new` are values that
    are about to be recorded.
    """
    summary, records, brought = _back_to_a_summary(ledger, lab, day)
    values = list(_counted_once([*records, new]))
    covered = [(serial, maker) for serial, maker in summary["thermometers"]] if summary else []
    known = [
        *((value.chart.serial, value.chart.manufacturer) for value in values),
        *thermometers,
        *(each for each in dict.fromkeys(brought) if _is_imported_check(ledger, *each)),
        *((t.serial, t.manufacturer) for t in lab.standing.thermometers if t.role == "check"),
    ]
    imported: list[CheckValue] = []
    for serial, maker in dict.fromkeys(known):
        if not any(Identity.of(serial, maker).may_be(Identity.of(*other)) for other in covered):
            covered.append((serial, maker))
            imported += _imported_values(ledger, serial, maker)
    tracks = from_data(list[Track], summary["tracks"]) if summary else []
    return Charts(with_values(tracks, [*imported, *values]), covered)


def chart_files(
    ledger: Ledger, lab: Lab, values: Sequence[CheckValue], brought: Sequence[tuple[str, str]] = ()
) -> dict[str, bytes]:
    """Return what an entry that adds these values stores. Call it while the ledger is locked.

    `brought` are the thermometers that an import has just named as checks.
    """
    day = min((value.date for value in values), default=dt.date.max)
    charts = charts_from(ledger, lab, day, brought, values)
    tracks = [absorbed(track, lab.control) for track in charts.tracks]
    summary = {
        **_conditions(lab),
        "through": max((track.memory.through for track in tracks), default=dt.date.min),
        "thermometers": charts.thermometers,
        "tracks": tracks,
    }
    files = {VALUES: _json({"format": _FORMAT, "values": list(values)}), SUMMARY: _json(summary)}
    if brought:
        files[_BROUGHT] = _json({"format": _FORMAT, "thermometers": list(brought)})
    return files


def values_of(ledger: Ledger, entry: Entry) -> list[CheckValue]:
    """Return what an entry adds to the charts. Release 0.1.0 stored only a check's result."""
    if VALUES in entry.files:
        return from_data(list[CheckValue], stored_value(ledger.file(entry, VALUES), "values"))
    return check_values(result_of(ledger, entry)) if entry.event == "check" else []


def _back_to_a_summary(
    ledger: Ledger, lab: Lab, day: dt.date
) -> tuple[dict[str, Any] | None, list[Sequence[CheckValue]], list[tuple[str, str]]]:
    """Return the newest summary that ends before `day`, and the values and checks added since."""
    records: list[Sequence[CheckValue]] = []
    brought: list[tuple[str, str]] = []
    may_fit = day > dt.date.min
    for entry in checks.newest_first(ledger):
        if may_fit and SUMMARY in entry.files and (entry.event != "check" or entry.date < day):
            summary = json.loads(ledger.file(entry, SUMMARY))
            may_fit = _still_holds(ledger, lab, entry, summary)
            if may_fit and dt.date.fromisoformat(summary["through"]) < day:
                return summary, records[::-1], brought
        records.append(values_of(ledger, entry))
        if _BROUGHT in entry.files:
            brought += map(tuple, stored_value(ledger.file(entry, _BROUGHT), "thermometers"))
        day = min([day, *(value.date for value in records[-1])])
    return None, records[::-1], brought


def _conditions(lab: Lab) -> dict[str, object]:
    return {"format": _FORMAT, "rules": current_revision(), "settings": to_data(lab.control)}


def _still_holds(ledger: Ledger, lab: Lab, entry: Entry, summary: dict[str, Any]) -> bool:
    if any(summary.get(key) != value for key, value in _conditions(lab).items()):
        return False
    serials = [serial for serial, _ in summary["thermometers"]]
    return not checks.imports_changed(ledger, serials, entry.id)


def _counted_once(records: Iterable[Sequence[CheckValue]]) -> Iterator[CheckValue]:
    """The same readings, recorded again with a correction, take the place of the first record."""
    by_day: dict[dt.date, list[Sequence[CheckValue]]] = {}
    for values in filter(None, records):
        own = by_day.setdefault(values[0].date, [])
        place = next((n for n, old in enumerate(own) if _repeats(old[0], values[0])), len(own))
        own[place : place + 1] = [values]
    return (value for own in by_day.values() for values in own for value in values)


def _repeats(old: CheckValue, new: CheckValue) -> bool:
    one, other = (Identity.of(v.chart.serial, v.chart.manufacturer) for v in (old, new))
    return bool(new.readings) and old.readings == new.readings and one.may_be(other)


def _is_imported_check(ledger: Ledger, serial: str, maker: str) -> bool:
    """A thermometer stops being a check when the import that called it one is withdrawn."""
    own = Identity.of(serial, maker)
    entries = (e for e in checks.imports_of(ledger, serial) if own.may_be(queries.identity(e)))
    return any(certificate_of(ledger, entry).is_check for entry in entries)


def _imported_values(ledger: Ledger, serial: str, maker: str) -> Iterator[CheckValue]:
    own = Identity.of(serial, maker)
    for entry in checks.imports_of(ledger, serial):
        rows = certificate_of(ledger, entry).values
        for row in rows if own.may_be(queries.identity(entry)) else ():
            if row.point in FIXED_POINTS:
                yield CheckValue(
                    chart=ChartName(
                        serial=serial, manufacturer=maker, point=row.point, cell=row.cell
                    ),
                    date=entry.date,
                    value=row.value,
                    basis=row.basis or "",
                    imported=True,
                )


def _around(track: Track, lab: Lab, day: dt.date) -> Track:
    """Keep what a run of that day can use: the values of the day, and the next one."""
    track = absorbed(track, lab.control, before=day)
    count = sum(value.date == day for value in track.values) + 1
    return Track(chart=track.chart, memory=track.memory, values=track.values[:count])


def _json(data: object) -> bytes:
    return json.dumps(to_data(data), ensure_ascii=False, separators=(",", ":")).encode()
