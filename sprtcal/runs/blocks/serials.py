"""Serial numbers that are unlisted, or so like another that one of the two is a slip."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain

from sprtcal.runs.model import Previous, Reading
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import name_key, nearest
from sprtcal.text import message

_NEAR_MISS = 0.7


def check_listed(first: Mapping[str, Reading], listed: Collection[str], findings: Findings) -> None:
    """Refuse each serial that is not listed. `first` has the first reading of each."""
    for serial, reading in first.items():
        if serial and serial not in listed:
            cause = message("runs.unlisted_serial", found=serial, nearest=nearest(serial, listed))
            findings.error(reading.at("serial"), cause)


def check_alike(first: Mapping[str, Reading], findings: Findings) -> None:
    """Refuse serials that differ only in case, punctuation or leading zeros."""
    spellings: dict[str, str] = {}
    for serial, reading in first.items():
        if serial and (other := spellings.setdefault(_loose(serial), serial)) != serial:
            cause = message("runs.alike_serials", found=serial, other=other)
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
        slips = (other for other in without if _one_key_apart(other, serial))
        if close := next(chain(same, slips), None) or nearest(serial, without, likeness=_NEAR_MISS):
            cause = message("runs.unlisted_serial", found=serial, nearest=close)
            findings.error(row.at("serial"), cause)
        else:
            findings.warn("row-not-read", message("runs.unused_previous", found=serial), row.at())


def _one_key_apart(one: str, other: str) -> bool:
    """In a short serial, one wrong character is too large a share to count as a near miss."""
    return len(one) == len(other) > 1 and sum(a != b for a, b in zip(one, other, strict=True)) == 1


def _loose(serial: str) -> str:
    return name_key(serial).lstrip("0")
