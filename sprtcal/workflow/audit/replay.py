"""Computing every stored result again from its stored inputs, as a lab does after an upgrade."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from sprtcal.acceptance.judge import accept
from sprtcal.acceptance.model import Result
from sprtcal.acceptance.revisions import READING, changed_since
from sprtcal.errors import SprtcalError
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import DamageError
from sprtcal.storage.codec import to_data
from sprtcal.storage.compare import TOLERANCE_MK, checks_moved, shifts_mk
from sprtcal.text import Message, message
from sprtcal.workflow.issuing.proposals import reduced_again
from sprtcal.workflow.records.stored import RESULT, RecordsError, inputs_of, ledger_of, result_of


@dataclass(frozen=True, slots=True)
class Replay:
    """How one result compares. Each finding is a change of rules or a fault of the software."""

    entry: Entry
    worst_mk: float = 0.0  # now minus then, of the value that differs most
    where: str = ""
    findings: tuple[Message, ...] = ()

    @property
    def agrees(self) -> bool:
        """Whether there is nothing to look at."""
        return not self.findings


@dataclass(slots=True)
class Tally:
    """The totals of the comparisons so far."""

    count: int = 0
    differing: int = 0
    worst_mk: float = 0.0

    def add(self, found: Replay) -> None:
        """Count one more comparison."""
        self.count += 1
        self.differing += not found.agrees
        self.worst_mk = max(self.worst_mk, _size(found.worst_mk))

    def summary(self) -> Message:
        """Return the totals as a sentence."""
        totals = {"count": self.count, "differing": self.differing, "tolerance": TOLERANCE_MK}
        return message("audit.replayed", **totals, worst=f"{self.worst_mk:.4f}")


def replay(lab: Lab) -> Iterator[Replay]:
    """Yield the comparison for each entry that holds a result."""
    inputs: dict[str, str] = {}
    results: dict[str, Result] = {}
    with ledger_of(lab) as ledger:
        waiting = {entry.id for entry in queries.waiting(ledger)}
        for entry in (entry for entry in queries.entries(ledger) if RESULT in entry.files):
            stands = bool(entry.number and entry.status == "valid") or entry.id in waiting
            then = None
            try:
                then = result_of(ledger, entry)
                own = inputs_of(entry)
                if own != inputs:  # a run's thermometers follow one another: reduce it once
                    results = {r.serial: r for r in reduced_again(ledger, entry).results}
                    inputs = own
                if entry.serial not in results:
                    raise RecordsError(message("audit.no_result"))
                yield _compared(entry, then, results[entry.serial], stands)
            except DamageError as error:
                yield Replay(entry, findings=(message("audit.not_replayed", cause=error.cause),))
            except SprtcalError as error:
                cause = message("audit.not_replayed", cause=error.cause)
                rules = changed_since(then.rules, READING) if then else []
                matters = stands or not rules
                yield Replay(entry, findings=(_explained(cause, rules),) if matters else ())


def _compared(entry: Entry, then: Result, now: Result, stands: bool) -> Replay:
    """A change of rules matters only to a result that `stands`; a fault matters to any."""
    held = {check.id for check in now.checks if check.status == "repeat"}
    if accepted := {
        c.id: c.accepted_reason for c in then.checks if c.accepted_reason and c.id in held
    }:
        now = accept(now, accepted, next(iter(accepted.values())))

    def matters(subject: str) -> bool:
        return stands or not changed_since(then.rules, subject)

    shifts = {name: mk for name, mk in shifts_mk(then, now).items() if matters(name)}
    sizes = {name: mk for name, mk in shifts.items() if mk is not None}
    largest = sorted(sizes, key=lambda name: _size(sizes[name]), reverse=True)
    moved = checks_moved(to_data(then), to_data(now))
    found = [(name, _check_moved(name, now)) for name in moved if matters(name)]
    if then.verdict != now.verdict and (found or not moved):
        verdicts = {k: message(f"checks.{r.verdict}") for k, r in (("then", then), ("now", now))}
        found.insert(0, (found[0][0] if found else "", message("audit.verdict_moved", **verdicts)))
    lost = [name for name in shifts if name not in sizes]
    values = [(name, message("audit.lost", names=lost[:5])) for name in lost] + [
        (name, message("audit.differs", where=name, mk=f"{sizes[name]:+.4f}"))
        for name in largest
        if _size(sizes[name]) > TOLERANCE_MK
    ]
    told = set()
    for name, cause in values:  # the largest under each rule stands for the rest
        if (kind := (name in sizes, *map(str, changed_since(then.rules, name)))) not in told:
            told.add(kind)
            found.append((name, cause))
    findings = tuple(_explained(cause, changed_since(then.rules, name)) for name, cause in found)
    where = next(iter(largest), "")
    return Replay(entry, sizes.get(where, 0.0), where, findings)


def _check_moved(name: str, now: Result) -> Message:
    objecting = (c for c in now.checks if c.id == name and c.status in ("fail", "repeat"))
    if sizes := [c.value for c in objecting if c.unit == "mK" and c.value is not None]:
        return message("revisions.held", check=name, mk=f"{max(sizes, key=abs):.4f}")
    return message("audit.checks_moved", checks=[name])


def _explained(cause: Message, rules: list[Message]) -> Message:
    return message("revisions.changed" if rules else "revisions.fault", cause=cause, rules=rules)


def _size(difference_mk: float) -> float:
    return math.inf if math.isnan(difference_mk) else abs(difference_mk)
