"""The lists of what relied on each of the lab's standards."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from sprtcal.errors import Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.text import Message, message
from sprtcal.workflow.records.distrust import Distrust, Register
from sprtcal.workflow.records.inventory import Inventory
from sprtcal.workflow.records.reliance import Use, name_key
from sprtcal.workflow.records.stored import ledger_of, submission_id_of


@dataclass(frozen=True, slots=True)
class Dependant:
    """A document, a submission or a check thermometer's record that relied on a standard."""

    entry: Entry
    through: str = ""  # the reference that the standard had calibrated
    closed: Entry | None = None  # what ended a submission's wait

    @property
    def submission(self) -> str | None:
        """The ID of a submission."""
        return submission_id_of(self.entry) if self.entry.event == "submit" else None

    @property
    def waits(self) -> bool:
        """Whether it is a submission that nobody has decided on."""
        return self.entry.event == "submit" and self.closed is None

    def state(self) -> Message:
        """Return what has become of it."""
        entry = self.entry
        if entry.replaced_by:
            return message("records.replaced_by", number=entry.replaced_by)
        if entry.event != "submit":
            return message(f"records.{entry.status if entry.number else entry.event}")
        if self.closed and self.closed.event in ("approve", "reject"):
            return message(f"records.{self.closed.event}")
        return message("recall.waits" if self.waits else "recall.superseded")


@dataclass(frozen=True, slots=True)
class Case:
    """A recall or a withdrawal, with all that relied on the standard while it was in doubt."""

    distrust: Distrust
    dependants: Sequence[Dependant]
    overtaken_by: Entry | None  # a reference's newer certificate


@dataclass(frozen=True, slots=True, kw_only=True)
class StandardRecord:
    """What the lab knows of one standard."""

    name: str
    kind: str
    numbers: Sequence[str]
    barred: bool
    inherited: Sequence[Distrust]  # what holds a reference through its own calibration
    cases: Sequence[Case] = ()
    uses: Sequence[Dependant] = ()


def relying_on(lab: Lab, text: str) -> tuple[list[Dependant], list[Caution]]:
    """Return what relied on a standard or on one certificate, and a warning if none is so named.

    An empty list must not pass for good news when the standard only has another name.
    """
    with ledger_of(lab) as ledger:
        inventory, own = Inventory(lab, ledger), queries.document(ledger, text)
        numbers = queries.versions(ledger, text.strip())
        if inventory.mentions(*numbers, own.serial if own else ""):
            suspect, keys = inventory.suspect(text), {*map(name_key, numbers)}
            covered = [] if own else inventory.meant_by(text)

            def counts(use: Use) -> bool:
                cited = (use.standard.certificate_number, *(e.number for e in use.certificate))
                if suspect.is_in(use) or any(name_key(n) in keys for n in cited if n):
                    return True
                return not use.standard.certificate_number and any(s.is_in(use) for s in covered)

            return _relying(inventory, counts), []
        if own or not inventory.known:
            return [], []
        cause = message("records.nearest_used", name=text.strip(), names=inventory.nearest(text))
        return [], [caution("never-used", cause)]


def barred(lab: Lab) -> list[Distrust]:
    """Return the recalls and withdrawals by which a standard may not serve today."""
    with ledger_of(lab) as ledger:
        register = Register(ledger)
        found = [d for d in register.every() if not (d.lifted or register.overtaken_by(d))]
        serials = {name_key(name) for name in queries.names_relied_on(ledger)} if found else ()
        return [d for d in found if d.entry.event == "recall" or name_key(d.name) in serials]


def standards_of_the_lab(lab: Lab) -> list[StandardRecord]:
    """Return every standard that the lab lists, has used or has recalled, without its lists."""
    with ledger_of(lab) as ledger:
        inventory = Inventory(lab, ledger)
        return [_record(inventory, name) for _, name in sorted(inventory.names.items())]


def standard_record(lab: Lab, name: str) -> StandardRecord | None:
    """Return a standard with its lists; `None` if nothing of that name was ever a standard."""
    with ledger_of(lab) as ledger:
        inventory = Inventory(lab, ledger)
        if not inventory.mentions(name) or name_key(name) not in inventory.names:
            return None
        suspect = inventory.suspect(name)
        return replace(
            _record(inventory, name),
            cases=[case_for(inventory, distrust) for distrust in inventory.distrusts(suspect)],
            uses=_relying(inventory, suspect.is_in),
        )


def case_for(inventory: Inventory, distrust: Distrust) -> Case:
    """Return a recall's or a withdrawal's list. Submissions that waited then stay on it."""

    def through(entry: Entry) -> Iterator[str]:
        return (
            d.through for d in inventory.register.against_entry(entry) if d.distrust == distrust
        )

    found = _dependants(inventory.ledger, through, waiting_at=distrust.entry.id)
    return Case(distrust, found, inventory.register.overtaken_by(distrust))


def _relying(inventory: Inventory, counts: Callable[[Use], bool]) -> list[Dependant]:
    """Return all that rests on a use that counts, directly or through references."""
    uses = inventory.register.lineage.of_entry
    return _dependants(
        inventory.ledger, lambda entry: (use.through for use in uses(entry) if counts(use))
    )


def _record(inventory: Inventory, name: str) -> StandardRecord:
    """Return a standard's particulars, without its lists."""
    suspect, register = inventory.suspect(name), inventory.register
    kinds = (s.kind for s in inventory.known if name_key(s.name) == name_key(name))
    own = inventory.distrusts(suspect)
    newest = (versions[-1] for versions in register.lineage.calibrations(suspect.name)[-1:])
    taints = (taint for entry in newest for taint in register.against_entry(entry))
    inherited = [taint.distrust for taint in taints if not taint.distrust.lifted]
    return StandardRecord(
        inherited=inherited,
        name=suspect.name,
        kind=next(kinds, ""),
        numbers=list(dict.fromkeys(s.certificate_number for s in suspect.described)),
        barred=bool(inherited) or any(not (d.lifted or register.overtaken_by(d)) for d in own),
    )


def _dependants(
    ledger: Ledger, through: Callable[[Entry], Iterable[str]], waiting_at: int | None = None
) -> list[Dependant]:
    found: dict[int, Dependant] = {}
    for entry in queries.entries(ledger):
        if submitted := found.get(entry.submission or 0):
            if waiting_at is None or entry.id < waiting_at or entry.number:
                del found[submitted.entry.id]
            else:
                found[submitted.entry.id] = Dependant(submitted.entry, submitted.through, entry)
        if (way := min(through(entry), key=bool, default=None)) is not None:
            found[entry.id] = Dependant(entry, way)
    return list(found.values())
