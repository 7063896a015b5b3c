"""Catching a mistyped serial number."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from sprtcal.runs.findings import Findings
from sprtcal.runs.model import Previous, Reading
from sprtcal.runs.names import name_key, nearest
from sprtcal.text import message

_NEAR_MISS = 0.7


def check_listed(first: Mapping[str, Reading], listed: Collection[str], findings: Findings) -> None:
    """Refuse each serial that is not listed. `first` has the first reading of each."""
    for serial, reading in first.items():
        if serial and serial not in listed:
            cause = message("runs.unlisted_serial", found=serial, nearest=nearest(serial, listed))
            findings.error(reading.at("serial"), cause)


def check_unlisted(
    first: Mapping[str, Reading], readings: Sequence[Reading], findings: Findings
) -> None:
    """With no list, point out a serial that is nearly another's and cannot stand by itself."""
    if len(first) < 2:
        return
    points: dict[str, set[str]] = defaultdict(set)
    for reading in readings:
        points[reading.serial].add(reading.point)
    spelt: dict[str, str] = {}
    for serial, reading in first.items():
        other: str | None = spelt.setdefault(_loose(serial), serial)
        if other == serial:
            fuller = (name for name in first if len(points[name]) > 1)
            other = (
                nearest(serial, fuller, likeness=_NEAR_MISS) if len(points[serial]) == 1 else None
            )
        if other:
            cause = message("runs.stray_serial", found=serial, nearest=other)
            findings.error(reading.at("serial"), cause)


def check_previous(
    previous: Sequence[Previous], serials: Collection[str], findings: Findings
) -> None:
    """Refuse an earlier result whose serial nearly is that of a thermometer that has none."""
    first = {row.serial: row for row in reversed(previous)}
    without = [serial for serial in serials if serial not in first]
    for serial, row in first.items():
        if serial in serials:
            continue
        same = (other for other in serials if _loose(other) == _loose(serial))
        if close := next(same, None) or nearest(serial, without, likeness=_NEAR_MISS):
            cause = message("runs.unlisted_serial", found=serial, nearest=close)
            findings.error(row.at("serial"), cause)
        else:
            findings.warn("row-not-read", message("runs.unused_previous", found=serial), row.at())


def _loose(serial: str) -> str:
    return name_key(serial).lstrip("0")
