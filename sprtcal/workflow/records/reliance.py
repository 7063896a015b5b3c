"""What a result rests on: its own standards, and those that its references were calibrated with."""

import datetime as dt
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.model import UsedStandard
from sprtcal.runs.identity import Identity
from sprtcal.workflow.records.stored import RESULT, result_of

_NOW = sys.maxsize  # as an entry's id: later than all

_IDLE = re.compile(r"(?<!\d)[\W_]+|[\W_]+(?!\d)")  # between digits, punctuation tells 1.0 from 10


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Return a standard's name or number without what differs from one typing to the next."""
    folded = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    return _IDLE.sub("", folded) or folded


@dataclass(frozen=True, slots=True, kw_only=True)
class Use:
    """A standard, as one run used it. A certificate is given with its later versions."""

    standard: UsedStandard
    day: dt.date
    cited: tuple[Entry, ...] = ()  # a reference's certificate in this ledger that the run names
    in_force: tuple[Entry, ...] = ()  # its newest calibration on that day, though that be withdrawn
    checked: tuple[Entry, ...] = ()  # its newest check at single points since that calibration
    through: str = ""  # the reference that it calibrated, where it was not used directly

    @property
    def certificate(self) -> tuple[Entry, ...]:
        """The ledger's certificates that the reference's values are taken to come from.

        A check at single points may give R(TPW), but the coefficients are still the calibration's.
        """
        if not self.standard.certificate_number:
            return self.in_force + self.checked
        return self.cited + self.in_force if is_check(self.cited) else self.cited

    @property
    def names(self) -> set[str]:
        """The keys of the standard's name: as it was typed, and as its certificate has it."""
        return {name_key(self.standard.name), *(name_key(entry.serial) for entry in self.cited)}


@dataclass(frozen=True, slots=True)
class StandardIdentity:
    """One standard, and how to know it when a run gives it another name."""

    name: str
    described: tuple[UsedStandard, ...] = ()  # as it was listed under each certificate number
    others: tuple[str, ...] = ()  # listed beside it, so not the same, though they share a number

    def is_in(self, use: Use) -> bool:
        """Return whether this standard was used: under its name, or under its number."""
        if name_key(self.name) in use.names:
            return True
        return self.is_numbered_as(use.standard)

    def is_numbered_as(self, used: UsedStandard) -> bool:
        """Return whether a certificate number shows that `used` is this standard."""
        return name_key(used.name) not in map(name_key, self.others) and any(
            name_key(own.certificate_number) == name_key(used.name) or _same_item(own, used)
            for own in self.described
        )


def is_check(versions: Sequence[Entry]) -> bool:
    """Return whether a certificate is of single points, and so stands in for no calibration."""
    return bool(versions) and versions[-1].points_only


def _same_item(one: UsedStandard, other: UsedStandard) -> bool:
    """One certificate may cover a set of cells or resistors, so its number alone is not enough."""
    values = {one.value_ohm, other.value_ohm} - {None}
    return (
        name_key(one.certificate_number) == name_key(other.certificate_number)
        and one.kind == other.kind != "reference"
        and len({one.point, other.point} - {""}) < 2
        and len(values) < 2
    )


