"""Bringing certificates that sprtcal did not issue into the ledger, and taking them out again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from sprtcal.errors import Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import imports, queries
from sprtcal.ledger.entry import ID_LENGTH, IMPORTED_NUMBER, POINTS_ONLY, Entry, sha256
from sprtcal.ledger.imports import record_id
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.scale import WATER
from sprtcal.runs.certificates import OutsideCertificate, read_certificates
from sprtcal.runs.identity import Identity
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.limits import MOST_ROWS
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import Message, message
from sprtcal.workflow.assurance import import_slips
from sprtcal.workflow.assurance.recording import summarise
from sprtcal.workflow.issuing.terms import last_day_of_use
from sprtcal.workflow.issuing.transaction import noted, required_reason, sequel, transaction
from sprtcal.workflow.records.dependants import relying_on
from sprtcal.workflow.records.imported import certificate_of
from sprtcal.workflow.records.past_results import standing_results
from sprtcal.workflow.records.stored import RecordsError, folder_of, ledger_of, stored_json

_SMALL_JOB = {WATER, "Ga", "0 °C", "ice"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Import:
    """What a table adds to the ledger. `id` withdraws it, once it has been recorded."""

    id: str | None = None
    added: Sequence[OutsideCertificate]
    known: Sequence[OutsideCertificate]  # those that the ledger had already
    warnings: tuple[Caution, ...]

    def summary(self) -> Message:
        """Return the totals as a sentence."""
        days = [each.date for each in self.added if each.date]
        if not days:
            return message("importing.nothing_new", known=len(self.known))
        return message(
            "importing.done" if self.id else "importing.would_add",
            count=len(days),
            thermometers=len({_identity(each) for each in self.added}),
            first=min(days),
            last=max(days),
            known=len(self.known),
        )


@dataclass(frozen=True, slots=True)
class Removal:
    """The imported records that were withdrawn, and what had used them."""

    entries: Sequence[Entry]
    warnings: tuple[Caution, ...]


def import_table(data: bytes, name: str, lab: Lab, by: str = "", *, draft: bool = False) -> Import:
    """Record every certificate of a table that is new, or else none. A `draft` only checks it."""
    folder_of(lab)
    findings = Findings(most=MOST_ROWS)
    certificates = read_certificates(read_sheets(data, name), name, lab.dialect, findings)
    for certificate in certificates:
        import_slips.check_date(certificate, findings)
        import_slips.check_certificate(certificate, findings)
    import_slips.check_cells(certificates, lab, findings)
    if draft or findings.problems:
        with ledger_of(lab) as ledger:
            return _sorted_out(ledger, certificates, findings)
    with ledger_of(lab, create=True) as ledger, transaction(lab, ledger):
        found = _sorted_out(ledger, certificates, findings)
        if not found.added:
            return found
        source = {"name": PurePath(name).name, "sha256": sha256(data), "after": ledger.head()[1]}
        table = stored_json("table", source)
        for certificate in found.added:
            _record(ledger, certificate, table, source["name"], by)
        brought = {(each.serial, each.manufacturer): None for each in found.added if each.is_check}
        summarise(ledger, lab, by, list(brought))
    return replace(found, id=sha256(table)[:ID_LENGTH])


def withdraw_import(lab: Lab, name: str, reason: str, by: str = "") -> Removal:
    """Remove a whole import by its ID, or one record by its ID or certificate number."""
    reason = required_reason(reason)
    with ledger_of(lab) as ledger:
        _to_withdraw(ledger, name)  # an unknown name is refused without taking the lock
        with transaction(lab, ledger):
            entries = _to_withdraw(ledger, name)
            for entry in entries:
                ledger.append(sequel(entry, "withdraw", by, reason))
        with transaction(lab, ledger):  # apart, so that the withdrawal leaves its trace
            summarise(ledger, lab, by)
        used = {*queries.names_relied_on(ledger)}
    numbers = dict.fromkeys(e.imported_number for e in entries if e.imported_number in used)
    return Removal(entries, tuple(w for number in numbers for w in _of_dependants(lab, number)))


def _of_dependants(lab: Lab, number: str) -> Iterator[Caution]:
    found = [d for d in relying_on(lab, number)[0] if d.entry.status == "valid"]
    if names := [name for d in found if (name := d.entry.number or d.submission)]:
        yield caution("import-was-used", message("importing.was_used", number=number, names=names))


def _to_withdraw(ledger: Ledger, name: str) -> list[Entry]:
    named = imports.named(ledger, name)
    valid = [entry for entry in named if entry.status == "valid"]
    if not valid:
        key = "importing.already_withdrawn" if named else "importing.unknown"
        raise RecordsError(message(key, name=name))
    by_number = valid[0].imported_number.casefold() == name.strip().casefold()
    if by_number and len({(queries.identity(entry), entry.date) for entry in valid}) > 1:
        records = [f"{record_id(entry)} ({entry.serial}, {entry.date})" for entry in valid]
        raise RecordsError(message("importing.which", name=name, records=records))
    return valid


def _identity(certificate: OutsideCertificate) -> Identity:
    return Identity.of(certificate.serial, certificate.manufacturer)


def _sorted_out(
    ledger: Ledger, certificates: Sequence[OutsideCertificate], findings: Findings
) -> Import:
    """Part what is new from what the ledger has. What contradicts either is an error."""
    added: list[OutsideCertificate] = []
    known: list[OutsideCertificate] = []
    in_table: dict[object, list[OutsideCertificate]] = {}
    recorded: dict[str, list[Entry]] = {}
    is_whole = not findings.problems  # else a row may differ only by a cell that was not read
    for new in (each for each in certificates if each.serial and each.date):
        own = _identity(new)
        if own.serial not in recorded:
            recorded[own.serial] = standing_results(queries.of_serial(ledger, new.serial))
        entries = [
            e
            for e in recorded[own.serial]
            if e.date == new.date and own.may_be(queries.identity(e))
        ]
        imported = [(e, certificate_of(ledger, e)) for e in entries if e.event == "import"]
        above = in_table.setdefault((own.serial, new.date), [])
        if other := next((o for o in above if own.may_be(_identity(o)) and _clash(o, new)), None):
            findings.error(new.at(), message("importing.twice", place=other.at().parts()[1:]))
        elif any(_same(old, new) for _, old in imported):
            known.append(new)
        elif is_whole and (entry := next((e for e, old in imported if _clash(old, new)), None)):
            about = {"serial": new.serial, "date": new.date, "id": record_id(entry)}
            findings.error(new.at(), message("importing.differs", **about))
        elif len(imported) < len(entries):
            known.append(new)
            cause = message("importing.own_record", serial=new.serial, date=new.date)
            findings.warn("row-not-read", cause, new.at())
        else:
            added.append(new)
        above.append(new)
    findings.raise_problems()
    by_serial: dict[str, list[OutsideCertificate]] = {}
    for new in added:
        by_serial.setdefault(_identity(new).serial, []).append(new)
    for serial, fresh in by_serial.items():
        old = [certificate_of(ledger, e) for e in recorded[serial] if e.event == "import"]
        import_slips.check_jumps(fresh, old, findings)
    return Import(added=added, known=known, warnings=tuple(findings.warnings))


def _same(old: OutsideCertificate, new: OutsideCertificate) -> bool:
    """The two are known to be of one thermometer, however it is spelt and whatever its role now."""
    return old == replace(
        new, serial=old.serial, manufacturer=old.manufacturer, is_check=old.is_check
    )


def _clash(one: OutsideCertificate, other: OutsideCertificate) -> bool:
    """Two records of a day may complete each other, but not speak of the same point or subrange."""
    return any(
        subject == other_subject and len({basis, other_basis} - {None}) < 2
        for subject, basis in _subjects(one)
        for other_subject, other_basis in _subjects(other)
    )


def _subjects(certificate: OutsideCertificate) -> Iterator[tuple[object, str | None]]:
    for value in certificate.values:
        yield (value.point, value.cell), value.basis
    for stated in certificate.coefficients:
        for curve in stated.curves:
            yield curve.deviation and curve.deviation.subrange, stated.basis


def _record(
    ledger: Ledger, certificate: OutsideCertificate, table: bytes, name: str, by: str
) -> None:
    day, months, number = certificate.date, certificate.interval_months, certificate.number
    due = certificate.valid_until or (last_day_of_use(day, months) if day and months else None)
    stored = {imports.TABLE: table}
    points = {value.point for value in certificate.values}
    # Gallium and water are all that subrange 11 needs, so with a due date they are a calibration.
    if points <= _SMALL_JOB and not (certificate.coefficients or (due and "Ga" in points)):
        stored[POINTS_ONLY] = stored_json("points_only", True)
    is_certificate = number or certificate.coefficients or not certificate.is_check
    noted(
        ledger,
        "import",
        certificate.serial,
        by=by,
        reason=name,
        facts=certificate,
        stored=stored,
        kind="certificate" if is_certificate else "",
        manufacturer=certificate.manufacturer,
        customer=certificate.customer,
        date=day,
        due=due,
        changes=((IMPORTED_NUMBER, "", number),) if number else (),
    )
