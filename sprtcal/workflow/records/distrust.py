"""Standards that are not to be trusted, and the hold on every result that rests on one."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from sprtcal._cached import cached_property
from sprtcal.acceptance.model import RECALLED, Check, Result
from sprtcal.errors import Caution, SprtcalError, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.control.states import cells_of
from sprtcal.reduction.measure.measurements import resistor_name
from sprtcal.text import Message, message
from sprtcal.workflow.records.reliance import Lineage, StandardIdentity, Use, is_check, name_key
from sprtcal.workflow.records.stored import RecordsError, facts_of, ledger_of


@dataclass(frozen=True, slots=True, kw_only=True)
class RecallFacts:
    """What is stored with a recall."""

    suspect: StandardIdentity
    since: dt.date | None = None  # runs before that day are not in doubt


@dataclass(frozen=True, slots=True, kw_only=True)
class Distrust:
    """A standard's recall, or the withdrawal of a thermometer's certificate."""

    entry: Entry
    suspect: StandardIdentity
    since: dt.date | None = None
    lifted: Entry | None = None

    @property
    def name(self) -> str:
        """The standard's name, or the thermometer's serial."""
        return self.entry.serial

    def entries(self) -> list[Entry]:
        """Return its entry, and the one that lifted it."""
        return [self.entry, *filter(None, [self.lifted])]

    def statement(self) -> Message:
        """Return what happened, when and why."""
        entry, since = self.entry, self.since
        key = "withdrawal" if entry.cites else "recall_since" if since else "recall"
        values = {"name": self.name, "date": entry.time.date(), "reason": entry.reason}
        return message(f"recall.{key}", **values, number=entry.cites, since=since)

    def label(self) -> Message:
        """Return what happened, in the few words that a list has room for."""
        key = f"recall.mark_{self.entry.event}{'_lifted' if self.lifted else ''}"
        return message(key, name=self.name, number=self.entry.cites)


@dataclass(frozen=True, slots=True)
class Taint:
    """Why one result is in doubt."""

    distrust: Distrust
    through: str = ""

    def cause(self) -> Message:
        """Return the sentence that says so."""
        key = "recall.rests_through" if self.through else "recall.rests"
        return message(key, what=self.distrust.statement(), reference=self.through)

    def caution(self) -> Caution:
        """Return the warning that a dependant carries for good."""
        if (lift := self.distrust.lifted) is None:
            return caution("standard-distrusted", self.cause())
        values = {"cause": self.cause(), "date": lift.time.date(), "reason": lift.reason}
        return caution("standard-cleared", message("recall.since_lifted", **values))


@dataclass(frozen=True, slots=True)
class Mark:
    """What a list says beside a valid document that relied on a bad standard."""

    taints: tuple[Taint, ...] | None  # None if a damaged record hides what it relied on

    @property
    def is_lifted(self) -> bool:
        """Whether every one of its standards may serve again."""
        return self.taints is not None and all(taint.distrust.lifted for taint in self.taints)

    def labels(self) -> list[Message]:
        """Return a few words for each doubt. Of two recalls of one standard, the later speaks."""
        if self.taints is None:
            return [message("recall.mark_unknown")]
        found = (taint.distrust for taint in self.taints)
        return list({(each.name, each.entry.cites): each.label() for each in found}.values())


class Register:
    """All that one ledger holds against standards."""

    def __init__(self, ledger: Ledger) -> None:
        # Withdrawals mount up over the years, so each is read whole only when it is needed.
        heads = queries.against_standards(ledger)
        self._ledger = ledger
        self._withdrawn = {row["cites"]: row["id"] for row in heads if row["event"] == "withdraw"}
        self._read: dict[str, Distrust] = {}
        ids = [row["id"] for row in heads if row["event"] != "withdraw"]
        events = list(queries.with_ids(ledger, ids))
        self._lifts = {entry.submission: entry for entry in events if entry.event == "lift"}
        self.lineage = Lineage(ledger, (row["serial"] for row in heads))
        self.recalls = [self._distrust(entry) for entry in events if entry.event == "recall"]

    @cached_property
    def withdrawals(self) -> dict[str, Distrust]:
        """Every withdrawal of a document, by the document's number."""
        events = queries.with_ids(self._ledger, list(self._withdrawn.values()))
        return {entry.cites: self._distrust(entry) for entry in events if entry.cites}

    def _withdrawal(self, number: str) -> Distrust:
        if number not in self._read:
            (entry,) = queries.with_ids(self._ledger, [self._withdrawn[number]])
            self._read[number] = self._distrust(entry)
        return self._read[number]

    def _distrust(self, entry: Entry) -> Distrust:
        facts = RecallFacts(suspect=StandardIdentity(entry.serial))
        if entry.event == "recall":
            facts = facts_of(self._ledger, entry, RecallFacts)
        lifted = self._lifts.get(entry.id)
        return Distrust(entry=entry, suspect=facts.suspect, since=facts.since, lifted=lifted)

    def against_result(self, result: Result) -> list[Taint]:
        """Return the doubts that hold a result today."""
        if not (self.recalls or self._withdrawn):
            return []
        uses = self.lineage.of_run(result.standards, result.details.date or dt.date.max)
        return [doubt for doubt in self._doubts(uses) if doubt.distrust.lifted is None]

    def against_entry(self, entry: Entry) -> list[Taint]:
        """Return the doubts on a recorded result, but for those that were lifted before it."""
        if not (self.recalls or self._withdrawn):
            return []
        found = self._doubts(self.lineage.of_entry(entry))
        return [d for d in found if d.distrust.lifted is None or d.distrust.lifted.id > entry.id]

    def _doubts(self, uses: Iterable[Use]) -> list[Taint]:
        nearest: dict[int, Taint] = {}
        for use in uses:
            for distrust in self._against(use):
                if not use.through or distrust.entry.id not in nearest:
                    nearest[distrust.entry.id] = Taint(distrust, use.through)
        return [nearest[entry_id] for entry_id in sorted(nearest)]

    def _against(self, use: Use) -> Iterator[Distrust]:
        for versions in filter(None, (use.cited, use.in_force, use.checked)):
            if (number := versions[-1].number or "") in self._withdrawn:
                yield self._withdrawal(number)
        for recall in self.recalls:
            in_time = use.day >= (recall.since or dt.date.min)
            if in_time and recall.suspect.is_in(use) and not self._is_newer(use.cited, recall):
                yield recall

    def _is_newer(self, certificate: tuple[Entry, ...], recall: Distrust) -> bool:
        """A recalled reference serves again on a calibration dated after all that it had."""
        if not certificate or is_check(certificate):
            return False
        known = self.lineage.certificates(certificate[-1].serial)
        had = [versions for versions in known if versions[0].id < recall.entry.id]
        days = [versions[-1].date for versions in had] + [recall.since or dt.date.min]
        if certificate[-1].event == "import":  # entered after the recall, but perhaps years old
            days.append(recall.entry.date - dt.timedelta(days=1))
        return certificate[0].id > recall.entry.id and certificate[-1].date > max(days)

    def every(self) -> list[Distrust]:
        """Return the recalls, and the withdrawals of certificates, in order."""
        ended = (
            withdrawal
            for number, withdrawal in self.withdrawals.items()
            if any(v[-1].number == number for v in self.lineage.certificates(withdrawal.name))
        )
        return sorted((*self.recalls, *ended), key=lambda distrust: distrust.entry.id)

    def overtaken_by(self, distrust: Distrust) -> Entry | None:
        """Return the newer certificate, if there is one, on which a reference serves again."""
        known = self.lineage.certificates(distrust.name)
        if not any(is_check(v) and v[-1].number == distrust.entry.cites for v in known):
            known = self.lineage.calibrations(distrust.name)  # a check replaces only a check
        if not known or known[-1][-1].status != "valid":
            return None
        newest = known[-1]
        serves = distrust.entry.cites or self._is_newer(newest, distrust)
        return newest[-1] if serves else None