class Lineage:
    """Follows results back through the ledger, reading each reference's records once."""

    def __init__(self, ledger: Ledger, serials: Iterable[str] = ()) -> None:
        """`serials` are found even where a run punctuates them otherwise."""
        self._ledger = ledger
        self._spelt = {name_key(serial): serial for serial in serials}
        self._standards: dict[tuple[str, ...], tuple[UsedStandard, ...]] = {}
        self._certificates: dict[str, list[tuple[Entry, ...]]] = {}
        self._versions: dict[str, tuple[Entry, ...]] = {}
        self._direct: dict[int, list[Use]] = {}

    def standards_of(self, entry: Entry) -> tuple[UsedStandard, ...]:
        """Return an entry's standards. Entries that list the same names and numbers share them."""
        if not entry.relied_on or RESULT not in entry.files:
            return ()
        if entry.relied_on not in self._standards:
            self._standards[entry.relied_on] = result_of(self._ledger, entry).standards
        return self._standards[entry.relied_on]

    def of_entry(self, entry: Entry) -> list[Use]:
        """Return all that an entry's result rested on when it was recorded."""
        return self.of_run(self.standards_of(entry), entry.date, entry.id)

    def of_run(
        self, standards: Sequence[UsedStandard], day: dt.date, before: int = _NOW
    ) -> list[Use]:
        """Return all that a run rests on, the nearest first, as known before that entry."""
        uses, followed = [self._use(standard, day, before) for standard in standards], set[int]()
        for use in uses:
            for entry in (entry for entry in use.certificate if entry.id not in followed):
                followed.add(entry.id)
                through = use.through or use.standard.name
                uses += [replace(further, through=through) for further in self._own_uses(entry)]
        return uses

    def certificates(self, serial: str) -> list[tuple[Entry, ...]]:
        """Return a thermometer's certificates, oldest first, each with its later versions."""
        if serial not in self._certificates:
            own = queries.of_serial(self._ledger, serial)
            if not own and (spelt := self._spelt.get(name_key(serial))):
                own = queries.of_serial(self._ledger, spelt)
            ids = {entry.id for entry in own if entry.kind == "certificate"}
            numbers = {entry.number for entry in own if entry.id in ids} - {None}
            found = (
                self._versions_from(entry.number) if entry.number else (entry,)
                for entry in own
                # An imported record that is withdrawn is only removed.
                if entry.id in ids and (entry.number or entry.status == "valid")
                if entry.cites not in numbers
            )
            standing = (versions for versions in found if versions[-1].id in ids)
            self._certificates[serial] = sorted(standing, key=lambda v: (v[-1].date, v[0].id))
        return self._certificates[serial]

    def calibrations(self, serial: str) -> list[tuple[Entry, ...]]:
        """Return those of its certificates that give coefficients."""
        return [versions for versions in self.certificates(serial) if not is_check(versions)]

    def _own_uses(self, entry: Entry) -> list[Use]:
        if entry.id not in self._direct:
            standards = self.standards_of(entry)
            self._direct[entry.id] = [self._use(s, entry.date, entry.id) for s in standards]
        return self._direct[entry.id]

    def _use(self, standard: UsedStandard, day: dt.date, before: int) -> Use:
        if standard.kind != "reference":
            return Use(standard=standard, day=day)
        cited = self._versions_from(standard.certificate_number) or self._imported(standard, before)
        maker = cited[-1].manufacturer if cited else standard.manufacturer
        known = [
            versions
            for versions in self.certificates(cited[-1].serial if cited else standard.name)
            if versions[0].id < before
            if Identity.of(versions[-1].serial, maker).may_be(queries.identity(versions[-1]))
        ]
        by_then = [versions for versions in known if versions[-1].date <= day]
        checked = by_then[-1] if by_then and is_check(by_then[-1]) else ()
        # Coefficients that are typed with no number may be from a later certificate.
        later = [] if standard.certificate_number else known
        in_force = next((v for v in (*reversed(by_then), *later) if not is_check(v)), ())
        return Use(standard=standard, day=day, cited=cited, in_force=in_force, checked=checked)

    def _imported(self, standard: UsedStandard, before: int) -> tuple[Entry, ...]:
        number = standard.certificate_number
        known = (versions for versions in self.certificates(standard.name) if number)
        return next((v for v in known if v[0].imported_number == number and v[0].id < before), ())

    def _versions_from(self, number: str) -> tuple[Entry, ...]:
        if number not in self._versions:
            self._versions[number] = tuple(self._replacements(number))
        return self._versions[number]

    def _replacements(self, number: str | None) -> Iterator[Entry]:
        while number and (entry := queries.document(self._ledger, number)):
            yield entry
            number = entry.replaced_by