def marks_on(lab: Lab, entries: Iterable[Entry]) -> dict[int, Mark]:
    """Return, by entry, the marks of the valid documents whose own pages warn of a standard.

    Lifting only changes the words: a cell that is mended today was still bad when it was used.
    A damaged record must not keep a list from being shown, nor pass for a sound one.
    """
    marks: dict[int, Mark] = {}
    if not (valid := [e for e in entries if e.number and e.status == "valid" and e.relied_on]):
        return marks
    with ledger_of(lab) as ledger:
        try:
            register = Register(ledger)
        except SprtcalError:
            return {entry.id: Mark(None) for entry in valid}
        for entry in valid:
            try:
                if taints := register.against_entry(entry):
                    marks[entry.id] = Mark(tuple(taints))
            except SprtcalError:
                marks[entry.id] = Mark(None)
    return marks


def held(result: Result, lab: Lab) -> Result:
    """Return the result, made incomplete if it rests on a standard that is not to be trusted.

    A check thermometer is not held, since it is how a lab finds that a standard is sound again.
    So no recorded result has this hold, and a replay has no need of it.
    """
    if lab.folder is None or result.role != "test":
        return result
    with ledger_of(lab) as ledger:
        doubts = Register(ledger).against_result(result)
    if not doubts:
        return result
    note = _advice(doubts)
    check = Check(id=RECALLED, status="repeat", note=note.text("en"), note_zh=note.text("zh"))
    others = (other for other in result.checks if other.id != RECALLED)
    return replace(result, verdict="incomplete", conformity=None, checks=(*others, check))


def require_trusted(ledger: Ledger, result: Result) -> None:
    """Refuse a result on a standard that is not to be trusted. Call it under the lock."""
    if doubts := Register(ledger).against_result(result):
        raise RecordsError(message("errors.located", place=result.serial, cause=_advice(doubts)))


def perhaps_recalled(ledger: Ledger, lab: Lab, result: Result) -> Iterator[Caution]:
    """Warn where a run leaves unnamed a standard of the kind of one that is recalled."""
    day = result.details.date or dt.date.max
    for recall in Register(ledger).recalls:
        listed = (s for s in lab.standing.standards if name_key(s.name) == name_key(recall.name))
        kinds = {(s.kind, s.point) for s in listed}
        kinds |= {(s.kind, s.point) for s in recall.suspect.described}
        in_force = not recall.lifted and day >= (recall.since or dt.date.min)
        if in_force and any(_leaves_unnamed(result, *kind) for kind in kinds):
            yield caution("standard-unnamed", message("recall.unnamed", what=recall.statement()))


def _leaves_unnamed(result: Result, kind: str, point: str) -> bool:
    if point:
        return (point, "") in cells_of(result)
    named = (s for s in result.standards if s.name != resistor_name(s.value_ohm or 0))
    return kind in ("bridge", "resistor") and all(s.kind != kind for s in named)


def _advice(doubts: list[Taint]) -> Message:
    told = message("recall.cannot_accept")
    for doubt in reversed(doubts):
        told = message("recall.and_then", first=doubt.cause(), second=told)
    return told
